"""Samples a rare failure that can come about in too many ways for a proposal to cover (subset simulation).

The parts are first weakened until failure is common. Step by step they get their strength back: the histories that
still fail are multiplied by Markov chains, and the others are set aside with the probability that they stand for.
Weakening raises each quantile to one power, so the likeliest way to fail is the likeliest at every step.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from durance_shared.core.numerics import Array, array, quiet
from durance_system_rollup.numerics.points import REPLICATES, Points, Task, interleaved

_SHARE = 0.15
"""Of the histories, that go on to the next step."""
_CHAIN = 8
_MOST_SAMPLES = 2**15
_MOST_STEPS = 50
_WEAKEST = 1e4
_TRIED = np.linspace(1, 0, 12, endpoint=False) ** 1.5
"""The shares of the way back to full strength that are tried for the next step, the boldest first."""
_TRIALS = 128
_ACCEPTED = 0.35


class _Level(NamedTuple):
    """The histories that fail by the first usage when weakened by `power`, and whose life is then below `life`."""

    power: float
    life: float = np.inf


@dataclass(frozen=True)
class _Weakened:
    """Histories are columns of normal scores: one for each strength, and a last that decides a chance of failure."""

    task: Task

    def strengths(self, scores: Array, power: float | Array = 1.0) -> Array:
        logs = np.log(special.ndtr(scores))
        logs[self.task.shared :] *= power
        return array(-np.log1p(-np.exp(np.clip(logs, -600, -1e-15))))

    def lives(self, scores: Array, power: float | Array) -> Array:
        """NaN for those that do not fail."""
        strengths = self.strengths(scores, power)
        lives, chances = self.task.respond(strengths[:-1])
        return np.where(-np.expm1(-strengths[-1]) < chances[0], np.minimum(lives, 1e300), np.nan)

    def inside(self, scores: Array, level: _Level) -> NDArray[np.bool_]:
        return self.lives(scores, level.power) < level.life

    def after(self, level: _Level, scores: Array, rng: np.random.Generator) -> _Level:
        """The level that about `_SHARE` of these histories reach."""
        trials = scores[:, rng.choice(scores.shape[1], _TRIALS)]
        if level.power == 1:
            lives = np.nan_to_num(self.lives(trials, 1.0), nan=np.inf)
            return _Level(1.0, float(np.quantile(lives, _SHARE, method="higher")))
        powers = level.power ** (1 - _TRIED)
        failed = np.isfinite(self.lives(np.tile(trials, len(powers)), powers.repeat(_TRIALS)))
        enough = failed.reshape(len(powers), -1).mean(axis=1) >= _SHARE
        return _Level(float(powers[enough.argmax() if enough.any() else -1]))

    def chains(self, seeds: Array, level: _Level, stride: float, rng: np.random.Generator) -> tuple[Array, float]:
        """States that keep the law of `seeds` (preconditioned Crank–Nicolson), and a better `stride`."""
        states = [seeds]
        for _ in range(_CHAIN):
            tried = np.sqrt(1 - stride**2) * states[-1] + stride * rng.standard_normal(seeds.shape)
            accepted = self.inside(tried, level)
            states.append(np.where(accepted, tried, states[-1]))
            stride = min(stride * np.exp(accepted.mean() - _ACCEPTED), 1.0)
        return np.stack(states[1:], axis=2).reshape(len(seeds), -1), stride


def _chosen(among: NDArray[np.bool_], count: int, rng: np.random.Generator) -> NDArray[np.intp]:
    """The columns of `count` histories from each run, spread evenly over those that are marked, if any are."""
    places = [np.resize(rng.permutation(np.flatnonzero(marks)), count) for marks in among]
    return np.ravel(places + among.shape[1] * np.arange(len(among))[:, None])


def least_error(probability: float, samples: int) -> float:
    """Relative: about half of what `split` has left on fault trees, which grows with the number of its steps."""
    return float(max(6, np.abs(np.log(probability)) ** 1.5 / 6) / min(samples, _MOST_SAMPLES) ** 0.5)


@quiet
def split(task: Task, rng: np.random.Generator) -> Points:
    """The runs have about `task.samples` histories between them at each step."""
    product = _Weakened(task)
    seeds = min(task.samples, _MOST_SAMPLES) // REPLICATES // _CHAIN
    scores = rng.standard_normal((task.dimensions + 1, REPLICATES * seeds * _CHAIN))
    reached = np.ones(REPLICATES)
    level = _Level(_WEAKEST)
    stride = 0.6
    variance = 0.0
    strengths = []
    weights = []

    def set_aside(among: NDArray[np.bool_], count: int) -> None:
        strengths.append(product.strengths(scores[:, _chosen(among, count, rng)])[:-1])
        weights.append(np.repeat(reached * among.mean(axis=1) / count, count))

    for step in range(_MOST_STEPS):
        if level.power == 1 and task.is_covered(reached.mean(), min(level.life, task.usages[0])):
            break
        is_aimed = level.power > 1
        level = product.after(level, scores, rng)
        inside = product.inside(scores, level).reshape(REPLICATES, -1)
        if not inside.any():
            break
        set_aside(~inside, seeds if step else 4 * seeds)
        # A chain forgets its start in the order of 1/stride² moves, and so has that many fewer independent states.
        variance += is_aimed * (1 - inside.mean()) / inside.sum() / stride**2
        reached = reached * inside.mean(axis=1)
        scores, stride = product.chains(scores[:, _chosen(inside, seeds, rng)], level, stride, rng)
    set_aside(np.ones((REPLICATES, seeds * _CHAIN), bool), 2 * seeds)
    # A product of shares is about lognormal, and mostly too low. Three such errors reach three of its deviations up.
    return interleaved(strengths, weights, float(np.expm1(3 * variance**0.5) / 3), rng)
