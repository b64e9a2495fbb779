"""The ride quality of a four-axle, two-bogie car whose springs and dampers scatter and whose dampers age."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from durance_shared.core.base import Count, OpenShare, Positive, Schema, Seed, Share, Unused
from durance_shared.core.errors import InputError
from durance_shared.core.quantities import MASS, Force, Frequency, Kind, Length, Mass, Measure, Quantity, Speed
from durance_shared.parts.lives import LifeModel, LifeResult
from durance_shared.parts.operations import Operation
from durance_shared.parts.vibration import check_rising
from durance_shared.probability.distributions import Distribution, Random
from durance_shared.probability.laws import ConstantLaw

_STIFFNESS = Kind("stiffness", ("kN/m",))
_DAMPING = Kind("damping", ("kN*s/m",))
_Inertia = Annotated[Quantity, Measure(Kind("moment of inertia", ("kg*m2",)))]
_Damping = Annotated[Distribution, Random(_DAMPING, "non_negative")]

TrackSpectrum = Literal["german_low", "german_high", "fra_1", "fra_2", "fra_3", "fra_4", "fra_5", "fra_6"]
ToleranceScope = Literal["springs_and_dampers", "springs", "dampers"]


class RailCar(Schema):
    body_mass: Mass
    body_pitch_inertia: _Inertia
    bogie_mass: Mass
    """The sprung mass of one bogie."""
    bogie_pitch_inertia: _Inertia
    wheelset_mass: Mass
    bogie_spacing: Length
    """Between the bogies' centres."""
    wheelbase: Length
    """Of one bogie."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.wheelbase.si >= self.bogie_spacing.si:
            raise InputError("/wheelbase", "A bogie's `wheelbase` must be under `bogie_spacing`.")
        return self


class AgedDamping(Schema):
    mileage: Length
    damping: _Damping


class Suspension(Schema):
    """The total rates of one axle's primary suspension, or of one bogie's secondary."""

    stiffness: Annotated[Distribution, Random(_STIFFNESS)]
    damping: _Damping
    """When new. Any share below zero counts as zero."""
    ageing: Annotated[list[AgedDamping], Field(max_length=50)] = Field(default_factory=list)
    """The damping at rising mileages. A damper keeps its quantile, and changes linearly between rows."""
    correlation: Share = 0.0
    """Between like springs of one car, and between like dampers: 0 if independent, 1 if all alike."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_rising([row.mileage.si for row in self.ageing], "/ageing/{}/mileage", "`mileage`")
        for index, row in enumerate(self.ageing):
            if not 1 <= row.mileage.si <= 1e15:
                raise InputError(f"/ageing/{index}/mileage", "Give a `mileage` between 1 m and 1e12 km.")
        if self.stiffness.law().cdf(0.0) > 1e-6:
            raise InputError("/stiffness", "This law gives springs a rate below zero. Narrow it, or give it `lower`.")
        return self


class TrackDensity(Schema):
    wavelength: Length
    density: Annotated[Quantity, Measure(Kind("spectral density", ("mm2*m",)))]
    """One-sided, per cycle a metre: 2π times a density per radian a metre."""


class TrackSupport(Schema):
    """The track under one wheelset, both rails together."""

    stiffness: Annotated[Quantity, Measure(_STIFFNESS)]
    damping: Annotated[Quantity, Measure(_DAMPING)]
    mass: Annotated[Quantity, Measure(MASS, "non_negative")]


