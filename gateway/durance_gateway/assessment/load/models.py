"""Completes a driven part's life model from its place in a solved drive."""

from collections.abc import Iterator
from typing import NamedTuple, get_args

from durance_gateway.documents import Json, modes_of, type_of
from durance_shared.core.base import Unused
from durance_shared.core.errors import InputError, first_few, pointer_keys, quoted
from durance_shared.core.pointers import Place, places, with_values
from durance_shared.core.quantities import Quantity
from durance_shared.core.results import Notice
from durance_shared.parts.bearings.rolling_bearing import RollingBearing
from durance_shared.parts.driven import DrivenBearing, needs_loads
from durance_shared.parts.drives.drive import OPPOSED, DriveShaft, DriveSupport, Seat
from durance_shared.parts.drives.solution import SolvedDrive
from durance_shared.parts.gears.cylindrical_gear import FailureMode, GearDesign, MeshDesign
from durance_shared.product import seating
from durance_shared.product.tree import Tree

_OTHER_END = {"driving": "driven", "driven": "driving"}
_GEOMETRY = ("module", "pressure_angle", "helix_angle")
_ANGLED_ROWS = ("tapered", "angular_contact")
_IDLER = (
    "This gear is in two meshes, each rated alone. That holds for pitting, but an idler's teeth bend both ways: give "
    "a `bending_limit` that allows for it. IACS UR M56 takes 0.7 of the usual one."
)
_LONE_ANGLED_ROW = (
    "This bearing takes thrust one way only, and its radial load induces a thrust that is not counted. Check that the "
    "shaft's own thrust presses it harder than that in every regime: otherwise the other bearing takes the rest."
)
_TORQUE_REVERSES = (
    "The torque reverses between regimes. Each regime is rated at its steady torque, and the cycles of torsion from "
    "one to the next are not counted. If they are frequent, give the shaft `blocks` of its own."
)


class Completed(NamedTuple):
    """A life model with its loads."""

    model: Json
    borrowed: dict[str, str]
    """For each field that was given elsewhere: its pointer in the model, and that in the posted document."""


def _bearings_at(support: DriveSupport, tree: Tree) -> list[DrivenBearing | RollingBearing]:
    modes = tree.nodes[tree.index[support.part]].modes if support.part else []
    return [mode for mode in modes if isinstance(mode, DrivenBearing | RollingBearing)]


def _check_mounting(shaft: DriveShaft, tree: Tree, pointer: str) -> None:
    """Two angled rows always press on each other. Rated without that thrust, one would get too long a life."""
    if not shaft.supports or shaft.axial_location in OPPOSED:
        return
    if all(any(each.design in _ANGLED_ROWS for each in _bearings_at(support, tree)) for support in shaft.supports):
        detail = (
            f"The shaft {quoted(shaft.id)} stands on two tapered or angular-contact bearings, which put thrust on "
            "each other. Give its `axial_location` as `back_to_back` or `face_to_face`."
        )
        raise InputError(f"{pointer}/axial_location", detail)


def with_induced_thrust(drives: list[Json], tree: Tree) -> Iterator[Json]:
    """Each drive, with the supports of its opposed pairs given the factors of their bearings."""
    for number, drive in enumerate(tree.product.drives):
        factors = {}
        for index, shaft in enumerate(drive.shafts):
            _check_mounting(shaft, tree, f"/drives/{number}/shafts/{index}")
            for side, support in enumerate(shaft.supports or () if shaft.axial_location in OPPOSED else ()):
                stated = (bearing.induced_thrust_factor for bearing in _bearings_at(support, tree))
                pointer = f"/shafts/{index}/supports/{side}/induced_axial_factor"
                if factor := next(filter(None, stated), None):
                    if support.induced_axial_factor:
                        detail = f"The life of {quoted(support.part)} already gives this factor. Leave it out here."
                        raise InputError(f"/drives/{number}{pointer}", detail)
                    factors[pointer] = factor
        yield with_values(drives[number], factors)


def _text(quantity: Quantity) -> str:
    return f"{quantity.value:.12g} {quantity.unit}"


