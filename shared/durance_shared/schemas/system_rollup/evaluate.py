"""A product's figures from the lives of its parts."""

from durance_shared.base import Schema
from durance_shared.lives import LifeFigures
from durance_shared.operations import Operation
from durance_shared.product import Product


class Importance(Schema):
    """Of one copy. F is the product's unreliability; F₁ and F₀ are F with this copy failed and perfect."""

    birnbaum: float
    """F₁ − F₀."""
    criticality: float | None
    """(F − F₀) / F."""
    risk_achievement_worth: float | None
    """F₁ / F."""
    risk_reduction_worth: float | None
    """F / F₀."""


class NodeFigures(Schema):
    id: str
    parent: str | None
    reliability: float
    unreliability: float
    importance: Importance


class RollupResult(LifeFigures):
    nodes: list[NodeFigures]
    """At the first `at`; flat, parents first."""


_PUMP = {"id": "pump", "quantity": 2, "life": {"type": "weibull", "shape": 2, "scale": 9000, "unit": "h"}}
_EXAMPLE = {"root": {"id": "feed", "structure": "parallel", "children": [_PUMP]}, "at": ["1000 h"], "survival": [0.9]}
OPERATIONS = [
    Operation("system-rollup", "evaluate", "Roll lives up", Product, RollupResult, _EXAMPLE, needs_lives=True)
]
