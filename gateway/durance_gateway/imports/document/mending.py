"""Spells out what the schema refuses but can mean only one thing, such as `90 %` for a reliability."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any

from pydantic import BaseModel

from durance_gateway.imports.document.lines import Lines
from durance_gateway.imports.document.slips import NUMBER_EXPECTED, Slip, slips_in, value_at
from durance_shared.core.errors import pointer_to
from durance_shared.core.pointers import with_values
from durance_shared.core.quantities import read_quantity, split_quantity
from durance_shared.probability.distributions import LIFE_LAW_TYPES
from durance_shared.product.document import Product
from durance_shared.web.faults import choices_of, tag_of

_ROUNDS = 4
"""A mended `type` shows the slips inside its object, and so on inwards."""
_TRUTH = {"yes": True, "true": True, "no": False, "false": False}
_LAWS = [law.model_fields["type"].default for law in LIFE_LAW_TYPES]
_IN_THE_UNIT = ("scale", "location", "mean", "std", "median", "lower", "upper", "value")
"""The parameters of a law that are counted in its `unit`."""

Change = tuple[str, Any]


def mended(
    document: Any, lines: Lines, schema: type[BaseModel] = Product, wanted: Callable[[Slip], bool] = bool
) -> tuple[Any, list[Slip]]:
    """The document, and the slips that are left in it. Only the `wanted` ones are mended: by default, all."""
    slips = slips_in(document, schema)
    for _ in range(_ROUNDS):
        changes = dict(change for slip in filter(wanted, slips) if slip.keys for change in _changes(slip, lines))
        if not changes:
            break
        document = with_values(document, changes)
        slips = slips_in(document, schema)
    return document, slips


def _changes(slip: Slip, lines: Lines) -> Iterator[Change]:
    given = slip.given
    if slip.kind == "string_type" and isinstance(given, int | float):
        # As it was typed: item 1.10 is not item 1.1.
        if typed := lines.typed(slip.pointer):
            yield slip.pointer, typed
    elif slip.kind == "bool_type" and isinstance(given, str) and given.lower() in _TRUTH:
        yield slip.pointer, _TRUTH[given.lower()]
    elif slip.kind in NUMBER_EXPECTED and isinstance(given, str):
        with suppress(ValueError):
            yield from _number(slip)
    elif slip.kind == "missing" and slip.keys[-1] in ("share", "distance_share"):
        if slip.keys[-2] == 0 and len(value_at(slip.document, slip.keys[:-2])) == 1 and not slip.has_unknown_neighbour:
            yield slip.pointer, 1
    elif slip.kind == "literal_error":
        yield from _respelt(slip.pointer, given, choices_of(slip.error))
    elif slip.kind == "union_tag_invalid" and isinstance(given, dict):
        tag = tag_of(slip.error)
        yield from _respelt(f"{slip.pointer}/{tag}", given.get(tag), choices_of(slip.error))


def _respelt(pointer: str, given: object, choices: list[str]) -> Iterator[Change]:
    """`Rolling bearing` is `rolling_bearing`."""
    spelt = re.sub("[ -]", "_", str(given).lower())
    same = [choice for choice in choices if choice.lower() == spelt]
    if len(same) == 1:
        yield pointer, same[0]


def _number(slip: Slip) -> Iterator[Change]:
    """Raises ValueError."""
    number, unit = split_quantity(slip.given)
    if not unit:
        yield slip.pointer, int(number) if number.is_integer() else number
    elif unit == "%" and slip.is_share:
        yield slip.pointer, float(Decimal(repr(number)) / 100)
    elif is_in_the_unit(slip):
        law = slip.holder
        stated = [law[name] for name in _IN_THE_UNIT if law.get(name) is not None]
        # A bare parameter beside this one is in the law's `unit`, which may be absent or another.
        units = {read_quantity(each).unit if isinstance(each, str) else law.get("unit") for each in stated}
        if units == {law.get("unit") or read_quantity(slip.given).unit}:
            yield slip.pointer, number
            yield pointer_to(*slip.keys[:-1], "unit"), units.pop()


def is_in_the_unit(slip: Slip) -> bool:
    """Whether the field is a parameter of a law that is counted in the law's `unit`."""
    law = slip.holder
    return slip.keys[-1] in _IN_THE_UNIT and law.get("type") in _LAWS and isinstance(law.get("unit") or "", str)
