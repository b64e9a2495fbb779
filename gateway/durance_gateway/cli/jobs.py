"""`durance jobs`."""

import argparse
import asyncio
import glob
import json
import os
import sys
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path
from typing import Any
from uuid import UUID

import httpx

from durance_gateway.cli.terminal import ERROR, Commands, plain
from durance_gateway.imports.product_files import is_json
from durance_gateway.schemas.jobs import UNFINISHED, Job, JobList
from durance_shared.core.errors import PROBLEM_MEDIA_TYPE, Problem, ProblemError
from durance_shared.core.json_text import repeated_keys

_POLL_SECONDS = 0.5
_MOST_RETRIES = 60


@asynccontextmanager
async def _client(url: str | None) -> AsyncIterator[httpx.AsyncClient]:
    """With no URL, a gateway in this process works on the local database for as long as the command runs."""
    key = os.environ.get("DURANCE_API_KEY")
    options: dict[str, Any] = {"headers": {"Authorization": f"Bearer {key}"} if key else {}, "timeout": 120}
    async with AsyncExitStack() as stack:
        if url is None:
            from durance_gateway.app import create_app

            app = create_app()
            await stack.enter_async_context(app.router.lifespan_context(app))
            options["transport"] = httpx.ASGITransport(app)
        yield await stack.enter_async_context(httpx.AsyncClient(base_url=url or "http://durance", **options))


def _content(response: httpx.Response) -> bytes:
    """The body of a success. A refusal is raised with its own words."""
    if response.headers.get("content-type") == PROBLEM_MEDIA_TYPE:
        raise ValueError(Problem.model_validate_json(response.content).detail)
    return response.raise_for_status().content


async def _get(client: httpx.AsyncClient, path: str) -> bytes:
    """Waits out a restart of the gateway or its database."""
    for _ in range(_MOST_RETRIES):
        try:
            if (response := await client.get(path)).status_code not in (429, 502, 503):
                return _content(response)
        except httpx.TransportError:
            pass
        await asyncio.sleep(1)
    return _content(await client.get(path))


async def _follow(client: httpx.AsyncClient, job: Job) -> Job:
    """Show progress until the job ends, and return it as it then is."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = "{task.description}", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    with Progress(*columns, console=Console(stderr=True), redirect_stdout=False) as bar:
        task = bar.add_task(job.status, total=job.progress.total)
        while True:
            failed = f", {job.progress.failed} failed" if job.progress.failed else ""
            bar.update(task, completed=job.progress.done, description=job.status + failed)
            if job.status not in UNFINISHED:
                return job
            await asyncio.sleep(_POLL_SECONDS)
            job = Job.model_validate_json(await _get(client, f"/v1/jobs/{job.id}"))


async def _print_result(client: httpx.AsyncClient, job: Job) -> int:
    job = await _follow(client, job)
    path = f"/v1/jobs/{job.id}/result"
    if job.kind in ("batch", "sweep"):
        offset = 0
        while offset is not None:
            page = json.loads(await _get(client, f"{path}?offset={offset}"))
            for item in page["items"]:
                print(json.dumps(item))
            offset = page["next_offset"]
    else:
        print(json.dumps(json.loads(await _get(client, path))))
    return 0 if job.status == "succeeded" and not job.progress.failed else ERROR


def _read(path: Path, is_product: bool) -> Any:
    from durance_gateway.imports.document import read_product_file, read_values

    source = path.read_bytes(), is_json(path.name)
    try:
        if is_product:
            product = read_product_file(*source)
            values, warnings = product.document, product.warnings
        else:
            values, lines = read_values(*source)
            warnings = repeated_keys(lines.text.encode(), values) if is_json(path.name) else []
    except ProblemError as error:
        raise ValueError(f"{path}: {error}") from None
    for notice in warnings:
        print(plain(f"Warning ({path}): {notice.message}"), file=sys.stderr)
    return values


def _expanded(path: Path) -> list[Path]:
    """The shells of Windows leave `*` and `?` to the program. A name that matches nothing stays, to be refused."""
    if path.exists():
        return [path]
    # Brackets are part of a name there.
    matches = glob.glob(str(path).replace("[", "[[]"))
    return sorted(map(Path, matches)) or [path]


async def _submit(client: httpx.AsyncClient, options: argparse.Namespace) -> int:
    are_products = options.action == "batch" and options.route == "/v1/assessments"
    files = options.files
    if options.action == "batch":
        files = [path for given in files for path in _expanded(given)]
    documents = [_read(path, are_products) for path in files]
    body = {"route": options.route, "requests": documents} if options.action == "batch" else documents[0]
    response = await client.post("/v1/jobs", content=json.dumps(body), headers={"content-type": "application/json"})
    job = Job.model_validate_json(_content(response))
    if options.no_wait:
        print(job.id)
        return 0
    print(f"Job {job.id}", file=sys.stderr)
    return await _print_result(client, job)


async def _wait(client: httpx.AsyncClient, options: argparse.Namespace) -> int:
    return await _print_result(client, Job.model_validate_json(_content(await client.get(f"/v1/jobs/{options.id}"))))


async def _cancel(client: httpx.AsyncClient, options: argparse.Namespace) -> int:
    print(Job.model_validate_json(_content(await client.post(f"/v1/jobs/{options.id}/cancel"))).status)
    return 0


async def _list(client: httpx.AsyncClient, _: argparse.Namespace) -> int:
    for job in JobList.model_validate_json(_content(await client.get("/v1/jobs"))).jobs:
        progress = f"{job.progress.done}/{job.progress.total}"
        print(job.id, f"{job.created:%Y-%m-%d %H:%M}", job.status, progress, job.route, plain(job.name), sep="\t")
    return 0


def add_commands(commands: Commands) -> None:
    statuses = "Exit status: 0 if every item was calculated, whatever its verdict; otherwise 2."
    jobs = commands.add_parser("jobs", epilog=statuses)
    actions = jobs.add_subparsers(dest="action", required=True)

    def add(
        name: str, action: Callable[[httpx.AsyncClient, Any], Awaitable[int]], text: str
    ) -> argparse.ArgumentParser:
        async def call(options: argparse.Namespace) -> int:
            async with _client(options.url) as client:
                return await action(client, options)

        def run(options: argparse.Namespace) -> int:
            try:
                return asyncio.run(call(options))
            except (OSError, ValueError, httpx.HTTPError, httpx.InvalidURL) as error:
                print(plain(str(error)), file=sys.stderr)
            except KeyboardInterrupt:
                print(
                    "The job is kept. Resume with `durance jobs wait`, or use `durance jobs cancel`.", file=sys.stderr
                )
            return ERROR

        parser = actions.add_parser(name, help=text)
        parser.add_argument("--url", help="of a gateway, with its key in DURANCE_API_KEY; by default none is needed")
        parser.set_defaults(run=run)
        return parser

    submit = add("submit", _submit, "run a job document, and print the result")
    submit.add_argument("files", nargs=1, type=Path, metavar="file", help="in JSON or YAML")
    batch = add("batch", _submit, "assess many products, and print a line of JSON for each")
    batch.add_argument("files", nargs="+", type=Path)
    batch.add_argument("--route", default="/v1/assessments", help="another calculation to run on each file")
    for parser in (submit, batch):
        parser.add_argument("--no-wait", action="store_true", help="print the job's id, and return at once")
    add("wait", _wait, "follow a job, and print the result").add_argument("id", type=UUID)
    add("cancel", _cancel, "stop a job").add_argument("id", type=UUID)
    add("list", _list, "list the newest jobs")
