"""Lives seen in tests and in the field: fitted laws, and estimates that assume no law."""

import re
from typing import Annotated, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, PrivateAttr, Tag, model_validator

from durance_shared.core.base import OPTIONAL, Name, OpenShare, Schema, Whole
from durance_shared.core.errors import InputError
from durance_shared.core.limits import MAX_POINTS
from durance_shared.core.quantities import Quantity, Usage, UsageUnit, axis_of
from durance_shared.core.results import Notice, Result
from durance_shared.parts.lives import LifeModel, LifeResult, Origin
from durance_shared.parts.operations import Operation
from durance_shared.probability.distributions import LifeLaw
from durance_shared.tables import TableOptions, TableReport

MAX_ROWS = 500_000
MAX_COUNT = 10**9

LawName = Literal["weibull", "weibull_3p", "lognormal", "normal", "exponential", "gamma"]
_SPELLINGS = {"weibull2": "weibull", "weibull2p": "weibull", "weibull3": "weibull_3p", "weibull3p": "weibull_3p"}


def _law_name(given: object) -> object:
    """Other programs write `Weibull_2P` and `log-normal`."""
    if not isinstance(given, str):
        return given
    name = re.sub(r"[ _-]", "", given.lower())
    return _SPELLINGS.get(name, name)


GivenLaw = Annotated[LawName, BeforeValidator(_law_name)]
LawOrBest = Annotated[Literal[LawName, "best"], BeforeValidator(_law_name)]
Paper = Literal["weibull", "lognormal", "normal"]
BoundsMethod = Literal["likelihood_ratio", "fisher_matrix"]
Confidence = Annotated[float, Field(ge=0.5, le=0.9999)]
WeibullShape = Annotated[float, Field(ge=0.05, le=200)]
Age = Annotated[float, Field(ge=0, le=1e250)]
Units = Annotated[int, Field(ge=0, le=MAX_COUNT), Whole]


class Counted(Schema):
    value: Age
    count: Units = 1


class Interval(Schema):
    """Units that worked at `lower` and had failed by `upper`."""

    lower: Age
    upper: Age
    count: Units = 1

    @model_validator(mode="before")
    @classmethod
    def _from_pair(cls, given: object) -> object:
        """`{value: [lower, upper], count}`, like a counted failure."""
        match given:
            case {"value": [lower, upper], **rest} if not {"lower", "upper"} & rest.keys():
                return {"lower": lower, "upper": upper, **rest}
        return given


def _a_pair(given: object) -> object:
    if isinstance(given, list) and (len(given) != 2 or None in given):
        raise ValueError(
            "Write `[lower, upper]`, or `{lower, upper, count}`. With no lower end give 0; with no upper end the unit "
            "belongs in `suspensions`."
        )
    return given


def _ordered(interval: list[float] | Interval) -> list[float] | Interval:
    lower, upper = interval if isinstance(interval, list) else (interval.lower, interval.upper)
    if upper < lower or upper == 0:
        raise ValueError("The upper end must be above zero, and not below the lower end.")
    return interval


def _after_start(failure: float | Counted) -> float | Counted:
    if getattr(failure, "value", failure) == 0:
        raise ValueError("A failure's usage must be above zero. Give one found at once as an interval from 0.")
    return failure


# This runs for every row, so it tests for plain types: isinstance is slow on pydantic classes.
_BY_FORM = Discriminator(lambda given: "<plain>" if isinstance(given, (float, int, list, str)) else "<object>")
Observation = Annotated[Annotated[Age, Tag("<plain>")] | Annotated[Counted, Tag("<object>")], _BY_FORM]
_Pair = Annotated[list[Age], Field(min_length=2, max_length=2), BeforeValidator(_a_pair)]
_Between = Annotated[Annotated[_Pair, Tag("<plain>")] | Annotated[Interval, Tag("<object>")], _BY_FORM]


