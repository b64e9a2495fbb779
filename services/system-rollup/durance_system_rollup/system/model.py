"""A product document, compiled into failure modes and a structure over them.

Every figure is a question to this model or to a variant of it. The simulator takes all that compiles, and the exact
methods are shortcuts that must agree with it.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import takewhile
from typing import Any

import numpy as np

from durance_shared.core.errors import InputError, quoted
from durance_shared.core.numerics import Array, array
from durance_shared.core.results import Notice
from durance_shared.methods.structure.causes import Cause, causes_of, struck_with
from durance_shared.methods.structure.classes import held_by
from durance_shared.methods.structure.graph import DYNAMIC, logic_of
from durance_shared.methods.structure.modes import Clock, Powers
from durance_shared.probability.distributions import AnyLifeLaw, Constant
from durance_shared.probability.laws import Law
from durance_shared.product.document import Life
from durance_shared.product.tree import Tree, laws_of
from durance_system_rollup.numerics.curves import Scaled, competing
from durance_system_rollup.redundancy.factored import Factored
from durance_system_rollup.system.ageing import Mode
from durance_system_rollup.system.variables import Variables

Seats = tuple[int, ...]
"""The members of standby and load-sharing groups whose clocks something runs on, outermost first."""

_LIFE_FIELDS = {"life", "unsupported", "correction_factor", "replacement_interval"}


def _common(lines: Iterable[Seats]) -> Seats:
    return tuple(seats[0] for seats in takewhile(lambda seats: len(set(seats)) == 1, zip(*lines, strict=False)))


@dataclass(frozen=True, eq=False)
class Model:
    """Laws are in the product's usage. `dataclasses.replace` makes a variant."""

    clock: Clock
    variables: Variables
    failing: frozenset[int] | None = None
    """The only nodes whose own modes, and whose common causes, can fail them. None stands for all."""
    support_laws: dict[int, Law] = field(default_factory=dict)
    """In place of those that the document gives."""
    common_causes: bool = True
    serviced: bool = True
    """If not, supports never fail and nothing is replaced."""
    top: int = 0
    """The node that is taken for the product."""
    graphs: dict[Any, Factored] = field(default_factory=dict)
    """Shared by all variants, with their decision diagrams."""

    @classmethod
    def of(cls, tree: Tree, unit: str) -> "Model":
        if lacking := tree.lacking():
            detail = f"{quoted(tree.nodes[lacking[0]].id)} has no `life`. Give one, or use /v1/assessments."
            raise InputError(f"{tree.pointer(lacking[0])}/life", detail)
        return cls(Clock(tree, unit), Variables(tree))

    @property
    def tree(self) -> Tree:
        return self.clock.tree

    def fails(self, node: int) -> bool:
        return self.failing is None or node in self.failing

    @cached_property
    def spared(self) -> frozenset[int]:
        """The parts that cannot fail, but still count as members of a cause that fails others."""
        if self.failing is None or self.top:
            return frozenset()
        return frozenset(struck_with(causes_of(self.tree), set(self.failing)) - self.failing)

    def matters(self, node: int) -> bool:
        """Whether a node can fail, or its life helps to size a shock."""
        return self.fails(node) or node in self.spared

    @cached_property
    def graph(self) -> Factored:
        if (key := (self.common_causes, self.spared, self.top)) not in self.graphs:
            self.graphs[key] = Factored(self.tree, common_causes=self.common_causes, spared=self.spared, top=self.top)
        return self.graphs[key]

    @cached_property
    def causes(self) -> dict[int, Cause]:
        """By part."""
        return {part: cause for cause in self.graph.causes for part in cause.parts}

    def likeness(self, node: int) -> tuple[Any, ...]:
        """Equal for nodes whose own modes are alike."""
        stated = self.tree.nodes[node].model_dump_json(include=_LIFE_FIELDS)
        return stated, self.tree.duties[node], str(self.variables.powers.get(node)), node in self.tree.screened

    @cached_property
    def _kinds(self) -> dict[int, dict[Any, int]]:
        return {cause.number: {self.likeness(part): part for part in cause.parts} for cause in self.graph.causes}

    def kinds(self, cause: Cause) -> list[int]:
        """One member of each kind."""
        return list(self._kinds[cause.number].values())

    def _law(self, life: Life | None, pointer: str, node: int | None = None) -> Law:
        duty = None if node is None else self.tree.duties[node]
        laws = laws_of(life, lambda: pointer)
        return competing([Scaled(self.clock.law(law), self.clock.size(law, duty)) for law in laws])

    def corrected(self, node: int, lives: Iterable[AnyLifeLaw]) -> Law:
        """Of competing lives of a node, with its duty and its correction factor."""
        return competing([Scaled(*self.clock.corrected(node, life)) for life in lives])

    @cached_property
    def supports(self) -> list[Law]:
        stated = enumerate(self.tree.product.supports)
        return [
            self.support_laws.get(place) or self._law(each.life, f"/supports/{place}/life") for place, each in stated
        ]

    @cached_property
    def supported(self) -> dict[int, int]:
        """The support of each node that has one."""
        places = {support.id: place for place, support in enumerate(self.tree.product.supports)}
        nodes = enumerate(self.tree.nodes if places and self.serviced else ())
        screened = self.tree.screened
        return {
            index: places[node.unsupported.support]
            for index, node in nodes
            if node.unsupported and index not in screened
        }

    @cached_property
    def uncertain_supports(self) -> list[int]:
        """Those that help a node, and fail at a usage that is not known beforehand."""
        ends = {
            place: self.supports[place].inverse_hazard(array([1e-30, 500])) for place in set(self.supported.values())
        }
        return sorted(place for place, (first, last) in ends.items() if first != last)

    def changes(self, strengths: Array) -> Array:
        """When each support fails, from a row of strengths for each of the uncertain ones."""
        rows = dict(zip(self.uncertain_supports, strengths, strict=True))
        sure = np.ones(strengths.shape[1])
        changes = [law.inverse_hazard(rows.get(place, sure)) for place, law in enumerate(self.supports)]
        return array(changes).reshape(-1, len(sure))

    @cached_property
    def replaced(self) -> set[int]:
        tree = self.tree
        return {
            node for node in tree.adjusted - tree.screened if tree.nodes[node].replacement_interval and self.serviced
        }

    @cached_property
    def timed(self) -> set[int]:
        """The nodes whose H is more than a law at a pace, summed over like periods."""
        tree = self.tree
        scattered = {node for node in self.replaced if any(mode and mode.scatter for *_, mode in tree.lives([node]))}
        return {*self.supported, *scattered, *self.variables.by_strength, *(self.replaced if self.top else ())}

    def meets_outside_events(self, node: int) -> bool:
        """Whether the age at which a node fails may depend on how its clock runs."""
        outside = self.tree.shared, self.causes, self.supported, self.replaced
        return any(each in events for each in held_by(self.tree, [node]) for events in outside)

    def _sensitivities(self, nodes: list[int]) -> list[Powers]:
        """Of each of these nodes' lives that the shared variables can act on."""
        variables = self.variables
        lives = variables.lives(nodes)
        found = [powers for node, life, powers in lives if life.type != "fixed" or node in variables.by_strength]
        found += [variables.powers.get(node) for node in nodes if self.waits(node)]
        return [powers or {} for powers in found]

    def common_powers(self, nodes: Iterable[int]) -> Powers | None:
        """The sensitivity that all these nodes have, if the shared variables act on them through that alone."""
        nodes = sorted(filter(self.matters, nodes))
        if any(node in self.variables.by_strength or node in self.supported for node in nodes):
            return None
        found = self._sensitivities(nodes)
        # Replacements come at their own usages, whatever the pace.
        first = found[0] if found and self.replaced.isdisjoint(nodes) else {}
        return first if all(powers == first for powers in found) else None

    def variables_of(self, nodes: Iterable[int]) -> set[int]:
        """The shared variables that these nodes depend on, and after them in number the uncertain supports."""
        nodes = list(filter(self.matters, nodes))
        found = {self.variables.terms[term][0] for powers in self._sensitivities(nodes) for term in powers}
        supports = {self.supported.get(node) for node in nodes}
        found |= {len(self.variables.names) + place for place in self.uncertain_supports if place in supports}
        return {variable for variable in found if variable is not None}

    @cached_property
    def _modes(self) -> dict[int, list[Mode]]:
        return {}

    def modes(self, node: int) -> list[Mode]:
        """A node's own, before a common cause takes its share."""
        if node not in self._modes:
            self._modes[node] = self._compile(node)
        return self._modes[node]

    def own_law(self, node: int) -> Law:
        """Of all its own modes, at a pace of 1."""
        return competing([mode.law for mode in self.modes(node) if self.fails(node)])

    def _compile(self, node: int) -> list[Mode]:
        tree = self.tree
        lives = tree.laws(node)
        factors = self.variables.powers.get(node, {})
        interval = self.clock.interval(node) if node in self.replaced else None
        stated = tree.nodes[node].unsupported
        if stated and node in self.supported:
            support = self.supported[node]
            if stated.acceleration:
                laws = (self.corrected(node, [life]) for life in lives)
                return [Mode(law, factors, support, None, stated.acceleration, interval) for law in laws]
            alone = self.corrected(node, laws_of(stated.life, lambda: f"{tree.pointer(node)}/unsupported/life"))
            return [Mode(self.corrected(node, lives), factors, support, alone, None, interval)]
        modes = []
        for (_, life, resolved), (_, own, powers) in zip(tree.lives([node]), self.variables.lives([node]), strict=True):
            shared = {term: power for term, power in (powers or {}).items() if term not in factors}
            strength = resolved.scatter.strength if shared and resolved and resolved.scatter else None
            if strength:
                law = self.corrected(node, [life])
                scatter = strength.law.law(), shared
                modes.append(Mode(law, factors, interval=interval, scatter=scatter, effective=strength.effective.law()))
            elif interval and own is not life:
                scatter = self.corrected(node, [own]), shared
                modes.append(Mode(self.corrected(node, [life]), factors, interval=interval, scatter=scatter))
            else:
                modes.append(Mode(self.corrected(node, [own]), powers, interval=interval))
        return modes

    def waits(self, node: int) -> bool:
        """Whether a spare ages before it is called. One that is shared does not wait: it runs for its other users."""
        tree = self.tree
        stated = tree.nodes[node].dormant_life is not None
        return stated and node not in tree.screened and node not in tree.shared and self.fails(node)

    def dormant(self, node: int) -> Law:
        """A waiting spare's law. Only the node's factors act on it."""
        pointer = f"{self.tree.pointer(node)}/dormant_life"
        if any(isinstance(life, Constant) for life in self.tree.laws(node)):
            detail = "A `life` with no scatter has no age equivalent to a chance of failure. Give it a scatter."
            raise InputError(pointer, detail)
        return self._law(self.tree.nodes[node].dormant_life, pointer, node)

    @cached_property
    def seats(self) -> list[Seats]:
        """Of each node. A shared one runs on the clock that all its users have in common, at its stated load."""
        tree = self.tree
        users = defaultdict(list)
        for holder, members in enumerate(tree.members):
            for member in members:
                users[member].append(holder)
        seats: list[Seats] = [()] * len(tree.nodes)
        for node in TopologicalSorter(users).static_order():
            seats[node] = _common(seats[user] for user in users.get(node, ()))
            if node and node not in tree.shared and logic_of(tree, tree.parents[node]) in DYNAMIC:
                seats[node] += (node,)
        return seats

    def seats_of(self, cause: Cause) -> Seats:
        """Its shocks run on the clock that all its members have in common."""
        return _common(self.seats[node] for node in (cause.scope, *cause.parts))

    def notices(self) -> list[Notice]:
        message = "A node that is referred to runs for all its users from their start, so `dormant_life` has no effect."
        shared = (self.tree.nodes[node] for node in sorted(self.tree.shared))
        found = [
            Notice(code="dormant_life_unused", message=message, id=node.id) for node in shared if node.dormant_life
        ]
        return self.variables.warnings + found
