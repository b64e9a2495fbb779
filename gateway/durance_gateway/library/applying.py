"""Fills a tree in from library entries, and collapses assemblies."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from durance_gateway import storage
from durance_gateway.documents import Json, checked_product
from durance_gateway.library.notices import notices
from durance_gateway.schemas.library import LIBRARY_FIELDS, AppliedLibrary, ApplyOptions, LibraryUse, part_number_of
from durance_gateway.storage.database import Database
from durance_shared.core.errors import InputError, ProblemError, quoted
from durance_shared.core.results import Notice
from durance_shared.product.document import raw_nodes
from durance_shared.web.faults import refusal, refusals

_PINNED_BUDGET = ("required_reliability", "required_unreliability")
# What qualifies one life must not be applied to another.
_LIFE = ("life", "origin", "correction_factor", "screening")
_OTHER_GROUPS = [
    _PINNED_BUDGET,
    *((name,) for name in LIBRARY_FIELDS if name not in (*_PINNED_BUDGET, *_LIFE, "safety_critical")),
]
_MESSAGES = {
    "library_not_used": "The document's own values were kept where the library has others, for {}.",
    "library_overrides": "The library's values replaced the document's own for {}.",
    "library_near_match": "An entry differs only in letter case from the part number of {}, and was not applied.",
    "library_life_on_assembly": (
        "The library's life counts in series with the children of {}. If it is the life of the whole, "
        "set `collapse` in the entry."
    ),
    "library_structure_used": "The library's `structure` now holds for all the children of {}. Check that they belong.",
    "library_link_not_used": (
        "The library's `sensitivity`, `unsupported` or `dormant_life` was left out for {}: this product does not have "
        "the factor, the support or the standby group. The result may be too good without it."
    ),
    "collapse_drops_data": "Collapsing {} left out lives or pinned budgets of its children.",
    "collapse_keeps_life": "The life of {} was that of its own failure modes, and now stands for the whole part.",
}


def _descendants(assembly: Json) -> list[Json]:
    """Each before its children."""
    return [node for node, _ in raw_nodes(assembly)][1:]


def _cost(assembly: Json) -> float | None:
    """As allocation finds it: the node's own, or the sum of its children's."""
    costs: dict[int, float | None] = {}
    for node in reversed([assembly, *_descendants(assembly)]):
        children = [child for child in node.get("children", ()) if "ref" not in child]
        if node.get("repair_cost") is not None:
            costs[id(node)] = float(node["repair_cost"])
        elif children and all(costs[id(child)] for child in children):
            costs[id(node)] = sum(costs[id(child)] * child.get("quantity", 1) for child in children)
        else:
            costs[id(node)] = None
    return costs[id(assembly)]


def _given(node: Json, names: tuple[str, ...]) -> Json:
    return {name: node[name] for name in names if node.get(name) is not None}


class _Filler:
    """Walks one tree. `used` gathers the entries, and `found` the ids that each warning concerns."""

    def __init__(self, document: Json, library: Mapping[str, Json], options: ApplyOptions) -> None:
        self._factors = document.get("factors", {}).keys()
        self._supports = {support["id"] for support in document.get("supports", ())}
        self._library = library
        self._prefer = options.prefer
        self._to_collapse = set(options.collapse)
        self._folded = {number.casefold() for number in library}
        self._references = Counter(node["ref"] for node in _descendants(document["root"]) if "ref" in node)
        self.used: dict[str, Json] = {}
        self.found: dict[str, list[str]] = defaultdict(list)

    def fill(self, given: Json, pointer: str, in_standby: bool = False) -> Json:
        """A copy of the node at `pointer`, and of all under it, with the library's data."""
        if "ref" in given:
            return given
        node = dict(given)
        entry = self._entry(given)
        children = node.get("children")
        collapse = bool(children) and (entry.get("collapse", False) or node["id"] in self._to_collapse)
        if entry:
            self._merge(node, self._fitting(node, entry, in_standby), collapse)
        if collapse:
            self._collapse(node, entry, pointer)
        elif children:
            standby = isinstance(structure := node.get("structure"), dict) and structure["type"] == "standby"
            node["children"] = [self.fill(each, f"{pointer}/children/{i}", standby) for i, each in enumerate(children)]
            if node.get("life") is not given.get("life"):
                self.found["library_life_on_assembly"].append(node["id"])
            # A bracket that was added to a redundant pair would otherwise become a third member unnoticed.
            if node.get("structure", "series") not in ("series", given.get("structure")):
                self.found["library_structure_used"].append(node["id"])
        return node

    def _entry(self, node: Json) -> Json:
        """The node's library entry; empty if it has none."""
        number = part_number_of(node)
        if number in self._library:
            return self.used.setdefault(number, self._library[number])
        if number.casefold() in self._folded:
            self.found["library_near_match"].append(node["id"])
        return {}

    def _fitting(self, node: Json, entry: Json, in_standby: bool) -> Json:
        """Without the fields that name something of the product which the entry was taken from."""
        fits = {
            "sensitivity": (entry.get("sensitivity") or {}).keys() <= self._factors,
            "unsupported": (entry.get("unsupported") or {}).get("support") in self._supports,
            "dormant_life": in_standby,
        }
        if unfit := [name for name in fits if entry.get(name) and not fits[name]]:
            self.found["library_link_not_used"].append(node["id"])
        return {name: value for name, value in entry.items() if name not in unfit}

    def _merge(self, node: Json, entry: Json, collapse: bool) -> None:
        """The fields of a group come from the node or from the entry, never from both."""
        rival_lives = node.get("life") and entry.get("life") and node["life"] != entry["life"]
        life_groups = [_LIFE] if rival_lives else [(name,) for name in _LIFE]
        for names in (*life_groups, *_OTHER_GROUPS):
            own = _given(node, names)
            offered = _given(entry, names)
            if not offered or own == offered or ("structure" in names and (collapse or not node.get("children"))):
                continue
            # An assembly's own life leaves out its children's, so it cannot stand against that of the whole.
            if own and self._prefer == "document" and not (collapse and "life" in names):
                self.found["library_not_used"].append(node["id"])
                continue
            if own:
                self.found["library_overrides"].append(node["id"])
            for name in own:
                del node[name]
            node.update(offered)
        if entry.get("safety_critical"):
            node["safety_critical"] = True

    def _collapse(self, node: Json, entry: Json, pointer: str) -> None:
        """Make one part of an assembly, keeping its cost and whether anything in it is safety-critical."""
        inside = list(_descendants(node))
        ids = {each.get("id") for each in inside}
        references = Counter(each["ref"] for each in inside if "ref" in each)
        for shared in ids & self._references.keys() | references.keys():
            if shared not in ids or references[shared] != self._references[shared]:
                detail = f"This cannot be collapsed: {quoted(shared)} is shared with the rest of the product."
                raise InputError(pointer, detail)
        dropped = [*inside, *(self._library.get(part_number_of(each), {}) for each in inside)]
        if any(_given(each, ("life", *_PINNED_BUDGET)) for each in dropped):
            self.found["collapse_drops_data"].append(node["id"])
        if node.get("life") is not None and entry.get("life") is None:
            self.found["collapse_keeps_life"].append(node["id"])
        if any(each.get("safety_critical") for each in dropped):
            node["safety_critical"] = True
        if (cost := _cost(node)) is not None and node.get("repair_cost") is None:
            node["repair_cost"] = cost
        del node["children"]
        node.pop("structure", None)


