"""What solving a drive gives, and the routes that do it. Every figure is a magnitude unless it says otherwise."""

from typing import Annotated, Any

from pydantic import Field

from durance_shared.core.base import OPTIONAL, Schema, Unused
from durance_shared.core.quantities import Quantity
from durance_shared.core.results import Result
from durance_shared.parts.drives.drive import Drive, Rotation
from durance_shared.parts.drives.shaft_reactions import SupportLoadResult
from durance_shared.parts.operations import Operation

MAX_DRIVES = 1000


class SectionLoad(Schema):
    """Where a figure steps at the section, the greater side's."""

    bending_moment: Quantity
    torque: Quantity


class ShaftRegime(Schema):
    speed: Quantity
    rotation: Rotation | None
    """Null if no engaged stage turns the shaft."""
    torque: Quantity
    """All that it takes from the input's side."""
    power: Quantity
    supports: list[SupportLoadResult]
    sections: list[SectionLoad]


class DiagramForce(Schema):
    name: str
    """`support`, `outside`, `rope`, or the type of a stage."""
    part: str | None
    position: Quantity
    radial: Quantity
    direction: Quantity
    """The way that it pushes the shaft."""
    axial: Quantity
    """On the shaft, positive towards greater positions."""


class ShaftDiagram(Schema):
    """The shaft in the regime that bends it most."""

    regime: int
    """Counted from 0."""
    forces: list[DiagramForce]
    positions: list[float]
    """In mm. One stands twice where the moment steps."""
    bending_moments: list[float]
    """In N·m, at those positions."""


class SolvedShaft(Schema):
    id: str
    regimes: list[ShaftRegime]
    diagram: Annotated[ShaftDiagram | None, OPTIONAL] = None
    """Of a shaft with supports."""


class HubLoad(Schema):
    torque: Quantity
    speed: Quantity


class StageRegime(Schema):
    driving: HubLoad
    driven: HubLoad
    mesh_torque: Quantity
    """From which the stage's forces follow, at the driving end. In overrun it is above that end's `torque`."""
    clockwise: bool
    """The sense in which the driving end pushes. Where it changes, the teeth bear on their other flanks."""


class SolvedStage(Schema):
    id: str | None
    type: str
    driving: str
    """The id of the shaft."""
    driven: str
    ratio: float
    """Driving speed over driven."""
    efficiency: float
    regimes: list[StageRegime]


class TerminalRegime(HubLoad):
    power: Quantity
    clockwise: bool
    """The sense in which the torque passes from the input's side."""


class Terminal(Schema):
    """The input, or an output."""

    shaft: str
    regimes: list[TerminalRegime]


class SolvedDrive(Result):
    name: str | None
    shares: list[float]
    """Of running time, for each regime."""
    input: Terminal
    outputs: list[Terminal]
    shafts: list[SolvedShaft]
    stages: list[SolvedStage]


class Drives(Schema):
    drives: Annotated[list[Drive], Field(max_length=MAX_DRIVES)]

    def unused(self) -> Unused:
        for index, drive in enumerate(self.drives):
            yield from ((f"drives/{index}/{field}", reason) for field, reason in drive.unused())


class SolvedDrives(Result):
    drives: list[SolvedDrive]


_EXAMPLE: dict[str, Any] = {
    "input": {"shaft": "motor", "rotation": "clockwise", "power": "7.5 kW", "speed": "1460 rpm"},
    "regimes": [{"load": 1, "share": 0.8}, {"load": 1.4, "share": 0.2}],
    "shafts": [
        {"id": "motor"},
        {"id": "fan", "supports": [{"position": "0 mm"}, {"position": "200 mm"}], "sections": [{"position": "0 mm"}]},
    ],
    "stages": [
        {
            "type": "belt",
            "driving": {"shaft": "motor", "pitch_diameter": "125 mm"},
            "driven": {"shaft": "fan", "pitch_diameter": "250 mm", "position": "-70 mm"},
            "centre_distance": "500 mm",
            "tension_ratio": 5,
            "direction": "0 deg",
            "efficiency": 0.95,
        }
    ],
}
DRIVE = Operation(
    "component-life", "drive", "Speeds, torques, support loads and moments of a drive", Drive, SolvedDrive, _EXAMPLE
)
DRIVES = Operation(
    "component-life", "drives", "Solve several drives in one batch", Drives, SolvedDrives, {"drives": [_EXAMPLE]}
)
