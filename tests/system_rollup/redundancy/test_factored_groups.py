"""A part or a shock in series with every member of a group. Expected values are closed forms; tables hold 1e-6."""

import math

import pytest

from tests.products import exponential
from tests.system_rollup.routes import COLD, EVALUATE, agree

SHARING = {"type": "load_sharing", "k": 1, "exponent": 1}
WEIBULL = {"type": "weibull", "shape": 2, "scale": 1.5, "unit": "h"}


def beta(*members):
    return [{"model": "beta_factor", "beta": 0.2, "members": list(members)}]


def erlang(hazard):
    return math.exp(-hazard) * (1 + hazard)


def reliabilities(result):
    return {node["id"]: node["reliability"] for node in result["nodes"]}


@pytest.mark.parametrize(("structure", "pace"), [(COLD, 1), (SHARING, 2)])
def test_a_beta_factor_across_a_pair(post, structure, pace):
    root = {"id": "s", "structure": structure, "children": [{"id": "pump", "quantity": 2, "life": exponential(1)}]}
    result = post(EVALUATE, {"root": root, "common_causes": beta("pump"), "at": ["1 h"], "cut_sets": {"max_order": 2}})
    expected = {"s": math.exp(-0.2) * erlang(0.8 * pace), "pump": math.exp(-1)}
    assert reliabilities(result) == pytest.approx(expected, rel=1e-6)
    assert result["independent"]["reliability"] == pytest.approx(erlang(pace), rel=1e-6)
    assert sorted(cut["members"] for cut in result["cut_sets"]) == [["/common_causes/0"], ["pump", "pump"]]


def test_unlike_members_lose_a_share_of_the_better_ones_hazard(post):
    pumps = [{"id": "a", "life": exponential(1)}, {"id": "b", "life": exponential(3)}]
    product = {"root": {"id": "s", "structure": COLD, "children": pumps}, "common_causes": beta("a", "b")}
    expected = math.exp(-0.2) * (2.8 * math.exp(-0.8) - 0.8 * math.exp(-2.8)) / 2
    assert reliabilities(post(EVALUATE, {**product, "at": ["1 h"]}))["s"] == pytest.approx(expected, rel=1e-6)


def test_a_hot_spare_with_a_common_cause_is_a_parallel_member(post):
    pump = {"id": "pump", "quantity": 2, "life": WEIBULL, "dormant_life": WEIBULL}
    product = {"root": {"id": "s", "structure": COLD, "children": [pump]}, "common_causes": beta("pump")}
    expected = math.exp(-0.2) * (1 - math.expm1(-0.8) ** 2)
    assert reliabilities(post(EVALUATE, {**product, "at": ["1.5 h"]}))["s"] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("structure", "pace"), [(COLD, 1), (SHARING, 2)])
@pytest.mark.parametrize("inside", [False, True])
def test_a_supply_that_both_trains_need(post, structure, pace, inside):
    supply = {"id": "supply", "life": exponential(0.3)}
    ref = {"ref": "supply"}
    trains = [
        {"id": f"train {n}", "children": [{"id": f"pump {n}", "life": exponential(1)}, item]}
        for n, item in enumerate([supply if inside else ref, ref])
    ]
    root = {"id": "g", "structure": structure, "children": trains}
    result = post(EVALUATE, {"root": root if inside else {"id": "s", "children": [supply, root]}, "at": ["1 h"]})
    found = reliabilities(result)
    assert result["points"][0]["reliability"] == pytest.approx(math.exp(-0.3) * erlang(pace), rel=1e-6)
    assert (found["g"], found["train 1"]) == pytest.approx((math.exp(-0.3) * erlang(pace), math.exp(-1.3)), rel=1e-6)
    importance = next(node for node in result["nodes"] if node["id"] == "supply")["importance"]
    assert importance["birnbaum"] == pytest.approx(erlang(pace), rel=1e-6)


