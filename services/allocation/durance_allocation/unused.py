"""What the nodes say of their budgets, where nothing reads it."""

from collections import defaultdict

from durance_shared.core.base import Unused
from durance_shared.core.errors import first_few
from durance_shared.core.results import Notice
from durance_shared.product.document import Node
from durance_shared.product.options import AllocationMethod
from durance_shared.product.tree import Tree

_READ_BY: dict[str, AllocationMethod] = {
    "weight": "weights",
    "complexity": "agree",
    "importance": "agree",
    "ratings": "feasibility_of_objectives",
    "feasibility": "least_cost",
    "max_reliability": "least_cost",
}
_NOTHING_TO_SHARE = "a part has no children to share a budget among. Put it on the assembly above."


def _unused(node: Node, methods: set[AllocationMethod]) -> Unused:
    if not node.children and node.method:
        yield "method", _NOTHING_TO_SHARE
    for name, value in node.allocation or ():
        # Data may serve a method above the node or below it, so only one that is used nowhere is sure not to read it.
        if value is not None and _READ_BY[name] not in methods:
            yield f"allocation/{name}", f"only the `method` `{_READ_BY[name]}` reads it. Choose that, or leave it out."


def unused_on_nodes(tree: Tree, methods: list[AllocationMethod]) -> list[Notice]:
    """`methods` has that of each node."""
    in_use = {method for method, members in zip(methods, tree.members, strict=True) if members}
    concerned = defaultdict(list)
    for node in tree.nodes:
        if node.allocation or node.method:
            for finding in _unused(node, in_use):
                concerned[finding].append(node.id)
    return tree.structure_warnings() + [
        Notice(
            code="input_unused",
            message=f"`{field}` has no effect on {first_few(ids)}: {reason}",
            id=ids[0] if len(ids) == 1 else None,
        )
        for (field, reason), ids in concerned.items()
    ]
