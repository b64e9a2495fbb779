"""A life that a plan changes is no longer the figure that its source gave, and must stop citing it."""

from durance_gateway.assessment.plan.levers import Lever
from durance_gateway.assessment.stage import REQUIRED_BY_PLAN
from durance_gateway.documents import Json, needs_of, type_of
from durance_shared.core.results import Method
from durance_shared.parts.life_models import LIFE_OPERATIONS
from durance_shared.parts.needs import InnerLife

_METHOD = Method(name="A life required by the plan", source="None yet: to be confirmed by calculation or test")
_INNER_LIVES = tuple(
    need.field for each in LIFE_OPERATIONS.values() for need in needs_of(each) if isinstance(need, InnerLife)
)
"""The fields at which a model holds a law of life, which a plan stretches as it does a part's own."""


def _required(cited: Json) -> Json:
    """The old warnings stay, as do an `estimate` and a range: the new figure is no firmer than the old."""
    kept = [warning for warning in cited.get("warnings", ()) if warning["code"] != REQUIRED_BY_PLAN.code]
    warnings = [*kept, REQUIRED_BY_PLAN.model_dump(exclude_none=True)]
    return {"origin": "assigned", "method": _METHOD.model_dump(), "warnings": warnings}


def relabelled(lever: Lever) -> Json:
    """The values, by pointer, to set once the lever has moved. A bare law is marked too, or it would pass for data."""
    if lever.kind != "life" and not lever.pattern.endswith(_INNER_LIVES):
        return {}
    part = lever.part
    values: Json = {}
    if part.node.get("origin") not in (None, "assigned"):
        values[part.origins.posted(part.pointer) + "/origin"] = "assigned"
    provenance = lever.current.get("provenance") if isinstance(lever.current, dict) else None
    holder = part.posted_at(lever.pointer.rpartition("/")[0])
    if holder and type_of(holder.value) == "resolved":
        outdated = {name: None for name in ("steps", "working") if holder.value.get(name)}
        values |= {f"{holder.pointer}/{name}": value for name, value in (_required(holder.value) | outdated).items()}
        if not provenance:
            return values
    cited = provenance or {}
    values[f"{lever.pointer}/provenance"] = cited | _required(cited)
    return values
