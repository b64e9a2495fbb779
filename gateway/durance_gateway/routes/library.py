"""The part library."""

from typing import Annotated

from fastapi import Response

from durance_gateway import storage
from durance_gateway.library.applying import apply_stored
from durance_gateway.library.collecting import read_batch
from durance_gateway.routes.dependencies import WRITES, CallerDep, DatabaseDep, IdempotencyDep, IfMatch, resource_router
from durance_gateway.routes.replies import reply, warned
from durance_gateway.schemas.library import (
    ENTRY_EXAMPLE,
    AppliedLibrary,
    ApplyOptions,
    BatchOutcome,
    EntryBatch,
    EntryPage,
    LibraryEntry,
    StoredEntry,
    spaced,
)
from durance_gateway.schemas.storage import Paging
from durance_shared.core.errors import Fault
from durance_shared.core.json_text import repeated_keys
from durance_shared.product.document import Product
from durance_shared.web.faults import read_json, refusal, validate
from durance_shared.web.openapi import JsonBody
from durance_shared.web.routes import RawBody, query_of

router = resource_router("library")
# A part number may hold a slash.
_ENTRY = "/v1/library/parts/{part_number:path}"
_PRODUCT_EXAMPLE = {"root": {"id": "1", "part_number": ENTRY_EXAMPLE["part_number"]}}


@router.get("/v1/library/parts", summary="List the library, by part number", response_model=EntryPage)
def list_entries(paging: Annotated[Paging, query_of(Paging)], caller: CallerDep, database: DatabaseDep) -> Response:
    with database.read() as session:
        return reply(storage.library.listed(session, caller.workspace, paging))


@router.post(
    "/v1/library/parts",
    summary="Store many entries, or those of a tree's nodes",
    response_model=BatchOutcome,
    openapi_extra=JsonBody(EntryBatch, {"entries": [ENTRY_EXAMPLE]}),
    dependencies=WRITES,
)
def add_entries(body: RawBody, caller: CallerDep, idempotency: IdempotencyDep) -> Response:
    request = read_json(body)
    batch = read_batch(request)
    outcome = idempotency.once(BatchOutcome, lambda session: storage.library.put_all(session, caller.workspace, *batch))
    return reply(warned(outcome, repeated_keys(body, request)))


@router.get(_ENTRY, summary="Read one entry", response_model=StoredEntry)
def get_entry(part_number: str, caller: CallerDep, database: DatabaseDep) -> Response:
    with database.read() as session:
        return reply(storage.library.get(session, caller.workspace, spaced(part_number)))


@router.put(
    _ENTRY,
    summary="Store or replace one entry",
    response_model=StoredEntry,
    openapi_extra=JsonBody(LibraryEntry, ENTRY_EXAMPLE),
    dependencies=WRITES,
)
def put_entry(
    part_number: str, body: RawBody, caller: CallerDep, database: DatabaseDep, if_match: IfMatch = None
) -> Response:
    given = read_json(body)
    number = spaced(part_number)
    entry = {"part_number": number, **given} if isinstance(given, dict) else given
    if validate(LibraryEntry, entry).part_number != number:
        raise refusal([Fault(pointer="/part_number", detail="This differs from the part number in the address.")])
    with database.write_to(caller.workspace) as session:
        stored = storage.library.put(session, caller.workspace, entry | {"part_number": number}, if_match)
    return reply(warned(stored, repeated_keys(body, given)))


@router.delete(
    _ENTRY, summary="Delete one entry. Stored assessments keep their copies of it", status_code=204, dependencies=WRITES
)
def delete_entry(part_number: str, caller: CallerDep, database: DatabaseDep, if_match: IfMatch = None) -> Response:
    with database.write_to(caller.workspace) as session:
        storage.library.delete(session, caller.workspace, spaced(part_number), if_match)
    return Response(status_code=204)


@router.post(
    "/v1/library/apply",
    summary="Fill a product document in from the library, and collapse bought assemblies",
    response_model=AppliedLibrary,
    openapi_extra=JsonBody(Product, _PRODUCT_EXAMPLE),
)
def apply_library(
    body: RawBody, options: Annotated[ApplyOptions, query_of(ApplyOptions)], caller: CallerDep, database: DatabaseDep
) -> Response:
    document = read_json(body)
    return reply(warned(apply_stored(database, caller.workspace, document, options), repeated_keys(body, document)))
