"""JSON Pointers with wildcards, into a document that is not yet validated."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from durance_shared.core.errors import pointer_keys, pointer_to


class Place(NamedTuple):
    """A value in a document, with the object or list that holds it."""

    holder: Any
    key: str | int
    pointer: str

    @property
    def value(self) -> Any:
        return self.holder[self.key]


def _keys(holder: object, wanted: str) -> list[str] | list[int]:
    """The keys of `holder` that one step of a pattern names."""
    if isinstance(holder, dict):
        return list(holder) if wanted == "*" else [wanted] * (wanted in holder)
    if isinstance(holder, list) and wanted == "*":
        return list(range(len(holder)))
    listed = isinstance(holder, list) and wanted.isdecimal() and len(wanted) < 10 and int(wanted) < len(holder)
    return [int(wanted)] if listed else []


def places(document: Any, pattern: str, prefix: str = "") -> Iterator[Place]:
    """Every place that `pattern` names and that holds a value. A key of `*` stands for every item."""
    *way, last = pointer_keys(pattern) or [""]
    holders = [(document, prefix)]
    for step in way:
        holders = [(holder[key], at + pointer_to(key)) for holder, at in holders for key in _keys(holder, step)]
    for holder, pointer in holders:
        for key in _keys(holder, last):
            if holder[key] is not None:
                yield Place(holder, key, pointer + pointer_to(key))


def with_values(document: dict[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """A document with these values at their pointers. It shares with `document` all that is not on the way to one.

    >>> with_values({"regimes": [{"share": 1}]}, {"/regimes/0/load": "2 kN"})
    {'regimes': [{'share': 1, 'load': '2 kN'}]}
    """
    changed = document.copy()
    copies = {id(changed)}
    for pointer, value in values.items():
        *way, last = pointer_keys(pointer)
        holder: Any = changed
        for key in way:
            index = _index(holder, key)
            if id(holder[index]) not in copies:
                holder[index] = holder[index].copy()
                copies.add(id(holder[index]))
            holder = holder[index]
        holder[_index(holder, last)] = value
    return changed


def _index(holder: object, key: str) -> str | int:
    return int(key) if isinstance(holder, list) else key
