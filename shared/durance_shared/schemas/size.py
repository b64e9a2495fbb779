"""The value of one field at which a life model just meets a target."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from durance_shared.core.base import Schema, Text
from durance_shared.core.duty import Duty
from durance_shared.core.errors import InputError
from durance_shared.core.quantities import Quantity
from durance_shared.core.results import Result
from durance_shared.core.targets import Target
from durance_shared.parts.operations import Operation

_End = float | str | dict[str, Any] | None


class SizeRequest(Schema):
    model: dict[str, Any]
    """Any life model, with its `type`. The gateway also takes a product document, to size a drive or its parts."""
    vary: Annotated[Text, Field(min_length=1, pattern="^/")]
    """A pointer into `model`. A law is scaled as a whole; `*` scales every item of a list together."""
    target: Target
    duty: Duty | None = None
    lower: _End = None
    """With `upper`, the range to search. An absent end is a thousandth of the present value, or a thousand times it."""
    upper: _End = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.target.at is None:
            raise InputError("/target/at", 'Give the usage at which the target holds, such as "2160 h".')
        return self


class SizeResult(Result):
    value: Quantity | float | dict[str, Any] | list[Any]
    """A list if `vary` names several values."""
    model: dict[str, Any]
    """With the value in it."""
    reliability: float
    unreliability: float


_REGIME = {"load": "2 kN", "speed": "900 rpm", "share": 1}
_EXAMPLE = {
    "model": {"type": "rolling_bearing", "kind": "ball", "dynamic_rating": "20 kN", "regimes": [_REGIME]},
    "vary": "/dynamic_rating",
    "target": {"reliability": 0.999, "at": "2160 h"},
}
SIZE = Operation("component-life", "size", "Solve a field of a life model", SizeRequest, SizeResult, _EXAMPLE)
