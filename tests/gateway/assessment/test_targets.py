"""Targets of each kind, the sentence that sums them up, and what the stage asks. Expected values are closed forms."""

import math

import pytest

from tests.answers import ask, codes
from tests.products import exponential, fixed


def product_of(target, *children, **fields):
    return {"name": "Pump", "target": target, "root": {"id": "s", "children": list(children)}, **fields}


RELIABILITY = {"reliability": 0.9, "at": "1000 h"}
WEARING = {"id": "a", "life": {"type": "weibull", "shape": 2, "scale": 10_000, "unit": "h"}}
MEAN = 10_000 * math.gamma(1.5)


def test_the_margin_is_the_life_at_the_required_reliability_over_the_target(gateway):
    result = ask(gateway, product_of(RELIABILITY, WEARING))
    assert result["system"]["margin"] == pytest.approx(10 * math.sqrt(-math.log(0.9)))
    assert [life["survival"] for life in result["system"]["lives"]] == [0.9, 0.5]
    assert result["headline"] == (
        "Pump meets its target with a margin of 3.25: its reliability at 1000 h is 0.99, and 0.9 is required."
    )


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ([fixed("a", 0.10001)], "misses its target"),
        ([fixed("a", 0.10001)], "is 0.89999, and 0.9 is required"),
        (
            [fixed("a", 0.06, safety_critical=True) | {"name": "Brake"}, fixed("b", 0)],
            "because the safety-critical Brake (a)",
        ),
        ([fixed("a", 0.01), {"id": "b"}], "cannot be judged yet: 1 of its 2 parts has no life"),
        ([fixed("a", 0.5), {"id": "b"}], "misses its target even though"),
    ],
)
def test_the_headline_gives_the_reason(gateway, parts, words):
    assert words in ask(gateway, product_of(RELIABILITY, *parts))["headline"]


def test_a_missed_safety_target_gives_both_figures_and_the_part_to_improve(gateway):
    """1 − 0.999·0.98 = 0.021. The motor is riskier, but is not of the class."""
    parts = [fixed("rope", 0.001, safety_critical=True), fixed("5", 0.02, safety_critical=True) | {"name": "Brake"}]
    product = product_of(RELIABILITY, *parts, fixed("motor", 0.05), safety_target={"unreliability": 0.01})
    (message,) = [
        each["message"] for each in ask(gateway, product)["warnings"] if each["code"] == "safety_target_missed"
    ]
    assert message.startswith("Pump misses")
    assert "by 1000 h is 0.021, and 0.01 is allowed. Brake (5) carries" in message


@pytest.mark.parametrize(("wanted", "verdict"), [(8862, "meets"), (8863, "misses")])
def test_a_mean_life_requires_the_reliability_of_the_stretched_curve(gateway, wanted, verdict):
    product = product_of({"mean_life": f"{wanted} h"}, WEARING, method="equal")
    result = ask(gateway, product)
    assert (result["verdict"], result["target"]["at"]["value"]) == (verdict, wanted)
    assert result["system"]["margin"] == pytest.approx(MEAN / wanted)
    assert result["nodes"][0]["required_reliability"] == pytest.approx(math.exp(-math.pi / 4))
    budgets = ask(gateway, product, "/v1/allocation/allocate")
    assert budgets["nodes"][0]["reliability"] == pytest.approx(math.exp(-math.pi / 4))


def test_a_mean_life_with_a_life_missing_requires_one_over_e(gateway):
    result = ask(gateway, product_of({"mean_life": "100 h"}, WEARING, {"id": "b"}))
    assert (result["verdict"], result["nodes"][0]["required_reliability"]) == ("incomplete", pytest.approx(1 / math.e))


@pytest.mark.parametrize(("wanted", "verdict"), [("999 h", "meets"), ("1001 h", "misses")])
def test_a_life_with_no_scatter_is_judged_by_its_mean(gateway, wanted, verdict):
    part = {"id": "a", "life": {"type": "constant", "value": 1000, "unit": "h"}}
    assert ask(gateway, product_of({"mean_life": wanted, "at": "10 h"}, part))["verdict"] == verdict


