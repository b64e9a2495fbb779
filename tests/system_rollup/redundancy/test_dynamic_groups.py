"""Standby and load sharing, against closed forms and SciPy's quadrature. The tables promise about 1e-6."""

import math

import numpy as np
import pytest
from scipy import integrate, linalg, special, stats

from tests.products import exponential, fixed
from tests.system_rollup.routes import COLD, EVALUATE


def law(kind, **parameters):
    return {"type": kind, **parameters, "unit": "h"}


def group(post, structure, children, at, status=200):
    children = [{"id": str(n), **child} for n, child in enumerate(children)]
    request = {"root": {"id": "s", "structure": structure, "children": children}, "at": [f"{t} h" for t in at]}
    return post(EVALUATE, request, status)


def column(result, name):
    return [point[name] for point in result["points"]]


@pytest.mark.parametrize("shape", [0.4, 3])
def test_cold_gamma_spares_add_their_shapes_in_both_tails(post, shape):
    at = np.array([1e-3, 0.1, 1, 9, 30])
    result = group(post, COLD, [{"life": law("gamma", shape=shape, scale=1), "quantity": 3}], at)
    assert column(result, "unreliability") == pytest.approx(special.gammainc(3 * shape, at), rel=2e-6, abs=1e-39)
    assert column(result, "reliability")[:4] == pytest.approx(special.gammaincc(3 * shape, at)[:4], rel=2e-5)
    assert column(result, "density")[1:4] == pytest.approx(stats.gamma.pdf(at[1:4], 3 * shape), rel=1e-4)
    assert result["mean_life"]["value"] == pytest.approx(3 * shape, rel=1e-6)


def test_narrow_and_unlike_normal_spares(post):
    lives = [law("normal", mean=1000, std=3), law("normal", mean=5, std=0.1), law("normal", mean=300, std=4)]
    result = group(post, COLD, [{"life": life} for life in lives], [1270, 1300, 1310])
    expected = stats.norm.cdf([1270, 1300, 1310], 1305, math.sqrt(25.01))
    assert column(result, "unreliability") == pytest.approx(expected, rel=1e-5, abs=0)


def test_lives_with_steps(post):
    result = group(post, COLD, [{"life": law("constant", value=7), "quantity": 3}], [20.99, 21.01])
    assert column(result, "unreliability") == [0, 1]
    assert result["mean_life"]["value"] == pytest.approx(21, rel=1e-6)
    dead_on_arrival = [{"life": {"type": "fixed", "unreliability": 0.1}, "quantity": 2}]
    result = group(post, {**COLD, "switch_reliability": 0.9}, dead_on_arrival, [0, 5])
    assert column(result, "unreliability") == pytest.approx([0.1 * (0.1 + 0.9 * 0.1)] * 2, rel=1e-7)


def test_a_warm_weibull_spare_keeps_its_damage(post):
    active = stats.weibull_min(2.5, scale=100)
    dormant = stats.weibull_min(1.2, scale=900)
    at = 150
    switch = 0.9

    def taken_over(start):
        return active.pdf(start) * active.sf(active.isf(dormant.sf(start)) + at - start)

    expected = active.sf(at) + switch * integrate.quad(taken_over, 0, at)[0]
    life = law("weibull", shape=2.5, scale=100)
    spare = {"life": life, "dormant_life": law("weibull", shape=1.2, scale=900)}
    result = group(post, {**COLD, "switch_reliability": switch}, [{"life": life}, spare], [at])
    assert result["points"][0]["reliability"] == pytest.approx(expected, rel=1e-6)
    # With the spare perfect only the switch can fail the group; with it failed the first unit is alone.
    assert result["nodes"][2]["importance"]["birnbaum"] == pytest.approx(switch * active.cdf(at), rel=1e-6)


def test_spare_assemblies(post):
    train = {"quantity": 2, "children": [{"id": "m", "life": exponential(1)}, {"id": "p", "life": exponential(2)}]}
    assert column(group(post, COLD, [train], [0.5]), "reliability") == pytest.approx([2.5 * math.exp(-1.5)], rel=1e-6)


