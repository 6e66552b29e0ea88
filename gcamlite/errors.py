"""The errors and the warning that gcamlite raises, and help with wording them."""

import difflib
from collections.abc import Iterable


class GcamliteError(Exception):
    """Base of every error that gcamlite raises on purpose."""


class InputError(GcamliteError, ValueError):
    """A mistake in what the user gave. The message names the file, the place and the remedy."""


class SolveError(GcamliteError, RuntimeError):
    """A solve that gave no trustworthy answer."""


class InfeasibleError(SolveError):
    """Limits that cannot all be met. The message names them, and says how near the model can come."""


class GcamliteWarning(UserWarning):
    """The result stands, but the user should know something about it."""


def suggestion(name: object, valid: Iterable[object]) -> str:
    """The end of an error message: the valid name nearest to `name`, and the others if they are few."""
    by_folded = {str(choice).casefold(): str(choice) for choice in valid}
    nearest = difflib.get_close_matches(str(name).casefold(), by_folded, n=1, cutoff=0.6)
    if nearest:
        return f"did you mean {by_folded[nearest[0]]!r}?"
    names = list(by_folded.values())
    return "choose from " + ", ".join(names[:30]) + (", ..." if len(names) > 30 else "")
