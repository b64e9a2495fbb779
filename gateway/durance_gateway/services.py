"""Calls to the four services, over httpx whether they are in this process or on the network."""

import asyncio
import logging
from collections.abc import Awaitable
from typing import TypeVar

import httpx
from pydantic import ValidationError
from uvicorn.importer import import_from_string

from durance_gateway.settings import Settings
from durance_shared.errors import Problem, ProblemError
from durance_shared.operations import SERVICES, Service

_T = TypeVar("_T")
_READINESS_TIMEOUT = 3.0
_log = logging.getLogger(__name__)


def _client(service: Service, url: str | None) -> httpx.AsyncClient:
    if url is not None:
        # uvicorn drops a connection that is idle for 5 s; letting go sooner avoids reusing one as it closes.
        return httpx.AsyncClient(base_url=url, timeout=None, trust_env=False, limits=httpx.Limits(keepalive_expiry=2))
    app = import_from_string(f"durance_{service.replace('-', '_')}.app:create_app")()
    return httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url=f"http://{service}", trust_env=False)


def _unavailable(service: Service, what: str) -> ProblemError:
    return ProblemError(503, "service_unavailable", f"The {service} service {what}.")


class Services:
    """Keeps one client for each service."""

    def __init__(self, settings: Settings) -> None:
        self._timeout = settings.service_timeout
        self._clients = {service: _client(service, settings.url_of(service)) for service in SERVICES}

    async def post(self, service: Service, name: str, body: bytes) -> bytes:
        return await self._send(service, "POST", f"/v1/{service}/{name}", body, self._timeout)

    async def check_ready(self) -> None:
        timeout = min(self._timeout, _READINESS_TIMEOUT)
        await together(*(self._send(service, "GET", "/health/ready", None, timeout) for service in SERVICES))

    async def close(self) -> None:
        for client in self._clients.values():
            await client.aclose()

    async def _send(self, service: Service, method: str, path: str, body: bytes | None, timeout: float) -> bytes:
        headers = {"content-type": "application/json"}
        try:
            # httpx times each read apart, and an in-process call not at all.
            async with asyncio.timeout(timeout):
                response = await self._clients[service].request(method, path, content=body, headers=headers)
        except TimeoutError:
            detail = f"The {service} service did not answer within {timeout:g} s."
            raise ProblemError(504, "service_timeout", detail) from None
        except httpx.HTTPError as error:
            _log.warning("The %s service cannot be reached: %r", service, error)
            raise _unavailable(service, "cannot be reached") from None
        if response.status_code == 200 and response.headers.get("content-type", "").startswith("application/json"):
            return response.content
        try:
            problem = Problem.model_validate_json(response.content)
        except ValidationError:
            problem = None
        if problem is None or response.status_code not in (400, 413, 422):
            raise _unavailable(service, f"gave no usable answer (status {response.status_code})")
        raise ProblemError(problem.status, problem.code, problem.detail, problem.errors)


async def together(*calls: Awaitable[_T]) -> list[_T]:
    """Run calls at once. If several fail, the first in order is raised, so one request always gets one answer."""
    results = []
    for outcome in await asyncio.gather(*calls, return_exceptions=True):
        if isinstance(outcome, BaseException):
            raise outcome
        results.append(outcome)
    return results
