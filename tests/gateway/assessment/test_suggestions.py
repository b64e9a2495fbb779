"""A suggestion is right if the assessment that follows it says `meets` with almost no budget to spare."""

import copy
import math

import pytest
from ruamel.yaml import YAML

from durance_gateway.imports.product_files import examples
from durance_shared.parts.life_models import LIFE_OPERATIONS
from durance_shared.product.options import FROM_PREDICTIONS
from tests.answers import ask
from tests.products import exponential


def applied(product, changes):
    product = copy.deepcopy(product)
    for change in changes:
        *path, last = (int(key) if key.isdecimal() else key for key in change["pointer"].split("/")[1:])
        holder = product
        for key in path:
            holder = holder[key]
        holder[last] = change["value"]
    return product


def check_fixes(gateway, product, place=0):
    """Apply each suggestion for one child of the root, then its interval. Returns how many there were."""
    fix = ask(gateway, {**product, "suggest": True})["nodes"][place + 1]["fix"]
    options = [each["changes"] for each in fix["suggestions"] if each["changes"]]
    if fix["replacement_interval"]:
        interval = {"pointer": f"/root/children/{place}/replacement_interval", "value": fix["replacement_interval"]}
        options.append([interval, *(c for c in options[0] if "required" in c["pointer"])] if options else [interval])
    for changes in options:
        node = ask(gateway, applied(product, changes))["nodes"][place + 1]
        assert node["verdict"] == "meets", changes
        assert node["budget_used"] > 0.9, changes
    return len(options)


@pytest.mark.parametrize(
    "kind",
    [
        pytest.param(kind, marks=[pytest.mark.system] if kind == "ride_quality" else [])
        for kind, each in LIFE_OPERATIONS.items()
        if each.request.design_fields
    ],
)
def test_every_models_design_fields_lead_to_meets(gateway, kind):
    operation = LIFE_OPERATIONS[kind]
    model = {name: value for name, value in operation.example.items() if name not in ("at", "survival", "duty")}
    duty = operation.example.get("duty")
    alone = ask(gateway, {**model, "duty": duty, "survival": [0.8]}, operation.path)
    if alone["life"]["type"] == "fixed":
        target = {"unreliability": alone["life"]["unreliability"] / 2, "at": "1 h"}
    else:
        target = {"reliability": 0.9, "at": alone["lives"][0]["life"]}
    root = {"id": "s", "children": [{"id": "part", "life": {**model, "type": kind}}]}
    assert check_fixes(gateway, {"target": target, "duty": duty, "root": root})


@pytest.mark.parametrize("method", ["equal", "arinc"])
def test_suggestions_allow_for_duty_factors_corrections_and_moving_budgets(gateway, fan, method):
    fan |= {"method": method, "factors": {"load": {"type": "lognormal", "median": 1.1, "sigma_ln": 0.1}}}
    fan["root"] |= {"sensitivity": {"load": 3}, "duty": {"hours_per_day": 24}}
    belt = fan["root"]["children"][0]
    belt |= {"correction_factor": 0.5, "life": [belt["life"], exponential(1e-8)]}
    assert check_fixes(gateway, fan) == 2


def test_replacing_a_part_that_does_not_age_is_no_fix(gateway):
    product = {
        "target": {"reliability": 0.9, "at": "1 h"},
        "root": {"id": "a", "life": exponential(50)},
        "suggest": True,
    }
    fix = ask(gateway, product)["nodes"][0]["fix"]
    assert (fix["replacement_interval"], fix["suggestions"][0]["factor"]) == (None, None)
    assert fix["suggestions"][0]["message"].endswith("choose another kind of part, or add a spare.")


def test_scheduled_replacement_adds_up_the_periods(gateway):
    root = {"id": "a", "life": {"type": "weibull", "shape": 2, "scale": 10, "unit": "h"}, "replacement_interval": "2 h"}
    product = {"root": root, "at": ["5 h"]}
    exact = ask(gateway, product, "/v1/system-rollup/evaluate")
    assert exact["points"][0]["reliability"] == pytest.approx(math.exp(-0.09), rel=1e-12)
    assert exact["mean_life"]["value"] == pytest.approx(
        5 * math.sqrt(math.pi) * math.erf(0.2) / -math.expm1(-0.04), rel=1e-4
    )
    point = ask(gateway, product, "/v1/system-rollup/simulate")["points"][0]
    assert point["reliability"] == pytest.approx(math.exp(-0.09), abs=4.5 * point["standard_error"])


