"""A plan is judged by closed forms and enumeration, which use none of the code under test."""

import copy
import itertools
import math
import random
import re

import pytest
from ruamel.yaml import YAML

from durance_gateway.imports.product_files import examples
from durance_shared.core.pointers import with_values
from tests.answers import ask, codes
from tests.products import SCREENING, Enumeration, exponential, fixed, random_product

BEARING = {
    "type": "rolling_bearing",
    "kind": "ball",
    "dynamic_rating": "20 kN",
    "regimes": [{"load": "2.8 kN", "speed": "900 rpm", "share": 1}],
}
SEEDS = [2, *(pytest.param(seed, marks=pytest.mark.system) for seed in range(3, 14))]
FITTED = {"type": "fit", "law": "exponential", "failures": [400, 900, 1700], "unit": "h"}


def weibull(name, shape, scale, **fields):
    return {"id": name, "life": {"type": "weibull", "shape": shape, "scale": scale, "unit": "h"}, **fields}


def product_of(*children, **fields):
    root = {"id": "s", "children": list(children)}
    return {"target": {"reliability": 0.9, "at": "1000 h"}, "method": "equal", "root": root, **fields}


def plan_for(gateway, product):
    return ask(gateway, {**product, "suggest": True})["plan"]


def made(product, changes):
    changed = with_values(product, {change["pointer"]: change["value"] for change in changes})
    return with_values(changed, {place: value for change in changes for place, value in change["relabel"].items()})


def verdict_at(gateway, product, usage):
    return ask(gateway, {**product, "suggest": False, "target": {**product["target"], "at": usage}})["verdict"]


def series_meets(parts, hours=1200):
    """With equal budgets: each copy is allowed its share of −ln 0.9."""
    allowed = -math.log(0.9)
    hazards = [(hours / part["life"]["scale"]) ** part["life"]["shape"] for part in parts]
    copies = sum(part["quantity"] for part in parts)
    pairs = list(zip(parts, hazards, strict=True))
    safe = all(hazard <= allowed / copies for part, hazard in pairs if part["safety_critical"])
    return safe and sum(part["quantity"] * hazard for part, hazard in pairs) <= allowed


def lengthened(parts, factors):
    parts = copy.deepcopy(parts)
    for part in parts:
        part["life"]["scale"] *= factors.get(part["id"], 1)
    return parts


@pytest.mark.parametrize("seed", SEEDS)
def test_a_plan_for_parts_in_series_is_the_smallest_and_no_larger_than_it_must_be(gateway, seed):
    rng = random.Random(seed)
    parts = []
    for number in range(6):
        shape = rng.uniform(1, 3)
        scale = 1000 / rng.uniform(0.003, 0.06) ** (1 / shape)
        parts.append(weibull(str(number), shape, scale, quantity=rng.randint(1, 2), safety_critical=rng.random() < 0.2))
    while series_meets(parts, 1000):
        parts = lengthened(parts, {part["id"]: 0.8 for part in parts})
    product = product_of(*parts)
    plan = plan_for(gateway, product)
    planned = plan["document"]["root"]["children"]
    assert planned == made(product, plan["changes"])["root"]["children"]
    assert series_meets(planned)
    assert plan["fewest_parts"]
    for change in plan["changes"]:
        scale = change["value"]["scale"]
        assert scale == float(f"{scale:.3g}")
        # Round values lie 3.4 % apart at most, so the next one down is within this.
        assert not series_meets(lengthened(planned, {change["id"]: 1 / 1.034}))
    for fewer in itertools.combinations(parts, len(plan["changes"]) - 1):
        assert not series_meets(lengthened(parts, {part["id"]: 100 for part in fewer}))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_plan_for_any_structure_meets_the_target_and_needs_every_change(gateway, seed):
    product = random_product(seed, causes=False)
    allowed = Enumeration(product).unreliability() / 4
    plan = plan_for(gateway, {**product, "target": {"unreliability": allowed, "at": "1 h"}, "margin": 1.5})
    assert Enumeration(plan["document"]).unreliability(1.5) <= allowed
    assert plan["fewest_parts"]
    for rest in itertools.combinations(plan["changes"], len(plan["changes"]) - 1):
        assert Enumeration(made(product, rest)).unreliability(1.5) > allowed


def branches_fail(branches, changed=()):
    """Parallel branches of parts in series, at 1200 h. A changed part lasts 100 times as long."""
    rates = [sum(rate / (100 if name in changed else 1) for name, rate in branch.items()) for branch in branches]
    return math.prod(-math.expm1(-1200 * rate) for rate in rates)


