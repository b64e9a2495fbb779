"""Parts under random vibration, steady or dependent on running speed: fatigue, and overload by a single peak."""

import itertools
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from durance_shared.core.base import NonNegative, Positive, Schema
from durance_shared.core.errors import InputError
from durance_shared.core.quantities import SPEED, STRESS, Frequency, Kind, Measure, Quantity, Speed, Stress, UnitOf
from durance_shared.parts.lives import LifeModel, LifeResult
from durance_shared.parts.operations import Operation
from durance_shared.parts.promised import Promising
from durance_shared.probability.distributions import Distribution, Random

_SpeedFromRest = Annotated[Quantity, Measure(SPEED, "non_negative")]
_Rows = Field(min_length=1, max_length=200)


def check_rising(values: list[float], pointer: str, name: str) -> None:
    """`pointer` has {} in the place of the index."""
    for index, (before, value) in enumerate(itertools.pairwise(values), 1):
        if value <= before:
            raise InputError(pointer.format(index), f"Each {name} must be above the one before it.")


class Resonance(Schema):
    """a·v² + b·v + c, added to the RMS stress between two speeds."""

    from_speed: _SpeedFromRest
    to_speed: Speed
    a: float
    b: float
    c: float
    unit: Annotated[str, UnitOf(STRESS)]
    """Of the sum."""
    speed_unit: Annotated[str, UnitOf(SPEED)]
    """Of v."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.to_speed.si <= self.from_speed.si:
            raise InputError("/to_speed", "`to_speed` must be above `from_speed`.")
        return self


class StressPower(Promising):
    """RMS stress = `value`·(v/`at_speed`)^`exponent`; in a stationary machine, `value` alone."""

    promised = ("at_speed", "exponent")

    value: Annotated[Distribution, Random(STRESS)]
    """The standard deviation of the stress about its mean: neither an amplitude nor a range."""
    at_speed: Speed | None = None
    exponent: Annotated[float, Field(ge=0, le=10)] | None = None
    resonance: Resonance | None = None
    """It does not grow with a random `value`."""


class StressPoint(Schema):
    speed: _SpeedFromRest
    value: Annotated[Quantity, Measure(STRESS, "non_negative")]
    """The standard deviation of the stress about its mean."""


class Spectrum(Promising):
    """A one-sided power spectral density of stress, per hertz: straight between its points, and zero outside them."""

    promised = ("speed",)

    speed: _SpeedFromRest | None = None
    """Left out for a stationary machine, which has one spectrum."""
    frequencies: Annotated[list[NonNegative], Field(min_length=2, max_length=100_000)]
    """In hertz."""
    densities: Annotated[list[NonNegative], Field(min_length=2, max_length=100_000)]
    unit: Annotated[str, UnitOf(Kind("stress spectral density", ("MPa2/Hz",)))]
    """Of the densities."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.frequencies) != len(self.densities):
            raise InputError("/densities", "Give one density for each frequency.")
        check_rising(self.frequencies, "/frequencies/{}", "frequency")
        if not any(self.densities):
            raise InputError("/densities", "At least one density must be above zero.")
        return self


