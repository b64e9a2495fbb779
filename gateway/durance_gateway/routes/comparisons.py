"""Comparisons of posted variants and of stored revisions."""

from functools import partial
from typing import Annotated

from fastapi import Response
from starlette.concurrency import run_in_threadpool

from durance_gateway.comparison import compare
from durance_gateway.documents import Json, check_meaning
from durance_gateway.routes.dependencies import CallerDep, DatabaseDep, ServicesDep, resource_router
from durance_gateway.routes.replies import reply
from durance_gateway.routes.stored_assessments import revision_input
from durance_gateway.schemas.assessment import ASSESSMENT_EXAMPLE
from durance_gateway.schemas.comparison import Comparison, Variants
from durance_gateway.schemas.storage import RevisionPair
from durance_gateway.upstream.services import Services
from durance_shared.core.json_text import repeated_keys, to_json
from durance_shared.core.results import Notice
from durance_shared.core.unused import unused_warnings
from durance_shared.web.faults import read_json, validate
from durance_shared.web.openapi import JsonBody
from durance_shared.web.routes import Answer, RawBody, json_response, query_of

router = resource_router("comparisons")
_LIGHTER = {**ASSESSMENT_EXAMPLE, "duty": {"days_per_year": 100, "hours_per_day": 16}}
_EXAMPLE = {"before": ASSESSMENT_EXAMPLE, "after": _LIGHTER}


def _read(body: bytes) -> tuple[Json, Json, int, list[Notice]]:
    request = read_json(body)
    variants = validate(Variants, request)
    check_meaning(variants.before, request, "/before")
    check_meaning(variants.after, request, "/after")
    return request["before"], request["after"], variants.max_effects, repeated_keys(body, request)


async def _answer(services: Services, body: bytes) -> bytes:
    comparison = await compare(services, *await run_in_threadpool(_read, body))
    return await run_in_threadpool(to_json, comparison)


def answers(services: Services) -> dict[str, Answer]:
    """The calculations of this module that take JSON, by path."""
    return {"/v1/comparisons": partial(_answer, services)}


@router.post(
    "/v1/comparisons",
    summary="Say what differs between two product documents, and what each change does",
    response_model=Comparison,
    openapi_extra=JsonBody(Variants, _EXAMPLE),
)
async def compare_variants(services: ServicesDep, body: RawBody) -> Response:
    return json_response(await _answer(services, body))


@router.get(
    "/v1/products/{product_id}/comparison",
    summary="Say what differs between two revisions, and what each change does",
    response_model=Comparison,
)
async def compare_revisions(
    product_id: str,
    pair: Annotated[RevisionPair, query_of(RevisionPair)],
    caller: CallerDep,
    database: DatabaseDep,
    services: ServicesDep,
) -> Response:
    read = partial(revision_input, database, caller.workspace, library=pair.prefer if pair.library else None)
    before, old = await run_in_threadpool(read, product_id, pair.before)
    after, new = await run_in_threadpool(read, pair.after_product or product_id, pair.after)
    notes = old.warnings + [notice for notice in new.warnings if notice not in old.warnings]
    notes += unused_warnings(pair.unused())
    return await run_in_threadpool(reply, await compare(services, before, after, pair.max_effects, notes))
