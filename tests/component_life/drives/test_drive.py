"""The drive route. The random drives are checked against vector statics in three dimensions, written out here."""

import copy
import math
import random

import numpy as np
import pytest

ROUTE = "/v1/component-life/drive"
SUPPORTS = [{"position": "0 mm"}, {"position": "200 mm"}]
TEETH = {"type": "cylindrical", "pressure_angle": "20 deg", "direction": "90 deg", "efficiency": 0.98}
REDUCER = {
    "input": {"shaft": "motor", "rotation": "clockwise"},
    "regimes": [
        {"power": "7.5 kW", "speed": "1460 rpm", "share": 0.8},
        {"torque": "70 N*m", "speed": "1440 rpm", "share": 0.2},
    ],
    "shafts": [
        {"id": "motor"},
        {"id": "input", "supports": SUPPORTS, "axial_location": "first"},
        {"id": "middle", "supports": SUPPORTS, "axial_location": "first", "sections": [{"position": "100 mm"}]},
        {
            "id": "output",
            "supports": SUPPORTS,
            "axial_location": "first",
            "forces": [{"position": "280 mm", "radial": "3000 N", "direction": "180 deg"}],
        },
    ],
    "stages": [
        {
            "type": "belt",
            "driving": {"shaft": "motor", "pitch_diameter": "125 mm"},
            "driven": {"shaft": "input", "pitch_diameter": "250 mm", "position": "-70 mm"},
            "centre_distance": "500 mm",
            "tension_ratio": 5,
            "direction": "0 deg",
            "efficiency": 0.95,
        },
        {
            **TEETH,
            "module": "2 mm",
            "helix_angle": "12 deg",
            "driving": {"shaft": "input", "teeth": 21, "position": "50 mm", "hand": "right"},
            "driven": {"shaft": "middle", "teeth": 84, "position": "50 mm"},
        },
        {
            **TEETH,
            "module": "3.5 mm",
            "helix_angle": "10 deg",
            "driving": {"shaft": "middle", "teeth": 20, "position": "140 mm", "hand": "left"},
            "driven": {"shaft": "output", "teeth": 80, "position": "140 mm"},
        },
    ],
}


def by_shaft(result, regime=0):
    return {shaft["id"]: shaft["regimes"][regime] for shaft in result["shafts"]}


def figures(regime):
    loads = [support[name]["value"] for support in regime["supports"] for name in ("radial_load", "axial_load")]
    return [regime["speed"]["value"], regime["torque"]["value"], *loads]


def spur(driving, driven, teeth, **more):
    ends = {"driving": {"shaft": driving, "teeth": teeth[0]}, "driven": {"shaft": driven, "teeth": teeth[1]}}
    return {**TEETH, "module": "2 mm", "efficiency": 1, **ends, **more}


def bare(stages, regimes, **more):
    ends = dict.fromkeys(stage[end]["shaft"] for stage in stages for end in ("driving", "driven"))
    shafts = [{"id": name} for name in ends]
    source = {"shaft": shafts[0]["id"], "rotation": "clockwise"}
    return {"input": source, "regimes": regimes, "shafts": shafts, "stages": stages, **more}


def test_a_belt_and_two_gear_stages(post):
    """Worked independently by vector statics, to nine figures."""
    result = post(ROUTE, REDUCER)
    expected = {
        (0, "input"): [730, 93.2037509, 2090.24605, 922.769021, 1565.89747, 0],
        (0, "middle"): [182.5, 365.358704, 6389.07106, 889.913067, 8799.32437, 0],
        (0, "output"): [45.625, 1432.20612, 4924.40688, 1812.68209, 3294.99848, 0],
        (1, "input"): [720, 133, 2982.74181, 1316.77404, 2234.50625, 0],
        (1, "middle"): [180, 521.36, 9117.08427, 1269.88921, 12556.4704, 0],
        (1, "output"): [45, 2043.7312, 6586.13286, 2586.66325, 6376.39707, 0],
    }
    for (regime, shaft), values in expected.items():
        assert figures(by_shaft(result, regime)[shaft]) == pytest.approx(values, rel=1e-8)
    assert by_shaft(result)["middle"]["sections"][0]["bending_moment"]["value"] == pytest.approx(424.735898, rel=1e-8)