def test_groups_that_share_a_supply_and_a_cause_agree_with_the_simulation(post):
    def station(name):
        parts = [{"id": f"{name} pump", "life": WEIBULL}, {"ref": "supply"}]
        train = {"id": f"{name} train", "quantity": 2, "children": parts}
        return {"id": name, "structure": {**COLD, "switch_reliability": 0.9}, "children": [train]}

    stations = {"id": "both", "structure": "parallel", "children": [station("a"), station("b")]}
    root = {"id": "s", "children": [stations, {"id": "supply", "life": exponential(0.1)}]}
    product = {"root": root, "common_causes": beta("a pump", "b pump"), "at": ["2 h"]}
    agree(post, product)


def test_the_shocks_of_a_cause_within_a_spare_wait_with_it(post):
    pair = {"id": "pair", "quantity": 2, "structure": COLD, "children": [{"id": "a", "quantity": 2, "life": WEIBULL}]}
    agree(post, {"root": {"id": "s", "structure": COLD, "children": [pair]}, "common_causes": beta("a"), "at": ["3 h"]})


def test_a_fixed_life_fits_any_sensitivity(post):
    """The first unit is a dud half of the time, and otherwise never fails."""
    spare = {"id": "b", "life": exponential(1), "sensitivity": {"duty": 1}}
    root = {
        "id": "s",
        "structure": COLD,
        "children": [{"id": "a", "life": {"type": "fixed", "reliability": 0.5}}, spare],
    }
    result = post(EVALUATE, {"root": root, "factors": {"duty": 2}, "at": ["1 h"]})
    assert reliabilities(result)["s"] == pytest.approx(0.5 + 0.5 * math.exp(-2), rel=1e-6)


@pytest.mark.parametrize(("structure", "pace"), [(COLD, 1), (SHARING, 2)])
def test_one_shock_fails_a_group_and_a_member_outside_it(post, structure, pace):
    root = {"id": "s", "structure": "parallel"}
    pair = {
        "id": "pair",
        "structure": structure,
        "children": [{"id": "pump", "quantity": 2, "life": exponential(0.01)}],
    }
    root["children"] = [pair, {"id": "reserve", "life": exponential(0.01)}]
    point = post(EVALUATE, {"root": root, "common_causes": beta("pump", "reserve"), "at": ["1 h"]})["points"][0]
    apart = (1 - erlang(0.008 * pace)) * -math.expm1(-0.008)
    assert point["unreliability"] == pytest.approx(-math.expm1(-0.002) + math.exp(-0.002) * apart, rel=1e-6)


def test_one_shock_fails_every_copy_of_a_group(post):
    pumps = [{"id": name, "life": exponential(1)} for name in "ab"]
    pairs = {"id": "pair", "quantity": 2, "structure": COLD, "children": pumps}
    root = {"id": "s", "children": [pairs, {"id": "c", "life": exponential(1)}]}
    result = post(EVALUATE, {"root": root, "common_causes": beta("a", "b", "c"), "at": ["1 h"]})
    assert result["points"][0]["reliability"] == pytest.approx(math.exp(-1) * erlang(0.8) ** 2, rel=1e-6)


def test_a_group_counts_with_its_shock_under_each_criterion_in_it(post):
    pumps = [{"id": name, "criterion": name, "life": exponential(1)} for name in "ab"]
    root = {"id": "s", "structure": COLD, "children": pumps}
    found = post(EVALUATE, {"root": root, "common_causes": beta("a", "b"), "at": ["1 h"]})["criteria"]
    assert [each["reliability"] for each in found] == pytest.approx([math.exp(-0.2) * erlang(0.8)] * 2, rel=1e-6)


def test_a_shared_part_deep_in_a_series_is_taken_out_of_its_group(post):
    """Both members need the supply, one of them 190 levels down: R = e^(−1)·(1 + 1)·e^(−1)."""
    member = {"id": "level 0", "children": [{"ref": "supply"}, {"id": "a", "life": exponential(1)}]}
    for level in range(1, 190):
        member = {"id": f"level {level}", "children": [member]}
    spare = {"id": "spare", "children": [{"id": "supply", "life": exponential(1)}, {"id": "b", "life": exponential(1)}]}
    result = post(
        "/v1/system-rollup/nodes", {"root": {"id": "s", "structure": COLD, "children": [member, spare]}, "at": ["1 h"]}
    )
    assert result["nodes"][0]["reliability"] == pytest.approx(2 * math.exp(-2), rel=1e-6)
