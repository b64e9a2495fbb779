"""The gateway as an ASGI application."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial

from fastapi import FastAPI
from pydantic_core import to_json
from starlette.concurrency import run_in_threadpool

from durance_gateway.assessment import assess
from durance_gateway.resolving import resolve_lives
from durance_gateway.services import Services
from durance_gateway.settings import Settings
from durance_shared.operations import SERVICES, Operation, operations_of
from durance_shared.product import Product
from durance_shared.schemas.assessment import ASSESSMENT_EXAMPLE, Assessment
from durance_shared.schemas.unit_list import UnitList, unit_list
from durance_shared.web.app import add_calculation, base_app
from durance_shared.web.faults import read_json
from durance_shared.web.service import add_operation


async def _forward(services: Services, operation: Operation, body: bytes) -> bytes:
    """The service validates the request and the gateway passes its answer on as it is, so neither is parsed twice."""
    if operation.needs_lives:
        document = await run_in_threadpool(read_json, body)
        if await resolve_lives(services, document):
            body = await run_in_threadpool(to_json, document)
    return await services.post(operation.service, operation.name, body)


def create_app() -> FastAPI:
    services = Services(Settings())

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        await services.close()

    app = base_app("Durance", services.check_ready, lifespan=lifespan)
    add_calculation(
        app,
        "/v1/assessments",
        partial(assess, services),
        summary="Say which parts of a product miss their reliability budget",
        request=Product,
        result=Assessment,
        example=ASSESSMENT_EXAMPLE,
    )
    for service in SERVICES:
        for operation in operations_of(service):
            add_operation(app, operation, partial(_forward, services, operation))

    @app.get("/v1/units", operation_id="units", tags=["units"], summary="List the units")
    async def units() -> UnitList:
        return unit_list()

    return app
