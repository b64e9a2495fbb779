"""Spur and helical gears, rated in hours by ISO 6336."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from durance_shared.core.base import Schema, Share, Unused, Whole, check_shares
from durance_shared.core.errors import InputError
from durance_shared.core.quantities import (
    FREQUENCY,
    LENGTH,
    TORQUE,
    Angle,
    Length,
    Measure,
    Quantity,
    Stress,
    Viscosity,
)
from durance_shared.parts.lives import LifeResult
from durance_shared.parts.operations import Operation
from durance_shared.parts.uncertain_load import UncertainLoadModel

Material = Literal["case_hardened", "through_hardened", "nitrided"]
Member = Literal["pinion", "wheel"]
FailureMode = Literal["pitting", "breakage"]
Shocks = Literal["uniform", "light_shocks", "moderate_shocks", "heavy_shocks"]
_LoadFactor = Annotated[float, Field(ge=1, le=100)]
_ROUGHEST_ROOT = 40e-6
_COARSEST_DEEP_TOOTH = 4
"""Up to this accuracy grade, the grade also enters Y_DT."""


class GearDesign(Schema):
    """One gear of a pair, apart from its number of teeth."""

    profile_shift: Annotated[float, Field(ge=-2, le=2)] = 0.0
    """x, in modules."""
    material: Material
    contact_limit: Stress
    """σ_Hlim of ISO 6336-5."""
    bending_limit: Stress
    """σ_Flim of ISO 6336-5, which is half of σ_FE."""
    flank_roughness: Length
    """Rz, which is about 6·Ra."""
    root_roughness: Length
    """Rz, up to 40 µm."""
    rim_thickness: Length | None = None
    """Under the root. Leave it out for a solid gear."""
    yield_strength: Stress | None = None
    """Of a through-hardened gear. Without it the root has the least favourable notch sensitivity."""
    hardness: Annotated[float, Field(ge=50, le=700)] | None = None
    """Brinell, of a through-hardened gear. Without it the wheel gets no credit for work hardening."""

    @model_validator(mode="after")
    def _check_steel(self) -> Self:
        for name in ("yield_strength", "hardness"):
            if self.material != "through_hardened" and getattr(self, name) is not None:
                raise InputError(f"/{name}", f"`{name}` is used only for a `through_hardened` gear. Leave it out.")
        if self.root_roughness.si > _ROUGHEST_ROOT * (1 + 1e-12):
            raise InputError("/root_roughness", "ISO 6336-3 rates a root up to Rz 40 um. Check the unit.")
        return self


class ToothedGear(GearDesign):
    teeth: Annotated[int, Field(ge=5, le=10_000), Whole]


class Rack(Schema):
    """The basic rack, in modules. Its addendum is 1."""

    dedendum: Annotated[float, Field(gt=1, le=2)]
    root_radius: Annotated[float, Field(ge=0, le=1)]


class GearOil(Schema):
    viscosity_40: Viscosity
    """At 40 °C: the oil's ISO VG number, in mm2/s."""


class MachineShocks(Schema):
    """How smoothly the two machines run, for the standard's table of K_A."""

    driver: Shocks
    driven_machine: Shocks


class GearLoadFactors(Schema):
    application: _LoadFactor | None = None
    """K_A. It is 1 if the regimes already hold the shocks."""
    shocks: MachineShocks | None = None
    """In place of `application`."""
    dynamic: _LoadFactor | None = None
    """K_v. If absent it is computed in each regime, from `accuracy_grade`."""
    face_contact: _LoadFactor
    """K_Hβ."""
    face_bending: _LoadFactor | None = None
    """K_Fβ. If absent it is computed from K_Hβ, for teeth without crowning or end relief."""
    transverse_contact: _LoadFactor
    """K_Hα."""
    transverse_bending: _LoadFactor
    """K_Fα."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("application", "shocks")
        return self


class LifeScatter(Schema):
    """The Weibull law of one mode, about its rated life."""

    shape: Annotated[float, Field(ge=1, le=10)]
    failure_free_share: Annotated[float, Field(ge=0, le=0.99)]
    """f_tB: the time before which nothing fails, over B10."""


class MeshDesign(Schema):
    """What a rating needs of a pair beyond each gear's steel, and the teeth, module and angles that give its forces."""

    face_width: Length
    """The width that both gears share."""
    centre_distance: Length | None = None
    """If absent, that at which the teeth mesh without backlash. Leave it out to size the `module`."""
    tip_alteration: Annotated[Quantity, Measure(LENGTH, "any")] | None = None
    """k·m, on the tip radius of both gears; negative for shortened tips."""
    rack: Rack
    lubrication: GearOil
    load_factors: GearLoadFactors
    accuracy_grade: Annotated[int, Field(ge=3, le=11), Whole] | None = None
    """ISO 1328, of the coarser gear."""
    long_life_factor: Annotated[float, Field(ge=0.85, le=1)] = 0.85
    """Z_NT and Y_NT at 10¹⁰ cycles. Above 0.85 only for the best material, manufacture and lubrication."""
    pitting_scatter: LifeScatter = LifeScatter(shape=1.3, failure_free_share=0.6)
    breakage_scatter: LifeScatter = LifeScatter(shape=1.7, failure_free_share=0.875)

    def unused(self) -> Unused:
        if self.load_factors.dynamic and (self.accuracy_grade or 0) > _COARSEST_DEEP_TOOTH:
            yield "accuracy_grade", "K_v is given as `dynamic`. Leave that out to have it computed from the grade."

    @model_validator(mode="after")
    def _check_design(self) -> Self:
        if self.load_factors.dynamic is None and self.accuracy_grade is None:
            raise InputError("/accuracy_grade", "Give `accuracy_grade`, or K_v as `dynamic` in `load_factors`.")
        return self


