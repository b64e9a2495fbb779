"""The speed and torque of every shaft and stage of a drive, in each regime."""

from dataclasses import dataclass

from durance_component_life.drives.stages import transmission
from durance_component_life.loads.power_flow import Link, torque_of, unit_flow
from durance_shared.core.errors import InputError, first_few, quoted, within
from durance_shared.parts.drives.drive import Drive, DriveRegime


@dataclass(frozen=True)
class Running:
    """One regime, in SI. Torques are magnitudes. Shafts and stages that it does not turn are left out."""

    regime: DriveRegime
    speeds: dict[str, float]
    senses: dict[str, int]
    """1 for a shaft that turns clockwise, and −1 for the other way."""
    torques: dict[str, float]
    delivered: dict[str, float]
    """The torque of each output, by its shaft."""
    stage_torques: dict[int, tuple[float, float]]
    """At the driving and the driven end, by the stage's index."""

    def push(self, shaft: str) -> int:
        """1 if what lies on the input's side pushes this shaft clockwise, and otherwise −1."""
        return self.senses.get(shaft, 1) * (-1 if self.regime.overrun else 1)


def _stage_name(drive: Drive, index: int) -> str:
    name = drive.stages[index].id
    return f"the stage {quoted(name)}" if name else f"stage {index + 1}"


def _path(drive: Drive, regime: DriveRegime, number: int, selectable: set[str]) -> list[int]:
    """The stages that the input turns, each after the one that drives it. Refuses a loop."""
    driven_by = {drive.input.shaft: "the input"}
    shafts = [drive.input.shaft]
    path = []
    for shaft in shafts:
        for index, stage in enumerate(drive.stages):
            if stage.driving.shaft != shaft or (stage.id in selectable and stage.id not in regime.engaged):
                continue
            driven = stage.driven.shaft
            if driven in driven_by:
                detail = (
                    f"In regime {number + 1} the shaft {quoted(driven)} is driven by both {driven_by[driven]} and "
                    f"{_stage_name(drive, index)}, which is a loop. Remove one, or give each an `id` and list it as "
                    "`engaged` in its own regimes."
                )
                raise InputError(f"/stages/{index}/driven/shaft", detail)
            driven_by[driven] = _stage_name(drive, index)
            shafts.append(driven)
            path.append(index)
    return path


def _check_all_driven(drive: Drive, paths: list[list[int]]) -> None:
    driven = {drive.input.shaft, *(drive.stages[index].driven.shaft for path in paths for index in path)}
    for index, shaft in enumerate(drive.shafts):
        if shaft.id not in driven:
            detail = (
                f"Nothing drives the shaft {quoted(shaft.id)}: in no regime do stages lead to it from the input. "
                "Add a stage, or check which end of each is `driving`."
            )
            raise InputError(f"/shafts/{index}/id", detail)


def _output_shares(drive: Drive, regime: DriveRegime, turning: set[str]) -> dict[str, float]:
    """Of the outputs that turn."""
    if regime.output_shares is not None:
        return {shaft: share for shaft, share in regime.output_shares.items() if shaft in turning}
    outputs = [output for output in drive.output_hubs() if output.shaft in turning]
    if len(outputs) > 1 and all(output.share is None for output in outputs):
        shafts = first_few([output.shaft for output in outputs])
        raise InputError("/outputs", f"Power splits between {shafts}. List them in `outputs`, each with its `share`.")
    return {output.shaft: (output.share or 0.0) if len(outputs) > 1 else 1.0 for output in outputs}


def _stated(drive: Drive, regime: DriveRegime) -> tuple[float, float]:
    """The regime's speed and torque, where it is given."""
    speed = regime.speed or drive.input.speed
    assert speed
    if regime.torque:
        return speed.si, regime.torque.si
    if regime.power:
        return speed.si, torque_of(regime.power.si, speed.si)
    assert drive.input.power
    assert drive.input.speed
    return speed.si, (regime.load or 0) * torque_of(drive.input.power.si, drive.input.speed.si)


def _links(drive: Drive, path: list[int], overrun: bool) -> list[Link]:
    links = []
    for index in path:
        stage = drive.stages[index]
        with within(f"/stages/{index}"):
            links.append(Link(stage.driving.shaft, stage.driven.shaft, transmission(stage, overrun)))
    return links


def _running(drive: Drive, number: int, path: list[int]) -> Running:
    regime = drive.regimes[number]
    source = drive.input.shaft
    links = _links(drive, path, regime.overrun)
    flow = unit_flow(source, links, _output_shares(drive, regime, {source, *(link.driven for link in links)}))
    speed, torque = _stated(drive, regime)
    if stated_at := drive.regimes_at:
        if not flow.delivered.get(stated_at):
            detail = f"The regimes are given at {quoted(stated_at)}, but this one sends it no power. Engage its stages."
            raise InputError(f"/regimes/{number}", detail)
        speed /= abs(flow.speeds[stated_at])
        torque /= flow.delivered[stated_at]
    elif torque and not flow.torques[source]:
        detail = "This regime's power reaches no output. List the stages that are `engaged`, or give it no torque."
        raise InputError(f"/regimes/{number}", detail)
    clockwise = (drive.input.rotation == "clockwise") != regime.reverse
    torques = {shaft: torque * share for shaft, share in flow.torques.items()}
    return Running(
        regime=regime,
        speeds={shaft: speed * abs(share) for shaft, share in flow.speeds.items()},
        senses={shaft: 1 if (share > 0) == clockwise else -1 for shaft, share in flow.speeds.items()},
        torques=torques,
        delivered={shaft: torque * share for shaft, share in flow.delivered.items()},
        stage_torques={
            index: (torques[link.driven] / link.transmission.gain, torques[link.driven])
            for index, link in zip(path, links, strict=True)
        },
    )


def run(drive: Drive) -> list[Running]:
    """One for each regime."""
    selectable = {name for regime in drive.regimes for name in regime.engaged}
    paths = [_path(drive, regime, number, selectable) for number, regime in enumerate(drive.regimes)]
    _check_all_driven(drive, paths)
    return [_running(drive, number, path) for number, path in enumerate(paths)]
