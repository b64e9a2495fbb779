"""A product of 200 levels goes through every route and command that takes one, and one of 201 is refused."""

import json
import math

import pytest
import yaml

from durance_gateway.cli import main
from durance_gateway.cli.yaml_text import to_yaml
from durance_gateway.imports.product_files import examples
from durance_shared.parts.bearings.rolling_bearing import ROLLING_BEARING
from tests.processes import until
from tests.step_files import step_file

LEVELS = 200
BEARING = {"type": "rolling_bearing", **ROLLING_BEARING.example}


def ladder(*, shared=False):
    """Series and parallel alternate, so nothing flattens. Also its unreliability at 1000 h, level by level."""
    root = {"id": "foot", "life": {"type": "exponential", "rate": 1e-5, "unit": "h"}, "repair_cost": 1}
    failed = -math.expm1(-0.01)
    for level in range(1, LEVELS):
        structure, chance = ("series", 0.001) if level % 2 else ("parallel", 0.99)
        life = {"type": "exponential", "rate": -math.log1p(-chance) / 1000, "unit": "h"}
        root = {"id": f"g{level}", "structure": structure, "children": [{"id": f"p{level}", "life": life}, root]}
        root["children"][0]["repair_cost"] = 1
        failed = failed + chance * (1 - failed) if level % 2 else failed * chance
    if shared:
        root["children"].append({"ref": "foot"})
    return {"root": root, "target": {"reliability": 0.5, "at": "1000 h"}}, failed


def posted(gateway, route, body, status=200):
    response = gateway.post(route, content=json.dumps(body))
    assert response.status_code == status, response.text[-500:]
    return response


def test_an_assessment_has_the_figure_of_the_recurrence(gateway):
    product, failed = ladder()
    system = posted(gateway, "/v1/assessments", product).json()["system"]
    assert system["unreliability"] == pytest.approx(failed, rel=1e-9)


def test_one_diagram_may_hold_every_level(gateway):
    """The foot fails the product; and while it works, the ladder is that of a perfect foot."""
    product, _ = ladder(shared=True)
    failed = 0.0
    for level in range(1, LEVELS):
        failed = failed + 0.001 * (1 - failed) if level % 2 else failed * 0.99
    result = posted(gateway, "/v1/system-rollup/evaluate", product | {"cut_sets": {"max_order": 1}}).json()
    assert result["points"][0]["reliability"] == pytest.approx(math.exp(-0.01) * (1 - failed), rel=1e-9)
    assert [cut["members"] for cut in result["cut_sets"]] == [["foot"], ["p199"]]


def chain(life, levels=LEVELS):
    root = {"id": "foot", "name": "Bearing", "part_number": "6205", "life": life, "repair_cost": 1}
    for level in range(1, levels):
        root = {"id": f"g{level}", "children": [root]}
    return {"root": root, "target": {"reliability": 0.999, "at": "1500 h"}}


@pytest.mark.parametrize(
    ("route", "more"),
    [
        ("/v1/assessments", {"details": True, "cut_sets": {"max_order": 1}}),
        # These make a plan, which takes seconds at this depth.
        pytest.param("/v1/assessments", {"suggest": True}, marks=pytest.mark.system),
        pytest.param("/v1/reports?format=html", {}, marks=pytest.mark.system),
        pytest.param("/v1/reports?format=xlsx&library=true", {}, marks=pytest.mark.system),
        ("/v1/system-rollup/simulate", {"simulation": {"samples": 1000}}),
        ("/v1/estimates", {}),
        ("/v1/imports/document?format=json", {}),
        ("/v1/imports/product", {}),
    ],
)
def test_a_life_model_at_the_lowest_level(gateway, route, more):
    assert posted(gateway, route, chain(BEARING) | more).content


def test_it_is_stored_assessed_and_compared(gateway):
    product = chain("500 FIT")
    stored = posted(gateway, "/v1/products", {"name": "Deep", "stage": "proposal", "document": product}, 201).json()
    revision = f"/v1/products/{stored['id']}/revisions/1"
    assert gateway.get(revision).json()["document"] == product
    posted(gateway, f"{revision}/assessments", {}, 201)
    assert "foot" in posted(gateway, "/v1/comparisons", {"before": product, "after": chain("900 FIT")}).text


def test_a_bill_of_materials(gateway):
    table = "Level,Name\n" + "".join(f"{level},n{level}\n" for level in range(LEVELS))
    response = gateway.post("/v1/imports/bom", content=table)
    assert response.status_code == 200
    assert response.text.count('"children":[{') == LEVELS - 1


