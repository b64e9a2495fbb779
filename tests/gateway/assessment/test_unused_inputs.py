"""An input that is accepted and changes nothing is named in a warning, and not where it counts."""

import pytest
import yaml

from durance_gateway.imports.product_files import examples
from durance_shared.core.pointers import with_values
from durance_shared.parts.operations import SERVICES
from durance_shared.schemas.services import operations_of
from tests.answers import ask

EXAMPLES = {each.path: each.example for service in SERVICES for each in operations_of(service)}
CONVEYOR = yaml.safe_load(examples()["conveyor-drive"].read_text("utf-8"))
WEIBULL = {"type": "weibull", "shape": 2, "scale": 9000, "unit": "h"}
FIT = {"type": "fit", "law": "weibull", "unit": "h", "failures": [500, 900, 1100, 1600, 2100]}
FACTOR = {"type": "lognormal", "median": 1, "sigma_ln": 0.1}
RATE = FACTOR | {"median": 0.05, "unit": "um/h", "uncertainty": {"parameters": {"median": FACTOR | {"median": 0.05}}}}
ANGULAR = {"/design": "angular_contact", "/contact_angle": "40 deg", "/induced_axial_factor": 1.14}
GEARS = [{"ratio": 1, "efficiency": 0.96, "distance_share": 1, "mean_tractive_force": 0.05}]
DRIVETRAIN = EXAMPLES["/v1/component-life/drivetrain-duty"] | {"gears": GEARS}
STRESSES = [{"bending": {"amplitude": "90 MPa"}, "speed": "900 rpm", "share": 1}]
SPUR = {"/drives/0/stages/1/helix_angle": "0 deg", "/drives/0/stages/1/pair/centre_distance": None}


def unused(result):
    """The fields that the warnings name."""
    messages = [each["message"] for each in result["warnings"] if each["code"] == "input_unused"]
    return [name for message in messages for name in message.partition(" no effect")[0].split("`")[1::2]]


def turning(axial):
    return {"/regimes": [{"radial_load": "1 kN", "axial_load": axial, "speed": "650 rpm", "share": 1}]}


@pytest.mark.parametrize(
    ("route", "changes", "fields"),
    [
        ("rolling-bearing", {"/load_factors": {"e": 0.3, "x": 0.56, "y": 1.5}}, ["load_factors"]),
        ("rolling-bearing", ANGULAR, ["contact_angle", "induced_axial_factor"]),
        ("rolling-bearing", ANGULAR | turning("0.2 kN"), ["induced_axial_factor"]),
        ("rolling-bearing", ANGULAR | turning("1.14 kN"), []),
        ("cylindrical-gear", {"/accuracy_grade": 7}, ["accuracy_grade"]),
        ("cylindrical-gear", {"/accuracy_grade": 7, "/load_factors/dynamic": None}, []),
        ("shaft-fatigue", {"/blocks": STRESSES, "/bore": "20 mm"}, ["bore"]),
        ("shaft-fatigue", {"/blocks": STRESSES, "/size_effect": None, "/size_factor": 0.9}, ["diameter"]),
        ("shaft-fatigue", {"/bore": "10 mm"}, []),
        ("drivetrain-duty", {"/gears": GEARS}, ["gears/*/mean_tractive_force"]),
        ("drivetrain-duty", {"/gears": GEARS, "/tractive_force": None}, []),
        ("drivetrain-duty", {}, []),
        (
            "vehicle-bearing",
            {"/drivetrain": DRIVETRAIN | {"tractive_force": None}, "/revolutions_per_km": None},
            ["drivetrain/gears/*/mean_tractive_force"],
        ),
        ("drive", {"/load_factor": FACTOR}, ["load_factor"]),
        ("drives", {"/drives/0/load_factor": FACTOR}, ["drives/0/load_factor"]),
        ("experts", {"/estimates": [{"life": WEIBULL}] * 2}, ["shape"]),
        ("analogue", {"/life": FIT | {"at": ["10 h"], "confidence": 0.8}}, ["life/at", "life/confidence"]),
        ("analogue", {"/life": WEIBULL | {"uncertainty": {"parameters": {"shape": FACTOR}}}}, []),
        ("limit-state", {"/method": "form", "/coefficient_of_variation": 0.001}, ["coefficient_of_variation"]),
    ],
)
def test_on_a_components_route(post, route, changes, fields):
    path = f"/v1/component-life/{route}"
    assert unused(post(path, with_values(EXAMPLES[path], changes))) == fields


