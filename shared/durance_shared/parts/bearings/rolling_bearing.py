"""The rating life of a rolling bearing by ISO 281, and its static safety by ISO 76."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from durance_shared.core.base import OPTIONAL, NonNegative, Positive, Schema, Share, Unused, check_shares
from durance_shared.core.errors import InputError
from durance_shared.core.quantities import FORCE, FREQUENCY, Angle, Force, Length, Measure, Quantity
from durance_shared.parts.bearings.lubrication import Lubrication, RunningTemperature
from durance_shared.parts.lives import LifeResult
from durance_shared.parts.operations import Operation
from durance_shared.parts.shared_scatter import BatchLifeModel
from durance_shared.parts.uncertain_load import UncertainLoadModel

BearingKind = Literal["ball", "roller"]
Design = Literal["deep_groove", "angular_contact", "tapered", "cylindrical", "thrust"]
StaticDuty = Literal["quiet", "normal", "shocks"]
LIFE_EXPONENT: dict[BearingKind, float] = {"ball": 3, "roller": 10 / 3}
FILM_FIELDS = ("bore", "outside_diameter", "fatigue_load_limit", "contamination_factor")
"""What a_ISO needs beside `lubrication`."""
_KIND_OF: dict[Design | None, BearingKind] = {
    "deep_groove": "ball",
    "angular_contact": "ball",
    "tapered": "roller",
    "cylindrical": "roller",
}
# The designs that may have each of these fields. None is a bearing of no stated design.
_DESIGNS_WITH: dict[str, tuple[Design | None, ...]] = {
    "calculation_factor": ("deep_groove", None),
    "contact_angle": ("angular_contact",),
    "induced_axial_factor": ("angular_contact",),
    "load_factors": ("angular_contact", "tapered", None),
}
# Opposed helical gears can cancel to within rounding.
_ROUNDING = 1e-9
_Load = Annotated[Quantity, Measure(FORCE, "non_negative")]


class CatalogueFactors(Schema):
    """P = `x`·Fr + `y`·Fa if Fa/Fr is above `e`, else Fr + `y_below_e`·Fa."""

    e: Positive
    x: Positive | None = None
    """0.4 if absent from a tapered bearing."""
    y: Positive
    y_below_e: NonNegative = 0.0
    """Y₁ of a bearing with two rows."""
    y0: Positive | None = None
    """Of an angular-contact or tapered bearing, for the static load 0.5·Fr + Y₀·Fa."""


class BearingDesign(Schema):
    """A bearing and its oil, apart from its loads."""

    kind: BearingKind
    dynamic_rating: Force
    design: Design | None = None
    """A single row, from which X and Y follow. `thrust` has a contact angle of 90°."""
    static_rating: Force | None = None
    """C₀. With it the result has the static safety."""
    static_duty: StaticDuty | None = None
    """Sets the static safety under which the result warns. For a ball and a roller bearing that is 2 and 3 if
    `quiet`, 1 and 1.5 if `normal` or absent, and 1.5 and 3 with `shocks`."""
    calculation_factor: Annotated[float, Field(gt=0, le=100)] | None = None
    """f₀ of a deep-groove bearing."""
    contact_angle: Angle | None = None
    """Of an angular-contact bearing, from 20° to 45°. For another angle give `load_factors`."""
    load_factors: CatalogueFactors | None = None
    """For a tapered bearing, or any whose factors do not follow from `design`."""
    induced_axial_factor: Positive | None = None
    """Of an angular-contact bearing in a drive's opposed pair: the catalogue's induced thrust over radial load."""
    life_modification_factor: Positive | None = None
    """a_ISO for all regimes, in place of `lubrication`. With neither, the life is the basic rating life."""
    lubrication: Lubrication | None = None
    bore: Length | None = None
    outside_diameter: Length | None = None
    fatigue_load_limit: Force | None = None
    """C_u, which some catalogues call P_u."""
    contamination_factor: Share | None = None
    """e_C: 1 is laboratory cleanliness, and about 0.5 a shielded bearing."""

    @property
    def induced_thrust_factor(self) -> float | None:
        """The thrust that a radial load induces, over that load; None if this design induces none or states none."""
        if self.design == "tapered" and self.load_factors:
            return 0.5 / self.load_factors.y
        return self.induced_axial_factor

    @model_validator(mode="after")
    def _check_design(self) -> Self:
        if (kind := _KIND_OF.get(self.design, self.kind)) != self.kind:
            raise InputError("/kind", f"A `{self.design}` bearing is of the `kind` `{kind}`.")
        for name, designs in _DESIGNS_WITH.items():
            if getattr(self, name) is not None and self.design not in designs:
                names = " or ".join(f"`{design}`" for design in designs if design)
                raise InputError(f"/{name}", f"`{name}` goes with the `design` {names}. Change that, or leave it out.")
        self.at_most_one("contact_angle", "load_factors")
        if self.contact_angle and not 20 <= round(math.degrees(self.contact_angle.si), 9) <= 45:
            detail = "The table runs from 20 to 45 deg. For another angle give the catalogue's `load_factors` instead."
            raise InputError("/contact_angle", detail)
        if self.static_duty and not self.static_rating:
            raise InputError("/static_rating", "`static_duty` needs the catalogue's `static_rating`.")
        if self.load_factors:
            self._check_factors(self.load_factors)
        if self.lubrication:
            self._check_film()
        return self

    def _check_factors(self, factors: CatalogueFactors) -> None:
        if factors.x is None and self.design != "tapered":
            raise InputError("/load_factors/x", "Give the catalogue's `x`. Only a tapered bearing's is known.")
        if factors.y0 and self.design is None:
            raise InputError("/load_factors/y0", "`y0` goes with the `design` `angular_contact` or `tapered`.")
        if factors.y_below_e and self.design:
            raise InputError("/load_factors/y_below_e", "A `design` is a single row. For two rows leave `design` out.")

    def _check_film(self) -> None:
        self.at_most_one("lubrication", "life_modification_factor")
        if missing := [name for name in FILM_FIELDS if getattr(self, name) is None]:
            names = ", ".join(f"`{name}`" for name in missing)
            raise InputError(f"/{missing[0]}", f"To find a_ISO from `lubrication`, also give {names}.")
        if self.bore and self.outside_diameter and self.bore.si >= self.outside_diameter.si:
            raise InputError("/outside_diameter", "`outside_diameter` must be above `bore`.")


class BearingRegime(Schema):
    """Give the equivalent `load`, or `radial_load` and `axial_load`. One of those two that is absent is zero."""

    load: _Load | None = None
    radial_load: _Load | None = None
    axial_load: _Load | None = None
    x: NonNegative | None = None
    """With `y`, the catalogue's factors for this regime, if the bearing has no `design` or `load_factors`."""
    y: NonNegative | None = None
    speed: Annotated[Quantity, Measure(FREQUENCY, "non_negative")]
    share: Share
    """Of running time. A regime with no share or no speed counts only for the static safety."""
    temperature: RunningTemperature | None = None
    """In place of that in `lubrication`."""

    @property
    def radial(self) -> float:
        return self.radial_load.si if self.radial_load else 0.0

    @property
    def axial(self) -> float:
        return self.axial_load.si if self.axial_load else 0.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.load:
            for name in ("radial_load", "axial_load", "x", "y"):
                if getattr(self, name) is not None:
                    raise InputError(f"/{name}", f"`load` is the whole equivalent load. Leave out `{name}`, or `load`.")
        elif self.x is not None or self.y is not None:
            for name in ("radial_load", "axial_load", "x", "y"):
                if getattr(self, name) is None:
                    raise InputError(f"/{name}", "`x` and `y` go together, with `radial_load` and `axial_load`.")
        elif not (self.radial_load or self.axial_load):
            raise InputError("/radial_load", "Give `radial_load` and `axial_load`, or the equivalent `load`.")
        return self


