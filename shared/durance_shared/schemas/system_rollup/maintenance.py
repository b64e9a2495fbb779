"""Availability, replacements, spares and the replacement interval of one item."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from durance_shared.core.base import Count, Schema, Unused
from durance_shared.core.duty import Duty
from durance_shared.core.errors import InputError
from durance_shared.core.quantities import Quantity, Usage
from durance_shared.core.results import Result
from durance_shared.parts.operations import Operation
from durance_shared.product.document import Life
from durance_shared.product.options import RepairTime, SparesConfidence

Cost = Annotated[float, Field(ge=1e-30, le=1e30)]


class Maintenance(Schema):
    life: Life
    at: Annotated[list[Usage], Field(max_length=50)] = Field(default_factory=list)
    """The usages, from new, over which to count replacements."""
    duty: Duty | None = None
    repair_time: RepairTime | None = None
    """The mean time that one failure takes out of service: running hours lost, or calendar days."""
    fleet_size: Count = 1
    """How many such items draw on one stock of spares."""
    confidence: SparesConfidence | None = None
    """The chance with which the spares must last."""
    planned_cost: Cost | None = None
    """Of a replacement before failure."""
    failure_cost: Cost | None = None
    """The whole cost of a replacement after failure, in the same currency."""

    def unused(self) -> Unused:
        if self.given("fleet_size") and not self.at:
            yield "fleet_size", "a fleet's replacements are counted over a usage. Give `at`."

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.planned_cost is None) != (self.failure_cost is None):
            missing = "planned_cost" if self.planned_cost is None else "failure_cost"
            raise InputError(f"/{missing}", "Give both `planned_cost` and `failure_cost`, or neither.")
        if self.confidence is not None and not self.at:
            raise InputError("/at", 'Give `at`, such as ["5000 h"]: the usage that the spares must cover.')
        return self


class Availability(Schema):
    availability: float
    unavailability: float


class Spares(Schema):
    count: int
    shortage_risk: float
    """The chance that the fleet needs more than `count`."""


class Replacements(Schema):
    at: Quantity
    expected_replacements: float
    """Of one item, which runs to failure."""
    fleet_replacements: float
    mean_availability: Availability | None
    """Usage over usage plus expected time in repair. Null without `repair_time`."""
    spares: Spares | None
    """For the fleet. Null without `confidence`."""


class AgeReplacement(Schema):
    pays: bool
    interval: Quantity | None
    """The age at which to replace an item that has not failed; null if none pays."""
    unreliability: float | None
    """The share of items that fail before that age."""
    cost_rate: float
    """Of the best policy, per one unit of `cost_rate_per`."""
    run_to_failure_cost_rate: float
    cost_rate_per: str
    saving: float
    """As a share of the cost of running to failure."""


class MaintenanceResult(Result):
    mean_life: Quantity | None
    steady_state: Availability | None
    """Null without `repair_time`."""
    points: list[Replacements]
    age_replacement: AgeReplacement | None
    """Null without the costs."""


_EXAMPLE = {
    "life": {"type": "weibull", "shape": 2.5, "scale": 1000, "unit": "h"},
    "at": ["3000 h"],
    "repair_time": "8 h",
    "fleet_size": 20,
    "confidence": 0.95,
    "planned_cost": 1,
    "failure_cost": 5,
}
MAINTENANCE = Operation(
    "system-rollup",
    "maintenance",
    "Availability, replacements, spares and the replacement interval of one item",
    Maintenance,
    MaintenanceResult,
    _EXAMPLE,
    life_fields=("/life",),
)
