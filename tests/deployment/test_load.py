"""Admission, lanes, the rate limit and retries, in one process."""

import asyncio
import gc
import json
import ssl
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from functools import partial

import httpx
import pytest
import trustme

from durance_component_life.app import create_app as component_life_app
from durance_component_life.bearings import rolling_bearing
from durance_gateway.access import rate_limit
from durance_gateway.app import create_app
from durance_gateway.schemas.jobs import Progress
from durance_gateway.settings import Settings
from durance_gateway.storage import keys
from durance_gateway.upstream import clients
from durance_gateway.upstream.services import Services
from durance_shared.core import limits
from durance_shared.core.errors import InputError, ProblemError
from durance_shared.core.interpreter import Collector
from durance_shared.parts.bearings.rolling_bearing import ROLLING_BEARING
from durance_shared.parts.operations import Operation
from durance_shared.web import lanes
from durance_shared.web.app import base_app
from durance_shared.web.front import Front, overloaded
from durance_shared.web.lanes import Lanes
from durance_shared.web.methods import life_model
from durance_shared.web.routes import add_operation
from durance_shared.web.settings import ServerSettings

pytestmark = pytest.mark.anyio


@pytest.fixture
def anyio_backend():
    return "asyncio"


def client_of(app):
    return httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://localhost")


@asynccontextmanager
async def busy(count, body=b"hold", **settings):
    """A server on which `count` requests to /v1/a/heavy are in progress."""
    settings, release, entered = ServerSettings(**settings), threading.Event(), threading.Semaphore(0)
    app, own_lanes = base_app("test"), Lanes(settings.queue_timeout)

    def answer(given):
        if given.startswith(b"hold"):
            entered.release()
            assert release.wait(60)
        return str(1 / len(given)).encode()

    for name in ("heavy", "light"):
        add_operation(app.router, Operation("a", name, "", Progress, Progress, {}), own_lanes.route(answer))
    app.add_middleware(Front, name="test", settings=settings)
    async with client_of(app) as client:
        held = [asyncio.create_task(client.post("/v1/a/heavy", content=body)) for _ in range(count)]
        try:
            for _ in held:
                assert await asyncio.to_thread(entered.acquire, timeout=60)
            yield client
        finally:
            release.set()
        assert all(response.status_code == 200 for response in await asyncio.gather(*held))
        assert (await client.post("/v1/a/heavy", content=body)).status_code == 200


def is_overloaded(response):
    return (response.status_code, response.json()["code"], response.headers["retry-after"]) == (503, "overloaded", "1")


async def test_a_full_server_refuses_but_answers_its_probes():
    async with busy(2, max_requests=2) as client:
        assert is_overloaded(await client.post("/v1/a/light", content=b"1"))
        assert (await client.get("/health/live")).status_code == 200


async def test_a_full_lane_refuses_after_the_wait_and_leaves_other_routes_free():
    async with busy(4, queue_timeout=1) as client:
        assert is_overloaded(await client.post("/v1/a/heavy", content=b"1"))
        assert (await client.post("/v1/a/light", content=b"1")).status_code == 200


async def test_large_bodies_hold_up_only_each_other():
    large = b"hold".ljust(500_000)
    async with busy(2, large, max_body_memory_mib=1) as client:
        assert is_overloaded(await client.post("/v1/a/light", content=large))
        assert (await client.post("/v1/a/heavy", content=b"1")).status_code == 200


async def test_collection_pauses_only_while_a_large_body_is_worked_on():
    async with busy(1):
        assert gc.isenabled()
    async with busy(1, b"hold".ljust(500_000)):
        assert not gc.isenabled()
    assert gc.isenabled()


async def test_a_crash_gives_a_problem_with_a_safe_request_id(caplog):
    async with busy(0) as client:
        response = await client.post("/v1/a/light", content=b"", headers={"X-Request-ID": 'a"b'})
    assert (response.status_code, response.json()["code"]) == (500, "internal_error")
    assert response.headers["x-request-id"].isalnum()
    assert "ZeroDivisionError" in caplog.text


