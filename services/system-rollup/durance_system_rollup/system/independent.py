"""The product's figure if every part kept its own law but failed independently."""

from dataclasses import replace

import numpy as np

from durance_shared.core.errors import InputError
from durance_shared.core.numerics import Array, array
from durance_shared.core.results import Notice
from durance_shared.methods.structure.modes import Powers
from durance_shared.probability.laws import Law
from durance_shared.schemas.system_rollup.findings import Chances
from durance_system_rollup.numerics.curves import tabulate_within, typical_usage
from durance_system_rollup.redundancy.groups import Group
from durance_system_rollup.redundancy.standby import Unit
from durance_system_rollup.system.mixture import ROUGH
from durance_system_rollup.system.modules import Modules, Subsystem
from durance_system_rollup.system.system import System, warn_rough
from durance_system_rollup.system.variables import Scenario, pace


class _Unlinked(Modules):
    """With no common causes. A member of a group has its law averaged over the shared variables."""

    def __init__(self, system: System) -> None:
        linked = system.model
        self._system = system
        self._averaged: dict[object, Unit] = {}
        model = replace(linked, common_causes=not linked.graph.causes, variables=linked.variables.unshared())
        unchanged = not linked.graph.causes and not linked.variables.scattered
        super().__init__(model, system.usage[:1], system.modules if unchanged else None)

    def _average(self, law: Law, powers: Powers) -> tuple[Law, float]:
        """Also its relative error, if that is notable."""

        def given(usage: Array, scenario: Scenario) -> Array:
            return law.cumulative_hazard(usage * pace(powers, scenario.logs))[None]

        rule = self._system.for_means
        return tabulate_within(lambda usage: rule.hazards(given, usage)[0], typical_usage([law]), 1e-6, ROUGH)

    def _averaged_unit(self, member: int) -> Unit:
        powers = self.powers(member)
        unit = self.unit(member)
        if not powers:
            return unit
        if (key := (id(unit), *powers.items())) not in self._averaged:
            active, error = self._average(unit.active, powers)
            dormant, dormant_error = self._average(unit.dormant, powers) if unit.dormant else (None, 0.0)
            self._averaged[key] = Unit(active, dormant, max(error, dormant_error))
        return self._averaged[key]

    def group(self, index: int) -> tuple[Powers, Group]:
        # A member is averaged whole, so a group inside it must not be averaged first.
        if self.model.seats[index]:
            return super().group(index)
        group = self.integral(index, [self._averaged_unit(member) for member in self.model.tree.members[index]])
        group.check()
        return {}, group


def _hazards(system: System, usage: float) -> list[float] | None:
    """H, and the most that it may be. None if parts that are sampled together would still share a variable."""
    if system.modules.linked:
        return None
    modules = _Unlinked(system).plan()
    if modules.linked or any(each.powers or each.sampler.variables for each in modules.sampled):
        return None
    parts = Subsystem(modules, 0, direct=True)
    own, doubt = system.mixture.checked(parts.own_modes, usage)[..., None]
    at = array([usage])
    highest = parts.add_modules(own + doubt, at, Scenario(margin=1.0))
    return list(parts.rolled_up(np.hstack([parts.add_modules(own, at, Scenario()), highest])))


def independent(system: System, usage: float, warnings: list[Notice]) -> Chances | None:
    try:
        hazards = _hazards(system, usage)
    except InputError:
        hazards = None
    if hazards is None:
        message = "`independent` is null: the parts of a group could not be given their own draws of what they share."
        warnings.append(Notice(code="independent_not_computed", message=message))
        return None
    if hazards[1] > (1 + ROUGH) * hazards[0]:
        warn_rough(["independent"], warnings)
    return Chances.of(hazards[0])
