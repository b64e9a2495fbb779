"""Stored products and their revisions."""

from typing import Annotated, TypeVar

from fastapi import Request, Response

from durance_gateway import storage
from durance_gateway.documents import check_meaning
from durance_gateway.routes.dependencies import WRITES, CallerDep, DatabaseDep, IdempotencyDep, IfMatch, resource_router
from durance_gateway.routes.replies import location, reply, warned
from durance_gateway.schemas.assessment import ASSESSMENT_EXAMPLE
from durance_gateway.schemas.storage import (
    NewProduct,
    NewRevision,
    Paging,
    ProductName,
    ProductPage,
    Revision,
    RevisionPage,
    StoredProduct,
)
from durance_shared.core.json_text import repeated_keys, to_json
from durance_shared.core.results import Notice
from durance_shared.web.faults import read_json, validate
from durance_shared.web.openapi import JsonBody
from durance_shared.web.routes import RawBody, query_of

_New = TypeVar("_New", bound=NewRevision)
_Paging = Annotated[Paging, query_of(Paging)]
_NAME_EXAMPLE = {"name": "Cleaning fan"}
_REVISION_EXAMPLE = {"stage": "proposal", "document": ASSESSMENT_EXAMPLE}
router = resource_router("products")


def _read(body: bytes, schema: type[_New]) -> tuple[_New, str, list[Notice]]:
    """The request, its document in the caller's own words, and its warnings."""
    request = read_json(body)
    new = validate(schema, request)
    check_meaning(new.document, request, "/document")
    return new, to_json(request["document"]).decode(), repeated_keys(body, request)


@router.post(
    "/v1/products",
    summary="Store a product, with its first revision",
    status_code=201,
    response_model=StoredProduct,
    openapi_extra=JsonBody(NewProduct, _NAME_EXAMPLE | _REVISION_EXAMPLE),
    dependencies=WRITES,
)
def create_product(request: Request, body: RawBody, caller: CallerDep, idempotency: IdempotencyDep) -> Response:
    new, document, notices = _read(body, NewProduct)
    product = idempotency.once(StoredProduct, lambda session: storage.products.create(session, caller, new, document))
    return reply(warned(product, notices), 201, location(request, f"/v1/products/{product.id}"))


@router.get("/v1/products", summary="List the products, oldest first", response_model=ProductPage)
def list_products(paging: _Paging, caller: CallerDep, database: DatabaseDep) -> Response:
    with database.read() as session:
        return reply(storage.products.listed(session, caller.workspace, paging))


@router.get(
    "/v1/products/{product_id}",
    summary="Read a product's name, latest revision number and ETag",
    response_model=StoredProduct,
)
def get_product(product_id: str, caller: CallerDep, database: DatabaseDep) -> Response:
    with database.read() as session:
        return reply(storage.products.get(session, caller.workspace, product_id))


@router.patch(
    "/v1/products/{product_id}",
    summary="Rename a product",
    response_model=StoredProduct,
    openapi_extra=JsonBody(ProductName, _NAME_EXAMPLE),
    dependencies=WRITES,
)
def rename_product(
    product_id: str, body: RawBody, caller: CallerDep, database: DatabaseDep, if_match: IfMatch = None
) -> Response:
    request = read_json(body)
    name = validate(ProductName, request).name
    with database.write_to(caller.workspace) as session:
        product = storage.products.rename(session, caller.workspace, product_id, if_match, name)
    return reply(warned(product, repeated_keys(body, request)))


@router.delete(
    "/v1/products/{product_id}",
    summary="Delete a product, with all its revisions and assessments",
    status_code=204,
    dependencies=WRITES,
)
def delete_product(product_id: str, caller: CallerDep, database: DatabaseDep, if_match: IfMatch = None) -> Response:
    with database.write_to(caller.workspace) as session:
        storage.products.delete(session, caller.workspace, product_id, if_match)
    return Response(status_code=204)


@router.post(
    "/v1/products/{product_id}/revisions",
    summary="Store a product's next revision",
    status_code=201,
    response_model=StoredProduct,
    openapi_extra=JsonBody(NewRevision, _REVISION_EXAMPLE),
    dependencies=WRITES,
)
def create_revision(
    request: Request,
    product_id: str,
    body: RawBody,
    caller: CallerDep,
    idempotency: IdempotencyDep,
    if_match: IfMatch = None,
) -> Response:
    new, document, notices = _read(body, NewRevision)
    product = idempotency.once(
        StoredProduct, lambda session: storage.products.revise(session, caller, product_id, if_match, new, document)
    )
    address = location(request, f"/v1/products/{product_id}/revisions/{product.latest_revision}")
    return reply(warned(product, notices), 201, address)


@router.get(
    "/v1/products/{product_id}/revisions",
    summary="List a product's revisions, oldest first",
    response_model=RevisionPage,
)
def list_revisions(product_id: str, paging: _Paging, caller: CallerDep, database: DatabaseDep) -> Response:
    with database.read() as session:
        return reply(storage.products.revisions(session, caller.workspace, product_id, paging))


@router.get(
    "/v1/products/{product_id}/revisions/{number}",
    summary="Read a revision, with its document",
    response_model=Revision,
)
def get_revision(product_id: str, number: int, caller: CallerDep, database: DatabaseDep) -> Response:
    with database.read() as session:
        summary, document = storage.products.revision(session, caller.workspace, product_id, number)
    return reply(summary, document=document)