class Loader:
    """Reads the posted, valid `product`. `warnings` gathers what its models leave out."""

    def __init__(self, product: Json, tree: Tree, solved: list[SolvedDrive]) -> None:
        self._product = product
        self._tree = tree
        self._solved = solved
        self.warnings: list[Notice] = []
        self._taken: list[set[str]] = [set() for _ in solved]

    def completed(self, mode: Place, place: seating.Place) -> list[Completed]:
        """One model, or one for each mesh of a gear; and under a load factor, for each of a gear's failure modes."""
        models = self._at_stated_loads(mode, place)
        factor = self._product["drives"][place.drive].get("load_factor")
        if factor is None:
            return models
        self._taken[place.drive].add("load_factor")
        pointer = f"/drives/{place.drive}/load_factor"
        load = {"uncertain_load": {"factor": factor, "shared_as": pointer}}
        variants = [{"failure_mode": name} for name in get_args(FailureMode)] if place.seats[0].role == "gear" else [{}]
        return [
            Completed(model | load | variant, borrowed | {"/uncertain_load/factor": pointer})
            for model, borrowed in models
            for variant in variants
        ]

    def unused(self) -> Unused:
        """Of the drives, once every life is completed."""
        for number, drive in enumerate(self._tree.product.drives):
            for field, reason in drive.unused_with(self._taken[number]):
                yield f"drives/{number}/{field}", reason

    def _at_stated_loads(self, mode: Place, place: seating.Place) -> list[Completed]:
        seat = place.seats[0]
        if seat.role == "gear":
            self._check_meshes(place)
            return [self._gear(mode, place.drive, each) for each in place.seats]
        complete = {"support": self._bearing, "shaft": self._section, "key": self._key}[seat.role]
        return [Completed(complete(mode, place.drive, seat), {})]

    def _warn(self, code: str, message: str, seat: Seat) -> None:
        if (notice := Notice(code=code, message=message, id=seat.part)) not in self.warnings:
            self.warnings.append(notice)

    def _bearing(self, mode: Place, drive: int, seat: Seat) -> Json:
        solved = self._solved[drive]
        _, shaft, _, side, _ = pointer_keys(seat.pointer)
        mounting = self._tree.product.drives[drive].shafts[int(shaft)].axial_location
        if mode.value.get("design") in _ANGLED_ROWS and mounting not in OPPOSED:
            self._warn("induced_thrust_left_out", _LONE_ANGLED_ROW, seat)
        regimes = [
            {
                "radial_load": _text(regime.supports[int(side)].radial_load),
                "axial_load": _text(regime.supports[int(side)].axial_load),
                "speed": _text(regime.speed),
                "share": share,
            }
            for regime, share in zip(solved.shafts[int(shaft)].regimes, solved.shares, strict=True)
        ]
        return {**mode.value, "regimes": regimes}

    def _section_index(self, mode: Place, drive: int, shaft: int) -> int:
        stated = self._tree.product.drives[drive].shafts[shaft]
        ids = [section.id for section in stated.sections]
        wanted = mode.value.get("section")
        if not ids:
            detail = f"The life of {quoted(stated.part)} needs a section. Give the shaft `supports` and `sections`."
            raise InputError(f"/drives/{drive}/shafts/{shaft}/sections", detail)
        if wanted is None and len(ids) == 1:
            return 0
        if wanted is None or wanted not in ids:
            known = first_few(list(filter(None, ids))) or "none has one yet"
            detail = f"Give the `id` of one of the sections of the shaft {quoted(stated.id)}: {known}."
            raise InputError(f"{mode.pointer}/section", detail)
        return ids.index(wanted)

    def _section(self, mode: Place, drive: int, seat: Seat) -> Json:
        """A turning shaft feels its steady moment as one full cycle in each revolution."""
        solved = self._solved[drive]
        shaft = int(pointer_keys(seat.pointer)[1])
        section = self._section_index(mode, drive, shaft)
        regimes = solved.shafts[shaft].regimes
        blocks = [
            {
                "bending": {"amplitude": _text(regime.sections[section].bending_moment)},
                "torsion": {"mean": _text(regime.sections[section].torque)},
                "speed": _text(regime.speed),
                "share": share,
            }
            for regime, share in zip(regimes, solved.shares, strict=True)
        ]
        twisted = zip(regimes, self._tree.product.drives[drive].regimes, strict=True)
        senses = {(own.rotation == "clockwise") != stated.overrun for own, stated in twisted if own.torque.value}
        if len(senses) > 1:
            self._warn("torque_reverses", _TORQUE_REVERSES, seat)
        return {**{name: value for name, value in mode.value.items() if name != "section"}, "blocks": blocks}

    def _key(self, mode: Place, drive: int, seat: Seat) -> Json:
        solved = self._solved[drive]
        holder, *way, _ = pointer_keys(seat.pointer)
        if holder == "stages":
            loads = [(getattr(each, way[1]).torque, each.clockwise) for each in solved.stages[int(way[0])].regimes]
        else:
            terminal = solved.outputs[int(way[0])] if way else solved.input
            loads = [(each.torque, each.clockwise) for each in terminal.regimes]
        _, first_sense = loads[0]
        regimes = [{"torque": _text(torque), "reversed": sense != first_sense} for torque, sense in loads]
        return {**mode.value, "regimes": regimes}

    def _check_meshes(self, place: seating.Place) -> None:
        """Two meshes on one flank add their damage, which rating each alone would miss."""
        ends = [pointer_keys(seat.pointer)[2] for seat in place.seats]
        if len(set(ends)) < len(ends):
            detail = (
                f"{quoted(place.seats[0].part)} bears on the same flanks in two meshes, which is not rated. Give it "
                "`regimes` of its own that count the cycles of both."
            )
            raise InputError(f"/drives/{place.drive}{place.seats[-1].pointer}", detail)
        if len(ends) > 1:
            self._warn("idler_gear", _IDLER, place.seats[0])

    def _mate(self, stage: Place, end: str) -> Place:
        """The driven life of the gear at this end."""
        part = stage.value[end].get("part")
        if part is not None:
            pointer = self._tree.pointer(self._tree.index[part])
            for life in places(self._product, f"{pointer}/life"):
                for mode in modes_of(life):
                    if needs_loads(mode.value) and type_of(mode.value) == "cylindrical_gear":
                        return mode
        detail = (
            "A gear's rating needs its mate's steel. Name a `part` here with a `cylindrical_gear` life like its own."
        )
        raise InputError(f"{stage.pointer}/{end}/part", detail)

    def _gear(self, mode: Place, drive: int, seat: Seat) -> Completed:
        _, index, own_end, _ = pointer_keys(seat.pointer)
        stage = next(places(self._product, f"/drives/{drive}/stages/{index}"))
        if stage.value.get("pair") is None:
            detail = (
                f"The life of {quoted(seat.part)} needs the stage's `pair`, with `face_width` and the rest. Add it."
            )
            raise InputError(f"{stage.pointer}/pair", detail)
        self._taken[drive].add(f"stages/{index}/pair")
        pinion_end = "driving" if stage.value["driving"]["teeth"] <= stage.value["driven"]["teeth"] else "driven"
        lives = {own_end: mode, _OTHER_END[own_end]: self._mate(stage, _OTHER_END[own_end])}
        model = {name: value for name, value in mode.value.items() if name not in GearDesign.model_fields}
        model |= {"member": "pinion" if own_end == pinion_end else "wheel"} | stage.value["pair"]
        model |= {name: stage.value[name] for name in _GEOMETRY if name in stage.value}
        borrowed = {f"/{name}": f"{stage.pointer}/pair/{name}" for name in MeshDesign.model_fields}
        borrowed |= {f"/{name}": f"{stage.pointer}/{name}" for name in _GEOMETRY}
        for member, end in (("pinion", pinion_end), ("wheel", _OTHER_END[pinion_end])):
            steel = {name: value for name, value in lives[end].value.items() if name in GearDesign.model_fields}
            model[member] = {"teeth": stage.value[end]["teeth"], **steel}
            borrowed[f"/{member}"] = lives[end].pointer
            borrowed[f"/{member}/teeth"] = f"{stage.pointer}/{end}/teeth"
        model["regimes"] = _pinion_regimes(self._solved[drive], int(index), pinion_end)
        return Completed(model, borrowed)


def _pinion_regimes(solved: SolvedDrive, index: int, pinion_end: str) -> list[Json]:
    """The torque is that of the tooth force, which the stage's losses do not lessen."""
    stage = solved.stages[index]
    lever = 1.0 if pinion_end == "driving" else stage.ratio
    return [
        {
            "torque": _text(Quantity.from_si(regime.mesh_torque.si * lever, "N*m")),
            "speed": _text(getattr(regime, pinion_end).speed),
            "share": share,
            "reversed": regime.clockwise != stage.regimes[0].clockwise,
        }
        for regime, share in zip(stage.regimes, solved.shares, strict=True)
    ]
