"""Whether fewer parts would do than were chosen one at a time, as they may with redundancy.

Parts that fail to meet the verdict, each changed as far as it can be, show that every plan changes some other part.
Such findings are collected until a smaller set of parts meets it, or none is left that they allow.
"""

import math
from collections import Counter
from collections.abc import Awaitable, Callable, Iterator
from itertools import combinations

from durance_gateway.assessment.plan.levers import modes_levers
from durance_gateway.assessment.plan.standing import Bench, Requirement, Setting
from durance_gateway.documents import modes_of, parts_named_by
from durance_shared.core.pointers import Place

_MOST_SETS = 20_000
"""Of parts, to sift by arithmetic alone: all sets of one size among 16 parts."""
_MOST_VARIANTS = 100
_VARIANTS_LEFT = 100
"""What the amounts and the alternatives may need afterwards."""


class _UndecidedError(Exception):
    """There are too many sets of parts to try, or a model refuses one."""


def _act_alone(bench: Bench) -> bool:
    """Whether a change to one part leaves every other's life and budget as it was."""
    modes = (mode for part in bench.parts.values() for mode in modes_of(Place(part.node, "life", "")))
    return not bench.budgets_move and not any(parts_named_by(mode.value) for mode in modes)


def _most_gained(bench: Bench) -> dict[str, float]:
    """The H that changing each part can take away: its own, and that of any whose field it shares in a drive."""
    hazards = {part: bench.start.part_hazards[part] for part in bench.parts}
    if not bench.assessed.loaded.drives:
        return hazards
    fields = {
        name: {ways[0].pointer for fields in modes_levers(part) for ways in fields}
        for name, part in bench.parts.items()
    }
    shared = Counter[str]()
    for name, pointers in fields.items():
        shared.update(dict.fromkeys(pointers, hazards[name]))
    return {
        name: hazards[name] + sum(max(shared[pointer] - hazards[name], 0) for pointer in pointers)
        for name, pointers in fields.items()
    }


class Fewest:
    def __init__(self, bench: Bench, levers_of: Callable[[str], Awaitable[Setting]]) -> None:
        self._bench = bench
        self._levers_of = levers_of
        self._last_variant = bench.tried + _MOST_VARIANTS
        start = bench.start
        failing = (part for part in bench.parts if start.part_hazards[part] > 0)
        self._parts = sorted(failing, key=lambda part: (-start.risk_shares[part], bench.indices[part]))
        self._unmet = [each for each in bench.requirements if not start.meets(each)] if _act_alone(bench) else []
        self._gains = _most_gained(bench) if self._unmet else {}
        self._one_of: list[set[str]] = []
        """Every plan changes a part of each."""

    async def improve(self, setting: Setting) -> tuple[Setting, bool]:
        """A setting of as few parts or fewer, and whether it is shown that none has fewer still."""
        try:
            while (count := len({lever.part.id for lever in setting})) > 1:
                smaller = await self._of_size(count - 1)
                if smaller is None:
                    # Where a safety-critical budget follows the lives, to change more parts may do harm.
                    return setting, not self._bench.budgets_move or len(self._bench.requirements) == 1
                setting = smaller
        except _UndecidedError:
            return setting, False
        return setting, True

    async def _of_size(self, size: int) -> Setting | None:
        sets = list(self._worth_trying(size))
        for parts in sets:
            if all(parts & needed for needed in self._one_of):
                if await self._meets(parts):
                    return await self._setting(parts)
                if len(sets) > len(self._parts):
                    self._one_of.append(await self._outside_of_failing(parts))
        return None

    def _worth_trying(self, size: int) -> Iterator[set[str]]:
        """The sets whose own H is as much as has to go, the riskiest first."""
        forced = {part for each in self._unmet if len(each.parts) == 1 for part in each.parts}
        free = [part for part in self._parts if part not in forced]
        more = size - len(forced)
        if more < 0:
            return
        for requirement in self._unmet:
            largest = sorted(requirement.parts.intersection(free), key=self._gains.__getitem__, reverse=True)
            if not self._could_meet(forced.union(largest[:more]), requirement):
                return
        if math.comb(len(free), more) > _MOST_SETS:
            raise _UndecidedError
        for chosen in combinations(free, more):
            parts = forced.union(chosen)
            if all(self._could_meet(parts, requirement) for requirement in self._unmet):
                yield parts

    def _could_meet(self, parts: set[str], requirement: Requirement) -> bool:
        start = self._bench.start
        gained = math.fsum(self._gains.get(part, 0) for part in parts & requirement.parts)
        # The allowance is for an H so large that the budget is lost in its rounding.
        return start.hazard(requirement) - gained * (1 + 1e-9) <= start.budget(requirement) * (1 + 1e-9)

    async def _outside_of_failing(self, failing: set[str]) -> set[str]:
        """The set grows while it still fails, so that few parts are left outside it. Many are tried at once."""
        outside = set()
        waiting = [[part for part in reversed(self._parts) if part not in failing]]
        while waiting:
            parts = waiting.pop()
            if not await self._meets(failing.union(parts)):
                failing = failing.union(parts)
            elif len(parts) == 1:
                outside.update(parts)
            else:
                waiting += [parts[len(parts) // 2 :], parts[: len(parts) // 2]]
        return outside

    async def _setting(self, parts: set[str]) -> Setting:
        setting: Setting = {}
        for part in filter(parts.__contains__, self._parts):
            if self._bench.tried > self._last_variant or not self._bench.has_room(_VARIANTS_LEFT):
                raise _UndecidedError
            setting |= await self._levers_of(part)
        return setting

    async def _meets(self, parts: set[str]) -> bool:
        setting = await self._setting(parts)
        if await self._bench.standing(setting) is None:
            raise _UndecidedError
        return await self._bench.meets(setting)
