"""Expected values are published ratings, closed forms, or geometry built here from the rack's own motion."""

import math

import numpy as np
import pytest
from scipy import optimize

from durance_component_life.gears.cylindrical_member import RatedGear
from durance_component_life.gears.iso6336.geometry import Gear
from durance_component_life.gears.iso6336.root import root_section
from durance_shared.parts.gears.cylindrical_gear import CylindricalGear
from tests.answers import ask, codes, unreliabilities

ROUTE = "/v1/component-life/cylindrical-gear"
STEEL = {
    "material": "case_hardened",
    "contact_limit": "1500 MPa",
    "bending_limit": "500 MPa",
    "flank_roughness": "6 um",
    "root_roughness": "20 um",
}
UNIT_FACTORS = dict.fromkeys(("application", "dynamic", "face_contact", "transverse_contact", "transverse_bending"), 1)


def regime(torque, rpm=360, share=1, **more):
    return {"torque": f"{torque} N*m", "speed": f"{rpm} rpm", "share": share, **more}


# ISO/TR 6336-30, example 1.
HELICAL = {
    "member": "pinion",
    "module": "8 mm",
    "pressure_angle": "20 deg",
    "helix_angle": "15.8 deg",
    "face_width": "100 mm",
    "centre_distance": "500 mm",
    "pinion": STEEL | {"teeth": 17, "profile_shift": 0.145},
    "wheel": STEEL | {"teeth": 103},
    "rack": {"dedendum": 1.4, "root_radius": 0.39},
    "lubrication": {"viscosity_40": "320 mm2/s"},
    "load_factors": UNIT_FACTORS | {"dynamic": 1.003, "face_contact": 1.16},
    "regimes": [regime(9000)],
    "at": ["50000 h"],
    "survival": [0.99],
}
# Stage 3 of the NREL 5 MW gearbox.
TURBINE_STEEL = STEEL | {"bending_limit": "430 MPa", "flank_roughness": "4.8 um"}
TURBINE = HELICAL | {
    "module": "14 mm",
    "helix_angle": "10 deg",
    "face_width": "360 mm",
    "centre_distance": "861 mm",
    "tip_alteration": "-0.938 mm",
    "pinion": TURBINE_STEEL | {"teeth": 24, "profile_shift": 0.48},
    "wheel": TURBINE_STEEL | {"teeth": 95, "profile_shift": 0.6691},
    "rack": {"dedendum": 1.25, "root_radius": 0.38},
    "lubrication": {"viscosity_40": "220 cSt"},
    "load_factors": {
        "application": 1.25,
        "dynamic": 1.092,
        "face_contact": 1.15,
        "transverse_contact": 1.069,
        "transverse_bending": 1.069,
    },
    "regimes": [regime(40953, 1165.9)],
    "at": ["175200 h"],
}
SPUR = HELICAL | {
    "module": "4 mm",
    "helix_angle": "0 deg",
    "face_width": "40 mm",
    "centre_distance": None,
    "pinion": STEEL | {"teeth": 20},
    "wheel": STEEL | {"teeth": 60},
    "rack": {"dedendum": 1.25, "root_radius": 0.38},
    "load_factors": UNIT_FACTORS,
    "regimes": [regime(500, 1000)],
}


def changed(body, part, **fields):
    return body | {part: body[part] | fields}


BOTH_MODES = changed(HELICAL, "pinion", bending_limit="281.6 MPa")


def rated_life(result):
    return result["lives"][0]["life"]["value"]


def test_the_standards_first_example(post):
    """The published factors have five decimals; the rounding of the published K factors moves the stress by 2e-5."""
    result = post(ROUTE, HELICAL)
    steps = result["steps"]
    factors = [steps["Z_H"], steps["Z_beta"], steps["Z_L"], *steps["Z_v"], steps["Z_R"]]
    assert factors == pytest.approx([2.39533, 1.01944, 1.04739, 0.96911, 0.96599], abs=6e-6)
    assert steps["K_Fbeta"] == pytest.approx(1.128, abs=5e-4)
    assert result["rating"]["contact_stress"]["value"] == pytest.approx(1301.35, rel=3e-5)
    assert result["rating"]["contact_safety"] == pytest.approx(1.02853, rel=3e-5)
    assert steps["contact_safety"] == result["rating"]["contact_safety"]
    exponent = math.log(200) / math.log(1 / 0.85)
    assert rated_life(result) == pytest.approx(50_000 * 1.02853**exponent, rel=1e-3)
    assert codes(result) == ["beyond_method_range"]


