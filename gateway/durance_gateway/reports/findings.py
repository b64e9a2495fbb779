"""What an assessment finds beyond budgets, as tables for every format."""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from durance_gateway.reports.figures import VANISHING, chance, lacks_lives, number, reliability
from durance_gateway.schemas.assessment import Assessment
from durance_shared.schemas.system_rollup.findings import Chances, PartMaintenance


class Reliability(NamedTuple):
    """Shown with the digits that its complement needs."""

    value: float
    complement: float


Cell = str | float | Reliability | None
_CHANCES = ("Reliability", "Unreliability")


class Finding(NamedTuple):
    title: str
    note: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]


def cell_text(cell: Cell) -> str:
    if isinstance(cell, Reliability):
        return reliability(*cell)
    return "–" if cell is None else number(cell, 3) if isinstance(cell, float) else str(cell)


def parts_text(ids: Collection[str], most: int = 8) -> str:
    shown = ", ".join(part[:60] for part in islice(ids, most))
    return f"{shown} and {len(ids) - most:,} more" if len(ids) > most else shown


def _both(chances: Chances) -> tuple[Cell, Cell]:
    return Reliability(chances.reliability, chances.unreliability), chances.unreliability


def safety_class(result: Assessment) -> Finding | None:
    if (figure := result.safety_critical) is None:
        return None
    # The figure may count parts with no life at their budgets.
    rows: list[Sequence[Cell]] = [("Predicted", *((None, None) if lacks_lives(result) else _both(figure)))]
    if 0 < figure.unreliability < VANISHING and not lacks_lives(result):
        rows = [("Predicted", f"over 1 − {VANISHING:g}", chance(figure.unreliability))]
    if result.safety_target:
        rows.append(("Required", *_both(Chances.of(result.safety_target.hazard))))
    if figure.standard_error is not None:
        rows.append(("Standard error", None, figure.standard_error))
    note = f"Verdict against its own target: {result.safety_verdict}." if result.safety_verdict else ""
    return Finding("The safety-critical class", note, ("As a class", *_CHANCES), rows)


def _causes(result: Assessment) -> Iterator[Finding]:
    if result.criteria:
        rows = [(each.name, *_both(each)) for each in sorted(result.criteria, key=lambda each: -each.unreliability)]
        note = "The product, if only the modes of one criterion could fail."
        yield Finding("Failure criteria", note, ("Criterion", *_CHANCES), rows)
    if result.independent:
        system = Chances(reliability=result.system.reliability, unreliability=result.system.unreliability)
        rows = [("As modelled", *_both(system)), ("If its parts failed independently", *_both(result.independent))]
        yield Finding("Dependence", "Each part has the same law in both.", ("The product", *_CHANCES), rows)
    if result.supports:
        effects = [(each.id, each.always.unreliability, each.without.unreliability) for each in result.supports]
        headings = ("Subsystem", "If it never failed", "Without it")
        yield Finding("Supporting subsystems", "The product's unreliability.", headings, effects)
    if result.cut_sets:
        sets = [(" + ".join(each.members), each.unreliability) for each in result.cut_sets]
        note = "Likeliest first, with the members of a set taken as independent."
        yield Finding("Minimal cut sets", note, ("Failing together", "Unreliability"), sets)


def _uncertainty(result: Assessment) -> Iterator[Finding]:
    if bounds := result.bounds:
        ends = (("Lower", bounds.lower), ("Median", bounds.median), ("Upper", bounds.upper))
        note = (
            f"From the uncertainty of the lives, at a confidence of {bounds.confidence}: {bounds.samples:,} samples, "
            f"seed {bounds.seed}; the lower bound's standard error is {number(bounds.standard_error, 2)}."
        )
        yield Finding("Bounds on reliability", note, ("Bound", *_CHANCES), [(name, *_both(end)) for name, end in ends])
        drivers = [(each.id or each.pointer, each.share) for each in bounds.drivers]
        yield Finding("What drives the bounds", "Better data here narrow them most.", ("Input", "Share"), drivers)


def _maintenance_row(part: PartMaintenance) -> Sequence[Cell]:
    plan = part.age_replacement
    spares = part.spares.count if part.spares else None
    age = None if plan is None else str(plan.interval or "does not pay")
    return part.id, part.expected_replacements, part.fleet_replacements, spares, age


def _service(result: Assessment) -> Iterator[Finding]:
    if mission := result.mission:
        phases = [(each.name, each.unreliability, *_both(each.cumulative)) for each in mission.phases]
        headings = ("Phase", "Its own unreliability", "Reliability to its end", "Unreliability to its end")
        yield Finding("Mission", "The last row gives the whole mission.", headings, phases)
    if maintenance := result.maintenance:
        note = "Up to the target's usage."
        if state := maintenance.steady_state:
            note += f" The product's steady availability is {reliability(state.availability, state.unavailability)}."
        parts = sorted(maintenance.nodes, key=lambda part: -part.fleet_replacements)
        titles = ("Part", "Replacements of one copy", "In the fleet", "Spares", "Best age to replace")
        yield Finding("Maintenance", note, titles, [_maintenance_row(part) for part in parts])
    if plan := result.redundancy:
        before = cell_text(_both(plan.before)[0])
        after = cell_text(_both(plan.after)[0])
        mass = f"; mass: {plan.added_mass}" if plan.added_mass else ""
        note = (
            f"Doubling takes reliability from {before} to {after}, which {'meets' if plan.meets_target else 'misses'} "
            f"the target. Added cost: {number(plan.added_cost, 9)}{mass}."
        )
        rows: list[Sequence[Cell]] = [(each.id, each.copies) for each in plan.nodes] or [("None", None)]
        yield Finding("What to double", note, ("Node", "Copies in parallel"), rows)


def findings(result: Assessment) -> list[Finding]:
    caveat = " Parts with no life count at their budgets." if lacks_lives(result) else ""
    found = *_causes(result), *_uncertainty(result), *_service(result)
    return [each._replace(note=each.note + caveat) for each in found if each.rows]
