"""Work that nobody waits for is stopped, and work that cannot end in time is refused."""

import asyncio
import json
import socket
import tempfile
import threading
import time
from contextlib import contextmanager
from contextvars import copy_context
from dataclasses import replace

import httpx
import pytest
import uvicorn
from openpyxl import Workbook, load_workbook

from durance_component_life import app as component_life
from durance_gateway.app import create_app
from durance_gateway.assessment import pipeline
from durance_gateway.reports import read_assessment, render
from durance_gateway.settings import Settings
from durance_gateway.upstream.services import Services
from durance_shared.core import limits
from durance_shared.core.errors import ProblemError
from durance_shared.core.numerics import complement
from durance_shared.core.stopping import AbandonedError, abandoned
from durance_shared.methods.structure.managers import Manager
from durance_shared.parts.bearings.rolling_bearing import ROLLING_BEARING
from durance_shared.product.document import Product
from durance_shared.web import pace


def bearings(count):
    """No two are alike, so each is run."""
    model = {"type": "rolling_bearing", **ROLLING_BEARING.example}
    parts = [{"id": f"b{n}", "life": model | {"dynamic_rating": f"{30 + n / 7} kN"}} for n in range(count)]
    return {"target": {"reliability": 0.9, "at": "1000 h"}, "root": {"id": "machine", "children": parts}}


def before_each_bearing(monkeypatch, action):
    method = next(each for each in component_life.METHODS if each.operation is ROLLING_BEARING)

    def predict(model):
        action()
        return method.predict(model)

    monkeypatch.setattr(component_life, "METHODS", [replace(method, predict=predict)])


@contextmanager
def served(app):
    """On loopback, in a thread of this process. Gives the port."""
    server = uvicorn.Server(uvicorn.Config(app, log_config=None, ws="none", lifespan="off"))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield listener.getsockname()[1]
        finally:
            server.should_exit = True
            thread.join()


def endless_work():
    """Calculates on arrays for a minute. Also gives the events of its start, and of its being stopped."""
    started = threading.Event()
    stopped = threading.Event()

    def calculate(*_):
        started.set()
        try:
            for _ in range(6000):
                complement(1.0)
                time.sleep(0.01)
        except AbandonedError:
            stopped.set()
            raise

    return calculate, started, stopped


@pytest.fixture
def endless(monkeypatch):
    """Makes a bearing's calculation endless."""
    calculate, *events = endless_work()
    before_each_bearing(monkeypatch, calculate)
    return events


@contextmanager
def posted(port, route, document):
    """The caller leaves at the end of the block."""
    body = json.dumps(document)
    head = f"POST /v1/{route} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
    with socket.create_connection(("127.0.0.1", port)) as caller:
        caller.sendall(f"{head}Content-Length: {len(body)}\r\n\r\n{body}".encode())
        yield


@pytest.fixture(params=["in the gateway", "on the network"])
def service_url(request, endless):
    if request.param == "in the gateway":
        yield ()
    else:
        with served(component_life.create_app()) as port:
            yield f"http://127.0.0.1:{port}"


def test_a_calculation_stops_when_the_gateways_caller_leaves(endless, service_url):
    started, stopped = endless
    with served(create_app(Settings(component_life_url=service_url))) as port:
        for route in ("assessments", "reports", "system-rollup/evaluate"):
            with posted(port, route, bearings(1)):
                assert started.wait(30), route
                assert not stopped.is_set()
            assert stopped.wait(10), route
            started.clear()
            stopped.clear()


def test_the_gateways_own_work_stops_when_its_caller_leaves(monkeypatch):
    calculate, started, stopped = endless_work()
    monkeypatch.setattr(pipeline, "answer", calculate)
    with served(create_app()) as port:
        with posted(port, "assessments", bearings(1)):
            assert started.wait(30)
            assert not stopped.is_set()
        assert stopped.wait(10)


@pytest.fixture
def nobody_waits():
    """Runs a function as if its caller had left."""
    given_up = threading.Event()
    given_up.set()
    context = copy_context()
    context.run(abandoned.set, given_up)
    return context.run


def test_a_product_that_nobody_waits_for_is_not_read(nobody_waits):
    with pytest.raises(AbandonedError):
        nobody_waits(Product.model_validate, bearings(2))


def test_a_workbook_that_nobody_waits_for_is_not_filled_and_leaves_no_file(nobody_waits, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    answer = asyncio.run(pipeline.assess(Services(Settings()), json.dumps(bearings(2)).encode()))
    saved = tmp_path / "saved.xlsx"
    save = Workbook.save
    monkeypatch.setattr(Workbook, "save", lambda book, _: save(book, saved))
    with pytest.raises(AbandonedError):
        nobody_waits(render, read_assessment(answer, []), bearings(2), "xlsx")
    cells = {cell for sheet in load_workbook(saved) for row in sheet.values for cell in row}
    assert "b1" not in cells
    assert list(tmp_path.iterdir()) == [saved]


def test_a_diagram_that_nobody_waits_for_is_not_built_and_leaves_the_queue(nobody_waits):
    manager = Manager(100)
    with pytest.raises(AbandonedError):
        nobody_waits(manager.run, 1, lambda _: manager.check())
    with pytest.raises(AbandonedError):
        manager.run(1, lambda _: nobody_waits(manager.run, 1, pytest.fail))
    assert manager.run(1, lambda library: library.num_vars()) == 1


def test_a_calculation_stops_when_the_gateway_times_out(endless, service_url):
    services = create_app(Settings(component_life_url=service_url, service_timeout=2)).state.services
    body = json.dumps({"models": [bearings(1)["root"]["children"][0]["life"]]}).encode()

    async def call():
        try:
            await services.post("component-life", "resolve", body)
        finally:
            await services.close()

    with pytest.raises(ProblemError, match="did not answer"):
        asyncio.run(call())
    assert endless[1].wait(10)


@pytest.mark.parametrize(
    ("seconds", "in_job", "run"),
    [
        ([10] * 13, False, 3),
        ([10] * 11, False, 11),
        ([50] + [1] * 49, False, 50),
        ([10] * 13, True, 13),
    ],
    ids=["130 s", "110 s", "only the first is slow", "130 s in a job"],
)
def test_a_batch_that_cannot_end_in_120_s_is_refused_after_three_models(seconds, in_job, run, monkeypatch):
    taken = []
    before_each_bearing(monkeypatch, lambda: taken.append(seconds[len(taken)]))
    monkeypatch.setattr(pace, "thread_time", lambda: sum(taken))
    monkeypatch.setattr(limits, "_in_job", in_job)

    async def call():
        async with httpx.AsyncClient(
            transport=httpx.ASGITransport(create_app()), base_url="http://localhost"
        ) as client:
            return await client.post("/v1/assessments", json=bearings(len(seconds)))

    response = asyncio.run(call())
    assert len(taken) == run
    if run == len(seconds):
        assert response.status_code == 200
    else:
        assert (response.status_code, response.json()["code"]) == (422, "too_much_work")
        assert "about 130 s" in response.json()["detail"]
        assert "/v1/jobs" in response.json()["detail"]
