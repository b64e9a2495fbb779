"""The one sentence with which the terminal, the report and the page open."""

from durance_gateway.assessment.evaluate import Evaluated
from durance_gateway.assessment.judge import Judgement, product_name
from durance_gateway.assessment.margin import Margin
from durance_gateway.assessment.stage import planned_lives
from durance_gateway.assessment.wording import apart, complements, named, set_by, usage_text
from durance_shared.core.duty import usage_in
from durance_shared.core.errors import first_few
from durance_shared.core.quantities import Quantity


def headline(evaluated: Evaluated, margin: Margin) -> str:
    judgement = evaluated.judgement
    tree = judgement.tree
    product = _provisos(judgement) + product_name(tree)
    verdict = judgement.verdicts[0]
    if lacking := len(tree.lacking()):
        parts = sum(not members for members in tree.members)
        missing = f"{lacking:,} of its {parts:,} parts {'has' if lacking == 1 else 'have'} no life"
        missing = missing if parts > 1 else "it has no life"
        if verdict == "misses":
            return f"{product} misses its target even though {missing} yet."
        return f"{product} cannot be judged yet: {missing}."
    figures = _figures(evaluated)
    times = apart(margin.times, 1)[0] if margin.times else None
    setter = set_by(margin.set_by, tree.nodes) if times else ""
    # After a part's name, "its" would be the part's.
    overall = figures.replace("its", "the product's", 1) if setter else figures
    if verdict == "meets":
        reserve = f" with a margin of {times}{setter}" if times else ""
        return f"{product} meets its target{reserve}: {overall}."
    if verdict == "incomplete":
        return f"{product} is too near a limit for its roll-up to tell: {figures}."
    if judgement.overall_verdict == "misses":
        shortfall = f", with a margin of only {times}{setter}" if times else ""
        return f"{product} misses its target{shortfall}: {overall}."
    shortfall = f", with a margin of only {times}," if times else ""
    return f"{product} misses its target{shortfall} because {_unsafe(evaluated)}, although {figures}."


def _provisos(judgement: Judgement) -> str:
    tree = judgement.tree
    provisos = "by a rough forecast, " if tree.estimated.keys() - tree.screened else ""
    if judgement.verdicts[0] == "meets" and (planned := len(planned_lives(judgement))):
        lives = "the life that a plan requires is" if planned == 1 else f"the {planned} lives that a plan requires are"
        provisos += f"if {lives} confirmed, "
    return provisos.capitalize()


def _unsafe(evaluated: Evaluated) -> str:
    judgement = evaluated.judgement
    pairs = list(zip(judgement.tree.nodes, judgement.verdicts, strict=True))[1:]
    unsafe = [named(node) for node, verdict in pairs if node.safety_critical and verdict == "misses"]
    if not unsafe:
        return "its safety-critical parts together miss the safety target"
    verb = "misses its budget" if len(unsafe) == 1 else "miss their budgets"
    return f"the safety-critical {first_few(unsafe, str)} {verb}"


def _figures(evaluated: Evaluated) -> str:
    """The predicted figure beside the required one."""
    stated = evaluated.aim.stated
    judgement = evaluated.judgement
    if stated and stated.mean_life:
        return _mean_lives(evaluated, stated.mean_life)
    if stated and stated.availability and evaluated.aim.availability:
        predicted, required = complements(evaluated.aim.availability.unavailability, 1 - stated.availability)
        return f"its availability is {predicted}, and {required} is required"
    root = judgement.predicted.nodes[0]
    budget = judgement.budgets.nodes[0]
    predicted, required = complements(root.unreliability, budget.unreliability)
    if root.reliability < 0.1:
        predicted = apart(root.reliability, budget.reliability)[0] if root.reliability > 1e-3 else "under 0.001"
    return f"its reliability at {usage_text(evaluated.checked.usage)} is {predicted}, and {required} is required"


def _mean_lives(evaluated: Evaluated, wanted: Quantity) -> str:
    mean = evaluated.judgement.predicted.mean_life
    if mean is None:
        return f"its mean life is unlimited, and {usage_text(wanted)} is required"
    value = usage_in(mean, wanted.unit, evaluated.checked.tree.product.duty)
    predicted = Quantity(value=float(apart(value, wanted.value)[0]), unit=wanted.unit)
    return f"its mean life is {usage_text(predicted, 9)}, and {usage_text(wanted)} is required"
