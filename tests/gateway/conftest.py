import pytest


@pytest.fixture
def fan():
    """A product that needs all four services."""
    bearing = {
        "type": "rolling_bearing",
        "kind": "ball",
        "dynamic_rating": "32.5 kN",
        "regimes": [{"load": "2.8 kN", "speed": "900 rpm", "share": 1}],
    }
    process = {
        "initial": {"type": "normal", "mean": 20, "std": 4, "unit": "um"},
        "rate": {"type": "normal", "mean": 0.05, "std": 0.01, "unit": "um/h"},
    }
    parts = [
        {"id": "belt", "repair_cost": 7000, "life": {"type": "weibull", "shape": 3, "scale": 15000, "unit": "h"}},
        {"id": "bearing", "repair_cost": 8000, "quantity": 2, "life": bearing},
        {"id": "seal", "repair_cost": 5000, "life": {"type": "wear", "process": process, "limit": "0.2 mm"}},
    ]
    return {
        "target": {"reliability": 0.99, "at": "1 year"},
        "duty": {"days_per_year": 100, "hours_per_day": 21.6},
        "root": {"id": "fan", "children": parts},
    }
