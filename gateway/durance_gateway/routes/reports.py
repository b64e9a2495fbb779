"""A product in, its report out."""

from functools import partial
from typing import Annotated

from fastapi import Response
from starlette.concurrency import run_in_threadpool

from durance_gateway.assessment.pipeline import assess
from durance_gateway.documents import Json
from durance_gateway.library.applying import apply_stored, reported
from durance_gateway.reports import MEDIA_TYPES, WANTED, read_assessment, report_response
from durance_gateway.reports.html import POLICY, render_drives
from durance_gateway.routes.dependencies import CallerDep, DatabaseDep, ServicesDep, resource_router
from durance_gateway.routes.estimates import estimate_with_library
from durance_gateway.routes.spelling import forgiving
from durance_gateway.schemas.assessment import ASSESSMENT_EXAMPLE
from durance_gateway.schemas.library import ApplyOptions
from durance_gateway.schemas.storage import ReportOptions
from durance_gateway.storage.database import Database
from durance_shared.core.json_text import repeated_keys, to_json
from durance_shared.core.results import Notice
from durance_shared.core.unused import unused_warnings
from durance_shared.product.document import Product
from durance_shared.web.faults import read_json
from durance_shared.web.openapi import JsonBody, file_content
from durance_shared.web.routes import RawBody, query_of

router = resource_router("reports")


def _prepare(database: Database, workspace: str, body: bytes, options: ReportOptions) -> tuple[Json, list[Notice]]:
    document = read_json(body)
    notices = [Notice(code="note", message=text) for text in options.note] + repeated_keys(body, document)
    notices += unused_warnings(options.unused())
    if options.estimate:
        found = estimate_with_library(database, workspace, document, ApplyOptions(prefer=options.prefer))
        document = found.document
        notices += found.warnings
    elif options.library:
        applied = apply_stored(database, workspace, document, ApplyOptions(prefer=options.prefer))
        document = applied.document
        notices += reported(applied)
    return WANTED | document if isinstance(document, dict) else document, notices


@router.post(
    "/v1/reports",
    summary="Assess a product, and return the report as HTML, xlsx or CSV",
    response_class=Response,
    responses={200: file_content(*MEDIA_TYPES.values())},
    openapi_extra=JsonBody(Product, ASSESSMENT_EXAMPLE),
)
async def reports(
    body: RawBody,
    options: Annotated[ReportOptions, query_of(ReportOptions)],
    caller: CallerDep,
    database: DatabaseDep,
    services: ServicesDep,
) -> Response:
    async def report(posted: bytes) -> Response:
        document, notices = await run_in_threadpool(_prepare, database, caller.workspace, posted, options)
        answer = await assess(services, await run_in_threadpool(to_json, document))
        result = await run_in_threadpool(read_assessment, answer, notices)
        return await run_in_threadpool(report_response, result, document, options.format)

    return await forgiving(Product, report, body)


@router.post(
    "/v1/reports/drives",
    summary="Assess a product, and return only the drawings of its drives, as HTML",
    response_class=Response,
    responses={200: file_content(MEDIA_TYPES["html"])},
    openapi_extra=JsonBody(Product, ASSESSMENT_EXAMPLE),
)
async def reports_drives(body: RawBody, services: ServicesDep) -> Response:
    answer = await forgiving(Product, partial(assess, services), body)
    drawings = await run_in_threadpool(lambda: render_drives(read_assessment(answer, [])))
    headers = {"Content-Security-Policy": POLICY, "X-Content-Type-Options": "nosniff"}
    return Response(drawings, headers=headers, media_type=MEDIA_TYPES["html"])
