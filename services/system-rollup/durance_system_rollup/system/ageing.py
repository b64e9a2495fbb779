"""One failure mode, and what factors, a support, scheduled replacement and a shared batch do to it.

A mode takes *damage*, which is its cumulative hazard, and fails when that reaches its *strength*, a unit-exponential
variable. Ages are on the clock of the scenario.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from durance_shared.core.numerics import Array, Values, array, quiet
from durance_shared.methods.structure.modes import Powers, replacements
from durance_shared.probability.laws import Law
from durance_system_rollup.numerics.curves import Scaled, changed_hazard, equivalent_age
from durance_system_rollup.numerics.life_span import Curve
from durance_system_rollup.system.clocks import Overload, RunningClock
from durance_system_rollup.system.variables import Scenario, pace

_LAST_PERIOD = 1e12


def _times(count: Array, damage: Array) -> Array:
    return array(np.where(count > 0, count * damage, 0.0))


class _Schedule:
    """The numbered periods between replacements, in ages on a clock."""

    def __init__(self, clock: RunningClock, interval: float) -> None:
        self._clock = clock
        self.interval = interval
        self.first = np.floor(clock.usage(np.zeros(1)) / interval)
        """The period in which the clock starts."""

    def start(self, period: Array) -> Array:
        return array(np.where(period > self.first, self._clock.age(period * self.interval), 0.0))

    def end(self, period: Array) -> Array:
        return self._clock.age((period + 1) * self.interval)


@dataclass(frozen=True)
class Mode:
    law: Law
    powers: Powers | None = None
    support: int | None = None
    unsupported: Law | None = None
    """Its law once the support has failed. It goes on from the age of equal damage."""
    acceleration: float | None = None
    """Or how many times as fast it then ages."""
    interval: float | None = None
    """It is replaced at each multiple of this in the product's usage, once it runs. A failure stays a failure."""
    scatter: tuple[Law, Powers] | None = None
    """For a part that is replaced: what is left of `law` once its shared load or batch is fixed, and its powers of
    them. They set its strength, so that its own law is unchanged whatever does the damage."""
    effective: Law | None = None
    """If `scatter` holds a strength and not a life, replaced or not: the law of that strength over the shared load."""

    def _laws(self, scenario: Scenario, installed: Values) -> tuple[Law, Law, Array]:
        """With the support and without it, and how long one installed part has the support."""
        speed = pace(self.powers, scenario.logs)
        change = array(np.inf)
        if self.support is not None and scenario.changes is not None:
            change = np.fmax(scenario.clock.age(scenario.changes[self.support]) - installed, 0)
        return Scaled(self.law, speed), Scaled(self.unsupported or self.law, speed), change

    def _damage(self, scenario: Scenario, installed: Values, age: Array) -> Array:
        """Of one part, from the age at which it was installed."""
        helped, alone, change = self._laws(scenario, installed)
        running = np.fmax(age - installed, 0)
        if self.support is None:
            return helped.cumulative_hazard(running)
        if self.unsupported is None:
            return helped.cumulative_hazard(Overload(change, self.acceleration or 1).forward(running))
        before = np.minimum(change, running)
        later = changed_hazard(helped, alone, before, running - before)
        return array(np.where(change <= running, later, helped.cumulative_hazard(running)))

    def _age(self, scenario: Scenario, installed: Values, damage: Array) -> Array:
        """The inverse of `_damage`."""
        helped, alone, change = self._laws(scenario, installed)
        running = helped.inverse_hazard(damage)
        if self.acceleration:
            running = Overload(change, self.acceleration).back(running)
        elif self.unsupported:
            # A part that has taken more damage than the harsher law can ever do takes no more.
            left = np.nan_to_num(alone.inverse_hazard(damage) - equivalent_age(helped, alone, change), nan=np.inf)
            running = np.where((running <= change) & (change > 0), running, change + np.maximum(left, 0))
        return array(installed + running)

    def _periods(self, scenario: Scenario, schedule: _Schedule) -> Iterator[tuple[Array, Array, Array]]:
        """Runs of like periods between replacements: the first one's number, how many, and the damage in each."""
        corners = scenario.clock.corners()
        if self.support is not None and scenario.changes is not None:
            corners.append(scenario.changes[self.support])
        later = (np.maximum(np.floor(corner / schedule.interval), schedule.first) for corner in corners)
        marks = np.sort(np.broadcast_arrays(schedule.first, *later), axis=0)
        for mark, following in pairwise([*np.minimum(marks, _LAST_PERIOD), np.inf]):
            for first, count in ((mark, np.minimum(following - mark, 1)), (mark + 1, following - mark - 1)):
                if (count > 0).any():
                    damage = self._damage(scenario, schedule.start(first), schedule.end(first))
                    yield first, np.maximum(count, 0), damage

    @quiet
    def curve(self, scenario: Scenario) -> Curve:
        """H by age, in a scenario. With replacements, that of each period is added up.

        >>> from durance_shared.probability.laws import WeibullLaw
        >>> Mode(WeibullLaw(2.0, 10.0), interval=2).curve(Scenario())(array([5])).round(12).tolist()
        [0.09]
        """
        if not self.interval:
            return lambda age: self._given_shared(self._damage(scenario, 0.0, age), scenario)
        schedule = _Schedule(scenario.clock, self.interval)
        periods = zip(*self._periods(scenario, schedule), strict=True)
        firsts, counts, damages = (np.vstack(np.broadcast_arrays(*each)) for each in periods)

        def hazard(age: Array) -> Array:
            present = replacements(scenario.clock.usage(age), schedule.interval)
            damage = self._damage(scenario, schedule.start(present), age)
            earlier = _times(np.minimum(present - firsts, counts), damages).sum(axis=0)
            return self._given_shared(damage + earlier, scenario)

        return hazard

    def _given_shared(self, damage: Array, scenario: Scenario) -> Array:
        if self.scatter is None:
            return damage
        own, powers = self.scatter
        level = (self.effective or self.law).inverse_hazard(damage) * pace(powers, scenario.logs)
        return array(np.where(damage > 0, own.cumulative_hazard(level), 0.0))

    @quiet
    def life(self, strength: Array, scenario: Scenario) -> Array:
        """The age at which `curve` reaches `strength`."""
        if self.scatter is not None:
            own, powers = self.scatter
            level = own.inverse_hazard(strength) / pace(powers, scenario.logs)
            strength = (self.effective or self.law).cumulative_hazard(level)
        if not self.interval:
            return self._age(scenario, 0.0, strength)
        schedule = _Schedule(scenario.clock, self.interval)
        period = np.full(len(strength), np.inf)
        for first, count, each in self._periods(scenario, schedule):
            survived = np.where(each > 0, np.maximum(np.ceil(strength / each) - 1, 0), np.inf)
            lasting = np.isinf(period)
            strength = np.where(lasting, strength - _times(np.minimum(survived, count), each), strength)
            period = np.where(lasting & (survived < count), first + survived, period)
        installed = schedule.start(period)
        # A replacement that is dead on arrival fails just after the usage at which it is due.
        age = np.fmax(self._age(scenario, installed, strength), installed * (1 + 1e-9))
        return array(np.where(np.isinf(period), np.inf, np.fmin(age, schedule.end(period))))
