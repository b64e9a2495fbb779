"""Chooses the fewest parts, each changed as far as it can be, and then takes each change back as far as it can go."""

import math
from functools import partial

from durance_gateway.assessment.narrowing import Outcome, least_step
from durance_gateway.assessment.plan import wording
from durance_gateway.assessment.plan.fewest import Fewest
from durance_gateway.assessment.plan.levers import Lever
from durance_gateway.assessment.plan.probing import (
    best_levers,
    helpful_interval,
    other_levers,
    outward_steps,
    part_hazard,
)
from durance_gateway.assessment.plan.standing import Bench, Requirement, Setting, Standing
from durance_shared.core.results import Notice
from durance_shared.methods.sizing.search import excess

MOST_PARTS = 100
_MOST_COMPARED = 6
"""How many of the riskiest parts are tried for each place in the plan."""
_NEAR_ENOUGH = 1.011
_EFFORTS = 4096
"""Finer than the steps of any lever. Efforts that round to the same values are assessed once."""
_NUDGE = 1.1
_STEEPEST = 20
_VARIANTS_AN_ALTERNATIVE = 30
_MOST_OFTEN_NAMED = 500
"""How far an interval is followed, to say what it would have to be."""


class NoPlanError(Exception):
    def __init__(self, obstacle: Notice) -> None:
        super().__init__(obstacle.message)
        self.obstacle = obstacle


class _Chooser:
    """Adds parts to a setting, the one that helps most first."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._best: dict[str, Setting] = {}
        self.setting: Setting = {}
        self.standing = bench.start

    @property
    def changed(self) -> set[str]:
        return {lever.part.id for lever in self.setting}

    async def meet(self, requirement: Requirement) -> bool:
        """Whether it can be met."""
        untried = (self._bench.parts.keys() & requirement.parts) - self.changed
        while not self.standing.meets(requirement):
            ranked = self._ranked(untried)
            needed = self._fewest_needed(requirement, ranked)
            if needed is None:
                return False
            if len(self.changed) + needed > MOST_PARTS:
                raise NoPlanError(wording.too_many(MOST_PARTS))
            if needed > _MOST_COMPARED:
                untried -= await self._take_all(ranked[: needed - _MOST_COMPARED // 2])
            else:
                untried -= await self._take_best(requirement, ranked[:_MOST_COMPARED])
        return True

    async def do_what_can_be_done(self, requirement: Requirement) -> None:
        """For the riskiest parts, so that no part that could be mended is named as the obstacle."""
        tried = self.changed
        while len(tried) < MOST_PARTS and self._bench.has_room(_VARIANTS_AN_ALTERNATIVE):
            riskiest = wording.obstructing(self._bench, self.standing, requirement)
            if not (untried := [part for part in riskiest if part not in tried]):
                return
            tried |= await self._take_all(untried)

    def _ranked(self, parts: set[str]) -> list[str]:
        """Those that can fail, the riskiest first."""
        standing = self.standing
        failing = (part for part in parts if standing.part_hazards[part] > 0)
        return sorted(failing, key=lambda part: (-standing.risk_shares[part], self._bench.indices[part]))

    def _fewest_needed(self, requirement: Requirement, ranked: list[str]) -> int | None:
        """A lower bound, since no part can take away more than its own H. None if all would not do."""
        if self._bench.budgets_move:
            return 1 if ranked else None
        left = self.standing.hazard(requirement) - self.standing.budget(requirement)
        hazards = sorted((self.standing.part_hazards[part] for part in ranked), reverse=True)
        for count, hazard in enumerate(hazards, 1):
            # The allowance is for an H so large that the budget is lost in its rounding.
            left -= hazard * (1 + 1e-9)
            if left <= 0:
                return count
        return None

    async def levers_of(self, part: str) -> Setting:
        if part not in self._best:
            self._best[part] = await best_levers(self._bench, self._bench.parts[part])
        return self._best[part]

    async def _take_all(self, parts: list[str]) -> set[str]:
        setting = dict(self.setting)
        for part in parts:
            setting |= await self.levers_of(part)
        if standing := await self._bench.standing(setting):
            self.setting = setting
            self.standing = standing
        return set(parts)

    async def _take_best(self, requirement: Requirement, parts: list[str]) -> set[str]:
        """Returns the parts that need not be tried again: the one taken, and those that are of no help."""
        before = self.standing
        helping: dict[str, Standing] = {}
        useless = set()
        gain = 0.0
        for part in parts:
            if not self._bench.budgets_move and before.part_hazards[part] < _NEAR_ENOUGH * gain:
                continue
            after = await self._bench.standing(self.setting | await self.levers_of(part))
            if after and after.meets(requirement):
                helping = {part: after}
                break
            if after and _helped(before, after, requirement, part):
                helping[part] = after
                gain = max(gain, before.hazard(requirement) - after.hazard(requirement))
            else:
                useless.add(part)
        if not helping:
            return useless
        best = min(helping, key=lambda part: helping[part].budget_used(requirement))
        self.setting |= self._best[best]
        self.standing = helping[best]
        return useless | {best}


def _helped(before: Standing, after: Standing, requirement: Requirement, part: str) -> bool:
    """A part's own gain counts too: it may not show while another is certain to fail."""
    used_less = after.budget_used(requirement) < before.budget_used(requirement)
    return used_less or after.part_hazards[part] < before.part_hazards[part]