class LifeData(Schema):
    unit: UsageUnit
    failures: list[Annotated[Observation, AfterValidator(_after_start)]] = Field([], max_length=MAX_ROWS)
    """Usages at failure, each a number or `{value, count}`."""
    suspensions: list[Observation] = Field([], max_length=MAX_ROWS)
    """Usages of units that had not failed when last seen."""
    intervals: list[Annotated[_Between, AfterValidator(_ordered)]] = Field([], max_length=MAX_ROWS)
    """Failures between two inspections, each `[lower, upper]` or `{lower, upper, count}`."""
    confidence: Confidence = 0.9
    """Of the two-sided bounds."""
    _file_warnings: list[Notice] = PrivateAttr(default_factory=list)
    _file_table: TableReport | None = PrivateAttr(default=None)

    def read_with(self, warnings: list[Notice], table: TableReport) -> Self:
        self._file_warnings = warnings
        self._file_table = table
        return self

    @property
    def file_table(self) -> TableReport | None:
        return self._file_table

    @property
    def file_warnings(self) -> list[Notice]:
        return list(self._file_warnings)


class Fit(LifeData, LifeModel):
    origin: ClassVar[Origin] = "test"
    route_fields = ("at", "survival", "confidence", "bounds")

    type: Literal["fit"] = "fit"
    law: LawOrBest
    """`best` ranks the `candidates` and takes the first."""
    candidates: Annotated[list[GivenLaw], Field(min_length=1, max_length=6)] | None = None
    """The laws to rank; with `best`, all of them if absent."""
    bounds: BoundsMethod = "likelihood_ratio"
    shape: Annotated[WeibullShape | None, OPTIONAL] = None
    """A Weibull shape known from other evidence. Only the scale is then fitted (Weibayes), so one failure is enough."""
    _plotted: bool = PrivateAttr(default=False)

    def with_plot(self, plotted: bool) -> Self:
        self._plotted = plotted
        return self

    @property
    def plotted(self) -> bool:
        return self._plotted

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        if self.shape is not None and self.law != "weibull":
            raise InputError("/shape", "A known `shape` is a Weibull law's. Set `law` to `weibull`, or drop `shape`.")
        return self


class Parameter(Schema):
    """In the terms and the unit of `life`."""

    name: str
    value: float
    standard_error: float | None
    lower: float | None
    upper: float | None


class ProbabilityBounds(Schema):
    reliability_lower: float | None
    reliability_upper: float | None
    unreliability_lower: float | None
    unreliability_upper: float | None


class PointBounds(ProbabilityBounds):
    at: Quantity


class LifeBounds(Schema):
    survival: float
    lower: Quantity | None
    upper: Quantity | None


class Bounds(Schema):
    """Two-sided: each end alone holds with (1 + `confidence`)/2. The method is that of `parameters` too."""

    method: BoundsMethod
    confidence: float
    points: list[PointBounds]
    lives: list[LifeBounds]


class GoodnessOfFit(Schema):
    log_likelihood: float
    """Of densities per one `unit`."""
    aic: float
    bic: float
    """It counts every unit, suspended or not."""
    kolmogorov_smirnov: float | None
    """The largest gap between the law's reliability and the product-limit estimate. Tables of critical values do not
    apply to it."""
    chi_square: float | None
    degrees_of_freedom: int | None
    p_value: float | None
    """Of `chi_square`. A small one speaks against the law."""


class Candidate(Schema):
    law: LawName
    life: LifeLaw | None = None
    goodness_of_fit: GoodnessOfFit | None = None
    refusal: str | None = None
    """Why this law could not be fitted."""


class PlotTick(Schema):
    unreliability: float
    height: float


class PlotPoint(PlotTick):
    usage: float


class PlotCurvePoint(Schema):
    """The heights of the law and of its bounds. One is null where it is infinite or unknown."""

    usage: float
    height: float | None
    lower: float | None
    upper: float | None


