"""Gives each module of a model an exact method or, failing that, a sample; and rolls them up in a scenario."""

from collections import defaultdict
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from durance_shared.core.errors import NotConvergedError
from durance_shared.core.limits import MAX_WORK
from durance_shared.core.numerics import Array, array, quiet
from durance_shared.methods.structure.classes import held_by
from durance_shared.methods.structure.evaluation import Structure
from durance_shared.methods.structure.graph import logic_of
from durance_shared.methods.structure.modes import Modes, Powers
from durance_shared.probability.laws import Law
from durance_shared.product.structures import LoadSharing, Standby
from durance_system_rollup.numerics.curves import Bisected, NoExactMethodError, Scaled, Thinned, tabulate
from durance_system_rollup.numerics.points import ROUNDING, Points, SampledLaw
from durance_system_rollup.redundancy.groups import Group
from durance_system_rollup.redundancy.standby import Unit
from durance_system_rollup.system.model import Model
from durance_system_rollup.system.sampler import Sampler
from durance_system_rollup.system.variables import Scenario, in_chunks, pace

_STAGE_WORK = 3e7
"""Of tabulating the integral over one failure in a group."""


@dataclass(frozen=True, eq=False)
class Sampled:
    """A module that is sampled by itself. The shared variables only change the pace of its laws, by `powers`."""

    sampler: Sampler
    powers: Powers
    draw: Callable[[], Points]

    @cached_property
    def points(self) -> Points:
        return self.draw()

    @cached_property
    def laws(self) -> dict[int, SampledLaw]:
        lives = self.sampler.histories(self.points).scenario.lives or {}
        return {row: SampledLaw.of(each, self.points.weights, self.points.doubt) for row, each in lives.items()}


