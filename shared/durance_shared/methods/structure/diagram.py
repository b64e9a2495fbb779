"""The decision diagram of one module that holds shared parts, common causes or a network."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from itertools import pairwise
from operator import and_, or_

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from durance_shared.core.errors import InputError
from durance_shared.methods.structure.circuit import MOST_STEPS, MOST_VARIABLES, Circuit, Junction, TooLargeError
from durance_shared.methods.structure.graph import SIMULATE, Graph
from durance_shared.methods.structure.managers import LARGE, SMALL, Manager
from durance_shared.methods.structure.ordering import CHEAPEST_FIRST, Rule, likeliest_first
from durance_shared.methods.structure.paths import Paths
from durance_shared.methods.structure.rows import read_rows

_MOST_ROWS = 500_000
_MOST_INNER_ROWS = 3_000_000


@dataclass
class DiagramStore:
    """What the diagrams of one product may still spend, in rows."""

    rows: int = _MOST_ROWS
    inner_rows: int = _MOST_INNER_ROWS
    spare_rows: int = 150_000
    """On figures that a roll-up can do without."""


class _Builder:
    """The function of each signal of a circuit, in one order of the variables."""

    def __init__(self, manager: Manager, library: BDDManager, order: list[int]) -> None:
        self._manager = manager
        self._library = library
        self._steps = 0
        self.functions = {signal: library.var(level) for level, signal in enumerate(order)}

    def _spend(self, steps: int) -> None:
        self._manager.check()
        self._steps += steps
        if self._steps > 2 * MOST_STEPS:
            raise TooLargeError

    def join(self, junction: Junction, functions: dict[int, BDDFunction]) -> BDDFunction:
        members = [functions[signal] for signal in junction.members]
        if junction.links:
            return self._cut(members, junction.links)
        if junction.switches:
            return self._voted(members, junction.fatal, [functions[signal] for signal in junction.switches])
        # Folding from the deepest variables upwards keeps each step small.
        members.sort(key=lambda member: member.node_level() or 0, reverse=True)
        if 1 < junction.fatal < len(members):
            return self._voted(members, junction.fatal, [])
        combine = or_ if junction.fatal == 1 else and_
        failed = members[0]
        for member in members[1:]:
            failed = combine(failed, member)
            self._spend(1)
        return failed

    def _voted(self, members: list[BDDFunction], fatal: int, switches: list[BDDFunction]) -> BDDFunction:
        at_least = [self._library.true()] + [self._library.false()] * fatal
        stuck = self._library.false()
        for spare, member in enumerate(members, len(switches) - len(members)):
            if spare >= 0:
                stuck |= switches[spare] & at_least[spare + 1]
            at_least[1:] = [member.ite(fewer, same) for fewer, same in pairwise(at_least)]
            self._spend(fatal)
        return stuck | at_least[fatal]

    def _cut(self, members: list[BDDFunction], links: dict[str, list[str]]) -> BDDFunction:
        """Where no path of working members leads from `in` to `out`."""
        failed = dict(zip(links, members, strict=False))
        cut = dict.fromkeys(failed, self._library.true()) | {"out": self._library.false()}
        before = None
        while cut != before:
            before = dict(cut)
            for name in reversed(failed):
                cut[name] = failed[name] | reduce(and_, (cut[target] for target in links[name]))
                self._spend(len(links[name]))
        return reduce(and_, (cut[target] for target in links["in"]))

    def forced(self, circuit: Circuit, signal: int, state: BDDFunction) -> BDDFunction:
        """The top, with one signal in this state."""
        functions = self.functions | {signal: state}
        changed = {signal}
        for later, junction in circuit.junctions.items():
            if later > signal and not changed.isdisjoint(junction.inputs):
                functions[later] = self.join(junction, functions)
                if functions[later] != self.functions[later]:
                    changed.add(later)
        self._spend(len(circuit) // 10)
        return functions[circuit.top]


def _rows(roots: Iterable[BDDFunction], most: int) -> int:
    """Their sizes together, counted no further than past `most`."""
    total = 0
    for root in roots:
        total += root.node_count()
        if total > most:
            break
    return total


class Diagram:
    """A function is true where its node has failed. Each variable is one copy of a module."""

    def __init__(self, graph: Graph, owner: int, store: DiagramStore) -> None:
        self.graph = graph
        self.owner = owner
        self.store = store
        try:
            self._circuit = Circuit(graph, owner)
            self._order, every = self._search()
        except TooLargeError:
            raise self._too_large() from None
        self.nodes = list(self._circuit.variables.values())
        """The module of each variable."""
        self.inner = list(self._circuit.inner)
        self.paths = every.of_first_root()
        self.inner_paths = every
        """Its roots are the top, and then the first copy of each `inner` node."""
        store.rows -= len(self.paths)
        store.inner_rows -= len(every)
        if store.inner_rows < 0:
            raise self._too_large()

    def _too_large(self) -> InputError:
        tree = self.graph.tree
        node = self.owner
        while node >= len(tree.nodes):
            node = self.graph.members[node][0]
        detail = (
            f"The shared parts or the network here outgrow a decision diagram ({MOST_VARIABLES:,} variables, "
            f"{_MOST_ROWS:,} nodes). {SIMULATE}"
        )
        return InputError(tree.pointer(node), detail, code="no_exact_path")

    def _search(self) -> tuple[list[int], Paths]:
        """Every order gets a short trial before any gets a long one."""
        orders: dict[Rule, list[int]] = {}
        for manager, rules in ((SMALL, CHEAPEST_FIRST), (LARGE, likeliest_first(self._circuit))):
            tried = []
            for rule in rules:
                order = orders[rule] = orders.get(rule) or rule(self._circuit)
                if order not in tried and (paths := manager.run(len(order), partial(self._whole, manager, order))):
                    return order, paths
                tried.append(order)
        raise TooLargeError

    def _built(self, manager: Manager, order: list[int], library: BDDManager) -> _Builder:
        builder = _Builder(manager, library, order)
        for signal, junction in self._circuit.junctions.items():
            builder.functions[signal] = builder.join(junction, builder.functions)
        return builder

    def _read(self, library: BDDManager, order: list[int], roots: list[BDDFunction]) -> Paths:
        numbers = {signal: number for number, signal in enumerate(self._circuit.variables)}
        return Paths(*read_rows(library, roots), [numbers[signal] for signal in order])

    def _whole(self, manager: Manager, order: list[int], library: BDDManager) -> Paths:
        circuit = self._circuit
        functions = self._built(manager, order, library).functions
        if functions[circuit.top].node_count() > self.store.rows:
            raise TooLargeError
        return self._read(library, order, [functions[signal] for signal in (circuit.top, *circuit.inner.values())])

    def _forced(self, manager: Manager, library: BDDManager) -> tuple[list[int], Paths | None]:
        circuit = self._circuit
        builder = self._built(manager, self._order, library)
        positions: list[int] = []
        roots = []
        spare = self.store.spare_rows
        parts_first = sorted(range(len(self.inner)), key=lambda place: self.graph.logic[self.inner[place]] != "struck")
        try:
            for position in parts_first:
                signal = circuit.inner[self.inner[position]]
                perfect = builder.forced(circuit, signal, library.false())
                failed = builder.forced(circuit, signal, library.true())
                functions = [perfect, perfect.imp_strict(failed), perfect.imp_strict(builder.functions[circuit.top])]
                if (cost := _rows(functions, spare)) > spare:
                    break
                spare -= cost
                positions.append(position)
                roots += functions
        except (DDMemoryError, TooLargeError):
            # The large manager keeps what it has got.
            if manager is SMALL:
                raise
        self.store.spare_rows = spare
        return positions, self._read(library, self._order, roots) if roots else None

    def forced_paths(self) -> tuple[list[int], Paths | None]:
        """Three roots for each inner node: F₀, F₁ − F₀ and F − F₀. Also the positions of the nodes that fit the
        bounds, which parts do first."""
        if 3 * len(self.paths) <= self.store.spare_rows:
            for manager in (SMALL, LARGE):
                if found := manager.run(len(self.nodes), partial(self._forced, manager)):
                    return found
        return [], None

    def _gaps(self, manager: Manager, rows: Sequence[int], library: BDDManager) -> Paths:
        paths = self.paths
        functions = paths.written(library)
        roots = []
        for row in rows:
            roots.append(functions[paths.low[row]].imp_strict(functions[paths.high[row]]))
            manager.check()
        if (cost := _rows(roots, self.store.spare_rows)) > self.store.spare_rows:
            raise TooLargeError
        self.store.spare_rows -= cost
        return self._read(library, self._order, roots)

    def gap_paths(self, rows: Sequence[int]) -> Paths | None:
        """A root for each of these rows of `paths`: where its high branch has failed and its low one has not."""
        if len(rows) <= self.store.spare_rows:
            for manager in (SMALL, LARGE):
                if found := manager.run(len(self.nodes), partial(self._gaps, manager, rows)):
                    return found
        return None