def repaired(name, mean, hours):
    return {"id": name, "life": exponential(1 / mean), "repair_time": f"{hours} h"}


@pytest.mark.parametrize(("wanted", "verdict"), [(0.985, "meets"), (0.99, "misses")])
def test_an_availability(gateway, wanted, verdict):
    result = ask(gateway, product_of({"availability": wanted}, repaired("a", 1000, 10), repaired("b", 4000, 8)))
    assert result["verdict"] == verdict
    assert result["system"]["steady_state"]["availability"] == pytest.approx(1000 / 1010 * 4000 / 4008)
    assert f"its availability is 0.988, and {wanted} is required" in result["headline"]


def test_a_plan_for_an_availability_has_its_margin_in_downtime(gateway):
    """Downtime over uptime may be 1/99/1.2, so the rate of 10 h repairs at most 8.42e-4."""
    product = product_of({"availability": 0.99}, repaired("a", 500, 10), suggest=True)
    assert ask(gateway, product)["plan"]["changes"][0]["value"]["rate"] == 8.4e-4


@pytest.mark.parametrize(
    ("target", "part", "pointer"),
    [
        ({"availability": 0.9}, WEARING, "/root/children/0/repair_time"),
        ({"availability": 0.9}, {"id": "a"}, "/root/children/0/life"),
        ({"mean_life": "1 h", "reliability": 0.9}, WEARING, "/target/mean_life"),
        ({"mean_life": 5}, WEARING, "/target/mean_life"),
    ],
)
def test_refusals_point_to_the_cure(gateway, target, part, pointer):
    assert ask(gateway, product_of(target, part), status=422)["errors"][0]["pointer"] == pointer


def test_sizing_refuses_a_mean_life(gateway):
    request = {"model": WEARING["life"], "vary": "/scale", "target": {"mean_life": "1 h", "at": "1 h"}}
    ask(gateway, request, "/v1/component-life/size", 422)


@pytest.mark.parametrize(
    ("stage", "guessed", "flags"),
    [
        ("technical", {"unreliability": 0.001, "safety_critical": True}, ["stage_safety_critical"]),
        ("technical", {"unreliability": 0.01}, ["stage_risk_share"]),
        ("technical", {"unreliability": 0.001}, []),
        ("preliminary", {"unreliability": 0.01, "safety_critical": True}, []),
    ],
)
def test_the_technical_stage_flags_what_rests_on_experts(gateway, stage, guessed, flags):
    product = product_of(RELIABILITY, fixed("a", origin="expert", **guessed), fixed("b", 0.02), stage=stage)
    assert [code for code in codes(ask(gateway, product)) if code.startswith("stage")] == flags


@pytest.mark.parametrize(("stated", "own"), [("proposal", "technical"), ("technical", "proposal"), (None, "technical")])
def test_a_stored_revisions_own_stage_wins(api, stated, own):
    document = product_of(RELIABILITY, fixed("a", 0.01, origin="analogue"), stage=stated)
    product = api("POST", "products", {"name": "Pump", "stage": own, "document": document}, 201)
    result = api("POST", f"products/{product['id']}/revisions/1/assessments", status=201)["result"]
    assert (result["stage"], "stage_risk_share" in codes(result)) == (own, own == "technical")


@pytest.mark.parametrize(
    ("pin", "fields", "warned"),
    [
        ({"repair_cost": 10}, {}, True),
        ({"repair_cost": 10}, {"safety_target": {"reliability": 0.9999}}, False),
        ({"repair_cost": 10, "required_reliability": 0.9999}, {}, False),
        ({"repair_cost": 9000}, {}, False),
    ],
)
def test_a_cheap_safety_critical_part_is_warned_of(gateway, pin, fields, warned):
    parts = [{"id": "pin", "safety_critical": True, **pin}, {"id": "motor", "repair_cost": 5000}]
    assert ("safety_budget_loose" in codes(ask(gateway, product_of(RELIABILITY, *parts, **fields)))) == warned
