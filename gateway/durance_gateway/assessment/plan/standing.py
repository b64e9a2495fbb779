"""How the product stands at the plan's margin, with some levers moved."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from durance_gateway.assessment.evaluate import Evaluated
from durance_gateway.assessment.margin import with_margin
from durance_gateway.assessment.narrowing import Outcome
from durance_gateway.assessment.plan.levers import Lever, Part
from durance_gateway.assessment.variants import Variants
from durance_gateway.documents import Json
from durance_shared.core.json_text import to_json
from durance_shared.methods.sizing.search import excess
from durance_shared.methods.structure.classes import held_by, safety_class
from durance_shared.product.document import raw_nodes

Setting = dict[Lever, int]
"""The step of each lever that is moved."""


@dataclass(frozen=True)
class Requirement:
    """One thing that the verdict needs: a safety-critical node's budget, the safety target, or the verdict itself."""

    name: str | None
    """The safety-critical node's id."""
    parts: frozenset[str]
    """The ids of the nodes that it depends on."""
    index: int | None
    """Of its node in the tree; None for the safety target."""


@dataclass(frozen=True)
class Standing:
    """The figures of one variant. Lists are indexed as the tree's, and dicts by the posted ids."""

    met: list[bool]
    hazards: list[float]
    allotted: list[float]
    safety_met: bool
    safety_hazard: float
    safety_allotted: float
    part_hazards: dict[str, float]
    """Of all its copies: the most that a node can add to the H of anything that holds it."""
    risk_shares: dict[str, float]

    @classmethod
    def of(cls, variant: Evaluated, copies: list[int]) -> "Standing":
        judgement = variant.judgement
        hazards = [min(node.cumulative_hazard, 1e100) for node in judgement.predicted.nodes]
        part_hazards = defaultdict[str, float](float)
        risk_shares = defaultdict[str, float](float)
        for index, children in enumerate(judgement.tree.children):
            part_hazards[variant.posted_id(index)] += copies[index] * hazards[index]
            held = sum(judgement.risk_shares[child] for child in children)
            risk_shares[variant.posted_id(index)] += judgement.risk_shares[index] - held
        allotted = list(judgement.allotted)
        if variant.aim.margin is not None:
            # A mean life or an availability falls short by its own ratio, whatever the budgets.
            hazards[0] = 1 / max(variant.aim.margin, 1e-100)
            allotted[0] = 1.0
        safety_target = judgement.tree.product.safety_target
        critical = judgement.predicted.safety_critical
        return cls(
            [verdict == "meets" for verdict in judgement.verdicts],
            hazards,
            allotted,
            judgement.safety_verdict in (None, "meets"),
            min(critical.cumulative_hazard, 1e100) if critical else 0.0,
            safety_target.hazard if safety_target else math.inf,
            part_hazards,
            risk_shares,
        )

    def meets(self, requirement: Requirement) -> bool:
        return self.safety_met if requirement.index is None else self.met[requirement.index]

    def hazard(self, requirement: Requirement) -> float:
        return self.safety_hazard if requirement.index is None else self.hazards[requirement.index]

    def budget(self, requirement: Requirement) -> float:
        return self.safety_allotted if requirement.index is None else self.allotted[requirement.index]

    def budget_used(self, requirement: Requirement) -> float:
        return self.hazard(requirement) / max(self.budget(requirement), 1e-200)


def values_of(setting: Setting) -> Json:
    """Where two gears ask for more of the face width that they share, the larger step holds."""
    moved = sorted(setting.items(), key=lambda item: item[1])
    return {lever.pointer: lever.value(step) for lever, step in moved if step}


def _key(setting: Setting) -> frozenset[tuple[str, bytes]]:
    return frozenset((pointer, to_json(value)) for pointer, value in values_of(setting).items())


class Bench:
    """Tries settings on the posted document, each once."""

    def __init__(self, variants: Variants, assessed: Evaluated, target: Json, unchanged: Evaluated) -> None:
        self._variants = variants
        self._target = {"/target": target}
        self.assessed = assessed
        self.unchanged = unchanged
        tree = unchanged.checked.tree
        self._copies = [1]
        for node, parent in zip(tree.nodes[1:], tree.parents[1:], strict=True):
            self._copies.append(self._copies[parent] * node.quantity)
        self.start = Standing.of(unchanged, self._copies)
        self._tried: dict[frozenset[tuple[str, bytes]], Standing | None] = {frozenset(): self.start}
        loaded = assessed.loaded
        self.parts: dict[str, Part] = {}
        for stated, pointer in raw_nodes(loaded.document["root"]):
            if stated.get("life"):
                name = loaded.copy_of.get(stated["id"]) or stated["id"]
                self.parts.setdefault(name, Part(name, stated, f"/root{pointer}", loaded.origins))
        self.indices = {unchanged.posted_id(index): index for index in range(len(tree.nodes))}
        self.budgets_move = unchanged.checked.budgets_need_lives or unchanged.aim.stated is not None
        """Whether a change to a life changes the budgets too."""

    @classmethod
    async def at_margin(cls, variants: Variants, document: Json, assessed: Evaluated) -> "Bench":
        product = assessed.checked.tree.product
        stated = assessed.aim.stated or product.target
        assert stated is not None
        target = with_margin(stated, product.margin, document["target"])
        return cls(variants, assessed, target, await variants.assess({"/target": target}))

    async def standing(self, setting: Setting) -> Standing | None:
        """None if a model refuses the values."""
        key = _key(setting)
        if key not in self._tried:
            budgets = None if self.budgets_move else self.unchanged.judgement.budgets
            variant = await self._variants.attempt(values_of(setting) | self._target, budgets)
            self._tried[key] = Standing.of(variant, self._copies) if variant else None
        return self._tried[key]

    async def meets(self, setting: Setting, requirement: Requirement | None = None) -> bool:
        """By default, all of them."""
        standing = await self.standing(setting)
        return standing is not None and standing.meets(requirement or self.requirements[-1])

    async def outcome(self, setting: Setting, requirement: Requirement | None = None) -> Outcome:
        """By default, of all of them."""
        standing = await self.standing(setting)
        if standing is None:
            return Outcome(passes=False)
        used = max(map(standing.budget_used, [requirement] if requirement else self.requirements))
        return Outcome(standing.meets(requirement or self.requirements[-1]), excess(used, 1))

    @property
    def tried(self) -> int:
        return len(self._tried)

    def has_tried(self, setting: Setting) -> bool:
        return _key(setting) in self._tried

    def has_room(self, variants: int) -> bool:
        try:
            self._variants.check_room(variants)
        except ValueError:
            return False
        return True

    @cached_property
    def requirements(self) -> list[Requirement]:
        """The innermost first. The last is the product's verdict, which is `meets` only if all are met."""
        tree = self.unchanged.checked.tree
        posted_id = self.unchanged.posted_id
        critical = [index for index, node in enumerate(tree.nodes) if node.safety_critical and index]
        found = [
            Requirement(posted_id(index), frozenset(map(posted_id, held_by(tree, [index]))), index)
            for index in reversed(critical)
        ]
        if tree.product.safety_target:
            found.append(Requirement(None, frozenset(map(posted_id, safety_class(tree))), None))
        return [*found, Requirement(None, frozenset(self.parts), 0)]