def test_a_wind_turbines_pinion_as_kisssoft_rates_it(post):
    """Within 0.2 %: its root form allows for tooth thickness tolerances."""
    result = post(ROUTE, TURBINE)
    rating = result["rating"]
    assert rating["contact_stress"]["value"] == pytest.approx(739.61, rel=5e-4)
    assert rating["contact_safety"] == pytest.approx(1.81, abs=5e-3)
    assert rating["bending_stress"]["value"] == pytest.approx(195.64, rel=2e-3)
    assert rating["bending_safety"] == pytest.approx(3.257, rel=2e-3)
    assert unreliabilities(result) == [0]
    assert codes(result)[0] == "no_fatigue_damage"


def test_the_wheels_of_both_published_pairs(post):
    """To the same tolerances as their pinions. KISSsoft's safeties are its printed limits over its stresses."""
    assert post(ROUTE, HELICAL | {"member": "wheel"})["rating"]["contact_safety"] == pytest.approx(1.08696, rel=3e-5)
    rating = post(ROUTE, TURBINE | {"member": "wheel"})["rating"]
    assert rating["contact_safety"] == pytest.approx(1387.31 / 739.61, rel=5e-4)
    assert rating["bending_stress"]["value"] == pytest.approx(211.85, rel=2e-3)
    assert rating["bending_safety"] == pytest.approx(654.72 / 211.85, rel=2e-3)


@pytest.mark.parametrize(
    ("member", "hours", "contact", "bending", "contact_limit"),
    [("pinion", 3 * 175_200, 573.40 * 1071.17 / 994.13, 73.95, 1295.42), ("wheel", 175_200, 573.40, 74.21, 1368.61)],
)
def test_a_spur_pair_as_kisssoft_rates_it(post, member, hours, contact, bending, contact_limit):
    """Nominal stresses of the sun and a planet in stage 2 of the NREL 5 MW gearbox. The sun meets three planets.

    The speed is that against the carrier. KISSsoft's root form allows for tooth thickness tolerances.
    """
    pair = TURBINE | {
        "member": member,
        "module": "21 mm",
        "helix_angle": "0 deg",
        "face_width": "550 mm",
        "centre_distance": "584 mm",
        "tip_alteration": "-1.75 mm",
        "pinion": TURBINE_STEEL | {"teeth": 18, "profile_shift": 0.389},
        "wheel": TURBINE_STEEL | {"teeth": 36, "profile_shift": 0.5039},
        "load_factors": UNIT_FACTORS,
        "regimes": [regime(162_105.5 / 3, 294.5 * 93 / (18 + 93))],
        "at": [f"{hours} h"],
    }
    rating = post(ROUTE, pair)["rating"]
    stress = rating["contact_stress"]["value"]
    assert stress == pytest.approx(contact, rel=5e-4)
    assert stress * rating["contact_safety"] == pytest.approx(contact_limit, rel=5e-4)
    assert rating["bending_stress"]["value"] == pytest.approx(bending, rel=2e-3)