async def choose_parts(bench: Bench) -> tuple[Setting, bool]:
    """With each lever at its last step, and whether it is shown that no fewer parts would do.

    Safety-critical nodes come first, since they must change in any case.
    """
    chooser = _Chooser(bench)
    for requirement in bench.requirements:
        # Where budgets follow the lives, a node's budget may yet be met by changes elsewhere.
        if not await chooser.meet(requirement) and (requirement.index == 0 or not bench.budgets_move):
            unmet = next(each for each in bench.requirements if not chooser.standing.meets(each))
            await chooser.do_what_can_be_done(unmet)
            schedule = await _schedule_needed(bench, chooser, unmet)
            raise NoPlanError(wording.out_of_reach(bench, chooser.standing, unmet, chooser.changed, schedule))
    setting, fewest = await Fewest(bench, chooser.levers_of).improve(await _without_needless(bench, chooser.setting))
    return await _without_needless(bench, setting), fewest


async def _schedule_needed(bench: Bench, chooser: _Chooser, unmet: Requirement) -> tuple[Lever, int] | None:
    """The interval, too short for a plan, at which replacing the riskiest part would do with the other changes."""
    parts = wording.obstructing(bench, chooser.standing, unmet)
    if not parts or not bench.has_room(_VARIANTS_AN_ALTERNATIVE):
        return None
    part = bench.parts[next(iter(parts))]
    others = {lever: step for lever, step in chooser.setting.items() if lever.part is not part}
    interval = await helpful_interval(bench, part, others, _MOST_OFTEN_NAMED)
    if interval is None or not await bench.meets(others | {interval: interval.last}, unmet):
        return None

    async def trial(step: int) -> Outcome:
        return await bench.outcome(others | {interval: step}, unmet)

    step = await least_step(interval.sizes, trial, [0, interval.last])
    return (interval, step) if step else None


async def _without_needless(bench: Bench, setting: Setting) -> Setting:
    """Whole parts are tried first, then single levers."""
    parts = list(dict.fromkeys(lever.part.id for lever in reversed(setting)))
    groups = [{lever for lever in setting if lever.part.id == part} for part in parts]
    for group in [*groups, *({lever} for lever in reversed(setting))]:
        rest = {lever: step for lever, step in setting.items() if lever not in group}
        if await bench.meets(rest):
            setting = rest
    return setting


