"""Life queries, life results, and the resolved life that passes between services."""

import math
from dataclasses import dataclass, field
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from durance_shared.core.base import OPTIONAL, Name, OpenShare, Schema
from durance_shared.core.duty import Duty, usage_ratio
from durance_shared.core.errors import InputError
from durance_shared.core.limits import MAX_POINTS
from durance_shared.core.numerics import Array, array
from durance_shared.core.quantities import Quantity, Usage, axis_of
from durance_shared.core.results import Method, Notice, Result, Sampling, Steps
from durance_shared.core.results import Origin as Origin
from durance_shared.core.units import parse_unit
from durance_shared.core.working import Working
from durance_shared.parts.needs import Need, named_parts
from durance_shared.probability.distributions import (
    AnyLifeLaw,
    AnyParametric,
    Distribution,
    Fixed,
    LifeLaw,
    Provenance,
    Tabulated,
)
from durance_shared.probability.laws import Law, ScoreLaw

EstimateBasis = Literal["default", "handbook", "negligible"]

_ALL_FAILED = 15.0
"""An H that leaves 3 in ten million working."""
_SCATTER_DROPPED = Notice(
    code="scatter_dropped",
    message="A pasted law shares no load or batch with other parts. Put the life model itself in the product.",
)


class LifeQuery(Schema):
    at: Annotated[list[Usage], Field(max_length=MAX_POINTS)] = Field(default_factory=list)
    """The usages at which to give probabilities."""
    survival: Annotated[list[OpenShare], Field(max_length=MAX_POINTS)] = Field(default_factory=list)
    """The surviving shares for which to give lives: 0.9 asks for B10."""
    duty: Duty | None = None


class LifeModel(LifeQuery):
    """The body of a life route. A subclass adds `type`, which lets it stand as a `life` in a product."""

    design_fields: ClassVar[tuple[str, ...]] = ()
    """Pointers to the fields that a designer would change to meet a budget. `*` stands for every item of a list or
    map; they are then scaled together. A field that a request leaves out is passed over."""
    needs: ClassVar[tuple[Need, ...]] = ()
    """What the gateway must work out first, from other nodes or services. They are filled in, in this order."""
    origin: ClassVar[Origin] = "calculation"
    route_fields: ClassVar[tuple[str, ...]] = ("at", "survival")
    """These only ask for figures that the model's own route gives. They do not change its life."""

    def names_a_part(self) -> bool:
        """Whether it refers to a node by id, and so has a meaning only inside its product."""
        return bool(self.needs) and any(named_parts(self.needs, self.model_dump()))


class Point(Schema):
    at: Quantity
    reliability: float
    unreliability: float
    density: float | None
    """Per one unit of `at`."""
    hazard: float | None
    """Per one unit of `at`."""


class PercentLife(Schema):
    survival: float
    life: Quantity | None


class LifeFigures(Result):
    points: list[Point]
    lives: list[PercentLife]
    mean_life: Quantity | None
    sampling: Annotated[Sampling | None, OPTIONAL] = None
    """Present if the figures are sampled."""


class LifeResult(LifeFigures):
    life: LifeLaw
    """A distribution that any other route accepts."""


class LifeResponse(Schema):
    """A multiplier of life that a model has worked out at many loads: its logarithm, against its normal score."""

    type: Literal["response"] = "response"
    scores: Annotated[list[float], Field(min_length=2, max_length=MAX_POINTS)]
    logs: list[Annotated[float, Field(ge=-200, le=200)]]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.logs) != len(self.scores) or self.logs != sorted(self.logs):
            raise InputError("/logs", "Give one value for each score, and none below the one before it.")
        if self.scores != sorted(set(self.scores)):
            raise InputError("/scores", "Each score must be above the one before it.")
        return self

    def law(self) -> Law:
        return ScoreLaw(array(self.scores), array(self.logs))


class SharedScatter(Schema):
    """Parts that name the same load, or the same batch, stand at the same quantile of their multipliers."""

    kind: Literal["load", "batch"]
    name: Name
    multiplier: Annotated[AnyParametric | LifeResponse, Field(discriminator="type")]
    """Of life: dimensionless and above zero."""


class StrengthScatter(Schema):
    """A part that fails once its strength times the shared multipliers is under a level, which rises with usage."""

    law: Distribution
    effective: LifeResponse
    """That product, in SI. The level at any usage is its quantile at the part's own unreliability."""


