"""Expected values are those of H = Σ n·(t/scale)^shape."""

import math
from xml.etree import ElementTree

import pytest

from tests.answers import ask, codes
from tests.products import exponential

PRODUCT = {
    "name": "<Fan> & co",
    "target": {"reliability": 0.9, "at": "1 year"},
    "duty": {"days_per_year": 100, "hours_per_day": 10},
    "root": {
        "id": "fan",
        "children": [
            {"id": "belt", "life": {"type": "weibull", "shape": 2, "scale": 5000, "unit": "h"}},
            {"id": "motor", "quantity": 2, "life": exponential(1e-5)},
        ],
    },
}


def test_inputs_are_ranked_by_their_elasticities(gateway):
    inputs = ask(gateway, PRODUCT, "/v1/sensitivities")["inputs"]
    expected = {
        "/root/children/0/life/shape": 2 * math.log(0.2) * 0.04 / 0.06,
        "/duty/days_per_year": (2 * 0.04 + 0.02) / 0.06,
        "/duty/hours_per_day": (2 * 0.04 + 0.02) / 0.06,
        "/root/children/0/life/scale": -2 * 0.04 / 0.06,
        "/root/children/1/life/rate": 0.02 / 0.06,
    }
    # Central differences of 1 % leave an error of the order of 1e-4.
    assert {each["pointer"]: each["elasticity"] for each in inputs} == pytest.approx(expected, rel=1e-3)
    assert [(each["id"], each["field"]) for each in inputs[::4]] == [("belt", "/life/shape"), ("motor", "/life/rate")]


def test_a_sweep_follows_the_closed_form_and_leaves_out_what_is_refused(gateway):
    request = {"document": PRODUCT, "id": "belt", "vary": "/life/scale", "values": [4000, 3000, -1]}
    result = ask(gateway, request, "/v1/sweeps")
    assert [(point["value"], point["verdict"]) for point in result["points"]] == [(3000, "misses"), (4000, "meets")]
    assert result["points"][1]["reliability"] == pytest.approx(math.exp(-1 / 16 - 0.02))
    assert "value_refused" in codes(result)


def test_values_may_be_in_any_unit_and_the_target_may_be_swept(gateway):
    result = ask(gateway, {"document": PRODUCT, "vary": "/target/at", "values": ["6 month", "2 year"]}, "/v1/sweeps")
    assert (result["unit"], result["points"][0]["value"]) == ("year", 0.5)
    assert result["points"][1]["reliability"] == pytest.approx(math.exp(-0.16 - 0.04))


def test_the_plot_keeps_a_name_as_text(gateway):
    response = gateway.post("/v1/sweeps/plot", json={"document": PRODUCT, "id": "belt", "vary": "/life"})
    picture = ElementTree.fromstring(response.content)
    assert "<Fan> & co: probability of failure by 1 year" in [element.text for element in picture]


@pytest.mark.parametrize(
    ("fields", "pointer"),
    [
        ({"id": "nothing", "vary": "/life"}, "/id"),
        ({"id": "belt", "vary": "/life/colour"}, "/vary"),
        ({"vary": "/name"}, "/vary"),
        ({"vary": "/target/at", "values": ["1 year", "2 kN"]}, "/values/1"),
        ({"id": "belt", "vary": "/life/scale", "values": [-1, -2]}, "/values"),
        ({"vary": "/duty/hours_per_day", "document": {**PRODUCT, "target": None}}, "/document/target"),
    ],
)
def test_a_sweep_refuses_with_a_pointer(gateway, fields, pointer):
    assert ask(gateway, {"document": PRODUCT, **fields}, "/v1/sweeps", 422)["errors"][0]["pointer"] == pointer


def test_a_sweep_says_each_warning_once_with_the_values_at_which_it_holds(gateway):
    """C₀/P₀ is 15/P, and ISO 76 advises at least 1."""
    regimes = [{"radial_load": "2 kN", "speed": "9 rpm", "share": 1}]
    life = {"type": "rolling_bearing", "kind": "ball", "dynamic_rating": "60 kN", "regimes": regimes}
    life |= {"design": "deep_groove", "static_rating": "15 kN", "calculation_factor": 14}
    document = {"target": {"reliability": 0.9, "at": "1000 h"}, "root": {"id": "b", "life": life}}
    request = {"document": document, "id": "b", "vary": "/life/regimes/0/radial_load"}
    result = gateway.post("/v1/sweeps", json=request | {"values": ["2 kN", "20 kN", "25 kN", "30 kN"]}).json()
    (message,) = [each["message"] for each in result["warnings"] if "static safety" in each["message"]]
    assert "is 0.75," in message
    assert message.endswith("That is at 20 kN. Likewise at 25 kN, 30 kN.")
    assert result["label"] == "b: regime 1, radial load, kN"
