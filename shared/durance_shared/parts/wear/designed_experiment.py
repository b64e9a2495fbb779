"""A two-level designed experiment whose response is followed over usage (GOST 27.301 app. 2 §2.7)."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from durance_shared.core.base import Name, NonNegative, OpenShare, Schema, Whole
from durance_shared.core.errors import InputError
from durance_shared.core.quantities import ANY, Quantity, UnitOf, UsageUnit
from durance_shared.core.results import Result
from durance_shared.parts.lives import LifeModel, LifeResult, Origin
from durance_shared.parts.operations import Operation
from durance_shared.parts.wear.safety_parameter import Side
from durance_shared.probability.distributions import LifeLaw
from durance_shared.probability.expressions.formula import Figure, GivenFigure

MAX_FACTORS = 63
MAX_RUNS = 1024
MAX_READINGS = 200
Interaction = Annotated[list[Name], Field(min_length=2, max_length=8)]


class Factor(Schema):
    """Without `low` and `high`, they are the least and the greatest of the runs' `levels`, or else −1 and 1."""

    name: Name
    low: GivenFigure | None = None
    high: GivenFigure | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.low is None) != (self.high is None):
            raise InputError("/low" if self.low is None else "/high", "Give both `low` and `high`, or neither.")
        return self


class Run(Schema):
    levels: Annotated[dict[Name, GivenFigure], Field(max_length=MAX_FACTORS)] | None = None
    """Every factor's value."""
    high: Annotated[list[Name], Field(max_length=MAX_FACTORS)] | None = None
    """In place of `levels`: the factors at their high level. The rest are at their low one."""
    responses: Annotated[list[float | None], Field(max_length=MAX_READINGS)]
    """One for each `usage`, in `response_unit`; null for a gap."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("levels", "high")
        return self


class ExperimentRequest(Schema):
    factors: Annotated[list[Factor], Field(min_length=1, max_length=MAX_FACTORS)]
    interactions: Annotated[list[Interaction], Field(max_length=64)] = Field(default_factory=list)
    """Products of factors to fit, beside the factors themselves."""
    usage: Annotated[list[NonNegative], Field(min_length=2, max_length=MAX_READINGS)]
    """When the responses were read, in `usage_unit`."""
    usage_unit: UsageUnit
    response_unit: Annotated[str, UnitOf(ANY)] | None = None
    runs: Annotated[list[Run], Field(min_length=2, max_length=MAX_RUNS)]
    degree: Annotated[int, Field(ge=1, le=6), Whole] | None = None
    """Of the polynomials in usage. By default 3, as in the standard, or less if there are under 5 readings."""
    conditions: Annotated[dict[Name, GivenFigure], Field(max_length=MAX_FACTORS)] | None = None
    """Every factor's value in service."""
    limit: GivenFigure | None = None
    side: Side = "upper"
    """`upper` if the response must stay below the limit, `lower` if above."""
    risk: OpenShare | None = None
    """Asks for the usage by which one more machine has reached the limit with this probability."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        for given, needed in (("risk", "limit"), ("limit", "conditions")):
            if getattr(self, given) is not None and getattr(self, needed) is None:
                raise InputError(f"/{needed}", f"With `{given}`, give `{needed}` too.")
        for index, run in enumerate(self.runs):
            if len(run.responses) != len(self.usage):
                raise InputError(f"/runs/{index}/responses", "Give one response for each `usage`, and null for a gap.")
        return self


class ExperimentLife(ExperimentRequest, LifeModel):
    """The usage until one more machine's response reaches its limit."""

    design_fields: ClassVar[tuple[str, ...]] = ("/limit",)
    origin: ClassVar[Origin] = "test"
    route_fields = ("at", "survival", "risk")

    type: Literal["designed_experiment"] = "designed_experiment"
    conditions: Annotated[dict[Name, GivenFigure], Field(max_length=MAX_FACTORS)]
    """Every factor's value in service."""
    limit: GivenFigure


class ExperimentLifeResult(LifeResult):
    time_to_limit: Quantity | None = None
    time_at_risk: Quantity | None = None


class FittedTerm(Schema):
    factors: list[str]
    """Their coded values multiply the term; none for the constant."""
    coefficients: list[float]
    """Of the orthogonal polynomials, from degree 0. The first is the main effect: half the change from low to high."""
    standard_errors: list[float] | None
    """From the scatter between runs; null if the plan has no run to spare."""


class PredictedResponse(Schema):
    usage: Quantity
    response: Figure


class ExperimentResult(Result):
    time_to_limit: Quantity | None = None
    """When the fitted response first reaches the limit under the `conditions`."""
    time_at_risk: Quantity | None = None
    life: LifeLaw | None = None
    """The law of that time for one more machine, which any other route accepts."""
    terms: list[FittedTerm]
    responses: list[PredictedResponse]
    """Fitted under the `conditions`, at each `usage`."""
    expression: str
    """The fitted response for other routes, in the plain numbers `t` (usage) and `x1`, `x2`, … (coded factors)."""
    orthogonal: bool


_EXAMPLE = {
    "factors": [{"name": "pressure", "low": "2 MPa", "high": "6 MPa"}, {"name": "oil"}],
    "usage": [100, 200, 300, 400],
    "usage_unit": "h",
    "response_unit": "um",
    "runs": [
        {"high": [], "responses": [11, 19, 31, 40]},
        {"high": ["pressure"], "responses": [19, 41, 59, 82]},
        {"high": ["oil"], "responses": [7, 16, 23, 33]},
        {"high": ["pressure", "oil"], "responses": [18, 35, 54, 71]},
    ],
    "degree": 1,
    "conditions": {"pressure": "5 MPa", "oil": 1},
    "limit": "0.05 mm",
    "risk": 0.1,
}
_SUMMARY = "Usage until a response, fitted to a designed experiment, reaches its limit"
DESIGNED_EXPERIMENT = Operation("wear", "designed-experiment", _SUMMARY, ExperimentRequest, ExperimentResult, _EXAMPLE)
EXPERIMENT_LIFE = Operation(
    "wear",
    "experiment-life",
    "The life that a designed experiment gives",
    ExperimentLife,
    ExperimentLifeResult,
    {**_EXAMPLE, "at": ["300 h"]},
)
