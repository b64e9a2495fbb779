import math

import numpy as np
import pint
import pytest
from pydantic import TypeAdapter
from scipy import stats

from durance_shared.distributions import Distribution, Tabulated
from durance_shared.quantities import read_quantity

GUMBEL_SCALE = math.sqrt(6) / math.pi


@pytest.mark.parametrize(
    "unit",
    [
        "mi",
        "in",
        "ft",
        "thou",
        "um",
        "lb",
        "kgf",
        "lbf",
        "kip",
        "psi",
        "ksi",
        "bar",
        "hp",
        "mph",
        "kN*m",
        "km/h",
        "kgf/cm²",
        "min",
    ],
)
def test_units_agree_with_pint(unit):
    expected = pint.get_application_registry().Quantity(1, unit).to_base_units().magnitude
    assert read_quantity(f"1 {unit}").si == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(("text", "si"), [("1,5 kN", 1500), ("2 кН", 2000), ("60 rpm", 1), ("1 200 N", 1200)])
def test_quantities(text, si):
    assert read_quantity(text).si == si


@pytest.mark.parametrize(
    ("given", "word"), [("1,500 kN", "ambiguous"), (5, "bare"), ("5 kn", "kN"), ("1e999 N", "finite")]
)
def test_bad_quantities(given, word):
    with pytest.raises(ValueError, match=word):
        read_quantity(given)


@pytest.mark.parametrize(
    ("given", "reference"),
    [
        ({"type": "exponential", "rate": 2}, stats.expon(scale=0.5)),
        ({"type": "weibull", "shape": 2.5, "scale": 3, "location": 1}, stats.weibull_min(2.5, 1, 3)),
        ({"type": "lognormal", "mean": math.exp(0.5), "std": math.sqrt(math.e**2 - math.e)}, stats.lognorm(1)),
        ({"type": "normal", "mean": 5, "std": 2}, stats.norm(5, 2)),
        ({"type": "normal", "mean": 9, "std": 1, "lower": 0}, stats.truncnorm(-9, np.inf, 9)),
        ({"type": "gamma", "shape": 3, "scale": 2}, stats.gamma(3, scale=2)),
        ({"type": "beta", "a": 3, "b": 4, "lower": 0, "upper": 2}, stats.beta(3, 4, 0, 2)),
        ({"type": "uniform", "lower": 0, "upper": 2}, stats.uniform(0, 2)),
        ({"type": "gumbel", "mean": 4, "std": 1}, stats.gumbel_r(4 - np.euler_gamma * GUMBEL_SCALE, GUMBEL_SCALE)),
        ({"type": "rayleigh", "scale": 2}, stats.rayleigh(scale=2)),
    ],
)
def test_laws_agree_with_scipy_in_both_tails(given, reference):
    """1e-7 allows for the rounding of x next to a bound."""
    law = TypeAdapter(Distribution).validate_python(given).law()
    x = np.append(reference.ppf([1e-15, 1e-4, 0.5]), reference.isf(1e-7))
    for name in ("cdf", "sf", "pdf"):
        np.testing.assert_allclose(getattr(law, name)(x), getattr(reference, name)(x), rtol=1e-7)
    np.testing.assert_allclose(law.inverse_hazard(law.cumulative_hazard(x)), x, rtol=1e-7)
    assert (law.mean(), law.std()) == pytest.approx((reference.mean(), reference.std()), rel=1e-7)


@pytest.mark.parametrize(("interpolation", "shape"), [("log_log", 2), ("log_log_cubic", 2), ("linear", 1)])
def test_a_table_of_a_weibull_law_is_that_law(interpolation, shape):
    table = Tabulated(unit="s", usage=[1, 2, 4], cumulative_hazard=[1, 2**shape, 4**shape], interpolation=interpolation)
    law, x = table.law(), np.array([0.01, 1.5, 9])
    np.testing.assert_allclose(law.cumulative_hazard(x), x**shape, rtol=1e-12)
    np.testing.assert_allclose(law.hazard(x), shape * x ** (shape - 1), rtol=1e-12)
    np.testing.assert_allclose(law.inverse_hazard(x**shape), x, rtol=1e-12)
    assert law.mean() == pytest.approx(math.gamma(1 + 1 / shape), rel=1e-9)


@pytest.mark.parametrize(("levels", "status"), [(64, 200), (65, 422)])
def test_the_limit_on_levels(gateway, levels, status):
    root = {"id": "0", "life": {"type": "fixed", "reliability": 0.9}}
    for level in range(1, levels):
        root = {"id": str(level), "children": [root]}
    product = {"root": root, "target": {"reliability": 0.8, "at": "1 h"}}
    assert gateway.post("/v1/assessments", json=product).status_code == status


@pytest.mark.parametrize(
    ("body", "status", "word"),
    [
        (b'{"root": {"id": "a", "repair_cots": 5}}', 422, "`repair_cost`"),
        (b'{"root": {"id": "a", "repair_cost": NaN}}', 422, "/root/repair_cost"),
        (b'{"root": {"id": "twin", "children": [{"id": "twin"}]}}', 422, "twin"),
        (b"[", 400, "JSON"),
        (b" " * (64 * 2**20 + 1), 413, "64 MiB"),
    ],
    ids=["misspelt", "nan", "repeated id", "not json", "too large"],
)
def test_bad_bodies(gateway, body, status, word):
    response = gateway.post("/v1/system-rollup/evaluate", content=body)
    assert (response.status_code, response.headers["content-type"]) == (status, "application/problem+json")
    assert word in response.json()["detail"]
