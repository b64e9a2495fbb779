import itertools
import random

import mpmath
import pytest

ROUTE = "/v1/allocation/allocate"


def allocate(post, children, status=200, **root):
    return post(ROUTE, {"target": {"reliability": 0.9}, "root": {"id": "s", "children": children, **root}}, status)


@pytest.mark.parametrize(
    ("structure", "expected"),
    [("series", [0.979814, 0.966584, 0.950297]), ("parallel", [0.683772, 0.498813, 0.369043])],
)
def test_manshin_examples_1_and_2(post, structure, expected):
    parts = [{"id": str(cost), "repair_cost": cost} for cost in (5000, 3000, 2000)]
    nodes = allocate(post, parts, structure=structure)["nodes"][1:]
    assert [node["reliability"] for node in nodes] == pytest.approx(expected, abs=1e-6)  # six printed decimals


def test_own_modes_are_a_series_member_at_the_derived_cost(post):
    result = allocate(post, [{"id": "a", "repair_cost": 1, "quantity": 2}], life={"type": "fixed", "reliability": 1})
    weight = 1 / (2 + 1 / 2)
    assert (result["nodes"][1]["weight"], result["nodes"][1]["reliability"]) == pytest.approx((weight, 0.9**weight))
    assert result["steps"]["rolled_up_reliability"] == pytest.approx(0.9, rel=1e-12)


def test_pins(post):
    nodes = allocate(post, [{"id": "a", "required_reliability": 0.95}, {"id": "b"}])["nodes"]
    assert nodes[2]["reliability"] == pytest.approx(0.9 / 0.95, rel=1e-12)
    assert "greedy" in allocate(post, [{"id": "greedy", "required_reliability": 0.8}, {"id": "b"}], 422)["detail"]


def random_node(rng, ids, depth):
    node = {"id": str(next(ids)), "repair_cost": rng.uniform(1, 9)}
    if depth:
        children = [
            {**random_node(rng, ids, depth - 1), "quantity": rng.randint(1, 2)} for _ in range(rng.randint(1, 3))
        ]
        k = rng.randint(1, sum(child["quantity"] for child in children))
        node |= {"children": children, "structure": {"type": "k_of_n", "k": k}}
    return node


def failure(node, budgets):
    """F by enumeration, in high precision."""
    if "children" not in node:
        return mpmath.mpf(budgets[node["id"]])
    members = [f for child in node["children"] for f in [failure(child, budgets)] * child["quantity"]]
    states = [s for s in itertools.product((0, 1), repeat=len(members)) if sum(s) < node["structure"]["k"]]
    return sum(mpmath.fprod(1 - f if up else f for f, up in zip(members, s, strict=True)) for s in states)


@pytest.mark.parametrize("seed", range(25))
def test_budgets_roll_up_to_the_target(post, seed):
    rng = random.Random(seed)
    root, target = random_node(rng, itertools.count(), 3), 10 ** rng.uniform(-15, -0.5)
    nodes = post(ROUTE, {"target": {"unreliability": target}, "root": root})["nodes"]
    with mpmath.workdps(50):
        total = failure(root, {node["id"]: node["unreliability"] for node in nodes})
    assert float(total) == pytest.approx(target, rel=1e-12, abs=0)
