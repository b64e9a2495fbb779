"""A product document, checked for meaning and flattened."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from operator import attrgetter
from typing import cast

from durance_shared.distributions import LIFE_LAW_TYPES, AnyLifeLaw
from durance_shared.duty import Duty
from durance_shared.errors import InputError, quoted
from durance_shared.lives import ResolvedLife
from durance_shared.product import KOfN, Node, Product

_LAW_TYPES = frozenset(LIFE_LAW_TYPES)
_QUANTITY: Callable[[Node], int] = attrgetter("quantity")


@dataclass(frozen=True)
class Tree:
    """Lists indexed by node, depth first, so a parent comes before its children and the root is 0."""

    nodes: list[Node]
    parents: list[int]
    """−1 for the root."""
    children: list[list[int]]
    levels: list[int]
    duties: list[Duty | None]
    """The duty fields that a node overrides or inherits; `node_duty` of `usage_ratio`."""

    @classmethod
    def of(cls, product: Product) -> "Tree":
        tree, ids = cls([], [], [], [], []), {"in", "out"}
        pending: list[tuple[Node, int, int, Duty | None]] = [(product.root, -1, 0, None)]
        while pending:
            node, parent, level, duty = pending.pop()
            index = len(tree.nodes)
            duty = node.duty if duty is None else duty.overridden_by(node.duty)
            tree.nodes.append(node)
            tree.parents.append(parent)
            tree.children.append([])
            tree.levels.append(level)
            tree.duties.append(duty)
            if parent >= 0:
                tree.children[parent].append(index)
            if node.id in ids:
                why = "is reserved" if node.id in ("in", "out") else "is used twice"
                raise InputError(f"{tree.pointer(index)}/id", f"The id {quoted(node.id)} {why}. Choose another.")
            ids.add(node.id)
            if isinstance(node.structure, KOfN) and node.structure.k > (members := tree.members(index)):
                detail = f"`k` members must work, but there are only {members}. Lower `k` or add children."
                raise InputError(f"{tree.pointer(index)}/structure/k", detail)
            pending += [(child, index, level + 1, duty) for child in reversed(node.children)]
        if product.root.quantity != 1:
            raise InputError("/root/quantity", "The root is one product. Put its copies under a new root.")
        return tree

    def pointer(self, index: int) -> str:
        parent = self.parents[index]
        return "/root" if parent < 0 else f"{self.pointer(parent)}/children/{self.children[parent].index(index)}"

    def parent_id(self, index: int) -> str | None:
        return self.nodes[self.parents[index]].id if index else None

    def members(self, index: int) -> int:
        return sum(map(_QUANTITY, self.nodes[index].children))

    def needed(self, index: int) -> int:
        """How many members must work: all in series, one in parallel."""
        structure = self.nodes[index].structure
        return structure.k if isinstance(structure, KOfN) else 1 if structure == "parallel" else self.members(index)

    def lives(self) -> Iterator[tuple[int, AnyLifeLaw, ResolvedLife | None]]:
        """Each failure mode: its node, its law, and the resolved life that it came from, if any."""
        for index, node in enumerate(self.nodes):
            for position, mode in enumerate(node.modes):
                # Tried first because isinstance is slow on pydantic classes, and this runs for every part.
                if type(mode) in _LAW_TYPES:
                    yield index, cast("AnyLifeLaw", mode), None
                elif isinstance(mode, ResolvedLife):
                    yield index, mode.law, mode
                else:
                    pointer = f"{self.pointer(index)}/life" + (f"/{position}" if isinstance(node.life, list) else "")
                    raise InputError(pointer, "This service runs no life models. Send the product to the gateway.")
