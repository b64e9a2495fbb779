"""An assessment from end to end."""

from starlette.concurrency import run_in_threadpool

from durance_gateway.assessment.advise import advise
from durance_gateway.assessment.answer import answer
from durance_gateway.assessment.details import calculations, coverages, resolved_modes, screening_checks
from durance_gateway.assessment.evaluate import Evaluated, evaluate
from durance_gateway.assessment.margin import find_margin
from durance_gateway.assessment.roll_up import when_new
from durance_gateway.assessment.wear_limits import wear_limits
from durance_gateway.documents import Json
from durance_gateway.upstream.services import Services
from durance_shared.core.json_text import repeated_keys, to_json
from durance_shared.web.faults import read_json


async def assess(services: Services, body: bytes) -> bytes:
    """But for a plan and the wear limits, the number of service calls does not grow with the number of parts."""
    document = await run_in_threadpool(read_json, body)
    evaluated = await evaluate(services, document)
    with evaluated.loaded.origins.refusals():
        margin = await find_margin(services, evaluated)
        advice = await advise(services, document, evaluated)
    detailed = evaluated.checked.tree.product.details
    details = await _details(services, evaluated) if detailed else {}
    start = await when_new(services, evaluated.checked, evaluated.resolved) if detailed else None
    assessment = await run_in_threadpool(answer, evaluated, margin, advice, details, start)
    if repeated := await run_in_threadpool(repeated_keys, body, document):
        assessment = assessment.model_copy(update={"warnings": repeated + assessment.warnings})
    return await run_in_threadpool(to_json, assessment)


async def _details(services: Services, evaluated: Evaluated) -> Json:
    modes = await run_in_threadpool(resolved_modes, evaluated)
    return {
        "calculations": await run_in_threadpool(calculations, evaluated, modes),
        "coverage": await run_in_threadpool(list, coverages(evaluated, modes)) or None,
        "screening": await run_in_threadpool(list, screening_checks(evaluated)) or None,
        "wear_limits": await wear_limits(services, evaluated, modes) or None,
    }