class Scatter(Schema):
    """A life as the product of independent factors, whose law is the part's own."""

    own: LifeLaw
    shared: Annotated[list[SharedScatter], Field(min_length=1, max_length=8)]
    strength: Annotated[StrengthScatter | None, OPTIONAL] = None
    """With this, `own` is the whole law, and the multipliers are of strength and not of life."""


VARIED_SCORES = tuple(step / 2 for step in range(-6, 7))


class Variation(Schema):
    """What the `uncertainty` of one of a model's inputs does to its life."""

    input: Distribution
    field: str
    """The input's pointer in the product."""
    laws: list[Annotated[list[LifeLaw], Field(min_length=len(VARIED_SCORES), max_length=len(VARIED_SCORES))]]
    """For each uncertain parameter, the life with it alone at normal scores from −3 to 3."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.input.uncertainty or len(self.laws) != len(self.input.uncertainty.parameters):
            raise InputError("/laws", "Give one list for each parameter in the input's `uncertainty`.")
        return self


class ResolvedLife(Schema):
    """A life model after its service has run it: the law, and what a bare law would lose."""

    type: Literal["resolved"] = "resolved"
    law: LifeLaw
    method: Method | None = None
    highest_reliability: OpenShare | None = None
    """Above this reliability the law is an extrapolation of its source."""
    warnings: list[Notice] = Field(default_factory=list)
    scatter: Annotated[Scatter | None, OPTIONAL] = None
    origin: Origin = "calculation"
    steps: Annotated[Steps | None, OPTIONAL] = None
    working: Annotated[Working | None, OPTIONAL] = None
    """With `steps`: the formulas, with the numbers put in."""
    estimate: Annotated[EstimateBasis | None, OPTIONAL] = None
    """Set if this is only a rough life for the part's kind. A `negligible` part is screened out."""
    variations: Annotated[list[Variation] | None, OPTIONAL] = None
    """For `bounds`, if the model has uncertain inputs."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.estimate == "negligible" and self.law != Fixed(unreliability=0.0):
            raise InputError("/estimate", "A negligible part never fails. To give it a life, replace the whole `life`.")
        return self

    @model_validator(mode="after")
    def _check_variations(self) -> Self:
        units = {law.unit for each in self.variations or () for laws in each.laws for law in laws} | {self.law.unit}
        if len({axis_of(unit) for unit in units if unit}) > 1:
            raise InputError("/variations", "These laws must all run on the same kind of usage as the `law`.")
        return self

    @classmethod
    def of(cls, law: AnyLifeLaw) -> Self:
        """With what a law that was pasted from a result remembers."""
        return cls(law=law, **vars(law.provenance)) if law.provenance else cls(law=law)

    @classmethod
    def negligible(cls, method: Method, origin: Origin) -> Self:
        return cls(law=Fixed(unreliability=0.0), method=method, origin=origin, estimate="negligible")


@dataclass(frozen=True)
class Prediction:
    """What a life model's `predict` returns."""

    life: AnyLifeLaw
    method: Method
    steps: Steps = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)
    exact: Law | None = None
    """The law itself, when `life` is only a table of it."""
    highest_reliability: float | None = None
    scatter: Scatter | None = None
    sampling: Sampling | None = None
    extra: dict[str, Any] = field(default_factory=dict)
    """The fields that the route's result adds to `LifeResult`."""


def beyond_range(highest_reliability: float, node: str | None = None) -> Notice:
    message = f"The life model's source ends at a reliability of {highest_reliability:g}; above it this extrapolates."
    return Notice(code="beyond_method_range", message=message, id=node)


def past_table(life: AnyLifeLaw, usage: float, node: str | None = None) -> list[Notice]:
    """A warning if a table is read at an SI `usage` after its last point, while anything is left to fail there."""
    if not isinstance(life, Tabulated) or life.cumulative_hazard[-1] >= _ALL_FAILED:
        return []
    end = Quantity(value=life.usage[-1], unit=life.unit)
    if usage <= end.si * (1 + 1e-9) or life.law().cumulative_hazard(usage) <= life.cumulative_hazard[-1] * (1 + 1e-6):
        return []
    message = f"The life's table ends at {end.value:.6g} {end.unit}, and figures past that continue its last slope."
    return [Notice(code="beyond_table", message=f"{message} Extend the table.", id=node)]


