"""Puts a job's result together from the stored answers, which are passed on unparsed."""

import json
from collections.abc import Iterable, Iterator

from durance_gateway import storage
from durance_gateway.jobs import simulations
from durance_gateway.jobs.plans import read_plan, swept_values
from durance_gateway.schemas.jobs import UNFINISHED, SweptField
from durance_gateway.storage.database import Database
from durance_shared.core.errors import Problem, ProblemError
from durance_shared.core.json_text import to_json
from durance_shared.core.limits import MAX_BODY_BYTES

_Answers = Iterable[tuple[int, int, bytes]]


def _page(answers: _Answers, sweep: list[SweptField] | None, limit: int) -> bytes:
    """Up to `limit` items as JSON, fewer if they would not fit in a body."""
    items: list[bytes] = []
    size = 0
    next_number = None
    for number, status, answer in answers:
        if len(items) == limit or size > MAX_BODY_BYTES:
            next_number = number
            break
        head = {"index": number}
        if sweep:
            # JSON has no NaN or infinity, so a swept one is shown as text.
            head["values"] = json.loads(to_json(swept_values(sweep, number)), parse_constant=str)
        name = b"result" if status == 200 else b"problem"
        items.append(b'%b,"%b":%b}' % (to_json(head)[:-1], name, answer))
        size += len(items[-1])
    return b'{"items":[%b],"next_offset":%b}' % (b",".join(items), to_json(next_number))


def _results(answers: _Answers) -> Iterator[bytes]:
    """Raises the first problem."""
    for _, status, answer in answers:
        if status != 200:
            problem = Problem.model_validate_json(answer)
            raise ProblemError(status, problem.code, problem.detail, problem.errors)
        yield answer


def result_of(database: Database, workspace: str, job_id: str, offset: int, limit: int) -> bytes:
    """A finished job's result as JSON. `offset` and `limit` page the items of a batch or a sweep."""
    with database.read() as session:
        job = storage.jobs.get(session, workspace, job_id)
        if job.status in UNFINISHED:
            detail = f"The job has done {job.progress.done} of {job.progress.total}. Ask again when it has finished."
            raise ProblemError(409, "job_unfinished", detail, headers={"Retry-After": "1"})
        if job.kind in ("batch", "sweep"):
            sweep = read_plan(storage.jobs.plan_of(session, job_id)).sweep if job.kind == "sweep" else None
            return _page(storage.jobs.answers(session, job_id, offset), sweep, limit)
        if job.status == "cancelled":
            raise ProblemError(409, "job_cancelled", "The job was cancelled, and has no result. Submit it again.")
        results = _results(storage.jobs.answers(session, job_id))
        return simulations.pool(results) if job.kind == "simulation" else next(results)
