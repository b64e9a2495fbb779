"""What the document says of each node and the result does not: a reviewer cannot check the figures without it."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from durance_gateway.documents import Json, type_of
from durance_gateway.reports.figures import flattened, one_line, text_of
from durance_shared.parts.life_models import LIFE_OPERATIONS
from durance_shared.product.document import raw_nodes

_MODIFIERS = ("dormant_life", "correction_factor", "replacement_interval", "sensitivity", "unsupported", "duty")
_MOST_NAMED = 10


def _stated(name: str, value: Any) -> str:
    """A law or a group with its parameters. A life model has only its name, since its inputs are listed apart."""
    if type_of(value) == "resolved" and value.get("estimate"):
        return f"{name} estimated roughly: {'; '.join((value.get('method') or {}).values()) or value['estimate']}"
    if kind := type_of(value):
        return f"{name} {kind if name == 'life' and kind in LIFE_OPERATIONS else one_line(value)}".lstrip()
    return ", ".join(f"{path} {text_of(inner)}".lstrip() for path, inner in flattened(value, _MOST_NAMED, name))


def _phrases(node: Json, spell: Callable[[str], str]) -> Iterator[str]:
    """The node's structure, shared members, lives and modifiers, in words."""
    if node.get("children") and (structure := node.get("structure", "series")) != "series":
        yield spell(_stated("", structure))
    if shared := [child["ref"] for child in node.get("children", ()) if "ref" in child]:
        yield _stated("shared members", shared)
    life = node.get("life") or []
    modes = Counter(spell(_stated("life", mode)) for mode in (life if isinstance(life, list) else [life]))
    yield from (mode if count == 1 else f"{mode}, in {count} modes" for mode, count in modes.items())
    yield from (spell(_stated(name, node[name])) for name in _MODIFIERS if node.get(name))


def models_of(document: Json, spell: Callable[[str], str] = str) -> dict[str, str]:
    """A line for each node, by id. `document` is valid, and `spell` rewords the names of its fields."""
    return {node["id"]: "; ".join(_phrases(node, spell)) for node, _ in raw_nodes(document["root"]) if "id" in node}
