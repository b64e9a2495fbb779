"""The support loads and bending moments of a drive's shafts, which are rigid and stand on two simple supports."""

import cmath
import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from durance_component_life.drives.running import Running
from durance_component_life.drives.stages import ShaftForce, forces_of
from durance_component_life.loads import shaft_statics as statics
from durance_component_life.loads.power_flow import power_of
from durance_component_life.loads.stage_forces import rope_pull
from durance_shared.core.errors import InputError, quoted
from durance_shared.core.quantities import Quantity
from durance_shared.parts.drives.drive import OPPOSED, Drive, DriveShaft, OutsideForce
from durance_shared.parts.drives.shaft_reactions import SupportLoadResult
from durance_shared.parts.drives.solution import DiagramForce, SectionLoad, ShaftDiagram, ShaftRegime, SolvedShaft
from durance_shared.parts.drives.stages import Hub

# Between two loads the resultant moment is a hyperbola, which takes a few points to draw.
_POINTS_A_SPAN = 7
# Opposed helical gears cancel their thrusts only to within rounding.
_ROUNDING = 1e-12


class _NamedForce(NamedTuple):
    name: str
    part: str | None
    force: ShaftForce


@dataclass
class Loading:
    """What a shaft takes from its hubs in one regime."""

    forces: list[_NamedForce] = field(default_factory=list)
    torques: list[tuple[float | None, float]] = field(default_factory=list)
    """Each hub's position, and its torque: positive from the input's side."""


@dataclass(frozen=True)
class _Balance:
    """A shaft in equilibrium."""

    forces: list[_NamedForce]
    """With the reactions."""
    supports: list[SupportLoadResult]

    def moments(self, position: float) -> tuple[float, float]:
        return statics.bending_moments((each.force.across for each in self.forces), position)

    def corners(self) -> list[float]:
        return sorted({each.force.across.position for each in self.forces})

    def greatest_moment(self) -> float:
        return max(max(self.moments(position)) for position in self.corners())


def loadings(drive: Drive, running: Running) -> defaultdict[str, Loading]:
    """By shaft."""
    shafts = defaultdict[str, Loading](Loading)

    def twist(hub: Hub, torque: float) -> None:
        shafts[hub.shaft].torques.append((hub.position.si if hub.position else None, torque))

    twist(drive.input, running.torques[drive.input.shaft])
    for output in drive.output_hubs():
        torque = running.delivered.get(output.shaft, 0.0)
        twist(output, -torque)
        if output.rope and output.position:
            pull = cmath.rect(rope_pull(torque, output.rope.drum_diameter.si), output.rope.direction.si)
            force = ShaftForce(statics.PointLoad(output.position.si, pull), 0.0)
            shafts[output.shaft].forces.append(_NamedForce("rope", None, force))
    for index, (driving, driven) in running.stage_torques.items():
        stage = drive.stages[index]
        twist(stage.driving, -driving)
        twist(stage.driven, driven)
        forces = forces_of(stage, driving, driven, running.push(stage.driving.shaft))
        for end, force in zip((stage.driving, stage.driven), forces, strict=False):
            shafts[end.shaft].forces.append(_NamedForce(stage.type, end.part, force))
    return shafts


def _outside(force: OutsideForce) -> _NamedForce:
    across = cmath.rect(force.radial.si, force.direction.si) if force.radial and force.direction else 0j
    thrust = force.axial.si if force.axial else 0.0
    return _NamedForce("outside", None, ShaftForce(statics.PointLoad(force.position.si, across), thrust))


def _axial_loads(shaft: DriveShaft, radial: tuple[float, float], thrust: float) -> tuple[float, float]:
    assert shaft.supports
    if shaft.axial_location is None:
        if thrust:
            detail = f"There is thrust on the shaft {quoted(shaft.id)}. Give `axial_location`, such as `first`."
            raise InputError("/axial_location", detail)
        return 0.0, 0.0
    first, second = (support.induced_axial_factor or 0.0 for support in shaft.supports)
    if shaft.axial_location in OPPOSED and not (first and second):
        detail = (
            "An opposed pair needs each bearing's `induced_axial_factor`, which is 0.5/Y for a tapered one. In a "
            "product, give the bearing its `design` with `load_factors` or `induced_axial_factor`."
        )
        raise InputError(f"/supports/{1 if first else 0}/induced_axial_factor", detail)
    return statics.axial_loads(shaft.axial_location, radial, (first, second), thrust)


