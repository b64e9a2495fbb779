"""What an assessment adds with `details`, for those who check and file it."""

from typing import Annotated, Any

from durance_shared.core.base import OPTIONAL, Schema
from durance_shared.core.quantities import Quantity
from durance_shared.core.results import Method, Notice, Steps
from durance_shared.core.working import Working


class Calculation(Schema):
    """One distinct life model of the product."""

    nodes: list[str]
    """The ids of the nodes that have it."""
    inputs: dict[str, Any]
    method: Method
    steps: Steps
    warnings: list[Notice]
    working: Annotated[Working | None, OPTIONAL] = None
    """Its `failure` is of this mode alone, at the target's usage, before the node's corrections and replacements."""


class Coverage(Schema):
    """The range in which one life rests on its source. Usage is the product's, in the target's unit."""

    id: str
    highest_reliability: float | None
    unreliability: float
    """Of this mode, at the target's usage or at the part's replacement if that is sooner."""
    start: float | None
    """Before this usage the life is more reliable than its source covers; null if it always is."""
    end: float | None
    """Past this usage it has no observations; null if it needs none, or is replaced before."""


class ScreeningCheck(Schema):
    """The limit state is `reached` unless `safety_factor` · (`demand` + `growth`) is below `capacity`."""

    id: str
    name: str
    safety_factor: float
    demand: Quantity
    growth: Quantity
    """By the target's usage."""
    capacity: Quantity
    reached: bool


class InspectedWear(Schema):
    """One line of the operating manual's sheet of wear limits (GOST 30479-97 §4.2 and §4.3)."""

    id: str
    limit: Quantity
    interval: Quantity | None = None
    """Of the part's own usage, between inspections; null if none keeps its budget, or none is needed."""
    risk: float | None = None
    """Of reaching the limit within one interval."""
    permissible: Quantity | None = None
    """The most wear with which it may run another interval; null if it must be replaced at each, or is not known."""
    no_permissible: Annotated[str | None, OPTIONAL] = None
    """Why it is not known. The `interval` is then that to the first inspection."""
    safety_of: list[str]
    """The ids of the safety-critical nodes that depend on this wear."""
    no_interval: str | None = None
    """Why there is no `interval`."""
    replacement_interval: Annotated[Quantity | None, OPTIONAL] = None
    """Of the part's own usage, if it is replaced on schedule. Where that alone keeps its budget, it has a `risk`."""
