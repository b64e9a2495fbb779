"""Experts' estimates of a life, and how far a panel agrees."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from durance_shared.core.base import OpenShare, Schema, Text, Unused, check_complements
from durance_shared.core.errors import InputError
from durance_shared.core.quantities import PositiveUsage, Quantity
from durance_shared.core.results import Result
from durance_shared.parts.life_data.fit import WeibullShape
from durance_shared.parts.lives import LifeModel, LifeResult, Origin
from durance_shared.parts.operations import Operation
from durance_shared.probability.distributions import Distribution, check_life

MAX_EXPERTS = 200


def _check_scores(scores: list[list[float]]) -> list[list[float]]:
    for index, row in enumerate(scores):
        if len(row) != len(scores[0]):
            raise InputError(f"/{index}", f"Every expert must score the same {len(scores[0])} items.")
    if all(min(row) == max(row) for row in scores):
        raise InputError("", "No expert tells any two items apart, so there is no order to agree on.")
    return scores


_Row = Annotated[list[Annotated[float, Field(ge=-1e100, le=1e100)]], Field(min_length=2, max_length=1000)]
Scores = Annotated[list[_Row], Field(min_length=2, max_length=MAX_EXPERTS), AfterValidator(_check_scores)]


class ExpertEstimate(Schema):
    """Give `mean_life`, or `reliability` with `at`, or a whole `life` law."""

    expert: Text | None = None
    weight: Annotated[float, Field(ge=1e-6, le=1e6)] = 1.0
    """Relative to the others'."""
    mean_life: PositiveUsage | None = None
    reliability: OpenShare | None = None
    unreliability: OpenShare | None = None
    at: PositiveUsage | None = None
    life: Annotated[Distribution, AfterValidator(check_life)] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_complements(self.reliability, self.unreliability, "/unreliability")
        if (self.at is None) != (self.reliability is None and self.unreliability is None):
            raise InputError("/reliability" if self.at else "/at", "Give `reliability` and `at` together.")
        self.exactly_one("mean_life", "at", "life")
        return self


class Experts(LifeModel):
    origin: ClassVar[Origin] = "expert"

    type: Literal["experts"] = "experts"
    estimates: Annotated[list[ExpertEstimate], Field(min_length=2, max_length=MAX_EXPERTS)]
    shape: WeibullShape | None = None
    """The Weibull shape that turns an estimate of one figure into a law; 1 for a constant hazard."""
    scores: Scores | None = None
    """The panel's ranks or scores of several items, a row for each expert, from which to judge its concordance."""

    def unused(self) -> Unused:
        if self.shape and all(estimate.life for estimate in self.estimates):
            yield "shape", "every expert gives a whole `life`, which has its own scatter."


class Panel(Schema):
    scores: Scores
    """A row for each expert and a column for each item: ranks, marks or estimates. Ties are allowed."""


class Spread(Schema):
    """Of the experts' figures."""

    mean: float
    std: float
    variation: float | None
    """`std` over `mean`; null if that is zero."""


class PointSpread(Spread):
    at: Quantity


class ItemScore(Spread):
    mean_rank: float
    """1 is the least score."""


class Concordance(Schema):
    kendall_w: float
    chi_square: float
    degrees_of_freedom: int
    p_value: float
    """The chance of so much agreement among experts who rank at random."""
    items: list[ItemScore]


class ConcordanceResult(Concordance, Result):
    pass


class ExpertsResult(LifeResult):
    mean_life_spread: Spread
    """In the unit of `life`."""
    unreliability_spread: list[PointSpread]
    concordance: Concordance | None
    """Null without `scores`."""


_EXPERTS = {
    "estimates": [{"mean_life": "8000 h"}, {"mean_life": "12000 h"}, {"mean_life": "10000 h", "weight": 2}],
    "shape": 2,
    "at": ["1000 h"],
}
_PANEL = {"scores": [[1, 2, 3, 4], [1, 3, 2, 4], [1, 2, 2, 4]]}
EXPERTS = Operation("component-life", "experts", "Pool experts' estimates of a life", Experts, ExpertsResult, _EXPERTS)
CONCORDANCE = Operation(
    "component-life", "concordance", "How far a panel of experts agrees", Panel, ConcordanceResult, _PANEL
)
