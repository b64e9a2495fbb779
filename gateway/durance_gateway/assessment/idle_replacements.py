"""Warns of a `replacement_interval` that changes nothing, because a used part is as good as a new one."""

from durance_gateway.assessment.evaluate import Evaluated
from durance_gateway.documents import Json, modes_of, type_of
from durance_shared.core.pointers import Place
from durance_shared.core.results import Notice
from durance_shared.methods.structure.classes import held_by
from durance_shared.methods.structure.graph import logic_of
from durance_shared.methods.structure.notices import capped
from durance_shared.probability.quoted import unquoted
from durance_shared.product.document import raw_nodes

_MOST_ALIKE = 50
_NO_AGEING = (
    "`replacement_interval` has no effect: this life has a constant failure rate, so a new part is no better than a "
    "used one. If the part wears out, give a life that does, such as a B10 with a shape."
)
_NOT_RESTORED = " Nor does it restore a failed member of a redundant group: that member stays failed."


def _never_ages(mode: Json | str) -> bool:
    law = unquoted(mode)
    if type_of(law) == "resolved":
        return not law.get("scatter") and _never_ages(law["law"])
    return type_of(law) == "exponential" or (
        type_of(law) == "weibull" and law["shape"] == 1 and not law.get("location")
    )


def idle_replacements(evaluated: Evaluated) -> list[Notice]:
    tree = evaluated.checked.tree
    replaced = {tree.nodes[index].id for index in tree.adjusted if tree.nodes[index].replacement_interval}
    if not replaced:
        return []
    assemblies = (index for index, members in enumerate(tree.members) if members)
    redundant = held_by(tree, [index for index in assemblies if logic_of(tree, index) not in ("series", "together")])
    notices = []
    for node, _ in raw_nodes(evaluated.resolved.document["root"]):
        if (
            node.get("id") not in replaced
            or not node.get("life")
            or node.get("unsupported")
            or node.get("dormant_life")
        ):
            continue
        if all(_never_ages(mode.value) for mode in modes_of(Place(node, "life", ""))):
            message = _NO_AGEING + _NOT_RESTORED * (tree.index[node["id"]] in redundant)
            notices.append(Notice(code="input_unused", message=message, id=node["id"]))
    return capped(notices, _MOST_ALIKE)
