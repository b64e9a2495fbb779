"""Assessments of stored revisions: kept, reported and reproduced."""

import math
from itertools import islice
from typing import Annotated, Any

from fastapi import Depends, Request, Response
from starlette.concurrency import run_in_threadpool

from durance_gateway import storage
from durance_gateway.assessment.pipeline import assess
from durance_gateway.documents import Json, differences, seeds_of
from durance_gateway.library.applying import apply_stored, reported
from durance_gateway.reports import MEDIA_TYPES, Filing, read_assessment, report_response
from durance_gateway.routes.dependencies import CallerDep, DatabaseDep, IdempotencyDep, ServicesDep, resource_router
from durance_gateway.routes.replies import location, reply
from durance_gateway.schemas.library import ApplyOptions, LibraryUse, Prefer
from durance_gateway.schemas.storage import (
    AssessmentPage,
    AssessmentPaging,
    AssessmentSummary,
    NewAssessment,
    ReportChoice,
    Reproduction,
    StoredAssessment,
)
from durance_gateway.storage.database import Database
from durance_shared import __version__
from durance_shared.core.json_text import from_json, repeated_keys, to_json
from durance_shared.core.unused import unused_warnings
from durance_shared.web.faults import read_json, validate
from durance_shared.web.openapi import JsonBody, file_content
from durance_shared.web.routes import RawBody, query_of

# Another processor or release of NumPy changes the last digits.
_SAME_FIGURE = 1e-9
_MOST_DIFFERENCES = 100
_FIGURES = ("verdict", "system", "nodes")
_ASSESSMENT = "/v1/products/{product_id}/assessments/{assessment_id}"
_Stored = tuple[AssessmentSummary, dict[str, str]]
router = resource_router("products")


def revision_input(
    database: Database, workspace: str, product_id: str, number: int, library: Prefer | None
) -> tuple[Json, LibraryUse]:
    """A revision's document, with the library applied unless `library` is None."""
    with database.read() as session:
        document = from_json(storage.products.revision(session, workspace, product_id, number)[1])
    if library is None:
        return document, LibraryUse(entries=[], warnings=[])
    applied = apply_stored(database, workspace, document, ApplyOptions(prefer=library))
    return applied.document, LibraryUse(entries=applied.entries, warnings=applied.warnings)


def _stored(product_id: str, assessment_id: str, caller: CallerDep, database: DatabaseDep) -> _Stored:
    """An assessment's summary, and its documents as JSON."""
    with database.read() as session:
        return storage.assessments.get(session, caller.workspace, product_id, assessment_id)


_StoredDep = Annotated[_Stored, Depends(_stored)]


@router.post(
    "/v1/products/{product_id}/revisions/{number}/assessments",
    summary="Assess a revision, and store the result with all that it rests on",
    status_code=201,
    response_model=StoredAssessment,
    openapi_extra=JsonBody(NewAssessment, {"library": True}),
)
async def assess_revision(
    request: Request,
    product_id: str,
    number: int,
    body: RawBody,
    caller: CallerDep,
    database: DatabaseDep,
    services: ServicesDep,
    idempotency: IdempotencyDep,
) -> Response:
    def earlier() -> AssessmentSummary | None:
        with database.read() as session:
            return idempotency.earlier(session, AssessmentSummary)

    def prepare() -> tuple[Json, LibraryUse]:
        new = validate(NewAssessment, read_json(body or b"{}"))
        library = new.prefer if new.library else None
        document, used = revision_input(database, caller.workspace, product_id, number, library)
        with database.read() as session:
            stage = storage.products.revision(session, caller.workspace, product_id, number)[0].stage
        # The revision's own stage wins. The earlier two ask nothing of an assessment.
        if document.get("stage") or stage == "technical":
            document |= {"stage": stage}
        return document | new.model_dump(include={"suggest", "details"}, exclude_none=True), used

    def keep(document: Json, used: LibraryUse, result: bytes) -> AssessmentSummary:
        documents = {"input": document, "library": used, "seeds": seeds_of(document), "result": from_json(result)}
        columns = storage.assessments.columns_of(documents)
        return idempotency.once(
            AssessmentSummary, lambda session: storage.assessments.add(session, caller, product_id, number, columns)
        )

    def answer(assessment_id: str) -> Response:
        summary, documents = _stored(product_id, assessment_id, caller, database)
        headers = location(request, f"/v1/products/{product_id}/assessments/{assessment_id}")
        asked = read_json(body or b"{}")
        if notices := repeated_keys(body, asked) + unused_warnings(validate(NewAssessment, asked).unused()):
            documents |= {"warnings": to_json(notices).decode()}
        return reply(summary, 201, headers, **documents)

    if (summary := await run_in_threadpool(earlier)) is None:
        document, used = await run_in_threadpool(prepare)
        result = await assess(services, await run_in_threadpool(to_json, document))
        async with request.app.state.writers.turn(caller.workspace):
            summary = await run_in_threadpool(keep, document, used, result)
    return await run_in_threadpool(answer, summary.id)


