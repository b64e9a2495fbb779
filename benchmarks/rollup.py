"""A 10,000-part roll-up against bare NumPy, in one run: `python benchmarks/rollup.py`.

Unlike Weibull parts stand in groups of ten; every tenth of the lowest groups is parallel, and all else is series.
"""

import gc
import json
import math
import socket
import subprocess
import sys
import time
import timeit

import httpx
import numpy as np

from durance_shared.product import Product
from durance_shared.tree import Tree
from durance_system_rollup.life_span import lives_at, mean_life
from durance_system_rollup.system import System

PARTS, HOURS = 10_000, np.linspace(100, 20_000, 200)
RANDOM = np.random.default_rng(1)
SHAPES, SCALES = RANDOM.uniform(1.2, 3.5, PARTS), RANDOM.uniform(2e4, 2e5, PARTS) * (PARTS / 100) ** 0.6


def document():
    laws = ({"type": "weibull", "shape": b, "scale": e, "unit": "h"} for b, e in zip(SHAPES, SCALES, strict=True))
    nodes = [{"id": str(index), "life": law} for index, law in enumerate(laws)]
    while (size := len(nodes)) > 1:
        nodes = [{"id": f"{size}.{first}", "children": nodes[first : first + 10]} for first in range(0, size, 10)]
        for node in nodes[::10] if size == PARTS else ():
            node["structure"] = "parallel"
    return json.dumps({"root": nodes[0], "at": [f"{hours} h" for hours in HOURS], "survival": [0.9]})


def baseline():
    """The curve, and a 96-point mean life over a range found by doubling. It leaves out B10 and the importances."""

    def reliability(hours):
        hazards = np.log(hours) - np.log(SCALES)[:, None]
        hazards *= SHAPES[:, None]
        hazards = np.exp(hazards, out=hazards).reshape(-1, 10, len(hours))
        groups = hazards.sum(axis=1)
        groups[::10] = -np.log1p(-np.prod(-np.expm1(-hazards[::10]), axis=1))
        return np.exp(-groups.sum(axis=0))

    end = 1e3
    while reliability(np.array([end]))[0] > 1e-15:
        end *= 2
    nodes, weights = np.polynomial.legendre.leggauss(96)
    return reliability(HOURS), end / 2 * weights @ reliability(end / 2 * (nodes + 1))


def engine(tree):
    system = System(tree, None, "h")
    system.importances(HOURS[0])
    lives_at(system.cumulative_hazard, np.array([-math.log(0.9)]))
    return np.exp(-system.curve(HOURS)[0]), mean_life(system.cumulative_hazard, [])


def best(work):
    return min(timeit.repeat(work, setup=gc.enable, number=1, repeat=7))


def over_http(body):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    command = [sys.executable, "-m", "durance_gateway", "serve", "--port", str(port)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            with httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, timeout=60) as client:
                for _ in range(100):
                    try:
                        client.get("/health/ready")
                        break
                    except httpx.TransportError:
                        time.sleep(0.2)
                return best(lambda: client.post("/v1/system-rollup/evaluate", content=body).raise_for_status())
        finally:
            server.terminate()


if __name__ == "__main__":
    gc.set_threshold(200_000, 20, 20)  # as `durance serve` sets it
    body = document()
    tree = Tree.of(Product.model_validate(json.loads(body)))
    for found, expected in zip(engine(tree), baseline(), strict=True):
        np.testing.assert_allclose(found, expected, rtol=1e-6)
    floor = best(baseline)
    print(f"bare NumPy {floor * 1e3:.0f} ms")
    for name, seconds in (("engine", best(lambda: engine(tree))), ("HTTP", over_http(body))):
        print(f"{name} {seconds * 1e3:.0f} ms, ratio {seconds / floor:.1f}")
