"""Rolls hazards up a graph and importances down it. Rows are the graph's nodes; columns are usages or scenarios."""

from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from durance_shared.core.numerics import Array, array, complement, quiet, unreliability
from durance_shared.methods.structure.diagram import Diagram, DiagramStore
from durance_shared.methods.structure.gates import Changeover, DiagramGate, Effects, Gate, Together, Voting
from durance_shared.methods.structure.graph import DYNAMIC, Graph
from durance_shared.product.tree import Tree


@dataclass(frozen=True)
class _Groups:
    """The series groups, or the parallel ones, of one level. A row of `counts` holds one group's quantities."""

    parallel: bool
    nodes: list[int]
    members: list[int]
    counts: sparse.csr_array

    def add(self, hazards: Array, rates: Array | None) -> None:
        if not self.parallel:
            hazards[self.nodes] += self.counts @ hazards
            if rates is not None:
                rates[self.nodes] += self.counts @ rates
            return
        members = hazards[self.members]
        failed = complement(members)
        total = self.counts @ failed
        group = complement(total)
        owner = np.repeat(np.arange(len(total)), np.diff(self.counts.indptr))
        if (far := total < 1e-290).any():
            # R underflows here, and the group's R is the sum of its members'.
            logs = np.log(self.counts.data[:, None]) - members
            group = np.where(far, -np.logaddexp.reduceat(logs, self.counts.indptr[:-1]), group)
        hazards[self.nodes] += group
        if rates is not None:
            others = total[owner] - failed
            if (intact := np.isinf(failed)).any():
                # A member that cannot have failed yet may still have a rate, and ∞ − ∞ would lose it.
                finite = np.where(intact, 0.0, failed)
                sure = self.counts @ array(intact)
                others = np.where(sure[owner] > intact, np.inf, (self.counts @ finite)[owner] - finite)
            weight = np.exp(group[owner] - members - others)
            rates[self.nodes] += self.counts @ np.where(np.isinf(members), 0.0, weight * rates[self.members])


def _others(values: Array, counts: Array) -> Array:
    """For one copy of each member, the sum over all other copies. Nothing is subtracted, so nothing cancels."""
    totals = values * counts
    before = np.zeros_like(totals)
    after = np.zeros_like(totals)
    before[1:] = np.cumsum(totals[:-1], axis=0)
    after[:-1] = np.cumsum(totals[:0:-1], axis=0)[::-1]
    return array(before + after + np.where(counts > 1, values * (counts - 1), 0.0))


class Logic(Graph):
    """A graph with the gates of its modules, each made when it is first needed."""

    def __init__(self, tree: Tree, *, common_causes: bool = True, spared: Container[int] = (), top: int = 0) -> None:
        super().__init__(tree, common_causes=common_causes, spared=spared, top=top)
        self.copies = array(self.counts)
        self._gates: dict[int, Gate] = {}
        self._structures: dict[tuple[int, frozenset[int]], Structure] = {}

    @cached_property
    def _store(self) -> DiagramStore:
        return DiagramStore()

    def _make(self, node: int) -> Gate:
        if node in self.owners:
            return DiagramGate(Diagram(self, node, self._store))
        stated = node, self.members[node], [self.counts[member] for member in self.members[node]]
        if self.logic[node] == "together":
            return Together(*stated)
        if self.logic[node] == "standby":
            return Changeover(*stated, self.tree.needed(node), self.switch_hazard(node))
        return Voting(*stated, self.tree.needed(node))

    def gate(self, node: int) -> Gate:
        if node not in self._gates:
            self._gates[node] = self._make(node)
        return self._gates[node]

    def structure(self, root: int, given: frozenset[int] = frozenset()) -> "Structure":
        """All of a module, with the H of its dynamic groups, and of the rows in `given`, known beforehand."""
        if (root, given) not in self._structures:
            dynamic = (node for node, logic in self.logic.items() if logic in DYNAMIC)
            self._structures[root, given] = Structure(self, root, given=given.union(dynamic))
        return self._structures[root, given]