@pytest.mark.parametrize(("rates", "k"), [([1, 1], 1), ([1, 2, 5], 1), ([1] * 4, 2), ([1] * 7, 2), ([1, 1, 3, 3], 2)])
def test_exponential_members_that_share_a_load_follow_a_markov_chain(post, rates, k):
    size = len(rates)
    exponent = 1.7
    generator = np.zeros((2**size, 2**size))
    for state in (state for state in range(2**size) if state.bit_count() >= k):
        for member in (member for member in range(size) if state >> member & 1):
            generator[state, state ^ 1 << member] = rate = rates[member] * (size / state.bit_count()) ** exponent
            generator[state, state] -= rate
    down = [state for state in range(2**size) if state.bit_count() < k]
    at = [0.01, 0.1, 0.4]
    sharing = {"type": "load_sharing", "k": k, "exponent": exponent}
    result = group(post, sharing, [{"life": exponential(rate)} for rate in rates], at)
    expected = [linalg.expm(generator * usage)[-1, down].sum() for usage in at]
    assert column(result, "unreliability") == pytest.approx(expected, rel=1e-5, abs=0)


@pytest.mark.parametrize("members", [3, 6])
def test_with_no_overload_sharing_is_parallel_down_the_tail(post, members):
    """Six members are sampled, and are held to five times the error that the result states."""
    life = law("weibull", shape=2, scale=1)
    at = np.array([0.03, 0.5, 1.5])
    result = group(post, {"type": "load_sharing", "k": 1, "exponent": 0}, [{"life": life, "quantity": members}], at)
    tolerance = max(5 * result["steps"]["integration_error"], 2e-6)
    assert tolerance < 0.05
    assert column(result, "unreliability") == pytest.approx((-np.expm1(-(at**2))) ** members, rel=tolerance, abs=0)


def test_failure_free_periods_add_up(post):
    """Gamma lives with a location; and four uniform ones, whose sum starts as x⁴/24."""
    at = np.array([599, 600.001, 700, 3000])
    result = group(post, COLD, [{"life": law("gamma", shape=0.7, scale=1000, location=200), "quantity": 3}], at)
    expected = special.gammainc(2.1, np.maximum(at - 600, 0) / 1000)
    assert column(result, "unreliability") == pytest.approx(expected, rel=1e-5, abs=0)
    result = group(post, COLD, [{"life": law("uniform", lower=100, upper=1100), "quantity": 4}], [900, 2400])
    assert column(result, "unreliability") == pytest.approx([0.5**4 / 24, 0.5], rel=1e-6)


def test_several_units_running_with_like_cold_spares_fail_as_a_poisson_process(post):
    at = np.array([1e-6, 0.3, 4])
    result = group(post, {**COLD, "k": 3, "switch_reliability": 0.9}, [{"life": exponential(1), "quantity": 5}], at)
    lost = sum(stats.poisson.pmf(n, 3 * at) * (1 - 0.9**n) for n in (1, 2)) + stats.poisson.sf(2, 3 * at)
    assert column(result, "unreliability") == pytest.approx(lost, rel=1e-6, abs=0)


def test_two_unlike_units_running_with_one_spare(post):
    sizes = [(2, 100), (3, 150), (1.5, 80)]
    first, second, spare = (stats.weibull_min(shape, scale=scale) for shape, scale in sizes)

    def taken_over(start):
        return (first.pdf(start) * second.sf(90) + second.pdf(start) * first.sf(90)) * spare.sf(90 - start)

    members = [{"life": law("weibull", shape=shape, scale=scale)} for shape, scale in sizes]
    expected = first.sf(90) * second.sf(90) + integrate.quad(taken_over, 0, 90)[0]
    assert column(group(post, {**COLD, "k": 2}, members, [90]), "reliability") == pytest.approx([expected], rel=1e-6)


def test_two_members_with_unlike_failure_free_periods_share_a_load(post):
    """The survivor ages 8 times as fast. The first usage is just past the earliest end, at 21.25."""
    periods = (20, 30)
    at = [21.3, 25, 300]
    pair = [stats.weibull_min(1.5, period, 500) for period in periods]

    def fails_first(one, other, usage):
        last = min(usage, (8 * usage - other.support()[0]) / 7)
        span = (one.support()[0], max(last, one.support()[0]))
        corners = {"points": [30], "epsabs": 0}
        return integrate.quad(lambda x: one.pdf(x) * (other.cdf(8 * usage - 7 * x) - other.cdf(x)), *span, **corners)[0]

    members = [{"life": law("weibull", shape=1.5, scale=500, location=period)} for period in periods]
    result = group(post, {"type": "load_sharing", "k": 1, "exponent": 3}, members, at)
    expected = [fails_first(*pair, usage) + fails_first(*pair[::-1], usage) for usage in at]
    assert column(result, "unreliability") == pytest.approx(expected, rel=5e-5, abs=0)
    # With one perfect the pair cannot fail, and with it failed the other has the whole load from the start.
    assert result["nodes"][1]["importance"]["birnbaum"] == pytest.approx(pair[1].cdf(8 * at[0]), rel=1e-9)


