"""Rolling bearings: the catalogue life of ISO 281, and the vehicle method of GOST 27.301."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from durance_shared.base import NonNegative, Positive, Schema, Share, check_shares
from durance_shared.errors import InputError
from durance_shared.lives import LifeModel, LifeResult
from durance_shared.operations import Operation
from durance_shared.quantities import FORCE, FREQUENCY, Force, Length, Measure, Quantity

BearingKind = Literal["ball", "roller"]
LIFE_EXPONENT: dict[BearingKind, float] = {"ball": 3, "roller": 10 / 3}
_Load = Annotated[Quantity, Measure(FORCE, "non_negative")]


class BearingRegime(Schema):
    """Give the equivalent `load`, or `radial_load` and `axial_load` with the catalogue's `x` and `y`."""

    load: _Load | None = None
    radial_load: _Load | None = None
    axial_load: _Load | None = None
    x: NonNegative | None = None
    y: NonNegative | None = None
    speed: Annotated[Quantity, Measure(FREQUENCY, "non_negative")]
    share: Share
    """Of running time."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name in ("radial_load", "axial_load", "x", "y"):
            if (getattr(self, name) is None) == (self.load is None):
                raise InputError(f"/{name}", "Give `load` alone, or all of `radial_load`, `axial_load`, `x` and `y`.")
        return self

    @property
    def equivalent_load(self) -> float:
        """P = X·Fr + Y·Fa, in N."""
        terms = ((1.0, self.load), (self.x, self.radial_load), (self.y, self.axial_load))
        return sum(factor * load.si for factor, load in terms if factor is not None and load is not None)


class RollingBearing(LifeModel):
    type: Literal["rolling_bearing"] = "rolling_bearing"
    kind: BearingKind
    dynamic_rating: Force
    regimes: Annotated[list[BearingRegime], Field(min_length=1, max_length=10_000)]
    life_modification_factor: Positive | None = None
    """a_ISO. Without it the life is the basic rating life."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_shares((regime.share for regime in self.regimes), "/regimes", "share")
        return self


class VehicleBearing(LifeModel):
    type: Literal["vehicle_bearing"] = "vehicle_bearing"
    kind: BearingKind
    element_diameter: Length
    dynamic_rating: Force
    load: Force
    """The design load P: the equivalent load times the dynamic and temperature factors."""
    vehicle_class: Literal["car", "truck", "dump_truck"]
    mileage_factor: Annotated[float, Field(gt=0, le=1)]
    revolutions_per_km: Positive


_ROLLING = {
    "kind": "ball",
    "dynamic_rating": "22.4 kN",
    "regimes": [{"load": "3.2 kN", "speed": "650 rpm", "share": 1}],
    "at": ["1000 h"],
    "survival": [0.9],
}
_VEHICLE = {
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
OPERATIONS = [
    Operation("component-life", "rolling-bearing", "Bearing life by ISO 281", RollingBearing, LifeResult, _ROLLING),
    Operation("component-life", "vehicle-bearing", "Life of a driveline bearing", VehicleBearing, LifeResult, _VEHICLE),
]
