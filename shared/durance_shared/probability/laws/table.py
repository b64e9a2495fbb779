"""A life law given by a table of cumulative hazard against usage.

H runs from H₀ (the share failed at the start) to H∞ (the share that never fails) while usage runs from t₀ to t∞.
The table is interpolated as y(x), where x = ln((t − t₀)/(t∞ − t)) and y = ln((H − H₀)/(H∞ − H)), with an infinite
end's term left out, and is continued by straight lines. In the usual case that is Weibull paper.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
import scipy
from numpy.typing import NDArray
from scipy import special

from durance_shared.core.numerics import Array, Values, array, gauss_panels, quiet
from durance_shared.probability.laws.base import Law

Interpolation = Literal["log_log", "log_log_cubic", "linear"]

_HUGE = np.finfo(float).max
_NEARLY_STRAIGHT = 0.05


@quiet
def stretch(value: Values, low: Values, high: Values) -> Array:
    """ln((value − low)/(high − value)): maps the interval from `low` to `high` onto the whole line.

    If `high` is infinite, it is ln(value − low).

    >>> print(f"{stretch(0.75, 0, 1):.6f}")  # ln 3
    1.098612
    """
    ahead = np.where(np.isinf(high), 1.0, np.maximum(high - array(value), 0))
    return array(np.log(np.maximum(array(value) - low, 0)) - np.log(ahead))


@quiet
def unstretch(value: Values, low: Values, high: Values) -> Array:
    """The inverse of `stretch`.

    >>> print(f"{unstretch(np.log(3), 0, 1):.6f}")
    0.750000
    """
    return array(low + np.where(np.isinf(high), np.exp(value), (high - low) * special.expit(value)))


def _spline_slopes(width: Array, secant: Array) -> Array:
    """Slopes at the knots of a cubic spline with parabolic ends, limited so that it never falls (Hyman 1983)."""
    if len(secant) == 1:
        return np.repeat(secant, 2)
    below = np.concatenate([width[1:], [1.0]])
    above = np.concatenate([[1.0], width[:-1]])
    diagonal = np.concatenate([[1.0], 2 * (width[:-1] + width[1:]), [1.0]])
    inner = 3 * (width[1:] * secant[:-1] + width[:-1] * secant[1:])
    right = np.concatenate([2 * secant[:1], inner, 2 * secant[-1:]])
    slopes = scipy.linalg.lapack.dgtsv(below, diagonal, above, right)[3]
    steepest = 3 * np.concatenate([secant[:1], np.minimum(secant[:-1], secant[1:]), secant[-1:]])
    return array(np.minimum(np.maximum(slopes, 0), steepest))


def _pieces(x: Array, y: Array, cubic: bool) -> Array:
    """Rows of (x₀, y₀, c₁, c₂, c₃): a line up to the first knot, a piece per interval, a line past the last knot."""
    width = x[1:] - x[:-1]
    secant = (y[1:] - y[:-1]) / width
    rising = secant[secant > 0]
    pieces = np.zeros((len(x) + 1, 5))
    pieces[0, :3] = x[0], y[0], rising[0]
    pieces[-1, 2] = rising[-1]
    pieces[1:, 0] = x
    pieces[1:, 1] = y
    pieces[1:-1, 2] = secant
    if cubic:
        slopes = _spline_slopes(width, secant)
        left = slopes[:-1]
        right = slopes[1:]
        pieces[1:-1, 2] = left
        pieces[1:-1, 3] = (3 * secant - 2 * left - right) / width
        pieces[1:-1, 4] = (left + right - 2 * secant) / width**2
    return pieces


def _root(coefficients: Array, width: Array) -> Array:
    """Where each rising cubic is zero, between 0 and its `width`: Newton's method, kept inside a bracket.

    `coefficients` has a row for each power, the constant first.
    """
    found = width / 2
    pending: NDArray[np.intp] = np.arange(len(width))
    low = np.zeros_like(width)
    high = width
    for _ in range(60):
        c0, c1, c2, c3 = coefficients
        d = found[pending]
        excess = c0 + d * (c1 + d * (c2 + d * c3))
        low = np.where(excess < 0, d, low)
        high = np.where(excess < 0, high, d)
        step = d - excess / (c1 + d * (2 * c2 + 3 * d * c3))
        found[pending] = step = np.where((step >= low) & (step <= high), step, (low + high) / 2)
        moving = np.flatnonzero(np.abs(step - d) >= 1e-12)
        if not len(moving):
            break
        if 2 * len(moving) < len(pending):
            pending = pending[moving]
            low = low[moving]
            high = high[moving]
            coefficients = coefficients[:, moving]
    return found


@dataclass(frozen=True)
class TableLaw(Law):
    """y = y₀ + c₁·d + c₂·d² + c₃·d³ on each piece, where d = x − x₀. It holds for any usage from 0.

    Two points of a Weibull law, here H = (t/100)², give all of it:

    >>> law = TableLaw.through(np.array([10.0, 100.0]), np.array([0.01, 1.0]), "log_log")
    >>> print(f"{law.cumulative_hazard(300):.6f}")
    9.000000
    """

    pieces: Array
    keys: NDArray[np.complex128]
    """Row + i·x at the start of each piece. Complex numbers sort by both, so one search serves stacked tables."""
    row: Values
    """Which of the stacked tables each row of a result is."""
    start: Values
    """t₀."""
    end: Values
    """t∞."""
    floor: Values
    """H₀."""
    ceiling: Values
    """H∞."""
    plain: Values
    """Whether x and y are usage and H themselves."""

    @classmethod
    def through(
        cls, usage: Array, hazard: Array, interpolation: Interpolation, floor: float = 0.0, ceiling: float = np.inf
    ) -> Self:
        """Usage must rise, and H must never fall. Raises ValueError if the points give no rising curve."""
        plain = interpolation == "linear"
        start = 0.0
        end = np.inf
        if plain:
            x, y = (usage, hazard) if usage[0] == 0 else (np.insert(usage, 0, 0), np.insert(hazard, 0, floor))
        else:
            start = usage[hazard <= floor].max(initial=0)
            end = usage[hazard >= ceiling].min(initial=np.inf)
            inside = (usage > start) & (usage < end)
            x = stretch(usage[inside], start, end)
            y = stretch(hazard[inside], floor, ceiling)
        if len(y) < 2 or not -np.inf < y[0] < y[-1] < np.inf or not (x[1:] > x[:-1]).all():
            raise ValueError("no rising curve")
        pieces = _pieces(x, y, interpolation == "log_log_cubic")
        keys = np.zeros(len(pieces), np.complex128)
        keys.imag[0] = -np.inf
        keys.imag[1:] = x
        return cls(pieces, keys, 0.0, float(start), float(end), floor, ceiling, plain)

    @classmethod
    def stack(cls, laws: Sequence[Self]) -> Self:
        columns = np.array([(law.start, law.end, law.floor, law.ceiling, law.plain) for law in laws]).T[..., None]
        keys = np.concatenate([law.keys + row for row, law in enumerate(laws)])
        rows = np.arange(len(laws), dtype=float)[:, None]
        return cls(np.vstack([law.pieces for law in laws]), keys, rows, *columns)

    def _piece(self, keys: NDArray[np.complex128], value: Array, side: Literal["left", "right"]) -> NDArray[np.intp]:
        """The index in `pieces` of the piece that holds `value`."""
        value = np.fmin(np.fmax(value, -_HUGE), _HUGE)
        if not np.ndim(self.row):
            # Real numbers are searched several times as fast.
            return np.asarray(np.searchsorted(keys.imag, value, side) - 1)
        wanted = np.empty(np.broadcast(value, self.row).shape, np.complex128)
        wanted.real = self.row
        wanted.imag = value
        return np.asarray(np.searchsorted(keys, wanted, side) - 1)

    def _curve(self, usage: Values) -> tuple[Array, Array]:
        """y and dy/dx."""
        x = np.where(self.plain, usage, stretch(usage, self.start, self.end))
        x0, y0, c1, c2, c3 = self.pieces.T.take(self._piece(self.keys, x, "right"), axis=1)
        d = (x - x0).clip(-1e100, 1e100)
        return y0 + d * (c1 + d * (c2 + d * c3)), c1 + d * (2 * c2 + 3 * d * c3)

    @quiet
    def cumulative_hazard(self, x: Values) -> Array:
        y = self._curve(x)[0]
        return array(np.where(self.plain, np.clip(y, self.floor, self.ceiling), unstretch(y, self.floor, self.ceiling)))

    @quiet
    def hazard(self, x: Values) -> Array:
        # The rate at the very start is the limit from above.
        rate = self._rate(np.where(x == self.start, np.nextafter(self.start + 1e-200, np.inf), x))
        on_floor = (x == self.start) & (self.floor > 0) & np.logical_not(self.plain)
        return np.where(on_floor, self._rate_from_floor(), rate) if on_floor.any() else rate

    def _rate_from_floor(self) -> Array:
        """Above a floor the first slope is a small difference, whose rounding would send the limit to 0 or to ∞."""
        x0, _, slope, _, _ = self.pieces.T[:, self._piece(self.keys, array(-np.inf), "right")]
        at_first_knot = self._rate(unstretch(x0, self.start, self.end))
        return np.where(np.abs(slope - 1) < _NEARLY_STRAIGHT, at_first_knot, np.where(slope < 1, np.inf, 0.0))

    def _rate(self, usage: Array) -> Array:
        """dH/dt = dH/dy · dy/dx · dx/dt."""
        y, slope = self._curve(usage)
        span = self.ceiling - self.floor
        dh_dy = np.where(np.isinf(span), np.exp(y), span * special.expit(y) * special.expit(-y))
        rate = dh_dy * slope * (1 / (usage - self.start) + 1 / (self.end - usage))
        rate = np.where(self.plain, np.where(y < self.ceiling, slope, 0.0), rate)
        return array(np.where((usage > self.start) & (usage < self.end), rate, 0.0))

    @quiet
    def inverse_hazard(self, hazard: Values) -> Array:
        h = array(hazard)
        y = np.where(self.plain, h, stretch(h, self.floor, self.ceiling))
        keys = self.keys.copy()
        keys.imag = np.where(np.isinf(keys.imag), -np.inf, self.pieces[:, 1])
        piece = self._piece(keys, y, "left")
        x0, y0, c1, c2, c3 = self.pieces.T.take(piece, axis=1)
        d = array((y - y0) / c1)
        if (curved := (c2 != 0) | (c3 != 0)).any():
            widths = np.append(np.diff(self.pieces[:, 0]), 0)[piece]
            d[curved] = _root(array([each[curved] for each in (y0 - y, c1, c2, c3)]), widths[curved])
        x = x0 + d
        usage = np.where(self.plain, np.maximum(x, 0), unstretch(x, self.start, self.end))
        return array(np.where(h > self.ceiling, np.inf, np.where((h <= self.floor) & (self.floor > 0), 0.0, usage)))

    def knots(self) -> Array:
        """The usages between which a single table is smooth."""
        x = self.pieces[1:, 0]
        return array(x if self.plain else unstretch(x, self.start, self.end))

    def mean(self) -> float:
        if np.isfinite(self.ceiling):
            return np.inf
        steps = self.inverse_hazard(self.floor + np.geomspace(1e-16, 700, 200))
        edges = np.unique(np.concatenate([self.knots(), steps])) - self.start
        edges = edges[edges > 0]
        if np.isinf(edges[-1]):
            return np.inf
        log_age, weights = gauss_panels(np.log(edges), 8)
        age = np.exp(log_age)
        return float(np.exp(-self.floor) * (self.start + edges[0]) + (weights * age) @ self.sf(self.start + age))
