import csv
import io
import math
import re
from html.parser import HTMLParser

import pytest
from openpyxl import load_workbook
from openpyxl.utils.escape import unescape

from durance_gateway.reports import WANTED, charts, figures, render
from durance_gateway.reports.outline import outline
from durance_gateway.schemas.assessment import Assessment
from tests.answers import ask

MARKUP = "<b>x</b> {{ 7*7 }}"
AWKWARD = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", "a;=1+1", "#REF!", MARKUP, "M8_x1250_A", "bell\x07"]


def exponential(mean):
    return {"type": "exponential", "mean": mean, "unit": "h"}


def product(parts, **fields):
    return {"target": {"reliability": 0.9, "at": "100 h"}, "root": {"id": "root", "children": parts}, **fields}


@pytest.fixture
def assessed(gateway):
    return lambda document: Assessment.model_validate(ask(gateway, document))


def workbook(gateway, document):
    return load_workbook(io.BytesIO(gateway.post("/v1/reports?format=xlsx", json=document).content))


def csv_rows(gateway, document):
    response = gateway.post("/v1/reports?format=csv", json=document)
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags = set()
        self.attributes = set()
        self.text = ""
        self.feed(html.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.text += data


def test_users_text_stays_text(assessed):
    parts = [{"id": text, "name": text, "criterion": text, "life": exponential(1e3)} for text in AWKWARD]
    parts[0] |= {"part_number": MARKUP, "safety_critical": True, "sensitivity": {MARKUP: 1}}
    asked = {"cut_sets": {"max_order": 1}, "mission": {"phases": [{"name": MARKUP, "length": "1 h"}]}, "suggest": True}
    result = assessed(document := product(parts, name=MARKUP, factors={MARKUP: 1}, **asked))
    page = Page(render(result, document, "html"))
    assert MARKUP in page.text
    assert not page.tags & {"b", "script", "link", "img"}
    assert not page.attributes & {"src", "href", "style"}

    book = load_workbook(io.BytesIO(render(result, document, "xlsx")))
    assert {cell.data_type for sheet in book for row in sheet.rows for cell in row} <= {"s", "n", "inlineStr"}
    assert [unescape(row[0]) for row in book["Nodes"].values][2:] == [*AWKWARD[:-1], "bell "]

    text = render(result, document, "csv").decode("utf-8-sig")
    for separator in ",;\t":
        cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
        assert not [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))]


def test_figures_are_those_of_the_closed_form_and_a_budget_is_no_prediction(gateway):
    document = product([{"id": "a", "life": exponential(1000)}, {"id": "bare", "criterion": "wear"}])
    _, part, bare = csv_rows(gateway, document)
    assert float(part["Predicted reliability"]) == pytest.approx(math.exp(-0.1), rel=1e-14)
    assert float(part["Budget used"]) == pytest.approx(0.1 / (-math.log(0.9) / 2), rel=1e-12)
    assert (bare["Verdict"], bare["Predicted reliability"], bare["Budget used"]) == ("incomplete", "", "")
    html = gateway.post("/v1/reports", json=document).text
    assert "Predicted reliability" not in html
    assert "one criterion could fail. Parts with no life count at their budgets." in html
    assert gateway.post("/v1/reports?format=pdf", json=document).status_code == 422
    assert gateway.post("/v1/reports", json={"root": {}}).json()["errors"][0]["pointer"] == "/root/id"


