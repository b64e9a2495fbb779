"""Modules that no exact method takes, against closed forms. Each is held to 5 of its stated standard errors, and that
error to the precision that the docs promise."""

import math

import numpy as np
import pytest
from scipy import integrate, special, stats

from durance_system_rollup.redundancy.factored import Factored
from tests.answers import ask, codes
from tests.products import exponential, fixed
from tests.system_rollup.routes import COLD, EVALUATE, SIMULATE

WEIBULL = {"type": "weibull", "shape": 2, "scale": 1, "unit": "h"}


def check(figure, expected, precision=0.01):
    assert 0 < figure["standard_error"] < precision * expected
    assert figure["unreliability"] == pytest.approx(expected, rel=0, abs=5 * figure["standard_error"])


def renewed_spares(count, life=None):
    """Replacing an exponential part changes nothing, but takes its group out of the exact method's reach."""
    pump = {"id": "pump", "quantity": count, "life": life or exponential(1), "replacement_interval": "0.3 h"}
    return {"id": "pumps", "structure": COLD, "children": [pump]}


def test_a_rare_module_is_named_and_joins_the_exact_rest(post):
    root = {
        "id": "s",
        "children": [{**renewed_spares(4), "quantity": 1000}, {"id": "frame", "life": exponential(1e-8)}],
    }
    result = post(EVALUATE, {"root": root, "at": ["0.001 h"]})
    _, pumps, _, frame = result["nodes"]
    check(pumps, special.gammainc(4, 1e-3))
    check(result["points"][0], 1000 * special.gammainc(4, 1e-3) + 1e-11)
    assert [each["id"] for each in result["warnings"] if each["code"] == "module_sampled"] == ["pumps"]
    assert "standard_error" not in frame
    assert frame["importance"]["birnbaum"] == pytest.approx(1)


@pytest.mark.system
def test_a_hundred_members_keep_a_small_probability(post):
    """With no overload the group is binomial."""
    members = [{"id": "bolt", "quantity": 100, "life": WEIBULL}]
    root = {"id": "s", "structure": {"type": "load_sharing", "k": 95, "exponent": 0}, "children": members}
    check(
        post(EVALUATE, {"root": root, "at": ["0.04 h"]})["points"][0],
        stats.binom.sf(5, 100, -math.expm1(-0.0016)),
        0.1,
    )


@pytest.mark.parametrize(
    ("count", "precision"), [(20, 0.03), *(pytest.param(count, 0.2, marks=pytest.mark.system) for count in (40, 90))]
)
def test_a_rare_failure_keeps_all_of_its_many_ways(post, monkeypatch, count, precision):
    """A ring fails with three neighbours. F is n·q³·(1 − q), less terms that are smaller by n·q³."""
    monkeypatch.setattr(Factored, "solvable", lambda *_: False)
    spans = [{"id": f"span {n}", "structure": "parallel", "children": [fixed(f"post {n}", 0.01)]} for n in range(count)]
    for place, span in enumerate(spans):
        span["children"] += [{"ref": f"post {(place + step) % count}"} for step in (1, 2)]
    result = post(EVALUATE, {"root": {"id": "ring", "children": spans}, "at": ["1 h"]})
    check(result["points"][0], count * 0.01**3 * 0.99, precision)


@pytest.mark.system
def test_a_failure_that_needs_every_one_of_many_parts_is_found(post):
    """They do not age, so the group fails only if all have. The figure is rough, but must not be 0."""
    sharing = {"type": "load_sharing", "k": 1, "exponent": 1}
    root = {"id": "s", "structure": sharing, "children": [fixed("a", 0.5, quantity=36)]}
    check(post(EVALUATE, {"root": root, "at": ["1 h"]})["points"][0], 0.5**36, 0.6)


