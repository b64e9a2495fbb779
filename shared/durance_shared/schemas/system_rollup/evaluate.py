"""A product's figures from the lives of its parts: exact, or simulated."""

from dataclasses import dataclass, field
from typing import Annotated

from durance_shared.core.base import OPTIONAL, Record, hazard_of
from durance_shared.core.quantities import Quantity
from durance_shared.core.results import Result
from durance_shared.parts.lives import LifeFigures, Origin, PercentLife, Point
from durance_shared.parts.operations import Operation
from durance_shared.product.document import Product
from durance_shared.schemas.system_rollup.findings import Chances, Findings

LIMITED_ACCURACY = 1e-4
"""The `integration_error` from which a roll-up warns, and a verdict allows for it."""


@dataclass(slots=True)
class Importance(Record):
    """Of one copy. F is the product's unreliability; F₁ and F₀ are F with this copy failed and perfect."""

    birnbaum: float | None
    """F₁ − F₀."""
    criticality: float | None
    """(F − F₀) / F."""
    risk_achievement_worth: float | None
    """F₁ / F."""
    risk_reduction_worth: float | None
    """F / F₀."""


@dataclass(slots=True, kw_only=True)
class NodeFigures(Record):
    """Of one copy. A member of a standby or load-sharing group is taken to run throughout at its stated load."""

    reliability: float
    unreliability: float
    id: str
    parent: str | None
    importance: Importance
    origin: Origin | None = None
    """Of its own life, if it has one."""
    correction_factor: float | None = None
    standard_error: Annotated[float | None, OPTIONAL] = None
    """Of either probability, if they rest on a sampled module."""

    @property
    def cumulative_hazard(self) -> float:
        return hazard_of(self.reliability, self.unreliability)


class RollupPoint(Point):
    standard_error: Annotated[float | None, OPTIONAL] = None
    """Of either probability, if they rest on a sampled module."""


class RollupResult(Findings, LifeFigures):
    points: list[RollupPoint]  # type: ignore[assignment]
    nodes: list[NodeFigures]
    """At the first `at`; flat, parents first."""


class SimulatedPoint(RollupPoint):
    """A simulation gives no `density` or `hazard`."""

    standard_error: float
    failures: int
    samples: int


class SimulatedLife(PercentLife):
    standard_error: Quantity | None


@dataclass(slots=True, kw_only=True)
class SimulatedNode(NodeFigures):
    """A simulation gives no importances."""

    standard_error: float = field()


class SimulationResult(RollupResult):
    points: list[SimulatedPoint]  # type: ignore[assignment]
    lives: list[SimulatedLife]  # type: ignore[assignment]
    mean_life_standard_error: Quantity | None
    nodes: list[SimulatedNode]  # type: ignore[assignment]


class NodesResult(Result):
    nodes: list[Chances]
    """At the first `at`, in the order of the roll-up's."""


_PUMP = {"id": "pump", "quantity": 2, "life": {"type": "weibull", "shape": 2, "scale": 9000, "unit": "h"}}
_EXAMPLE = {"root": {"id": "feed", "structure": "parallel", "children": [_PUMP]}, "at": ["1000 h"], "survival": [0.9]}
EVALUATE = Operation("system-rollup", "evaluate", "Roll lives up", Product, RollupResult, _EXAMPLE, needs_lives=True)
SIMULATE = Operation(
    "system-rollup", "simulate", "Simulate a product", Product, SimulationResult, _EXAMPLE, needs_lives=True
)
NODES = Operation("system-rollup", "nodes", "Only each node's figure", Product, NodesResult, _EXAMPLE, needs_lives=True)