async def _exponents(bench: Bench, levers: list[Lever]) -> dict[Lever, float]:
    """About the power β with which each part's H falls as its lever moves: a Weibull life's shape, say."""
    moved = await bench.standing({lever: lever.step_for(_NUDGE) for lever in levers})
    exponents = {}
    for lever in levers:
        before = bench.start.part_hazards[lever.part.id]
        after = moved.part_hazards[lever.part.id] if moved else before
        log_factor = abs(math.log(lever.factors[lever.step_for(_NUDGE) - 1]))
        exponent = math.log(before / after) / log_factor if before and after else _STEEPEST
        exponents[lever] = min(max(exponent, 1), _STEEPEST)
    return exponents


async def least_amounts(bench: Bench, farthest: Setting) -> Setting:
    """The parts of each requirement share its burden, and then each gives back what the rounding left over."""
    exponents = await _exponents(bench, list(farthest))
    setting = dict.fromkeys(farthest, 0)
    for requirement in bench.requirements:
        setting = await _just_meeting(bench, setting, requirement, exponents)
    for lever in reversed(farthest):
        setting[lever] = await _taken_back(bench, setting, lever)
    setting = {lever: step for lever, step in setting.items() if step}
    return await _without_needless(bench, setting) if bench.budgets_move else setting


async def _just_meeting(
    bench: Bench, setting: Setting, requirement: Requirement, exponents: dict[Lever, float]
) -> Setting:
    """The product of the factors is least where each part is left with the same β·Hᵢ, so that level is searched for."""
    levers = [lever for lever in setting if lever.part.id in requirement.parts]
    if not levers or await bench.meets(setting, requirement):
        return setting
    shares = bench.start.risk_shares
    tops = {lever: math.log(exponents[lever] * max(shares[lever.part.id], 1e-12)) for lever in levers}
    highest = max(tops.values())
    lowest = min(tops[lever] - exponents[lever] * abs(math.log(lever.factors[-1])) for lever in levers) - 1e-6

    def with_effort(effort: int) -> Setting:
        level = highest + (lowest - highest) * effort / _EFFORTS
        log_factors = {lever: min((top - level) / exponents[lever], 100) for lever, top in tops.items()}
        steps = {lever: lever.step_for(math.exp(size)) for lever, size in log_factors.items() if size > 0}
        return setting | {lever: max(setting[lever], step) for lever, step in steps.items()}

    async def trial(effort: int) -> Outcome:
        return await bench.outcome(with_effort(effort), requirement)

    if not (await trial(_EFFORTS)).passes:
        return setting
    return with_effort(await least_step(range(_EFFORTS + 1), trial, [0, _EFFORTS]))


async def _taken_back(bench: Bench, setting: Setting, lever: Lever) -> int:
    """The least step that does, with the other levers where they are. It is seldom far."""

    async def trial(step: int) -> Outcome:
        return await bench.outcome(setting | {lever: step})

    return await least_step(lever.sizes, trial, [max(setting[lever] - 1, 0), setting[lever]])


async def alternatives_to(bench: Bench, setting: Setting, chosen: Lever) -> list[tuple[Lever, int]]:
    """Each would do in place of the chosen lever."""
    others = {lever: step for lever, step in setting.items() if lever is not chosen}
    as_chosen = await part_hazard(bench, chosen.part, setting)

    async def trial(lever: Lever, step: int) -> Outcome:
        changed = others | {lever: step}
        outcome = await bench.outcome(changed)
        if not others or outcome.excess is None:
            return outcome
        # Beside other changes, it must not use up their slack: one of them may be exchanged too.
        hazard = await part_hazard(bench, lever.part, changed)
        return Outcome(outcome.passes and hazard <= as_chosen, excess(hazard, max(as_chosen, 1e-300)))

    found = []
    if bench.has_room(_VARIANTS_AN_ALTERNATIVE):
        async for lever in other_levers(bench, chosen, others, as_chosen):
            if (await trial(lever, lever.last)).passes:
                probed = [step for step in outward_steps(lever) if bench.has_tried(others | {lever: step})]
                step = await least_step(lever.sizes, partial(trial, lever), [0, *probed, lever.last])
                found += [(lever, step)] if step else []
            if not bench.has_room(_VARIANTS_AN_ALTERNATIVE):
                break
    return found
