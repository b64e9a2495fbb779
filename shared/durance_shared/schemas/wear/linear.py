"""Wear that grows in proportion to usage."""

from typing import Annotated, Literal

from pydantic import Field

from durance_shared.base import OpenShare, Schema
from durance_shared.distributions import Distribution, Random
from durance_shared.duty import Duty
from durance_shared.lives import LifeModel, LifeResult
from durance_shared.operations import Operation
from durance_shared.quantities import LENGTH, Length, PerUsage, Quantity, Usage
from durance_shared.results import Result


class WearProcess(Schema):
    """Wear is `initial` + `rate` · usage. Each is a plain quantity or a normal law."""

    initial: Annotated[Distribution, Random(LENGTH, "non_negative")]
    rate: Annotated[Distribution, Random(PerUsage("wear per usage", ("um/h", "um/km"), LENGTH))]
    correlation: Annotated[float, Field(ge=-1, le=1)] = 0.0


class WearLife(LifeModel):
    type: Literal["wear"] = "wear"
    process: WearProcess
    limit: Length


class WearLimitRequest(Schema):
    process: WearProcess
    at: Usage
    risk: OpenShare
    """The probability that wear is past the limit at `at`."""
    quantile: Literal["exact", "gost_table"] = "exact"
    duty: Duty | None = None


class WearLimit(Result):
    limit: Quantity


_PROCESS = {"initial": "20 um", "rate": {"type": "normal", "mean": 0.05, "std": 0.01, "unit": "um/h"}}
_LIFE = {"process": _PROCESS, "limit": "0.16 mm", "at": ["2000 h"], "survival": [0.9]}
_LIMIT = {"process": _PROCESS, "at": "2000 h", "risk": 0.001}
OPERATIONS = [
    Operation("wear", "life", "Usage until wear reaches a limit", WearLife, LifeResult, _LIFE),
    Operation("wear", "limit", "The wear that is passed only at a given risk", WearLimitRequest, WearLimit, _LIMIT),
]
