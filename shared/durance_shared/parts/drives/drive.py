"""A drive: shafts and stages that turn one statement of power into the loads of every part.

Parallel shafts are viewed from one end. Positions rise away from the viewer, and angles run clockwise from a zero line.
"""

from collections.abc import Collection, Iterator
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from durance_shared.core.base import Name, NonNegative, Schema, Share, Text, Unused, check_shares
from durance_shared.core.errors import InputError, first_few, pointer_to, quoted
from durance_shared.core.quantities import FORCE, FREQUENCY, TORQUE, Angle, Frequency, Kind, Length, Measure, Quantity
from durance_shared.parts.drives.stages import Bevel, Coupling, Cylindrical, Hub, Position, Stage
from durance_shared.parts.uncertain_load import LoadFactor

POWER = Kind("power", ("kW",))
MAX_REGIMES = 2000
Rotation = Literal["clockwise", "counterclockwise"]
AxialLocation = Literal["first", "second", "back_to_back", "face_to_face"]
OPPOSED = ("back_to_back", "face_to_face")
Role = Literal["support", "shaft", "gear", "key", "wheel"]
"""What a part is to a drive. A `gear` is spur or helical; a `wheel` is any other end of a stage."""
_MOST_RESULTS = 200_000


class DriveInput(Hub):
    rotation: Rotation
    power: Annotated[Quantity, Measure(POWER)] | None = None
    """The nameplate's, of which each regime's `load` is a multiple."""
    speed: Frequency | None = None
    """The nameplate's, for the regimes that give none."""


class Rope(Schema):
    """One rope, chain or strap that winds onto a drum. Its pull follows the torque."""

    drum_diameter: Length
    """To the rope's centre. For several layers, the innermost gives the greatest pull."""
    direction: Angle
    """The way that it pulls."""


class PowerOutlet(Hub):
    share: Share | None = None
    """Of the power that the outputs deliver. Needed if there are several."""
    rope: Rope | None = None
    """Loads the shaft at this `position`."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.rope and self.position is None:
            raise InputError("/position", "Give the `position` at which the rope leaves the drum.")
        return self


class DriveRegime(Schema):
    """Give one of `load`, `power` and `torque`."""

    load: NonNegative | None = None
    """The torque, as a multiple of that at the input's nameplate `power` and `speed`."""
    power: Annotated[Quantity, Measure(POWER, "non_negative")] | None = None
    torque: Annotated[Quantity, Measure(TORQUE, "non_negative")] | None = None
    speed: Annotated[Quantity, Measure(FREQUENCY, "non_negative")] | None = None
    share: Share
    """Of running time. A regime with no share is a peak, which counts only for static strength."""
    reverse: bool = False
    """The input turns against its `rotation`."""
    overrun: bool = False
    """The load drives the input, as in braking or lowering."""
    engaged: Annotated[list[Name], Field(max_length=200)] = Field(default_factory=list)
    """Ids of stages. A stage that any regime lists here carries power only in the regimes that list it."""
    output_shares: dict[Name, Share] | None = None
    """By shaft, in place of the outputs' own `share`. An output that is left out is idle."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("power", "torque", "load")
        if self.power and self.speed and not self.speed.value:
            raise InputError("/power", "At a standstill there is no power. Give the `torque`.")
        if self.output_shares is not None:
            check_shares(self.output_shares.values(), "/output_shares", "output_shares")
        return self


class DriveSupport(Schema):
    part: Name | None = None
    """The id of the bearing."""
    position: Position
    """Of the pressure centre, where the bearing's line of action meets the axis."""
    induced_axial_factor: Annotated[float, Field(gt=0, le=100)] | None = None
    """In an opposed pair: induced thrust over radial load. In a product it comes from the bearing's own data."""


class Section(Schema):
    id: Name | None = None
    """By which a life of the shaft names it."""
    position: Position


