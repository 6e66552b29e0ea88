"""Rerun the benchmarks and rewrite the tables of docs/performance.md: `python -m benchmarks [TOPIC]...`."""

import importlib
import pkgutil
import sys

import benchmarks
from tools.markdown import replace_section, table

if __name__ == "__main__":
    found = [module.name for module in pkgutil.iter_modules(benchmarks.__path__)]
    for topic in sys.argv[1:] or [name for name in found if not name.startswith("_")]:
        module = importlib.import_module(f"benchmarks.{topic}")
        rows = [(row.what, row.measured, row.target, "yes" if row.met else "**no**") for row in module.run()]
        body = f"## {module.__doc__}\n\n{table(['What', 'Measured', 'Target', 'Met'], rows)}"
        replace_section("performance.md", topic, body)
        print(body, end="\n\n", flush=True)
