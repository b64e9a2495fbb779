"""Small numerical tools that keep both tails of a probability.

A probability travels as the cumulative hazard H = −ln R, from which R = exp(−H) and F = −expm1(−H) both follow to
full relative precision.
"""

import math
from collections.abc import Callable
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from durance_shared.core.stopping import stop_if_abandoned

Array = NDArray[np.float64]
Values = Any
"""A float, or an array of floats that broadcasts."""

LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2
CERTAIN_HAZARD = 745.0
"""Beyond this H, the reliability underflows to 0."""

_P = ParamSpec("_P")
_R = TypeVar("_R")


def quiet(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """For code in which ln 0 = −∞ and overflow to ∞ are the intended results.

    Long calculations pass through here many times a second, so this is also where an abandoned one stops.
    """

    @wraps(function)
    def quietly(*arguments: _P.args, **keywords: _P.kwargs) -> _R:
        stop_if_abandoned()
        with np.errstate(divide="ignore", over="ignore", invalid="ignore", under="ignore"):
            return function(*arguments, **keywords)

    return quietly


def array(values: ArrayLike) -> Array:
    return np.asarray(values, dtype=np.float64)


def check_defined(figures: Array) -> None:
    """For figures that go into a `Record`, which would not refuse a NaN."""
    if np.isnan(figures).any():
        raise FloatingPointError("A figure is undefined.")


def finite(value: float) -> float | None:
    """For a result, where an infinite or undefined figure is null.

    >>> finite(math.inf) is None
    True
    """
    return float(value) if math.isfinite(value) else None


def unreliability(hazard: Values) -> Array:
    """F = 1 − e^(−H), for H from 0 to ∞. A small F keeps its digits, since F → H:

    >>> print(unreliability(1e-20), unreliability(math.log(2)))
    1e-20 0.5
    """
    return array(0.0 - np.expm1(-array(hazard)))


@quiet
def complement(hazard: Values) -> Array:
    """−ln(1 − e^(−H)): turns −ln R into −ln F, and back. For H from 0 to ∞.

    The two forms meet at H = ln 2 (Mächler 2012, "Accurately computing log(1 − exp(−|a|))"). Where R = 0.9, F = 0.1:

    >>> print(f"{np.exp(-complement(-math.log(0.9))):.12f}")
    0.100000000000
    """
    h = array(hazard)
    return array(0.0 - np.where(h < np.log(2), np.log(-np.expm1(-h)), np.log1p(-np.exp(-h))))


@quiet
def hazard_from(failed: Values, survived: Values) -> Array:
    """H = −ln(1 − F) = −ln R, from F and R in [0, 1] computed apart, using whichever is the smaller.

    >>> print(hazard_from(1e-20, 1.0), f"{hazard_from(1.0, math.exp(-100)):.9f}")
    1e-20 100.000000000
    """
    return array(0.0 - np.where(failed < 0.5, np.log1p(-array(failed)), np.log(survived)))


def first_reached(reached: Callable[[Array], Values], low: Values, high: Values, halvings: int = 56) -> Array:
    """The first x on the way from `low` to `high` at which `reached` holds, by bisection, which steps do not upset.

    `reached` must stay true once it is. The error is |high − low| / 2^halvings, and `high` is returned if it never is.

    >>> print(f"{first_reached(lambda x: x * x >= 2, 0, 2):.12f}")  # √2
    1.414213562373
    """
    low = array(low)
    high = array(high)
    for _ in range(halvings):
        middle = (low + high) / 2
        is_reached = reached(middle)
        low = np.where(is_reached, low, middle)
        high = np.where(is_reached, middle, high)
    return array(high)


@cache
def _legendre(order: int) -> tuple[Array, Array]:
    """The Gauss–Legendre rule on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return array((nodes + 1) / 2), array(weights / 2)


def gauss_panels(edges: ArrayLike, order: int) -> tuple[Array, Array]:
    """Nodes and weights of Gauss–Legendre rules on the panels between `edges`, along the last axis.

    ∫f ≈ Σ wᵢ·f(xᵢ), which is exact for polynomials of degree below 2·order. ∫₀² x³ dx = 4:

    >>> nodes, weights = gauss_panels([0, 1, 2], order=2)
    >>> print(f"{weights @ nodes**3:.12f}")
    4.000000000000
    """
    bounds = array(edges)
    nodes, weights = _legendre(order)
    width = np.diff(bounds)[..., None]
    shape = (*bounds.shape[:-1], -1)
    return (bounds[..., :-1, None] + width * nodes).reshape(shape), (width * weights).reshape(shape)