class Modules:
    """`usages` are those at which samples are aimed, the first most.

    A variant's modules take from `base` what the change leaves alone. A simulation needs only `law_of`, and no `plan`.
    """

    def __init__(self, model: Model, usages: Array, base: "Modules | None" = None) -> None:
        self.model = model
        self.usages = usages
        self.groups: dict[int, tuple[Powers, Group]] = {}
        """The standby and load-sharing groups that have an exact method."""
        self.given = frozenset[int]()
        """The rows whose H comes from a sample, and the parts and helpers that are tied up with them."""
        self.sampled: list[Sampled] = []
        self.linked: Sampler | None = None
        """Of the modules that no change of pace parts from the shared variables, and so are sampled with them."""
        self.dependence_lost: list[int] = []
        """The sampled modules that should be `linked`, but stand in a `together` group, which needs their laws."""
        self._is_variant = base is not None
        self._known: dict[Any, Any] = {} if base is None else base._known
        self._work = 0.0

    def plan(self, *, apart: bool = False) -> Self:
        """Choose each module's method. With `apart`, none is `linked`."""
        graph = self.model.graph
        groups = [group for group in graph.groups() if any(map(self.model.fails, held_by(graph.tree, [group])))]
        given = set[int]()
        for group in groups:
            if graph.tied(group):
                given |= self._with_module(group)
        owners = [owner for owner in sorted(graph.owners) if owner in graph.above or owner == graph.top]
        given.update(owner for owner in owners if owner not in given and not graph.solvable(owner))
        for group in reversed(groups):
            core = graph.cores.get(group, group)
            holds_sample = any(core in self._modules_above(row) for row in given)
            if given.isdisjoint(self._with_module(group)) and not holds_sample:
                with suppress(NoExactMethodError, NotConvergedError):
                    self.groups[group] = self.group(group)
            if group not in self.groups:
                given |= self._with_module(group)
        if given:
            self._sample(given, apart=apart)
        return self

    def redrawn(self, model: Model) -> "Modules":
        """The same plan for one draw of the uncertain laws: groups are not tabulated, and samples are small."""
        drawn = Modules(model, self.usages)
        drawn.given = self.given
        drawn.groups = {index: (powers, drawn.integral(index)) for index, (powers, _) in self.groups.items()}
        for each in self.sampled:
            sampler = replace(each.sampler, model=model, law_of=drawn.law_of)
            drawn.sampled.append(Sampled(sampler, each.powers, each.points.few))
        return drawn

    def _with_module(self, group: int) -> set[int]:
        graph = self.model.graph
        return {graph.module_of(group), graph.module_of(graph.cores.get(group, group))}

    def _modules_above(self, row: int) -> list[int]:
        line = []
        while (row := self.model.graph.above.get(row, -1)) >= 0:
            line.append(row)
        return line

    def _held(self, row: int) -> set[int]:
        return held_by(self.model.tree, self.model.graph.nodes_of(row))

    def _is_linked(self, row: int) -> bool:
        """Whether it depends on a variable that something else does too, other than by its pace."""
        model = self.model
        held = self._held(row)
        if model.common_powers(held) is not None or not (used := model.variables_of(held)):
            return False
        return self._has_copies(row) or not used.isdisjoint(model.variables_of(set(model.tree.subtree(0)) - held))

    def _line(self, row: int) -> list[int]:
        """The nodes from a row up to the top."""
        line = self.model.tree.lineage(self.model.graph.nodes_of(row)[0])[row >= len(self.model.tree.nodes) :]
        return [node for node in line if node >= self.model.top]

    def _has_copies(self, row: int) -> bool:
        return any(self.model.graph.counts[node] > 1 for node in self._line(row)[:-1])

    def _sample(self, modules: set[int], *, apart: bool) -> None:
        model = self.model
        graph = model.graph
        linked = set[int]()
        for row in sorted(modules):
            if not modules.isdisjoint(self._modules_above(row)) or not self._is_linked(row):
                continue
            if apart or any(logic_of(model.tree, node) == "together" for node in self._line(row)):
                self.dependence_lost.append(row)
                continue
            # One history stands for one copy, so the module grows until it holds all of its copies.
            while self._has_copies(row):
                modules.add(row := graph.above[row])
            linked.add(row)
        members = defaultdict(set)
        for row in modules:
            line = [row, *self._modules_above(row)]
            last = max(place for place, above in enumerate(line) if above in modules)
            members[line[last]].update(line[: last + 1])
        tops = {module: top for top, rows in members.items() for module in rows}
        for row in graph.inner:
            if graph.above.get(row) in tops:
                members[tops[graph.above[row]]].add(row)
        self.given = frozenset().union(*members.values())
        self.groups = {index: group for index, group in self.groups.items() if index not in self.given}

        def sampler(rows: list[int], *, variables: bool) -> Sampler:
            inside = (row for top in rows for row in members[top] if row < len(model.tree.nodes))
            wanted = {*rows, *(row for row in inside if model.tree.members[row])}
            return Sampler(model, self.law_of, rows, sorted(wanted), variables)

        if together := sorted(linked.intersection(members)):
            self.linked = sampler(together, variables=True)
        for top in sorted(set(members) - linked):
            held = self._held(top)
            powers = model.common_powers(held)
            usages = self.usages * model.variables.median_pace(powers)
            key = frozenset(members[top]), frozenset(held), self._state(held)
            if key not in self._known:
                alone = sampler([top], variables=powers is None)
                samples = alone.samples((0.5 if self._is_variant else 1) / len(members) ** 0.5)
                draw = partial(alone.points, usages, samples, whole=bool(powers) or not self._is_variant)
                self._known[key] = Sampled(alone, powers or {}, draw)
            self.sampled.append(self._known[key])

    def samplers(self) -> list[Sampler]:
        return [each.sampler for each in self.sampled] + ([self.linked] if self.linked else [])

    def sampled_nodes(self) -> list[int]:
        """The outermost nodes whose figures are sampled. A module may be only some of an assembly's members."""
        tops = [top for sampler in self.samplers() for top in sampler.tops]
        return sorted(node for top in tops for node in self.model.graph.nodes_of(top) if self.model.tree.members[node])

    def _state(self, nodes: Collection[int]) -> tuple[Any, ...]:
        """What variants may change about these nodes."""
        model = self.model
        supports = {model.supported.get(node) for node in nodes}
        changed = (pair for pair in model.support_laws.items() if pair[0] in supports)
        return frozenset(node for node in nodes if not model.fails(node)), *changed

    def powers(self, node: int, *, core: bool = False) -> Powers:
        """Of a member or of a group that an exact method is to take."""
        nodes = self.model.graph.needs(node, core=core)
        if (powers := self.model.common_powers(nodes)) is None or not self.model.replaced.isdisjoint(nodes):
            raise NoExactMethodError
        return powers

    def unit(self, node: int) -> Unit:
        """A member of a group, with all that it holds. Like parts share one."""
        model = self.model
        stated = model.tree.nodes[node]
        causes = model.graph.causes_taken(node)
        like = model.likeness(node), stated.model_dump_json(include={"dormant_life"}), *(each.number for each in causes)
        key = "unit", node if stated.children else like, self._state(model.graph.needs(node))
        if key in self._known:
            return self._known[key]  # type: ignore[no-any-return]
        dormant = model.dormant(node) if model.waits(node) else None
        if dormant and causes:
            # Its age on being called is that of its whole law, which only a part like the others has in proportion.
            if stated.children or len(model.kinds(causes[0])) > 1:
                raise NoExactMethodError
            dormant = Thinned(dormant, 1 - causes[0].common)
        active = tabulate(Subsystem(self, node).whole) if stated.children or causes else model.own_law(node)
        return self._known.setdefault(key, Unit(active, dormant))  # type: ignore[no-any-return]

    def repeat_work(self, group: int) -> float:
        """Of integrating a group again at a few usages. Its last stage needs no table, and so costs little."""
        tree = self.model.tree
        return _STAGE_WORK * max(tree.copies(group) - tree.needed(group) - 1, 0.02)

    def integral(self, index: int, units: list[Unit] | None = None) -> Group:
        tree = self.model.tree
        structure = tree.nodes[index].structure
        assert isinstance(structure, Standby | LoadSharing)
        units = units or [self.unit(member) for member in tree.members[index]]
        counts = [tree.nodes[member].quantity for member in tree.members[index]]
        key = structure, tuple(map(id, units)), tuple(counts)
        if key not in self._known:
            work = _STAGE_WORK * (sum(counts) - structure.k) + 1e6 * sum(counts) * isinstance(structure, Standby)
            if self._work + work > MAX_WORK:
                raise NoExactMethodError
            self._work += work
            self._known[key] = Group(structure, units, counts)
        return self._known[key]  # type: ignore[no-any-return]

    def group(self, index: int) -> tuple[Powers, Group]:
        powers = self.powers(index, core=True)
        group = self.integral(index)
        _ = group.law
        return powers, group

    def law_of(self, node: int, scenario: Scenario, columns: int, *, waiting: bool) -> Law:
        """See `LawOf`. What waits is what runs on the spare's own clock, with its own law and its supports working."""
        model = self.model
        alone = replace(model, top=node)
        if waiting:
            own = (each for each in model.tree.subtree(node) if node in model.seats[each] and model.fails(each))
            alone = replace(
                alone, variables=model.variables.unshared(), serviced=False, failing=frozenset(own), support_laws={}
            )
        if (key := ("alone", node, alone.failing, *alone.support_laws.items(), waiting)) not in self._known:
            self._known[key] = _as_a_whole(alone, self.usages)
        return self._known[key](scenario, columns)  # type: ignore[no-any-return]


