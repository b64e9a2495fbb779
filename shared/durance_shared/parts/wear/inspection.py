"""What may be found at an inspection, how long a measured part has left, and when to look again."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from durance_shared.core.base import OpenShare, Schema, Unused
from durance_shared.core.duty import Duty
from durance_shared.core.errors import InputError
from durance_shared.core.limits import MAX_POINTS
from durance_shared.core.quantities import Length, PositiveUsage, Quantity, Usage, UsageUnit
from durance_shared.core.results import Result
from durance_shared.parts.lives import LifeModel, LifeResult, Origin
from durance_shared.parts.operations import Operation
from durance_shared.parts.wear.process import MeasuredWear, RandomWear, WearProcess, WearRate
from durance_shared.probability.distributions import Constant


class Wearing(Schema):
    limit: Length
    rate: WearRate | None = None
    process: WearProcess | None = None
    """In place of `rate`."""

    @property
    def given_process(self) -> WearProcess | None:
        return WearProcess(initial=Constant(value=0, unit="um"), rate=self.rate) if self.rate else self.process

    @property
    def process_pointer(self) -> str:
        return "" if self.rate else "/process"


class NextRun(Wearing):
    """The run from one inspection to the next."""

    age: Usage | None = None
    """The part's usage at the start of the run; needed if the process has phases."""
    mate_run_in: RandomWear | None = None
    """The wear that this part loses, on top of its own, while a replaced mate runs in. All of it counts at the start of
    the run (§5.6)."""
    risk: OpenShare | None = None
    """Of reaching the limit during the run. If absent, the mean wear is used."""
    duty: Duty | None = None

    def unused(self) -> Unused:
        if self.process and self.process.correlation:
            yield "process/correlation", "only the wear gained during the run counts, whatever the part began with."

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("rate", "process")
        if self.age is None and self.process and (self.process.run_in or self.process.acceleration):
            raise InputError("/age", "This process has phases, so give the part's `age` at the inspection.")
        return self


class PermissibleRequest(NextRun):
    interval: PositiveUsage


class Permissible(Result):
    permissible: Quantity
    """The most wear with which a part may go back into service."""


class IntervalRequest(NextRun):
    wear: MeasuredWear
    """The wear measured, or the most that is let through."""
    unit: UsageUnit | None = None
    """Of the answer; that of the rate if absent."""


class InspectionInterval(Result):
    interval: Quantity | None
    """Null if the limit is never that likely to be reached."""


class Reading(Schema):
    at: Usage
    wear: MeasuredWear


class RemainingLife(Wearing, LifeModel):
    """Usage counts from the last reading. With neither `rate` nor `process`, the readings stand alone."""

    design_fields: ClassVar[tuple[str, ...]] = ("/limit",)
    origin: ClassVar[Origin] = "test"
    route_fields = ("at", "survival", "risk")

    type: Literal["remaining_life"] = "remaining_life"
    readings: Annotated[list[Reading], Field(min_length=1, max_length=MAX_POINTS)]
    measurement_std: Length | None = None
    """The standard deviation of one reading's error."""
    risk: OpenShare | None = None
    """Asks for `next_inspection`."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.at_most_one("rate", "process")
        return self


class RemainingLifeResult(LifeResult):
    next_inspection: Quantity | None
    """The usage, from the last reading, at which `risk` is reached."""


_RUN = {"limit": "0.3 mm", "rate": {"type": "normal", "mean": 0.05, "std": 0.01, "unit": "um/h"}, "risk": 0.01}
_READINGS = [{"at": "1000 h", "wear": "80 um"}, {"at": "2000 h", "wear": "141 um"}]
_REMAINING = {
    "limit": "0.3 mm",
    "process": {"initial": "20 um", "rate": _RUN["rate"]},
    "readings": _READINGS,
    "measurement_std": "3 um",
    "risk": 0.01,
    "at": ["2500 h"],
}
PERMISSIBLE = Operation(
    "wear",
    "permissible",
    "The most wear that may pass an inspection",
    PermissibleRequest,
    Permissible,
    {**_RUN, "interval": "2000 h"},
)
INSPECTION_INTERVAL = Operation(
    "wear",
    "inspection-interval",
    "The longest run to the next inspection",
    IntervalRequest,
    InspectionInterval,
    {**_RUN, "wear": "0.15 mm"},
)
REMAINING_LIFE = Operation(
    "wear",
    "remaining-life",
    "The life left to one part, from its own readings",
    RemainingLife,
    RemainingLifeResult,
    _REMAINING,
)