@router.get(
    "/v1/products/{product_id}/assessments",
    summary="List a product's assessments, oldest first",
    response_model=AssessmentPage,
)
def list_assessments(
    product_id: str,
    paging: Annotated[AssessmentPaging, query_of(AssessmentPaging)],
    caller: CallerDep,
    database: DatabaseDep,
) -> Response:
    with database.read() as session:
        return reply(storage.assessments.listed(session, caller.workspace, product_id, paging))


@router.get(
    _ASSESSMENT,
    summary="Read an assessment, with its input, library entries and seeds",
    response_model=StoredAssessment,
)
def get_assessment(stored: _StoredDep) -> Response:
    summary, documents = stored
    return reply(summary, 200, None, **documents)


def _reproduces(stored: Any, repeated: Any) -> bool:
    figures = isinstance(stored, float) and isinstance(repeated, float)
    return figures and math.isclose(stored, repeated, rel_tol=_SAME_FIGURE)


def _as_stored(repeated: Any, stored: Any) -> Any:
    """Without the fields that a later release has added, and in the stored wording: a message is no figure."""
    if isinstance(repeated, dict) and isinstance(stored, dict):
        both = {name: value for name, value in stored.items() if name in repeated}
        return {name: value if name == "message" else _as_stored(repeated[name], value) for name, value in both.items()}
    if isinstance(repeated, list) and isinstance(stored, list) and len(repeated) == len(stored):
        return list(map(_as_stored, repeated, stored))
    return repeated


def _reproduction(stored: _Stored, repeated: bytes) -> Reproduction:
    summary, documents = stored
    figures = {name: value for name, value in from_json(documents["result"]).items() if name in _FIGURES}
    every = differences(figures, _as_stored(from_json(repeated), figures), same=_reproduces)
    found = list(islice(every, _MOST_DIFFERENCES))
    return Reproduction(
        reproduced=not found,
        differences=found,
        stored_engine_version=summary.engine_version,
        engine_version=__version__,
    )


@router.post(
    f"{_ASSESSMENT}/reproduce",
    summary="Repeat a stored assessment with today's engine, and say what differs",
    response_model=Reproduction,
)
async def reproduce_assessment(stored: _StoredDep, services: ServicesDep) -> Response:
    _, documents = stored
    repeated = await assess(services.reusing(None), documents["input"].encode())
    return reply(await run_in_threadpool(_reproduction, stored, repeated))


@router.get(
    f"{_ASSESSMENT}/report",
    summary="Read a stored assessment's report, as HTML, xlsx or CSV",
    response_class=Response,
    responses={200: file_content(*MEDIA_TYPES.values())},
)
def report_assessment(
    choice: Annotated[ReportChoice, query_of(ReportChoice)],
    stored: _StoredDep,
    caller: CallerDep,
    database: DatabaseDep,
) -> Response:
    summary, documents = stored
    with database.read() as session:
        revision, _ = storage.products.revision(session, caller.workspace, summary.product_id, summary.revision)
    filing = Filing(summary.revision, revision.stage, summary.created.date())
    notices = reported(LibraryUse.model_validate_json(documents["library"]))
    result = read_assessment(documents["result"], notices)
    return report_response(result, from_json(documents["input"]), choice.format, filing)
