"""Jobs: calculations that are stored, and answered later."""

import math
from datetime import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from durance_gateway.schemas.acknowledgement import Acknowledgement
from durance_shared.core.base import OPTIONAL, Count, Name, Schema, Text
from durance_shared.core.errors import InputError, Problem
from durance_shared.core.quantities import Quantity
from durance_shared.core.results import Result, Sampling

MAX_ITEMS = 100_000
JobKind = Literal["calculation", "batch", "sweep", "simulation"]
JobStatus = Literal["queued", "running", "succeeded", "failed", "cancelled"]
UNFINISHED = ("queued", "running")


class SweptField(Schema):
    pointer: Annotated[Text, Field(min_length=1)]
    """A JSON Pointer to a field that the request has. A key of `*` stands for every item."""
    values: Annotated[list[Any], Field(min_length=1, max_length=MAX_ITEMS)]


class JobRequest(Schema):
    """Give `request`, alone or with one of `sweep` and `chunk_samples`; or give `requests`."""

    route: Name = "/v1/assessments"
    """The path of any calculation that takes JSON."""
    name: Annotated[str, Field(max_length=500, pattern=r"^[^\x00]*$")] = ""
    request: dict[str, Any] | None = None
    requests: Annotated[list[Any], Field(min_length=1, max_length=MAX_ITEMS)] | None = None
    """A batch. Each item succeeds or fails alone."""
    sweep: Annotated[list[SweptField], Field(min_length=1, max_length=16)] | None = None
    """Run `request` for every combination of these values. The last field changes fastest."""
    chunk_samples: Annotated[Count, Field(ge=200)] | None = None
    """Run a simulation in seeded chunks of this many samples, and pool them."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("request", "requests")
        self.at_most_one("requests", "sweep", "chunk_samples")
        if self.sweep and (count := math.prod(len(field.values) for field in self.sweep)) > MAX_ITEMS:
            raise InputError("/sweep", f"This has {count:,} combinations. One job may have {MAX_ITEMS:,}.")
        return self

    @property
    def kind(self) -> JobKind:
        if self.request is None:
            return "batch"
        return "sweep" if self.sweep else "simulation" if self.chunk_samples else "calculation"


class Progress(Schema):
    total: int
    """Items, or chunks of a simulation."""
    done: int
    failed: int
    """Of those that are done."""


class Job(Acknowledgement):
    id: str
    name: str
    kind: JobKind
    route: str
    status: JobStatus
    """A batch or a sweep has `failed` only if every item has: look at `progress.failed`."""
    progress: Progress
    created: datetime
    finished: datetime | None


class JobList(Schema):
    jobs: list[Job]
    """Newest first."""


class JobItem(Schema):
    """Has either `result` or `problem`, as the route would answer this item."""

    index: int
    values: Annotated[dict[str, Any] | None, OPTIONAL] = None
    """In a sweep, the value at each pointer."""
    result: Annotated[dict[str, Any] | None, OPTIONAL] = None
    problem: Annotated[Problem | None, OPTIONAL] = None


class PooledPoint(Schema):
    at: Quantity
    reliability: float
    unreliability: float
    standard_error: float
    """With no failures or no survivors, it is that of one."""
    unreliability_lower: float
    unreliability_upper: float
    """With `unreliability_lower`, the Clopper–Pearson interval at 95 %."""
    failures: int
    samples: int


class PooledSimulation(Result):
    points: list[PooledPoint]
    mean_life: Quantity | None
    mean_life_standard_error: Quantity | None
    sampling: Sampling


class JobItems(Schema):
    items: list[JobItem]
    next_offset: int | None
    """The `offset` of the next page, or null after the last."""
