"""What a chief designer reads and files: the lead, the title block, the trust, the wear limits and the wording."""

import math
import re
from datetime import UTC, datetime
from html import unescape
from statistics import NormalDist

import pytest

from durance_gateway.reports import charts
from durance_gateway.schemas.assessment import Assessment
from durance_shared.parts.life_models import LIFE_OPERATIONS
from tests.answers import ask
from tests.calculator import calculate

RATE = {"type": "normal", "mean": 0.05, "std": 0.01, "unit": "um/h"}
WEAR = {"type": "wear", "limit": "200 um", "process": {"initial": "20 um", "rate": RATE}}


def example(kind):
    return {"type": kind, **LIFE_OPERATIONS[kind].example, "at": [], "survival": []}


def product(parts, reliability=0.9, at="2000 h", **fields):
    root = {"id": "machine", "children": parts}
    return {"target": {"reliability": reliability, "at": at}, "method": "equal", "root": root, **fields}


def text_of(html):
    """Cells begin with a bar."""
    body = re.sub(r"</?(sub|span|strong|em)\b[^>]*>", "", html.partition("<body>")[2])
    return " ".join(unescape(re.sub("<[^>]+>", " ", re.sub("<t[dh][ >]", r" |\g<0>", body))).split())


def report(gateway, document):
    response = gateway.post("/v1/reports", json={"suggest": False, **document})
    assert response.status_code == 200, response.text
    return text_of(response.text)


def test_it_leads_with_the_verdict_the_risk_and_the_plan(gateway):
    """The hazards are 0.2 and 0.02, so the shares are 10/11 and 1/11."""
    parts = [
        {"id": "seal", "life": "MTBF 100000 h", "required_reliability": 0.999},
        {"id": "belt", "life": "MTBF 10000 h"},
    ]
    days = [datetime.now(UTC).date().isoformat()]
    text = report(gateway, product(parts, name="Fan", stage="technical", suggest=True))
    days.append(datetime.now(UTC).date().isoformat())
    order = ["Technical design", "Fan misses its target", "belt | 1 | 0.181 | 91 %", "Plan", "margin of 1.2"]
    places = [text.index(words) for words in [*order, "Over their budgets", "Product tree"]]
    assert places == sorted(places)
    assert any(f"Date {day}" in text for day in days)


def test_a_stored_report_names_its_revision_and_stage(gateway):
    document = product([{"id": "belt", "life": "MTBF 90000 h"}])
    stored = ask(gateway, {"name": "Filed", "document": document, "stage": "preliminary"}, "/v1/products", 201)
    made = ask(gateway, {}, f"/v1/products/{stored['id']}/revisions/1/assessments", 201)
    text = text_of(gateway.get(f"/v1/products/{stored['id']}/assessments/{made['id']}/report").text)
    assert f"Revision 1 | Stage Preliminary design | Date {made['created'][:10]}" in text


@pytest.mark.parametrize(
    ("target", "words"),
    [
        ({"mean_life": "800 h"}, "Required mean life 800 h Predicted mean life 990 h"),
        ({"availability": 0.98}, "Required availability 0.98 Predicted availability 0.99"),
    ],
)
def test_other_targets_are_shown_as_they_were_set(gateway, target, words):
    text = report(gateway, product([{"id": "a", "life": "MTBF 990 h", "repair_time": "10 h"}]) | {"target": target})
    assert words in text
    assert "Required reliability" not in text
    assert "The target is met if" not in text


def test_trust_is_weighed_by_risk_and_a_curve_is_shaded_past_its_data(gateway):
    """The fit's observations end at 2000 h of running, which is 4000 h of the machine's."""
    fitted = {"id": "fitted", "life": example("fit"), "duty": {"on_fraction": 0.5}}
    guessed = {"id": "guessed", "life": "MTBF 10000 h", "origin": "expert"}
    document = product([fitted, guessed], at="6000 h", details=True)
    result = Assessment.model_validate(ask(gateway, document))
    share = round(100 * 0.6 / -math.log(result.system.reliability))
    text = report(gateway, document)
    assert f"Experts' judgement | 1 | {share} %" in text
    assert f"Its data end at 4000 h, and the target's usage is 1.5 times that. | fitted | {100 - share} %" in text
    for chart in charts.curves(result):
        ((start, end),) = chart.beyond
        assert (start - charts.LEFT) / (chart.target[0] - charts.LEFT) == pytest.approx(4 / 6, abs=1e-3)
        assert end == charts.RIGHT
    fitted["replacement_interval"] = "3000 h"
    assert "Its data end" not in report(gateway, document)


@pytest.mark.parametrize(("hours", "interval"), [(2000, 2000), (4000, 2000), (6000, 1500)])
def test_wear_limits_are_those_of_the_closed_form(gateway, hours, interval):
    """A new part is past its limit by 3000 h with Φ(−1) = 0.16, far above any risk here, and by 2000 h with Φ(−4)."""
    parts = [{"id": "pad", "life": WEAR, "safety_critical": True}, {"id": "bush", "life": WEAR}]
    document = product(parts, reliability=0.98, at=f"{hours} h", details=True)
    pad, bush = ask(gateway, document)["wear_limits"]
    risk = 1 - 0.98 ** (interval / hours / 2)
    permissible = 200 - interval * NormalDist(0.05, 0.01).inv_cdf(1 - risk)
    assert pad["interval"] == {"value": interval, "unit": "h"}
    assert pad["risk"] == pytest.approx(risk, rel=1e-9)
    assert pad["permissible"] == {"value": math.floor(permissible), "unit": "um"}
    assert (pad["safety_of"], bush["safety_of"]) == (["pad"], [])
    assert f"pad | 200 µm | {math.floor(permissible)} µm | Inspect every {interval} h. | {risk:.2g} | Yes" in report(
        gateway, document
    )


