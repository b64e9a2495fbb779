"""The differences between two JSON documents."""

from collections.abc import Callable, Iterator
from operator import eq
from typing import Any

from durance_gateway.schemas.comparison import Difference
from durance_shared.core.errors import pointer_to


def differences(
    before: Any, after: Any, pointer: str = "", same: Callable[[Any, Any], bool] = eq
) -> Iterator[Difference]:
    """The smallest values that differ. Objects of different `type`, and lists of different lengths, differ whole."""
    pending = [(before, after, pointer)]
    while pending:
        old, new, at = pending.pop()
        if old == new:
            continue
        if isinstance(old, dict) and isinstance(new, dict) and old.get("type") == new.get("type"):
            pending += [(old.get(key), new.get(key), at + pointer_to(key)) for key in reversed(old | new)]
        elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
            pending += [(old[index], new[index], f"{at}/{index}") for index in reversed(range(len(old)))]
        elif not same(old, new):
            yield Difference(pointer=at, before=old, after=new)