@pytest.mark.parametrize("seed", [1, *(pytest.param(seed, marks=pytest.mark.system) for seed in range(2, 8))])
def test_a_rare_module_keeps_both_of_its_ways_to_fail(post, seed):
    """With the first part, either pair may fail. A replacement that never falls due leaves the exact route's figure."""
    pumps = {"id": "pump", "quantity": 2, "life": {**WEIBULL, "shape": 3}}
    pairs = {"id": "pair", "quantity": 2, "structure": {**COLD, "switch_reliability": 0.9}, "children": [pumps]}
    first = {"id": "first", "life": {**WEIBULL, "shape": 0.8}}
    product = {"root": {"id": "s", "structure": {**COLD, "k": 2}, "children": [first, pairs]}, "at": ["0.001 h"]}
    expected = post("/v1/system-rollup/nodes", product)["nodes"][0]["unreliability"]
    first["replacement_interval"] = "100 h"
    check(post(EVALUATE, {**product, "seed": seed})["points"][0], expected, 0.02)


def test_a_part_that_only_the_spare_needs_runs_from_the_start(post):
    """The group outlives its first member only if the supply, which also serves elsewhere, has lasted too."""
    members = [{"id": "a", "life": exponential(1)}, {"id": "b", "children": [{"ref": "supply"}]}]
    parts = [{"id": "g", "structure": COLD, "children": members}, {"id": "supply", "life": WEIBULL}]
    result = post(EVALUATE, {"root": {"id": "s", "structure": "parallel", "children": parts}, "at": ["1 h"]})
    check(result["points"][0], math.expm1(-1) ** 2)


def test_a_spare_is_replaced_on_the_products_schedule(post):
    """Called at 0.7 h, it is replaced at 1 h and 2 h, and so runs for 0.3, 1 and 0.5 h."""
    first = {"id": "a", "life": {"type": "constant", "value": 0.7, "unit": "h"}}
    spare = {"id": "b", "life": WEIBULL, "replacement_interval": "1 h"}
    result = post(EVALUATE, {"root": {"id": "s", "structure": COLD, "children": [first, spare]}, "at": ["2.5 h"]})
    check(result["points"][0], -math.expm1(-1.34))


@pytest.mark.system
def test_a_module_and_the_rest_share_one_draw_of_a_factor(post):
    """Given the load x, the pair's rates are x and 1, and it stands in parallel with a part of rate x."""
    loaded = {"life": exponential(1), "sensitivity": {"load": 1}}
    pair = {"id": "pair", "structure": COLD, "children": [{"id": "a", **loaded}, {"id": "b", "life": exponential(1)}]}
    root = {"id": "s", "structure": "parallel", "children": [pair, {"id": "c", **loaded}]}
    product = {"root": root, "factors": {"load": {"type": "gamma", "shape": 2, "scale": 2}}, "at": ["0.1 h"]}

    def failed(x):
        both = 1 - (x * math.exp(-0.1) - math.exp(-0.1 * x)) / (x - 1)
        return both * -math.expm1(-0.1 * x) * stats.gamma.pdf(x, 2, scale=2)

    result = post(EVALUATE, product)
    check(result["points"][0], integrate.quad(failed, 0, 90, points=[1])[0])
    assert result["nodes"][-1]["unreliability"] == pytest.approx(1 - 1.2**-2, rel=1e-6)


@pytest.mark.system
def test_more_supports_than_a_grid_takes(post):
    """Each part is a three-state Markov chain of its own."""
    parts = [
        {"id": f"p{n}", "life": exponential(0.02), "unsupported": {"support": f"s{n}", "acceleration": 5}}
        for n in range(6)
    ]
    supports = [{"id": f"s{n}", "life": exponential(0.3)} for n in range(6)]
    result = post(
        "/v1/system-rollup/nodes", {"root": {"id": "r", "children": parts}, "supports": supports, "at": ["1 h"]}
    )
    one = (0.3 * math.exp(-0.1) - 0.08 * math.exp(-0.32)) / 0.22
    assert result["nodes"][0]["unreliability"] == pytest.approx(
        1 - one**6, rel=5 * result["steps"]["integration_error"]
    )