def redundant(seed):
    rng = random.Random(seed)
    branches = [{f"{side}{n}": 1e-4 * rng.uniform(0.3, 1.7) ** 2 for n in range(rng.randint(3, 4))} for side in "ab"]
    allowed = branches_fail(branches) / rng.uniform(3, 12)
    children = [
        {"id": side, "children": [{"id": name, "life": exponential(rate)} for name, rate in branch.items()]}
        for side, branch in zip("ab", branches, strict=True)
    ]
    root = {"id": "s", "structure": "parallel", "children": children}
    return branches, allowed, {"target": {"unreliability": allowed, "at": "1000 h"}, "method": "equal", "root": root}


@pytest.mark.parametrize("seed", [21, *(pytest.param(seed, marks=pytest.mark.system) for seed in (36, 51))])
def test_a_plan_with_redundancy_changes_the_fewest_parts(gateway, seed):
    """Against every set of parts. With these seeds, taking the part that helps most first would take one too many."""
    branches, allowed, product = redundant(seed)
    plan = plan_for(gateway, product)
    names = [name for branch in branches for name in branch]
    sets = (parts for size in range(1, 9) for parts in itertools.combinations(names, size))
    fewest = next(parts for parts in sets if branches_fail(branches, parts) <= allowed)
    assert (len(plan["changes"]), plan["fewest_parts"]) == (len(fewest), True)


def test_a_plan_says_if_it_may_not_be_the_smallest(gateway, monkeypatch):
    monkeypatch.setattr("durance_gateway.assessment.plan.fewest._MOST_SETS", 1)
    assert plan_for(gateway, redundant(21)[2])["fewest_parts"] is False


def test_a_product_that_meets_gets_no_change_though_a_part_misses_its_budget(gateway):
    product = {**product_of(fixed("a", 0.08), fixed("b", 0.001)), "suggest": True}
    assert plan_for(gateway, product) == {"margin": 1.2, "changes": [], "document": product, "obstacles": []}
    assert "plan" not in ask(gateway, {**product, "suggest": False})


def test_a_bearing_gets_a_round_rating_or_a_round_interval(gateway):
    """By ISO 281, L10 = (C/P)³ million turns. 1200 h at 900 rpm needs C = 2.8·64.8^⅓ = 11.25 kN.

    At 10 kN, L10 is 844 h. Replacing every 500 h then uses 0.95 of the budget by its a₁, and every 600 h 1.16.
    """
    (change,) = plan_for(gateway, product_of({"id": "b", "life": {**BEARING, "dynamic_rating": "10 kN"}}))["changes"]
    assert (change["id"], change["current"], change["value"]) == ("b", "10 kN", "11.3 kN")
    assert change["message"] == "Raise its dynamic rating from 10 kN to 11.3 kN, or replace it every 500 h."


@pytest.mark.parametrize(
    ("scale", "fields", "intervals"),
    [(2500, {}, ["500 h"]), (1500, {}, []), (1500, {"replacement_interval": "250 h"}, ["150 h"])],
)
def test_an_interval_adds_one_replacement_at_most_to_a_service(gateway, scale, fields, intervals):
    """Replacing every τ gives H = Σ(τ/scale)² over 1200 h: 0.086 at 500 h and 0.115 at 600 h for the scale of 2500 h,
    and 0.08 at 150 h and 0.107 at 200 h for the other. 0.105 is allowed.
    """
    (change,) = plan_for(gateway, product_of(weibull("a", 2, scale, **fields)))["changes"]
    assert [option["value"] for option in change["alternatives"]] == intervals


def test_a_schedule_that_is_no_plan_is_named_as_the_obstacle(gateway):
    """A model with no design field can only be replaced: every 150 h, as above."""
    life = {"type": "expression", "expression": "x", "variables": {"x": {"type": "weibull", "shape": 2, "scale": 1500}}}
    plan = plan_for(gateway, product_of({"id": "a", "life": {**life, "unit": "h"}}))
    assert plan["changes"] == []
    assert "replacing a every 150 h, 6 times within the target" in plan["obstacles"][0]["message"]


def test_alternatives_may_all_be_taken_together(gateway):
    product = product_of(weibull("a", 5, 1400), weibull("b", 5, 1500))
    changes = plan_for(gateway, product)["changes"]
    assert verdict_at(gateway, made(product, [change["alternatives"][0] for change in changes]), "1200 h") == "meets"


def test_each_failure_mode_that_matters_is_changed(gateway):
    part = {"id": "a", "life": [exponential(3e-4), exponential(1e-7), exponential(2e-4)]}
    changes = plan_for(gateway, product_of(part))["changes"]
    assert [change["pointer"] for change in changes] == ["/root/children/0/life/0", "/root/children/0/life/2"]
    assert 1200 * (sum(change["value"]["rate"] for change in changes) + 1e-7) == pytest.approx(0.104, abs=0.0014)


