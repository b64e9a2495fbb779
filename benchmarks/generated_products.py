"""Checks many generated products, and counts the outcomes: `python benchmarks/generated_products.py START COUNT`.

Each product is rolled up and simulated, and both are compared with the tests' second simulation. The relations take
several roll-ups, so every fourth product gets them. Times are the CPU seconds of the roll-up alone.
"""

import importlib
import statistics
import sys
import time
from collections import Counter
from pathlib import Path

from fastapi.testclient import TestClient

from durance_allocation.app import create_app as allocation
from durance_system_rollup.app import create_app as system_rollup

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.system_rollup import relations

RELATIONS = relations.is_unchanged_by_rewriting, relations.has_budgets_that_roll_up


class RefusedError(Exception):
    pass


class Trial:
    def __init__(self, clients):
        self._clients = clients
        self._seconds = {}
        self._counts = Counter()

    def _post(self, route, body):
        start = time.process_time()
        response = self._clients[route.split("/")[2]].post(route, json=body)
        if route == relations.EVALUATE:
            self._seconds[body["seed"]] = time.process_time() - start
        if response.status_code != 200:
            raise RefusedError(route, response.text)
        return response.json()

    def check(self, check, seed):
        try:
            result = check(self._post, seed)
            outcome = "hold" if result is None else "sampled" if result.get("sampling") else "exact"
        except Exception as error:
            outcome = {RefusedError: "refused", AssertionError: "wrong"}.get(type(error), "crashed")
            print(seed, outcome, check.__name__, repr(error)[:400], flush=True)
        self._counts[check, outcome] += 1

    def _outcomes(self, check, *good):
        names = (*good, "refused", "wrong", "crashed")
        return ", ".join(f"{self._counts[check, name]} {name}" for name in names)

    def report(self):
        seconds = self._seconds
        print(f"{len(seconds)} products: {self._outcomes(relations.agrees_with_the_oracle, 'exact', 'sampled')}")
        for check in RELATIONS:
            print(f"  {check.__name__}: {self._outcomes(check, 'hold')}")
        slow = sum(spent > 2 for spent in seconds.values())
        print(f"  median {statistics.median(seconds.values()):.2f} s, {slow} above 2 s")
        slowest = sorted(seconds, key=seconds.get, reverse=True)[:8]
        print("  slowest: " + ", ".join(f"{seconds[seed]:.1f} s (seed {seed})" for seed in slowest), flush=True)


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    # Or the first product that is sampled would pay for the import.
    importlib.import_module("scipy.stats")
    with TestClient(allocation()) as allocating, TestClient(system_rollup()) as rolling_up:
        trial = Trial({"allocation": allocating, "system-rollup": rolling_up})
        for done, seed in enumerate(range(first, first + count), 1):
            for check in (relations.agrees_with_the_oracle, *(() if seed % 4 else RELATIONS)):
                trial.check(check, seed)
            if done % 500 == 0 or done == count:
                trial.report()