class OutsideForce(Schema):
    """The same in every regime and at any power, as a weight is."""

    position: Position
    radial: Annotated[Quantity, Measure(FORCE, "non_negative")] | None = None
    direction: Angle | None = None
    """The way that `radial` pushes."""
    axial: Annotated[Quantity, Measure(FORCE, "any")] | None = None
    """On the axis, positive towards greater positions."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.radial or self.axial):
            raise InputError("/radial", "Give `radial` with its `direction`, or `axial`, or both.")
        if (self.radial is None) != (self.direction is None):
            raise InputError("/direction", "`radial` and `direction` go together.")
        return self


class DriveShaft(Schema):
    id: Name
    part: Name | None = None
    """The id of the shaft in the product."""
    supports: Annotated[list[DriveSupport], Field(min_length=2, max_length=2)] | None = None
    """Without them the shaft only passes torque on, as a bought motor's does."""
    axial_location: AxialLocation | None = None
    """The support that takes all thrust, or how an opposed pair is mounted. Needed if there is thrust."""
    sections: Annotated[list[Section], Field(max_length=100)] = Field(default_factory=list)
    forces: Annotated[list[OutsideForce], Field(max_length=100)] = Field(default_factory=list)

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_unique([section.id for section in self.sections], "/sections")
        if self.supports is None:
            for name in ("axial_location", "sections", "forces"):
                if getattr(self, name):
                    raise InputError(f"/{name}", f"`{name}` needs the shaft's two `supports`. Add them.")
            return self
        if self.supports[1].position.si - self.supports[0].position.si < 1e-6:
            raise InputError("/supports/1/position", "The second support's `position` must be above the first's.")
        for index, support in enumerate(self.supports):
            if support.induced_axial_factor and self.axial_location not in OPPOSED:
                detail = "`induced_axial_factor` is for a `back_to_back` or `face_to_face` pair. Leave it out."
                raise InputError(f"/supports/{index}/induced_axial_factor", detail)
        return self


class Seat(NamedTuple):
    """A place in a drive that a part of the product fills."""

    role: Role
    part: str
    shaft: str
    pointer: str
    """To the field that names the part."""
    position: float | None = None
    """Of a stage's end. A gear that is in two meshes has one position, and is one copy."""


def _check_unique(ids: list[str | None], pointer: str) -> None:
    for index, name in enumerate(ids):
        if name is not None and name in ids[:index]:
            raise InputError(f"{pointer}/{index}/id", f"The id {quoted(name)} is used twice. Choose another.")


