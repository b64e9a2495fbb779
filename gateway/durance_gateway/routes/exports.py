"""Files out: a product document as a workbook."""

from fastapi import Request, Response
from starlette.concurrency import run_in_threadpool

from durance_gateway.routes.dependencies import resource_router
from durance_gateway.schemas.assessment import ASSESSMENT_EXAMPLE
from durance_gateway.workbook import MEDIA_TYPE, export_workbook
from durance_shared.product.document import Product
from durance_shared.web.faults import read_json
from durance_shared.web.lanes import while_caller_waits
from durance_shared.web.openapi import JsonBody, file_content
from durance_shared.web.routes import RawBody

router = resource_router("exports")
_HEADERS = {"Content-Disposition": 'attachment; filename="product.xlsx"', "X-Content-Type-Options": "nosniff"}


@router.post(
    "/v1/exports/workbook",
    summary="Write a product as sheets to edit, which /v1/imports/document reads back",
    response_class=Response,
    responses={200: file_content(MEDIA_TYPE)},
    openapi_extra=JsonBody(Product, ASSESSMENT_EXAMPLE),
)
async def exports_workbook(request: Request, body: RawBody) -> Response:
    async with while_caller_waits(request.receive):
        workbook = await run_in_threadpool(lambda: export_workbook(read_json(body)))
    return Response(workbook, headers=_HEADERS, media_type=MEDIA_TYPE)