class Structure:
    """The modules from `root` down to `leaves`.

    A row in `given` holds its whole H from the start. What lies below it is still rolled up, but has no effects.
    """

    def __init__(self, graph: Logic, root: int = 0, leaves: Container[int] = (), *, given: Container[int] = ()) -> None:
        # Not the graph, which keeps its structures: a cycle would hold the whole product until a garbage collection.
        self._members = graph.members
        self._copies = graph.copies
        self.root = root
        self.rows: list[int] = []
        """Every module in it."""
        self._levels: list[tuple[dict[tuple[bool, int], list[int]], list[Gate]]] = []
        """Plain groups by kind and number of members, so that one array operation serves each list; and the rest."""
        self._steps: list[_Groups | Gate] = []
        level = [root]
        below_given = set[int]()
        while level:
            self.rows += level
            assemblies = [node for node in level if node in graph.logic and node not in leaves]
            alike: dict[tuple[bool, int], list[int]] = defaultdict(list)
            gates = []
            level = []
            for node in assemblies:
                logic = graph.logic[node]
                members = graph.members[node]
                if node in given:
                    members = [member for member in dict.fromkeys(members) if member not in below_given]
                    below_given.update(members)
                elif logic in ("series", "parallel") and node not in graph.owners:
                    alike[logic == "parallel", len(members)].append(node)
                else:
                    gates.append(graph.gate(node))
                    members = list(dict.fromkeys(gates[-1].members))
                level += members
            self._levels.append((alike, gates))
            for parallel in (False, True):
                if nodes := [node for key, same in alike.items() if key[0] == parallel for node in same]:
                    self._steps.append(self._groups(parallel, nodes))
            self._steps += gates
        self.diagrams = [gate for gate in self._steps if isinstance(gate, DiagramGate)]
        self.cost = len(self.rows) + sum(3 * len(gate.diagram.paths) for gate in self.diagrams)
        """The work of one column."""

    def _groups(self, parallel: bool, nodes: list[int]) -> _Groups:
        members = [member for node in nodes for member in self._members[node]]
        starts = np.cumsum([0, *(len(self._members[node]) for node in nodes)])
        columns, width = (np.arange(len(members)), len(members)) if parallel else (members, len(self._copies))
        counts = sparse.csr_array((self._copies[members], np.array(columns), starts), shape=(len(nodes), width))
        return _Groups(parallel, nodes, members, counts)

    @quiet
    def upward(self, hazards: Array, rates: Array | None = None, *, inner: bool = False) -> Array:
        """Turn each module's own H into its whole H, in place, and `rates` likewise. With `inner`, those nodes too."""
        for step in reversed(self._steps):
            if isinstance(step, _Groups):
                step.add(hazards, rates)
                continue
            members = hazards[step.members]
            hazards[step.node] += (group := step.hazard(members))
            if rates is not None:
                flows = np.where(np.isinf(members), 0.0, step.slopes(members, group) * rates[step.members])
                rates[step.node] += array(step.counts) @ flows
            if inner and isinstance(step, DiagramGate) and step.inner:
                hazards[step.inner] = step.inner_hazards(members)
        return hazards

    @quiet
    def effects(self, own: Array, hazards: Array, *, inner: bool = False) -> Effects:
        """On the root, from each node's own H and its whole H. NaN where there is no figure."""
        found = Effects(*np.full((3, *own.shape), np.nan))
        found.perfect[self.root] = 0
        found.birnbaum[self.root] = 1
        found.improvement[self.root] = unreliability(hazards[self.root])
        for alike, gates in self._levels:
            for (parallel, _), nodes in alike.items():
                members = np.array([self._members[node] for node in nodes]).T
                values = hazards[members]
                others = _others(complement(values) if parallel else values, self._copies[members, None])
                decides = np.exp(-others)
                lost = np.zeros(1) if parallel else unreliability(others)
                pass_down(found, own, nodes, members, Effects(lost, decides, decides * unreliability(values)))
            for gate in gates:
                values = hazards[gate.members]
                # A module's first variable is its first copy, and the last value written is the one that stays.
                local = Effects(*(effect[::-1] for effect in gate.effects(values)))
                pass_down(found, own, gate.node, gate.members[::-1], local)
                if inner and isinstance(gate, DiagramGate) and gate.inner:
                    pass_down(found, own, gate.node, gate.inner, gate.inner_effects(values))
        return found

    @quiet
    def slopes(self, own: Array, hazards: Array) -> Array:
        """The change of the root's H with that of all copies of each module."""
        slopes = np.zeros_like(own)
        slopes[self.root] = 1
        for alike, gates in self._levels:
            for (parallel, _), nodes in alike.items():
                members = np.array([self._members[node] for node in nodes]).T
                counts = self._copies[members, None]
                values = hazards[members]
                local = np.ones(1)
                if parallel:
                    local = np.exp(hazards[nodes] - own[nodes] - values - _others(complement(values), counts))
                slopes[members] = slopes[nodes] * counts * local
            for gate in gates:
                local = gate.slopes(hazards[gate.members], hazards[gate.node] - own[gate.node])
                np.add.at(slopes, gate.members, slopes[gate.node] * array(gate.counts)[:, None] * local)
        return slopes


def pass_down(found: Effects, own: Array, nodes: int | list[int], members: object, local: Effects) -> None:
    """Turn the effects of members on their group into effects on the root. The group's own modes are in series."""
    rows = np.asarray(members)
    weight = found.birnbaum[nodes] * np.exp(-own[nodes])
    base = found.perfect[nodes] + found.birnbaum[nodes] * unreliability(own[nodes])
    found.perfect[rows] = base + weight * local.perfect
    found.birnbaum[rows] = weight * local.birnbaum
    found.improvement[rows] = weight * local.improvement
