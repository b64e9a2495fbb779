"""A change of values, in words. It names every figure that changes, so that it can be made as it is printed."""

import math
from collections.abc import Iterator
from decimal import ROUND_DOWN, ROUND_UP, Context
from typing import Any, NamedTuple

from durance_gateway.assessment.wording import figure
from durance_gateway.documents import type_of
from durance_shared.core.base import hazard_of
from durance_shared.core.errors import pointer_keys
from durance_shared.core.quantities import Quantity
from durance_shared.methods.sizing.values import number_of
from durance_shared.probability.quoted import quoted_law

_NOT_IN_A_NAME = ("life", "law", "value", "variables", "process", "archard", "sections", "*")
_SIZES = ("scale", "median", "mean", "value", "rate")
"""The parameters by which a law is known. A sentence about the law is about the first of these that it has."""
_WORDS = {"std": "standard deviation", "lower": "lower bound", "upper": "upper bound", "usage": "usages"}
_MOST_LISTED = 12
_DIGITS = 6


class _Moved(NamedTuple):
    name: str
    """Of the law's parameter; empty for a number or a quantity."""
    before: str
    after: str


def field_name(pointer: str, whole: str = "value") -> str:
    """
    >>> field_name("/life/process/rate"), field_name("/life/sections/0/dynamic_rating"), field_name("/life/1", "life")
    ('wear rate', 'dynamic rating', 'life')
    """
    keys = [key for key in pointer_keys(pointer) if key not in _NOT_IN_A_NAME and not key.isdecimal()]
    name = " ".join(keys).replace("_", " ").replace("stress rms", "RMS stress")
    return f"wear {name}" if name in ("rate", "limit") else name or whole


def _text(number: Quantity | float, unit: str) -> str:
    if isinstance(number, Quantity):
        return f"{figure(number.value, _DIGITS)} {number.unit}"
    return f"{figure(number, _DIGITS)} {unit}".strip()


def _moved(before: Any, after: Any, name: str = "", unit: str = "") -> Iterator[_Moved]:
    if before == after:
        return
    old = number_of(before)
    new = number_of(after)
    if old is not None and new is not None:
        if old != new:
            yield _Moved(name, _text(old, unit), _text(new, unit))
    elif isinstance(after, list):
        for pair in zip(before, after, strict=True):
            yield from _moved(*pair, name, unit)
    elif type_of(after):
        yield from _moved_in_law(quoted_law(before) if isinstance(before, str) else before, after, name, unit)
    else:
        for key, value in after.items():
            yield from _moved(before.get(key), value, name, unit)


def _moved_in_law(before: dict[str, Any], after: dict[str, Any], of: str, unit: str) -> Iterator[_Moved]:
    """Its size comes first. `of` names the parameter, if this law is the uncertainty of one."""
    if after["type"] == "fixed":
        old = -math.expm1(-hazard_of(before.get("reliability"), before.get("unreliability")))
        yield _Moved("probability of failure", _text(old, ""), _text(after["unreliability"], ""))
        return
    own = after.get("unit") or ""
    for key in sorted(after, key=lambda key: (key not in _SIZES, key == "uncertainty")):
        word = _WORDS.get(key, key)
        if key == "uncertainty" and after[key]:
            for parameter, law in after[key]["parameters"].items():
                old_law = before[key]["parameters"][parameter]
                yield from _moved(old_law, law, _WORDS.get(parameter, parameter), _unit_of(parameter, own))
        else:
            name = f"uncertain {of}'s {word}" if of else word
            yield from _moved(before.get(key), after[key], name, _unit_of(key, own) or unit)


def _unit_of(parameter: str, unit: str) -> str:
    return f"per {unit}" if unit and parameter == "rate" else unit


def _clauses(before: Any, after: Any, factor: float) -> list[tuple[str, str]]:
    """Each parameter's name, and how its values change."""
    by_name: dict[str, dict[_Moved, None]] = {}
    for moved in _moved(before, after):
        by_name.setdefault(moved.name, {})[moved] = None
    clauses = []
    for name, moves in by_name.items():
        if len(moves) > _MOST_LISTED:
            clauses.append((name, f"to {figure(factor, _DIGITS)} times each present value"))
        else:
            clauses.append((name, ", ".join(f"from {each.before} to {each.after}" for each in moves)))
    return clauses


def from_to(before: Any, after: Any, factor: float) -> str:
    """To follow the name of the field that is scaled by `factor`.

    >>> from_to({"type": "normal", "mean": 4, "std": 1}, {"type": "normal", "mean": 2, "std": 0.5}, 0.5)
    'from 4 to 2 with its standard deviation going from 1 to 0.5'
    >>> from_to([{"load": "2 kN"}, {"load": "4 kN"}], [{"load": "1 kN"}, {"load": "2 kN"}], 0.5)
    'from 2 kN to 1 kN, from 4 kN to 2 kN'
    """
    if isinstance(before, str) and type_of(after):
        return f"to {life_from_to(before, after, factor)}"
    (first, change), *others = _clauses(before, after, factor) or [("", "by less than its rounding")]
    lead = change if first in ("", *_SIZES) else f"in its {first} {change}"
    following = " and ".join(f"its {name or 'value'} going {change}" for name, change in others)
    return f"{lead} with {following}" if others else lead


def life_from_to(before: Any, after: Any, factor: float) -> str:
    """Of a whole law. One that was quoted is given as a data sheet would, to order by.

    >>> life_from_to("500 FIT", {"type": "exponential", "mean": 6e6, "unit": "h"}, 3)
    '166 FIT in place of 500 FIT, which is a mean of 6000000 h'
    """
    if not isinstance(before, str):
        return " and ".join(f"{name} {change}" for name, change in _clauses(before, after, factor))
    name = "scale" if "scale" in after else "mean"
    size = _text(after[name], after["unit"])
    demanded = _requoted(before, after)
    law = "" if demanded == f"MTBF {size}" else f", which is a {name} of {size}"
    return f"{demanded} in place of {before}{law}"


def _requoted(quoted: str, law: dict[str, Any]) -> str:
    """The law in the terms of the quoted figure, rounded to the safe side."""
    unit = law["unit"]
    form = quoted.casefold()
    if "b10" in form:
        shape = law.get("shape")
        b10 = (law.get("scale") or law["mean"]) * (-math.log(0.9)) ** (1 / (shape or 1))
        return f"B10 {_rounded(b10, ROUND_UP)} {unit}" + (f", shape {shape:g}" if shape else "")
    if "fit" in form:
        return f"{_rounded(1e9 / law['mean'], ROUND_DOWN)} FIT"
    if "per million" in " ".join(form.split()):
        return f"{_rounded(1e6 / law['mean'], ROUND_DOWN)} per million {unit}"
    return f"MTBF {_text(law['mean'], unit)}"


def _rounded(value: float, rounding: str) -> str:
    return figure(float(Context(prec=3, rounding=rounding).create_decimal(f"{value:.12g}")))
