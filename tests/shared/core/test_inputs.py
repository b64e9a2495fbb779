import pint
import pytest

from durance_shared.core.quantities import read_quantity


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
    """Each is exact by definition, so only rounding may differ."""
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


@pytest.mark.parametrize(("levels", "status"), [(200, 200), (201, 422)])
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
        (b'{"root": {"id": true}}', 422, "/root/id: This must be text. Put it in quotes."),
        (b"[", 400, "JSON"),
        (b" " * (64 * 2**20 + 1), 413, "64 MiB"),
    ],
    ids=["misspelt", "nan", "repeated id", "truth for text", "not json", "too large"],
)
def test_bad_bodies(gateway, body, status, word):
    response = gateway.post("/v1/system-rollup/evaluate", content=body)
    assert (response.status_code, response.headers["content-type"]) == (status, "application/problem+json")
    assert word in response.json()["detail"]


def test_the_known_fields_are_listed_once_each(gateway):
    life = {"type": "exponential", "mean": 1, "unit": "h", "zzz": 1}
    detail = gateway.post("/v1/system-rollup/evaluate", json={"root": {"id": "a", "life": life}}).json()["detail"]
    fields = detail.partition("The fields here are ")[2].removesuffix(".").split(", ")
    assert "mean" in fields
    assert len(fields) == len(set(fields))