@pytest.mark.parametrize(
    ("route", "changes", "field"),
    [
        ("wear/risk", {"/process/rate": RATE}, "process/rate/uncertainty"),
        (
            "wear/permissible",
            {
                "/rate": None,
                "/process": {
                    "initial": FACTOR | {"unit": "um"},
                    "rate": FACTOR | {"median": 0.05, "unit": "um/h"},
                    "correlation": 0.5,
                },
            },
            "process/correlation",
        ),
        ("system-rollup/maintenance", {"/at": [], "/confidence": None, "/fleet_size": 9}, "fleet_size"),
    ],
)
def test_on_another_route(post, route, changes, field):
    assert unused(post(f"/v1/{route}", with_values(EXAMPLES[f"/v1/{route}"], changes))) == [field]


def test_a_rides_tolerances_need_a_mileage(post):
    path = "/v1/component-life/ride-quality"
    target = {"reliability": 0.9, "tolerances_of": "dampers"}
    assert unused(post(path, EXAMPLES[path] | {"target": target, "samples": 100, "mileage_steps": 1})) == [
        "target/tolerances_of"
    ]


def product(**part):
    children = [
        {"id": "a", "life": WEIBULL, **part},
        {"id": "b", "life": WEIBULL, "allocation": part.get("allocation")},
    ]
    return {"target": {"reliability": 0.9, "at": "100 h"}, "method": "equal", "root": {"id": "r", "children": children}}


@pytest.mark.parametrize(
    ("document", "fields"),
    [
        (product(quantity=2, structure="parallel"), ["structure"]),
        (product(method="agree"), ["method"]),
        (product(allocation={"weight": 3}), ["allocation/weight"]),
        (product(allocation={"weight": 3}) | {"method": "weights"}, []),
        (product(life=FIT | {"survival": [0.9], "confidence": 0.8}), ["survival", "confidence"]),
        (product(life=FIT | {"at": [], "confidence": 0.9}), []),
        (product(life={"type": "wear", **EXAMPLES["/v1/wear/life"]}), ["at", "survival"]),
        (CONVEYOR, []),
        (with_values(CONVEYOR, SPUR), ["drives/0/stages/1/driving/hand"]),
    ],
)
def test_in_an_assessment(gateway, document, fields):
    assert unused(ask(gateway, document)) == fields


def test_a_drive_whose_parts_take_nothing_from_it(gateway):
    parts = [each | {"life": WEIBULL} for each in CONVEYOR["root"]["children"]]
    shafts = CONVEYOR["drives"][0]["shafts"]
    changes = {
        "/root/children": parts,
        "/drives/0/load_factor": FACTOR,
        "/drives/0/input/power": None,
        "/drives/0/regimes": [{"power": "7 kW", "speed": "1400 rpm", "share": 1}],
        "/drives/0/shafts": [each | {"axial_location": "first"} if "supports" in each else each for each in shafts],
    }
    fields = ["input/speed", "load_factor", "stages/1/pair", "stages/2/pair"]
    assert unused(ask(gateway, with_values(CONVEYOR, changes))) == [f"drives/0/{field}" for field in fields]


def test_a_pasted_life_remembers_the_uncertainty_that_it_lost(gateway):
    model = {"type": "wear", "limit": "10 um", "process": {"initial": "0 um", "rate": RATE}}
    pasted = ask(gateway, model, "/v1/wear/life")["life"]
    assert unused(ask(gateway, product(life=model))) == []
    assert unused(ask(gateway, product(life=pasted))) == ["process/rate/uncertainty"]


def test_a_preference_for_a_library_that_is_not_applied(api):
    address = f"products/{api.store(product())['id']}"
    assert unused(api("POST", f"{address}/revisions/1/assessments", {"prefer": "library"}, 201)) == ["prefer"]
    assert unused(api("GET", f"{address}/comparison?before=1&after=1&prefer=library")) == ["prefer"]
    assert unused(api("GET", f"{address}/comparison?before=1&after=1&prefer=library&library=true")) == []
    assert "library was not applied" in api.send("POST", "reports?prefer=library", product()).text


@pytest.mark.parametrize(
    ("life", "idle"),
    [("MTBF 70000 h", True), (WEIBULL | {"shape": 1}, True), (WEIBULL, False), (["500 FIT", WEIBULL], False)],
)
@pytest.mark.parametrize("structure", ["series", "parallel"])
def test_replacing_a_part_that_does_not_age_is_named(gateway, life, idle, structure):
    def assessed(**fields):
        root = {"id": "fans", "structure": structure, "children": [{"id": "a", "quantity": 2, "life": life, **fields}]}
        return ask(gateway, {"target": {"reliability": 0.9, "at": "9000 h"}, "root": root})

    replaced = assessed(replacement_interval="2000 h")
    assert (replaced["system"]["reliability"] == pytest.approx(assessed()["system"]["reliability"])) == idle
    assert unused(replaced) == ["replacement_interval"] * idle
    assert ("stays failed" in str(replaced["warnings"])) == (idle and structure == "parallel")
