"""Lets `python -m gcamlite` stand for the `gcamlite` command."""

from gcamlite.cli.main import console

if __name__ == "__main__":
    console()