@pytest.mark.parametrize(
    "fields",
    [
        {"method": "arinc"},
        {"safety_target": {"reliability": 0.999}},
        pytest.param({"simulation": {"samples": 2000}}, marks=pytest.mark.system),
        pytest.param(
            {"factors": {"load": {"type": "lognormal", "median": 1, "sigma_ln": 0.1}}}, marks=pytest.mark.system
        ),
    ],
)
def test_a_plan_holds_with_other_features(gateway, fields):
    brake = {"id": "brake", "safety_critical": True, "life": exponential(2e-5)}
    product = product_of(brake, {"id": "motor", "life": exponential(2e-4)}, **fields)
    if "factors" in fields:
        product["root"]["sensitivity"] = {"load": 3}
    changes = plan_for(gateway, product)["changes"]
    assert {verdict_at(gateway, made(product, changes), usage) for usage in ("1000 h", "1200 h")} == {"meets"}
    for rest in itertools.combinations(changes, len(changes) - 1):
        assert verdict_at(gateway, made(product, rest), "1200 h") != "meets"


def test_a_plan_for_a_mean_life(gateway):
    product = product_of({"id": "a", "life": exponential(1e-3)}, {"id": "b", "life": exponential(1e-4)})
    (change,) = plan_for(gateway, {**product, "target": {"mean_life": "2000 h"}})["changes"]
    # 1/2400 − 1e-4 = 3.17e-4, which is rounded down.
    assert change["value"]["rate"] == 3.1e-4


@pytest.mark.system
def test_a_gear_in_a_drive_is_widened_in_its_stage(gateway):
    """The conveyor, with a pinion whose steel is too soft."""
    product = YAML(typ="safe").load(examples()["conveyor-drive"])
    for node in product["root"]["children"]:
        if node["id"] == "pinion 2":
            node["life"] = {**node["life"], "contact_limit": "800 MPa"}
    (change,) = plan_for(gateway, product)["changes"]
    assert (change["id"], change["pointer"]) == ("pinion 2", "/drives/0/stages/2/pair/face_width")
    assert change["alternatives"][0]["pointer"] == "/root/children/8/life/contact_limit"
    for option in (change, change["alternatives"][0]):
        assert verdict_at(gateway, made(product, [option]), "12000 h") == "meets"


def test_many_parts_are_planned_together(gateway):
    """Each has H = 0.012 at 1200 h, and 0.00012 at best. Eight may stay as they are."""
    product = product_of(*({"id": str(number), "life": exponential(1e-5)} for number in range(20)))
    assert len(plan_for(gateway, product)["changes"]) == 12


@pytest.mark.parametrize(
    ("part", "code", "words"),
    [
        ({"id": "x", "name": "Seal"}, "lives_missing", "Seal (x)"),
        ({"id": "x", "life": FITTED}, "out_of_reach", "x carries over 99 %"),
        ({"id": "x", "life": exponential(1), "safety_critical": True}, "out_of_reach", "safety-critical x"),
        (
            {"id": "x", "screening": {"checks": [{**SCREENING["checks"][0], "growth": "0.0009 MPa/h"}]}},
            "lives_missing",
            "no longer pass",
        ),
    ],
)
def test_what_stands_in_the_way_is_named(gateway, part, code, words):
    plan = plan_for(gateway, product_of(part, fixed("a", 0.001 if "life" in part else 0.2)))
    assert (plan["changes"], plan["document"], plan["obstacles"][0]["code"]) == ([], None, code)
    assert words in plan["obstacles"][0]["message"]


def test_a_part_that_could_be_mended_is_not_named_as_the_obstacle(gateway):
    parts = [{"id": "x", "life": FITTED}, {"id": "belt", "life": exponential(3e-3)}]
    (obstacle,) = plan_for(gateway, product_of(*parts))["obstacles"]
    assert obstacle["id"] == "x"
    assert "belt" not in obstacle["message"]


def test_a_product_too_large_to_plan_still_gets_its_verdict(gateway, monkeypatch):
    monkeypatch.setattr("durance_gateway.assessment.variants._NODE_WORK", 1e9)
    assert plan_for(gateway, product_of(fixed("a", 0.2)))["obstacles"][0]["code"] == "too_much_work"


COUPLED = {
    "type": "coupled_fatigue",
    "uncoupled_life": {"type": "weibull", "shape": 2, "scale": 2000, "unit": "h"},
    "exponent": 6,
    "stress_ratio": {"usage": [0, 90_000], "unit": "h", "ratio": [1, 1.02]},
}
CITED = {"origin": "analogue", "method": {"name": "400 per million h", "source": "A handbook"}}


