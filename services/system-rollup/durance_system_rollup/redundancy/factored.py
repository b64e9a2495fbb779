"""Takes out of a standby or load-sharing group what is in series with every one of its members.

Such a shared part or shock runs from the start and ends the group whenever it comes, so it stands in series with the
group, and the members that remain are independent.
"""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from functools import cached_property

from durance_shared.core.errors import InputError
from durance_shared.methods.structure.causes import Cause
from durance_shared.methods.structure.evaluation import Logic
from durance_shared.methods.structure.graph import DYNAMIC
from durance_shared.product.tree import Tree

_Line = tuple[int, ...]
"""Nodes that are each in series within the one before."""


class Factored(Logic):
    """A factored group is a series of what was taken out and of a helper, its *core*, which holds the members."""

    def __init__(self, tree: Tree, *, common_causes: bool = True, spared: Container[int] = (), top: int = 0) -> None:
        self.cores: dict[int, int] = {}
        self.taken: dict[int, set[int]] = defaultdict(set)
        """The shared parts and shocks that each core, and each node in a member, has lost."""
        self._solvable: dict[int, bool] = {}
        super().__init__(tree, common_causes=common_causes, spared=spared, top=top)

    def _in_series(self, first: int, group: int) -> Iterator[tuple[int, _Line]]:
        """The shared parts and shocks whose failure fails a member, each with the line from that down to its holder."""
        lines: list[_Line] = [(first,)]
        for line in lines:
            node = line[-1]
            if node in self.tree.shared or self.logic.get(node) not in ("series", "struck"):
                continue
            for member in self.members[node]:
                if member in self.shocks:
                    cause = self.shocks[member][0]
                    if len(cause.shocks) == 1 and cause.scope in self.tree.lineage(group):
                        yield member, line
                elif member not in self.tree.shared:
                    lines.append((*line, member))
                elif len(self.members[group]) > 1 or member not in self.tree.subtree(group):
                    yield member, line

    def _factor(self, group: int) -> None:
        found = [list(self._in_series(member, group)) for member in self.members[group]]
        common = set.intersection(*({item for item, _ in each} for each in found))
        if not common:
            return
        for item, line in (pair for each in found for pair in each if pair[0] in common):
            self.members[line[-1]] = [member for member in self.members[line[-1]] if member != item]
            if not self.members[line[-1]]:
                self.logic.pop(line[-1], None)
            for node in line:
                self.taken[node].add(item)
        self.cores[group] = self.add_helper(self.logic[group], self.members[group])
        self.taken[self.cores[group]] = common
        self.members[group] = [*sorted(common), self.cores[group]]
        self.logic[group] = "series"

    def split(self) -> None:
        for group in sorted((node for node, logic in self.logic.items() if logic in DYNAMIC), reverse=True):
            self._factor(group)
        super().split()

    def prepare(self, node: int) -> None:
        if node not in self.cores.values():
            super().prepare(node)
        if node in self.cores and node in self.inner and node not in self.own_leaf:
            self.own_leaf[node] = self.add_helper()

    def groups(self) -> list[int]:
        """The standby and load-sharing groups."""
        dynamic = {node for node, logic in self.logic.items() if logic in DYNAMIC}
        held = self.tree.subtree(self.top)
        return sorted(group for group in dynamic.difference(self.cores.values()).union(self.cores) if group in held)

    @cached_property
    def above(self) -> dict[int, int]:
        """The nearest module above each row."""
        above = dict[int, int]()
        rows = [self.top]
        for row in rows:
            fresh = [member for member in dict.fromkeys(self.members[row]) if member not in above]
            above |= dict.fromkeys(fresh, above[row] if row in self.inner else row)
            rows += fresh
        return above

    def module_of(self, row: int) -> int:
        return self.above[row] if row in self.inner else row

    def nodes_of(self, row: int) -> list[int]:
        """The nodes of the tree that a row stands for."""
        rows = [row]
        for each in rows:
            rows += self.members[each] if each >= len(self.tree.nodes) else ()
        return [each for each in rows if each < len(self.tree.nodes)]

    def solvable(self, owner: int) -> bool:
        """Whether a module fits a decision diagram."""
        if owner not in self._solvable:
            self._solvable[owner] = True
            try:
                self.gate(owner)
            except InputError as error:
                if error.code != "no_exact_path":
                    raise
                self._solvable[owner] = False
        return self._solvable[owner]

    def tied(self, group: int) -> bool:
        """Whether its members still depend on each other or on the rest of the product."""
        taken = self.taken.get(core := self.cores.get(group, group), ())
        return core in self.inner or core in self.owners or (len(taken) > 1 and not self.inner.isdisjoint(taken))

    def causes_taken(self, node: int) -> list[Cause]:
        return [self.shocks[item][0] for item in self.taken.get(node, ()) if item in self.shocks]

    def needs(self, node: int, *, core: bool = False) -> Sequence[int]:
        """The nodes whose lives decide that of a node, or of its core: its subtree less what was taken out of it,
        and all parts of a cause, since the best of them sets the shock."""
        if (loser := self.cores.get(node, node) if core else node) not in self.taken:
            return self.tree.subtree(node)
        tree = self.tree
        nodes = set(self.tree.subtree(node))
        for item in self.taken[loser]:
            nodes.difference_update(() if item in self.shocks else tree.subtree(item))
        return sorted(nodes.union(*(cause.parts for cause in self.causes_taken(loser))))
