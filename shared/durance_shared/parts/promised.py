"""Fields that a document may leave out, but that callers of `/v1/imports/product` and `/v1/imports/bom` count on."""

from collections.abc import Iterator
from typing import Any, ClassVar

from pydantic import BaseModel, GetJsonSchemaHandler
from pydantic_core import CoreSchema

from durance_shared.core.base import Schema
from durance_shared.core.errors import pointer_to


class Promising(Schema):
    """In the schema of a response, its `promised` fields are required and never null."""

    promised: ClassVar[tuple[str, ...]]

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        described = handler.resolve_ref_schema(super().__get_pydantic_json_schema__(schema, handler))
        if handler.mode == "serialization":
            described["required"] = sorted({*described["required"], *cls.promised})
            for name in cls.promised:
                field = described["properties"][name]
                field["anyOf"] = [choice for choice in field["anyOf"] if choice != {"type": "null"}]
                field.pop("default", None)
        return described


def broken_promises(value: object, pointer: str = "") -> Iterator[str]:
    """The pointers of the promised fields that a validated document leaves out."""
    if isinstance(value, Promising):
        yield from (f"{pointer}/{name}" for name in value.promised if getattr(value, name) is None)
    if isinstance(value, BaseModel | dict):
        # Not dict(value): that would call a model's field named `keys`.
        for key, member in value.items() if isinstance(value, dict) else value:
            if member is not None:
                yield from broken_promises(member, pointer + pointer_to(key))
    elif isinstance(value, list):
        for number, entry in enumerate(value):
            yield from broken_promises(entry, f"{pointer}/{number}")