@pytest.mark.parametrize(
    "fields",
    [
        {"life": {"type": "resolved", "law": exponential(4e-4), "estimate": "handbook", **CITED}},
        {"life": [exponential(4e-4) | {"provenance": CITED}]},
        {"life": {"type": "fixed", "unreliability": 0.3, "provenance": CITED}},
        {"life": exponential(4e-4), "origin": "analogue"},
        {"life": exponential(4e-4)},
        {"life": COUPLED},
        {"life": ["MTBF 2500 h", "1 FIT"]},
    ],
    ids=["estimated", "pasted", "pasted fixed", "from the library", "plain", "inside a model", "quoted"],
)
def test_a_changed_life_stops_citing_its_source_and_is_no_firmer(gateway, fields):
    untouched = {"id": "b", "life": exponential(1e-7) | {"provenance": CITED}}
    product = product_of({"id": "a", **fields}, untouched, stage="technical")
    planned = plan_for(gateway, product)["document"]
    changed, other = planned["root"]["children"]
    assert other == untouched
    assert not any(old in str(changed) for old in ("400 per million", "A handbook", "analogue"))
    result = ask(gateway, planned)
    assert result["verdict"] == "meets"
    assert {"required_by_plan", "stage_risk_share"} <= set(codes(result))
    assert [node.get("required_by_plan") for node in result["nodes"]] == [None, True, None]
    assert "f the life that a plan requires is confirmed, s meets" in result["headline"]
    assert ("rough_forecast" in codes(result)) == ("estimate" in fields["life"])


def numbers_in(value):
    return [float(text) for text in re.findall(r"(?<![\w.])\d+(?:\.\d+)?(?:e-?\d+)?", str(value))]


RATE = {"type": "normal", "mean": 0.4, "std": 0.08, "unit": "um/h"}
UNCERTAIN = {"parameters": {"scale": {"type": "uniform", "lower": 1700, "upper": 2300}}}


@pytest.mark.parametrize(
    "life",
    [
        {"type": "wear", "limit": "0.45 mm", "process": {"initial": "0 mm", "rate": RATE}},
        {"type": "weibull", "shape": 2, "scale": 2000, "location": 70, "unit": "h", "uncertainty": UNCERTAIN},
        {"type": "uniform", "lower": 700, "upper": 1900, "unit": "h"},
        {"type": "tabulated", "usage": [500, 1100, 4000], "cumulative_hazard": [0.01, 0.2, 20], "unit": "h"},
        COUPLED,
        {"type": "fixed", "reliability": 0.8},
    ],
    ids=lambda life: life["type"],
)
def test_a_sentence_holds_every_number_that_its_change_alters(gateway, life):
    result = ask(gateway, product_of({"id": "a", "life": life}, suggest=True))
    (change,) = result["plan"]["changes"]
    options = [(option, option["message"]) for option in (change, *change["alternatives"])]
    fixes = [(each, fix["message"]) for fix in result["nodes"][1]["fix"]["suggestions"] for each in fix["changes"]]
    assert fixes
    for option, message in options + fixes:
        altered = set(numbers_in(option["value"])) - set(numbers_in(option["current"]))
        assert altered
        # A sentence has six digits.
        assert all(pytest.approx(number, rel=5e-6) in numbers_in(message) for number in altered), (option, message)


@pytest.mark.parametrize(
    ("quoted", "wanted"),
    [
        ("MTBF 2000 h", "(MTBF 11400 h in place of MTBF 2000 h)"),
        ("500 per million h", "(87.7 per million h in place of 500 per million h, which is a mean of 11400 h)"),
        ("B10 800 h, shape 2", "(B10 1210 h, shape 2 in place of B10 800 h, shape 2, which is a scale of 3700 h)"),
    ],
)
def test_a_quoted_life_gets_a_figure_to_order_by(gateway, quoted, wanted):
    """−ln 0.9 at 1200 h takes a mean of 11389 h, or with a shape of 2 a scale of 3697 h, whose B10 is 0.3246 of it."""
    (change,) = plan_for(gateway, product_of({"id": "a", "life": quoted}))["changes"]
    assert wanted in change["message"]


def test_the_part_that_never_fails_by_its_expression_is_named(gateway):
    life = {"type": "expression", "expression": "1 / (load - load)", "variables": {"load": 3}, "unit": "h"}
    warnings = ask(gateway, product_of({"id": "a", "life": life}))["warnings"]
    assert [warning["id"] for warning in warnings if warning["code"] == "never_fails"] == ["a"]
