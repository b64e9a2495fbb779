"""Submit a job, follow it, fetch its result, cancel it."""

from collections.abc import Collection
from typing import TYPE_CHECKING, Annotated, Any
from uuid import UUID

from fastapi import Query, Request, Response

from durance_gateway import storage
from durance_gateway.jobs.plans import cut
from durance_gateway.jobs.results import result_of
from durance_gateway.routes.dependencies import (
    WRITES,
    CallerDep,
    DatabaseDep,
    Idempotency,
    IdempotencyDep,
    resource_router,
)
from durance_gateway.routes.replies import location, reply, warned
from durance_gateway.schemas.assessment import ASSESSMENT_EXAMPLE
from durance_gateway.schemas.jobs import MAX_ITEMS, Job, JobItems, JobList, JobRequest, PooledSimulation
from durance_shared.core.errors import ProblemError
from durance_shared.core.json_text import repeated_keys
from durance_shared.web.faults import read_json, refusals, validate
from durance_shared.web.openapi import JsonBody
from durance_shared.web.routes import RawBody, json_response

if TYPE_CHECKING:
    from sqlmodel import Session

_Offset = Annotated[int, Query(ge=0, le=10**9)]
_Result = JobItems | PooledSimulation | dict[str, Any]
_EXAMPLE = {"route": "/v1/assessments", "requests": [ASSESSMENT_EXAMPLE]}
router = resource_router("jobs")


def store(body: bytes, idempotency: Idempotency, routes: Collection[str], max_jobs: int) -> Job:
    """Checks a job, cuts it into chunks and stores it. The application gives it a lane, as it does a calculation."""
    document = read_json(body)
    with refusals(document):
        job = validate(JobRequest, document)
        plan, requests = cut(job, routes)

    def create(session: "Session") -> Job:
        if storage.jobs.count_unfinished(session, idempotency.workspace) >= max_jobs:
            detail = f"This workspace has {max_jobs} unfinished jobs. Wait for one, or cancel one."
            raise ProblemError(429, "too_many_jobs", detail, headers={"Retry-After": "10"})
        return storage.jobs.create(session, idempotency.workspace, job, plan, requests)

    return warned(idempotency.once(Job, create), repeated_keys(body, document))


@router.post(
    "/v1/jobs",
    summary="Submit a calculation, a batch, a sweep or a simulation",
    status_code=202,
    response_model=Job,
    openapi_extra=JsonBody(JobRequest, _EXAMPLE),
    dependencies=WRITES,
)
async def submit_job(request: Request, body: RawBody, idempotency: IdempotencyDep) -> Response:
    state = request.app.state
    job = await state.store_job(body, idempotency, state.calculations, state.settings.max_jobs)
    state.dispatcher.wake()
    return reply(job, 202, location(request, f"/v1/jobs/{job.id}"))


@router.get("/v1/jobs")
def list_jobs(
    caller: CallerDep, database: DatabaseDep, offset: _Offset = 0, limit: Annotated[int, Query(ge=1, le=1000)] = 100
) -> JobList:
    with database.read() as session:
        return JobList(jobs=storage.jobs.listed(session, caller.workspace, offset, limit))


@router.get("/v1/jobs/{job_id}")
def get_job(job_id: UUID, caller: CallerDep, database: DatabaseDep) -> Job:
    with database.read() as session:
        return storage.jobs.get(session, caller.workspace, str(job_id))


@router.get("/v1/jobs/{job_id}/result", response_model=_Result)
def get_job_result(
    job_id: UUID,
    caller: CallerDep,
    database: DatabaseDep,
    offset: _Offset = 0,
    limit: Annotated[int, Query(ge=1, le=MAX_ITEMS)] = MAX_ITEMS,
) -> Response:
    """A calculation or a simulation gives its route's own answer. A batch or a sweep gives a page of items."""
    return json_response(result_of(database, caller.workspace, str(job_id), offset, limit))


@router.post("/v1/jobs/{job_id}/cancel", dependencies=WRITES)
def cancel_job(job_id: UUID, caller: CallerDep, database: DatabaseDep) -> Job:
    """The items that are done stay readable. A job that has finished is left as it is."""
    with database.write() as session:
        return storage.jobs.cancel(session, caller.workspace, str(job_id))


@router.delete("/v1/jobs/{job_id}", status_code=204, dependencies=WRITES)
def delete_job(job_id: UUID, caller: CallerDep, database: DatabaseDep) -> None:
    with database.write() as session:
        storage.jobs.remove(session, caller.workspace, str(job_id))