def _balance(shaft: DriveShaft, loading: Loading) -> _Balance:
    assert shaft.supports
    first, second = shaft.supports
    forces = [*loading.forces, *map(_outside, shaft.forces)]
    on_first, on_second = statics.reactions(
        (each.force.across for each in forces), first.position.si, second.position.si
    )
    radial = (statics.magnitude(on_first.force), statics.magnitude(on_second.force))
    thrusts = [each.force.thrust for each in forces]
    if not sum(radial) + sum(map(abs, thrusts)) < 1e100:
        raise InputError("", "The forces are too large to compute. Check the units of the power and the sizes.")
    thrust = sum(thrusts) if abs(sum(thrusts)) > _ROUNDING * sum(map(abs, thrusts)) else 0.0
    axial = _axial_loads(shaft, radial, thrust)
    # A locating bearing pushes against the thrust. Back to back, the first pushes away from the second.
    first_pushes = {"back_to_back": -1.0, "face_to_face": 1.0}.get(shaft.axial_location or "", -np.sign(thrust))
    first_thrust = float(first_pushes) * axial[0]
    forces.append(_NamedForce("support", first.part, ShaftForce(on_first, first_thrust)))
    forces.append(_NamedForce("support", second.part, ShaftForce(on_second, -thrust - first_thrust)))
    supports = [
        SupportLoadResult(radial_load=_newtons(across), axial_load=_newtons(along))
        for across, along in zip(radial, axial, strict=True)
    ]
    return _Balance(forces, supports)


def _newtons(force: float) -> Quantity:
    return Quantity(value=force + 0.0, unit="N")


def _diagram(balances: list[_Balance]) -> ShaftDiagram:
    regime = max(range(len(balances)), key=lambda number: balances[number].greatest_moment())
    balance = balances[regime]
    points = []
    for start, end in pairwise(balance.corners()):
        positions = np.linspace(start, end, _POINTS_A_SPAN).tolist()
        points.append((start, balance.moments(start)[1]))
        points += [(position, balance.moments(position)[0]) for position in positions[1:]]
    forces = [
        DiagramForce(
            name=name,
            part=part,
            position=Quantity.from_si(force.across.position, "mm"),
            radial=_newtons(abs(force.across.force)),
            direction=Quantity.from_si(cmath.phase(force.across.force) % math.tau, "deg"),
            axial=_newtons(force.thrust),
        )
        for name, part, force in sorted(balance.forces, key=lambda each: each.force.across.position)
    ]
    return ShaftDiagram(
        regime=regime,
        forces=forces,
        positions=[1000 * position for position, _ in points],
        bending_moments=[moment for _, moment in points],
    )


def _regime(shaft: DriveShaft, running: Running, loading: Loading, balance: _Balance | None) -> ShaftRegime:
    speed = running.speeds.get(shaft.id, 0.0)
    torque = running.torques.get(shaft.id, 0.0)
    sense = running.senses.get(shaft.id)
    return ShaftRegime(
        speed=Quantity.from_si(speed, "rpm"),
        rotation=None if sense is None else "clockwise" if sense > 0 else "counterclockwise",
        torque=Quantity.from_si(torque, "N*m"),
        power=Quantity.from_si(power_of(torque, speed), "kW"),
        supports=balance.supports if balance else [],
        sections=[
            SectionLoad(
                bending_moment=Quantity.from_si(max(balance.moments(section.position.si)), "N*m"),
                torque=Quantity.from_si(statics.carried_torque(loading.torques, section.position.si), "N*m"),
            )
            for section in shaft.sections
            if balance
        ],
    )


def solve_shaft(shaft: DriveShaft, regimes: list[Running], own: list[Loading]) -> SolvedShaft:
    """`own` is the shaft's loading in each regime."""
    balances = [_balance(shaft, loading) if shaft.supports else None for loading in own]
    return SolvedShaft(
        id=shaft.id,
        regimes=[_regime(shaft, *each) for each in zip(regimes, own, balances, strict=True)],
        diagram=_diagram(list(filter(None, balances))) if shaft.supports else None,
    )
