"""What every command promises."""

import subprocess
import sys

import pytest
import typer

from gcamlite.cli.main import app


def leaves(group, words=()):
    for name, command in group.commands.items():
        yield from leaves(command, (*words, name)) if hasattr(command, "commands") else [(*words, name)]


COMMANDS = list(leaves(typer.main.get_command(app)))


@pytest.mark.parametrize("words", COMMANDS, ids=" ".join)
def test_help_has_an_example_and_json(cli, words):
    page = " ".join(cli(*words, "--help").out.split())
    assert f"Example: gcamlite {' '.join(words)}" in page
    assert "--json" in page


def test_help_imports_no_heavy_library():
    code = (
        "import sys\nfrom gcamlite.cli.main import main\ntry: main(['--help'])\nfinally: print(*sys.modules)"
    )
    loaded = set(subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.split())
    assert "typer" in loaded
    assert not loaded & {"highspy", "linopy", "numba", "numpy", "pandas", "dask", "matplotlib"}


def test_a_folder_that_cannot_be_written_is_a_plain_error(cli, tmp_path):
    (tmp_path / "file").write_text("mine")
    outcome = cli("site", "-o", tmp_path / "file" / "out")
    assert outcome.status == 2 and "cannot write there" in outcome.err
    assert (tmp_path / "file").read_text() == "mine"
