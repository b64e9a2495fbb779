"""The logic of one module with every copy written out, from which its decision diagram is built.

A *signal* is true where something has failed. It is a variable, which is one copy of a module below, or a junction of
earlier signals.
"""

from collections import defaultdict
from collections.abc import Generator, Hashable
from dataclasses import dataclass, field
from typing import TypeVar

from durance_shared.methods.structure.graph import Graph
from durance_shared.product.structures import Network
from durance_shared.product.tree import Copies
from durance_shared.product.tree_checks import reachable

MOST_VARIABLES = 5000
MOST_STEPS = 300_000

_T = TypeVar("_T")
_Instance = tuple[int, Copies]
_Needing = Generator[_Instance, None, _T]
"""Yields each inner node that must have its signal before it can go on."""


class TooLargeError(Exception):
    """A module has outgrown one of the bounds of a diagram."""


@dataclass(frozen=True)
class Junction:
    members: list[int]
    fatal: int = 1
    """It fails with this many of its members."""
    switches: list[int] = field(default_factory=list)
    """Of a standby group: it also fails with the i-th of these and i of the members before the i-th spare."""
    links: dict[str, list[str]] | None = None
    """Of a network: where each member leads, in the members' order, and last where `in` does."""

    @property
    def inputs(self) -> list[int]:
        return self.members + self.switches


class Circuit:
    def __init__(self, graph: Graph, owner: int) -> None:
        self._graph = graph
        self.variables: dict[int, int] = {}
        """By signal, in the order of the document: the module of which it is a copy."""
        self.junctions: dict[int, Junction] = {}
        """By signal, each after its inputs."""
        self._signals: dict[Hashable, int] = {}
        self._first: dict[int, _Instance] = {}
        self._places: dict[Hashable, dict[_Instance, int]] = defaultdict(dict)
        self._steps = 0
        pending = [self._add((owner, ()))]
        while pending:
            if (needed := next(pending[-1], None)) is None:
                pending.pop()
            else:
                pending.append(self._add(needed))
        self.top = self._signals[owner, ()]
        self.inner = {node: self._signals[instance] for node, instance in self._first.items()}
        """The signal of the first copy of each inner node."""

    def __len__(self) -> int:
        return len(self.variables) + len(self.junctions)

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MOST_STEPS:
            raise TooLargeError

    def _variable(self, node: int, key: Hashable) -> int:
        if (node, key) not in self._signals:
            if len(self.variables) == MOST_VARIABLES:
                raise TooLargeError
            signal = self._signals[node, key] = len(self)
            self.variables[signal] = node
        return self._signals[node, key]

    def _join(self, junction: Junction) -> int:
        signal = len(self)
        self.junctions[signal] = junction
        return signal

    def _members(self, above: Copies, members: list[int]) -> _Needing[list[int]]:
        graph = self._graph
        signals = []
        for member in members:
            self._spend(graph.counts[member])
            copies = graph.tree.within(member, above) if member in graph.tree.shared else above
            for copy in range(graph.counts[member]):
                instance = member, (*copies, (member, copy)) if graph.counts[member] > 1 else copies
                if member in graph.inner:
                    self._first.setdefault(member, instance)
                    if instance not in self._signals:
                        yield instance
                    signals.append(self._signals[instance])
                elif member in graph.shocks:
                    # A shock that was taken out of a group is the one that fails the cause's other members.
                    scope = graph.tree.within(graph.shocks[member][0].scope, copies)
                    signals.append(self._variable(member, (scope, ())))
                else:
                    signals.append(self._variable(*instance))
        return signals

    def _add(self, instance: _Instance) -> _Needing[None]:
        graph = self._graph
        node, copies = instance
        logic = graph.logic[node]
        own = [self._variable(graph.own_leaf[node], copies)] if node in graph.own_leaf else []
        if logic == "struck":
            group = Junction(self._shocks(instance))
        elif logic == "network":
            group = yield from self._network(instance)
        else:
            members = yield from self._members(copies, graph.members[node])
            group = self._group(instance, members)
        signal = self._join(group)
        self._signals[instance] = self._join(Junction([*own, signal])) if own else signal

    def _group(self, instance: _Instance, members: list[int]) -> Junction:
        graph = self._graph
        node, copies = instance
        if graph.logic[node] in ("series", "parallel"):
            return Junction(members, 1 if graph.logic[node] == "series" else len(members))
        fatal = len(members) - graph.tree.needed(node) + 1
        self._spend(fatal * len(members))
        changeovers = range(1, fatal) if node in graph.switches else ()
        return Junction(members, fatal, [self._variable(graph.switches[node], (copies, each)) for each in changeovers])

    def _shocks(self, instance: _Instance) -> list[int]:
        graph = self._graph
        signals = []
        for shock in graph.members[instance[0]]:
            cause, order = graph.shocks[shock]
            scope = graph.tree.within(cause.scope, instance[1])
            places = self._places[shock, scope]
            sets = cause.struck(order, places.setdefault(instance, len(places)))
            signals += [self._variable(shock, (scope, members)) for members in sets]
        return signals

    def _network(self, instance: _Instance) -> _Needing[Junction]:
        tree = self._graph.tree
        network = tree.nodes[instance[0]].structure
        assert isinstance(network, Network)
        names = [name for name in reachable(network.links) if name not in ("in", "out")]
        members = yield from self._members(instance[1], [tree.index[name] for name in names])
        links: dict[str, list[str]] = {name: [] for name in (*names, "in")}
        for source, target in network.links:
            links[source].append(target)
        return Junction(members, links=links)
