"""A scenario's policies as written: how a layer's entries join those it inherits, and their short forms."""

from typing import Any

from gcamlite.world.settings import FROM_THE_START, POLICIES

_GROWING_PRICE = ("start", "start_year", "growth")


def short_forms(entry: dict[str, Any]) -> dict[str, Any]:
    """A policy as a person would write it: no year stands for "from the start"."""
    if "path" in entry:
        entry["path"] = dict(sorted(entry["path"].items()))
        if list(entry["path"]) == [str(FROM_THE_START)]:
            entry["path"] = entry["path"][str(FROM_THE_START)]
    return {key: value for key, value in entry.items() if (key, value) != ("start_year", FROM_THE_START)}


def merge_policies(kind: str, old: dict[str, Any], given: Any, adds_points: bool) -> Any:
    """Entries of one kind of policy by name. `false` removes them, and a number replaces them all."""
    if given is False:
        return {}
    if not isinstance(given, dict):
        short_form = "total" if kind == "carbon_budget" else "technologies" if kind == "ban" else "path"
        return {"": {short_form: given}}
    named = {
        name: entry
        for name, entry in given.items()
        if name not in POLICIES[kind].model_fields and (entry is False or _is_entry(entry))
    }
    unnamed = {key: value for key, value in given.items() if key not in named}
    merged = dict(old)
    for name, entry in (named | ({"": unnamed} if unnamed else {})).items():
        if entry is False:
            merged.pop(name, None)
        else:
            merged[name] = _merge_entry(kind, merged.get(name, {}), entry, adds_points)
    return merged


def _is_entry(value: Any) -> bool:
    """Whether a table under a policy is a named entry. One keyed by years is a misspelt path instead."""
    return isinstance(value, dict) and not any(str(key).isdecimal() for key in value)


def _merge_entry(kind: str, old: dict[str, Any], new: dict[str, Any], adds_points: bool) -> dict[str, Any]:
    if kind == "carbon_price":
        other_form = _GROWING_PRICE if "path" in new else ("path",) if "start" in new else ()
        old = {key: value for key, value in old.items() if key not in other_form}
    if adds_points and isinstance(old.get("path"), dict) and isinstance(new.get("path"), dict):
        new = new | {"path": old["path"] | new["path"]}
    return old | new
