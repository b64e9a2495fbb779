"""Products that mix all features, against a second simulation and the relations that must hold.

`benchmarks/generated_products.py` runs the same checks on as many as are wanted.
"""

import pytest

from tests.system_rollup import generator, relations
from tests.system_rollup.routes import EVALUATE


def seeds(quick, more):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.system) for seed in range(100, 100 + more))]


@pytest.mark.parametrize("seed", seeds(3, 24))
def test_both_routes_agree_with_a_second_simulation(post, seed):
    relations.agrees_with_the_oracle(post, seed)


@pytest.mark.parametrize("seed", seeds(1, 12))
def test_wrapping_reordering_and_copies_change_nothing_and_a_better_part_does_no_harm(post, seed):
    relations.is_unchanged_by_rewriting(post, seed)


@pytest.mark.parametrize("seed", seeds(1, 12))
def test_the_budgets_roll_up_to_the_target(post, seed):
    relations.has_budgets_that_roll_up(post, seed)


def test_a_roughly_sampled_independent_figure_is_warned_of(post):
    """Over four seeds of its samples, this product's `independent` runs from 1.9e-10 to 2.3e-10."""
    warnings = post(EVALUATE, generator.mixed_product(4))["warnings"]
    assert any(each["code"] == "limited_accuracy" and "'independent'" in each["message"] for each in warnings)
