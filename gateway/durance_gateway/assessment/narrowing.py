"""Finds the least step that passes, in few trials: each is an assessment of the whole product."""

from bisect import bisect_left
from collections.abc import Awaitable, Callable, Sequence
from typing import NamedTuple

_MOST_GUESSES = 6
"""Then it bisects, which no shape of curve can slow."""


class Outcome(NamedTuple):
    passes: bool
    excess: float | None = None
    """ln(H / what is allowed). It only guides the search; None if it says nothing."""


def _root(points: list[tuple[float, float]]) -> float | None:
    """Of the line through the two points nearest to no excess, if it falls.

    >>> _root([(0, 9), (1, 2), (2, 1)])
    3.0
    """
    if len(points) < 2:
        return None
    (x, excess), (next_x, next_excess) = sorted(sorted(points, key=lambda point: abs(point[1]))[:2])
    return x + excess * (next_x - x) / (excess - next_excess) if excess > next_excess else None


async def least_step(sizes: Sequence[float], trial: Callable[[int], Awaitable[Outcome]], known: Sequence[int]) -> int:
    """`sizes` rise with the steps, and the excess is about linear in them. `known` are steps worth trying first.

    The greatest of them must pass. The result is that one, or else a step that was tried and passed.
    """
    failing = -1
    passing = max(known)
    points = []

    async def try_step(step: int) -> None:
        nonlocal failing, passing
        outcome = await trial(step)
        if outcome.excess is not None:
            points.append((sizes[step], outcome.excess))
        if failing < step < passing:
            failing, passing = (failing, step) if outcome.passes else (step, passing)

    for step in sorted(set(known)):
        await try_step(step)
    guesses = 0
    while passing - failing > 1:
        root = _root(points) if guesses < _MOST_GUESSES else None
        guesses += 1
        if root is not None and sizes[max(failing - 1, 0)] <= root <= sizes[min(passing + 1, len(sizes) - 1)]:
            await try_step(min(max(bisect_left(sizes, root), failing + 1), passing - 1))
        else:
            await try_step((failing + passing) // 2)
    return passing
