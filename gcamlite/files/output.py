"""Output files that appear whole or not at all."""

import contextlib
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from gcamlite.errors import InputError

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@contextlib.contextmanager
def staged_output(folder: str | Path) -> Iterator[Path]:
    """Give a scratch folder to write in; its files move into `folder` only if the whole block succeeds.

    Files of other names in `folder` are left alone.
    """
    folder = Path(folder)
    stage = None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        stage = Path(tempfile.mkdtemp(prefix=".gcamlite-", dir=folder))
        yield stage
        _publish(stage, folder)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write there ({error.strerror or error}). Earlier files are unchanged; "
            "free some space, or choose another folder"
        ) from error
    finally:
        if stage is not None:
            shutil.rmtree(stage, ignore_errors=True)


def _publish(stage: Path, folder: Path) -> None:
    moves = {file: folder / file.relative_to(stage) for file in sorted(stage.rglob("*")) if file.is_file()}
    for target in moves.values():
        if target.is_dir():
            raise IsADirectoryError(f"{target.name} is a folder")
        target.parent.mkdir(parents=True, exist_ok=True)
    with _uninterrupted():
        for file, target in moves.items():
            file.replace(target)


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ignore Ctrl-C for a moment, so that a folder never holds half of one run and half of another."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def write_csv(table: pd.DataFrame, path: Path, float_format: str = "%.10g") -> None:
    path.write_text(csv_text(table, float_format), encoding="utf-8", newline="")


def csv_text(table: pd.DataFrame, float_format: str | None) -> str:
    """A table without its index. Text that a spreadsheet would run gets a leading apostrophe."""
    safe = table.rename(columns=_as_text)
    for column in safe.columns:
        if not pd.api.types.is_numeric_dtype(safe[column]):
            safe[column] = safe[column].map(_as_text)
    return safe.to_csv(index=False, float_format=float_format, lineterminator="\n")


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(FORMULA_STARTS) else cell
