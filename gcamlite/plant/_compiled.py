"""Compilation of the hot loops."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"nnan", "nsz"}}


class _ForgivingCache(FunctionCache):
    """A damaged file or a full disk costs a compilation, not the command."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(sig, data)


def compiled(function: Function) -> Function:
    """Compile with numba on first use, and keep the code for later commands if any folder can hold it."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    with contextlib.suppress(RuntimeError):
        dispatcher._cache = _ForgivingCache(function)  # as `cache=True` does with the plain class
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """A small function that is compiled as part of its callers."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))