class ProbabilityPlot(Schema):
    """Draw `height` on an even scale, against `usage` on a logarithmic one; on normal paper, an even one too."""

    paper: Paper
    unit: str
    points: list[PlotPoint]
    """The failures. Of more than 500, that many at even steps of rank."""
    curve: list[PlotCurvePoint]
    ticks: list[PlotTick]
    """For the axis of the share failed."""


class FitResult(LifeResult):
    law: LawName
    parameters: list[Parameter]
    bounds: Bounds
    goodness_of_fit: GoodnessOfFit
    ranking: Annotated[list[Candidate] | None, OPTIONAL] = None
    """By AIC, best first."""
    plot: Annotated[ProbabilityPlot | None, OPTIONAL] = None
    """With the file route's option `plot`."""
    table: Annotated[TableReport | None, OPTIONAL] = None
    """If the data came from a file: its columns, and the rows that were left out."""


class EmpiricalLife(LifeData):
    at: Annotated[list[Usage], Field(max_length=MAX_POINTS)] = Field(default_factory=list)

    @model_validator(mode="after")
    def _check(self) -> Self:
        for index, usage in enumerate(self.at):
            if usage.axis != axis_of(self.unit):
                raise InputError(f"/at/{index}", f"Give this usage in the data's terms, such as {self.unit}.")
        return self


class EmpiricalStep(ProbabilityBounds):
    """At one failure time, or at the end of one interval."""

    since: Quantity | None
    """The start of the interval; null for a failure time."""
    at: Quantity
    at_risk: float
    failures: int
    expected_failures: Annotated[float | None, OPTIONAL] = None
    """With intervals that overlap: the failures that Turnbull's estimate puts here. `failures` is this, rounded."""
    reliability: float
    unreliability: float
    conditional_reliability: float
    """Of those at risk."""
    density: float | None
    """Over the interval, per one `unit`."""
    hazard: float | None
    """Over the interval: the failures over the units at risk and its length."""


class EmpiricalPoint(PointBounds):
    reliability: float | None
    unreliability: float | None


class EmpiricalResult(Result):
    estimates: list[EmpiricalStep]
    points: list[EmpiricalPoint]
    table: Annotated[TableReport | None, OPTIONAL] = None
    """If the data came from a file: its columns, and the rows that were left out."""


class LifeFileOptions(TableOptions):
    unit: UsageUnit | None = None
    """Of the usages, unless their heading gives it."""
    usage_column: Name | None = None
    """The heading of the usages, if it is not recognised."""
    status_column: Name | None = None
    count_column: Name | None = None
    all_failed: bool = False
    """Says that every row is a failure, in a table with no status."""
    confidence: Confidence = 0.9
    at: list[Usage] = Field([], max_length=MAX_POINTS)


class FitFileOptions(LifeFileOptions):
    law: LawOrBest
    candidates: list[GivenLaw] = Field([], max_length=6)
    bounds: BoundsMethod = "likelihood_ratio"
    shape: WeibullShape | None = None
    plot: bool = False
    """Asks for the points and lines of a probability plot."""
    survival: list[OpenShare] = Field([], max_length=MAX_POINTS)


_FIT = {
    "law": "weibull",
    "unit": "h",
    "failures": [410, 790, 1020, 1300, 1480, 1850],
    "suspensions": [{"value": 2000, "count": 14}],
    "at": ["500 h"],
    "survival": [0.9],
}
_GROUPS = [{"lower": 0, "upper": 100, "count": 4}, {"lower": 100, "upper": 200, "count": 12}]
_EMPIRICAL = {"unit": "h", "intervals": _GROUPS, "suspensions": [{"value": 200, "count": 34}]}
FIT = Operation("component-life", "fit", "Fit a law to life data", Fit, FitResult, _FIT, file_options=FitFileOptions)
EMPIRICAL_LIFE = Operation(
    "component-life",
    "empirical-life",
    "Kaplan–Meier, grouped and Turnbull estimates from life data",
    EmpiricalLife,
    EmpiricalResult,
    _EMPIRICAL,
    file_options=LifeFileOptions,
)