def test_the_combines_fan_meets_by_its_own_suggestions(gateway):
    product = YAML(typ="safe").load(examples()["combine"])
    nodes = {node["id"]: node for node in ask(gateway, {**product, "suggest": True})["nodes"]}
    changes = [
        change for node in nodes.values() if "fix" in node for change in node["fix"]["suggestions"][0]["changes"]
    ]
    after = {node["id"]: node for node in ask(gateway, applied(product, changes))["nodes"]}
    assert (changes[0]["value"]["scale"], changes[1]["value"]) == (38269, "36.694 kN")
    assert (nodes["4.2.2"]["verdict"], after["4.2.2"]["verdict"]) == ("misses", "meets")
    assert {node["verdict"] for node in after.values()} == {"meets"}


def weibull(scale):
    return {"type": "weibull", "shape": 3, "scale": scale, "unit": "h"}


def product_of(*children, **fields):
    root = {"id": "s", "children": list(children), "allocation": {"feasibility": 0.5, "max_reliability": 1}}
    return {"target": {"reliability": 0.99, "at": "100 h"}, "method": "equal", "root": root, **fields}


def test_a_fixed_life_that_states_its_reliability_gets_a_suggestion(gateway):
    assert check_fixes(gateway, product_of({"id": "a", "life": {"type": "fixed", "reliability": 0.9}})) == 1


@pytest.mark.parametrize(("needed", "printed"), [(1.5308, "1.54"), (1.0002, "1.01")])
def test_the_printed_factor_is_enough(gateway, needed, printed):
    """A constant rate must fall by the factor by which it exceeds its budget."""
    part = {"id": "a", "life": exponential(-math.log(0.99) / 100 * needed)}
    suggestion = ask(gateway, product_of(part, suggest=True))["nodes"][1]["fix"]["suggestions"][0]
    assert suggestion["message"].startswith(f"Raise its life by a factor of {printed}: rate from ")


@pytest.mark.parametrize("worn", ["unsupported", "support"])
def test_wear_may_load_a_support_or_the_life_without_it(gateway, fan, worn):
    ratio = {"part": "seal", "ratio": 1.01, "at_wear": "0.1 mm"}
    coupled = {"type": "coupled_fatigue", "uncoupled_life": weibull(30_000), "exponent": 6, "stress_ratio": ratio}
    lives = {"unsupported": weibull(30_000), "support": weibull(30_000), worn: coupled}
    fan["root"]["children"][0]["unsupported"] = {"support": "grease", "life": lives["unsupported"]}
    assert check_fixes(gateway, {**fan, "supports": [{"id": "grease", "life": lives["support"]}]}) == 1


def test_a_spare_gets_no_interval_that_an_assessment_would_refuse(gateway):
    pump = {"id": "pump", "quantity": 2, "life": weibull(100)}
    pair = {"id": "g", "structure": {"type": "standby", "switch_reliability": 1}, "children": [pump]}
    fix = ask(gateway, product_of(pair, suggest=True))["nodes"][2]["fix"]
    assert fix["replacement_interval"] is None
    assert fix["suggestions"][0]["changes"]


@pytest.mark.parametrize("options", [{"method": name} for name in FROM_PREDICTIONS] + [{"reallocate": True}])
def test_a_suggestion_deep_in_the_tree_holds_where_budgets_follow_lives(gateway, options):
    inner = {"id": "g", "children": [{"id": "weak", "life": weibull(150)}, {"id": "strong", "life": weibull(3000)}]}
    others = [{"id": "other", "life": weibull(200)}, {"id": "idle", "quantity": 9, "life": weibull(9000)}]
    product = product_of(inner, *others, **options)
    fix = ask(gateway, {**product, "suggest": True})["nodes"][2]["fix"]
    assert ask(gateway, applied(product, fix["suggestions"][0]["changes"]))["nodes"][2]["verdict"] == "meets"


@pytest.mark.parametrize("factors", [1, 5])
def test_the_error_of_an_integral_makes_no_part_miss_a_budget_that_is_its_own_prediction(gateway, factors):
    laws = {str(n): {"type": "uniform", "lower": 0.8, "upper": 1.3} for n in range(factors)}
    parts = [{"id": str(n), "life": weibull(2000), "sensitivity": {str(n % factors): 3}} for n in range(5)]
    result = ask(gateway, product_of(*parts, factors=laws, method="minimum_effort"))
    assert {node["verdict"] for node in result["nodes"]} == {"meets"}


def test_a_safety_target_makes_a_minimum_effort_budget_move_with_the_life(gateway):
    parts = [
        {"id": name, "life": exponential(rate), "safety_critical": True} for name, rate in (("a", 0.02), ("b", 0.04))
    ]
    product = {
        "target": {"reliability": 0.9, "at": "1 h"},
        "safety_target": {"reliability": 0.99},
        "method": "minimum_effort",
        "root": {"id": "s", "children": parts},
    }
    assert check_fixes(gateway, product) == 1
