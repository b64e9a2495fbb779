"""Checks the links between the nodes of a tree: references, networks, and the names that nodes use."""

from collections import defaultdict

from durance_shared.core.errors import InputError, pointer_to, quoted
from durance_shared.core.limits import MAX_LEVELS
from durance_shared.product.hierarchy import Hierarchy
from durance_shared.product.structures import Network, Ref, Standby

_LINKING = frozenset(
    (
        "structure",
        "sensitivity",
        "unsupported",
        "dormant_life",
        "screening",
        "correction_factor",
        "replacement_interval",
    )
)
"""The fields that `_check_node` reads. Most nodes of a large product have none."""


def reachable(links: list[list[str]], start: str = "in") -> list[str]:
    """The ids that the links lead to from `start`, nearest first."""
    after = defaultdict(list)
    for source, target in links:
        after[source].append(target)
    found = [start]
    seen = {start}
    for name in found:
        fresh = [target for target in dict.fromkeys(after[name]) if target not in seen]
        found += fresh
        seen.update(fresh)
    return found


def _referent(tree: Hierarchy, holder: int, position: int, ref: Ref) -> int:
    def refuse(detail: str) -> InputError:
        return InputError(f"{tree.pointer(holder)}/children/{position}/ref", detail)

    if (target := tree.index.get(ref.ref)) is None:
        raise refuse(f"No node has the id {quoted(ref.ref)}. Check its spelling.")
    above = set(tree.lineage(holder))
    if target in above:
        raise refuse(f"{quoted(ref.ref)} would contain itself. Refer to a node that is not above this one.")
    for node in tree.lineage(target):
        if node not in above and tree.nodes[node].quantity > 1:
            many = f"{quoted(tree.nodes[node].id)} has a `quantity` above 1"
            raise refuse(f"{quoted(ref.ref)} could mean more than one copy: {many}. Give each copy its own node.")
    return target


def members_of(tree: Hierarchy, holder: int) -> list[int]:
    """An assembly's children and the nodes that it refers to. Refuses a reference that means no single node."""
    return [
        _referent(tree, holder, position, child) if isinstance(child, Ref) else tree.index[child.id]
        for position, child in enumerate(tree.nodes[holder].children)
    ]


def check_cycles(tree: Hierarchy) -> None:
    heights: dict[int, int] = {}
    path = {0: iter(tree.members[0])}
    while path:
        holder = next(reversed(path))
        member = next(path[holder], None)
        if member is None:
            heights[holder] = max((1 + heights[each] for each in tree.members[holder]), default=0)
            del path[holder]
        elif member in path:
            steps = list(path)
            names = " → ".join(quoted(tree.nodes[step].id) for step in (*steps[steps.index(member) :], member))
            raise InputError(f"{tree.pointer(holder)}/children", f"The references form a cycle: {names}. Remove one.")
        elif len(path) + heights.get(member, 0) >= MAX_LEVELS:
            detail = f"Through its references the tree has more than {MAX_LEVELS} levels. Flatten it."
            raise InputError(tree.pointer(member), detail, code="too_large")
        elif member not in heights:
            path[member] = iter(tree.members[member])


def _check_network(tree: Hierarchy, index: int, network: Network) -> None:
    members = {tree.nodes[member].id: member for member in tree.members[index]}
    pointer = f"{tree.pointer(index)}/structure/links"
    name = quoted(tree.nodes[index].id)
    for position, link in enumerate(network.links):
        for side, (end, terminal) in enumerate(zip(link, ("in", "out"), strict=True)):
            if end != terminal and end not in members:
                detail = f"{quoted(end)} is neither `{terminal}` nor a child of {name}. Add it as a child or a `ref`."
                raise InputError(f"{pointer}/{position}/{side}", detail)
            if end != terminal and tree.nodes[members[end]].quantity > 1:
                detail = f"{quoted(end)} could mean more than one copy. Put its copies into an assembly, and link that."
                raise InputError(f"{pointer}/{position}/{side}", detail)
    if ["in", "out"] in network.links:
        raise InputError(pointer, f"A link from `in` to `out` passes by all of {name}. Remove it.")
    ahead = set(reachable(network.links))
    if "out" not in ahead:
        raise InputError(pointer, f"No path leads from `in` to `out` in {name}. Links are directed: check their order.")
    useful = ahead.intersection(reachable([link[::-1] for link in network.links], "out"))
    if idle := [member for member in members if member not in useful]:
        raise InputError(pointer, f"{quoted(idle[0])} is on no path from `in` to `out` in {name}. Link it or move it.")


def _check_node(tree: Hierarchy, index: int, supports: list[str]) -> None:
    node = tree.nodes[index]

    def refuse(field: str, detail: str) -> InputError:
        return InputError(tree.pointer(index) + field, detail)

    if isinstance(node.structure, Network):
        _check_network(tree, index, node.structure)
    elif not isinstance(node.structure, str) and node.structure.k > (members := tree.copies(index)):
        raise refuse("/structure/k", f"`k` members must work, but there are only {members}. Lower `k` or add children.")
    if node.screening and node.children:
        raise refuse("/screening", "Only a part can be screened. Screen each part of this assembly.")
    if node.dormant_life and not (index and isinstance(tree.nodes[tree.parents[index]].structure, Standby)):
        raise refuse("/dormant_life", "Only a direct member of a standby group waits. Move this there, or remove it.")
    if unknown := [name for name in node.sensitivity or () if name not in tree.product.factors]:
        raise refuse(pointer_to("sensitivity", unknown[0]), f"Add {quoted(unknown[0])} to the document's `factors`.")
    if node.unsupported and node.unsupported.support not in supports:
        raise refuse("/unsupported/support", f"Add {quoted(node.unsupported.support)} to the document's `supports`.")
    for field in ("unsupported", "correction_factor", "replacement_interval"):
        if getattr(node, field) and node.children and node.life is None:
            raise refuse(f"/{field}", f"`{field}` acts on a node's own `life`. Put it on the parts of this assembly.")


def check_links(tree: Hierarchy) -> None:
    """Of the networks, groups, factors and supports that the nodes take part in."""
    supports = [support.id for support in tree.product.supports]
    for position, name in enumerate(supports):
        if name in supports[:position]:
            raise InputError(f"/supports/{position}/id", f"The id {quoted(name)} is used twice. Choose another.")
    for index, node in enumerate(tree.nodes):
        if not _LINKING.isdisjoint(node.model_fields_set):
            _check_node(tree, index, supports)
