"""A calculation as a checker reads it: the given figures, then each formula with the numbers put in.

A formula is written for a calculator: · / ^ √ lg ln exp min max Γ, sin cos tan and their inverses, the normal law Φ and
its inverse Φ⁻¹. A symbol may stand for one figure in each regime, and Σ[…] adds a term over them. The usage t is left
for the product to put in.
"""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from pydantic import Field

from durance_shared.core.base import Schema
from durance_shared.core.quantities import Quantity

DIGITS = 5
MOST_TERMS = 12
"""A longer list of regimes or cycles is stated, and not written out."""
_SYMBOL = re.compile(r"(?<![\w.])[^\W\d]\w*")
_DOUBLED = re.compile(r"\((\(−[\d.e-]+\))\)")
_SUM = re.compile(r"Σ\[([^\]]*)\]")


class Given(Schema):
    name: str
    symbol: str
    values: list[float]
    """One, or one for each regime, up to twelve."""
    unit: str = ""


class Line(Schema):
    name: str
    symbol: str
    formula: str
    numbers: str | None = None
    """The formula with the numbers put in; null if it has too many terms, or none to put."""
    value: float | None = None
    unit: str = ""
    by_hand: bool = True
    """Whether a calculator gives the value from `numbers`. If not, it is integrated, sampled or searched for."""


class Working(Schema):
    givens: list[Given] = Field(default_factory=list)
    lines: list[Line] = Field(default_factory=list)
    failure: Line
    """F(t), the probability of failure by the usage t, which is in the unit of the law."""
    data_end: Quantity | None = None
    """If the life rests on observations: the longest usage that they cover."""


def written(value: float) -> str:
    """A figure as it stands in a formula.

    >>> written(2.8), written(102894.0), written(4e6), written(1.25e-7), written(-0.5)
    ('2.8', '102890', '4e6', '1.25e-7', '−0.5')
    """
    rounded = float(f"{value:.{DIGITS}g}")
    plain = rounded == 0 or 1e-4 <= abs(rounded) < 1e6 or not math.isfinite(rounded)
    if plain:
        return f"{rounded + 0.0:.15g}".replace("-", "−", 1).replace("inf", "∞")
    mantissa, exponent = f"{rounded:.{DIGITS - 1}e}".split("e")
    return f"{mantissa.rstrip('0').rstrip('.').replace('-', '−')}e{int(exponent)}"


def with_numbers(formula: str, figures: dict[str, float]) -> str:
    """
    >>> with_numbers("(C/P)^m − lg(t)", {"C": 32.5, "P": 2.8, "m": -3})
    '(32.5/2.8)^(−3) − lg(t)'
    """

    def put(found: re.Match[str]) -> str:
        if found[0] not in figures:
            return found[0]
        value = figures[found[0]]
        return f"({written(value)})" if value < 0 else written(value)

    return _DOUBLED.sub(r"\1", _SYMBOL.sub(put, formula))


def _figures(given: Any, unit: str) -> list[float]:
    """A quantity is converted to `unit`, and a plain number is already in it. None, as in `steps`, is infinite."""
    items = list(given) if isinstance(given, list | tuple | np.ndarray) else [given]
    converted = (Quantity.from_si(item.si, unit).value if isinstance(item, Quantity) else item for item in items)
    return [math.inf if item is None else float(item) for item in converted]


class Sheet:
    """Gathers a working. It calculates nothing: every value is the model's own, so a checker checks the model.

    >>> sheet = Sheet()
    >>> sheet.given("load", "P", [2, 4], "kN")
    >>> sheet.step("mean load", "P_m", "Σ[P]/2", 3, "kN")
    >>> sheet.lines[0].numbers
    '(2 + 4)/2'
    """

    def __init__(self) -> None:
        self.givens: list[Given] = []
        self.lines: list[Line] = []
        self._known: dict[str, list[float]] = {}

    def given(self, name: str, symbol: str, value: Any, unit: str = "") -> None:
        """`value` is a number, a quantity, or a list of either."""
        values = self._known[symbol] = _figures(value, unit)
        if all(map(math.isfinite, values)):
            self.givens.append(Given(name=name, symbol=symbol, values=values[:MOST_TERMS], unit=unit))

    def step(self, name: str, symbol: str, formula: str | Sequence[str], value: Any, unit: str = "") -> None:
        """For a list of values there is a line for each, and `formula` may be a list too."""
        values = _figures(value, unit)
        formulas = [formula] * len(values) if isinstance(formula, str) else formula
        if len(values) > MOST_TERMS:
            label = f"{name}, for each of {len(values):,}"
            self.lines += [Line(name=label, symbol=symbol, formula=each) for each in dict.fromkeys(formulas)]
        else:
            for index, (each, figure) in enumerate(zip(formulas, values, strict=True)):
                label = f"{name}, no. {index + 1}" if len(values) > 1 else name
                self._add(Line(name=label, symbol=symbol, formula=each, unit=unit), figure, index)
        self._known[symbol] = values

    def in_regime(self, name: str, symbol: str, formula: str, value: float, index: int) -> None:
        """A plain number that one regime decides."""
        label = f"{name}, in no. {index + 1}" if self._terms(formula) > 1 else name
        self._add(Line(name=label, symbol=symbol, formula=formula), value, index)

    def stated(self, name: str, symbol: str, formula: str, value: Any, unit: str = "") -> None:
        """One figure that a calculator cannot give, with what defines it."""
        values = _figures(value, unit)
        self._add(Line(name=name, symbol=symbol, formula=formula, unit=unit, by_hand=False), values[0], 0)
        self._known[symbol] = values

    def closed(self, formula: str, name: str = "probability of failure", data_end: Quantity | None = None) -> Working:
        """Ends with an F(t) that a calculator gives."""
        failure = Line(name=name, symbol="F(t)", formula=formula, numbers=self._numbers(formula, 0))
        return Working(givens=self.givens, lines=self.lines, failure=failure, data_end=data_end)

    def integrated(self, formula: str, name: str, data_end: Quantity | None = None) -> Working:
        """Ends with an F(t) that it does not. `name` says over what the probability or the mean is taken."""
        working = self.closed(formula, name, data_end)
        return working.model_copy(update={"failure": working.failure.model_copy(update={"by_hand": False})})

    def _add(self, line: Line, value: float, index: int) -> None:
        if math.isfinite(value):
            self.lines.append(line.model_copy(update={"numbers": self._numbers(line.formula, index), "value": value}))

    def _numbers(self, formula: str, index: int) -> str | None:
        if any(self._terms(term) > MOST_TERMS for term in _SUM.findall(formula)):
            return None

        def added(found: re.Match[str]) -> str:
            terms = [self._put(found[1], each) for each in range(self._terms(found[1]))]
            return f"({' + '.join(terms)})"

        return self._put(_SUM.sub(added, formula), index)

    def _terms(self, formula: str) -> int:
        return max((len(self._known[name]) for name in _SYMBOL.findall(formula) if name in self._known), default=1)

    def _put(self, formula: str, index: int) -> str:
        used = {name: self._known[name] for name in _SYMBOL.findall(formula) if name in self._known}
        return with_numbers(formula, {name: values[index if len(values) > 1 else 0] for name, values in used.items()})