def random_stage(rng, kind):
    """The stage without its shafts, and the pitch radius of each end in mm."""
    teeth = [rng.randint(15, 60), rng.randint(15, 60)]
    hand = rng.choice(["left", "right"])
    helix = rng.choice([0, 25])
    stage = {"type": kind, "direction": f"{rng.uniform(0, 360)} deg", "efficiency": rng.uniform(0.8, 1)}
    stage |= {"driving": {"teeth": teeth[0]}, "driven": {"teeth": teeth[1]}}
    if kind == "coupling":
        return {"type": kind, "efficiency": 0.99, "driving": {}, "driven": {}}, None
    if kind == "chain":
        return stage | {"pitch": "12.7 mm", "centre_distance": "400 mm"}, [0, 0]
    if kind == "belt":
        ends = {end: {"pitch_diameter": f"{5 * z} mm"} for end, z in zip(("driving", "driven"), teeth, strict=True)}
        return stage | ends | {"tension_ratio": rng.uniform(2, 6), "centre_distance": "400 mm"}, [0, 0]
    stage |= {"module": "3 mm", "pressure_angle": "20 deg"}
    if kind == "worm":
        return stage | {"driving": {"starts": 4, "pitch_diameter": "36 mm", "hand": hand}}, [18, 1.5 * teeth[1]]
    stage["helix_angle"] = f"{helix} deg"
    stage["driving"]["hand"] = hand
    if kind == "bevel":
        stage["shaft_angle"] = f"{rng.choice([60, 90, 110])} deg"
        for end in ("driving", "driven"):
            stage[end]["apex"] = rng.choice(["ahead", "behind"])
    return stage, [1.5 * z / math.cos(math.radians(helix)) for z in teeth]


def random_drive(seed):
    """Stage i drives shaft i + 1, and each end's `part` is `<i> <end>`."""
    rng = random.Random(seed)
    kinds = rng.sample(["coupling", "belt", "chain", "cylindrical", "bevel", "worm"], 6)
    stages = []
    radii = {}
    for index, kind in enumerate(kinds):
        stage, own = random_stage(rng, kind)
        for side, (end, shaft) in enumerate((("driving", rng.randint(0, index)), ("driven", index + 1))):
            stage[end] |= {"shaft": str(shaft), "position": f"{rng.uniform(-80, 280)} mm", "part": f"{index} {end}"}
            radii[f"{index} {end}"] = own and own[side]
        stages.append(stage)
    shafts = []
    for index in range(7):
        location = rng.choice(["first", "second", "back_to_back", "face_to_face"])
        induced = {"induced_axial_factor": rng.uniform(0.2, 1)} if "_" in location else {}
        force = {"position": "90 mm", "radial": "300 N", "direction": "40 deg", "axial": "-150 N"}
        supports = [support | induced for support in SUPPORTS]
        shafts.append({"id": str(index), "supports": supports, "axial_location": location, "forces": [force]})
    weights = np.array([rng.uniform(0.1, 1) for _ in shafts])
    regime = {"power": "5 kW", "speed": "1500 rpm", "share": 1, "reverse": seed % 2 == 1, "overrun": seed % 3 == 2}
    return {
        "input": {"shaft": "0", "rotation": rng.choice(["clockwise", "counterclockwise"])},
        "outputs": [{"shaft": str(index), "share": share} for index, share in enumerate(weights / weights.sum())],
        "regimes": [regime],
        "shafts": shafts,
        "stages": stages,
    }, radii


AXIS = np.array([0, 0, 1.0])


def towards(degrees):
    """Looking along z, x to y is clockwise."""
    return np.array([math.cos(math.radians(degrees)), math.sin(math.radians(degrees)), 0])


def vector(force):
    return force["radial"]["value"] * towards(force["direction"]["value"]) + force["axial"]["value"] * AXIS