class MeasuredStress(Schema):
    """RMS stress at several speeds, as `points` or from `spectra`. It is taken as straight between them."""

    points: Annotated[list[StressPoint], _Rows] | None = None
    spectra: Annotated[list[Spectrum], _Rows] | None = None
    factor: Annotated[Distribution, Random()] | None = None
    """Multiplies every RMS stress. As a distribution, it is the scatter between parts or routes."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        name = self.exactly_one("points", "spectra")
        speeds = [row.speed for row in getattr(self, name)]
        if None not in speeds:
            check_rising([speed.si for speed in speeds], f"/{name}/{{}}/speed", "speed")
        elif len(speeds) > 1:
            detail = "Give each spectrum its `speed`. A stationary machine has just one spectrum."
            raise InputError(f"/spectra/{speeds.index(None)}/speed", detail)
        return self


class FrequencyPower(Schema):
    """Frequency = `value`·(v/`at_speed`)^`exponent`."""

    value: Frequency
    at_speed: Speed
    exponent: Annotated[float, Field(ge=0, le=10)]


class FrequencyPoint(Schema):
    speed: _SpeedFromRest
    value: Frequency


class MeasuredFrequency(Schema):
    """It is taken as straight between the points."""

    points: Annotated[list[FrequencyPoint], _Rows]

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_rising([row.speed.si for row in self.points], "/points/{}/speed", "speed")
        return self


def _stress_form(given: Any) -> str:
    measured = isinstance(given, dict) and not given.keys().isdisjoint({"points", "spectra"})
    return "<measured>" if measured or isinstance(given, MeasuredStress) else "<power>"


def _not_bare(given: Any) -> Any:
    if isinstance(given, str) or (isinstance(given, dict) and not given.keys().isdisjoint({"type", "unit"})):
        raise ValueError('Put the RMS stress, or its law, under `value`, as in `{"value": "8 MPa"}`.')
    return given


def _frequency_form(given: Any) -> str:
    keys = set(given) if isinstance(given, dict) else set(getattr(type(given), "model_fields", ()))
    return "<measured>" if "points" in keys else "<power>" if keys & {"at_speed", "exponent"} else "<constant>"


_StressCurve = Annotated[
    Annotated[StressPower, Tag("<power>")] | Annotated[MeasuredStress, Tag("<measured>")], Discriminator(_stress_form)
]
_FrequencyCurve = Annotated[
    Annotated[Frequency, Tag("<constant>")]
    | Annotated[FrequencyPower, Tag("<power>")]
    | Annotated[MeasuredFrequency, Tag("<measured>")],
    Discriminator(_frequency_form),
]


class Vibration(LifeModel, Promising):
    """A Gaussian stress. With a running `speed` the life is in km; with none, in operating hours."""

    promised: ClassVar[tuple[str, ...]] = ("speed",)

    speed: Annotated[Distribution, Random(SPEED)] | None = None
    """The share of distance, not of time, that is run at each speed. Leave it out for a stationary machine."""
    stress_rms: Annotated[_StressCurve, BeforeValidator(_not_bare)]
    effective_frequency: _FrequencyCurve | None = None
    """Upward crossings of the mean per unit of time. Leave it out with `spectra`, which give it."""
    mean_stress: Annotated[Distribution, Random(STRESS, "any")]
    """The static stress; tension is positive."""

    @property
    def has_spectra(self) -> bool:
        return isinstance(self.stress_rms, MeasuredStress) and self.stress_rms.spectra is not None

    @model_validator(mode="after")
    def _check_frequency(self) -> Self:
        if self.has_spectra == (self.effective_frequency is not None):
            raise InputError("/effective_frequency", "Give `effective_frequency` or `stress_rms.spectra`, not both.")
        return self

    @model_validator(mode="after")
    def _check_speed(self) -> Self:
        """Either every input is given against speed, or none is."""
        stress = self.stress_rms
        needed: dict[str, object] = {}
        optional: dict[str, object] = {}
        if isinstance(stress, StressPower):
            needed = {"stress_rms/at_speed": stress.at_speed, "stress_rms/exponent": stress.exponent}
            optional = {"stress_rms/resonance": stress.resonance}
        elif stress.spectra:
            needed = {"stress_rms/spectra/0/speed": stress.spectra[0].speed}
        else:
            needed = {"stress_rms/points": stress.points}
        if not isinstance(self.effective_frequency, Quantity):
            optional["effective_frequency"] = self.effective_frequency
        for place, value in (needed | optional).items():
            if self.speed is None and value is not None:
                detail = f"`{place}` depends on running speed. Give `speed`, or no speeds at all for a life in hours."
                raise InputError("/speed", detail)
            if self.speed is not None and value is None and place in needed:
                detail = "This is needed with a running `speed`. For a life in hours, leave `speed` out."
                raise InputError(f"/{place}", detail)
        return self


class RandomFatigue(Vibration):
    design_fields = ("/stress_rms/value", "/stress_rms/factor", "/endurance_limit")
    promised = ("speed", "bandwidth_factor")

    type: Literal["random_fatigue"] = "random_fatigue"
    endurance_limit: Annotated[Distribution, Random(STRESS)]
    """The fully reversed amplitude that the part itself, notches included, bears for `base_cycles`."""
    base_cycles: Positive
    exponent: Annotated[float, Field(ge=1, le=50)]
    """m, in amplitude^m · cycles = constant."""
    ultimate_strength: Stress
    safety_factor: Positive
    """Divides the life."""
    bandwidth_factor: Positive | None = None
    """Multiplies the life. Left out, the `spectra` give it. 1 is exact for a narrow band, and safe for a wide one."""

    @model_validator(mode="after")
    def _check_bandwidth(self) -> Self:
        if self.bandwidth_factor is None and not self.has_spectra:
            detail = "Give `bandwidth_factor` (1 is on the safe side), or `stress_rms.spectra`, from which it follows."
            raise InputError("/bandwidth_factor", detail)
        return self


class Overload(Vibration):
    design_fields = ("/stress_rms/value", "/stress_rms/factor", "/yield_strength")

    type: Literal["overload"] = "overload"
    yield_strength: Annotated[Distribution, Random(STRESS)]
    """The size of the total stress, static and dynamic, that fails the part."""
    side: Literal["tension", "compression"] | None = None
    """Which peaks are counted; if absent, those on the side of the mean stress."""


class CrossingBound(Schema):
    at: Quantity
    expected_crossings: float
    """The mean over all parts, counting one for a part that yields at rest. It is never below the unreliability."""
    reliability: float
    """1 − `expected_crossings`: a lower bound, which can be negative."""


class OverloadResult(LifeResult):
    bounds: list[CrossingBound]
    """The source's first-order figure at each `at`."""


_RUNNING = {
    "speed": {"type": "beta", "a": 4, "b": 2, "lower": 20, "upper": 140, "unit": "km/h"},
    "effective_frequency": "6 Hz",
    "mean_stress": "70 MPa",
    "at": ["1000000 km"],
}
_FATIGUE = {
    **_RUNNING,
    "stress_rms": {
        "value": {"type": "normal", "mean": 8, "std": 0.8, "unit": "MPa"},
        "at_speed": "100 km/h",
        "exponent": 1,
    },
    "endurance_limit": {"type": "normal", "mean": 50, "std": 5, "unit": "MPa"},
    "base_cycles": 1e7,
    "exponent": 4,
    "ultimate_strength": "450 MPa",
    "safety_factor": 1.5,
    "bandwidth_factor": 1,
    "survival": [0.9],
}
_OVERLOAD = {
    **_RUNNING,
    "stress_rms": {"value": "22 MPa", "at_speed": "100 km/h", "exponent": 1},
    "yield_strength": {"type": "weibull", "shape": 3, "scale": 60, "location": 230, "unit": "MPa"},
}
RANDOM_FATIGUE = Operation(
    "component-life", "random-fatigue", "Fatigue under random vibration", RandomFatigue, LifeResult, _FATIGUE
)
OVERLOAD = Operation("component-life", "overload", "Yield under random vibration", Overload, OverloadResult, _OVERLOAD)
