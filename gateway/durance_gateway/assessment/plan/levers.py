"""What a designer can change in one part, each as a ladder of round values."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile
from typing import Any, Literal

from durance_gateway.assessment.load.origins import Origins
from durance_gateway.assessment.plan.rounding import round_intervals, round_values, tidy
from durance_gateway.assessment.slow_models import searched_fields
from durance_gateway.documents import Json, modes_of, type_of
from durance_shared.core.errors import pointer_keys, pointer_to
from durance_shared.core.pointers import Place, places, with_values
from durance_shared.core.quantities import Quantity
from durance_shared.methods.sizing.values import number_of, scaled
from durance_shared.parts.life_models import LIFE_OPERATIONS
from durance_shared.probability.quoted import unquoted

Kind = Literal["life", "design", "interval"]
REACH: dict[Kind, float] = {"life": 100, "design": 10}
"""The most that a plan multiplies or divides by."""
_DIGITS = 3
_LEADING = ("scale", "median", "mean", "value", "rate", "upper")


@dataclass(frozen=True)
class Part:
    """A node that has a life of its own."""

    id: str
    """In the posted document."""
    node: Json
    """With what its drive gives it."""
    pointer: str
    """Of `node`, in the loaded document."""
    origins: Origins

    def posted_places(self, pattern: str) -> list[Place]:
        """Where the posted document states these fields of the node: in the node itself, or else in its drive."""
        stated = [
            posted
            for place in places(self.node, pattern, self.pointer)
            if (posted := self.posted_at(self.origins.posted(place.pointer))) and posted.value == place.value
        ]
        own = [place for place in stated if place.pointer.startswith(self.origins.posted(self.pointer) + "/")]
        return own or [place for place in stated if place.pointer.startswith("/drives/")]

    def posted_at(self, pointer: str) -> Place | None:
        return next(places(self.origins.document, pointer), None)


@dataclass(frozen=True, eq=False)
class Lever:
    """One way to change a part. Step 0 leaves it as it is, and each later step goes further."""

    part: Part
    kind: Kind
    pattern: str
    """Into the node. Every value that it names is scaled alike."""
    factors: list[float]
    """For each step from 1: the new value over the present one."""
    intervals: list[Quantity] = field(default_factory=list)
    _values: dict[int, Any] = field(default_factory=dict, init=False)

    @property
    def last(self) -> int:
        return len(self.factors)

    @cached_property
    def _places(self) -> list[Place]:
        return self.part.posted_places(self.pattern)

    @cached_property
    def pointer(self) -> str:
        """Of the one field of the posted document that holds all that changes."""
        if self.kind == "interval":
            return self.part.origins.posted(self.part.pointer) + self.pattern
        found = [pointer_keys(place.pointer) for place in self._places]
        common = takewhile(lambda keys: len(set(keys)) == 1, zip(*found, strict=False))
        return pointer_to(*(keys[0] for keys in common))

    @property
    def current(self) -> Any:
        place = self.part.posted_at(self.pointer)
        return place.value if place else None

    def value(self, step: int) -> Any:
        """What stands at `pointer` after a step above 0."""
        if step not in self._values:
            self._values[step] = self._value(step)
        return self._values[step]

    def _value(self, step: int) -> Any:
        if self.kind == "interval":
            return tidy(f"{self.intervals[step - 1].value} {self.intervals[step - 1].unit}")
        values = {
            "/field" + place.pointer.removeprefix(self.pointer): tidy(
                scaled(place.value, self.factors[step - 1], _DIGITS)
            )
            for place in self._places
        }
        return with_values({"field": self.current}, values)["field"]

    @cached_property
    def sizes(self) -> list[float]:
        """For each step from 0: the logarithm of how many times it multiplies or divides."""
        return [0.0, *(abs(math.log(factor)) for factor in self.factors)]

    def step_for(self, times: float) -> int:
        """The first step that multiplies or divides by so many times, or else the last."""
        return min(bisect_left(self.sizes, math.log(times), lo=1), self.last)

    def up_to(self, step: int) -> "Lever":
        return Lever(self.part, self.kind, self.pattern, self.factors[:step], self.intervals[:step])


def leading_number(value: Any) -> tuple[str, float] | None:
    """The figure by which a value is ordered, with its name if the value is a law."""
    number = number_of(value)
    if number is not None:
        return "", number if isinstance(number, float) else number.value
    if isinstance(value, list) and value:
        return leading_number(value[0])
    stated = value if isinstance(value, dict) else {}
    return next(((name, float(stated[name])) for name in _LEADING if isinstance(stated.get(name), int | float)), None)


def _scaling(part: Part, kind: Kind, pattern: str, *, upward: bool) -> Lever | None:
    """None if the field is absent, or cannot be scaled."""
    found = [place.value for place in part.posted_places(pattern)]
    try:
        scaled(found, 1)
    except ValueError:
        return None
    stated = unquoted(found[0]) if number_of(found[0]) is None else found[0]
    name, number = leading_number(stated) or ("", 1.0)
    size = abs(number)
    if not 1e-290 < size < 1e290:
        return None
    end = REACH[kind] if upward else 1 / REACH[kind]
    if name == "rate":
        return Lever(part, kind, pattern, [size / rate for rate in round_values(size, size / end)])
    return Lever(part, kind, pattern, [value / size for value in round_values(size, size * end)])


def modes_levers(part: Part) -> Iterator[list[list[Lever]]]:
    """For each failure mode, its fields in the order of preference; for each field, the ways that it can go."""
    # A drive may make several modes, such as a shaft's sections, from one stated value.
    seen = set[str]()
    for mode in modes_of(Place(part.node, "life", "/life")):
        # A wear limit follows from what the part does, so it is the last thing to change.
        patterns = sorted(searched_fields(mode), key=lambda pattern: pattern.endswith("/limit"))
        if type_of(mode.value) == "resolved" and not mode.value.get("scatter"):
            fields = [[_scaling(part, "life", f"{mode.pointer}/law", upward=True)]]
        elif type_of(mode.value) in LIFE_OPERATIONS:
            fields = [[_scaling(part, "design", each, upward=way) for way in (True, False)] for each in patterns]
        else:
            fields = [[_scaling(part, "life", each, upward=True)] for each in patterns]
        usable = [found for ways in fields if (found := [way for way in ways if way and way.pointer not in seen])]
        seen.update(ways[0].pointer for ways in usable)
        yield usable


def interval_lever(part: Part, longest: Quantity, most_often: float) -> Lever | None:
    """`longest` is the service that the part now has, in the unit of the target's usage."""
    intervals = round_intervals(longest, most_often)
    factors = [interval.si / longest.si for interval in intervals]
    return Lever(part, "interval", "/replacement_interval", factors, intervals) if intervals else None
