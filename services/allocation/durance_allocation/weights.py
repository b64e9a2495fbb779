"""How much of an assembly's allowed failures each member earns, by the methods that need no prediction."""

import math
from functools import cached_property

import numpy as np

from durance_shared.core.errors import InputError, quoted
from durance_shared.core.numerics import Array, array
from durance_shared.core.results import Notice
from durance_shared.product.options import AllocationData, AllocationMethod
from durance_shared.product.tree import Tree

_NO_DATA = AllocationData()
_NEEDED = {"weights": "allocation/weight", "feasibility_of_objectives": "allocation/ratings"}


class Weights:
    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self.warnings = list[Notice]()
        self.methods: list[AllocationMethod] = []
        """That of each node: its own, or else its parent's."""
        for node, parent in zip(tree.nodes, tree.parents, strict=True):
            self.methods.append(
                node.method or (self.methods[parent] if parent >= 0 else tree.product.method or "repair_cost")
            )

    def _summed(self, stated: list[float | None], missing: float) -> list[float]:
        """Each node's stated figure, or else the sum over what it holds."""
        tree = self._tree
        figures = [figure or missing for figure in stated]
        for index in reversed(range(len(figures))):
            if tree.children[index] and not stated[index]:
                figures[index] = sum(figures[child] * tree.nodes[child].quantity for child in tree.children[index])
        return figures

    @cached_property
    def _costs(self) -> list[float]:
        return self._summed([node.repair_cost for node in self._tree.nodes], math.nan)

    @cached_property
    def _parts(self) -> list[float]:
        return self._summed([(node.allocation or _NO_DATA).complexity for node in self._tree.nodes], 1.0)

    def _allowance(self, method: AllocationMethod, member: int) -> float:
        if method == "repair_cost":
            return 1 / self._costs[member]
        data = self._tree.nodes[member].allocation or _NO_DATA
        if method == "weights":
            return data.weight or math.nan
        if method == "feasibility_of_objectives":
            return math.prod(value for _, value in data.ratings) if data.ratings else math.nan
        return self._parts[member] if method == "agree" else 1.0

    def of(self, assembly: int, members: list[int], free: Array) -> Array:
        """In proportion to H in series, and zero where not `free`. The assembly itself stands for its own modes."""
        tree = self._tree
        method = self.methods[assembly]
        found = array([self._allowance(method, member) for member in members])
        if members[-1] == assembly and method != "repair_cost":
            copies = free[:-1] * [tree.nodes[member].quantity for member in members[:-1]]
            found[-1] = np.sum(found[:-1] * copies, where=copies > 0) / copies.sum() if copies.any() else 1.0
        unknown = np.flatnonzero(np.isnan(found) & (free > 0))
        if len(unknown) and free.sum() > 1:
            member = members[unknown[0]]
            field = _NEEDED.get(method, "repair_cost")
            if method != "repair_cost" or tree.product.missing_costs != "share_equally":
                detail = f"{quoted(tree.nodes[member].id)} has no `{field}`. Give one, or use method `equal`."
                raise InputError(f"{tree.pointer(member)}/{field}", detail)
            message = "Repair costs are missing in this assembly, so its budget is shared equally."
            self.warnings.append(Notice(code="shared_equally", message=message, id=tree.nodes[assembly].id))
        return array(np.where(free, 1.0 if len(unknown) else found, 0.0))
