"""The warnings as a report lists them: each once, with its parts."""

import re
from collections import Counter
from dataclasses import dataclass, field

from durance_gateway.reports.prose import sentence
from durance_gateway.schemas.assessment import Assessment
from durance_shared.parts.handbook.disclaimer import DISCLAIMER

_MOST_OF_A_KIND = 10
# These excuse a null of the JSON result, or repeat what the report says in its place.
_SAID_OTHERWISE = {
    *("importance_undefined", "importance_not_computed", "hazard_undefined", "budget_used_infinite"),
    *("life_infinite", "mean_life_infinite", "incomplete", "safety_critical_misses", "suggestions_limited"),
    "rough_forecast",
}
_SCREENING = {"screened_out", "not_screened_out"}
_COUNT_ONLY = re.compile(r"This warning holds for (\d+) more nodes\.")


@dataclass
class Remark:
    code: str
    text: str
    ids: dict[str, None] = field(default_factory=dict)


def every_remark(result: Assessment) -> list[Remark]:
    """A calculation's warnings name the parts that the roll-up only counted."""
    skipped = _SAID_OTHERWISE | (_SCREENING if result.screening else set())
    of_models = [(notice, each.nodes) for each in result.calculations or () for notice in each.warnings]
    named = {notice.code for notice, _ in of_models}
    found: dict[tuple[str, str], Remark] = {}
    for notice, ids in [*((notice, [notice.id] if notice.id else []) for notice in result.warnings), *of_models]:
        if notice.code in skipped or (notice.code in named and _COUNT_ONLY.fullmatch(notice.message)):
            continue
        key = (notice.code, notice.message)
        if key not in found:
            message = notice.message.replace(DISCLAIMER, "").strip()
            found[key] = Remark(notice.code, sentence(message))
        found[key].ids |= dict.fromkeys(ids)
    codes = [code for code, _ in found]
    # Those of a kind stand together, so that a count of further parts follows its warning.
    firsts = {code: place for place, code in reversed(list(enumerate(codes)))}
    return sorted(found.values(), key=lambda remark: firsts[remark.code])


def first_remarks(remarks: list[Remark]) -> list[Remark]:
    counts = Counter[str]()
    shown = []
    for remark in remarks:
        counts[remark.code] += 1
        if counts[remark.code] <= _MOST_OF_A_KIND or remark.code == "note":
            shown.append(remark)
    return shown


def disclaimer(result: Assessment) -> str | None:
    """The handbook's, if any of its figures is used."""
    of_models = (notice for each in result.calculations or () for notice in each.warnings)
    return DISCLAIMER if any(DISCLAIMER in notice.message for notice in (*result.warnings, *of_models)) else None
