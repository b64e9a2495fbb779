"""Step 0: gives each part the loads that a drive puts on it, as if they had been typed into its life.

The component-life service solves the drives. `models` completes one life from a solved drive, `copies` rebuilds the
tree, and `origins` leads pointers back to the posted document. No later step knows of drives.
"""

from dataclasses import dataclass, field
from typing import Any

from starlette.concurrency import run_in_threadpool

from durance_gateway.assessment.load.copies import LoadedTree
from durance_gateway.assessment.load.models import Loader, with_induced_thrust
from durance_gateway.assessment.load.origins import Origins
from durance_gateway.assessment.resolve.tasks import BatchRoute, Task, work_through
from durance_gateway.documents import Json
from durance_gateway.upstream.services import Services
from durance_shared.core.errors import within
from durance_shared.core.results import Notice
from durance_shared.core.unused import unused_warnings
from durance_shared.parts.driven import needs_loads
from durance_shared.parts.drives.solution import DRIVES, SolvedDrive
from durance_shared.product.document import Product, raw_nodes
from durance_shared.product.seating import Seating, seating_of
from durance_shared.product.tree import Tree
from durance_shared.web.faults import refusals, validate

_SOLVE = BatchRoute(DRIVES.service, DRIVES.name, "drives", "drives")


@dataclass(frozen=True)
class Loaded:
    """A product with no drives, and no life that waits for loads."""

    document: Any
    origins: Origins
    drives: list[SolvedDrive] = field(default_factory=list)
    copy_of: dict[str, str] = field(default_factory=dict)
    """For each node that was split off another, the posted node's id."""
    unloaded: list[str] = field(default_factory=list)
    """The pointers, in the posted document, of the lives that were left out because nothing loads them."""
    warnings: list[Notice] = field(default_factory=list)


async def load_parts(services: Services, product: Any) -> Loaded:
    """`product` need not be valid. If it has no drive and waits for no loads, it comes back itself."""
    tree = await run_in_threadpool(_tree_if_driven, product)
    if tree is None:
        return Loaded(product, Origins(product))
    seating = seating_of(tree)
    with refusals(product):
        drives = list(with_induced_thrust(product.get("drives", []), tree))
    tasks = [Task(_SOLVE, drive, f"/drives/{number}") for number, drive in enumerate(drives)]
    answers = await work_through(services, tasks, product)
    return await run_in_threadpool(_loaded, product, tree, seating, [answers[task] for task in tasks])


def _waits_for_loads(node: Json) -> bool:
    life = node.get("life")
    return any(map(needs_loads, life)) if isinstance(life, list) else needs_loads(life)


def _tree_if_driven(product: Any) -> Tree | None:
    if not isinstance(product, dict):
        return None
    with refusals(product):
        with within("/root"):
            driven = product.get("drives") or any(_waits_for_loads(node) for node, _ in raw_nodes(product.get("root")))
        return Tree.of(validate(Product, product)) if driven else None


def _loaded(product: Json, tree: Tree, seating: Seating, answers: list[Json]) -> Loaded:
    solved = [SolvedDrive.model_validate(answer) for answer in answers]
    loader = Loader(product, tree, solved)
    with refusals(product):
        rebuilt = LoadedTree(product, seating, loader)
    warnings = loader.warnings + rebuilt.warnings() + unused_warnings(loader.unused())
    return Loaded(rebuilt.document, rebuilt.origins, solved, rebuilt.copy_of, list(rebuilt.unloaded.values()), warnings)
