"""First lives for the parts that have none."""

from typing import Annotated

from fastapi import Response

from durance_gateway.documents import Json
from durance_gateway.estimates.estimating import estimate
from durance_gateway.library.applying import apply_stored, reported, sources_of_lives
from durance_gateway.routes.dependencies import CallerDep, DatabaseDep, resource_router
from durance_gateway.routes.replies import reply, warned
from durance_gateway.schemas.estimates import ESTIMATES_EXAMPLE, Estimates
from durance_gateway.schemas.library import ApplyOptions
from durance_gateway.storage.database import Database
from durance_shared.core.json_text import repeated_keys
from durance_shared.product.document import Product
from durance_shared.web.faults import read_json
from durance_shared.web.openapi import JsonBody
from durance_shared.web.routes import RawBody, query_of

router = resource_router("estimates")


def estimate_with_library(database: Database, workspace: str, document: Json, options: ApplyOptions) -> Estimates:
    """The part library comes first: it knows the very part, and an estimate only its kind."""
    applied = apply_stored(database, workspace, document, options)
    found = estimate(applied.document, sources_of_lives(document, applied))
    return found.model_copy(update={"warnings": reported(applied) + found.warnings})


@router.post(
    "/v1/estimates",
    summary="Tell each part's kind, and give the parts that have no life a rough one",
    response_model=Estimates,
    openapi_extra=JsonBody(Product, ESTIMATES_EXAMPLE),
)
def estimates(
    body: RawBody,
    options: Annotated[ApplyOptions, query_of(ApplyOptions)],
    caller: CallerDep,
    database: DatabaseDep,
) -> Response:
    document = read_json(body)
    found = estimate_with_library(database, caller.workspace, document, options)
    return reply(warned(found, repeated_keys(body, document)))
