"""What must hold of any generated product. Each check takes the `post` of the fixtures, and a seed.

Two figures may differ by 6 standard errors. The route's own come from 8 runs, for which that is passed once in 2,000.
"""

import copy
import math
import random

import pytest

from durance_allocation.allocate import allocate
from durance_shared.product.document import Product
from durance_shared.product.tree import Tree
from tests.answers import codes
from tests.products import nodes_of
from tests.system_rollup import generator
from tests.system_rollup.oracle import Oracle
from tests.system_rollup.routes import EVALUATE, SIMULATE

NODES = "/v1/system-rollup/nodes"
HISTORIES = 20_000


def _error(result, figure):
    """Without a standard error, the integrals' own relative one stands for it."""
    stated = max(result["steps"].get("integration_error", 0), 1e-6)
    return figure.get("standard_error") or stated * figure["unreliability"]


def _agrees(found, error, counted, name):
    chance = min(max(counted, found, 1 / HISTORIES), 0.5)
    allowed = 5 * math.hypot(1.2 * error, math.sqrt(chance / HISTORIES))
    assert abs(found - counted) <= allowed, (name, found, error, counted)


def agrees_with_the_oracle(post, seed):
    """The product, one assembly and the safety class, by both routes. Returns the exact route's answer."""
    product = generator.mixed_product(seed)
    results = [post(EVALUATE, product), post(SIMULATE, {**product, "simulation": {"samples": HISTORIES, "seed": seed}})]
    nodes = [node for node, _ in nodes_of(product["root"])]
    place = random.Random(seed).randrange(1, len(nodes))
    cases = [("product", {}, lambda result: result["points"][0])]
    cases += [(nodes[place]["id"], {"top": nodes[place]["id"]}, lambda result: result["nodes"][place])]
    if failing := generator.safety_class(product):
        cases += [("safety", {"failing": failing}, lambda result: result["safety_critical"])]
    for name, question, figure_of in cases:
        counted = Oracle(product, HISTORIES, seed + 1, **question).unreliability(1.0)
        for result in results:
            figure = figure_of(result)
            _agrees(figure["unreliability"], _error(result, figure), counted, (name, result["method"]["name"]))
    assert results[0]["nodes"][0]["unreliability"] == pytest.approx(results[0]["points"][0]["unreliability"], rel=1e-6)
    return results[0]


def _rolled_up(post, product):
    result = post(NODES, product)
    return result["nodes"][0]["unreliability"], _error(result, result["nodes"][0])


def is_unchanged_by_rewriting(post, seed):
    product = generator.mixed_product(seed)
    expected, error = _rolled_up(post, product)
    for rewrite in (generator.wrapped, generator.reordered, generator.written_out):
        found, other = _rolled_up(post, rewrite(product))
        assert found == pytest.approx(expected, abs=6 * math.hypot(error, other) + 1e-12), (rewrite, found, expected)
    if better := generator.improved(product, random.Random(seed)):
        found, other = _rolled_up(post, better)
        assert found <= expected + 6 * math.hypot(error, other) + 1e-12, ("improved", found, expected)


def _at_their_budgets(product, hazards, law):
    """Each life is a `law` that has just its own budget at 1 h, and no spare ages faster as it waits."""
    product = copy.deepcopy(product)
    for (node, _), hazard in zip(nodes_of(product["root"]), hazards, strict=True):
        node.pop("correction_factor", None)
        if "life" in node:
            node["life"] = law(min(hazard, 50))
        if "dormant_life" in node:
            node["dormant_life"] = law(min(hazard or 1e-9, 50) / 2)
    return product


def _on_demand(hazard):
    return {"type": "fixed", "unreliability": -math.expm1(-hazard)}


def _ageing(hazard):
    return {"type": "exponential", "mean": 1 / max(hazard, 1e-12), "unit": "h"}


def has_budgets_that_roll_up(post, seed):
    """If each life fails at the start with the chance of its budget, the roll-up must find the target. If it fails in
    the course of time, with all the product's features, it must find no worse, unless the allocation has warned."""
    request = {**generator.mixed_product(seed), "method": "equal", "target": {"reliability": 0.8, "at": "1 h"}}
    budgets = post("/v1/allocation/allocate", request)
    assert budgets["steps"]["rolled_up_reliability"] == pytest.approx(0.8, rel=1e-9)
    # The answer does not show an assembly's budget for its own modes.
    own = allocate(Tree.of(Product.model_validate(request)), -math.log(0.8)).own
    nodes = [node for node, _ in nodes_of(request["root"])]
    hazards = [
        own[place] if "children" in node else -math.log(budget["reliability"] or 1e-300)
        for place, (node, budget) in enumerate(zip(nodes, budgets["nodes"], strict=True))
    ]
    if {"load_sharing_budget", "dependence_ignored"}.isdisjoint(codes(budgets)):
        found, error = _rolled_up(post, _at_their_budgets(request, hazards, _ageing))
        assert found <= 0.2 + 6 * error, ("ageing", found, error)
    for node in nodes:
        for name in ("unsupported", "replacement_interval", "dormant_life"):
            node.pop(name, None)
    found, error = _rolled_up(post, _at_their_budgets(request, hazards, _on_demand))
    assert found == pytest.approx(0.2, abs=6 * error), ("on demand", found, error)