def _check_filled(document: Json) -> None:
    """The caller's own document was valid, and may not even have the field that a fault points at."""
    try:
        checked_product(document)
    except ProblemError as error:
        cause = "With the part library applied: "
        faults = [fault.model_copy(update={"detail": cause + fault.detail}) for fault in error.problem.errors]
        raise refusal(faults, error.problem.code) from None


def _apply(document: Json, library: Mapping[str, Json], options: ApplyOptions) -> AppliedLibrary:
    """`document` is valid, and is not changed. Nodes keep their places, so pointers into it fit the result."""
    root = document["root"]
    with refusals(document):
        assemblies = {node["id"] for node, _ in raw_nodes(root) if node.get("children")}
        if unknown := [node for node in options.collapse if node not in assemblies]:
            raise InputError("/collapse", f"No assembly has the id {quoted(unknown[0])}. Correct it.")
        filler = _Filler(document, library, options)
        filled = {**document, "root": filler.fill(root, "/root")}
    _check_filled(filled)
    parts = (node for node, _ in raw_nodes(filled["root"]) if "id" in node and not node.get("children"))
    return AppliedLibrary(
        document=filled,
        entries=list(filler.used.values()),
        without_life=[part["id"] for part in parts if part.get("life") is None],
        warnings=notices(filler.found, _MESSAGES),
    )


def apply_stored(database: Database, workspace: str, document: Json, options: ApplyOptions) -> AppliedLibrary:
    """A copy of the document, filled in from the workspace's library."""
    checked_product(document)
    library: Mapping[str, Json] = {}
    folded = {part_number_of(node).casefold() for node, _ in raw_nodes(document["root"])} - {""}
    if folded and database.exists():
        with database.read() as session:
            library = storage.library.entries_like(session, workspace, folded)
    return _apply(document, library, options)


def sources_of_lives(document: Json, applied: AppliedLibrary) -> dict[str, str]:
    """For each node whose life the library gave to `document`, by id: the entry, with its note."""
    entries = {part_number_of(entry): entry for entry in applied.entries if entry.get("life")}
    if not entries:
        return {}
    own_lives = {node.get("id"): node.get("life") for node, _ in raw_nodes(document["root"])}
    sources = {}
    for node, _ in raw_nodes(applied.document["root"]):
        number = part_number_of(node)
        if number in entries and node.get("life") != own_lives[node["id"]]:
            note = entries[number].get("note")
            sources[node["id"]] = f"Part library, {number}" + (f": {note}" if note else "")
    return sources


def reported(use: LibraryUse) -> list[Notice]:
    """A report's reader has to know that not all its data come from the file."""
    message = f"The part library was applied. Entries used: {len(use.entries):,}."
    applied = [Notice(code="library_applied", message=message)] if use.entries else []
    return applied + use.warnings
