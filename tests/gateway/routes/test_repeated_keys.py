"""A key that a body repeats is named by each route whose answer is JSON of our own."""

import json

import pytest

from durance_shared.schemas.size import SIZE

ROOT = {"id": "a", "part_number": "6205", "life": "500 FIT"}
PRODUCT = {"root": ROOT, "target": {"reliability": 0.9, "at": "1000 h"}}
REVISION = {"stage": "proposal", "document": PRODUCT}
BEARING = {"root": {"id": "a", "life": SIZE.example["model"]}}


def repeating(body):
    """Its first key is given twice."""
    return f'{{"{next(iter(body))}": 0, {json.dumps(body)[1:]}'


def repeats(answer):
    return [warning["message"] for warning in answer["warnings"] if warning["code"] == "repeated_key"]


@pytest.mark.parametrize(
    ("method", "route", "body"),
    [
        ("POST", "products", {"name": "Pump", **REVISION}),
        ("PATCH", "products/{id}", {"name": "Fan"}),
        ("POST", "products/{id}/revisions", REVISION),
        ("POST", "products/{id}/revisions/1/assessments", {"details": False}),
        ("POST", "library/parts", {"root": ROOT}),
        ("PUT", "library/parts/6205", {"life": "500 FIT"}),
        ("POST", "library/apply", PRODUCT),
        ("POST", "estimates", PRODUCT),
        ("POST", "comparisons", {"before": PRODUCT, "after": PRODUCT}),
        ("POST", "merges", {"document": PRODUCT, "root": ROOT}),
        ("POST", "component-life/size", SIZE.example | {"model": BEARING, "vary": "/root/life/dynamic_rating"}),
        pytest.param("POST", "jobs", {"request": PRODUCT}, marks=pytest.mark.system),
    ],
)
def test_the_key_is_named(api, method, route, body):
    stored = api.store(PRODUCT)
    assert "warnings" not in stored
    guard = {"if_match": stored["etag"]} if "{id}" in route else {}
    response = api.send(method, route.format(**stored), content=repeating(body), **guard)
    assert response.is_success, response.text
    [message] = repeats(response.json())
    assert f"'/{next(iter(body))}'" in message


def test_a_retry_is_warned_again_and_the_warning_is_not_stored(api):
    body = repeating({"name": "Pump", **REVISION})
    first, again = (api("POST", "products", status=201, content=body, idempotency_key="k") for _ in range(2))
    assert again == first
    assert repeats(again)
    assert "warnings" not in api("GET", f"products/{first['id']}")


def test_an_archive_names_the_line(api, other):
    api.store(PRODUCT)
    archive = api.send("GET", "workspace/export").text.replace('"life":', '"life":"1 FIT","life":')
    [message] = repeats(other("POST", "workspace/import", content=archive))
    assert message.startswith("Line 3: ")
    assert "/root/life" in message