def degrees(stage, name="direction"):
    return float(stage[name].split()[0])


def driven_frame(stage):
    """From the driven shaft's axes to the driving one's, by the manual's convention."""
    outwards = towards(degrees(stage))
    axis = AXIS
    to_mesh = -outwards
    if stage["type"] == "worm":
        axis = np.cross(AXIS, outwards)
    if stage["type"] == "bevel":
        angle = math.radians(degrees(stage, "shaft_angle"))
        first, second = (1 if stage[end]["apex"] == "ahead" else -1 for end in ("driving", "driven"))
        axis = second * (math.cos(angle) * first * AXIS - math.sin(angle) * outwards)
        to_mesh = -(math.cos(angle) * outwards + math.sin(angle) * first * AXIS)
    own = np.column_stack([-outwards, np.cross(AXIS, -outwards), AXIS])
    return np.column_stack([to_mesh, np.cross(axis, to_mesh), axis]) @ own.T


def arm(drive, radii, part):
    """From the axis to the mesh, in m."""
    index, end = part.split()
    return radii[part] / 1000 * towards(degrees(drive["stages"][int(index)]) + 180 * (end == "driven"))


@pytest.mark.parametrize("seed", range(24))
def test_every_shaft_is_in_equilibrium(post, seed):
    drive, radii = random_drive(seed)
    for shaft in post(ROUTE, drive)["shafts"]:
        forces = shaft["diagram"]["forces"]
        vectors = np.array([vector(force) for force in forces])
        points = np.array([force["position"]["value"] / 1000 * AXIS for force in forces])
        points += [arm(drive, radii, force["part"]) if force["part"] else np.zeros(3) for force in forces]
        rounding = 1e-10 * np.abs(vectors).max()
        assert vectors.sum(axis=0) == pytest.approx(np.zeros(3), abs=rounding)
        assert np.cross(points, vectors).sum(axis=0)[:2] == pytest.approx(np.zeros(2), abs=rounding)
        reactions = [force for force in forces if force["name"] == "support"]
        sizes = [abs(force[name]["value"]) for force in reactions for name in ("radial", "axial")]
        assert figures(shaft["regimes"][0])[2:] == pytest.approx(sizes, abs=rounding)
        position = shaft["diagram"]["positions"][9] / 1000
        beyond = points[:, 2] > position
        moment = np.cross(points[beyond] - position * AXIS, vectors[beyond]).sum(axis=0)
        assert shaft["diagram"]["bending_moments"][9] == pytest.approx(math.hypot(*moment[:2]), abs=rounding)


@pytest.mark.parametrize("seed", range(24))
def test_a_stage_acts_and_reacts_and_its_teeth_roll_together(post, seed):
    drive, radii = random_drive(seed)
    result = post(ROUTE, drive)
    forces = {force["part"]: vector(force) for shaft in result["shafts"] for force in shaft["diagram"]["forces"]}
    spins = {
        name: own["speed"]["value"] * math.pi / 30 * (1 if own["rotation"] == "clockwise" else -1) * AXIS
        for name, own in by_shaft(result).items()
    }
    for index, stage in enumerate(drive["stages"]):
        if stage["type"] == "coupling":
            continue
        frame = driven_frame(stage)
        force = forces[f"{index} driving"]
        assert frame @ forces[f"{index} driven"] == pytest.approx(-force, abs=1e-10 * np.abs(force).max())
        if stage["type"] in ("belt", "chain"):
            assert spins[stage["driving"]["shaft"]] @ spins[stage["driven"]["shaft"]] > 0
            continue
        driving, driven = (
            np.cross(spins[stage[end]["shaft"]], arm(drive, radii, f"{index} {end}")) for end in ("driving", "driven")
        )
        given = -force @ driving * (-1 if drive["regimes"][0]["overrun"] else 1)
        loads = result["stages"][index]["regimes"][0]
        power = loads["driving"]["speed"]["value"] * math.pi / 30 * loads["mesh_torque"]["value"]
        if stage["type"] == "worm":
            # A right-hand screw that turns clockwise draws its nut towards the viewer, by a lead of 4·π·3 mm a turn.
            lead = 0.006 * (1 if stage["driving"]["hand"] == "right" else -1)
            assert frame @ driven == pytest.approx(-lead * spins[stage["driving"]["shaft"]], abs=1e-9)
            power *= loads["driving"]["torque"]["value"] / loads["mesh_torque"]["value"]
        else:
            assert frame @ driven == pytest.approx(driving, abs=1e-9)
        assert given == pytest.approx(power)