class RollingBearing(BatchLifeModel, UncertainLoadModel, BearingDesign):
    design_fields = ("/dynamic_rating",)

    type: Literal["rolling_bearing"] = "rolling_bearing"
    regimes: Annotated[list[BearingRegime], Field(min_length=1, max_length=10_000)]

    def unused(self) -> Unused:
        """Catalogue data may be kept on a bearing before it is of use, so it is not refused."""
        for name in () if self.lubrication else self.given(*FILM_FIELDS):
            yield name, "a_ISO is found only with `lubrication`."
        if all(regime.load for regime in self.regimes):
            for name in self.given(*_DESIGNS_WITH):
                yield name, "every regime gives its equivalent `load`. Give `radial_load` and `axial_load` instead."
            return
        if self.calculation_factor and not self.design:
            yield "calculation_factor", "it goes with the `design` `deep_groove`."
        induced = (self.induced_axial_factor or 0) * (1 - 1e-6)
        if any(regime.axial < induced * regime.radial for regime in self.regimes):
            reason = "only a drive's opposed pair adds the thrust that it induces. Count that in `axial_load`."
            yield "induced_axial_factor", reason

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_shares((regime.share for regime in self.regimes), "/regimes", "share")
        for index, regime in enumerate(self.regimes):
            if regime.temperature and not (self.lubrication and self.lubrication.temperature):
                detail = "A regime's `temperature` needs `lubrication` with `viscosity_40` and `viscosity_100`."
                raise InputError(f"/regimes/{index}/temperature", detail)
            if regime.load is None:
                self._check_loads(regime, f"/regimes/{index}")
        return self

    def _check_loads(self, regime: BearingRegime, pointer: str) -> None:
        if regime.x is not None:
            if self.design or self.load_factors:
                raise InputError(
                    f"{pointer}/x", "The bearing's `design` or `load_factors` gives X and Y. Leave them out."
                )
        elif self.design == "thrust":
            if regime.radial > _ROUNDING * regime.axial:
                detail = "A `thrust` bearing at 90° takes no radial load. For another angle give the equivalent `load`."
                raise InputError(f"{pointer}/radial_load", detail)
        elif regime.axial > _ROUNDING * regime.radial:
            self._check_takes_thrust(pointer)

    def _check_takes_thrust(self, pointer: str) -> None:
        if self.design == "cylindrical":
            detail = "ISO 281 gives a `cylindrical` bearing no rating for thrust. Let another bearing locate the shaft."
            raise InputError(f"{pointer}/axial_load", detail)
        if self.design == "deep_groove":
            for name in ("static_rating", "calculation_factor"):
                if getattr(self, name) is None:
                    raise InputError(f"/{name}", f"Under thrust a `deep_groove` bearing needs its `{name}`.")
        elif not (self.contact_angle or self.load_factors):
            if self.design is None:
                detail = "There is thrust. Give the bearing's `design` or `load_factors`, or this regime's `x` and `y`."
                raise InputError(f"{pointer}/x", detail)
            name = "contact_angle" if self.design == "angular_contact" else "load_factors"
            raise InputError(f"/{name}", f"Under thrust this bearing needs the catalogue's `{name}`.")


class RollingBearingResult(LifeResult):
    static_safety: Annotated[float | None, OPTIONAL] = None
    """s₀ in the worst regime. Present if `static_rating` is given and there is a load."""


_EXAMPLE = {
    "kind": "ball",
    "dynamic_rating": "22.4 kN",
    "regimes": [{"load": "3.2 kN", "speed": "650 rpm", "share": 1}],
    "at": ["1000 h"],
    "survival": [0.9],
}
ROLLING_BEARING = Operation(
    "component-life", "rolling-bearing", "Bearing life by ISO 281", RollingBearing, RollingBearingResult, _EXAMPLE
)