@pytest.mark.parametrize(
    ("replaced", "row"),
    [("2000 h", "– | Replace every 2000 h."), ("4000 h", "µm | Inspect every 2000 h. Replace every 4000 h.")],
)
def test_a_part_is_inspected_only_if_its_replacement_comes_too_late(gateway, replaced, row):
    """As above, a new part keeps to its risk for 2000 h, but not for 4000 h."""
    text = report(gateway, product([{"id": "pad", "life": WEAR, "replacement_interval": replaced}], at="6000 h"))
    assert row in text
    assert "Lives that are all about" not in text


def test_the_trust_in_the_lives_is_that_of_the_verdict(gateway):
    """The brake's equal share of −ln 0.9 lasts it 0.0527·50000 h = 1.32 times 2000 h."""
    parts = [{"id": "brake", "safety_critical": True, "life": "MTBF 50000 h"}, {"id": "b", "life": "1 FIT"}]
    wanted = "set by the safety-critical brake. Lives that are all about 1.32 times shorter would turn it"
    assert wanted in report(gateway, product(parts))


def test_a_saved_plan_does_not_pass_for_data(gateway):
    planned = ask(gateway, product([{"id": "1", "name": "Motor", "life": "MTBF 9000 h"}], suggest=True))["plan"]
    text = report(gateway, planned["document"])
    assert "once the lives that a plan requires are confirmed: Motor (1)." in text
    assert "Required by a plan: no source gives it yet | 1 | 100 %" in text


def test_a_fix_that_does_not_work_is_left_out_beside_one_that_does(gateway):
    life = [{"type": "exponential", "mean": mean, "unit": "h"} for mean in (9000, 1e9)]
    text = report(gateway, product([{"id": "a", "life": life}], suggest=True))
    assert "Raise its life by a factor of 2.11" in text
    assert "No change of" not in text


def test_the_curve_starts_at_no_usage_with_what_fails_at_once(gateway):
    parts = [{"id": "a", "life": "MTBF 900 h"}, {"id": "b", "life": {"type": "fixed", "unreliability": 0.2}}]
    result = ask(gateway, product(parts, details=True))
    assert result["system"]["when_new"]["reliability"] == pytest.approx(0.8)
    chart = charts.curves(Assessment.model_validate(result))[0]
    assert chart.line[0] == (charts.LEFT, next(y for y, text in chart.y_ticks if text == "0.8"))


def test_safety_depends_on_wear_that_shortens_a_critical_life_and_no_interval_is_made_up(gateway):
    ratio = {"part": "bush", "ratio": 1.1, "at_wear": "200 um"}
    shaft = {"id": "shaft", "safety_critical": True, "life": example("coupled_fatigue") | {"stress_ratio": ratio}}
    hopeless = WEAR | {"process": {"initial": "20 um", "rate": "50 um/h"}}
    parts = [{"id": "ring", "life": hopeless}, {"id": "bush", "life": WEAR}, shaft]
    bush, ring = ask(gateway, product(parts, details=True))["wear_limits"]
    assert bush["safety_of"] == ["shaft"]
    assert (ring["interval"], ring["permissible"], ring["safety_of"]) == (None, None, [])
    assert "Redesign" in ring["no_interval"]


@pytest.mark.parametrize("kind", ["remaining_life", "designed_experiment"])
def test_every_life_that_ends_at_a_limit_is_on_the_wear_sheet(gateway, kind):
    life = example(kind)
    document = product([{"id": "pad", "life": life}], reliability=0.9, at="100 h", details=True)
    (line,) = ask(gateway, document)["wear_limits"]
    assert "{value:g} {unit}".format(**line["limit"]) == life["limit"]
    assert (line["interval"], line["permissible"]) == ({"value": 100, "unit": "h"}, None)
    assert f"{line['no_permissible']} | Inspect first after 100 h" in report(gateway, document)


def test_a_failed_screening_check_shows_its_numbers(gateway):
    check = {"name": "play", "demand": "0.1 mm", "growth": "2 um/h", "capacity": "1 mm", "safety_factor": 2}
    text = report(gateway, product([{"id": "pin", "life": "MTBF 90000 h", "screening": {"checks": [check]}}]))
    assert "pin | play | 2 · (0.1 + 4) = 8.2 mm | 1 mm | fails" in text


def test_the_printed_arithmetic_gives_the_printed_result_and_the_prose_has_no_field_names(gateway):
    kinds = ("seal", "valve", "motor", "rolling_bearing", "shaft_fatigue", "cylindrical_gear", "railway_axle")
    parts = [{"id": str(number), "life": example(kind)} for number, kind in enumerate(kinds, 1)]
    document = product(parts, duty={"days_per_year": 50, "hours_per_day": 8}, suggest=False)
    html = gateway.post("/v1/reports", json=document).text
    line = re.compile(r'<td>([^<]*).*"numbers">(.*)</span>\s*<td class="figure">([−\d]\S*)', re.DOTALL)
    lines = [found.groups() for row in html.split("<tr>") if (found := line.match(row))]
    arithmetic = [(numbers, value) for name, numbers, value in lines if "◊" not in name]
    assert len(arithmetic) > 60
    for numbers, value in arithmetic:
        # A probability is shown to three digits.
        assert calculate("".join(unescape(numbers).split())) == pytest.approx(calculate(value), rel=6e-3), numbers
    text = text_of(html)
    assert re.findall(r"\S*(?:`|\w_\w|null|\d\.\d{8}|e\+00)\S*", text) == []
    assert text.count("US Navy") == 1
    assert text.count("never fully validated") == 1
    assert "hide wear-out. Parts: 1, 2, 3" in text
    assert "Item 4" in text
