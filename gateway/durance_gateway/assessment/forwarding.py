"""A request for one service, with whatever it needs from the others worked out first."""

from typing import Any

from starlette.concurrency import run_in_threadpool

from durance_gateway.assessment.aim import aim
from durance_gateway.assessment.allocate import with_marginal_lives
from durance_gateway.assessment.check import budgets_need_lives
from durance_gateway.assessment.load import Loaded, load_parts
from durance_gateway.assessment.load.origins import Origins
from durance_gateway.assessment.resolve import meet_needs, resolve, resolve_fields
from durance_gateway.documents import Json, needs_of
from durance_gateway.upstream.services import Services
from durance_shared.core.errors import InputError, ProblemError
from durance_shared.core.json_text import from_json, repeated_keys, to_json
from durance_shared.core.results import Notice
from durance_shared.methods.sizing.one_model import operation_of, refusal_of, sizing
from durance_shared.parts.lives import LifeFigures, LifeResult
from durance_shared.parts.operations import Operation
from durance_shared.product.document import Product
from durance_shared.schemas.size import SIZE, SizeRequest
from durance_shared.schemas.system_rollup.evaluate import EVALUATE
from durance_shared.web.faults import fault_at, read_json, refusal, refusals, validate


async def forward(services: Services, operation: Operation, body: bytes) -> bytes:
    """The service validates the request and the gateway passes its answer on as it is, so neither is parsed twice."""
    if operation is SIZE:
        return await _size(services, body)
    is_product = operation.needs_lives or operation.service == "allocation"
    if not (is_product or operation.life_fields or needs_of(operation)):
        return await services.post(operation.service, operation.name, body)
    request = await run_in_threadpool(read_json, body)
    loaded = await load_parts(services, request) if is_product else Loaded(request, Origins(request))
    if loaded.unloaded and operation.service != "allocation":
        detail = "Nothing loads this part. Name it in one of the `drives`, give it loads, or use /v1/assessments."
        raise refusal([fault_at(request, loaded.unloaded[0], detail)])
    warnings = loaded.warnings
    with loaded.origins.refusals():
        prepared = await _prepared(services, operation, loaded.document)
        if prepared is not request:
            warnings = await run_in_threadpool(repeated_keys, body, request) + warnings
            body = await run_in_threadpool(to_json, prepared)
        answer = await services.post(operation.service, operation.name, body)
    return await run_in_threadpool(_with_warnings, answer, warnings) if warnings else answer


def _with_warnings(answer: bytes, warnings: list[Notice]) -> bytes:
    result = from_json(answer)
    return to_json(result | {"warnings": warnings + result["warnings"]})


async def _prepared(services: Services, operation: Operation, request: Any) -> Any:
    if needs_of(operation):
        return await meet_needs(services, operation, request)
    if operation.life_fields:
        return await resolve_fields(services, request, operation.life_fields)
    if operation.service == "allocation":
        request = (await aim(services, request)).document
    if operation.name == "allocate" and not await run_in_threadpool(budgets_need_lives, request):
        return request
    resolved = await resolve(services, request)
    if operation.service != "allocation":
        return resolved.document
    await run_in_threadpool(validate, Product, resolved.document)
    return await with_marginal_lives(services, resolved)


async def _size(services: Services, body: bytes) -> bytes:
    """A product, or a model that needs another service, is sized here, because the sizing service can call none."""
    document = await run_in_threadpool(read_json, body)
    with refusals(document):
        request = validate(SizeRequest, document)
        operation: Operation = EVALUATE if "root" in request.model else operation_of(request.model)
        if operation.service == SIZE.service and not needs_of(operation):
            return await services.post(SIZE.service, SIZE.name, body)
        trials = sizing(request)
        try:
            model = next(trials)
            while True:
                model = trials.send(await _life(services, operation, model))
        except StopIteration as stop:
            warnings = await run_in_threadpool(repeated_keys, body, document)
            return _with_warnings(to_json(stop.value), warnings)


async def _life(services: Services, operation: Operation, model: Json) -> LifeFigures | InputError:
    try:
        answer = from_json(await forward(services, operation, to_json(model)))
    except ProblemError as error:
        return refusal_of(error)
    figures = LifeResult if "life" in answer else LifeFigures
    return figures.model_validate({name: answer[name] for name in figures.model_fields if name in answer})
