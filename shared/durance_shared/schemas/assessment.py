"""The result of an assessment. Its request is the product document."""

from typing import Literal

from durance_shared.base import Schema
from durance_shared.lives import PercentLife, Point
from durance_shared.product import Target
from durance_shared.quantities import Quantity
from durance_shared.results import Result
from durance_shared.schemas.system_rollup.evaluate import Importance

Verdict = Literal["meets", "misses", "incomplete"]


class SystemFigures(Schema):
    """The whole product. The probabilities are at the target's usage; the rest is null if a part has no life."""

    reliability: float
    unreliability: float
    lives: list[PercentLife] | None
    mean_life: Quantity | None
    curve: list[Point] | None


class AssessedNode(Schema):
    """One copy of a node, at the target's usage."""

    id: str
    name: str | None
    part_number: str | None
    parent: str | None
    quantity: int
    is_part: bool
    """False for an assembly."""
    safety_critical: bool
    criterion: str | None
    required_reliability: float
    required_unreliability: float
    reliability: float
    unreliability: float
    budget_used: float | None
    """Predicted −ln R over allotted −ln R; null if that is infinite."""
    importance: Importance
    verdict: Verdict


class Assessment(Result):
    name: str | None
    target: Target
    verdict: Verdict
    system: SystemFigures
    nodes: list[AssessedNode]
    """Flat, parents first."""


ASSESSMENT_EXAMPLE = {
    "name": "Cleaning fan",
    "target": {"reliability": 0.99, "at": "1 year"},
    "duty": {"days_per_year": 100, "hours_per_day": 21.6},
    "root": {
        "id": "fan",
        "children": [
            {"id": "belt", "repair_cost": 7000, "life": {"type": "weibull", "shape": 3, "scale": 15000, "unit": "h"}},
            {
                "id": "bearing",
                "quantity": 2,
                "repair_cost": 8000,
                "life": {
                    "type": "rolling_bearing",
                    "kind": "ball",
                    "dynamic_rating": "32.5 kN",
                    "regimes": [{"load": "2.8 kN", "speed": "900 rpm", "share": 1}],
                },
            },
        ],
    },
}
