"""Finds the laws that have an `uncertainty`, wherever they stand in a request or a result."""

from collections.abc import Iterator
from typing import Any

from durance_shared.core.base import Schema
from durance_shared.core.quantities import Quantity
from durance_shared.probability.distributions import Uncertainty

_PLAIN = frozenset((str, float, int, bool, type(None), Quantity))


def uncertain_laws(holder: Schema) -> Iterator[str]:
    """The path to each, such as `process/rate`."""
    found: list[tuple[str, Any]] = [("", holder)]
    for path, value in found:
        if type(value) is Uncertainty:
            yield path.removesuffix("/uncertainty").removeprefix("/")
        elif type(value) is list:
            # A history may have a million numbers.
            if value and type(value[0]) not in _PLAIN:
                found += [(f"{path}/{index}", item) for index, item in enumerate(value)]
        else:
            fields = value if type(value) is dict else getattr(value, "__dict__", {})
            found += [(f"{path}/{name}", item) for name, item in fields.items() if type(item) not in _PLAIN]
