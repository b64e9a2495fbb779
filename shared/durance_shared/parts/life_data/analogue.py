"""The life of a similar part, scaled to new loads."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from durance_shared.core.base import Positive, Schema, Text, Unused
from durance_shared.core.errors import InputError
from durance_shared.core.quantities import ANY, Measure, Quantity
from durance_shared.core.units import ONE, parse_unit
from durance_shared.parts.life_data.fit import Fit
from durance_shared.parts.lives import LifeModel, LifeResult, Origin
from durance_shared.parts.operations import Operation
from durance_shared.probability.distributions import AnyLifeLaw, AnyParametric, Tabulated, check_life
from durance_shared.probability.quoted import unquoted

Level = Annotated[
    Annotated[Positive, Tag("<number>")] | Annotated[Quantity, Measure(ANY), Tag("<quantity>")],
    Discriminator(lambda given: "<number>" if isinstance(given, int | float) else "<quantity>"),
]


class Change(Schema):
    """One thing that differs from the analogue: two quantities of one kind, or two plain numbers."""

    name: Text | None = None
    analogue: Level
    new: Level
    exponent: Annotated[float, Field(gt=0, le=100)]
    """Of the life against this quantity: 3 for a ball bearing's load."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        old, new = (parse_unit(v.unit) if isinstance(v, Quantity) else ONE for v in (self.analogue, self.new))
        if old.dimension != new.dimension:
            raise InputError("/new", "`new` and `analogue` must be quantities of one kind. Check their units.")
        return self

    @property
    def ratio(self) -> float:
        """New over analogue."""
        old, new = (level.si if isinstance(level, Quantity) else level for level in (self.analogue, self.new))
        return new / old


def _check_source(life: AnyLifeLaw | Fit) -> AnyLifeLaw | Fit:
    return life if isinstance(life, Fit) else check_life(life)


_Source = Annotated[AnyParametric | Tabulated | Fit, Field(discriminator="type"), AfterValidator(_check_source)]


class Analogue(LifeModel):
    origin: ClassVar[Origin] = "analogue"
    design_fields: ClassVar[tuple[str, ...]] = ("/loads/*/new", "/strengths/*/new")

    type: Literal["analogue"] = "analogue"
    life: Annotated[_Source, BeforeValidator(unquoted, json_schema_input_type=_Source | str)]
    """The analogue's: a distribution, a quoted figure, or a `fit` to its data."""
    loads: Annotated[list[Change], Field(max_length=100)] = Field(default_factory=list)
    """Each divides life by (new/analogue)^exponent."""
    strengths: Annotated[list[Change], Field(max_length=100)] = Field(default_factory=list)
    """Each multiplies life by (new/analogue)^exponent."""

    def unused(self) -> Unused:
        for name in self.life.given(*Fit.route_fields, "duty") if isinstance(self.life, Fit) else ():
            yield f"life/{name}", "only the fitted law is taken. Ask the route `fit` for the analogue's own figures."


_EXAMPLE = {
    "life": {"type": "weibull", "shape": 1.5, "scale": 20000, "unit": "h"},
    "loads": [{"name": "radial load", "analogue": "4 kN", "new": "5 kN", "exponent": 3}],
    "at": ["1000 h"],
}
ANALOGUE = Operation("component-life", "analogue", "An analogue's life under new loads", Analogue, LifeResult, _EXAMPLE)
