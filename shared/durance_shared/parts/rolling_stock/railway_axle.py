"""The fatigue life of a railway wagon's axle."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from durance_shared.core.base import Count, Name, NonNegative, Positive, Schema, Share
from durance_shared.core.errors import InputError
from durance_shared.core.quantities import (
    ACCELERATION,
    LENGTH,
    MASS,
    STRESS,
    Area,
    Length,
    Mass,
    Measure,
    Quantity,
    Speed,
    Stress,
)
from durance_shared.core.results import Steps
from durance_shared.parts.lives import LifeModel, LifeResult
from durance_shared.parts.operations import Operation


class WagonCoefficients(Schema):
    """The empirical coefficients of table 7, for speed v in m/s, deflection f in m and mass in kg."""

    vertical_factor: Positive
    """λ_v in K_v = λ_v·(A + B·v/f)."""
    a: float
    """A, at this wagon's static deflection."""
    b: NonNegative
    c1: NonNegative
    """C₁ in the axlebox acceleration (C₁ + D·v)/√(unsprung mass)."""
    d: NonNegative
    horizontal_factor: Positive
    """λ_h in K_h = λ_h·δ·(E + F·v)."""
    delta: Positive
    e: NonNegative
    f: NonNegative
    gravity: Annotated[Quantity, Measure(ACCELERATION)]


class Wagon(Schema):
    """The data of table 7, from which table 8 gives the bending moments at the wheel seat."""

    gross_mass: Mass
    axles: Count
    load_utilisation: Share
    """λ′: the share of the carrying capacity that is used."""
    wheelset_mass: Mass
    """Without axleboxes."""
    overhang_mass: Mass
    """Of one end of the axle, outside the rolling circle."""
    mid_axle_mass: Mass
    """Of the axle between the rolling circles."""
    axlebox_mass: Mass
    """Of one axlebox and the unsprung parts fixed to it."""
    half_side_frame_mass: Annotated[Quantity, Measure(MASS, "non_negative")]
    """Zero if the bogie frame is sprung."""
    journal_spacing: Length
    """2l: between the lines of vertical load on the two journals."""
    rolling_circle_spacing: Length
    """2S."""
    journal_radius: Length
    inertia_offset: Annotated[Quantity, Measure(LENGTH, "non_negative")]
    """l₅ and l₆: from the middle of a journal out to the line of its inertia load."""
    centre_of_gravity_height: Length
    """Of the loaded wagon, above the axles."""
    wind_pressure: Annotated[Quantity, Measure(STRESS, "non_negative")]
    side_area: Area
    wind_height: Length
    """Of the wind's resultant, above the axles."""
    speed: Speed
    static_deflection: Length
    """Of the suspension."""
    curve_acceleration: Annotated[Quantity, Measure(ACCELERATION, "non_negative")]
    """The unbalanced lateral acceleration allowed in curves."""
    rail_friction: Share
    """μ, across the rail."""
    inertia_transfer: Share
    """β: the share of the inertia load that reaches the inner sections."""
    coefficients: WagonCoefficients | None = None
    """May be left out only for a four-axle freight wagon at 14 to 33 m/s, which takes those of table 7."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.journal_spacing.si <= self.rolling_circle_spacing.si:
            detail = "`journal_spacing` must exceed `rolling_circle_spacing`: the method is for outside journals."
            raise InputError("/journal_spacing", detail)
        if self.gross_mass.si <= self.axles * self.wheelset_mass.si:
            raise InputError("/gross_mass", "`gross_mass` must exceed the mass of the wheelsets, which it includes.")
        if self.wheelset_mass.si <= self.mid_axle_mass.si + 2 * self.overhang_mass.si:
            detail = "`wheelset_mass` must exceed `mid_axle_mass` and both overhangs, which it includes."
            raise InputError("/wheelset_mass", detail)
        return self


class AxleSection(Schema):
    """Give `diameter`, for a solid wheel seat loaded by the `wagon`, or give both stresses.

    Every stress is a nominal amplitude of rotating bending, M/W: half the range.
    """

    name: Name | None = None
    diameter: Length | None = None
    static_stress: Stress | None = None
    """σ₀: the amplitude under the static vertical load."""
    design_stress: Stress | None = None
    """σ_p: the amplitude under the whole design load, the static load included."""
    endurance_limit: Stress
    """The mean endurance limit of the full-size section, as an amplitude."""
    endurance_cv: Annotated[float, Field(ge=0.001, le=0.5)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("static_stress", "diameter")
        self.exactly_one("design_stress", "diameter")
        return self


class RailwayAxle(LifeModel):
    design_fields = ("/sections/*/diameter", "/sections/*/endurance_limit")

    type: Literal["railway_axle"] = "railway_axle"
    service: Literal["freight", "passenger"]
    """Refrigerated wagons count as freight. It sets t₀: 4 for freight, and 4.5 for passenger cars."""
    exponent: Annotated[float, Field(ge=1, le=100)]
    base_cycles: Positive
    safety_factor: Positive
    """n: multiplies the stresses, to allow for rough data."""
    damaging_cycle_share: Annotated[float, Field(gt=0, le=1)]
    """λ."""
    daily_run: Length
    """The mean distance per calendar day, loaded and empty."""
    wheel_diameter: Length
    empty_run_factor: NonNegative
    """Empty distance over loaded distance."""
    wagon: Wagon | None = None
    sections: Annotated[list[AxleSection], Field(min_length=1, max_length=4)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        seats = [index for index, section in enumerate(self.sections) if section.diameter]
        if seats and self.wagon is None:
            detail = "A `diameter` needs `wagon`. Without it, give `static_stress` and `design_stress`."
            raise InputError(f"/sections/{seats[0]}/diameter", detail)
        if self.wagon and not seats:
            raise InputError("/wagon", "No section uses `wagon`. Give the wheel seat a `diameter`, or leave it out.")
        return self


class AxleSectionResult(Schema):
    name: str | None
    steps: Steps


class RailwayAxleResult(LifeResult):
    sections: list[AxleSectionResult]


RAILWAY_AXLE = Operation(
    "component-life",
    "railway-axle",
    "Fatigue life of a railway wagon's axle",
    RailwayAxle,
    RailwayAxleResult,
    {
        "service": "freight",
        "exponent": 18,
        "base_cycles": 1e8,
        "safety_factor": 2,
        "damaging_cycle_share": 0.156,
        "daily_run": "400 km",
        "wheel_diameter": "0.95 m",
        "empty_run_factor": 0.5,
        "sections": [
            {
                "name": "wheel seat",
                "static_stress": "35.43 MPa",
                "design_stress": "103.64 MPa",
                "endurance_limit": "130 MPa",
                "endurance_cv": 0.04,
            }
        ],
        "at": ["20 year"],
        "survival": [0.9],
    },
)
