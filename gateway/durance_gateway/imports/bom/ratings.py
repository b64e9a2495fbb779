"""A bearing's catalogue ratings C, C₀ and f₀, as a life that waits for its loads."""

import re
from typing import Any

from durance_gateway.imports.bom.line import Notes
from durance_gateway.imports.bom.words import WORDS, given
from durance_shared.core.quantities import FORCE
from durance_shared.core.results import Notice
from durance_shared.tables import Columns, Row
from durance_shared.tables.folding import fold
from durance_shared.tables.words import split_number, unit_named

RATINGS = ("dynamic_rating", "static_rating", "calculation_factor")
_GREATEST_FACTOR = 100


def _force_unit(text: str) -> str | None:
    return unit_named(re.sub("^[kK][nN]$", "kN", text), FORCE)


def _has_unit(columns: Columns, key: str) -> bool:
    units = [columns.units.get(key, ""), *(unit for number, unit in map(split_number, columns.sample(key)) if number)]
    return any(map(_force_unit, units))


def with_ratings_settled(columns: Columns) -> Columns:
    """A column headed `C` may be anything, such as a variant. Only a unit of force makes it a rating."""
    present = [key for key in RATINGS if key in columns]
    if not present or not columns.chosen.isdisjoint(present):
        return columns
    if "dynamic_rating" in columns and _has_unit(columns, "dynamic_rating"):
        return columns
    if len(present) > 1 or len(columns.title(present[0])) > 2:
        shown = ", ".join(map(columns.shown, present))
        message = f"{shown}: bearing ratings are read only from a column of C with its unit, such as `C (kN)`."
        columns.notices.append(Notice(code="ratings_unread", message=message))
    return columns.reassigned(**dict.fromkeys(present))


def _force(columns: Columns, row: Row, key: str) -> dict[str, Any]:
    number, suffix = split_number(columns.text(row, key))
    value = columns.number(row, key, number or None)
    unit = _force_unit(suffix or columns.units.get(key, ""))
    if unit is None or value <= 0:
        raise columns.error(row, key, "give a force above zero, with its unit in the cell or the heading: `C (kN)`.")
    return {"value": value, "unit": unit}


def _kind(columns: Columns, row: Row, notes: Notes) -> str:
    """From the row's wording. A ball bearing's exponent of 3 gives the shorter life under a load below C."""
    for key in ("bearing_kind", "name"):
        text = fold(columns.text(row, key))
        # `Ball bearing of the feed roller` has balls.
        for kind in ("ball", "roller"):
            words = WORDS[f"{kind}_bearing"]
            if any(word in text for word in words) or (key == "bearing_kind" and kind in text):
                return kind
    if not given(columns, row, "calculation_factor"):
        notes.add("ball_bearing_assumed", row)
    return "ball"


def _is_linear(columns: Columns, row: Row) -> bool:
    name = fold(columns.text(row, "name"))
    is_rotary = given(columns, row, "bearing_kind") or any(word in name for word in WORDS["rotary_bearing"])
    return not is_rotary and any(word in name for word in WORDS["linear_part"])


def bearing_life(columns: Columns, row: Row, notes: Notes, *, has_life: bool) -> dict[str, Any] | None:
    """None if the row has no C, is no bearing, or gives a life of another kind."""
    stated = [key for key in RATINGS if key in columns and given(columns, row, key)]
    if not stated:
        return None
    if has_life or "dynamic_rating" not in stated:
        notes.add("ratings_left_out", row)
        return None
    if _is_linear(columns, row):
        notes.add("linear_ratings_left_out", row)
        return None
    life: dict[str, Any] = {"type": "rolling_bearing", "kind": _kind(columns, row, notes)}
    life |= {key: _force(columns, row, key) for key in stated if key != "calculation_factor"}
    if "calculation_factor" in stated:
        factor = columns.number(row, "calculation_factor")
        if not 0 < factor <= _GREATEST_FACTOR:
            raise columns.error(row, "calculation_factor", f"f₀ must be above 0 and at most {_GREATEST_FACTOR}.")
        life["calculation_factor"] = factor
        if life["kind"] == "ball" and "angular" not in fold("".join(row.cells)):
            life["design"] = "deep_groove"
            notes.add("deep_groove_assumed", row)
    return life
