"""The margin is where the verdict turns. It is judged by closed forms, and by assessing on either side of it."""

import math
import random

import pytest

from tests.answers import ask, codes
from tests.products import fixed, nodes_of, random_product

ALLOWED = -math.log(0.9)
# The search ends within 5e-4 of the turn.
NEAR = 1e-3
SEEDS = [0, 1, *(pytest.param(seed, marks=pytest.mark.system) for seed in range(2, 12))]


def weibull(name, shape, scale, **fields):
    return {"id": name, "life": {"type": "weibull", "shape": shape, "scale": scale, "unit": "h"}, **fields}


def product_of(*children, **fields):
    root = {"id": "s", "children": list(children)}
    return {"target": {"reliability": 0.9, "at": "1000 h"}, "method": "equal", "root": root, **fields}


def verdict_at(gateway, product, margin):
    target = dict(product["target"])
    for name in target.keys() & {"at", "mean_life"}:
        target[name] = f"{float(target[name].split()[0]) * margin} h"
    return ask(gateway, {**product, "target": target})["verdict"]


def check_turn(gateway, product, beyond="misses"):
    system = ask(gateway, product)["system"]
    assert verdict_at(gateway, product, system["margin"] * (1 - NEAR)) == "meets"
    assert verdict_at(gateway, product, system["margin"] * (1 + NEAR)) == beyond
    return system


@pytest.mark.parametrize("scale", [4000, 2000])
def test_a_safety_critical_part_sets_the_margin(gateway, scale):
    """Its H, (t/scale)⁴, reaches the safety target's 0.01 long before the product's reaches 0.105."""
    brake = weibull("5", 4, scale, safety_critical=True) | {"name": "Brake"}
    result = ask(gateway, product_of(brake, fixed("b", 0), safety_target={"unreliability": -math.expm1(-0.01)}))
    system = result["system"]
    assert system["margin"] == pytest.approx(scale * 0.01**0.25 / 1000, rel=NEAR)
    assert system["overall_margin"] == pytest.approx(scale * ALLOWED**0.25 / 1000)
    assert system["margin_set_by"] == {"requirement": "safety_critical", "id": "5"}
    assert f"{system['margin']:.3g}" in result["headline"]
    assert "the safety-critical Brake (5)" in result["headline"]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_verdict_turns_at_the_margin_in_any_structure(gateway, seed):
    rng = random.Random(seed)
    product = random_product(seed)
    flagged = rng.choice([node for node, above in nodes_of(product["root"]) if above])
    flagged["safety_critical"] = True
    product["root"] = {"id": "whole", "children": [product["root"], weibull("other", 2, 10)]}
    product |= {"target": {"reliability": 0.9, "at": "0.1 h"}, "method": "equal"}
    product["safety_target"] = {"unreliability": 10 ** rng.uniform(-4, -1)}
    check_turn(gateway, product)


@pytest.mark.parametrize(
    "fields",
    [
        {"target": {"mean_life": "2000 h"}},
        {"method": "arinc", "safety_target": {"unreliability": 0.004}},
        {"method": "arinc"},
        pytest.param({"method": "minimum_effort"}, marks=pytest.mark.system),
        pytest.param({"reallocate": True, "safety_target": {"unreliability": 0.004}}, marks=pytest.mark.system),
    ],
)
def test_the_verdict_turns_at_the_margin_however_the_budgets_are_set(gateway, fields):
    parts = [weibull("brake", 4, 5000, safety_critical=True), weibull("b", 1, 90_000), weibull("c", 2, 20_000)]
    check_turn(gateway, product_of(*parts, **fields))


def test_a_sound_safety_critical_part_leaves_the_margin_to_the_product(gateway):
    system = check_turn(gateway, product_of(weibull("brake", 2, 1e6, safety_critical=True), weibull("b", 2, 5000)))
    assert (system["margin"], system["margin_set_by"]) == (system["overall_margin"], {"requirement": "target"})


@pytest.mark.parametrize(("life", "beyond"), [(None, "incomplete"), ("MTBF 100 h", "misses")])
def test_a_screening_check_that_runs_out_ends_the_margin(gateway, life, beyond):
    """The play grows to its capacity in 1500 h."""
    check = {"name": "play", "demand": "0.5 mm", "growth": "1 um/h", "capacity": "2 mm"}
    pin = {"id": "pin", "life": life, "screening": {"checks": [check]}}
    system = check_turn(gateway, product_of(pin, weibull("b", 2, 10_000)), beyond)
    assert system["margin"] == pytest.approx(1.5, rel=NEAR)


@pytest.mark.parametrize(("unreliability", "margin"), [(0.06, 0), (0.01, None)])
def test_a_verdict_that_no_usage_turns(gateway, unreliability, margin):
    product = product_of(fixed("a", unreliability, safety_critical=True), fixed("b", 0))
    assert ask(gateway, product)["system"]["margin"] == margin


def test_a_margin_that_is_too_much_work_is_withheld(gateway, monkeypatch):
    monkeypatch.setattr("durance_gateway.assessment.variants._NODE_WORK", 1e9)
    result = ask(gateway, product_of(weibull("a", 2, 9000, safety_critical=True), method="arinc"))
    assert (result["verdict"], result["system"]["margin"]) == ("meets", None)
    assert "margin_not_found" in codes(result)


def test_a_sweep_gives_the_same_margin(gateway):
    product = product_of(weibull("a", 1, 50_000, safety_critical=True), fixed("b", 0))
    request = {"document": product, "id": "a", "vary": "/life/scale", "values": [10_000, 50_000]}
    margins = [point["margin"] for point in ask(gateway, request, "/v1/sweeps")["points"]]
    assert margins == pytest.approx([10 * ALLOWED / 2, 50 * ALLOWED / 2], rel=NEAR)
