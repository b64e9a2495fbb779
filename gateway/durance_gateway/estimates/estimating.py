"""Gives each part that has no life the user's default for its kind, or else the handbook's rate."""

from collections import defaultdict
from functools import cache

from durance_gateway.assessment.forecast import lacking_by_kind, safety_critical_parts
from durance_gateway.documents import Json, rebuilt
from durance_gateway.estimates.handbook import handbook_life
from durance_gateway.estimates.kinds import Identity, identify
from durance_gateway.schemas.estimates import Estimates, PartEstimate
from durance_shared.core.errors import first_few
from durance_shared.core.results import Method, Notice
from durance_shared.parts.driven import needs_loads
from durance_shared.parts.estimates import Default, PartKind, in_full
from durance_shared.parts.lives import ResolvedLife
from durance_shared.probability.distributions import AnyLifeLaw
from durance_shared.product.document import Node, Product
from durance_shared.product.seating import seating_of
from durance_shared.product.tree import Tree
from durance_shared.web.faults import refusals, validate

_METHOD = Method(name="First lives by kind of part", source="GOST 27.301-83 §1.8, §2.5")
_BOUNDS = {"confidence": 0.9}
# Bounds roll the product up some hundreds of times, so a larger one has to ask for them itself.
_MOST_NODES_FOR_BOUNDS = 1000
_MESSAGES = {
    "not_estimated_safety_critical": "Safety-critical parts are never estimated. Calculate the life of {}.",
    "not_estimated_cycle_rate": (
        "The handbook's rate is per operation. To use it, give a `duty` with its own `cycle_rate` to {}."
    ),
    "estimated_for_lack_of_loads": (
        "Nothing loads {}, so an estimate stands in for each one's own data, such as its rating. Keep your own file: "
        "with loads, that data gives a calculated life."
    ),
    "kind_unknown": "The name does not say what kind of part this is: {}. Give each a `kind` or a `life`.",
    "default_not_used": "No part without a life is of the kind {}, so that default was not used.",
}


def estimate(document: Json, from_library: dict[str, str]) -> Estimates:
    """`document` is not changed. `from_library` has the source of each life that the part library gave, by id."""
    product = validate(Product, document)
    with refusals(document):
        estimator = _Estimator(Tree.of(product))
    parts = estimator.parts(from_library)
    root = rebuilt(document["root"], lambda node: node | estimator.added.get(node.get("id", ""), {}))
    filled = {**document, "root": root}
    warnings = estimator.warnings()
    if estimator.states_uncertainty() and "bounds" not in document:
        if len(estimator.tree.nodes) <= _MOST_NODES_FOR_BOUNDS:
            filled["bounds"] = _BOUNDS
        else:
            message = "Only `bounds` use the uncertainty of the defaults. Ask for them in the product document."
            warnings.append(Notice(code="bounds_not_asked", message=message))
    kinds = {part.id: part.kind for part in parts}
    return Estimates(
        method=_METHOD,
        steps={"parts": len(parts), "parts_without_life": len(estimator.lacking)},
        warnings=warnings,
        parts=parts,
        without_life=lacking_by_kind(estimator.tree, estimator.lacking, kinds),
        document=filled,
    )


def _described(law: AnyLifeLaw) -> str:
    parameters = (f"{name} {value:.6g}" for name, value in law if isinstance(value, float) and value)
    return ", ".join([law.type, *parameters]) + (f", in {law.unit}" if law.unit else "")


def _default_life(kind: PartKind, written: Default) -> ResolvedLife:
    default = in_full(written)
    source = default.source or "The user's defaults"
    if law := default.law():
        method = Method(name=f"Default for the kind {kind}: {_described(law)}", source=source)
        return ResolvedLife(law=law, method=method, origin="assigned", estimate="default")
    return ResolvedLife.negligible(Method(name=f"The kind {kind} is declared negligible", source=source), "assigned")


def _unloaded(tree: Tree) -> set[int]:
    """The parts that state only what they are, and stand in no drive. An assessment counts them as having no life."""
    in_drives = seating_of(tree)
    return {
        index
        for index, node in enumerate(tree.nodes)
        if node.life and node.id not in in_drives and index not in tree.screened and all(map(needs_loads, node.modes))
    }


class _Estimator:
    """Goes through the parts of one tree. `added` gathers the new fields by id, and `lacking` what is left."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.added: dict[str, Json] = {}
        self.lacking: list[int] = []
        self._defaults = {kind: _default_life(kind, each) for kind, each in (tree.product.defaults or {}).items()}
        self._used_defaults: set[PartKind] = set()
        self._unloaded = _unloaded(tree)
        self._critical = safety_critical_parts(tree)
        self._concerned: dict[str, list[str]] = defaultdict(list)
        self._identify = cache(identify)
        self._written: dict[int, Json] = {}

    def parts(self, from_library: dict[str, str]) -> list[PartEstimate]:
        lacking = {*self.tree.lacking(), *self._unloaded}
        parts = []
        for index, node in enumerate(self.tree.nodes):
            if node.children:
                continue
            identity = self._identity(node)
            fields: Json = {"kind": identity.kind} if identity.kind else {}
            provenance: Json = {}
            if node.id in from_library:
                provenance = {"basis": "library", "origin": self.tree.origin(index), "source": from_library[node.id]}
            elif index in lacking and (life := self._life(index, identity)):
                fields["life"] = self._as_json(life)
                if index in self._unloaded:
                    self._concerned["estimated_for_lack_of_loads"].append(node.id)
                provenance = {
                    "basis": life.estimate,
                    "origin": life.origin,
                    "source": life.method and life.method.source,
                }
            elif index in lacking:
                self.lacking.append(index)
            self.added[node.id] = fields
            parts.append(PartEstimate(id=node.id, kind=identity.kind, **provenance))
        return parts

    def _identity(self, node: Node) -> Identity:
        """A part with no name is often named by its id."""
        guess = self._identify(node.name or node.part_number or node.id, node.name and node.part_number)
        return guess if node.kind in (None, guess.kind) else Identity(node.kind, "", guess.text)

    def _life(self, index: int, identity: Identity) -> ResolvedLife | None:
        node = self.tree.nodes[index]
        if index in self._critical:
            self._concerned["not_estimated_safety_critical"].append(node.id)
            return None
        if identity.kind is None:
            self._concerned["kind_unknown"].append(node.id)
            return None
        if identity.kind in self._defaults:
            self._used_defaults.add(identity.kind)
            return self._defaults[identity.kind]
        life = handbook_life(identity)
        # An inherited cycle rate is usually the speed of a shaft, not the pace at which a valve works.
        if life and life.law.unit == "cycle" and not (node.duty and node.duty.cycle_rate):
            self._concerned["not_estimated_cycle_rate"].append(node.id)
            return None
        return life

    def _as_json(self, life: ResolvedLife) -> Json:
        """Written once for all the parts that share it."""
        if id(life) not in self._written:
            self._written[id(life)] = life.model_dump(exclude_none=True, exclude={"warnings"})
        return self._written[id(life)]

    def states_uncertainty(self) -> bool:
        return any(vars(self._defaults[kind].law).get("uncertainty") for kind in self._used_defaults)

    def warnings(self) -> list[Notice]:
        unused: list[str] = [kind for kind in self._defaults if kind not in self._used_defaults]
        concerned = {**self._concerned, "default_not_used": unused}
        return [
            Notice(code=code, message=_MESSAGES[code].format(first_few(names)))
            for code, names in concerned.items()
            if names
        ]