async def test_each_key_has_its_own_rate(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(rate_limit, "monotonic", lambda: clock[0])
    app = create_app(Settings(rate_limit=0.25))
    with app.state.database.write() as session:
        first, second = (keys.create(session, "rates", "")[1] for _ in range(2))
    async with client_of(app) as client:

        async def call(key):
            response = await client.get("/v1/units", headers={"Authorization": f"Bearer {key}"})
            return response.status_code, response.headers.get("retry-after")

        # A burst of 2.5 leaves half a token, and the other half takes 2 s.
        assert [await call(key) for key in (first, first, first, second)] == [(200, None)] * 2 + [
            (429, "2"),
            (200, None),
        ]
        clock[0] = 2
        assert await call(first) == (200, None)


def reply(status, body, kind="application/json"):
    return f"HTTP/1.1 {status} X\r\nContent-Type: {kind}\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode()


GOOD, BUSY = reply(200, "[12]"), reply(503, overloaded("Full.").problem.model_dump_json())
CHUNKED = GOOD.partition(b"Content-Length")[0] + b"Transfer-Encoding: chunked\r\n\r\n2\r\n[1\r\n2\r\n2]\r\n0\r\n\r\n"
ENDED_BY_CLOSING = GOOD.partition(b"Content-Length")[0] + b"Connection: close\r\n\r\n[12]"


@pytest.mark.parametrize(
    ("replicas", "replies", "outcome"),
    [
        (1, [CHUNKED], b"[12]"),
        (1, [ENDED_BY_CLOSING], b"[12]"),
        (1, [b"", GOOD[:-1], GOOD], b"[12]"),
        (1, [b"not HTTP\r\n", b"", GOOD[:-1]], "service_unavailable"),
        (1, [BUSY], "overloaded"),
        (2, [BUSY, GOOD], b"[12]"),
        (2, [BUSY, BUSY], "overloaded"),
        (2, [reply(500, "{}")], "service_unavailable"),
        (1, [reply(200, "<p>", "text/html")], "service_unavailable"),
    ],
)
async def test_retries_are_bounded_and_never_pass_on_half_an_answer(replicas, replies, outcome):
    calls = []

    async def serve(reader, writer):
        calls.append(await reader.readuntil(b"{}"))
        writer.write(replies[len(calls) - 1])
        writer.close()

    async with await asyncio.start_server(serve, "127.0.0.1", 0) as stub:
        url = f"http://127.0.0.1:{stub.sockets[0].getsockname()[1]}"
        services = Services(Settings(wear_url=",".join([url] * replicas)))
        try:
            answer = await services.post("wear", "life", b"{}")
        except ProblemError as error:
            answer = error.problem.code
        await services.close()
    assert (answer, len(calls)) == (outcome, len(replies))


async def test_an_answer_is_freed_without_the_garbage_collector():
    """A server collects seldom, and would hold thousands of bodies meanwhile."""
    services = Services(Settings())
    gc.collect(0)
    gc.disable()
    try:
        await services.post("component-life", "rolling-bearing", json.dumps(ROLLING_BEARING.example).encode())
        responses = [each for each in gc.get_objects(0) if type(each) is httpx.Response]
    finally:
        gc.enable()
    assert responses == []


async def test_what_a_calculation_leaves_in_a_cycle_is_freed_after_five_seconds_of_work(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(lanes, "_collector", Collector(lambda: now[0]))
    left = []

    def answer(_):
        def cycle():
            return cycle

        left.append(weakref.ref(cycle))

    run = Lanes(1).route(answer)
    gc.disable()
    try:
        for now[0] in (0.0, 4.0, 5.0):
            await run(b"")
            assert (left[0]() is None) == (now[0] == 5)
    finally:
        gc.enable()


async def test_a_service_gets_its_urls_path_and_login_but_no_cookie_and_no_proxy(monkeypatch):
    calls = []

    async def serve(reader, writer):
        calls.append((await reader.readuntil(b"{}")).lower())
        writer.write(GOOD.replace(b"\r\n", b"\r\nSet-Cookie: replica=1\r\nConnection: close\r\n", 1))
        writer.close()

    async with await asyncio.start_server(serve, "127.0.0.1", 0) as stub:
        address = f"127.0.0.1:{stub.sockets[0].getsockname()[1]}"
        # Through a proxy, the request line would hold the whole URL.
        monkeypatch.setenv("http_proxy", f"http://{address}")
        monkeypatch.setenv("no_proxy", "")
        services = Services(Settings(wear_url=f"http://a:b@{address}/wear/"))
        for _ in range(2):
            await services.post("wear", "life", b"{}")
        await services.close()
    assert calls[1].startswith(b"post /wear/v1/wear/life ")
    assert b"authorization: basic ytpi" in calls[1]
    assert b"cookie" not in calls[1]


@pytest.mark.parametrize(("trusted", "name"), [(True, "127.0.0.1"), (False, "127.0.0.1"), (True, "other.example")])
async def test_https_needs_a_trusted_certificate_for_the_right_name(trusted, name, tmp_path, monkeypatch, caplog):
    async def serve(reader, writer):
        await reader.readuntil(b"{}")
        writer.write(GOOD)
        writer.close()

    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert(name).configure_cert(context)
    (authority if trusted else trustme.CA()).cert_pem.write_to_path(tmp_path / "trusted.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "trusted.pem"))
    clients._tls.cache_clear()
    async with await asyncio.start_server(serve, "127.0.0.1", 0, ssl=context) as stub:
        services = Services(Settings(wear_url=f"https://127.0.0.1:{stub.sockets[0].getsockname()[1]}"))
        if trusted and name == "127.0.0.1":
            assert await services.post("wear", "life", b"{}") == b"[12]"
        else:
            with pytest.raises(ProblemError, match="cannot be reached"):
                await services.post("wear", "life", b"{}")
            assert "CERTIFICATE_VERIFY_FAILED" in caplog.text
        await services.close()


@pytest.mark.parametrize(("name", "added"), [("own.pem", 1), ("missing.pem", 0)])
async def test_a_companys_authority_does_not_displace_the_public_ones(name, added, tmp_path, monkeypatch):
    trustme.CA().cert_pem.write_to_path(tmp_path / "own.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / name))
    clients._tls.cache_clear()
    public = httpx.create_ssl_context(trust_env=False).get_ca_certs()
    assert len(clients._tls().get_ca_certs()) == len(public) + added


@pytest.mark.parametrize("leaving", ["disconnects", "is cancelled"])
async def test_a_batch_of_lives_stops_when_its_caller_has_left(leaving, monkeypatch):
    """The first life is held until the caller has left. The service's threads are then waited for."""
    pools, entered, release, lives = [], threading.Event(), threading.Event(), []

    def pool(*arguments):
        pools.append(ThreadPoolExecutor(*arguments))
        return pools[-1]

    def predict(model, real=rolling_bearing.predict):
        entered.set()
        assert release.wait(60)
        lives.append(real(model))
        return lives[-1]

    monkeypatch.setattr("durance_shared.web.lanes.ThreadPoolExecutor", pool)
    monkeypatch.setattr("durance_component_life.app.METHODS", [life_model(ROLLING_BEARING, predict)])
    body = json.dumps({"models": [{"type": "rolling_bearing", **ROLLING_BEARING.example}] * 50}).encode()
    if leaving == "disconnects":
        messages = asyncio.Queue()
        messages.put_nowait({"type": "http.request", "body": body})
        scope = {"type": "http", "method": "POST", "path": "/v1/component-life/resolve", "headers": []}
        scope["query_string"] = b""
        call = asyncio.create_task(component_life_app()(scope, messages.get, None))
        leave = partial(messages.put_nowait, {"type": "http.disconnect"})
    else:
        call = asyncio.create_task(Services(Settings()).post("component-life", "resolve", body))
        leave = call.cancel
    assert await asyncio.to_thread(entered.wait, 60)
    leave()
    await asyncio.sleep(0.01)
    release.set()
    await asyncio.wait([call])
    for each in pools:
        each.shutdown()
    assert len(lives) == 1


async def test_a_job_has_a_higher_work_bound_than_a_request(monkeypatch):
    most = limits.MAX_WORK * limits.JOB_WORK_FACTOR
    with pytest.raises(InputError, match="/v1/jobs"):
        limits.check_work(most, "", "do less")
    monkeypatch.setattr(limits, "_in_job", False)
    limits.allow_job_work()
    limits.check_work(most, "", "do less")
    with pytest.raises(InputError, match="one item of a job"):
        limits.check_work(most * 1.01, "", "do less")