@pytest.mark.parametrize("seed", [seed for seed in range(24) if seed % 3 != 2])
def test_power_is_conserved_less_the_losses(post, seed):
    drive, _ = random_drive(seed)
    result = post(ROUTE, drive)

    def watts(load):
        return load["torque"]["value"] * load["speed"]["value"] * math.pi / 30

    delivered = np.array([watts(output["regimes"][0]) for output in result["outputs"]])
    pairs = zip(drive["stages"], result["stages"], strict=True)
    lost = sum((1 - stage["efficiency"]) * watts(solved["regimes"][0]["driving"]) for stage, solved in pairs)
    assert delivered.sum() + lost == pytest.approx(5000)
    assert delivered / delivered.sum() == pytest.approx([output["share"] for output in drive["outputs"]])
    for name, own in by_shaft(result).items():
        onward = [watts(stage["regimes"][0]["driving"]) for stage in result["stages"] if stage["driving"] == name]
        assert watts(own) == pytest.approx(sum(onward) + delivered[int(name)])


def worm_drive(friction, **regime):
    """Two starts of module 4 on 40 mm, so tan γ = 0.2, and 40 teeth."""
    cosine = math.cos(math.radians(20))
    stage = {
        "type": "worm",
        "module": "4 mm",
        "pressure_angle": "20 deg",
        "direction": "0 deg",
        "efficiency": (cosine - friction * 0.2) / (cosine + friction / 0.2),
        "driving": {"shaft": "worm", "starts": 2, "pitch_diameter": "40 mm", "hand": "right"},
        "driven": {"shaft": "wheel", "teeth": 40, "position": "100 mm"},
    }
    drive = bare([stage], [{"torque": "800 N*m", "speed": "50 rpm", "share": 1, **regime}], regimes_at="wheel")
    drive["shafts"][1] |= {"supports": SUPPORTS, "axial_location": "first"}
    return drive


@pytest.mark.parametrize(("overrun", "friction"), [(False, 0.05), (True, -0.05)])
def test_a_worm_has_the_textbook_forces_with_friction_against_its_sliding(post, overrun, friction):
    result = post(ROUTE, worm_drive(0.05, overrun=overrun))
    pressure = math.radians(20)
    lead = math.atan(0.2)
    normal = 10_000 / (math.cos(pressure) * math.cos(lead) - friction * math.sin(lead))
    worm_force = normal * (math.cos(pressure) * math.sin(lead) + friction * math.cos(lead))
    assert figures(by_shaft(result)["worm"]) == pytest.approx([1000, worm_force * 0.02])
    mesh = result["shafts"][1]["diagram"]["forces"][1]
    assert np.abs(vector(mesh)) == pytest.approx([normal * math.sin(pressure), 10_000, worm_force])


def test_a_self_locking_worm_cannot_be_overrun(post):
    assert "locks itself" in post(ROUTE, worm_drive(0.2, overrun=True), 422)["detail"]


def test_a_chain_pulls_with_its_tight_strand_alone(post):
    stage = {"type": "chain", "pitch": "25.4 mm", "centre_distance": "600 mm", "direction": "0 deg", "efficiency": 1}
    stage |= {"driving": {"shaft": "a", "teeth": 17}, "driven": {"shaft": "b", "teeth": 51, "position": "0 mm"}}
    drive = bare([stage], [{"torque": "100 N*m", "speed": "300 rpm", "share": 1}])
    drive["shafts"][1]["supports"] = SUPPORTS
    pull = 200 / (0.0254 / math.sin(math.pi / 17))
    assert figures(by_shaft(post(ROUTE, drive))["b"]) == pytest.approx([100, 300, pull, 0, 0, 0])


