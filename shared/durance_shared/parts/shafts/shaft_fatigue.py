"""Fatigue of a round shaft in bending and torsion."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from durance_shared.core.base import NonNegative, Positive, Schema, Share, Unused, check_shares
from durance_shared.core.errors import InputError
from durance_shared.core.quantities import (
    FREQUENCY,
    STRESS,
    TORQUE,
    Kind,
    Length,
    Measure,
    PositiveUsage,
    Quantity,
    Stress,
    UnitOf,
)
from durance_shared.core.units import parse_unit
from durance_shared.parts.lives import LifeResult
from durance_shared.parts.operations import Operation
from durance_shared.parts.uncertain_load import UncertainLoadModel
from durance_shared.probability.distributions import Constant, Distribution, Random

SurfaceFinish = Literal["ground", "machined", "hot_rolled", "forged"]
_LOAD = Kind("moment or stress", ("N*m", "MPa"))
_Notch = Annotated[float, Field(ge=1, le=100)]
_Reduction = Annotated[float, Field(gt=0, le=3)]


class Load(Schema):
    """Moments, or nominal stresses before the notch factor; the unit tells which. One that is left out is zero."""

    amplitude: Annotated[Quantity, Measure(_LOAD, "non_negative")] | None = None
    """Half the range. A steady bending moment on a rotating shaft is an amplitude."""
    mean: Annotated[Quantity, Measure(_LOAD, "any")] | None = None


class LoadBlock(Schema):
    """Give `speed` with `share`, or give `cycles`. Bending and torsion are taken to be in phase."""

    bending: Load | None = None
    torsion: Load | None = None
    speed: Annotated[Quantity, Measure(FREQUENCY, "non_negative")] | None = None
    """Load cycles per unit of time: for rotating bending, the shaft's speed."""
    share: Share | None = None
    """Of running time."""
    cycles: NonNegative | None = None
    """In one `period`."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.exactly_one("speed", "cycles") == "speed") != (self.share is not None):
            raise InputError("/share", "Give `speed` with `share`, or give `cycles` alone.")
        return self


class Channel(Schema):
    values: Annotated[list[float], Field(min_length=2, max_length=1_000_000)]
    """Signed moments or nominal stresses, as one point of the shaft's surface feels them."""
    unit: Annotated[str, UnitOf(_LOAD)]


class LoadHistory(Schema):
    """The load through one `period`. Two channels are sampled at the same instants."""

    bending: Channel | None = None
    torsion: Channel | None = None
    residue: Literal["repeated", "half_cycles"] = "repeated"
    """Whether the reversals that rainflow counting leaves open are closed by the next period, or count as halves.
    Halves give the same damage or less."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.bending is None and self.torsion is None:
            raise InputError("/bending", "Give `bending`, `torsion` or both.")
        if self.bending and self.torsion and len(self.bending.values) != len(self.torsion.values):
            raise InputError("/torsion/values", "Give as many values of `torsion` as of `bending`.")
        return self


class SectionDesign(Schema):
    """A section of a shaft, apart from its loads."""

    diameter: Length | None = None
    """At the notch. It is needed for moments and for `size_effect`."""
    bore: Length | None = None
    """Of a hollow shaft."""
    bending_notch_factor: _Notch | None = None
    """The fatigue notch factor K_f; needed if there is bending."""
    torsion_notch_factor: _Notch | None = None
    """K_fs; needed if there is torsion."""
    size_factor: _Reduction | None = None
    """Multiplies the endurance limit."""
    size_effect: Literal["from_diameter"] | None = None
    """In place of `size_factor`, for steel. The factor then follows the diameter in sizing."""
    surface_factor: _Reduction | None = None
    """Multiplies the endurance limit."""
    surface_finish: SurfaceFinish | None = None
    """In place of `surface_factor`, for steel."""
    endurance_limit: Annotated[Distribution, Random(STRESS)]
    """The fully reversed bending amplitude that a smooth specimen bears for `base_cycles`."""
    life_sigma_lg: Annotated[float, Field(gt=0, le=3)] | None = None
    """The S–N curve's scatter as the standard deviation of lg N, in place of a random `endurance_limit`."""
    base_cycles: Positive
    exponent: Annotated[float, Field(ge=1, le=50)]
    """m, in amplitude^m · cycles = constant."""
    below_limit: Literal["same_slope", "haibach", "no_damage"]
    """The S–N curve under the endurance limit: exponent m, exponent 2m − 1, or flat."""
    damage_limit: Positive = 1.0
    """The sum of n/N at failure. Miner's rule has 1."""
    mean_stress_correction: Literal["goodman", "gerber", "soderberg", "none"]
    ultimate_strength: Stress
    yield_strength: Stress | None = None
    """Needed for `soderberg`. With it, yield at the notch is warned of."""

    @model_validator(mode="after")
    def _check_section(self) -> Self:
        self.exactly_one("surface_factor", "surface_finish")
        self.exactly_one("size_factor", "size_effect")
        if self.diameter is None and (self.size_effect or self.bore):
            raise InputError("/diameter", "`size_effect` and `bore` need a `diameter`. Add it.")
        if self.diameter and self.bore and self.bore.si >= self.diameter.si:
            raise InputError("/bore", "`bore` must be below `diameter`.")
        return self

    @model_validator(mode="after")
    def _check_material(self) -> Self:
        if self.life_sigma_lg and not isinstance(self.endurance_limit, Constant):
            detail = "Give the S–N curve's scatter once: as `life_sigma_lg`, or as a law of `endurance_limit`."
            raise InputError("/life_sigma_lg", detail)
        if self.life_sigma_lg and self.below_limit == "no_damage":
            detail = (
                "With `no_damage`, failure turns on the scatter of the limit itself. Give `endurance_limit` as a law."
            )
            raise InputError("/life_sigma_lg", detail)
        if self.yield_strength is None and self.mean_stress_correction == "soderberg":
            raise InputError("/yield_strength", "Soderberg's correction needs `yield_strength`. Add it.")
        if self.yield_strength and self.yield_strength.si > self.ultimate_strength.si:
            raise InputError("/yield_strength", "`yield_strength` must not be above `ultimate_strength`.")
        return self