@pytest.mark.parametrize(("member", "radius"), [("pinion", 40), ("wheel", 120)])
def test_spur_contact_stress_is_hertzs_at_the_worse_of_two_points(post, member, radius):
    """Two cylinders, at the pitch point and at the member's inner point of single contact, times Z_ε."""
    result = post(ROUTE, SPUR | {"member": member})
    angle = math.radians(20)
    line = 160 * math.sin(angle)
    inner = math.sqrt((radius + 4) ** 2 - (radius * math.cos(angle)) ** 2) - 4 * math.pi * math.cos(angle)
    curvature = max(1 / own + 1 / (line - own) for own in (inner, radius * math.sin(angle)))
    normal_force = 500e3 / (40 * math.cos(angle))
    hertz = math.sqrt(normal_force / 40 * curvature * 206e3 / (2 * math.pi * 0.91))
    assert result["steps"]["contact_ratio"] == pytest.approx(1.6708, abs=1e-4)
    sharing = math.sqrt((4 - result["steps"]["contact_ratio"]) / 3)
    assert result["rating"]["contact_stress"]["value"] == pytest.approx(hertz * sharing, rel=1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_the_root_section_is_that_which_a_rolling_rack_cuts(seed):
    """The fillet is the envelope of the rack's tip circle. Its radius is found by differences, to about 1e-4."""
    random = np.random.default_rng(seed)
    teeth = int(random.integers(15, 120))
    shift, degrees, tip_radius = random.uniform([-0.2, 18, 0.1], [0.6, 22, 0.3])
    angle = math.radians(degrees)
    radius = teeth / 2
    depth = 1.25 - tip_radius
    # The rack's tip circle, with the gear's tooth along the imaginary axis.
    centre = complex(math.pi / 4 + depth * math.tan(angle) + tip_radius / math.cos(angle), radius + shift - depth)

    def fillet(roll):
        moved = centre - radius * roll
        normal = moved - 1j * radius
        return (moved + tip_radius * normal / abs(normal)) * np.exp(-1j * roll)

    def tangent(roll):
        normal = (centre - radius * roll - 1j * radius) * np.exp(-1j * roll)
        return math.atan2(-normal.imag, -normal.real) - math.pi / 6

    start = centre.real / radius
    roll = optimize.brentq(tangent, start, start + 0.6)
    before, here, after = (fillet(roll + step) for step in (-1e-5, 0, 1e-5))
    turned = abs(np.angle((after - here) / (here - before)))
    section = root_section(Gear(teeth, 1.0, angle, 0.0, shift), 1.25, tip_radius, 1.0)
    assert section.chord == pytest.approx(2 * here.real, rel=1e-9)
    assert section.fillet_radius == pytest.approx(abs(after - before) / 2 / turned, rel=1e-4)
    # At a contact ratio of 1 the load is at the tip, and its line touches the base circle.
    load_height = radius * math.cos(angle) / math.cos(section.load_angle)
    assert section.moment_arm == pytest.approx(load_height - here.imag, rel=1e-9)


def test_the_wheel_turns_slower_by_the_ratio(post):
    wheel = post(ROUTE, HELICAL | {"member": "wheel"})
    assert rated_life(wheel) == pytest.approx(rated_life(post(ROUTE, HELICAL)) * 103 / 17)


@pytest.mark.parametrize(
    ("material", "mode", "static_factor", "static_cycles", "knee_cycles"),
    [
        ("case_hardened", "contact", 1.6, 1e5, 5e7),
        ("nitrided", "contact", 1.3, 1e5, 2e6),
        ("case_hardened", "bending", 2.5, 1e3, 3e6),
        ("through_hardened", "bending", 2.5, 1e4, 3e6),
        ("nitrided", "bending", 1.6, 1e3, 3e6),
    ],
)
def test_safeties_trace_the_life_curve(post, material, mode, static_factor, static_cycles, knee_cycles):
    body = changed(SPUR, "pinion", material=material)
    steps = post(ROUTE, body)["steps"]
    static = static_factor * (1500 if mode == "contact" else 1000 * steps["Y_delta_static"])
    knee = steps[f"{mode}_knee_stresses"][0]["value"]
    halfway = math.sqrt(static_cycles * knee_cycles)
    for cycles, limit in [(0, static), (halfway, math.sqrt(static * knee)), (knee_cycles, knee), (1e12, 0.85 * knee)]:
        rating = post(ROUTE, body | {"at": [f"{cycles / 60_000} h"]})["rating"]
        assert rating[f"{mode}_safety"] * rating[f"{mode}_stress"]["value"] == pytest.approx(limit, rel=1e-9)


def test_a_spectrum_follows_miners_rule(post):
    """A light regime, a standstill and a peak with no share do no damage."""
    loads = [(11_000, 200, 0.1), (9000, 360, 0.5)]
    alone = [rated_life(post(ROUTE, HELICAL | {"regimes": [regime(torque, rpm)]})) for torque, rpm, _ in loads]
    harmless = [regime(2000, 900, 0.3), regime(15_000, 0, 0.1), regime(20_000, 360, 0)]
    body = HELICAL | {"regimes": [regime(*load) for load in loads] + harmless}
    result = post(ROUTE, body)
    assert rated_life(result) == pytest.approx(1 / (0.1 / alone[0] + 0.5 / alone[1]))
    assert post(ROUTE, body | {"at": [f"{rated_life(result)} h"]})["rating"]["contact_safety"] == pytest.approx(1)
    assert result["rating"]["static_contact_safety"] == pytest.approx(2400 / 1301.35 / math.sqrt(20 / 9), rel=1e-4)


def test_the_two_modes_compete_alone_and_in_a_product(post, gateway):
    """KISSsoft prints each Weibull law's start and characteristic life, over the rated life, to four figures."""
    result = post(ROUTE, BOTH_MODES | {"at": ["400000 h"]})
    hazards = []
    for mode, shape, start, characteristic in [("contact", 1.3, 0.9014, 4.295), ("bending", 1.7, 0.9654, 1.484)]:
        age = 400_000 / result["steps"][f"{mode}_rated_life"]["value"]
        hazards.append(((age - start) / (characteristic - start)) ** shape)
    assert min(hazards) > 0.1
    assert -math.log(result["points"][0]["reliability"]) == pytest.approx(sum(hazards), rel=3e-3)
    part = {"id": "pinion", "quantity": 2, "life": BOTH_MODES | {"type": "cylindrical_gear"}}
    product = {"target": {"reliability": 0.9, "at": "400000 h"}, "root": {"id": "reducer", "children": [part]}}
    system = ask(gateway, product)["system"]
    assert system["reliability"] == pytest.approx(result["points"][0]["reliability"] ** 2, rel=1e-4)


def test_the_scatter_moves_all_but_the_rated_life(post):
    result = post(ROUTE, HELICAL | {"pitting_scatter": {"shape": 2, "failure_free_share": 0}, "survival": [0.99, 0.9]})
    assert rated_life(result) == pytest.approx(rated_life(post(ROUTE, HELICAL)))
    b10 = result["lives"][1]["life"]["value"]
    assert b10 == pytest.approx(rated_life(result) * math.sqrt(math.log(0.9) / math.log(0.99)))


def test_a_long_life_factor_of_one_makes_the_knee_an_endurance_limit(post):
    result = post(ROUTE, HELICAL | {"long_life_factor": 1})
    assert unreliabilities(result) == [0]
    assert result["rating"]["contact_safety"] == pytest.approx(1.02853 / 0.91005, rel=1e-4)


def test_a_peak_above_the_static_limit_fails_the_gear_at_the_start(post):
    result = post(ROUTE, HELICAL | {"regimes": [regime(9000), regime(31_000, 0, 0)]})
    assert unreliabilities(result) == [1]
    assert "regime 2 " in result["warnings"][codes(result).index("static_overload")]["message"]
    assert result["rating"]["contact_safety"] == result["rating"]["static_contact_safety"] < 1


def test_an_idle_gear_has_no_damage_and_no_safety(post):
    result = post(ROUTE, HELICAL | {"regimes": [regime(0)]})
    assert unreliabilities(result) == [0]
    assert result["rating"]["bending_safety"] is None


def test_the_safety_takes_its_hours_from_the_duty(post):
    duty = {"days_per_year": 250, "hours_per_day": 20}
    rating = post(ROUTE, HELICAL | {"at": ["10 year"], "duty": duty})["rating"]
    assert rating["contact_safety"] == pytest.approx(1.02853, rel=3e-5)


def test_computed_load_factors(post):
    """K_v by hand: s = 0.7948 m/s, K₃ = 1.7873 and 1.5·12500/40 = 468.75 N/mm, at grade 7."""
    shocks = {"driver": "uniform", "driven_machine": "moderate_shocks"}
    factors = UNIT_FACTORS | {"dynamic": None, "application": None, "shocks": shocks}
    steps = post(ROUTE, SPUR | {"load_factors": factors, "accuracy_grade": 7})["steps"]
    assert steps["K_A"] == 1.5
    assert steps["K_v"] == pytest.approx([1 + (26.8 / 468.75 + 0.0193) * 0.7948 * 1.7873], abs=2e-5)


def test_a_softer_wheel_is_work_hardened_and_its_pinion_is_not(post):
    soft = {"material": "through_hardened", "contact_limit": "700 MPa", "bending_limit": "290 MPa"}
    pair = changed(changed(SPUR, "wheel", **soft, hardness=200), "pinion", **soft, hardness=300)
    assert post(ROUTE, pair)["steps"]["Z_W"] == [1]
    assert post(ROUTE, pair | {"member": "wheel"})["steps"]["Z_W"] == pytest.approx([1 + (0.01347 - 0.00829) * 2])
    polished = changed(changed(SPUR, "wheel", **soft, hardness=300), "pinion", flank_roughness="1 um")
    assert post(ROUTE, polished | {"member": "wheel"})["steps"]["Z_W"] == pytest.approx([1.1])


@pytest.mark.parametrize("strength", [500, 700, 1000])
def test_an_unknown_yield_strength_is_never_favourable(post, strength):
    unknown = changed(HELICAL, "pinion", material="through_hardened")
    known = changed(unknown, "pinion", yield_strength=f"{strength} MPa")
    for name in ("bending_safety", "static_bending_safety"):
        assert post(ROUTE, unknown)["rating"][name] <= post(ROUTE, known)["rating"][name]


def test_a_thin_rim_raises_the_root_stress(post):
    solid = post(ROUTE, SPUR)["rating"]["bending_stress"]["value"]
    thin = post(ROUTE, changed(SPUR, "pinion", rim_thickness="9 mm"))["rating"]["bending_stress"]["value"]
    assert thin / solid == pytest.approx(1.6 * math.log(2.242))


def test_many_loads_at_once_give_the_lives_of_each_alone(post):
    factors = np.array([0.5, 1.0, 1.3, 4.0])
    gear = RatedGear(CylindricalGear.model_validate(HELICAL), "pinion")
    loaded = gear.under(factors[:, None] * [9000, 8000], np.array([6.0, 12.0]), np.array([0.5, 0.5]))
    for factor, life in zip(factors, loaded.flank.rated_life(), strict=True):
        regimes = [regime(9000 * factor, 360, 0.5), regime(8000 * factor, 720, 0.5)]
        alone = post(ROUTE, HELICAL | {"regimes": regimes})["steps"]["contact_rated_life"]
        assert life / 3600 == pytest.approx(alone["value"] if alone else math.inf)


def test_sizing_finds_the_face_width_of_the_rated_life(post):
    """With full overlap and K_v given, the stress falls as 1/√b."""
    body = {"model": HELICAL | {"type": "cylindrical_gear"}, "vary": "/face_width"}
    result = post("/v1/component-life/size", body | {"target": {"reliability": 0.99, "at": "50000 h"}})
    assert result["value"]["value"] == pytest.approx(100 / 1.02853**2, rel=1e-4)


def test_a_suggested_face_width_meets_the_budget(gateway):
    part = {"id": "pinion", "life": HELICAL | {"type": "cylindrical_gear"}}
    product = {"target": {"reliability": 0.99, "at": "300000 h"}, "root": {"id": "reducer", "children": [part]}}
    fix = ask(gateway, product | {"suggest": True})["nodes"][1]["fix"]
    width, contact_limit, bending_limit = (suggestion["factor"] for suggestion in fix["suggestions"])
    needed = 6 ** (math.log(1 / 0.85) / math.log(200)) / 1.02853
    assert [width, contact_limit] == pytest.approx([needed**2, needed], rel=5e-4)
    assert bending_limit is None
    assert fix["suggestions"][1]["message"].startswith("Raise its contact limit by")


@pytest.mark.parametrize(
    ("body", "code"),
    [
        (HELICAL | {"regimes": [regime(9000, share=0.5), regime(900, share=0.5, reversed=True)]}, "reversed_flanks"),
        (HELICAL | {"centre_distance": "501 mm"}, "profile_shift_mismatch"),
        (HELICAL | {"regimes": [regime(9000, 100)]}, "outside_gear_method"),
        (HELICAL | {"lubrication": {"viscosity_40": "680 cSt"}}, "outside_gear_method"),
        (SPUR | {"helix_angle": "35 deg"}, "outside_gear_method"),
        (changed(SPUR, "pinion", teeth=14), "tooth_interference"),
        (HELICAL | {"survival": [0.999]}, "beyond_method_range"),
    ],
)
def test_warnings(post, body, code):
    assert code in codes(post(ROUTE, body))


def test_a_gear_that_only_runs_in_reverse_is_loaded_on_one_flank(post):
    assert post(ROUTE, HELICAL | {"regimes": [regime(9000, reversed=True)]}) == post(ROUTE, HELICAL)


COMPUTED = changed(HELICAL, "load_factors", dynamic=None)


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        (COMPUTED, "/accuracy_grade"),
        (COMPUTED | {"accuracy_grade": 6, "regimes": [regime(9000, 9000)]}, "/load_factors/dynamic"),
        (changed(HELICAL, "load_factors", application=0.5), "/load_factors/application"),
        (HELICAL | {"centre_distance": "50 mm"}, "/centre_distance"),
        (HELICAL | {"centre_distance": "510 mm"}, "/centre_distance"),
        (HELICAL | {"pressure_angle": "20 rad"}, "/pressure_angle"),
        (HELICAL | {"tip_alteration": "-1 m"}, "/tip_alteration"),
        (HELICAL | {"regimes": [regime(-9000)]}, "/regimes/0/torque"),
        (HELICAL | {"regimes": [regime(9000, share=0.5)]}, "/regimes"),
        (changed(HELICAL, "rack", root_radius=0.5), "/rack/root_radius"),
        (changed(HELICAL, "pinion", teeth=200), "/pinion/teeth"),
        (changed(HELICAL, "pinion", profile_shift=1.6), "/pinion/profile_shift"),
        (changed(HELICAL, "pinion", rim_thickness="9 mm"), "/pinion/rim_thickness"),
        (changed(HELICAL, "wheel", root_roughness="20 mm"), "/wheel/root_roughness"),
        (changed(HELICAL, "wheel", hardness=300), "/wheel/hardness"),
    ],
)
def test_refusals_name_the_field(post, body, pointer):
    assert post(ROUTE, body, 422)["errors"][0]["pointer"] == pointer