def test_the_independent_figure_gives_each_spare_its_own_draw_of_a_factor(post):
    """An exponential life over a gamma factor is a Lomax one."""
    root = {"id": "s", "structure": COLD, "sensitivity": {"duty": 1}}
    root["children"] = [{"id": "pump", "life": exponential(1), "quantity": 2}]
    factors = {"duty": {"type": "gamma", "shape": 4, "scale": 0.25}}
    own = stats.lomax(4, scale=4)
    result = post(EVALUATE, {"root": root, "factors": factors, "at": ["0.5 h"]})
    apart = integrate.quad(lambda start: own.pdf(start) * own.cdf(0.5 - start), 0, 0.5)[0]
    assert result["independent"]["unreliability"] == pytest.approx(apart, rel=1e-5)
    assert result["points"][0]["reliability"] == pytest.approx(1.125**-4 + 0.5 * 1.125**-5, rel=1e-6)


@pytest.mark.system
def test_the_independent_figure_takes_spares_whose_failure_free_period_a_factor_blurs(post):
    """Against three lives added on a lattice. Their averaged law has a kink for each point of the factor's grid, and
    is rough there, but the kinks average out in the sum."""
    life = law("weibull", shape=0.8, scale=1.5, location=0.23)
    root = {"id": "s", "structure": COLD, "children": [{"id": "pump", "life": life, "quantity": 3}]}
    factors = {"duty": {"type": "lognormal", "median": 1.1, "sigma_ln": 0.2}}
    result = post(EVALUATE, {"root": {**root, "sensitivity": {"duty": 2}}, "factors": factors, "at": ["1 h"]})
    duties = stats.lognorm(0.2, scale=1.1).ppf((np.arange(2000) + 0.5) / 2000)
    edges = (np.arange(502) - 0.5) / 500.5
    masses = np.diff(stats.weibull_min(0.8, 0.23, 1.5).cdf(np.outer(edges, duties**2)).mean(axis=1))
    apart = np.convolve(np.convolve(masses, masses), masses)[: len(masses)].sum()
    assert result["independent"]["unreliability"] == pytest.approx(apart, rel=1e-3)


def test_spares_whose_density_is_infinite_at_the_end_of_their_range(post):
    """Early on, F of the sum is the first term of its series in t/1000; the second is 2e-6 of it."""
    result = group(post, COLD, [{"life": law("beta", a=2, b=0.8, lower=0, upper=1000), "quantity": 3}], [0.01, 3000])
    early = 1e-5**6 / math.factorial(6) / special.beta(2, 0.8) ** 3
    assert column(result, "unreliability") == pytest.approx([early, 1], rel=1e-5, abs=0)
    assert result["mean_life"]["value"] == pytest.approx(3000 * 2 / 2.8, rel=1e-6)


@pytest.mark.parametrize(("pair", "third"), [(0.3, 0.3), (0.9, 0.5)])
def test_load_sharing_members_that_often_fail_at_the_start(post, pair, third):
    """They do not age, so the group fails only if all three have. Twice the stated error must cover that."""
    members = [fixed("a", pair, quantity=2), fixed("b", third)]
    root = {"id": "s", "structure": {"type": "load_sharing", "k": 1, "exponent": 2}, "children": members}
    result = post(EVALUATE, {"root": root, "at": ["1 h"]})
    assert (error := result["steps"]["integration_error"]) < 1e-3
    assert column(result, "unreliability") == pytest.approx([pair**2 * third], rel=2 * error)


def test_the_members_of_a_group_inside_a_group_have_no_importance(post):
    """With the spares failed, the first pump alone is left: F₁ = 1 − 1/e, and F₀ = 0."""
    spares = {"id": "spares", "structure": COLD, "children": [{"id": "b", "quantity": 2, "life": exponential(1)}]}
    root = {"id": "s", "structure": COLD, "children": [{"id": "a", "life": exponential(1)}, spares]}
    result = post(EVALUATE, {"root": root, "at": ["1 h"]})
    found = [node["importance"]["birnbaum"] for node in result["nodes"][2:]]
    assert found == [pytest.approx(-math.expm1(-1), rel=1e-6), None]
    assert "importance_not_computed" in [each["code"] for each in result["warnings"]]
