"""The fatigue life of a gear's teeth."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from durance_shared.core.base import OpenShare, Positive, Schema, Share
from durance_shared.core.errors import InputError
from durance_shared.core.quantities import Force, Length, Stress
from durance_shared.parts.lives import LifeResult
from durance_shared.parts.operations import Operation
from durance_shared.parts.shared_scatter import LinkedLifeModel
from durance_shared.probability.distributions import Distribution, Random

_Exponent = Annotated[float, Field(ge=1, le=100)]
_Variation = Annotated[float, Field(ge=1e-6, lt=1)]

_CURVE = ("endurance_limit", "exponent", "endurance_cv")
_HERTZ_CURVE = tuple(f"hertz_{name}" for name in _CURVE)
_LOADS = ("stress", "load_parameter", "hertz_stress", "tangential_force")


class ToothLoadSpectrum(Schema):
    """How the load varies within a regime. Tooth force is proportional to specific tractive force."""

    tractive_force: Annotated[Distribution, Random()]
    """The law, by distance, of tractive force over vehicle weight."""
    peak_tractive_force: Positive
    """The specific tractive force at which the regime's stress or force is stated."""


class GearRegime(Schema):
    """One gear of the transmission. Each load is the peak of a tooth's cycle at the design torque, not a range."""

    stress: Stress | None = None
    """Bending: the peak root stress σ_F."""
    load_parameter: Stress | None = None
    """Contact: the peak load parameter Π."""
    hertz_stress: Stress | None = None
    """Contact: the peak Hertz stress σ_H. Needs the `hertz_` fatigue curve."""
    tangential_force: Force | None = None
    """The peak force in the mesh. Needs `dynamic_factor`, and the gear's `tooth`."""
    dynamic_factor: Positive | None = None
    """K_v."""
    distance_share: Share
    """The shares may add up to less than 1, since a gear is not always loaded."""
    cycles_per_km: Positive
    """Stress cycles of one tooth per km run in this regime."""
    mileage_factor: Share | None = None
    """K: the mean of (load / peak load)^m. It is 1 for a constant load."""
    load_spectrum: ToothLoadSpectrum | None = None

    @property
    def load_field(self) -> str:
        return next(name for name in _LOADS if getattr(self, name) is not None)

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one(*_LOADS)
        self.exactly_one("mileage_factor", "load_spectrum")
        if (self.tangential_force is None) != (self.dynamic_factor is None):
            raise InputError("/dynamic_factor", "Give `dynamic_factor` with `tangential_force`, and only with it.")
        return self


class Tooth(Schema):
    """Geometry and factors (clause 4.1.4), all for the gear's own limit state."""

    face_width: Length
    """At the root for bending; in contact for contact."""
    module: Length | None = None
    """Bending only."""
    pitch_diameter: Length | None = None
    """Contact only: the working diameter d_w."""
    form_factor: Positive
    """Y_F, or Z_H. The contact factors multiply Π: square any that is stated for Hertz stress."""
    overlap_factor: Positive
    """Y_ε or Z_ε."""
    load_sharing_factor: Positive
    """K_α: between the teeth."""
    face_load_factor: Positive
    """K_β: across the face."""
    friction_factor: Positive
    """K_μ: friction and lubrication."""
    size_factor: Positive
    """K_x: case depth and size."""


