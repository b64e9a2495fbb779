"""A product and a newer export of its list, as one product."""

from fastapi import Response

from durance_gateway.comparison import merge
from durance_gateway.documents import check_meaning
from durance_gateway.routes.dependencies import resource_router
from durance_gateway.routes.replies import reply, warned
from durance_gateway.schemas.merge import MERGE_EXAMPLE, Merge, MergeRequest
from durance_shared.core.json_text import repeated_keys
from durance_shared.product.document import Product
from durance_shared.web.faults import read_json, validate
from durance_shared.web.openapi import JsonBody
from durance_shared.web.routes import RawBody

router = resource_router("merges")


@router.post(
    "/v1/merges",
    summary="Bring a product up to date with a newer export of its list, and keep what was entered",
    response_model=Merge,
    openapi_extra=JsonBody(MergeRequest, MERGE_EXAMPLE),
)
def merges(body: RawBody) -> Response:
    request = read_json(body)
    given = validate(MergeRequest, request)
    check_meaning(given.document, request, "/document")
    check_meaning(Product(root=given.root), request)
    merged = merge(request["document"], request["root"], request.get("earlier_root"))
    return reply(warned(merged, repeated_keys(body, request)))