class Drive(Schema):
    name: Text | None = None
    input: DriveInput
    outputs: Annotated[list[PowerOutlet], Field(min_length=1, max_length=100)] | None = None
    """Where power leaves. If absent, at the one shaft that drives no stage."""
    regimes: Annotated[list[DriveRegime], Field(min_length=1, max_length=MAX_REGIMES)]
    regimes_at: Name | None = None
    """The shaft of the output at which the regimes are given; if absent, they are at the input."""
    load_factor: LoadFactor | None = None
    """In a product: multiplies every load, and is drawn once for all the drive's parts."""
    shafts: Annotated[list[DriveShaft], Field(min_length=1, max_length=100)]
    stages: Annotated[list[Stage], Field(max_length=200)] = Field(default_factory=list)

    def output_hubs(self) -> list[PowerOutlet]:
        """Those given, or else one on each shaft that drives no stage."""
        driving = {stage.driving.shaft for stage in self.stages}
        return self.outputs or [PowerOutlet(shaft=shaft.id) for shaft in self.shafts if shaft.id not in driving]

    def hubs(self) -> Iterator[tuple[str, Hub]]:
        """Each that is given, with its pointer."""
        yield "/input", self.input
        for index, stage in enumerate(self.stages):
            yield f"/stages/{index}/driving", stage.driving
            yield f"/stages/{index}/driven", stage.driven
        for index, output in enumerate(self.outputs or ()):
            yield f"/outputs/{index}", output

    def seats(self) -> Iterator[Seat]:
        for index, shaft in enumerate(self.shafts):
            if shaft.part:
                yield Seat("shaft", shaft.part, shaft.id, f"/shafts/{index}/part")
            for side, support in enumerate(shaft.supports or ()):
                if support.part:
                    yield Seat("support", support.part, shaft.id, f"/shafts/{index}/supports/{side}/part")
        for index, stage in enumerate(self.stages):
            role: Role = "gear" if stage.type == "cylindrical" else "wheel"
            for name, end in (("driving", stage.driving), ("driven", stage.driven)):
                if end.part:
                    position = end.position.si if end.position else None
                    yield Seat(role, end.part, end.shaft, f"/stages/{index}/{name}/part", position)
        for pointer, hub in self.hubs():
            if hub.key:
                yield Seat("key", hub.key, hub.shaft, f"{pointer}/key")

    def unused(self) -> Unused:
        return self.unused_with(())

    def unused_with(self, taken: Collection[str]) -> Unused:
        """`taken` has those of its `pair` and `load_factor` fields that the life of some part has taken."""
        if self.input.speed and not self.input.power and all(regime.speed for regime in self.regimes):
            yield "input/speed", "every regime has its own `speed`."
        if self.load_factor and "load_factor" not in taken:
            yield "load_factor", "it acts on the lives of a product's parts that take their loads from this drive."
        supported = {shaft.id for shaft in self.shafts if shaft.supports}
        for index, output in enumerate(self.outputs or ()):
            if output.rope and output.shaft not in supported:
                yield f"outputs/{index}/rope", "its shaft has no `supports` to bear the pull. Give them."
        for index, stage in enumerate(self.stages):
            if isinstance(stage, Cylindrical | Bevel) and stage.driving.hand and not stage.helix_angle.value:
                yield f"stages/{index}/driving/hand", "without a `helix_angle` the teeth are straight. Give the angle."
            if isinstance(stage, Cylindrical) and stage.pair and f"stages/{index}/pair" not in taken:
                yield (
                    f"stages/{index}/pair",
                    "it serves a product's gears whose lives take their loads from this stage.",
                )

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_shafts()
        self._check_outputs()
        check_shares((regime.share for regime in self.regimes), "/regimes", "share")
        self._check_nameplate()
        for index, regime in enumerate(self.regimes):
            self._check_regime(regime, f"/regimes/{index}")
        figures = len(self.stages) + sum(3 + len(shaft.sections) + len(shaft.forces) for shaft in self.shafts)
        if figures * len(self.regimes) > _MOST_RESULTS:
            raise InputError("/regimes", "The drive is too large for so many regimes. Merge some.", code="too_large")
        return self

    def _check_shafts(self) -> None:
        _check_unique([shaft.id for shaft in self.shafts], "/shafts")
        _check_unique([stage.id for stage in self.stages], "/stages")
        shafts = {shaft.id: shaft for shaft in self.shafts}
        for pointer, hub in self.hubs():
            if hub.shaft not in shafts:
                detail = f"No shaft has the id {quoted(hub.shaft)}. The shafts are {first_few(list(shafts))}."
                raise InputError(f"{pointer}/shaft", detail)
        for index, stage in enumerate(self.stages):
            for name, end in (("driving", stage.driving), ("driven", stage.driven)):
                if shafts[end.shaft].supports and end.position is None and not isinstance(stage, Coupling):
                    detail = f"Give the `position` at which this stage loads the shaft {quoted(end.shaft)}."
                    raise InputError(f"/stages/{index}/{name}/position", detail)

    def _check_outputs(self) -> None:
        shafts = [output.shaft for output in self.output_hubs()]
        if self.outputs and (len(shafts) > 1 or self.outputs[0].share is not None):
            if len(set(shafts)) < len(shafts):
                raise InputError("/outputs", "Two outputs are on one shaft. Join the second to it by a `coupling`.")
            if any(output.share is not None for output in self.outputs):
                check_shares((output.share or 0 for output in self.outputs), "/outputs", "share")
        if self.regimes_at is not None and self.regimes_at not in shafts:
            raise InputError("/regimes_at", f"Name the shaft of an output: {first_few(shafts)}.")

    def _check_nameplate(self) -> None:
        if self.regimes_at and (self.input.power or self.input.speed):
            raise InputError("/regimes_at", "The regimes are at an output, so leave out the input's power and speed.")
        relative = any(regime.load is not None for regime in self.regimes)
        if relative and not (self.input.power and self.input.speed):
            raise InputError("/input/power", "A regime's `load` needs the nameplate `power` and `speed` of the input.")
        if self.input.power and not relative:
            raise InputError("/input/power", "No regime uses this `power`. Give regimes a `load`, such as 1.")

    def _check_regime(self, regime: DriveRegime, pointer: str) -> None:
        if regime.speed is None and self.input.speed is None:
            raise InputError(f"{pointer}/speed", "Give the regime's `speed`, or the nameplate `speed` of the input.")
        for index, name in enumerate(regime.engaged):
            if all(stage.id != name for stage in self.stages):
                raise InputError(f"{pointer}/engaged/{index}", f"No stage has the id {quoted(name)}. Give it that.")
        for name in regime.output_shares or ():
            if all(output.shaft != name for output in self.output_hubs()):
                place = pointer + pointer_to("output_shares", name)
                raise InputError(place, f"No output is on the shaft {quoted(name)}. Add it to `outputs`.")
