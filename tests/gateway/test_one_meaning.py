"""What has one meaning in a file has the same in a calculation's JSON."""

import json

import pytest

LIFE = {"type": "rolling_bearing", "kind": "ball", "dynamic_rating": "20 kN"}
REGIME = {"load": "2 kN", "speed": "900 rpm"}


def product(reliability, name, regime):
    part = {"id": name, "life": LIFE | {"regimes": [regime]}}
    return {"target": {"reliability": reliability, "at": "900 h"}, "root": {"id": "fan", "children": [part]}}


def sweep_of(document):
    return {"document": document, "id": "6205", "vary": "/life/dynamic_rating", "values": ["30 kN", "40 kN"]}


SHORT = product("99.9 %", 6205, REGIME)
FULL = product(0.999, "6205", REGIME | {"share": 1})


@pytest.mark.parametrize(
    ("path", "short", "full"),
    [
        ("/v1/assessments", SHORT, FULL),
        ("/v1/system-rollup/evaluate", SHORT, FULL),
        ("/v1/reports?format=csv", SHORT, FULL),
        ("/v1/sweeps", sweep_of(SHORT), sweep_of(FULL)),
        ("/v1/component-life/rolling-bearing", *(each["root"]["children"][0]["life"] for each in (SHORT, FULL))),
    ],
)
def test_it_gets_the_answer_of_the_full_form(gateway, path, short, full):
    answer = gateway.post(path, json=short)
    assert (answer.status_code, answer.text) == (200, gateway.post(path, json=full).text)


def test_an_id_keeps_its_digits(gateway):
    body = json.dumps(SHORT).replace("6205", "1.10")
    assert gateway.post("/v1/assessments", content=body).json()["nodes"][1]["id"] == "1.10"


@pytest.mark.parametrize(
    ("document", "pointer"),
    [
        (product("0.9", 6205, REGIME), "/target/reliability"),
        (product("190 %", 6205, REGIME), "/target/reliability"),
        (product("90 %", True, REGIME), "/root/children/0/id"),
    ],
)
def test_only_what_is_still_wrong_is_refused(gateway, document, pointer):
    assert [fault["pointer"] for fault in gateway.post("/v1/assessments", json=document).json()["errors"]] == [pointer]
