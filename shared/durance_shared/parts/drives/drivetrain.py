"""The duty of one shaft of a vehicle's driveline."""

from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from durance_shared.core.base import Count, Positive, Schema, Share, Unused, check_shares
from durance_shared.core.errors import InputError
from durance_shared.core.quantities import TORQUE, Force, Length, Measure, Quantity
from durance_shared.core.results import Result
from durance_shared.parts.drives.vehicle_presets import PRESETS, Preset
from durance_shared.parts.operations import Operation
from durance_shared.probability.distributions import Distribution, Random

Torque = Annotated[Quantity, Measure(TORQUE)]
GearNumbers = Annotated[list[Count], Field(min_length=1, max_length=50)]
ShaftName = Literal["gearbox_input", "gearbox_output", "final_drive_input", "final_drive_output", "half_shaft"]
_Fraction = Annotated[float, Field(ge=0.001, le=1)]
_TractiveForce = Annotated[Distribution, Random()]


class DriveStage(Schema):
    ratio: Annotated[float, Field(ge=0.001, le=1000)]
    """Input speed over output speed."""
    efficiency: _Fraction


class GearboxGear(DriveStage):
    distance_share: Share
    mean_tractive_force: Positive | None = None
    """The mean, in this gear, of tractive force over vehicle weight."""


def _preset_fields_optional(schema: dict[str, Any]) -> None:
    schema["required"] = [name for name in schema["required"] if name not in PRESETS["MAZ-500A"]]


class Drivetrain(Schema):
    """Power runs from the engine through `gears`, `transfer_case`, `final_drive` and `hub_reduction` to the wheels."""

    model_config = ConfigDict(json_schema_extra=_preset_fields_optional)

    preset: Preset | None = None
    """Supplies those of `weight`, `driven_axle_weight`, `wheel_radius`, `adhesion`, `final_drive` and `gears` that
    are left out. Without it they are required."""
    weight: Force
    """Of the laden vehicle."""
    driven_axle_weight: Force
    """On the axle, or axles, that this shaft drives."""
    engine_torque: Torque
    """The engine's greatest."""
    wheel_radius: Length
    adhesion: Positive
    gears: Annotated[list[GearboxGear], Field(min_length=1, max_length=50)]
    transfer_case: DriveStage | None = None
    final_drive: DriveStage
    hub_reduction: DriveStage | None = None
    shaft: ShaftName
    intermediate_stage: DriveStage | None = None
    """For a shaft inside a unit, such as a countershaft: the stage from the unit's input, named in `shaft`, to it."""
    loaded_in_gears: GearNumbers | None = None
    """The gears, counted from 1, in which the shaft carries torque; all if absent."""
    power_share: _Fraction = 1.0
    """λ: the share of the engine's power that goes to this shaft's axles."""
    power_split_factor: Annotated[float, Field(ge=1, le=10)] = 1.0
    """Θ: allows for an uneven split of power."""
    tractive_force: _TractiveForce | None = None
    """The law, over the whole distance, of the vehicle's tractive force over its weight."""
    gear_tractive_forces: Annotated[list[_TractiveForce], Field(max_length=50)] | None = None
    """In place of `tractive_force`: that law in each of the `gears`."""

    @model_validator(mode="before")
    @classmethod
    def _fill(cls, given: Any) -> Any:
        preset = given.get("preset") if isinstance(given, dict) else None
        return PRESETS.get(preset, {}) | given if isinstance(preset, str) else given

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_shares((gear.distance_share for gear in self.gears), "/gears", "distance_share")
        if self.driven_axle_weight.si > self.weight.si * (1 + 1e-9):
            raise InputError("/driven_axle_weight", "`driven_axle_weight` must not exceed the vehicle's `weight`.")
        self.check_gear_numbers(self.loaded_in_gears, "/loaded_in_gears")
        if not any(self.loads_shaft(index) for index in range(len(self.gears))):
            raise InputError("/loaded_in_gears", "No distance is run in these gears. Check their `distance_share`.")
        self.at_most_one("tractive_force", "gear_tractive_forces")
        if self.gear_tractive_forces is not None and len(self.gear_tractive_forces) != len(self.gears):
            raise InputError("/gear_tractive_forces", f"Give one law for each of the {len(self.gears)} gears.")
        varies = self.shaft == "gearbox_input" and len(self.gears) > 1
        if self.tractive_force and (varies or self.loaded_in_gears):
            detail = "This shaft's torque at a given tractive force depends on the gear. Give `gear_tractive_forces`."
            raise InputError("/tractive_force", detail)
        return self

    def unused(self) -> Unused:
        if self.has_spectrum and self.states_means:
            yield "gears/*/mean_tractive_force", "the law of tractive force has its own mean, which is used."

    @property
    def states_means(self) -> bool:
        """Whether the gears have mean tractive forces other than those that a preset brings along."""
        means = [gear.mean_tractive_force for gear in self.gears]
        presets = PRESETS[self.preset]["gears"] if self.preset else []
        return any(means) and means != [gear["mean_tractive_force"] for gear in presets]

    def check_gear_numbers(self, numbers: list[int] | None, pointer: str) -> None:
        if numbers and max(numbers) > len(self.gears):
            raise InputError(pointer, f"The gears are numbered from 1 to {len(self.gears)}.")

    def loads_shaft(self, index: int) -> bool:
        listed = self.loaded_in_gears is None or index + 1 in self.loaded_in_gears
        return listed and self.gears[index].distance_share > 0

    @property
    def has_spectrum(self) -> bool:
        return bool(self.tractive_force or self.gear_tractive_forces)


class GearDutyResult(Schema):
    gear: int
    """Counted from 1."""
    distance_share: float
    revolutions_per_km: float
    """Per km run in this gear."""
    engine_limited_torque: Quantity
    adhesion_torque: Quantity
    design_torque: Quantity
    peak_tractive_force: float


class DrivetrainDuty(Result):
    revolutions_per_km: float
    """Under load, per km of the whole distance."""
    design_torque: Quantity
    """The greatest over the gears."""
    peak_tractive_force: float
    """The greatest over the gears, of the whole vehicle, over its weight."""
    mean_tractive_force: float | None
    """Over the gears that load the shaft; null unless each has a mean, or a law is given."""
    mileage_factors: dict[Literal["ball", "roller"], float] | None
    """For a bearing whose load is proportional to the shaft's torque; null without a law of tractive force."""
    gears: list[GearDutyResult]
    """Those that load the shaft."""


DRIVETRAIN_DUTY = Operation(
    "component-life",
    "drivetrain-duty",
    "Design torque, revolutions and mileage factor of a driveline shaft",
    Drivetrain,
    DrivetrainDuty,
    {
        "preset": "MAZ-500A",
        "engine_torque": "680 N*m",
        "shaft": "final_drive_input",
        "tractive_force": {"type": "gamma", "shape": 1.4, "scale": 0.025},
    },
)
