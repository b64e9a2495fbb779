"""Budgets for every node of a product."""

from dataclasses import dataclass

from durance_shared.core.base import Record
from durance_shared.core.results import Result
from durance_shared.parts.operations import Operation
from durance_shared.product.document import Product


@dataclass(slots=True)
class Budget(Record):
    """For one copy of a node."""

    id: str
    parent: str | None
    weight: float | None
    """Its share of what its parent shares out; null for the root and for a pinned node."""
    reliability: float
    unreliability: float


class AllocationResult(Result):
    nodes: list[Budget]
    """Flat, parents first."""


_EXAMPLE = {
    "target": {"reliability": 0.9},
    "root": {"id": "drive", "children": [{"id": "motor", "repair_cost": 5000}, {"id": "belt", "repair_cost": 300}]},
}
ALLOCATE = Operation("allocation", "allocate", "Share a target among parts", Product, AllocationResult, _EXAMPLE)