@pytest.mark.system
def test_classes_missions_and_bounds_reach_a_sampled_module(post):
    """The bound's rate is at the 95 % quantile. Its 256 draws, of 4096 histories each, leave about 2 %."""
    uncertain = {"uncertainty": {"parameters": {"rate": {"type": "lognormal", "median": 1, "sigma_ln": 0.2}}}}
    pumps = {
        **renewed_spares(2, exponential(1) | uncertain),
        "safety_critical": True,
        "criterion": "wear",
        "stops": ["a"],
    }
    product = {
        "root": {"id": "s", "children": [pumps, {"id": "frame", "life": exponential(0.1)}]},
        "mission": {"phases": [{"name": "a", "length": "0.5 h"}, {"name": "b", "length": "2 h"}]},
        "bounds": {"confidence": 0.9},
        "at": ["1 h"],
    }
    result = post(EVALUATE, product)
    check(result["safety_critical"], special.gammainc(2, 1))
    assert result["criteria"][0]["unreliability"] == result["safety_critical"]["unreliability"]
    assert result["mission"]["reliability"] == pytest.approx(special.gammaincc(2, 0.5) * math.exp(-0.25), rel=2e-3)
    lower = 1 - special.gammaincc(2, math.exp(0.2 * 1.645)) * math.exp(-0.1)
    assert result["bounds"]["lower"]["unreliability"] == pytest.approx(lower, rel=0.04)


@pytest.mark.parametrize(("share", "verdict"), [(1.1, "meets"), (1, "incomplete"), (0.9, "misses")])
def test_the_verdict_allows_for_the_samples_error(gateway, share, verdict):
    target = {"unreliability": share * special.gammainc(2, 0.01), "at": "0.01 h"}
    result = ask(gateway, {"root": renewed_spares(2), "target": target})
    assert result["verdict"] == verdict
    assert ("verdict_undecided" in codes(result)) == (verdict == "incomplete")


def test_a_shelf_life_is_not_shortened_by_a_shared_load(post):
    """Given the load, the pair's life is the sum of two lognormal ones; the spare keeps beyond the usage."""
    load = {"kind": "load", "name": "road", "multiplier": {"type": "lognormal", "median": 1, "sigma_ln": 0.4}}
    own, whole = ({"type": "lognormal", "median": 1, "sigma_ln": sigma, "unit": "h"} for sigma in (0.3, 0.5))
    bearing = {
        "id": "b",
        "quantity": 2,
        "life": {"type": "resolved", "law": whole, "scatter": {"own": own, "shared": [load]}},
    }
    bearing["dormant_life"] = {"type": "constant", "value": 1.05, "unit": "h"}
    scores, weights = special.roots_hermitenorm(40)
    sums = np.add.outer(np.exp(0.3 * scores), np.exp(0.3 * scores))
    expected = weights @ stats.norm.cdf(-np.log(sums) / 0.4) @ weights / (2 * math.pi)
    product = {"root": {"id": "s", "structure": COLD, "children": [bearing]}, "at": ["1 h"]}
    point = post(EVALUATE, product)["points"][0]
    check(point, expected, 0.002)


def test_a_factor_acts_on_the_dormant_life_of_a_spare_with_a_fixed_life(post):
    """The spare is lost if its waiting H, 4·w/5, or its fixed one passes its strength."""
    spare = {"id": "b", "life": {"type": "fixed", "unreliability": 0.02}, "dormant_life": exponential(0.2)}
    members = [{"id": "a", "life": exponential(1)}, {**spare, "sensitivity": {"duty": 2}}]
    product = {"root": {"id": "s", "structure": COLD, "children": members}, "factors": {"duty": 2}, "at": ["1 h"]}
    expected = integrate.quad(lambda w: math.exp(-w) * max(0.02, -math.expm1(-0.8 * w)), 0, 1)[0]
    check(post(EVALUATE, product)["points"][0], expected)
    check(post(SIMULATE, product)["points"][0], expected)


def test_a_module_under_a_factor_keeps_its_error(post):
    """The factor's far draws read the sampled law past its last life. Two run, so the third failure is Erlang."""
    lives = [exponential(1), exponential(1), exponential(1), WEIBULL | {"shape": 1}]
    pumps = [{"id": f"pump {number}", "life": life} for number, life in enumerate(lives)]
    root = {"id": "pumps", "structure": COLD | {"k": 2}, "sensitivity": {"duty": 2}, "children": pumps}
    factors = {"duty": {"type": "lognormal", "median": 1, "sigma_ln": 0.4}}
    result = post(EVALUATE, {"root": root, "factors": factors, "at": ["1 h"]})

    def failed(score):
        return special.gammainc(3, 2 * math.exp(0.8 * score)) * stats.norm.pdf(score)

    check(result["points"][0], integrate.quad(failed, -10, 10)[0])
