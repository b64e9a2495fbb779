"""Builds a service from its list of methods."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from fastapi import APIRouter, FastAPI
from pydantic import BaseModel

from durance_shared.core.errors import within
from durance_shared.core.json_text import repeated_keys
from durance_shared.core.results import Notice, Result
from durance_shared.core.unused import unused_warnings
from durance_shared.parts.life_models import ResolvedLives, batch_schema
from durance_shared.parts.lives import ResolvedLife
from durance_shared.parts.operations import Operation, Service
from durance_shared.web.app import base_app
from durance_shared.web.faults import read_json, read_options, refusals, validate
from durance_shared.web.front import Front
from durance_shared.web.lanes import Lanes
from durance_shared.web.methods import Method
from durance_shared.web.openapi import PROBLEMS
from durance_shared.web.pace import paced
from durance_shared.web.routes import add_file_operation, add_operation
from durance_shared.web.settings import ServerSettings

_DUTY_IGNORED = Notice(
    code="model_duty_ignored",
    message="A `duty` inside a life model does not convert a product's usage. Put that on the node or the product.",
)
_ROUTE_ONLY = "inside a product only the model's life is taken. Ask the model's own route, or leave it out."


def _answerer(schema: type[BaseModel], calculate: Callable[[Any], BaseModel]) -> Callable[[bytes], bytes]:
    def answer(body: bytes) -> bytes:
        document = read_json(body)
        with refusals(document):
            result = calculate(validate(schema, document))
            if isinstance(result, Result):
                result = result.model_copy(update={"warnings": repeated_keys(body, document) + result.warnings})
            return result.model_dump_json().encode()

    return answer


def _file_answerer(
    options: type[BaseModel], from_file: Callable[[bytes, Any], Any], calculate: Callable[[Any], BaseModel]
) -> Callable[[bytes, str], bytes]:
    def answer(body: bytes, query: str) -> bytes:
        with refusals(None):
            return calculate(from_file(body, read_options(options, query))).model_dump_json().encode()

    return answer


def _resolve(predictors: Mapping[str | None, Method], batch: Any) -> ResolvedLives:
    lives = []
    for index in paced([model.type for model in batch.models]):
        model = batch.models[index]
        method = predictors[model.type]
        assert method.predict
        with within(f"/models/{index}"):
            prediction = method.predict(model)
        unanswered = unused_warnings((name, _ROUTE_ONLY) for name in model.given(*model.route_fields))
        lives.append(
            ResolvedLife(
                law=prediction.life,
                method=prediction.method,
                highest_reliability=prediction.highest_reliability,
                warnings=prediction.warnings + unanswered + ([_DUTY_IGNORED] if model.duty else []),
                scatter=prediction.scatter,
                origin=model.origin,
                steps=prediction.steps if batch.steps else None,
                working=method.work_out(model, prediction) if batch.steps and method.work_out else None,
            )
        )
    return ResolvedLives(lives=lives)


def _add_batch(router: APIRouter, service: Service, methods: Sequence[Method], lanes: Lanes) -> None:
    """The route that runs all the life models that an assessment needs of this service."""
    predictors = {method.operation.life_type: method for method in methods if method.predict}
    if not predictors:
        return
    first = next(method.operation for method in methods if method.predict)
    example = {"models": [{"type": first.life_type, **first.example}]}
    summary = "Turn life models into resolved lives, in one batch"
    batch = Operation(service, "resolve", summary, batch_schema(service), ResolvedLives, example)
    add_operation(router, batch, lanes.route(_answerer(batch.request, partial(_resolve, predictors))))


def service_app(service: Service, methods: Sequence[Method]) -> FastAPI:
    settings = ServerSettings()
    lanes = Lanes(settings.queue_timeout)
    router = APIRouter(responses=PROBLEMS)
    for method in methods:
        operation = method.operation
        add_operation(router, operation, lanes.route(_answerer(operation.request, method.calculate)))
        if operation.file_options and method.from_file:
            from_file = _file_answerer(operation.file_options, method.from_file, method.calculate)
            add_file_operation(router, operation, lanes.route(from_file))
    _add_batch(router, service, methods, lanes)
    app = base_app(f"Durance {service}")
    app.include_router(router)
    app.add_middleware(Front, name=service, settings=settings)
    return app
