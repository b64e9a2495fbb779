"""Assessments, and every service's calculations at their own paths."""

from functools import partial

from fastapi import APIRouter, Response

from durance_gateway.assessment.forwarding import forward
from durance_gateway.assessment.pipeline import assess
from durance_gateway.routes.dependencies import ServicesDep, resource_router
from durance_gateway.routes.spelling import forgiving
from durance_gateway.schemas.assessment import ASSESSMENT_EXAMPLE, Assessment
from durance_gateway.upstream.services import Services
from durance_shared.parts.operations import SERVICES, Operation
from durance_shared.product.document import Product
from durance_shared.schemas.services import operations_of
from durance_shared.web.openapi import PROBLEMS, JsonBody
from durance_shared.web.routes import Answer, RawBody, add_file_operation, add_operation, json_response

_OPERATIONS = [operation for service in SERVICES for operation in operations_of(service)]


async def _forward_file(services: Services, operation: Operation, body: bytes, query: str) -> bytes:
    return await services.post(operation.service, f"{operation.name}/file?{query}", body)


def answers(services: Services) -> dict[str, Answer]:
    """The calculations of this module that take JSON, by path."""
    forwarded = {operation.path: partial(forward, services, operation) for operation in _OPERATIONS}
    return {"/v1/assessments": partial(assess, services), **forwarded}


router = resource_router("assessments")


@router.post(
    "/v1/assessments",
    summary="Say which parts of a product miss their reliability budget",
    response_model=Assessment,
    openapi_extra=JsonBody(Product, ASSESSMENT_EXAMPLE),
)
async def assessments(services: ServicesDep, body: RawBody) -> Response:
    return json_response(await forgiving(Product, partial(assess, services), body))


def operations_router(services: Services) -> APIRouter:
    """The services' own routes, at the same paths."""
    forwarding = APIRouter(responses=PROBLEMS)
    for operation in _OPERATIONS:
        answer = partial(forward, services, operation)
        add_operation(forwarding, operation, partial(forgiving, operation.request, answer))
        if operation.file_options:
            add_file_operation(forwarding, operation, partial(_forward_file, services, operation))
    return forwarding
