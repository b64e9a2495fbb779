"""What the product's schema refuses in a document, and what it expects in each place."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from durance_shared.core.errors import pointer_to
from durance_shared.product.document import Product
from durance_shared.web.faults import child, listed_errors, locate, schemas_in

Keys = Sequence[str | int]
NUMBER_EXPECTED = ("float_type", "int_type")


@dataclass(frozen=True)
class Slip:
    error: ErrorDetails
    document: Any
    keys: Keys
    given: Any
    schema: type[BaseModel]
    """Of the whole document."""

    @property
    def kind(self) -> str:
        """pydantic's name for it, such as `missing`."""
        return self.error["type"]

    @property
    def pointer(self) -> str:
        return pointer_to(*self.keys)

    @property
    def holder(self) -> Any:
        return value_at(self.document, self.keys[:-1])

    @property
    def has_unknown_neighbour(self) -> bool:
        return not self.holder.keys() <= fields_at(self.document, self.keys[:-1], self.schema).keys()

    @property
    def is_share(self) -> bool:
        """Whether the field ends at 1, as probabilities and shares do."""
        keys = list(self.keys)
        while isinstance(keys[-1], int):
            keys.pop()
        field = fields_at(self.document, keys[:-1], self.schema).get(str(keys[-1]))
        return any(0 < bound <= 1 for bound in _upper_bounds(field))


def slips_in(document: Any, schema: type[BaseModel] = Product) -> list[Slip]:
    try:
        schema.model_validate(document)
    except ValidationError as error:
        return [Slip(each, document, *locate(each, document, schema)[:2], schema) for each in listed_errors(error)]
    return []


def value_at(document: Any, keys: Keys) -> Any:
    for key in keys:
        document = child(document, key)
    return document


def fields_at(document: Any, keys: Keys, whole: type[BaseModel] = Product) -> dict[str, FieldInfo]:
    """The fields that an object in this place may have, given its `type`."""
    schemas = [whole]
    for key in keys:
        document = child(document, key)
        # An entry of a list, or of a table of names, has the schemas of the whole.
        if fields := [schema.model_fields[str(key)] for schema in schemas if key in schema.model_fields]:
            schemas = list(dict.fromkeys(inner for field in fields for inner in schemas_in(field.annotation)))
        if kind := child(document, "type"):
            tagged = [schema for schema in schemas if "type" in schema.model_fields]
            schemas = [schema for schema in tagged if schema.model_fields["type"].default == kind] or schemas
    return {name: field for schema in schemas for name, field in schema.model_fields.items()}


def _upper_bounds(annotation: Any) -> Iterator[float]:
    yield from (getattr(annotation, name) for name in ("le", "lt") if hasattr(annotation, name))
    is_field = isinstance(annotation, FieldInfo)
    for inner in [annotation.annotation, *annotation.metadata] if is_field else get_args(annotation):
        yield from _upper_bounds(inner)
