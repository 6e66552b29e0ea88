"""The one reader of tables."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from gcamlite.errors import InputError


def read_table(
    path: str | Path,
    *,
    text: Sequence[str] = (),
    numbers: Sequence[str] = (),
    optional: Sequence[str] = (),
    may_be_blank: Sequence[str] = (),
) -> pd.DataFrame:
    """Read the named columns of a table: `text` as stripped strings, `numbers` as finite floats.

    The index is each row's line number in the file, for messages. A column in `optional` may be absent, and
    is then absent from the result. A cell of a column in `may_be_blank` may be empty, and is then "" or NaN.
    Any other absent column, blank cell or unreadable number is an InputError that names file and line.
    """
    raw = pd.read_csv(path, dtype=str, keep_default_na=False)
    raw.index = raw.index + 2
    table = pd.DataFrame(index=raw.index)
    for column in (*text, *numbers):
        if column not in raw:
            if column in optional:
                continue
            raise InputError(f"{path}: no column {column!r}; add it")
        cells = raw[column].str.strip()
        table[column] = pd.to_numeric(cells, errors="coerce").astype(float) if column in numbers else cells
        blank = cells == ""
        bad = (table[column].isna() & ~blank) | (blank & (column not in may_be_blank))
        if bad.any():
            raise InputError(f"{path}, line {bad.idxmax()}: {column} is blank or unreadable; give a value")
    return table
