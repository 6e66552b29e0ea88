"""The folder of third-party source files that the tools and benchmarks read."""

import os
from pathlib import Path


def reference_path(relative: str) -> Path:
    """A file under `GCAMLITE_REFERENCE_DATA`, such as `plant/rts79/G1979.TXT`."""
    folder = os.environ.get("GCAMLITE_REFERENCE_DATA")
    if not folder:
        raise SystemExit(f"{relative} is needed: set GCAMLITE_REFERENCE_DATA to the reference data folder")
    return Path(folder) / relative