def make_points(at: list[Quantity], cumulative: Array, rate: Array, warnings: list[Notice]) -> list[Point]:
    """`rate` is dH per one unit of each `at`. Adds a warning if a figure has to be null."""
    points = []
    for usage, total, hazard in zip(at, cumulative.tolist(), rate.tolist(), strict=True):
        reliability = math.exp(-total)
        known = math.isfinite(hazard) and math.isfinite(total)
        points.append(
            Point(
                at=usage,
                reliability=reliability,
                unreliability=0.0 - math.expm1(-total),
                density=hazard * reliability if known else 0.0 if math.isinf(total) else None,
                hazard=hazard if known else None,
            )
        )
    if nulls := [point.at for point in points if point.hazard is None]:
        message = (
            f"`hazard` is null where it is infinite or nothing survives, first at {nulls[0]}; so may `density` be."
        )
        warnings.append(Notice(code="hazard_undefined", message=message))
    return points


def make_lives(survival: list[float], usage: Array, unit: str, warnings: list[Notice]) -> list[PercentLife]:
    """`usage` is in `unit`. Adds a warning if a life is infinite."""
    lives = [
        PercentLife(survival=share, life=Quantity(value=max(life, 0.0), unit=unit) if life != math.inf else None)
        for share, life in zip(survival, usage.tolist(), strict=True)
    ]
    if nulls := [life.survival for life in lives if life.life is None]:
        message = f"The life at survival {nulls[0]:g} is infinite, and so null: more than that share never fails."
        warnings.append(Notice(code="life_infinite", message=message))
    return lives


def make_mean_life(mean: float, unit: str, warnings: list[Notice]) -> Quantity | None:
    """`mean` is in `unit`. Adds a warning if it is infinite."""
    if mean != math.inf:
        return Quantity(value=mean, unit=unit)
    message = "`mean_life` is infinite, and so null: a share never fails, or the law's tail is too heavy."
    warnings.append(Notice(code="mean_life_infinite", message=message))
    return None


def with_provenance(prediction: Prediction, origin: Origin) -> AnyLifeLaw:
    """The `life` of a result."""
    provenance = Provenance(
        origin=origin,
        method=prediction.method,
        warnings=prediction.warnings + [_SCATTER_DROPPED] * bool(prediction.scatter),
        highest_reliability=prediction.highest_reliability,
    )
    return prediction.life.model_copy(update={"provenance": provenance})


def life_result(prediction: Prediction, query: LifeModel, result: type[Result]) -> Result:
    """Answer a life route's `at` and `survival` from a prediction."""
    law = prediction.exact or prediction.life.law()
    warnings = list(prediction.warnings)
    own_unit = prediction.life.unit or (query.at[0].unit if query.at else "h")

    def size(unit: str) -> float:
        """One `unit` of usage, in the law's SI."""
        converted = prediction.life.unit and unit != own_unit
        ratio = usage_ratio(axis_of(unit), axis_of(own_unit), query.duty) if converted else 1.0
        return parse_unit(unit).factor * ratio

    unit = query.at[0].unit if query.at else own_unit
    first = size(unit)
    sizes = [first if usage.unit == unit else size(usage.unit) for usage in query.at]
    usages = array([each * usage.value for each, usage in zip(sizes, query.at, strict=True)])
    points = make_points(query.at, law.cumulative_hazard(usages), law.hazard(usages) * array(sizes), warnings)
    hazards = array([-math.log(share) for share in query.survival])
    lives = make_lives(query.survival, law.inverse_hazard(hazards) / first, unit, warnings)
    highest = prediction.highest_reliability
    if highest and max([*query.survival, *(point.reliability for point in points)], default=0) > highest:
        warnings.append(beyond_range(highest))
    if prediction.exact is None:
        reached = [each.life.value * first for each in lives if each.life]
        warnings += past_table(prediction.life, max([*usages.tolist(), *reached], default=0.0))
    mean_life = make_mean_life(law.mean_life() / first, unit, warnings)
    figures: dict[str, Any] = {
        "life": with_provenance(prediction, query.origin),
        "points": points,
        "lives": lives,
        "mean_life": mean_life,
        "sampling": prediction.sampling,
    }
    return result(method=prediction.method, steps=prediction.steps, warnings=warnings, **figures, **prediction.extra)
