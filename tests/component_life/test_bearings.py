import pytest

ROUTE = "/v1/component-life/rolling-bearing"


def test_iso_281_lives_over_two_regimes(post):
    regimes = [
        {"load": "2 kN", "speed": "1000 rpm", "share": 0.75},
        {"radial_load": "4 kN", "axial_load": "1 kN", "x": 0.5, "y": 2, "speed": "500 rpm", "share": 0.25},
    ]
    body = {"kind": "ball", "dynamic_rating": "20 kN", "regimes": regimes, "life_modification_factor": 2}
    result = post(ROUTE, {**body, "survival": [0.9, 0.99, 0.999]})
    l10 = 2 / (0.75 * 60e3 / 1000e6 + 0.25 * 30e3 / 125e6)
    lives = [life["life"]["value"] / l10 for life in result["lives"]]
    assert lives[0] == pytest.approx(1, rel=1e-12)
    assert lives[1:] == pytest.approx([0.25, 0.093], rel=0.01)  # the standard's a1, printed to two figures
    assert result["warnings"] == []
    assert post(ROUTE, {**body, "survival": [0.9999]})["warnings"][0]["code"] == "beyond_method_range"
    assert post(ROUTE, {**body, "regimes": regimes[:1]}, 422)["errors"][0]["pointer"] == "/regimes"


@pytest.mark.parametrize(("rating", "load", "mean_lg"), [("137.65 kN", "102894 N", 6.34), ("41 kN", "43997 N", 5.81)])
def test_maz_500a_pinion(post, rating, load, mean_lg):
    """GOST 27.301 appendix 2 §3, which prints two decimals of lg."""
    body = {"kind": "roller", "element_diameter": "20 mm", "dynamic_rating": rating, "load": load}
    duty = {"vehicle_class": "truck", "mileage_factor": 0.004, "revolutions_per_km": 2248}
    life = post("/v1/component-life/vehicle-bearing", body | duty)["life"]
    assert 10 ** (mean_lg - 0.005) < life["median"] < 10 ** (mean_lg + 0.005)
    assert life["sigma_lg"] == pytest.approx(0.335, abs=5e-4)
