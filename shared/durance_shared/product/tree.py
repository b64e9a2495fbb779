"""A product document, checked for meaning and flattened."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import cast

from durance_shared.core.duty import Duty, usage_on
from durance_shared.core.errors import InputError, first_few, quoted
from durance_shared.core.results import Notice
from durance_shared.core.units import Axis
from durance_shared.parts.lives import LifeModel, Origin, ResolvedLife
from durance_shared.probability.distributions import LIFE_LAW_TYPES, AnyLifeLaw
from durance_shared.product.document import Mode, Node, Product, modes_of
from durance_shared.product.hierarchy import Hierarchy
from durance_shared.product.seating import seating_of
from durance_shared.product.structures import Ref
from durance_shared.product.tree_checks import check_cycles, check_links, members_of

Copies = tuple[tuple[int, int], ...]
"""Which copy this is of each node above that has several."""

_LAW_TYPES = frozenset(LIFE_LAW_TYPES)


def laws_of(life: Mode | list[Mode] | None, pointer: Callable[[], str]) -> list[AnyLifeLaw]:
    """The law of each competing mode. `pointer` gives the place of `life`, for an error."""
    laws: list[AnyLifeLaw] = []
    for position, mode in enumerate(modes_of(life)):
        if isinstance(mode, LifeModel):
            place = pointer() + (f"/{position}" if isinstance(life, list) else "")
            raise InputError(place, "This service runs no life models. Send the product to the gateway.")
        laws.append(mode.law if isinstance(mode, ResolvedLife) else mode)
    return laws


@dataclass(frozen=True)
class Tree(Hierarchy):
    """The hierarchy of a product whose links are checked, with each node's duty and lives."""

    duties: list[Duty | None] = field(default_factory=list)
    """The duty fields that a node overrides or inherits; `node_duty` of `usage_ratio`."""
    shared: set[int] = field(default_factory=set)
    """The nodes that are referred to."""
    screened: set[int] = field(default_factory=set)
    """The parts that pass their screening, or are negligible."""
    estimated: dict[int, ResolvedLife] = field(default_factory=dict)
    """The nodes whose life is an estimate, or has one among its modes."""
    adjusted: set[int] = field(default_factory=set)
    """The nodes with a correction factor, a replacement interval, or another duty than the product's."""
    _lifeless: list[int] = field(default_factory=list)

    @classmethod
    def of(cls, product: Product) -> "Tree":
        tree = cls(product)
        referring = set()
        pending: list[tuple[Node | Ref, int, Duty | None]] = [(product.root, -1, None)]
        while pending:
            node, parent, duty = pending.pop()
            if type(node) is not Node:
                referring.add(parent)
                continue
            index = len(tree.nodes)
            duty = node.duty if duty is None else duty.overridden_by(node.duty)
            tree.nodes.append(node)
            tree.parents.append(parent)
            tree.children.append([])
            tree.duties.append(duty)
            if parent >= 0:
                tree.children[parent].append(index)
            if tree.index.setdefault(node.id, index) != index or node.id in ("in", "out"):
                why = "is reserved" if node.id in ("in", "out") else "is used twice"
                raise InputError(f"{tree.pointer(index)}/id", f"The id {quoted(node.id)} {why}. Choose another.")
            if node.screening and node.screening.passes(partial(tree._screened_usage, index)):
                tree.screened.add(index)
            if type(node.life) in (ResolvedLife, list):
                tree._note_estimate(index)
            if duty or node.correction_factor or node.replacement_interval:
                tree.adjusted.add(index)
            if node.children:
                pending += [(child, index, duty) for child in reversed(node.children)]
            elif node.life is None:
                tree._lifeless.append(index)
        if product.root.quantity != 1:
            raise InputError("/root/quantity", "The root is one product. Put its copies under a new root.")
        tree.members.extend(tree.children)
        for assembly in sorted(referring):
            tree.members[assembly] = members_of(tree, assembly)
            entries = zip(tree.nodes[assembly].children, tree.members[assembly], strict=True)
            tree.shared.update(member for child, member in entries if isinstance(child, Ref))
        if referring:
            check_cycles(tree)
        check_links(tree)
        seating_of(tree)
        return tree

    def _note_estimate(self, index: int) -> None:
        node = self.nodes[index]
        for mode in node.modes:
            if isinstance(mode, ResolvedLife) and mode.estimate:
                self.estimated[index] = mode
                if mode.estimate == "negligible" and mode is node.life and not node.children:
                    self.screened.add(index)

    def _screened_usage(self, index: int, axis: Axis) -> float:
        product = self.product
        own = partial(usage_on, axis=axis, duty=product.duty, node_duty=self.duties[index])
        if product.target and product.target.at:
            return own(product.target.at)
        if not product.at:
            raise InputError("/target/at", "A screening check has a `growth`. Give the target's usage `at`.")
        return max(map(own, product.at)) + (own(product.age) if product.age else 0.0)

    def within(self, index: int, copies: Copies) -> Copies:
        """Only the copies that a node is inside of: all the others share it."""
        above = self.lineage(index) if copies else ()
        return tuple(copy for copy in copies if copy[0] in above)

    def structure_warnings(self) -> list[Notice]:
        """Of the parts that state a `structure`, as if it made their copies redundant."""
        ids = [node.id for node in self.nodes if node.structure != "series" and not node.children]
        message = (
            f"`structure` has no effect on {first_few(ids)}: it arranges an assembly's children, and a part's copies "
            "follow its parent's. For a redundant group, put the copies into an assembly that has this `structure`."
        )
        return [Notice(code="input_unused", message=message, id=ids[0] if len(ids) == 1 else None)] if ids else []

    def lacking(self) -> list[int]:
        """The parts that need a life and have none."""
        return [index for index in self._lifeless if index not in self.screened]

    def origin(self, index: int) -> Origin | None:
        node = self.nodes[index]
        if node.origin or node.life is None:
            return node.origin
        if type(node.life) in _LAW_TYPES:
            return "assigned"
        return cast("Origin", vars(node.modes[0]).get("origin", "assigned"))

    def correction(self, index: int) -> float | None:
        factor = self.nodes[index].correction_factor
        return None if factor is None else float(factor.law().from_normal(0.0))

    def laws(self, index: int) -> list[AnyLifeLaw]:
        """Those of a node's own failure modes."""
        life = None if index in self.screened else self.nodes[index].life
        return laws_of(life, lambda: f"{self.pointer(index)}/life")

    def lives(self, indices: Iterable[int] | None = None) -> Iterator[tuple[int, AnyLifeLaw, ResolvedLife | None]]:
        """Each failure mode: its node, its law, and the resolved life that it came from, if any."""
        for index in range(len(self.nodes)) if indices is None else indices:
            life = self.nodes[index].life
            if life is None or index in self.screened:
                continue
            # Tried first because isinstance is slow on pydantic classes, and this runs for every part.
            if type(life) in _LAW_TYPES:
                yield index, cast("AnyLifeLaw", life), None
            else:
                for law, mode in zip(self.laws(index), modes_of(life), strict=True):
                    yield index, law, mode if isinstance(mode, ResolvedLife) else None