def _as_a_whole(model: Model, usages: Array) -> Callable[[Scenario, int], Law]:
    """The law of the model's top in the columns of a scenario. It is tabulated if they only change its pace."""
    modules = Modules(model, usages).plan(apart=True)
    whole = Subsystem(modules, model.top)
    with suppress(NoExactMethodError, NotConvergedError):
        powers = modules.powers(model.top)
        if not modules.given:
            law = tabulate(whole.whole) if model.tree.members[model.top] else model.own_law(model.top)
            return lambda scenario, _: Scaled(law, pace(powers, scenario.logs))
    return lambda scenario, columns: Bisected(lambda age: whole.whole_in_chunks(age, scenario), columns)


class Subsystem:
    """A module and all that it holds. With `direct`, groups are integrated at each usage and not tabulated."""

    def __init__(self, modules: Modules, root: int, *, direct: bool = False) -> None:
        self.modules = modules
        self.model = model = modules.model
        self.root = root
        self._direct = direct
        held = model.graph.needs(root)
        nodes = held if model.failing is None else list(filter(model.matters, held))
        self.timed = sorted(model.timed.intersection(nodes)) if model.timed else []
        """The nodes that are taken one by one; `modes` takes the others at once."""
        plain = [node for node in nodes if node not in model.timed] if self.timed else nodes
        self.modes = Modes(
            model.clock, model.variables.lives(plain), len(model.variables.terms), renewed=model.serviced
        )
        self.groups = {index: group for index, group in modules.groups.items() if index in held}
        self.sampled = modules.sampled if root == model.top else []

    @cached_property
    def structure(self) -> Structure:
        return self.model.graph.structure(self.root, self.modules.given)

    @quiet
    def own_modes(self, usage: Array, scenario: Scenario, rates: Array | None = None) -> Array:
        """Each node's own H. The `timed` ones add nothing to `rates`."""
        own = self.modes.own(len(self.model.graph.counts), usage, rates, scenario.logs)
        for node in self.timed:
            own[node] = sum(mode.curve(scenario)(usage) for mode in self.model.modes(node))
        return own

    @quiet
    def add_modules(self, own: Array, usage: Array, scenario: Scenario, rates: Array | None = None) -> Array:
        """Add the H of each exact group to its row, and put that of each sampled assembly into its own."""
        for index, (powers, group) in self.groups.items():
            speed = pace(powers, scenario.logs)
            own[index] += (group.curve if self._direct else group.law.cumulative_hazard)(usage * speed)
            if rates is not None:
                rates[index] += group.law.hazard(usage * speed) * speed
        for module in self.sampled:
            speed = pace(module.powers, scenario.logs)
            for row, law in module.laws.items():
                own[row] = law.cumulative_hazard(usage * speed)
                if scenario.margin:
                    own[row] += scenario.margin * law.error(usage * speed)
                if rates is not None:
                    rates[row] = law.hazard(usage * speed) * speed
        for row, lives in (scenario.lives or {}).items():
            own[row] = np.where(lives <= usage * ROUNDING, np.inf, 0.0)
        return own

    def own(self, usage: Array, scenario: Scenario, rates: Array | None = None) -> Array:
        return self.add_modules(self.own_modes(usage, scenario, rates), usage, scenario, rates)

    def spread(self, own: Array, rates: Array | None = None) -> Array:
        """Give the shocks their shares, in place."""
        self.model.graph.spread(own, rates)
        own[list(self.model.spared)] = 0
        return own

    def rolled_up(self, own: Array, rates: Array | None = None) -> Array:
        """The module's H. Both arrays are changed."""
        return array(self.structure.upward(self.spread(own, rates), rates)[self.root].copy())

    def whole(self, usage: Array, scenario: Scenario | None = None) -> Array:
        return self.rolled_up(self.own(usage, scenario or Scenario()))

    def whole_in_chunks(self, usage: Array, scenario: Scenario) -> Array:
        return in_chunks(self.whole, usage, scenario, len(self.model.graph.counts))

    def every_row(self, usage: Array, scenario: Scenario) -> tuple[Array, Array]:
        """The own H of each row once the shocks have their shares, and its whole H."""
        graph = self.model.graph
        before = self.own(usage, scenario)
        own = self.spread(before.copy()) if graph.causes or graph.inner else before
        hazards = self.structure.upward(own.copy(), inner=True)
        given = [row for row in self.modules.given if row < len(graph.tree.nodes)]
        hazards[given] = before[given]
        # Each member gets back what was taken out of it.
        for node, items in graph.taken.items():
            if node < len(graph.tree.nodes) and node not in self.modules.given:
                hazards[node] += hazards[list(items)].sum(axis=0)
        return own, hazards
