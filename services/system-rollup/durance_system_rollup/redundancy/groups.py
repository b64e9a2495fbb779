"""A standby or load-sharing group, whose life depends on the order in which its members fail."""

from collections import Counter
from functools import cached_property

import numpy as np

from durance_shared.core.numerics import Array, unreliability
from durance_shared.methods.structure.gates import Effects
from durance_shared.probability.laws import FixedLaw, Law
from durance_shared.product.structures import LoadSharing, Standby
from durance_system_rollup.numerics.curves import TOLERANCE, NoExactMethodError, tabulate_within, typical_usage
from durance_system_rollup.numerics.life_span import Curve
from durance_system_rollup.redundancy.load_sharing import sharing_curve
from durance_system_rollup.redundancy.standby import Unit, standby_curve

_FEW_USAGES = 30
_ROUGHEST = 1e-3
"""Beyond this relative error, sampling does as well."""


class Group:
    def __init__(self, structure: Standby | LoadSharing, units: list[Unit], counts: list[int]) -> None:
        self._structure = structure
        self._units = units
        self._counts = counts
        self.curve, self._error = self._integral()
        """H, integrated afresh at each usage."""

    def _integral(self, position: int | None = None, *, failed: bool = False) -> tuple[Curve, float]:
        """H and its relative error. The first copy of the member at `position` is perfect, or has `failed`."""
        stated = self._structure
        units = self._units
        counts = self._counts
        if isinstance(stated, Standby):
            queue = [unit for unit, count in zip(units, counts, strict=True) for _ in range(count)]
            if position is not None:
                queue[sum(counts[:position])] = Unit(FixedLaw(np.inf if failed else 0.0))
            return standby_curve(queue, stated.switch_reliability, stated.k), 0.0
        laws = {id(unit.active): unit.active for unit in units}
        kinds = Counter[int]()
        for place, (unit, count) in enumerate(zip(units, counts, strict=True)):
            kinds[id(unit.active)] += count - (place == position)
        paces = (sum(counts) / np.arange(sum(counts) - failed, stated.k - 1, -1)) ** stated.exponent
        return sharing_curve([laws[key] for key in +kinds], list((+kinds).values()), paces)

    def _tabulated(self, curve: Curve) -> tuple[Law, float]:
        # A rule for load sharing is rough where members' laws have kinks, and a table must not chase that.
        loosest = _ROUGHEST if isinstance(self._structure, LoadSharing) else TOLERANCE
        typical = typical_usage([unit.active for unit in self._units])
        return tabulate_within(curve, typical, max(TOLERANCE, 3 * self._error), loosest)

    def check(self) -> None:
        if not self._error <= _ROUGHEST:
            raise NoExactMethodError

    @cached_property
    def _table(self) -> tuple[Law, float]:
        self.check()
        return self._tabulated(self.curve)

    @property
    def law(self) -> Law:
        return self._table[0]

    @property
    def error(self) -> float:
        """Relative, of the H of `law`, if that is notable."""
        return max(self._error, self._table[1])

    def effects(self, usage: Array) -> Effects:
        """Of the first copy of each member."""
        places = list(range(len(self._units)))
        if isinstance(self._structure, LoadSharing):
            places = [[id(unit) for unit in self._units].index(id(unit)) for unit in self._units]

        def chances(*, failed: bool) -> Array:
            integrals = {place: self._integral(place, failed=failed) for place in set(places)}
            if not all(error <= _ROUGHEST for _, error in integrals.values()):
                raise NoExactMethodError
            curves = {place: curve for place, (curve, _) in integrals.items()}
            if len(usage) > _FEW_USAGES:
                curves = {place: self._tabulated(curve)[0].cumulative_hazard for place, curve in curves.items()}
            found = {place: unreliability(curve(usage)) for place, curve in curves.items()}
            return np.stack([found[place] for place in places])

        perfect = chances(failed=False)
        lost = chances(failed=True)
        return Effects(perfect, np.maximum(lost - perfect, 0), np.maximum(self.law.cdf(usage) - perfect, 0))