def test_every_format_gives_the_assessments_figures(gateway, fan):
    """CSV keeps every digit, openpyxl writes 16, and the page shows 3."""
    result = ask(gateway, {**fan, "details": True})
    book = workbook(gateway, fan)
    columns = {
        "Budget used": "budget_used",
        "Required reliability": "required_reliability",
        "Required unreliability": "required_unreliability",
        "Predicted reliability": "reliability",
        "Predicted unreliability": "unreliability",
    }
    headings, *cells = book["Nodes"].values
    tree = gateway.post("/v1/reports", json=fan).text.partition("Product tree")[2]
    printed = re.findall(r"\n<td>\d+<td>(.+)\n<td>(.+)<td>(.+) ×", tree)
    for node, row, line, shown in zip(result["nodes"], csv_rows(gateway, fan), cells, printed, strict=True):
        expected = [node[field] for field in columns.values()]
        assert [float(row[heading]) for heading in columns] == expected
        assert [line[headings.index(heading)] for heading in columns] == pytest.approx(expected, rel=1e-15, abs=0)
        expected = node["required_unreliability"], node["unreliability"], node["budget_used"]
        assert [float(text) for text in shown] == [float(f"{figure:.3g}") for figure in expected]

    system = result["system"]
    summary = {row[0]: row[1] for row in book["Summary"].values}
    text, rating_life, unit = next(row[3:] for row in book["Calculations"].values if row[2] == "basic_rating_life")
    assert "".join(text.split()) == f"{rating_life:.0f}{unit}"
    pairs = [
        (summary["Predicted unreliability"], system["unreliability"]),
        (summary["Life at survival 0.9"], system["lives"][0]["life"]["value"]),
        (summary["Mean life"], system["mean_life"]["value"]),
        (summary["allotted_cumulative_hazard"], result["steps"]["allotted_cumulative_hazard"]),
        (rating_life, result["calculations"][0]["steps"]["basic_rating_life"]["value"]),
    ]
    for row, point in zip(list(book["Curve"].values)[1:], system["curve"], strict=True):
        pairs += zip(row[2:], (point["reliability"], point["unreliability"], point["hazard"]), strict=True)
    assert [cell for cell, _ in pairs] == pytest.approx([figure for _, figure in pairs], rel=1e-15, abs=0)


def test_a_curve_reads_true_against_its_own_ticks(assessed):
    """The points are asked for in minutes and the target is in hours. A coordinate is rounded to 0.1 in 200."""
    document = product([{"id": "a", "life": exponential(400)}], at=["12000 min", "3000 min"])
    # Both charts must mark the budget that the root is judged by.
    document["target"]["reliability"] = 0.8
    document["root"]["required_reliability"] = 0.9
    result = assessed(document)

    def read(ticks, position):
        (start, low) = ticks[0]
        (end, high) = ticks[-1]
        return float(low) + (float(high) - float(low)) * (position - start) / (end - start)

    survival, hazard = charts.curves(result)
    shown = [
        read(ticks, p)
        for point in survival.line
        for ticks, p in zip((survival.x_ticks, survival.y_ticks), point, strict=True)
    ]
    assert shown == pytest.approx([v for hours in (50, 100, 200) for v in (hours, math.exp(-hours / 400))], rel=2e-3)
    assert read(survival.y_ticks, survival.target[1]) == pytest.approx(0.9, rel=1e-3)
    assert [read(hazard.y_ticks, y) for _, y in hazard.line] == pytest.approx([1 / 400] * 2, rel=1e-3)
    assert read(hazard.y_ticks, hazard.target[1]) == pytest.approx(-math.log(0.9) / 100, rel=1e-3)


@pytest.mark.parametrize("allowed", [0.999999, 0.5, 1e-9, 1e-300])
@pytest.mark.parametrize(
    "life",
    [
        {"type": "fixed", "unreliability": 0},
        {"type": "fixed", "reliability": 0},
        {"type": "weibull", "shape": 60, "scale": 120, "unit": "h"},
        {"type": "weibull", "shape": 0.2, "scale": 1e30, "unit": "h"},
    ],
)
def test_extreme_products_have_a_report(assessed, life, allowed):
    document = product([{"id": "a", "life": life}], target={"unreliability": allowed, "at": "100 h"})
    assert not re.search(r"\b(nan|inf|None)\b", render(assessed(document), document, "html").decode())


def test_rounding_hides_neither_a_risk_nor_a_miss():
    assert figures.reliability(1.0, 3.21e-21) == "1 − 3.21e-21"
    assert figures.reliability(0.99996789, 3.211e-5) == "0.9999679"
    assert figures.share_used(1.00002) == "1.00002 ×"


def test_a_cut_tree_leads_to_the_worst_part_and_counts_the_rest(assessed):
    groups = [
        {"id": f"g{g}", "children": [{"id": f"{g}.{p}", "life": exponential(1e9)} for p in range(20)]}
        for g in range(30)
    ]
    groups[29]["children"][19]["life"] = exponential(10)
    entries = outline(assessed(product(groups)).nodes, 20)
    shown = [entry.node for entry in entries if entry.node]
    assert len(shown) == 20
    assert [node.id for node in shown[-2:]] == ["g29", "29.19"]
    assert sum(node.is_part for node in shown) + sum(entry.hidden.total() for entry in entries if entry.hidden) == 600


