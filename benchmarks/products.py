"""What the benchmarks of large products share.

Unlike Weibull parts stand in groups of ten; every tenth of the lowest groups is parallel, and all else is series.
"""

import gc
import json
import re
import socket
import subprocess
import sys
import time
import timeit
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import httpx
import numpy as np

from durance_shared.core.interpreter import tune_interpreter
from durance_shared.product.document import Product
from durance_shared.product.tree import Tree
from durance_system_rollup.numerics.life_span import lives_at, mean_life
from durance_system_rollup.system.model import Model
from durance_system_rollup.system.system import System

HOURS = np.linspace(100, 20_000, 200)
tune_interpreter()


def laws(parts):
    random = np.random.default_rng(1)
    return random.uniform(1.2, 3.5, parts), random.uniform(2e4, 2e5, parts) * (parts / 100) ** 0.6


def weibull_parts(shapes, scales):
    lives = (
        {"type": "weibull", "shape": b, "scale": e, "unit": "h"}
        for b, e in zip(shapes.tolist(), scales.tolist(), strict=True)
    )
    return [{"id": str(index), "repair_cost": 10 + index % 90, "life": life} for index, life in enumerate(lives)]


def in_tens(parts):
    nodes = parts
    while (size := len(nodes)) > 1:
        nodes = [{"id": f"{size}.{first}", "children": nodes[first : first + 10]} for first in range(0, size, 10)]
        for node in nodes[::10] if size == len(parts) else ():
            node["structure"] = "parallel"
    return nodes[0]


def bare_numpy(shapes, scales):
    """The curve, and a 96-point mean life over a range found by doubling. It leaves out B10 and the importances."""

    def reliability(hours):
        hazards = np.log(hours) - np.log(scales)[:, None]
        hazards *= shapes[:, None]
        hazards = np.exp(hazards, out=hazards).reshape(-1, 10, len(hours))
        groups = hazards.sum(axis=1)
        groups[::10] = -np.log1p(-np.prod(-np.expm1(-hazards[::10]), axis=1))
        return np.exp(-groups.sum(axis=0))

    end = 1e3
    while reliability(np.array([end]))[0] > 1e-15:
        end *= 2
    nodes, weights = np.polynomial.legendre.leggauss(96)
    return reliability(HOURS), end / 2 * weights @ reliability(end / 2 * (nodes + 1))


def bare_importances(shapes, scales):
    """Each part's Birnbaum importance at the first point."""
    hazards = ((HOURS[0] / scales) ** shapes).reshape(-1, 10)
    failed = -np.expm1(-hazards[::10])
    all_failed = failed.prod(axis=1, keepdims=True)
    groups = np.exp(-hazards.sum(axis=1, keepdims=True))
    groups[::10] = 1 - all_failed
    importances = groups.prod() * np.exp(hazards)
    importances[::10] = groups.prod() / groups[::10] * all_failed / failed
    return importances.ravel()


def checked(root):
    return Tree.of(Product.model_validate({"root": root}))


def engine(tree, survival=(0.9,)):
    """From a checked tree to arrays: every importance, the lives, the curve and the mean life."""
    system = System(Model.of(tree, "h"), HOURS, 700)
    system.effects(HOURS[0])
    if survival:
        lives_at(system.cumulative_hazard, -np.log(survival))
    return np.exp(-system.curve(HOURS)[0]), mean_life(system.cumulative_hazard, [])


def best(work, repeat=7):
    return min(timeit.repeat(work, setup=gc.enable, number=1, repeat=repeat))


@contextmanager
def served():
    """A gateway in a process of its own: a client for it, and its process id."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    command = [sys.executable, "-m", "durance_gateway", "serve", "--port", str(port)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            with httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, timeout=300) as client:
                for _ in range(100):
                    try:
                        client.get("/health/live")
                        break
                    except httpx.TransportError:
                        time.sleep(0.2)
                yield client, server.pid
        finally:
            server.terminate()


class Cost(NamedTuple):
    seconds: float
    mebibytes: float
    """The growth of the server's peak memory."""
    answer: dict


def _peak(pid):
    return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024


def cost_of(route, warm_up, bodies):
    """Of the quickest of `bodies`, on a new server. This needs Linux."""
    times = []
    with served() as (client, pid):
        client.post(route, content=warm_up).raise_for_status()
        idle = _peak(pid)
        for body in bodies:
            started = time.perf_counter()
            response = client.post(route, content=body).raise_for_status()
            times.append(time.perf_counter() - started)
        return Cost(min(times), _peak(pid) - idle, response.json())


def print_ratios(name, route, body_of, repeat=5):
    """Of 10,000 parts to the baseline, and of 100,000 parts to 10,000. `body_of` takes the parts and the run's number.

    The baseline is bare NumPy, plus reading the request and writing the answer with Python's `json`.
    """
    warm_up = body_of(100, 0)
    bodies = [body_of(10_000, run) for run in range(repeat)]
    cost = cost_of(route, warm_up, bodies)
    parameters = laws(10_000)
    arithmetic = best(lambda: (bare_numpy(*parameters), bare_importances(*parameters)))
    baseline = arithmetic + best(lambda: (json.loads(bodies[0]), json.dumps(cost.answer)))
    print(f"{name}, 10,000 parts: {cost.seconds * 1e3:.0f} ms and {cost.mebibytes:.0f} MiB")
    print(f"  baseline {baseline * 1e3:.0f} ms (NumPy {arithmetic * 1e3:.0f}), ratio {cost.seconds / baseline:.1f}")
    large = cost_of(route, warm_up, (body_of(100_000, run) for run in range(repeat)))
    times = large.seconds / cost.seconds
    print(f"  100,000 parts: {times:.1f} times the time, {large.mebibytes / cost.mebibytes:.1f} times the memory")
    return cost.answer
