"""The manual's example, from measurements to an inspection plan."""

import json
from pathlib import Path

import pytest
from scipy import stats

ROOT = Path(__file__).parents[2]
SIMULATED = {"initial_mean": 40, "initial_std": 9, "rate_mean": 0.04, "rate_std": 0.006}
SIMULATED |= {"run_in_end": 400, "onset": 7000, "onset_wear": 364}
ANSWERS = {"time": "at", "permissible": "permissible", "inspection-interval": "interval"}


@pytest.fixture(scope="module")
def fit(gateway):
    return gateway.post("/v1/wear/fit/file", content=(ROOT / "examples/tractor-gearbox-wear.csv").read_bytes()).json()


@pytest.fixture(scope="module")
def rows():
    manual = (ROOT / "docs/wear.md").read_text(encoding="utf-8").split("## Example")[1]
    return [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in manual.splitlines() if "` |" in line]


def test_the_fit_is_as_printed_and_covers_what_was_simulated(fit, rows):
    assert fit["process_type"] == 4
    printed = {row[0]: [row[1].split()[0], *row[2].split(" to ")] for row in rows if len(row) == 3}
    for name, truth in SIMULATED.items():
        estimate, lower, upper = (each["value"] for each in fit[name].values())
        assert lower < truth < upper
        assert [float(x) for x in printed[name]] == pytest.approx([estimate, lower, upper], rel=0.005)


def test_the_plan_is_as_printed(fit, rows, post):
    given, answers = {"process": fit["process"], "limit": "320 um", "risk": 0.01}, {}
    for _, route, fields, printed in (row for row in rows if len(row) == 4):
        result = post(f"/v1/wear/{route}", given | json.loads(fields))
        answers[route] = result[ANSWERS.get(route, "next_inspection")]["value"]
        assert float(printed.split()[0]) == pytest.approx(answers[route], rel=0.005)
    fast = stats.norm.isf(0.01, fit["process"]["rate"]["mean"], fit["process"]["rate"]["std"])
    assert answers["permissible"] == pytest.approx(320 - 1000 * fast)
    assert answers["inspection-interval"] == pytest.approx(50 / fast)
    assert answers["remaining-life"] < answers["inspection-interval"]