def test_findings_fixes_and_calculations_are_shown(assessed, fan):
    belt, _, seal = fan["root"]["children"]
    belt |= {"life": exponential(21_600), "safety_critical": True, "criterion": "<ageing>", "sensitivity": {"use": 0}}
    belt["duplication"] = {"cost": 10, "max_copies": 2}
    seal["correction_factor"] = {"type": "uniform", "lower": 0.9, "upper": 1.1}
    fan |= {
        "factors": {"use": {"type": "uniform", "lower": 0.9, "upper": 1.1}},
        "safety_target": {"unreliability": 1e-3},
        "cut_sets": {"max_order": 1},
        "bounds": {"confidence": 0.9},
        "maintenance": {"confidence": 0.9},
        "mission": {"phases": [{"name": "harvest", "length": "100 h"}]},
        "redundancy": {"cost_limit": 10},
    }
    result = assessed(WANTED | fan)
    text = Page(render(result, fan, "html")).text
    titles = ["Minimal cut sets", "Bounds on reliability", "Maintenance", "Mission", "What to double"]
    for words in [*titles, "<ageing>", "class misses its own target", "Raise its life", "dynamic rating 32.5\xa0kN"]:
        assert words in text
    book = load_workbook(io.BytesIO(render(result, fan, "xlsx")))
    assert {*titles, "Fixes", "Calculations"} <= set(book.sheetnames)
    # The belt alone is critical, and runs a tenth of its mean life.
    assert book["The safety-critical class"]["B2"].value == pytest.approx(math.exp(-0.1), rel=1e-9)


def test_dependence_supports_sharing_and_screening_are_shown(gateway):
    """Each of the pair has H = 0.2 without the oil, which then acts on both, and 0.1 with it."""
    helped = {"life": exponential(1000), "unsupported": {"support": "oil", "acceleration": 2}}
    frame = {"id": "frame", "screening": {"checks": [{"name": "yield", "demand": "1 MPa", "capacity": "2 MPa"}]}}
    pair = {"id": "pair", "structure": "parallel", "children": [{"id": "a", **helped}, {"id": "b", **helped}]}
    oil = {"id": "oil", "life": {"type": "fixed", "reliability": 0.5}}
    document = product([pair, frame, {"id": "mount", "children": [{"ref": "frame"}]}], supports=[oil])
    with_oil = -math.expm1(-0.1)
    without = -math.expm1(-0.2)

    book = workbook(gateway, document)
    assert [cell.value for cell in book["Supporting subsystems"][2][1:3]] == pytest.approx([with_oil**2, without**2])
    expected = [(with_oil**2 + without**2) / 2, ((with_oil + without) / 2) ** 2]
    assert [cell.value for cell in book["Dependence"]["C"][1:]] == pytest.approx(expected)
    headings, *rows = book["Nodes"].values
    screened = dict(zip(headings, next(row for row in rows if row[0] == "frame"), strict=True))
    assert screened["Verdict"] == "screened out"
    assert screened["Required reliability"] is screened["Predicted reliability"] is None

    text = Page(gateway.post("/v1/reports", json=document).content).text.replace("\n", "")
    shown = [
        "oil0.009060.0329",
        "independently0.98090.0191",
        "frame1––––screened out",
        "pairparallel",
        "shared members frame",
        "life: exponential (mean 1000, in h)",
    ]
    assert [words for words in shown if words not in text] == []


def test_an_undecided_simulation_gives_its_sampling_and_its_figure(gateway):
    part = {"id": "a", "life": exponential(100 / -math.log(0.9))}
    document = product([part], simulation={"samples": 1000, "seed": 4})
    text = gateway.post("/v1/reports", json=document).text
    assert "too short to decide" in text
    assert "1,000 samples, seed 4" in text
    root = csv_rows(gateway, document)[0]
    assert float(root["Predicted reliability"]) == pytest.approx(0.9, abs=3 * float(root["Standard error"]))