def test_a_duty_at_the_output_is_the_same_duty(post):
    forward = post(ROUTE, REDUCER)
    regimes = [
        {"power": own["power"], "speed": own["speed"], "share": share}
        for own, share in zip(forward["outputs"][0]["regimes"], forward["shares"], strict=True)
    ]
    backward = post(ROUTE, REDUCER | {"regimes": regimes, "regimes_at": "output"})
    assert figures(by_shaft(backward, 1)["motor"]) == pytest.approx([1440, 70])


def test_a_load_is_a_multiple_of_the_nameplate_torque(post):
    nameplate = REDUCER["input"] | {"power": "7.5 kW", "speed": "1460 rpm"}
    result = post(ROUTE, REDUCER | {"input": nameplate, "regimes": [{"load": 2, "speed": "700 rpm", "share": 1}]})
    assert figures(by_shaft(result)["motor"]) == pytest.approx([700, 2 * 7500 / (1460 * math.pi / 30)])


def test_regimes_engage_different_stages(post):
    stages = [
        spur("in", "out", (20, 60), id="first"),
        {"type": "coupling", "id": "top", "driving": {"shaft": "in"}, "driven": {"shaft": "out"}},
        spur("in", "idler", (20, 30), id="back"),
        spur("idler", "out", (30, 80)),
    ]
    running = {"torque": "100 N*m", "speed": "1200 rpm"}
    regimes = [running | {"share": 1 / 3, "engaged": [name]} for name in ("first", "top", "back")]
    shafts = {shaft["id"]: shaft["regimes"] for shaft in post(ROUTE, bare(stages, regimes))["shafts"]}
    assert np.array([figures(own) for own in shafts["out"]]) == pytest.approx(
        np.array([[400, 300], [1200, 100], [300, 400]])
    )
    assert [own["rotation"] for own in shafts["out"]] == ["counterclockwise", "clockwise", "clockwise"]
    assert [own["rotation"] for own in shafts["idler"]] == [None, None, "counterclockwise"]


def test_a_regime_may_share_the_power_otherwise(post):
    running = {"torque": "100 N*m", "speed": "1200 rpm", "share": 0.5}
    outputs = [{"shaft": "fan", "share": 0.25}, {"shaft": "drum", "share": 0.75}]
    stages = [spur("in", "fan", (20, 20)), spur("in", "drum", (20, 40))]
    result = post(ROUTE, bare(stages, [running, running | {"output_shares": {"drum": 1}}], outputs=outputs))
    torques = [own["torque"]["value"] for output in result["outputs"] for own in output["regimes"]]
    assert torques == pytest.approx([25, 0, 150, 200])


def test_a_section_carries_torque_only_between_the_hubs(post):
    drive = copy.deepcopy(REDUCER)
    drive["shafts"][2]["sections"] = [{"position": f"{at} mm"} for at in (20, 50, 100, 140, 170)]
    drive["shafts"][3]["sections"] = [{"position": "100 mm"}, {"position": "200 mm"}]

    def torques(shaft):
        return [section["torque"]["value"] for section in by_shaft(post(ROUTE, drive), 1)[shaft]["sections"]]

    assert torques("middle") == pytest.approx([0, 521.36, 521.36, 521.36, 0])
    assert torques("output") == pytest.approx([2043.7312, 2043.7312])  # The output could be at either end.
    drive["outputs"] = [{"shaft": "output", "position": "280 mm"}]
    assert torques("output") == pytest.approx([0, 2043.7312])


