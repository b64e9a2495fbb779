"""How a product's result follows its inputs."""

from functools import partial

from fastapi import Response
from starlette.concurrency import run_in_threadpool

from durance_gateway.assessment.sensitivity import sensitivity
from durance_gateway.assessment.sweep import sweep, swept
from durance_gateway.reports.sweep_plot import MEDIA_TYPE, sweep_plot
from durance_gateway.routes.dependencies import ServicesDep, resource_router
from durance_gateway.routes.spelling import forgiving
from durance_gateway.schemas.assessment import ASSESSMENT_EXAMPLE
from durance_gateway.schemas.what_if import SWEEP_EXAMPLE, Sensitivity, Sweep, SweepRequest
from durance_gateway.upstream.services import Services
from durance_shared.product.document import Product
from durance_shared.web.openapi import JsonBody, file_content
from durance_shared.web.routes import Answer, RawBody, json_response

router = resource_router("assessments")


def answers(services: Services) -> dict[str, Answer]:
    """The calculations of this module that take JSON, by path."""
    return {"/v1/sensitivities": partial(sensitivity, services), "/v1/sweeps": partial(sweep, services)}


@router.post(
    "/v1/sensitivities",
    summary="Rank the inputs to which a product's risk is most sensitive",
    response_model=Sensitivity,
    openapi_extra=JsonBody(Product, ASSESSMENT_EXAMPLE),
)
async def rank_inputs(services: ServicesDep, body: RawBody) -> Response:
    return json_response(await forgiving(Product, partial(sensitivity, services), body))


@router.post(
    "/v1/sweeps",
    summary="Assess a product over the values of one input",
    response_model=Sweep,
    openapi_extra=JsonBody(SweepRequest, SWEEP_EXAMPLE),
)
async def sweep_input(services: ServicesDep, body: RawBody) -> Response:
    return json_response(await forgiving(SweepRequest, partial(sweep, services), body))


@router.post(
    "/v1/sweeps/plot",
    summary="Plot a sweep, as SVG",
    response_class=Response,
    responses={200: file_content(MEDIA_TYPE)},
    openapi_extra=JsonBody(SweepRequest, SWEEP_EXAMPLE),
)
async def plot_sweep(services: ServicesDep, body: RawBody) -> Response:
    picture = await run_in_threadpool(sweep_plot, await forgiving(SweepRequest, partial(swept, services), body))
    return Response(picture, media_type=MEDIA_TYPE, headers={"Content-Security-Policy": "default-src 'none'"})
