"""The base of every schema, and the plain field types."""

import math
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Annotated, Any, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, GetJsonSchemaHandler, model_validator
from pydantic_core import CoreSchema

from durance_shared.core.docstrings import field_docstrings
from durance_shared.core.errors import InputError

Unused = Iterator[tuple[str, str]]
"""Fields, each with the reason why it has no effect."""


class _Described:
    __slots__ = ()

    @classmethod
    def descriptions(cls) -> dict[str, str]:
        """A docstring under a field is its description."""
        return field_docstrings(cls)

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        described = handler(schema)
        fields = handler.resolve_ref_schema(described).get("properties", {})
        for name, text in cls.descriptions().items():
            if name in fields:
                fields[name]["description"] = text
        return described


class Record(_Described):
    """The base of a dataclass that a result has for every node. A `Schema` takes fifteen times as long to make.

    It is checked when it is read from JSON, but not when it is made.
    """

    __slots__ = ()
    __pydantic_config__ = ConfigDict(extra="forbid", allow_inf_nan=False, defer_build=True)


@cache
def _default(schema: type[BaseModel], name: str) -> object:
    """Kept, because pydantic inspects a default's factory each time."""
    return schema.model_fields[name].get_default(call_default_factory=True)


class Schema(_Described, BaseModel):
    """Strict: no unknown field, no NaN or infinity, and no number read from text or from `true`."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, frozen=True, defer_build=True)

    def unused(self) -> Unused:
        """What is given, and what the other fields leave without effect. A calculation warns of its request's."""
        return iter(())

    def given(self, *names: str) -> list[str]:
        """Those of these fields that hold something other than their default."""
        return [name for name in names if getattr(self, name) != _default(type(self), name)]

    def exactly_one(self, *names: str) -> str:
        """The one of these fields that is given."""
        given = self.at_most_one(*names)
        if given is None:
            raise InputError(f"/{names[0]}", f"Give {' or '.join(f'`{name}`' for name in names)}.")
        return given

    def at_most_one(self, *names: str) -> str | None:
        """The one of these fields that is given, or None. Two are refused."""
        given = [name for name in names if getattr(self, name) is not None]
        if len(given) > 1:
            raise InputError(f"/{given[1]}", f"Give `{given[0]}` or `{given[1]}`, not both.")
        return given[0] if given else None


class Options(Schema):
    """Query parameters. They arrive as text, so numbers are read from it; a list is a repeated parameter."""

    # FastAPI wraps these when it adds a route, and pydantic warns of the wrapper if it is built only later.
    model_config = ConfigDict(strict=False, defer_build=False)

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        """FastAPI describes a parameter by its field, not by the model's JSON Schema."""
        for name, text in cls.descriptions().items():
            if field := cls.model_fields.get(name):
                field.description = text

    @model_validator(mode="before")
    @classmethod
    def _listed(cls, given: Any) -> Any:
        """A parameter that is given once arrives as a single value, even where the field is a list."""
        lists = {name for name, field in cls.model_fields.items() if get_origin(field.annotation) is list}
        return {name: [v] if name in lists and not isinstance(v, list) else v for name, v in given.items()}


def _whole(value: object) -> object:
    # JSON has one kind of number, and many writers spell 2 as 2.0.
    return int(value) if isinstance(value, float) and value.is_integer() else value


Whole = BeforeValidator(_whole)
Count = Annotated[int, Field(ge=1, le=2**53), Whole]
Seed = Annotated[int, Field(ge=0, lt=2**53), Whole]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
OpenShare = Annotated[float, Field(gt=0, lt=1)]
Name = Annotated[str, Field(min_length=1, max_length=500)]
Text = Annotated[str, Field(max_length=10_000)]


def _absent(value: object) -> bool:
    return value is None


OPTIONAL = Field(exclude_if=_absent)
"""Marks a field that is left out of JSON when it is None: `Annotated[float | None, OPTIONAL] = None`."""


def check_shares(shares: Iterable[float], pointer: str, name: str) -> None:
    """Shares of a whole must add up to 1, give or take the rounding of a printed table."""
    total = math.fsum(shares)
    if abs(total - 1) > 1e-3 + 1e-12:
        raise InputError(pointer, f"The values of `{name}` add up to {total:.6g}. They must add up to 1.")


def hazard_of(reliability: float | None, unreliability: float | None) -> float:
    """H = −ln R from whichever probability is given, without subtracting from 1.

    >>> hazard_of(None, 1e-20)
    1e-20
    >>> hazard_of(0.5, None) == math.log(2)
    True
    """
    if unreliability is not None and (reliability is None or unreliability < reliability):
        return -math.log1p(-unreliability) if unreliability < 1 else math.inf
    return 0.0 - math.log(reliability) if reliability else math.inf


def check_complements(reliability: float | None, unreliability: float | None, pointer: str) -> None:
    """Both probabilities may be given, as results give them, if they agree."""
    if reliability is not None and unreliability is not None and abs(reliability + unreliability - 1) > 1e-12:
        raise InputError(pointer, "The reliability and the unreliability do not add up to 1. Give only one of them.")
