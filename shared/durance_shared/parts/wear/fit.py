"""A wear process from measurements of several specimens."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from durance_shared.core.base import OPTIONAL, Name, NonNegative, Schema, Whole
from durance_shared.core.errors import InputError
from durance_shared.core.limits import MAX_POINTS
from durance_shared.core.quantities import LENGTH, Length, Quantity, UnitOf, UsageUnit
from durance_shared.core.results import Result
from durance_shared.parts.operations import Operation
from durance_shared.parts.wear.process import WearProcess
from durance_shared.tables import TableOptions, TableReport

WearUnit = Annotated[str, UnitOf(LENGTH)]


class Specimen(Schema):
    id: Name | None = None
    usage: Annotated[list[NonNegative], Field(max_length=MAX_POINTS)]
    """In any order; a usage may repeat."""
    wear: Annotated[list[float | None], Field(max_length=MAX_POINTS)]
    """One for each usage; null for a gap."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.usage) != len(self.wear):
            raise InputError("/wear", "Give one `wear` for each `usage`, with null for a gap.")
        return self


class FitSettings(Schema):
    confidence: Annotated[float, Field(ge=0.5, le=0.999)] = 0.95
    """Of the two-sided bounds. The type is tested at 1 minus this."""
    process_type: Annotated[int, Field(ge=1, le=5), Whole] | None = None
    """Fit this one of the five types, whatever the tests say. Scatter that is estimated as zero stays zero."""
    phases: Literal["find", "none"] = "find"
    increments: Literal["find", "gamma", "wiener"] = "find"
    """Fit this process of random steps, whatever the tests say. Not with types 3 to 5."""
    measurement_std: Length | None = None
    """The standard deviation of one reading's error; estimated if absent."""

    @model_validator(mode="after")
    def _check_increments(self) -> Self:
        if self.increments != "find" and (self.process_type or 1) >= 3:
            raise InputError("/increments", "A process with `increments` has no random rate. Use type 1 or 2, or none.")
        return self


class WearFitRequest(FitSettings):
    usage_unit: UsageUnit
    wear_unit: WearUnit
    specimens: Annotated[list[Specimen], Field(min_length=1, max_length=MAX_POINTS)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if sum(len(specimen.usage) for specimen in self.specimens) > MAX_POINTS:
            raise InputError("/specimens", f"Give at most {MAX_POINTS:,} readings in all.", code="too_large")
        return self


class WearFileOptions(TableOptions, FitSettings):
    model_config = TableOptions.model_config

    usage_unit: UsageUnit | None = None
    """If the headings do not give it."""
    wear_unit: WearUnit | None = None
    """If the headings do not give it."""
    usage_column: Name | None = None
    """The column's heading, if it is not a usual one."""
    wear_column: Name | None = None
    specimen_column: Name | None = None
    plot: bool = False
    """Asks for the readings and the fitted paths, to draw."""
    limit: Length | None = None
    """With `plot`: the wear limit, as far as which the paths are drawn."""

    @model_validator(mode="after")
    def _check_limit(self) -> Self:
        if self.limit and not self.plot:
            raise InputError("/limit", "A fit needs no limit. Set `plot` to have it drawn, or leave it out.")
        return self


class Bounded(Schema):
    """An estimate with its confidence bounds. A bound is null where the data sets none."""

    estimate: Quantity | float
    lower: Quantity | float | None
    upper: Quantity | float | None


class Finding(Schema):
    feature: Literal["initial_scatter", "rate_scatter", "correlation", "run_in", "acceleration"]
    p_value: float
    """The chance of evidence this strong if the feature were absent."""
    supported: bool


class FittedIncrements(Schema):
    type: Literal["gamma", "wiener"]
    std: Bounded
    """Of the wear that is gained in steady running for `over`."""
    over: Quantity


class SpecimenPath(Specimen):
    path: list[float] | None
    """At the plot's `usage`: the process's shape, fitted to this specimen alone. Null if it was read at one usage."""


class WearPlot(Schema):
    usage_unit: str
    wear_unit: str
    limit: float | None
    usage: list[float]
    mean: list[float]
    band: float
    """The share of parts that lies between `lower` and `upper`, if the fit is exact."""
    lower: list[float]
    upper: list[float]
    specimens: list[SpecimenPath]
    """The first 100."""


class WearFit(Result):
    process: WearProcess
    """Any other wear route accepts it."""
    process_type: int
    """Of GOST 30479 §А.3: 1 nothing random, 2 initial wear, 3 the rate, 4 both, 5 both and correlated."""
    reason: str
    findings: list[Finding]
    measurement_std: Quantity
    initial_mean: Bounded
    initial_std: Bounded | None
    rate_mean: Bounded
    rate_std: Bounded | None
    correlation: Bounded | None
    run_in_end: Bounded | None
    onset: Bounded | None
    """The usage at which wear starts to accelerate."""
    onset_wear: Bounded | None
    """The mean wear there, which is itself a limit (§5.10)."""
    increments: FittedIncrements | None
    """Null unless the readings show wear in random steps, or they are asked for."""
    increments_p_value: float | None
    """The chance of evidence this strong if there were no steps; null if the readings are too few to test."""
    plot: Annotated[WearPlot | None, OPTIONAL] = None
    """With the file route's option `plot`."""
    table: Annotated[TableReport | None, OPTIONAL] = None
    """If the data came from a file: its columns, and the rows that were left out."""


_USAGE = [0, 500, 1000, 1500, 2000]
_WEAR = [[21, 44, 71, 94, 121], [16, 37, 55, 77, 95], [25, 55, None, 116, 144], [19, 46, 75, 101, 130]]
_EXAMPLE = {"usage_unit": "h", "wear_unit": "um", "specimens": [{"usage": _USAGE, "wear": wear} for wear in _WEAR]}
WEAR_FIT = Operation(
    "wear",
    "fit",
    "Fit a wear process to measurements",
    WearFitRequest,
    WearFit,
    _EXAMPLE,
    file_options=WearFileOptions,
)