def test_deep_text_that_is_no_json_is_refused(gateway):
    text = json.dumps(chain("500 FIT"))
    for broken in (text[:-5], text.replace("Bearing", "\\ud800")):
        assert gateway.post("/v1/assessments", content=broken).status_code == 400


def test_a_drive_loads_parts_at_the_lowest_level(gateway):
    """Assemblies of one member change nothing."""
    flat = yaml.safe_load(examples()["conveyor-drive"].read_text("utf-8"))
    root = flat["root"]
    for level in range(2, LEVELS):
        root = {"id": f"g{level}", "children": [root]}
    expected = posted(gateway, "/v1/assessments", flat).json()["system"]["unreliability"]
    found = posted(gateway, "/v1/assessments", flat | {"root": root}).json()["system"]["unreliability"]
    assert found == pytest.approx(expected, rel=1e-9)


def test_a_step_file_and_a_merge(gateway):
    assembly = step_file({f"a{level}": {f"a{level + 1}": 1} for level in range(1, LEVELS)})
    root = gateway.post("/v1/imports/step", content=assembly).json()["root"]
    merged = posted(gateway, "/v1/merges", {"document": {"root": root}, "root": root}).json()
    assert merged["steps"]["kept"] == LEVELS


def test_a_collapsed_assembly_has_the_cost_of_its_lowest_part(gateway):
    applied = posted(gateway, f"/v1/library/apply?collapse=g{LEVELS - 1}", chain("500 FIT")).json()
    assert applied["document"]["root"] == {"id": f"g{LEVELS - 1}", "repair_cost": 1}


def test_a_workspace_comes_back_whole(api, other):
    product = chain("500 FIT")
    revision = f"products/{api.store(product)['id']}/revisions/1"
    other("POST", "workspace/import", content=api.send("GET", "workspace/export").content)
    assert other("GET", revision)["document"] == product


@pytest.mark.system
@pytest.mark.parametrize("deep_value", [False, True])
def test_a_job_sweeps_the_lowest_life_or_the_whole_tree(gateway, deep_value):
    lowest_life = "/root" + "/children/0" * (LEVELS - 1) + "/life"
    pointer, value = ("/root", chain("900 FIT")["root"]) if deep_value else (lowest_life, "900 FIT")
    job = {"request": chain("500 FIT"), "sweep": [{"pointer": pointer, "values": [value]}]}
    address = posted(gateway, "/v1/jobs", job, 202).headers["location"]
    until(lambda: gateway.get(address).json()["finished"])
    [item] = gateway.get(f"{address}/result").json()["items"]
    assert item["values"] == {pointer: value}
    assert item["result"]["system"]["unreliability"] == pytest.approx(-math.expm1(-900e-9 * 1500))


def test_the_commands_carry_it_through_every_kind_of_file(tmp_path, monkeypatch, capsys):
    """The product meets its target, so its plan is the product itself."""
    monkeypatch.chdir(tmp_path)
    product = chain("100 FIT")
    (tmp_path / "deep.json").write_text(json.dumps(product))
    assert main(["export", "deep.json", "--output", "deep.xlsx"]) == 0
    assert main(["import", "deep.xlsx", "--output", "deep.yaml"]) == 0
    capsys.readouterr()
    assert main(["assess", "deep.yaml", "--json", "--plan", "plan.json"]) == 0
    assert json.loads(capsys.readouterr().out)["plan"]["document"]["root"] == product["root"]
    assert json.loads((tmp_path / "plan.json").read_text()) == product


def test_text_stays_text_in_yaml(gateway):
    names = ["6205", "1e3", "true", "null", "", " a: b # c", "two\nlines", "2024-01-01", "Подшипник", "<<", "0x1F"]
    product = {"root": {"id": "a", "children": [{"id": f"{n}", "name": name} for n, name in enumerate(names)]}}
    assert gateway.post("/v1/imports/document", content=to_yaml(product)).json() == product


@pytest.mark.parametrize("route", ["assessments", "estimates", "exports/workbook", "imports/document?format=json"])
def test_one_level_more_is_refused(gateway, route):
    problem = posted(gateway, f"/v1/{route}", chain("500 FIT", LEVELS + 1), 422).json()
    assert "more than 200 levels" in problem["detail"]
    assert problem["errors"][0]["id"] == "foot"


def test_yaml_too_deep_for_its_parser_is_refused_in_the_same_words(gateway):
    response = gateway.post("/v1/imports/document", content="root:\n" + "- " * 1000 + "a")
    assert response.status_code == 422
    assert "more than 200 levels" in response.json()["detail"]
