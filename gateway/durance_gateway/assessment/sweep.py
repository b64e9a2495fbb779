"""The verdict and the risk of a product over the values of one input."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import Any

from starlette.concurrency import run_in_threadpool

from durance_gateway.assessment.evaluate import Evaluated
from durance_gateway.assessment.margin import find_margin
from durance_gateway.assessment.plan.levers import leading_number
from durance_gateway.assessment.plan.rounding import tidy
from durance_gateway.assessment.variants import Variants
from durance_gateway.assessment.wording import figure
from durance_gateway.documents import Json, located
from durance_gateway.schemas.what_if import Sweep, SweepPoint, SweepRequest
from durance_gateway.upstream.services import Services
from durance_shared.core.errors import InputError, ProblemError, first_few, pointer_keys, quoted
from durance_shared.core.json_text import repeated_keys, to_json
from durance_shared.core.pointers import Place, places
from durance_shared.core.quantities import Quantity
from durance_shared.core.results import Method, Notice
from durance_shared.core.units import parse_unit
from durance_shared.methods.sizing.values import number_of, scaled
from durance_shared.product.document import raw_nodes
from durance_shared.web.faults import read_json, refusals, validate

_METHOD = Method(name="Sweep of one input", source="GOST 27.301-83 §4.2")
_FACTORS = (0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 1.75, 2)
_DIGITS = 12
_ITEM = re.compile(r"s? (\d+)(?= |$)")
_REFUSED = "value_refused"
_FIGURE = re.compile(r"\d[\d.]*(e[-+]?\d+)?")
_IN_THE_LAWS_UNIT = ("scale", "median", "mean", "std", "value", "location", "lower", "upper")


async def sweep(services: Services, body: bytes) -> bytes:
    return to_json(await swept(services, body))


async def swept(services: Services, body: bytes) -> Sweep:
    posted = await run_in_threadpool(read_json, body)
    with refusals(posted):
        request = await run_in_threadpool(validate, SweepRequest, posted)
        found = _places(posted["document"], request)
        current, unit = _measure(found[0].value)
        values = _values(request.values, current, unit)
    try:
        variants, assessed = await Variants.of(services, posted["document"])
    except ProblemError as error:
        raise located(error, "/document") from None
    with refusals(posted):
        variants.check_room(len(values))
    points = []
    noticed: dict[float, list[Notice]] = {}
    for value in values:
        try:
            variant = await variants.assess(_changed(found, value, current), curve=True)
        except ProblemError as error:
            if error.problem.status != 422:
                raise
            message = f"{_value_text(value, unit)} is left out. {error.problem.detail}"
            noticed[value] = [Notice(code=_REFUSED, message=message, id=request.id)]
            continue
        judgement = variant.judgement
        # A sweep gives no mean life, unless its margin is one.
        is_shown = variant.aim.stated is not None
        noticed[value] = [each for each in judgement.warnings if is_shown or not each.code.startswith("mean_life")]
        margin = await find_margin(services, variant, len(values))
        noticed[value] += margin.warnings
        point = SweepPoint(
            value=value,
            reliability=judgement.predicted.nodes[0].reliability,
            unreliability=judgement.predicted.nodes[0].unreliability,
            required_unreliability=judgement.budgets.nodes[0].unreliability,
            margin=margin.times,
            verdict=judgement.verdicts[0],
        )
        points.append(point)
    if not points:
        with refusals(posted):
            raise InputError("/values", f"No value can be used. {noticed[values[0]][0].message}")
    warnings = [*await run_in_threadpool(repeated_keys, body, posted), *_each_once(noticed, current, unit)]
    product = assessed.checked.tree.product
    fields = {"name": product.name, "target": assessed.aim.stated or product.target, "id": request.id}
    figures = {
        "vary": request.vary,
        "label": _label(request, found[0], unit, assessed),
        "unit": unit,
        "current": current,
        "points": points,
    }
    return Sweep.model_validate({"method": _METHOD, "warnings": warnings, **fields, **figures})


def _value_text(value: float, unit: str | None) -> str:
    return f"{figure(value, 6)} {unit or ''}".strip()


def _each_once(noticed: dict[float, list[Notice]], current: float, unit: str | None) -> Iterator[Notice]:
    """Of a part's warnings that differ only in their figures, that of the value nearest to the present one stays.

    It says at which values it holds, for any part, unless it holds at the present one or at all.
    """
    nearest_first = sorted(noticed, key=lambda value: abs(value - current))
    first: dict[tuple[str, str | None, str], list[Notice]] = {}
    values: dict[tuple[str, str], dict[float, None]] = defaultdict(dict)
    for value in nearest_first:
        alike = defaultdict(list)
        for notice in noticed[value]:
            alike[notice.code, notice.id, _FIGURE.sub("", notice.message)].append(notice)
        for key, notices in alike.items():
            for kept in first.setdefault(key, notices):
                values[kept.code, kept.message][value] = None
    for notice in dict.fromkeys(chain.from_iterable(first.values())):
        nearest, *others = values[notice.code, notice.message]
        likewise = f" Likewise at {first_few([_value_text(each, unit) for each in others], str)}." if others else ""
        if notice.code == _REFUSED:
            yield notice.model_copy(update={"message": notice.message + likewise})
        elif nearest == current or all(notice in notices for notices in noticed.values()):
            yield notice
        else:
            where = f" That is at {_value_text(nearest, unit)}."
            yield notice.model_copy(update={"message": notice.message + where + likewise})


def _label(request: SweepRequest, first: Place, unit: str | None, assessed: Evaluated) -> str:
    nodes = assessed.checked.tree.nodes
    names = (node.name for index, node in enumerate(nodes) if assessed.posted_id(index) == request.id)
    keys = [key for key in pointer_keys(request.vary) if key != "*"]
    words = " ".join(keys[1:] if keys[:1] == ["life"] and len(keys) > 1 else keys).replace("_", " ")
    words = _ITEM.sub(lambda found: f" {int(found[1]) + 1},", f" {words}").strip(" ,")
    if unit is None and first.key in _IN_THE_LAWS_UNIT:
        unit = first.holder.get("unit")
    part = f"{next(names, None) or request.id}: " if request.id else ""
    return part + words + (f", {unit}" if unit else "")


def _places(document: Json, request: SweepRequest) -> list[Place]:
    holder = document
    prefix = ""
    if request.id is not None:
        nodes = (pair for pair in raw_nodes(document["root"]) if pair[0].get("id") == request.id)
        if (node := next(nodes, None)) is None:
            raise InputError("/id", f"No node has the id {quoted(request.id)}. Name the one that holds the input.")
        holder = node[0]
        prefix = f"/root{node[1]}"
    found = list(places(holder, request.vary, prefix)) if request.vary.startswith("/") else []
    if not found:
        example = "/duty/hours_per_day" if request.id is None else "/life/dynamic_rating"
        raise InputError("/vary", f"Nothing stands at {quoted(request.vary)}. Point to an input, such as {example}.")
    if request.id is None and Variants.leaves_out(found[0].pointer):
        raise InputError("/vary", "The verdict does not depend on this field. Point to an input.")
    try:
        scaled([place.value for place in found], 1)
    except ValueError:
        raise InputError("/vary", "This is no number, quantity or law. Point to one that is inside it.") from None
    return found


def _measure(value: Any) -> tuple[float, str | None]:
    """The figure by which an input is known, and its unit."""
    number = number_of(value)
    if isinstance(number, Quantity):
        return number.value, number.unit
    leading = leading_number(value)
    if leading is None or leading[0] == "rate" or isinstance(value, list):
        raise InputError("/vary", "This has no one figure to sweep. Point to a number inside it.")
    return leading[1], value.get("unit") if isinstance(value, dict) else None


def _values(given: list[Any] | None, current: float, unit: str | None) -> list[float]:
    """In `unit`, and in rising order."""
    if given is None:
        if not current:
            raise InputError("/values", "The input is 0 now, so it has no half or double. Give its `values`.")
        return sorted({current if factor == 1 else float(figure(current * factor)) for factor in _FACTORS})
    values = set()
    for position, value in enumerate(given):
        number = number_of(value)
        if isinstance(number, float) and unit is None:
            values.add(number)
        elif isinstance(number, Quantity) and unit and parse_unit(number.unit).dimension == parse_unit(unit).dimension:
            values.add(float(figure(Quantity.from_si(number.si, unit).value, _DIGITS)))
        else:
            example = f"{figure(current)} {unit}" if unit else figure(current)
            raise InputError(f"/values/{position}", f"Give a value like the present one, such as {example}.")
    return sorted(values)


def _changed(found: list[Place], value: float, current: float) -> Json:
    """The first input takes the value, and any others keep their proportion to it."""
    if current and math.isfinite(value / current) and (len(found) > 1 or number_of(found[0].value) is None):
        return {place.pointer: tidy(scaled(place.value, value / current or 1e-300, _DIGITS)) for place in found}
    number = number_of(found[0].value)
    return {found[0].pointer: tidy(f"{value!r} {number.unit}" if isinstance(number, Quantity) else value)}
