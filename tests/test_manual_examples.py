"""Each page on a part's method opens with an example that its route accepts."""

import re
from pathlib import Path

import pytest
from ruamel.yaml import YAML

DOCS = Path(__file__).parents[1] / "docs"
ROUTES = {
    "analogues-and-experts": "component-life/analogue",
    "bearings": "component-life/rolling-bearing",
    "bolts": "component-life/preloaded-bolt",
    "coupled-fatigue": "component-life/coupled-fatigue",
    "cylindrical-gears": "component-life/cylindrical-gear",
    "demonstration-tests": "component-life/zero-failure",
    "designed-experiment": "wear/designed-experiment",
    "gears": "component-life/gear",
    "handbook-models": "component-life/motor",
    "keys": "component-life/parallel-key",
    "life-data": "component-life/fit",
    "life-models": "component-life/rolling-bearing",
    "limit-states": "component-life/limit-state",
    "linear-motion": "component-life/linear-guide",
    "overload": "component-life/overload",
    "railway-axle": "component-life/railway-axle",
    "random-fatigue": "component-life/random-fatigue",
    "ride-quality": "component-life/ride-quality",
    "shaft-fatigue": "component-life/shaft-fatigue",
    "springs": "component-life/helical-spring",
    "vehicles": "component-life/drivetrain-duty",
    "wear": "wear/life",
    "wear-fit": "wear/fit",
    "wear-inspection": "wear/permissible",
    "wear-limits": "wear/safety-parameter",
    "welds": "component-life/welded-detail",
}


def first_example(page):
    text = (DOCS / f"{page}.md").read_text("utf-8")
    return YAML(typ="safe", pure=True).load(re.search(r"```(?:json|yaml)\n(.*?)```", text, re.DOTALL)[1])


@pytest.mark.parametrize("page", ROUTES)
def test_the_first_example_is_answered(post, page):
    assert post(f"/v1/{ROUTES[page]}", first_example(page))["method"]["source"]


def test_the_wear_example_is_as_printed(post):
    """180 um are left, at 0.05 um/h or at the 1.2816 deviations more that a tenth exceed. Printed to four figures."""
    lives = post("/v1/wear/life", first_example("wear") | {"survival": [0.5, 0.9]})["lives"]
    assert [each["life"]["value"] for each in lives] == pytest.approx([3600, 180 / 0.062816], rel=1e-4)
