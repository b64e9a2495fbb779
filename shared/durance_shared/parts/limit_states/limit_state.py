"""Failure modes that the user writes down: a limit state, and a life."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from durance_shared.core.base import Count, Name, Schema, Seed, Unused
from durance_shared.core.errors import InputError
from durance_shared.core.quantities import UsageUnit
from durance_shared.core.results import Result, Sampling
from durance_shared.parts.lives import LifeModel, LifeResult
from durance_shared.parts.operations import Operation
from durance_shared.probability.expressions.formula import Figure, Formula, check_chosen


class LimitStateRequest(Formula):
    """Failure is a value of the expression below 0."""

    method: Literal["auto", "form", "monte_carlo", "importance", "subset"] = "auto"
    coefficient_of_variation: Annotated[float, Field(ge=1e-4, le=0.5)] = 0.01
    """Sampling stops at this standard error, relative to the smaller of the two probabilities."""
    samples: Count | None = None
    """For `monte_carlo`: exactly this many, whatever their precision."""
    seed: Seed = 0

    def unused(self) -> Unused:
        if self.method == "form" and self.given("coefficient_of_variation"):
            yield "coefficient_of_variation", "FORM's figure is not sampled. For a stated precision use `auto`."

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.samples is not None and self.method != "monte_carlo":
            raise InputError("/samples", "Set `method` to `monte_carlo`, or give `coefficient_of_variation` instead.")
        return self


class Sensitivity(Schema):
    name: str
    design_value: Figure
    """At the most likely point of failure."""
    importance: float
    """The variable's share of the scatter there. The shares add up to 1."""
    index_per_mean: float | None
    """The change in the reliability index when the variable is moved up by one of its unit."""
    index_per_std: float | None
    """The same when its law is stretched about its mean, by one of its unit in standard deviation."""


class FirstOrder(Schema):
    """FORM: the limit state replaced by its tangent plane at the most likely point of failure."""

    reliability_index: float
    unreliability: float
    sensitivities: list[Sensitivity]


class LimitState(Result):
    reliability: float
    unreliability: float
    reliability_index: float | None
    """−Φ⁻¹(unreliability); null if it is infinite."""
    coefficient_of_variation: float | None
    """The standard error over the smaller probability; null unless that is sampled and above 0."""
    sampling: Sampling | None
    form: FirstOrder | None
    """Null if there is no such point, or none was found."""


class ExpressionLife(LifeModel, Formula):
    """The expression's value is the life. A life of 0 or less has failed at the start."""

    type: Literal["expression"] = "expression"
    unit: UsageUnit
    """The unit of the life. A dimensionless value counts so many of it; any other must have its dimension."""
    design_variables: Annotated[list[Name], Field(max_length=10)] = Field(default_factory=list)
    """The variables that a designer could change. An assessment's `suggest` sizes each in turn."""
    seed: Seed = 0

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_chosen(self.design_variables, self.variables, "design_variables")
        return self


_BAR = {
    "expression": "strength - force / area",
    "variables": {
        "strength": {"type": "lognormal", "mean": 300, "std": 30, "unit": "MPa"},
        "force": {"type": "gumbel", "mean": 45, "std": 5, "unit": "kN"},
        "area": "314 mm2",
    },
}
_BELT = {
    "expression": "base * (strength / stress)**6",
    "variables": {
        "base": "2000 h",
        "strength": {"type": "weibull", "shape": 20, "scale": 9, "unit": "MPa"},
        "stress": {"type": "lognormal", "mean": 6.5, "std": 0.4, "unit": "MPa"},
    },
    "unit": "h",
    "at": ["2160 h"],
    "survival": [0.9],
}
LIMIT_STATE = Operation(
    "component-life", "limit-state", "The chance that a margin is below 0", LimitStateRequest, LimitState, _BAR
)
EXPRESSION = Operation("component-life", "expression", "A life written as a formula", ExpressionLife, LifeResult, _BELT)
