"""The result of an assessment. Its request is the product document."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from durance_gateway.schemas.details import Calculation, Coverage, InspectedWear, ScreeningCheck
from durance_gateway.schemas.estimates import Forecast
from durance_shared.core.base import OPTIONAL, Schema
from durance_shared.core.quantities import Quantity
from durance_shared.core.results import Notice, Result, Sampling
from durance_shared.core.targets import Requirement, Target
from durance_shared.parts.drives.solution import SolvedDrive
from durance_shared.parts.lives import PercentLife, Point
from durance_shared.product.options import Stage
from durance_shared.schemas.allocation.redundancy import RedundancyResult
from durance_shared.schemas.system_rollup.evaluate import NodeFigures
from durance_shared.schemas.system_rollup.findings import Chances, Findings
from durance_shared.schemas.system_rollup.maintenance import Availability

Verdict = Literal["meets", "misses", "incomplete"]


class MarginSetter(Schema):
    """What turns the verdict at the margin."""

    requirement: Literal["target", "safety_critical", "safety_target", "screening"]
    """The product's own figure, a safety-critical node's budget, their class's target, or a part's screening."""
    id: Annotated[str | None, OPTIONAL] = None
    """Of that node or part."""


class SystemFigures(Schema):
    """The whole product. The probabilities are at the target's usage; the rest is null if a part has no life."""

    reliability: float
    unreliability: float
    lives: list[PercentLife] | None
    mean_life: Quantity | None
    curve: list[Point] | None
    margin: float | None = None
    """How many times the target's usage, mean life, or uptime per downtime can be asked for before the verdict turns.
    Null if it is unknown or infinite."""
    margin_set_by: Annotated[MarginSetter | None, OPTIONAL] = None
    overall_margin: Annotated[float | None, OPTIONAL] = None
    """That of the product's own figure alone, whatever its safety-critical parts and screening checks do."""
    when_new: Annotated[Chances | None, OPTIONAL] = None
    """With `details` and no `at`: where the curve starts, at no usage."""
    steady_state: Annotated[Availability | None, OPTIONAL] = None
    """If the target is an availability."""
    sampling: Annotated[Sampling | None, OPTIONAL] = None


class Change(Schema):
    pointer: str
    """Into the product document."""
    current: Any
    value: Any
    """What to put there."""


class Suggestion(Schema):
    """One way to meet a budget, enough by itself."""

    field: str
    """The design field, as a pointer into the node's `life`."""
    factor: float | None
    """The new value over the present one; null if no value in range works."""
    changes: list[Change]
    message: str


class Fix(Schema):
    suggestions: list[Suggestion]
    replacement_interval: Quantity | None
    """Replacing the part this often, by the node's field of this name, would meet its budget; null if none would."""


class Option(Change):
    message: str
    relabel: dict[str, Any]
    """Values to set after `value`, by pointer, so that a changed life does not cite its old source."""


class PlannedChange(Option):
    """Its `message` is a sentence that names the alternatives too."""

    id: str
    """Of the node that changes."""
    alternatives: list[Option]
    """Each would do in place of this change."""


class Plan(Schema):
    """The fewest changes that make the verdict `meets` at `margin` times the target's usage."""

    margin: float
    changes: list[PlannedChange]
    """All are needed. There are none if the product meets its target, or if there is no plan."""
    fewest_parts: Annotated[bool | None, OPTIONAL] = None
    """With changes: true if no plan changes fewer parts, false if there were too many ways to try."""
    document: dict[str, Any] | None
    """The product with the changes made; null if there is no plan."""
    obstacles: list[Notice]
    """What stands in the way, if there is no plan."""


@dataclass(slots=True, kw_only=True)
class AssessedNode(NodeFigures):
    """One copy of a node, at the target's usage."""

    name: str | None
    part_number: str | None
    quantity: int
    is_part: bool
    """False for an assembly."""
    safety_critical: bool
    criterion: str | None
    required_reliability: float
    required_unreliability: float
    budget_used: float | None
    """Predicted −ln R over allotted −ln R; null if that is infinite."""
    risk_share: float | None = None
    """Of the product's risk, for all its copies and all that it holds. Null only in an older stored result."""
    verdict: Verdict
    screened_out: bool = False
    """It reaches no limit state, so it is left out of the roll-up and has no budget."""
    standard_error: Annotated[float | None, OPTIONAL] = None
    """Of its probabilities, if they are simulated."""
    fix: Annotated[Fix | None, OPTIONAL] = None
    """With `suggest`, for a part that misses."""
    required_by_plan: Annotated[bool | None, OPTIONAL] = None
    """True if its life is only what a plan demands of it."""
    copy_of: Annotated[str | None, OPTIONAL] = None
    """The id in the document, of a node whose copies fill different places in a drive and so are listed apart."""


class Assessment(Findings, Result):
    name: str | None
    stage: Annotated[Stage | None, OPTIONAL] = None
    headline: str | None = None
    """The verdict and the margin in one sentence. Null only in an older stored result."""
    target: Target
    verdict: Verdict
    safety_target: Annotated[Requirement | None, OPTIONAL] = None
    safety_verdict: Annotated[Verdict | None, OPTIONAL] = None
    """Of `safety_critical` against `safety_target`."""
    system: SystemFigures
    nodes: list[AssessedNode]
    """Flat, parents first."""
    drives: Annotated[list[SolvedDrive] | None, OPTIONAL] = None
    forecast: Annotated[Forecast | None, OPTIONAL] = None
    """If a life is estimated, or a part with no life has a `kind`."""
    plan: Annotated[Plan | None, OPTIONAL] = None
    """With `suggest`."""
    calculations: Annotated[list[Calculation] | None, OPTIONAL] = None
    """With `details`, as are the next three."""
    coverage: Annotated[list[Coverage] | None, OPTIONAL] = None
    screening: Annotated[list[ScreeningCheck] | None, OPTIONAL] = None
    wear_limits: Annotated[list[InspectedWear] | None, OPTIONAL] = None
    redundancy: Annotated[RedundancyResult | None, OPTIONAL] = None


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