class GearPair(MeshDesign):
    """An external pair of steel gears."""

    module: Length
    """Normal."""
    pressure_angle: Angle
    """Normal."""
    helix_angle: Angle = Quantity(value=0, unit="deg")
    pinion: ToothedGear
    """The gear with fewer teeth, whether it drives or is driven."""
    wheel: ToothedGear

    @model_validator(mode="after")
    def _check_pair(self) -> Self:
        if not 10 <= round(math.degrees(self.pressure_angle.si), 9) <= 35:
            raise InputError("/pressure_angle", "Give a `pressure_angle` from 10 to 35 deg.")
        if not 0 <= round(math.degrees(self.helix_angle.si), 9) <= 45:
            raise InputError("/helix_angle", "Give a `helix_angle` from 0 to 45 deg. Its hand does not matter here.")
        if self.pinion.teeth > self.wheel.teeth:
            raise InputError("/pinion/teeth", "The `pinion` is the gear with fewer teeth. Swap it with the `wheel`.")
        if self.pinion.hardness and not self.wheel.hardness:
            detail = "The pinion's `hardness` counts only against that of a through-hardened wheel. Give both or none."
            raise InputError("/pinion/hardness", detail)
        if self.wheel.hardness and self.pinion.material == "through_hardened" and not self.pinion.hardness:
            raise InputError("/pinion/hardness", "Give the `hardness` of both through-hardened gears, or of neither.")
        return self


class PinionRegime(Schema):
    """The pinion's torque and speed, whichever gear is rated."""

    torque: Annotated[Quantity, Measure(TORQUE, "non_negative")]
    speed: Annotated[Quantity, Measure(FREQUENCY, "non_negative")]
    share: Share
    """Of running time. A regime with no share or no speed is checked only as a static peak."""
    reversed: bool = False
    """Whether the torque bears on the teeth's other flanks."""


class CylindricalGear(UncertainLoadModel, GearPair):
    """One `member` of a pair."""

    design_fields = ("/face_width", "/*/contact_limit", "/*/bending_limit")
    # The first `at` gives the safeties in `steps`, which a product keeps.
    route_fields = ("survival",)

    type: Literal["cylindrical_gear"] = "cylindrical_gear"
    member: Member
    failure_mode: FailureMode | None = None
    """Only this one, in place of both."""
    regimes: Annotated[list[PinionRegime], Field(min_length=1, max_length=10_000)]

    @model_validator(mode="after")
    def _check_regimes(self) -> Self:
        check_shares((regime.share for regime in self.regimes), "/regimes", "share")
        if self.uncertain_load and self.uncertain_load.shared_as and not self.failure_mode:
            detail = "The two modes answer a shared load differently. Give the gear a life for each `failure_mode`."
            raise InputError("/failure_mode", detail)
        return self


class GearRating(Schema):
    """Stresses are the greatest of the regimes. A safety is a factor on stress; it is null if nothing is loaded."""

    contact_stress: Quantity
    contact_safety: float | None
    """S_H at the first `at`; null without one."""
    static_contact_safety: float | None
    bending_stress: Quantity
    bending_safety: float | None
    """S_F at the first `at`; null without one."""
    static_bending_safety: float | None


class CylindricalGearResult(LifeResult):
    rating: GearRating


_STEEL = {
    "material": "case_hardened",
    "contact_limit": "1500 MPa",
    "bending_limit": "500 MPa",
    "flank_roughness": "6 um",
    "root_roughness": "20 um",
}
_EXAMPLE = {
    "member": "pinion",
    "module": "8 mm",
    "pressure_angle": "20 deg",
    "helix_angle": "15.8 deg",
    "face_width": "100 mm",
    "centre_distance": "500 mm",
    "pinion": {"teeth": 17, "profile_shift": 0.145, **_STEEL},
    "wheel": {"teeth": 103, **_STEEL},
    "rack": {"dedendum": 1.4, "root_radius": 0.39},
    "lubrication": {"viscosity_40": "320 mm2/s"},
    "load_factors": {
        "application": 1,
        "dynamic": 1.003,
        "face_contact": 1.16,
        "transverse_contact": 1,
        "transverse_bending": 1,
    },
    "regimes": [{"torque": "9000 N*m", "speed": "360 rpm", "share": 1}],
    "at": ["50000 h"],
    "survival": [0.99],
}
CYLINDRICAL_GEAR = Operation(
    "component-life",
    "cylindrical-gear",
    "Life of a spur or helical gear by ISO 6336",
    CylindricalGear,
    CylindricalGearResult,
    _EXAMPLE,
)