class Gear(LinkedLifeModel):
    """One limit state of one gear. For both, give a part two lives."""

    design_fields = ("/tooth/face_width", "/tooth/module", "/endurance_limit", "/hertz_endurance_limit")

    type: Literal["gear"] = "gear"
    limit_state: Literal["bending", "contact"]
    endurance_limit: Stress | None = None
    """At `endurance_survival`. Bending: the peak root stress of a cycle. Contact: the peak load parameter Π."""
    exponent: _Exponent | None = None
    """Of the fatigue curve in bending stress, or in Π."""
    endurance_cv: _Variation | None = None
    hertz_endurance_limit: Stress | None = None
    """Contact, in place of `endurance_limit`: the peak Hertz stress."""
    hertz_exponent: _Exponent | None = None
    """Of the fatigue curve in Hertz stress: twice that in Π."""
    hertz_endurance_cv: _Variation | None = None
    """About half that of Π."""
    reversed_load_factor: Positive | None = None
    """K_Fc, bending only. With it, `endurance_limit` is the amplitude in symmetric bending and is multiplied by it."""
    base_cycles: Positive
    endurance_survival: OpenShare
    """P₁: the share of gears whose endurance limit is above the one given. The standard advises 0.9."""
    load_sigma_lg: Annotated[float, Field(ge=0, le=3)]
    """The standard deviation, between vehicles, of lg of the damage per km. The standard has 0.15 to 0.25 in bending,
    and 0.075 to 0.125 in contact."""
    load_quantile: OpenShare
    """P₂: the share of vehicles whose duty is lighter than `regimes`. The standard advises 0.84."""
    tooth: Tooth | None = None
    regimes: Annotated[list[GearRegime], Field(min_length=1, max_length=100)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        bending = self.limit_state == "bending"
        hertz = not bending and self.hertz_endurance_limit is not None
        self._check_curve(hertz)
        if not bending and self.reversed_load_factor is not None:
            raise InputError("/reversed_load_factor", "This factor is for bending only. Leave it out.")
        load = "stress" if bending else "hertz_stress" if hertz else "load_parameter"
        for index, regime in enumerate(self.regimes):
            if regime.load_field not in (load, "tangential_force"):
                detail = f"Give `{load}` or `tangential_force`: the load must be in the measure of the fatigue curve."
                if regime.load_field == "hertz_stress" and not bending:
                    detail += " For Hertz stresses, give `hertz_endurance_limit`, `hertz_exponent` and its variation."
                raise InputError(f"/regimes/{index}/{regime.load_field}", detail)
        total = math.fsum(regime.distance_share for regime in self.regimes)
        if not 0 < total <= 1 + 1e-3:
            detail = f"The values of `distance_share` add up to {total:.6g}. The sum must be above 0 and at most 1."
            raise InputError("/regimes", detail)
        self._check_tooth(bending)
        return self

    def _check_curve(self, hertz: bool) -> None:
        needed, barred = (_HERTZ_CURVE, _CURVE) if hertz else (_CURVE, _HERTZ_CURVE)
        cure = "Give `{}`, `{}` and `{}`".format(*needed)
        for name in barred:
            if getattr(self, name) is not None:
                raise InputError(f"/{name}", f"`{name}` belongs to another measure of stress. {cure} only.")
        for name in needed:
            if getattr(self, name) is None:
                raise InputError(f"/{name}", f"{cure}.")

    def _check_tooth(self, bending: bool) -> None:
        if any(regime.tangential_force for regime in self.regimes) != (self.tooth is not None):
            raise InputError("/tooth", "Give `tooth` when a regime has `tangential_force`, and only then.")
        needed, barred = ("module", "pitch_diameter") if bending else ("pitch_diameter", "module")
        if self.tooth and getattr(self.tooth, barred) is not None:
            raise InputError(f"/tooth/{barred}", f"For {self.limit_state}, give `{needed}` and not `{barred}`.")
        if self.tooth and getattr(self.tooth, needed) is None:
            raise InputError(f"/tooth/{needed}", f"For {self.limit_state}, give `{needed}`.")


GEAR = Operation(
    "component-life",
    "gear",
    "Fatigue life of a gear's teeth in bending or contact",
    Gear,
    LifeResult,
    {
        "limit_state": "bending",
        "endurance_limit": "480 MPa",
        "base_cycles": 4e6,
        "exponent": 9,
        "endurance_cv": 0.08,
        "endurance_survival": 0.9,
        "load_sigma_lg": 0.15,
        "load_quantile": 0.84,
        "regimes": [
            {"stress": "720 MPa", "distance_share": 0.023, "cycles_per_km": 9200, "mileage_factor": 0.004},
            {"stress": "520 MPa", "distance_share": 0.061, "cycles_per_km": 5700, "mileage_factor": 0.02},
        ],
        "at": ["100000 km"],
        "survival": [0.5, 0.9],
    },
)
