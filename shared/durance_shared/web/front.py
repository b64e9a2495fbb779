"""The outermost middleware: a request's id, its admission, the bounds on its body, its log line and its metrics."""

import asyncio
import logging
import random
import re
from contextlib import nullcontext
from time import perf_counter

from starlette.requests import ClientDisconnect
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from durance_shared.core.errors import PROBLEM_MEDIA_TYPE, ProblemError
from durance_shared.core.interpreter import collection_paused, tune_interpreter
from durance_shared.core.limits import MAX_BODY_BYTES
from durance_shared.web.faults import body_problem
from durance_shared.web.logs import log_request, request_id
from durance_shared.web.metrics import duration_of
from durance_shared.web.settings import ServerSettings

IN_PROCESS = ("in-process", 0)
"""The ASGI `client` of the gateway's calls to a service in its own process. These were admitted and counted already."""

_USABLE_ID = re.compile(rb"[\w.:-]{1,64}")
_METHODS = frozenset({"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"})
_PROBES = frozenset({"/health/live", "/health/ready", "/metrics"})
_SMALL_BODY = 64 * 1024
LARGE_BODY = 256 * 1024
_log = logging.getLogger(__name__)


def problem_response(error: ProblemError) -> Response:
    return Response(error.problem.model_dump_json(), error.problem.status, error.headers, PROBLEM_MEDIA_TYPE)


def internal_error() -> ProblemError:
    return ProblemError(500, "internal_error", "The calculation failed. The server's log has the cause.")


def overloaded(why: str) -> ProblemError:
    return ProblemError(503, "overloaded", f"{why} Try again, or submit a job.")


def _too_large() -> ProblemError:
    detail = f"The body is larger than {MAX_BODY_BYTES >> 20} MiB. Use `quantity` for identical parts, or split it."
    return body_problem(413, "too_large", f"{detail} A STEP file can be zipped, or read with `durance import`.")


class Front:
    def __init__(self, app: ASGIApp, name: str, settings: ServerSettings) -> None:
        self.app = app
        self.name = name
        self.settings = settings
        self.requests = 0
        self.body_bytes = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            tune_interpreter()
        if scope["type"] != "http" or scope.get("client") is IN_PROCESS:
            return await self.app(scope, receive, send)
        started = perf_counter()
        exchange = _Exchange(self, scope, receive, send)
        token = request_id.set(exchange.id)
        self.requests += 1
        try:
            if self.requests > self.settings.max_requests and scope["path"] not in _PROBES:
                raise overloaded("The server has as many requests as it can take.")
            with collection_paused() if exchange.declared > LARGE_BODY else nullcontext():
                await self.app(scope, exchange.receive, exchange.send)
        except ClientDisconnect:
            exchange.status = 499
        except Exception as error:
            if exchange.status:
                raise
            if not isinstance(error, ProblemError):
                _log.exception("The request failed.")
                error = internal_error()
            await problem_response(error)(scope, receive, exchange.send)
        finally:
            self.requests -= 1
            self.body_bytes -= exchange.received
            request_id.reset(token)
            self._record(scope, exchange, perf_counter() - started)

    def _record(self, scope: Scope, exchange: "_Exchange", seconds: float) -> None:
        # Labels come from closed sets, so that no caller can make the metrics grow.
        method = scope["method"]
        path = scope["path"]
        status = exchange.status
        route = getattr(scope.get("route"), "path", "other")
        duration_of(method if method in _METHODS else "other", route, status).observe(seconds)
        if path not in _PROBES or status != 200:
            log_request(
                request_id=exchange.id,
                server=self.name,
                method=method,
                path=path,
                status=status,
                seconds=round(seconds, 6),
                key_id=scope.get("state", {}).get("key_id"),
            )


class _Exchange:
    """One request's `receive` and `send`."""

    def __init__(self, front: Front, scope: Scope, receive: Receive, send: Send) -> None:
        self._front = front
        self._receive = receive
        self._send = send
        self._reading = True
        self.status = 0
        self.received = 0
        headers = dict(scope["headers"])
        length = headers.get(b"content-length", b"")
        self.declared = int(length[:20]) if length.isdigit() else 0
        given_id = headers.get(b"x-request-id", b"")
        self.id: str = given_id.decode() if _USABLE_ID.fullmatch(given_id) else random.randbytes(16).hex()

    async def receive(self) -> Message:
        if not self._reading:
            return await self._receive()
        if self.declared > MAX_BODY_BYTES:
            raise _too_large()
        front = self._front
        try:
            async with asyncio.timeout(front.settings.body_timeout):
                message = await self._receive()
        except TimeoutError:
            detail = f"No more of the body came for {front.settings.body_timeout:g} s."
            raise ProblemError(408, "body_timeout", detail, headers={"Connection": "close"}) from None
        size = len(message.get("body", b""))
        self._reading = message.get("more_body", False)
        self.received += size
        front.body_bytes += size
        if self.received > MAX_BODY_BYTES:
            raise _too_large()
        if self.received > _SMALL_BODY and front.body_bytes > front.settings.max_body_memory_mib << 20:
            raise overloaded("The server holds as many large requests as it can.")
        return message

    async def send(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            self.status = message["status"]
            message["headers"] = [*message.get("headers", ()), (b"x-request-id", self.id.encode())]
            if self.status == 503 and b"retry-after" not in dict(message["headers"]):
                message["headers"].append((b"retry-after", b"1"))
        await self._send(message)