def test_the_single_shaft_route_agrees(post):
    mesh = {"kind": "helical", "role": "driven", "position": "140 mm", "pressure_angle": "20 deg", "hand": "right"}
    mesh |= {"helix_angle": "10 deg", "pitch_diameter": f"{280 / math.cos(math.radians(10))} mm"}
    shaft = {"torque": f"{521.36 * 4} N*m", "rotation": "clockwise", "supports": SUPPORTS, "axial_location": "first"}
    alone = post("/v1/component-life/shaft-reactions", shaft | {"meshes": [mesh]})
    drive = copy.deepcopy(REDUCER)
    del drive["shafts"][3]["forces"]
    loads = [1000 * support[name]["value"] for support in alone["supports"] for name in ("radial_load", "axial_load")]
    assert figures(by_shaft(post(ROUTE, drive), 1)["output"])[2:] == pytest.approx(loads)


RUNNING = [{"torque": "10 N*m", "speed": "100 rpm", "share": 1}]


@pytest.mark.parametrize(
    ("drive", "pointer", "words"),
    [
        (bare([spur("a", "b", (20, 20)), spur("b", "a", (20, 20))], RUNNING), "/stages/1/driven/shaft", "'a'"),
        (bare([spur("a", "b", (20, 20)), spur("a", "b", (20, 30))], RUNNING), "/stages/1/driven/shaft", "loop"),
        (bare([spur("a", "b", (20, 20)), spur("c", "b", (20, 30))], RUNNING), "/shafts/2/id", "drives the shaft 'c'"),
        (bare([spur("a", "b", (20, 20)), spur("a", "c", (20, 30))], RUNNING), "/outputs", "'b', 'c'"),
        (REDUCER | {"shafts": REDUCER["shafts"][:3]}, "/stages/2/driven/shaft", "'output'"),
        (REDUCER | {"regimes_at": "middle"}, "/regimes_at", "'output'"),
        (REDUCER | {"regimes": [RUNNING[0] | {"engaged": ["low"]}]}, "/regimes/0/engaged/0", "'low'"),
        (REDUCER | {"regimes": [{"load": 1, "share": 1}]}, "/input/power", "nameplate"),
        (REDUCER | {"regimes": [{"power": "1 kW", "speed": "0 rpm", "share": 1}]}, "/regimes/0/power", "standstill"),
        (REDUCER | {"regimes": [RUNNING[0] | {"torque": "1e200 N*m"}]}, "/shafts/1", "too large"),
        (
            REDUCER | {"shafts": [*REDUCER["shafts"][:3], {"id": "output", "supports": SUPPORTS}]},
            "/shafts/3/axial_location",
            "thrust",
        ),
    ],
)
def test_what_cannot_be_solved_is_refused_by_name(post, drive, pointer, words):
    (fault,) = post(ROUTE, drive, 422)["errors"]
    assert fault["pointer"] == pointer
    assert words in fault["detail"]


def winch(**drum):
    return {
        "input": {"shaft": "drum", "rotation": "clockwise"},
        "regimes": [
            {"torque": "500 N*m", "speed": "30 rpm", "share": 0.5},
            {"torque": "250 N*m", "speed": "30 rpm", "share": 0.5, "reverse": True, "overrun": True},
        ],
        "outputs": [
            {"shaft": "drum", "position": "50 mm", "rope": {"drum_diameter": "250 mm", "direction": "180 deg"}}
        ],
        "shafts": [{"id": "drum", **drum}],
    }


def test_a_ropes_pull_follows_the_torque_and_keeps_its_direction(post):
    """By hand: 2·500/0.25 = 4000 N at a quarter of the span, against 1000 N upwards there. Exact but for rounding."""
    lift = {"position": "50 mm", "radial": "1000 N", "direction": "0 deg"}
    drum = post(ROUTE, winch(supports=SUPPORTS, forces=[lift], sections=[{"position": "50 mm"}]))["shafts"][0]
    loads = [[support["radial_load"]["value"] for support in regime["supports"]] for regime in drum["regimes"]]
    assert loads == [pytest.approx([2250, 750]), pytest.approx([750, 250])]
    assert drum["regimes"][0]["sections"][0]["bending_moment"]["value"] == pytest.approx(2250 * 0.05)


def test_a_rope_on_a_shaft_without_supports_is_warned_of(post):
    assert "`outputs/0/rope` has no effect" in post(ROUTE, winch())["warnings"][0]["message"]
