"""Expected values come from enumeration and closed forms. Exact paths are held to rounding, integrals to 1e-7."""

import itertools
import math
import random

import pytest

ROUTE = "/v1/system-rollup/evaluate"


def exponential(rate):
    return {"type": "exponential", "rate": rate, "unit": "h"}


def group(structure, life, quantity):
    return {"id": "s", "structure": structure, "children": [{"id": "a", "life": life, "quantity": quantity}]}


def random_node(rng, ids, depth):
    node = {"id": str(next(ids))}
    if depth == 0 or rng.random() < 0.3:
        node["life"] = exponential(10 ** rng.uniform(-5, 0.5))
    if depth:
        children = [
            {**random_node(rng, ids, depth - 1), "quantity": rng.randint(1, 3)} for _ in range(rng.randint(1, 3))
        ]
        k = rng.randint(1, sum(child["quantity"] for child in children))
        node |= {"children": children, "structure": {"type": "k_of_n", "k": k}}
    return node


def enumerated(node, usage, forced=None, value=None):
    """(R, F) over all states of the members, with the first copy of the node `forced` set to `value`."""
    if node["id"] == forced:
        return value
    own = node["life"]["rate"] * usage if "life" in node else 0
    totals = [1.0, 0.0]
    if "children" in node:
        totals, members = [0.0, 0.0], []
        for child in node["children"]:
            members += [enumerated(child, usage, forced, value)] + [enumerated(child, usage)] * (child["quantity"] - 1)
        for state in itertools.product((0, 1), repeat=len(members)):
            totals[state.count(0) < node["structure"]["k"]] += math.prod(
                m[s] for m, s in zip(members, state, strict=True)
            )
    return totals[0] * math.exp(-own), totals[1] * math.exp(-own) - math.expm1(-own)


@pytest.mark.parametrize("seed", range(25))
def test_random_products_agree_with_enumeration(post, seed):
    root = random_node(random.Random(seed), itertools.count(), 2)
    result = post(ROUTE, {"root": root, "at": ["1 h"], "survival": [0.9]})
    working, failed = enumerated(root, 1)
    point = result["points"][0]
    assert (point["reliability"], point["unreliability"]) == pytest.approx((working, failed), rel=1e-11, abs=0)
    side = int(failed < working)
    slope = abs(enumerated(root, 1 + 1e-5)[side] - enumerated(root, 1 - 1e-5)[side]) / 2e-5
    assert point["density"] == pytest.approx(slope, rel=1e-6, abs=0)  # a central difference
    assert enumerated(root, result["lives"][0]["life"]["value"])[0] == pytest.approx(0.9, rel=1e-10)
    for node in result["nodes"][1:]:
        down, up = (enumerated(root, 1, node["id"], value)[1] for value in ((0, 1), (1, 0)))
        found = node["importance"]
        assert found["birnbaum"] == pytest.approx(down - up, rel=1e-9, abs=1e-13 * down)
        assert found["criticality"] == pytest.approx(1 - up / failed, rel=1e-9, abs=1e-12)
        assert found["risk_achievement_worth"] == pytest.approx(down / failed, rel=1e-10)
        assert found["risk_reduction_worth"] == (pytest.approx(failed / up, rel=1e-10) if up else None)


@pytest.mark.parametrize(
    ("root", "mean"),
    [
        (group("parallel", exponential(1), 3), 1 + 1 / 2 + 1 / 3),
        (group({"type": "k_of_n", "k": 999_999}, exponential(1), 10**6), 1e-6 + 1 / 999_999),
        (group("series", {"type": "weibull", "shape": 0.3, "scale": 5, "unit": "h"}, 1), 5 * math.gamma(1 + 1 / 0.3)),
        (group("series", {"type": "weibull", "shape": 1, "scale": 5, "location": 90, "unit": "h"}, 1), 95),
        (group("series", {"type": "lognormal", "median": 2, "sigma_ln": 3, "unit": "h"}, 1), 2 * math.exp(4.5)),
        (group("series", {"type": "uniform", "lower": 1, "upper": 4, "unit": "h"}, 2), 2),
        (group("series", {"type": "constant", "value": 7, "unit": "h"}, 1), 7),
        (group("series", [exponential(1), {"type": "constant", "value": 2, "unit": "h"}], 1), 1 - math.exp(-2)),
        (group("series", [exponential(1), exponential(3), {"type": "fixed", "reliability": 0.5}], 1), 0.125),
    ],
)
def test_mean_life(post, root, mean):
    assert post(ROUTE, {"root": root, "at": ["1 h"]})["mean_life"]["value"] == pytest.approx(mean, rel=1e-7)


def test_a_tiny_probability_survives_and_an_infinite_life_is_null(post):
    result = post(ROUTE, {"root": group("parallel", {"type": "fixed", "unreliability": 1e-7}, 3), "at": ["1 h"]})
    assert result["points"][0]["unreliability"] == pytest.approx(1e-21, rel=1e-12, abs=0)
    assert result["mean_life"] is None
    assert "mean_life_infinite" in [notice["code"] for notice in result["warnings"]]


def test_conditional_reliability_and_a_nodes_own_duty(post):
    root = {
        "id": "a",
        "life": {"type": "weibull", "shape": 2, "scale": 1000, "unit": "h"},
        "duty": {"on_fraction": 0.25},
    }
    result = post(ROUTE, {"root": root, "age": "2000 h", "at": ["1000 h"]})
    assert result["points"][0]["reliability"] == pytest.approx(math.exp(0.5**2 - 0.75**2), rel=1e-12)


def test_refusals_name_the_field(post):
    assert post(ROUTE, {"root": {"id": "a"}, "at": ["1 h"]}, 422)["errors"][0]["pointer"] == "/root/life"
    problem = post(ROUTE, {"root": group("series", exponential(1), 1), "at": ["1 year"]}, 422)
    assert problem["errors"][0]["pointer"] == "/duty/days_per_year"


def test_half_of_a_million_like_parts(post):
    """At R = ½ and odd n, a majority works with probability ½ by symmetry."""
    root = group({"type": "k_of_n", "k": 500_001}, exponential(math.log(2)), 1_000_001)
    assert post(ROUTE, {"root": root, "at": ["1 h"]})["points"][0]["reliability"] == pytest.approx(0.5, rel=1e-9)


def test_the_density_of_a_parallel_group_at_the_start(post):
    root = group("parallel", exponential(2), 1)
    root["children"].append({"id": "b", "life": {"type": "fixed", "unreliability": 0.1}})
    assert post(ROUTE, {"root": root, "at": ["0 h"]})["points"][0]["density"] == pytest.approx(0.2, rel=1e-12)
    root = group("parallel", {"type": "weibull", "shape": 0.5, "scale": 1, "unit": "h"}, 2)
    assert post(ROUTE, {"root": root, "at": ["0 h"]})["points"][0]["density"] is None  # 0 · ∞ must not pass for 0
