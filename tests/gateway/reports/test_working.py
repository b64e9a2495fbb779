"""The arithmetic that a calculation shows gives the result that it shows, which is the model's own."""

import pytest

from durance_component_life.methods import METHODS as COMPONENT_METHODS
from durance_shared.core import working
from durance_shared.core.quantities import Quantity
from durance_wear.app import METHODS as WEAR_METHODS
from tests.answers import ask
from tests.calculator import by_hand, calculate

METHODS = {each.operation.life_type: each for each in (*COMPONENT_METHODS, *WEAR_METHODS) if each.predict}
RATE = {"type": "normal", "mean": 0.05, "std": 0.01, "unit": "um/h"}
START = {"type": "normal", "mean": 20, "std": 4, "unit": "um"}
RUN_IN = {"duration": "300 h", "wear": "40 um", "exponent": 0.5}
OILED = {"bore": "40 mm", "outside_diameter": "80 mm", "fatigue_load_limit": "0.8 kN", "contamination_factor": 0.5}
THRUST = [
    {"radial_load": "3 kN", "axial_load": "2 kN", "speed": "100 rpm", "share": 0.5},
    {"radial_load": "3 kN", "axial_load": "0.1 kN", "speed": "1500 rpm", "share": 0.4},
    {"radial_load": "0 kN", "speed": "0 rpm", "share": 0.1},
]
TORQUES = [{"torque": f"{torque} N*m", "speed": "360 rpm", "share": 0.25} for torque in (0, 9000, 14000, 21000)]
CYCLES = [{"min_force": "0 kN", "max_force": f"{force} kN", "cycles": 100} for force in (20, 40)]
POPPET = {"seat_diameter": "20 mm", "land_width": "2 mm", "contact_pressure": "40 MPa", "roughness": "0.4 um"}
ARCHARD = {"coefficient": {"type": "lognormal", "median": 1e-8, "sigma_ln": 0.3}, "pressure": "2 MPa"}
STRESSES = [{"bending": {"amplitude": "90 MPa"}, "torsion": {"amplitude": "200 N*m"}, "speed": "9 rpm", "share": 1}]
PAIR = METHODS["cylindrical_gear"].operation.example
SOFT = {"material": "through_hardened", "contact_limit": "750 MPa", "bending_limit": "300 MPa", "profile_shift": 0}
STANDING = {"torque": "30000 N*m", "speed": "0 rpm", "share": 0.5}
GRADED = {"application": 1.1, "face_contact": 1.2, "transverse_contact": 1.1, "transverse_bending": 1.1}
SOFT_WHEEL = {"member": "wheel", "centre_distance": None, "wheel": PAIR["wheel"] | SOFT | {"hardness": 240}}
GEARS = [
    {"accuracy_grade": 6, "load_factors": GRADED, "face_width": "50 mm", "centre_distance": None},
    {
        "accuracy_grade": 8,
        "load_factors": GRADED,
        "regimes": [STANDING, STANDING | {"torque": "1 N*m", "speed": "9 rpm"}],
    },
    SOFT_WHEEL | {"helix_angle": "0 deg"},
    SOFT_WHEEL | {"pinion": PAIR["pinion"] | SOFT | {"hardness": 320}},
    {"pinion": PAIR["pinion"] | {"material": "nitrided", "rim_thickness": "15 mm", "root_roughness": "0.8 um"}},
]
# Changes to each model's example, one for each form of its formulas.
VARIANTS = [
    ("rolling_bearing", {"life_modification_factor": 2, "kind": "roller"}),
    (
        "rolling_bearing",
        {"design": "deep_groove", "static_rating": "19 kN", "calculation_factor": 14, "regimes": THRUST},
    ),
    (
        "rolling_bearing",
        {
            **OILED,
            "lubrication": {"viscosity": "12 mm2/s"},
            "regimes": THRUST,
            "load_factors": {"e": 0.3, "x": 0.56, "y": 1.5},
        },
    ),
    ("rolling_bearing", {**OILED, "lubrication": {"viscosity": "15 mm2/s"}, "kind": "roller", "design": "thrust"}),
    ("vehicle_bearing", {"capacity_law": "weibull"}),
    ("cylindrical_gear", {"regimes": TORQUES}),
    ("cylindrical_gear", {"regimes": TORQUES, "member": "wheel", "failure_mode": "breakage"}),
    *(("cylindrical_gear", changes) for changes in GEARS),
    (
        "parallel_key",
        {
            "keys": 2,
            "yield_strength": None,
            "permitted_pressure": {"type": "weibull", "shape": 9, "scale": 200, "unit": "MPa"},
        },
    ),
    ("ball_screw", {"preload": None, "rated_travel": "25.4 km"}),
    ("helical_spring", {"below_limit": "same_slope", "shot_peened": True}),
    ("preloaded_bolt", {"below_limit": "no_damage", "loads": CYCLES}),
    (
        "preloaded_bolt",
        {
            "thread_rolled": "after_heat_treatment",
            "max_preload": "60 kN",
            "below_limit": "same_slope",
            "load_factor": None,
            "compliance": {"bolt": "3 um/kN", "clamped_parts": "1 um/kN", "load_introduction": 0.7},
        },
    ),
    ("welded_detail", {"stress": "shear", "butt_weld_thickness": None}),
    ("welded_detail", {"butt_weld_thickness": "40 mm"}),
    (
        "shaft_fatigue",
        {"below_limit": "same_slope", "diameter": "60 mm", "bore": "50 mm", "mean_stress_correction": "gerber"},
    ),
    ("shaft_fatigue", {"blocks": STRESSES, "endurance_limit": "320 MPa", "life_sigma_lg": 0.2}),
    ("random_fatigue", {"speed": None, "stress_rms": {"value": "9 MPa"}}),
    ("overload", {"speed": None, "stress_rms": {"value": "30 MPa"}, "at": []}),
    ("seal", {"kind": "dynamic", "speed": "3000 rpm", "design_pv": "90 MPa*m/s", "temperature": "115 °C"}),
    (
        "seal",
        {
            "kind": "gasket",
            "diameter": None,
            "gasket_length": "100 mm",
            "gasket_width": "8 mm",
            "squeeze": {"hardness": "3 MPa", "contact_pressure": "5 MPa"},
        },
    ),
    ("motor", {"voltage_unbalance": "2 %", "altitude": "2000 m", "winding_life": None}),
    ("motor", {"kind": "single_phase", "voltage_deviation": "-8 %"}),
    *(("pump", {"kind": "radial_impeller", "volute": volute}) for volute in ("ordinary", "modified", "double")),
    ("pump", {"kind": "radial_impeller", "volute": "ordinary", "flow": "50 L/min"}),
    ("valve", {"spool": None, "poppet": POPPET}),
    ("wear", {"process": {"initial": START, "rate": RATE, "correlation": 0.5, "run_in": RUN_IN}}),
    (
        "wear",
        {
            "process": {
                "initial": START,
                "rate": RATE,
                "run_in": RUN_IN,
                "acceleration": {"onset": "900 h", "growth": "0.001 1/h"},
            }
        },
    ),
    (
        "wear",
        {
            "process": {
                "initial": "0 um",
                "rate": "0.05 um/h",
                "increments": {"type": "wiener", "std": "2 um", "over": "50 h"},
            }
        },
    ),
    ("wear", {"process": {"initial": "0 um", "archard": ARCHARD | {"sliding": "1 m/s", "hardness": "2000 MPa"}}}),
]