class Track(Schema):
    spectrum: TrackSpectrum | None = None
    """Of vertical irregularity."""
    measured_spectrum: Annotated[list[TrackDensity], Field(min_length=2, max_length=1000)] | None = None
    """Straight between its points on logarithmic axes, and zero outside them."""
    support: TrackSupport | None = None
    """Without it the track is rigid."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("spectrum", "measured_spectrum")
        wavelengths = [point.wavelength.si for point in self.measured_spectrum or ()]
        if len(set(wavelengths)) < len(wavelengths):
            raise InputError("/measured_spectrum", "Give each `wavelength` once.")
        return self


class WheelForce(Schema):
    """Three times the RMS dynamic force of one wheel on its rail. The static load is not in it."""

    highest_frequency: Frequency
    """Where the integral ends. On rigid track the force grows without bound as this rises."""
    limit: Force | None = None
    """Without it the force is reported for the median car, and is no criterion of failure."""


class RideTarget(Schema):
    reliability: OpenShare
    """Asks for the service interval of the dampers."""
    mileage: Length | None = None
    """Asks also for the tolerances that keep `reliability` this far."""
    tolerances_of: ToleranceScope = "springs_and_dampers"


class RideQuality(LifeModel):
    design_fields = ("/secondary/stiffness", "/primary/stiffness")
    route_fields = ("at", "survival", "target")

    type: Literal["ride_quality"] = "ride_quality"
    car: RailCar
    primary: Suspension
    secondary: Suspension
    track: Track
    speed: Speed
    ride_index_limit: Positive = 3.25
    """The greatest Sperling index over either bogie. The default is the source's."""
    wheel_force: WheelForce | None = None
    target: RideTarget | None = None
    samples: Annotated[Count, Field(ge=100, le=1_000_000)] = 2000
    """How many cars are drawn."""
    mileage_steps: Annotated[Count, Field(le=200)] = 20
    """Equal steps up to the end of the ageing data. The data's own mileages are added."""
    seed: Seed = 0

    def cars(self) -> int:
        """One car stands for all if nothing scatters."""
        levels = (self.primary, self.secondary)
        given = [law for each in levels for law in (each.stiffness, each.damping, *(r.damping for r in each.ageing))]
        return 1 if all(isinstance(law.law(), ConstantLaw) for law in given) else self.samples

    def unused(self) -> Unused:
        if self.target and self.target.given("tolerances_of") and not self.target.mileage:
            yield "target/tolerances_of", "tolerances are found only for a `mileage`. Give the target one."

    def work(self) -> float:
        """Each car responds at about 200 frequencies, at 10 units each, when new and at each step of its ageing."""
        ages = self.primary.ageing or self.secondary.ageing
        return 2000.0 * self.cars() * (1 + self.mileage_steps if ages else 1)


class RideAtMileage(Schema):
    mileage: Quantity
    reliability: float
    """The share of cars that have never been outside the limits."""
    unreliability: float
    standard_error: float
    outside_limits: float
    """The share that is outside them at this mileage."""
    median_ride_index: float | None
    """Over the worse bogie; null if most cars resonate too sharply to compute."""


class TransferBand(Schema):
    """Body displacement over a bogie per unit of track irregularity: its mean, and three deviations either side."""

    mileage: Quantity
    bogie: Literal["leading", "trailing"]
    frequencies_hz: list[float]
    mean: list[float]
    lower: list[float]
    upper: list[float]


class Tolerances(Schema):
    scatter_scale: float
    """The greatest factor on the scatter that keeps the target. For a normal law it multiplies `std`. It is checked
    when new, at the `ageing` rows and at the target."""
    limits: dict[str, list[Quantity]]
    """Of each new element in the scope: three of the scaled deviations below and above its median."""


class RideQualityResult(LifeResult):
    curve: list[RideAtMileage]
    transfer_bands: list[TransferBand]
    """When new, and at the end of the ageing data."""
    service_interval: Quantity | None
    """The mileage at which reliability falls to the target's; null without a target, or if it cannot be given."""
    tolerances: Tolerances | None


def _normal(mean: float, std: float, unit: str = "kN*s/m") -> dict[str, object]:
    return {"type": "normal", "mean": mean, "std": std, "unit": unit}


RIDE_QUALITY = Operation(
    "component-life",
    "ride-quality",
    "Reliability of a railway car's vertical ride as its dampers age",
    RideQuality,
    RideQualityResult,
    {
        "car": {
            "body_mass": "32000 kg",
            "body_pitch_inertia": "1.97e6 kg*m2",
            "bogie_mass": "2615 kg",
            "bogie_pitch_inertia": "1476 kg*m2",
            "wheelset_mass": "1813 kg",
            "bogie_spacing": "19 m",
            "wheelbase": "2.56 m",
        },
        "primary": {"stiffness": _normal(2400, 120, "kN/m"), "damping": _normal(8, 0.8)},
        "secondary": {
            "stiffness": _normal(860, 43, "kN/m"),
            "damping": _normal(40, 4),
            "ageing": [{"mileage": "600000 km", "damping": _normal(12, 5)}],
        },
        "track": {"spectrum": "german_high"},
        "speed": "160 km/h",
        "samples": 1000,
        "mileage_steps": 6,
        "at": ["400000 km"],
        "survival": [0.9],
    },
    work=RideQuality.work,
)
