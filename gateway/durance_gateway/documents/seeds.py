"""The seeds of a document's random numbers, which a stored assessment records."""

from collections.abc import Iterator

from pydantic import BaseModel

from durance_gateway.documents.walking import Json
from durance_shared.core.errors import pointer_to
from durance_shared.product.document import Node, Product
from durance_shared.web.faults import validate


def _seeds_in(product: Product) -> Iterator[tuple[str, int]]:
    pending: list[tuple[object, str]] = [(product, "")]
    while pending:
        value, pointer = pending.pop()
        if isinstance(value, Node):
            value = {name: getattr(value, name) for name in value.model_fields_set}
        elif isinstance(value, BaseModel):
            value = value.__dict__
            if isinstance(seed := value.get("seed"), int):
                yield f"{pointer}/seed", seed
        if isinstance(value, dict | list):
            items = value.items() if isinstance(value, dict) else enumerate(value)
            holders = [(key, item) for key, item in items if not isinstance(item, str | float | int | None)]
            pending += [(item, pointer + pointer_to(key)) for key, item in reversed(holders)]


def seeds_of(document: Json) -> dict[str, int]:
    """By pointer. A seed that is left out is listed with its default."""
    return dict(_seeds_in(validate(Product, document)))
