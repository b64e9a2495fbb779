"""Which node of a product holds which."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from operator import attrgetter

from durance_shared.product.document import Node, Product
from durance_shared.product.structures import KOfN, LoadSharing, Ref, Standby

_QUANTITY: Callable[[Node | Ref], int] = attrgetter("quantity")


@dataclass(frozen=True)
class Hierarchy:
    """Lists indexed by node, depth first, so a parent comes before its children and the root is 0."""

    product: Product
    nodes: list[Node] = field(default_factory=list)
    parents: list[int] = field(default_factory=list)
    """−1 for the root."""
    children: list[list[int]] = field(default_factory=list)
    """The nodes that each one defines."""
    members: list[list[int]] = field(default_factory=list)
    """Its children and the nodes that it refers to, in the document's order."""
    index: dict[str, int] = field(default_factory=dict)
    """By id."""

    def pointer(self, index: int) -> str:
        below_root = reversed(self.lineage(index)[:-1])
        return "/root" + "".join(f"/children/{self._position(node)}" for node in below_root)

    def _position(self, index: int) -> int:
        """Among the `children` of its parent, where references count too."""
        siblings = self.nodes[self.parents[index]].children
        return next(place for place, child in enumerate(siblings) if child is self.nodes[index])

    def parent_id(self, index: int) -> str | None:
        return self.nodes[self.parents[index]].id if index else None

    def lineage(self, index: int) -> list[int]:
        """The node, then each assembly above it."""
        line = [index]
        while (index := self.parents[index]) >= 0:
            line.append(index)
        return line

    def subtree(self, index: int) -> range:
        last = index
        while self.children[last]:
            last = self.children[last][-1]
        return range(index, last + 1)

    def copies(self, index: int) -> int:
        """How many members an assembly has, with every copy counted."""
        return sum(map(_QUANTITY, self.nodes[index].children))

    def in_product(self, index: int) -> int:
        """How many copies of a node one product has."""
        return math.prod(self.nodes[node].quantity for node in self.lineage(index))

    def needed(self, index: int) -> int:
        """How many members must work: all in series, one in parallel."""
        structure = self.nodes[index].structure
        if isinstance(structure, str):
            return 1 if structure == "parallel" else self.copies(index)
        return structure.k if isinstance(structure, KOfN | Standby | LoadSharing) else 1

    def can_be_replaced(self, index: int) -> bool:
        """Whether the part's own figure shows all that its scheduled replacement does, so that one can be advised."""
        above = (self.nodes[holder].structure for holder in self.lineage(index)[1:])
        ordered = any(each == "together" or isinstance(each, Standby | LoadSharing) for each in above)
        return not (ordered or self.nodes[index].unsupported)
