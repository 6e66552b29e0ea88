"""Recompute docs/validation.md: `python -m tools.validation [TOPIC]...`."""

import importlib
import pkgutil
import sys

from tools import validation
from tools.markdown import replace_section

if __name__ == "__main__":
    found = [module.name for module in pkgutil.iter_modules(validation.__path__)]
    for topic in sys.argv[1:] or [name for name in found if not name.startswith("_")]:
        body = importlib.import_module(f"tools.validation.{topic}").section()
        replace_section("validation.md", topic, body)
        print(body, end="\n\n")
