"""Replacements, spares and availability for every node of a product that has a life of its own."""

import math

import numpy as np

from durance_shared.core.errors import InputError, within
from durance_shared.core.limits import check_work
from durance_shared.core.numerics import quiet
from durance_shared.core.quantities import Quantity
from durance_shared.core.results import Notice
from durance_shared.methods.structure.evaluation import Logic, Structure
from durance_shared.product.options import MaintenanceQuery
from durance_shared.schemas.system_rollup.findings import PartMaintenance, ProductMaintenance
from durance_shared.schemas.system_rollup.maintenance import Availability
from durance_system_rollup.maintenance import renewal
from durance_system_rollup.maintenance.item import availability_of, best_interval, spares_of
from durance_system_rollup.numerics.curves import Scaled, summed
from durance_system_rollup.system.system import System

_PART_WORK = 3e6


def _part(system: System, index: int, usage: float, query: MaintenanceQuery) -> PartMaintenance:
    tree = system.tree
    model = system.model
    node = system.tree.nodes[index]
    speed = model.variables.median_pace(model.variables.powers.get(index))
    curve = summed([Scaled(model.corrected(index, [life]), speed) for life in tree.laws(index)])
    items = query.fleet_size * tree.in_product(index)
    unit = model.clock.unit
    policy = None
    if node.planned_cost and not node.repair_cost:
        raise InputError(f"{tree.pointer(index)}/repair_cost", "With `planned_cost`, give the cost of a failure too.")
    with within(f"{tree.pointer(index)}/life"):
        mean = renewal.mean_time_to_failure(curve)
        expected = renewal.expected_replacements(curve, usage)
        stock = spares_of(curve, usage, items, query.confidence)
        if node.planned_cost and node.repair_cost:
            policy = best_interval(curve, mean, unit, node.planned_cost, node.repair_cost)
    return PartMaintenance(
        id=node.id,
        expected_replacements=expected,
        fleet_replacements=expected * items,
        spares=stock,
        mean_life=Quantity(value=mean, unit=unit) if math.isfinite(mean) else None,
        steady_state=availability_of(mean, model.clock.span(node.repair_time)) if node.repair_time else None,
        age_replacement=policy,
    )


def _availability(system: System, states: dict[int, Availability]) -> Availability:
    graph = Logic(system.tree, common_causes=False)
    own = np.zeros((len(graph.counts), 1))
    own[list(states), 0] = [math.log1p(state.unavailability / state.availability) for state in states.values()]
    graph.spread(own)
    hazard = float(Structure(graph).upward(own)[0, 0])
    return Availability(availability=math.exp(-hazard), unavailability=0.0 - math.expm1(-hazard))


@quiet
def maintenance_of(system: System, usage: float, query: MaintenanceQuery, warnings: list[Notice]) -> ProductMaintenance:
    tree = system.tree
    nodes = list(dict.fromkeys(index for index, _, _ in tree.lives()))
    check_work(_PART_WORK * len(nodes), "/maintenance", "ask for that of one assembly at a time")
    parts = [_part(system, index, usage, query) for index in nodes]
    if system.linked:
        message = (
            "In `maintenance` each part runs throughout and is renewed independently, with the factors at their "
            "medians and the supports working."
        )
        warnings.append(Notice(code="dependence_ignored", message=message))
    if endless := [part.id for part in parts if part.mean_life is None]:
        message = "A part's mean life is infinite, and so null, and the long run shows none of its failures."
        warnings.append(Notice(code="no_steady_state", message=message, id=endless[0]))
    states = {index: part.steady_state for index, part in zip(nodes, parts, strict=True) if part.steady_state}
    if 0 < len(states) < len(nodes):
        message = "The product's `steady_state` is null until every node with a life has a `repair_time`."
        lacking = next(part.id for part in parts if not part.steady_state)
        warnings.append(Notice(code="repair_time_missing", message=message, id=lacking))
    return ProductMaintenance(
        steady_state=_availability(system, states) if len(states) == len(nodes) else None, nodes=parts
    )
