"""The life of a bearing in a vehicle's driveline, by GOST 27.301."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from durance_shared.core.base import NonNegative, Positive, Schema, Unused
from durance_shared.core.errors import InputError
from durance_shared.core.quantities import Force, Length
from durance_shared.parts.bearings.rolling_bearing import BearingKind
from durance_shared.parts.drives.drivetrain import Drivetrain
from durance_shared.parts.drives.shaft_reactions import ShaftLayout, Support
from durance_shared.parts.lives import LifeResult
from durance_shared.parts.operations import Operation
from durance_shared.parts.shared_scatter import LinkedLifeModel

_Factor = Annotated[float, Field(ge=1, le=100)]
_FACTORS = ("internal_dynamic_factor", "external_dynamic_factor", "temperature_factor")


class BearingLoadFactors(Schema):
    """From the catalogue: P = `x`·Fr + `y`·Fa if Fa/Fr is above `e`, else Fr + `y_below_e`·Fa."""

    e: NonNegative
    x: NonNegative
    y: Positive
    y_below_e: NonNegative
    """Zero for a single row."""


class VehicleBearing(LinkedLifeModel):
    """The load is `load`, `equivalent_load`, or that on one `support` of a `shaft_layout`, at the design torque."""

    design_fields = ("/dynamic_rating",)

    type: Literal["vehicle_bearing"] = "vehicle_bearing"
    kind: BearingKind
    element_diameter: Length
    dynamic_rating: Force
    load: Force | None = None
    """The design load P: the equivalent load times the dynamic and temperature factors."""
    equivalent_load: Force | None = None
    """Before those factors."""
    shaft_layout: ShaftLayout | None = None
    """The shaft that `drivetrain` names."""
    support: Support | None = None
    load_factors: BearingLoadFactors | None = None
    """Needed if that support carries thrust."""
    internal_dynamic_factor: _Factor | None = None
    """K_d1: for errors of the gears. All three factors are needed unless `load` is given."""
    external_dynamic_factor: _Factor | None = None
    """K_d2: for vibration of the driveline."""
    temperature_factor: _Factor | None = None
    """K_t."""
    vehicle_class: Literal["car", "truck", "dump_truck"]
    mileage_factor: Annotated[float, Field(gt=0, le=1)] | None = None
    """K. Leave it out if `drivetrain` has a law of tractive force."""
    revolutions_per_km: Positive | None = None
    drivetrain: Drivetrain | None = None
    """In place of `revolutions_per_km`."""
    capacity_law: Literal["lognormal", "weibull", "rated_weibull"] = "lognormal"
    """The first two have the standard's mean and deviation of lg capacity. The last has the catalogue's L10."""
    weibull_shape: Annotated[float, Field(ge=0.5, le=5)] | None = None
    """Of `rated_weibull`."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.exactly_one("load", "equivalent_load", "shaft_layout") == "shaft_layout" and not self.drivetrain:
            raise InputError("/drivetrain", "A `shaft_layout` needs `drivetrain`, which gives its torque.")
        self.exactly_one("revolutions_per_km", "drivetrain")
        for name in _FACTORS:
            self._only_with(name, self.load is None, "with `equivalent_load` or `shaft_layout`")
        self._only_with("support", self.shaft_layout is not None, "with `shaft_layout`")
        self._only_with("weibull_shape", self.capacity_law == "rated_weibull", "for `rated_weibull`")
        computed = self.drivetrain is not None and self.drivetrain.has_spectrum
        self._only_with("mileage_factor", not computed, "when there is no law of tractive force in `drivetrain`")
        if self.load_factors and not self.shaft_layout:
            raise InputError("/load_factors", "`load_factors` is used only with `shaft_layout`. Leave it out.")
        if self.shaft_layout and self.drivetrain:
            _check_meshes(self.shaft_layout, self.drivetrain)
        return self

    def unused(self) -> Unused:
        if self.drivetrain and self.drivetrain.states_means:
            reason = "a bearing's life follows its `mileage_factor` or a law of tractive force, and not a mean."
            yield "drivetrain/gears/*/mean_tractive_force", reason

    def _only_with(self, name: str, needed: bool, condition: str) -> None:
        if needed == (getattr(self, name) is None):
            raise InputError(f"/{name}", f"Give `{name}` {condition}, and only then.")


def _check_meshes(layout: ShaftLayout, drivetrain: Drivetrain) -> None:
    for index, mesh in enumerate(layout.meshes):
        drivetrain.check_gear_numbers(mesh.in_gears, f"/shaft_layout/meshes/{index}/in_gears")
        if mesh.in_gears and drivetrain.tractive_force:
            detail = "The meshes change with the gear, so the load does too. Give `gear_tractive_forces`."
            raise InputError("/drivetrain/tractive_force", detail)


_EXAMPLE = {
    "kind": "roller",
    "element_diameter": "20 mm",
    "dynamic_rating": "137.65 kN",
    "load": "102894 N",
    "vehicle_class": "truck",
    "mileage_factor": 0.004,
    "revolutions_per_km": 2248,
    "at": ["300000 km"],
    "survival": [0.5],
}
VEHICLE_BEARING = Operation(
    "component-life", "vehicle-bearing", "Life of a driveline bearing", VehicleBearing, LifeResult, _EXAMPLE
)
