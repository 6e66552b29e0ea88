"""Finished cases on disk, so that an interrupted sweep resumes."""

import contextlib
import hashlib
import warnings
from pathlib import Path

import xarray as xr

from gcamlite.errors import GcamliteWarning, InputError
from gcamlite.files.output import staged_output
from gcamlite.paths import cache_dir
from gcamlite.world.storage import open_results, save_dataset


class CaseStore:
    """A NetCDF file per case, named `DIGEST-CHECKSUM.nc` for its inputs and for its own bytes.

    With no folder the files go to the cache, where they stay only until their sweep ends.
    """

    def __init__(self, folder: str | Path | None) -> None:
        self._is_temporary = folder is None
        self._folder = cache_dir() / "sweeps" if folder is None else Path(folder)
        self._can_write = True
        self._used: list[Path] = []
        self._files: dict[str, list[Path]] = {}
        if not self._is_temporary:
            with staged_output(self._folder):
                pass  # a folder that cannot be written is refused before any case runs
        for file in self._folder.glob("*-*.nc"):
            self._files.setdefault(file.name.partition("-")[0], []).append(file)

    def load(self, digest: str) -> xr.Dataset | None:
        """The kept case, if it is whole. The NetCDF library never sees a damaged file, which can crash it."""
        for file in self._files.get(digest, []):
            with contextlib.suppress(OSError, InputError):
                if file.name == _name(digest, file):
                    self._used.append(file)
                    return open_results(file)
                warnings.warn(f"{file} is damaged, so its case runs again", GcamliteWarning, stacklevel=2)
                file.unlink()
        return None

    def save(self, digest: str, result: xr.Dataset) -> None:
        if not self._can_write:
            return
        try:
            with staged_output(self._folder) as stage:
                save_dataset(result, file := stage / "case.nc")
                file.rename(stage / (name := _name(digest, file)))
            self._used.append(self._folder / name)
        except InputError as error:
            if not self._is_temporary:
                raise
            self._can_write = False
            warnings.warn(
                f"this sweep cannot resume if it is stopped: {error}", GcamliteWarning, stacklevel=2
            )

    def finish(self) -> None:
        for file in self._used if self._is_temporary else []:
            with contextlib.suppress(OSError):
                file.unlink()


def _name(digest: str, file: Path) -> str:
    return f"{digest}-{hashlib.sha256(file.read_bytes()).hexdigest()[:16]}.nc"