@pytest.mark.parametrize(("kind", "changes"), [*((kind, {}) for kind in METHODS), *VARIANTS])
def test_every_formula_gives_the_models_own_figure(monkeypatch, kind, changes):
    """With 14 digits in place of 5, so that a constant wrong in its sixth digit shows."""
    monkeypatch.setattr(working, "DIGITS", 14)
    method = METHODS[kind]
    model = method.operation.request.model_validate(method.operation.example | changes)
    prediction = method.predict(model)
    shown = method.work_out(model, prediction).model_dump()
    assert shown["givens"] or shown["lines"]
    for line in by_hand(shown):
        if line is not shown["failure"]:
            assert calculate(line["numbers"]) == pytest.approx(line["value"], rel=1e-6, abs=0), line
    law = prediction.exact or prediction.life.law()
    for hazard in (0.01, 2) if shown["failure"]["by_hand"] else ():
        usage = float(law.inverse_hazard(hazard)) if prediction.life.unit else 1.0
        t = Quantity.from_si(usage, prediction.life.unit or "h").value
        numbers = working.with_numbers(shown["failure"]["numbers"], {"t": t})
        assert calculate(numbers) == pytest.approx(float(law.cdf(usage)), rel=1e-6, abs=0), numbers


def test_in_a_product_the_shown_digits_lead_to_the_parts_own_probability(gateway):
    """Five digits, raised to powers of up to 18, leave three. The usage is the node's own, by its duty."""
    kinds = ("rolling_bearing", "railway_axle", "wear", "motor", "welded_detail", "gear", "parallel_key")
    parts = [{"id": kind, "life": {"type": kind, **METHODS[kind].operation.example}} for kind in kinds]
    parts.append(parts[0] | {"id": "half time", "duty": {"on_fraction": 0.5}})
    duty = {"days_per_year": 50, "hours_per_day": 8, "speed": "50 km/h"}
    product = {"target": {"reliability": 0.5, "at": "6 year"}, "duty": duty, "root": {"id": "all", "children": parts}}
    assert "calculations" not in ask(gateway, product)
    result = ask(gateway, product | {"details": True})
    assert len(result["calculations"]) == len(parts)
    for calculation, node in zip(result["calculations"], result["nodes"][1:], strict=True):
        assert calculation["working"]["failure"]["by_hand"]
        assert calculation["working"]["failure"]["value"] == pytest.approx(node["unreliability"], rel=1e-6)
        for line in by_hand(calculation["working"]):
            assert calculate(line["numbers"]) == pytest.approx(line["value"], rel=3e-3), line
    assert result["calculations"][-1]["working"]["givens"][-1]["values"] == [pytest.approx(6 * 50 * 8 / 2)]


def test_an_uncertain_load_and_a_long_spectrum_are_stated_and_not_passed_off_as_arithmetic():
    method = METHODS["rolling_bearing"]
    regimes = [{"load": f"{1 + step / 10} kN", "speed": "650 rpm", "share": 0.05} for step in range(20)]
    uncertain = {"factor": {"type": "lognormal", "median": 1, "sigma_ln": 0.1}}
    model = method.operation.request(**method.operation.example | {"regimes": regimes, "uncertain_load": uncertain})
    shown = method.work_out(model, method.predict(model)).model_dump()
    assert by_hand(shown) == []
    assert [line["symbol"] for line in shown["lines"]] == ["L_10", "F(t | 1)"]
    assert shown["failure"]["formula"].startswith("∫")
