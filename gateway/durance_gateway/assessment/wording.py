"""Figures and names as they stand in a sentence. The letters are ASCII, for any terminal."""

import math
from collections.abc import Iterable
from typing import Protocol

from durance_gateway.schemas.assessment import MarginSetter
from durance_shared.core.quantities import Quantity


class _Named(Protocol):
    @property
    def id(self) -> str: ...

    @property
    def name(self) -> str | None: ...


def named(node: _Named) -> str:
    """The id stands beside the name, unless the name has it. A bare number would read as a count."""
    if not node.name:
        return node.id if any(map(str.isalpha, node.id)) else f"item {node.id}"
    return node.name if says_id(node.name, node.id) else f"{node.name} ({node.id})"


def set_by(setter: MarginSetter | None, nodes: Iterable[_Named]) -> str:
    """The clause that follows a margin, if it is not that of the product's own figure."""
    if setter is None or setter.requirement == "target":
        return ""
    if setter.requirement == "safety_target":
        return ", set by the safety target"
    name = named(next(node for node in nodes if node.id == setter.id))
    return f", set by the {'screening of' if setter.requirement == 'screening' else 'safety-critical'} {name}"


def says_id(name: str, id: str) -> bool:
    """Whether the id would only repeat the name beside it.

    >>> says_id("Ball bearing 6307", "6307"), says_id("Input shaft", "input shaft"), says_id("Seal 14", "4")
    (True, True, False)
    """
    return name.casefold() == id.casefold() or (name.endswith(f" {id}") and not id.isalpha())


def figure(value: float, digits: int = 3) -> str:
    """To so many significant digits, with an exponent only if it is very small or large.

    >>> figure(16666.7), figure(0.00043912), figure(2.5e-11)
    ('16700', '0.000439', '2.5e-11')
    """
    rounded = float(f"{value:.{digits}g}")
    mantissa, _, exponent = f"{rounded:.{max(digits, 9)}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def apart(first: float, second: float, fewest: int = 3) -> tuple[str, str]:
    """With the fewest digits, or as many more as show that they differ.

    >>> apart(1.0002, 1)
    ('1.0002', '1')
    """
    digits = next((digits for digits in range(fewest, 10) if figure(first, digits) != figure(second, digits)), fewest)
    return figure(first, digits), figure(second, digits)


def percent(share: float) -> str:
    """With two digits, and never rounded to nothing or to the whole.

    >>> percent(0.431), percent(0.0026), percent(1e-7), percent(0.9999)
    ('43 %', '0.26 %', 'under 0.01 %', 'over 99 %')
    """
    if 0 < share < 1e-4:
        return "under 0.01 %"
    return "over 99 %" if 0.995 <= share < 1 - 1e-12 else f"{figure(100 * share, 2)} %"


def complements(first: float, second: float) -> tuple[str, str]:
    """One minus each of two small probabilities, with the digits that tell them apart.

    >>> complements(0.155599, 0.2), complements(1.0002e-11, 1e-11)
    (('0.844', '0.8'), ('1 - 1.0002e-11', '1 - 1e-11'))
    """

    def complement(text: str) -> str:
        small = float(text)
        if 0 < small < 1e-6:
            return f"1 - {text}"
        return figure(1 - small, 9 if small == 0 else 9 - math.floor(math.log10(small)))

    # The required one is written as it was given.
    fewest = 3 if first >= 0.1 or figure(second, 2) != figure(second, 3) else 2
    left, right = apart(first, second, fewest)
    return complement(left), complement(right)


def usage_text(usage: Quantity, digits: int = 6) -> str:
    """
    >>> usage_text(Quantity(value=8, unit="year"))
    '8 years'
    """
    number = figure(usage.value, digits)
    plural = usage.unit in ("day", "month", "year", "cycle") and number != "1"
    return f"{number} {usage.unit}{'s' if plural else ''}"
