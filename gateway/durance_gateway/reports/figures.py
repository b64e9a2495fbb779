"""The order and the wording of figures, for every format."""

import math
from collections import Counter
from collections.abc import Iterator
from decimal import ROUND_DOWN, Context
from typing import Any

from pydantic import BaseModel

from durance_gateway.assessment.fixes import NO_FIX
from durance_gateway.assessment.plan.rounding import MOST_OFTEN
from durance_gateway.documents import type_of
from durance_gateway.schemas.assessment import AssessedNode, Assessment
from durance_shared.core.quantities import Quantity
from durance_shared.core.results import Notice

VANISHING = 1e-20
_RANK = {"misses": 0, "meets": 1, "incomplete": 2}
_MOST_OF_A_KIND = 10


def worst_first(node: AssessedNode) -> tuple[int, float]:
    """A sort key: by verdict, misses first, and then by the share of the budget used."""
    return _RANK[node.verdict], -math.inf if node.budget_used is None else -node.budget_used


def lacks_lives(assessment: Assessment) -> bool:
    return bool(assessment.steps.get("parts_without_life"))


def predicted_ids(assessment: Assessment) -> set[str]:
    """Where lives are lacking, an incomplete node's figures are budgets standing in, and must not read as predicted."""
    withheld = "incomplete" if lacks_lives(assessment) else None
    return {node.id for node in assessment.nodes if node.verdict != withheld and not node.screened_out}


def verdict(node: AssessedNode) -> str:
    return "screened out" if node.screened_out else node.verdict


def first_warnings(warnings: list[Notice]) -> tuple[list[Notice], int]:
    """The first few of each kind, and how many that leaves out. Where no importance is shown, none needs an excuse."""
    counts = Counter[str]()
    shown = []
    for notice in warnings:
        if notice.code != "importance_undefined":
            counts[notice.code] += 1
            if counts[notice.code] <= _MOST_OF_A_KIND or notice.code == "note":
                shown.append(notice)
    return shown, counts.total() - len(shown)


def number(value: float, digits: int = 4) -> str:
    """Rounded to `digits` significant ones, with thin spaces between thousands."""
    rounded = float(f"{value:.{digits}g}")
    if 1e4 <= abs(rounded) < 1e9:
        return f"{rounded:,.0f}".replace(",", "\u202f")
    if 1000 <= abs(rounded) < 1e4:
        return f"{rounded:.{max(digits, 4)}g}"
    mantissa, _, exponent = f"{rounded:.{max(digits, 3)}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def replacement_line(interval: Quantity) -> str:
    # Rounded down, because a longer interval would miss.
    value = Context(prec=2, rounding=ROUND_DOWN).create_decimal(repr(interval.value))
    return f"Replace it every {number(float(value))} {interval.unit} or sooner."


def fix_lines(node: AssessedNode, usage: Quantity | None) -> list[str]:
    """Each is enough by itself to meet the budget. As in a plan, a close schedule for the target's `usage` is none."""
    if node.fix is None:
        return []
    lines = [suggestion.message for suggestion in node.fix.suggestions if suggestion.changes]
    interval = node.fix.replacement_interval
    if interval and usage and interval.axis == usage.axis and interval.si * MOST_OFTEN >= usage.si:
        lines.append(replacement_line(interval))
    return lines or [NO_FIX]


def reliability(value: float, unreliability: float) -> str:
    """With three digits of its complement, so that a small risk is never rounded to a certainty."""
    if unreliability == 0 or value < 0.5:
        return number(value, 3)
    if unreliability < 1e-6:
        return f"1 − {number(unreliability, 3)}"
    return f"{value:.{2 - math.floor(math.log10(unreliability))}f}".rstrip("0")


def chance(probability: float) -> str:
    """No life model can tell one vanishing probability from another.

    >>> chance(0.01234), chance(3.2e-41), chance(0.99996)
    ('0.0123', 'under 1e-20', 'over 0.999')
    """
    if 0 < probability < VANISHING:
        return "under 1e-20"
    return "over 0.999" if 0.9995 <= probability < 1 else number(probability, 3)


def share_used(used: float | None) -> str:
    """With enough digits to show on which side of 1 it is."""
    if used is None:
        return "∞"
    if 0 < used < 1e-3:
        return "under 0.001 ×"
    return next((text for digits in (3, 5, 7, 9) if (text := number(used, digits)) != "1"), "1") + " ×"


def is_quantity(value: Any) -> bool:
    """Whether dumped data is a value with its unit."""
    if not isinstance(value, dict) or value.keys() != {"value", "unit"}:
        return False
    # A formula's variables may have these two names.
    return isinstance(value["value"], int | float) and isinstance(value["unit"], str)


def text_of(value: Any, digits: int = 6) -> str:
    """Of a value that `flattened` gives."""
    if is_quantity(value):
        return f"{text_of(value['value'], digits)} {value['unit']}"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        # A probability near 1 needs all its digits.
        return repr(value) if 0.9999 < value < 1 else number(value, digits)
    return "–" if value is None else str(value)


def one_line(law: dict[str, Any]) -> str:
    """A law or a structure, with those of its parameters that are not nested."""
    plain = (key for key, inner in law.items() if key != "type" and not isinstance(inner, dict | list))
    parameters = ", ".join(f"{key} {text_of(law[key])}" for key in plain)
    return f"{law['type']} ({parameters})" if parameters else str(law["type"])


def flattened(value: Any, most: int, path: str = "", digits: int = 6) -> Iterator[tuple[str, Any]]:
    """Nested inputs or steps as rows of a name and a scalar or a quantity. A list shows its first `most` items."""
    if isinstance(value, BaseModel):
        value = value.model_dump()
    if path and type_of(value) and not any(isinstance(inner, dict | list) for inner in value.values()):
        yield path, one_line(value)
    elif isinstance(value, dict) and not is_quantity(value):
        for key, inner in value.items():
            yield from flattened(inner, most, f"{path}.{key}" if path else key, digits)
    elif isinstance(value, list):
        items = [item.model_dump() if isinstance(item, BaseModel) else item for item in value[:most]]
        more = f"and {len(value) - most:,} more" if len(value) > most else ""
        if all(is_quantity(item) or not isinstance(item, dict | list) for item in items):
            yield path, "; ".join([*(text_of(item, digits) for item in items), *filter(None, [more])])
            return
        for index, item in enumerate(items):
            yield from flattened(item, most, f"{path}[{index}]", digits)
        if more:
            yield f"{path}[…]", more
    else:
        yield path, value