class ShaftFatigue(UncertainLoadModel, SectionDesign):
    design_fields = ("/diameter", "/endurance_limit", "/bending_notch_factor")

    type: Literal["shaft_fatigue"] = "shaft_fatigue"
    blocks: Annotated[list[LoadBlock], Field(min_length=1, max_length=10_000)] | None = None
    history: LoadHistory | None = None
    period: PositiveUsage | None = None
    """The usage that the `history`, or the blocks' `cycles`, stand for."""

    def unused(self) -> Unused:
        if not any(TORQUE.fits(parse_unit(unit)) for unit in self._load_units()):
            for name in self.given("bore") if self.size_effect else self.given("diameter", "bore"):
                yield name, "the loads are stresses already. Give them as moments to have the section's size count."

    def _load_units(self) -> set[str]:
        if self.history:
            return {channel.unit for channel in (self.history.bending, self.history.torsion) if channel}
        loads = [load for block in self.blocks or () for load in (block.bending, block.torsion) if load]
        return {each.unit for load in loads for each in (load.amplitude, load.mean) if each}

    @model_validator(mode="after")
    def _check_loads(self) -> Self:
        self.exactly_one("blocks", "history")
        timed = [block.share is not None for block in self.blocks or ()]
        if any(timed) and not all(timed):
            detail = "Give every block `speed` and `share`, or give every block `cycles`."
            raise InputError(f"/blocks/{timed.index(not timed[0])}", detail)
        if any(timed) == (self.period is not None):
            raise InputError("/period", "Give `period` with a `history` or with `cycles`, and not with `speed`.")
        if any(timed):
            check_shares((block.share or 0 for block in self.blocks or ()), "/blocks", "share")
        for name in ("bending", "torsion"):
            loaded = any(getattr(holder, name) for holder in [*(self.blocks or ()), self.history] if holder)
            if loaded and getattr(self, f"{name}_notch_factor") is None:
                raise InputError(f"/{name}_notch_factor", f"Give `{name}_notch_factor`; it is 1 for a plain section.")
        return self


_EXAMPLE = {
    "diameter": "40 mm",
    "blocks": [
        {"bending": {"amplitude": "220 N*m"}, "torsion": {"mean": "300 N*m"}, "speed": "900 rpm", "share": 0.95},
        {"bending": {"amplitude": "400 N*m"}, "torsion": {"mean": "520 N*m"}, "speed": "600 rpm", "share": 0.05},
    ],
    "bending_notch_factor": 1.9,
    "torsion_notch_factor": 1.6,
    "size_effect": "from_diameter",
    "surface_finish": "machined",
    "endurance_limit": {"type": "lognormal", "mean": 320, "std": 24, "unit": "MPa"},
    "base_cycles": 2e6,
    "exponent": 8,
    "below_limit": "haibach",
    "mean_stress_correction": "goodman",
    "ultimate_strength": "700 MPa",
    "at": ["2000 h"],
    "survival": [0.9],
}
SHAFT_FATIGUE = Operation(
    "component-life",
    "shaft-fatigue",
    "Fatigue of a shaft in bending and torsion",
    ShaftFatigue,
    LifeResult,
    _EXAMPLE,
)
