"""The part library: what an engineer has found out about a part, kept under its part number."""

from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, create_model, model_validator

from durance_gateway.schemas.acknowledgement import Acknowledgement
from durance_shared.core.base import Name, Options, Schema, Text
from durance_shared.core.errors import InputError, quoted
from durance_shared.core.limits import MAX_NODES
from durance_shared.core.results import Notice
from durance_shared.parts.lives import LifeModel
from durance_shared.product.document import Node, modes_of

# What exports write where there is no part number.
_PLACEHOLDERS = frozenset(("", "-", "--", "–", "—", "?", "n/a", "na", "none", "tbd", "б/ч", "бч", "б/н", "нет"))

LIBRARY_FIELDS = tuple(
    name for name in Node.model_fields if name not in ("id", "name", "part_number", "children", "quantity")
)
"""The fields of a node that an entry can supply. The others are the bill of materials' own."""

Prefer = Literal["document", "library"]


def spaced(part_number: str) -> str:
    """Padding does not tell parts apart. Letter case does: H7 is a hole and h7 a shaft."""
    return " ".join(part_number.split())


def part_number_of(node: dict[str, Any]) -> str:
    """As the library has it; empty if the node has none, or only a placeholder."""
    number = spaced(node.get("part_number") or "")
    return "" if number.casefold() in _PLACEHOLDERS else number


def _part_number(text: str) -> str:
    if (text := spaced(text)).casefold() in _PLACEHOLDERS or "\0" in text:
        raise ValueError(f"{quoted(text)} names no one part. Give the part a number.")
    return text


if TYPE_CHECKING:
    _NodeFields = Node
else:
    _NodeFields = create_model(
        "NodeFields",
        __base__=Schema,
        **{name: (field.annotation, field) for name, field in Node.model_fields.items() if name in LIBRARY_FIELDS},
    )


class LibraryEntry(_NodeFields):
    """Fields for every node that has this part number."""

    part_number: Annotated[str, Field(max_length=200), AfterValidator(_part_number)]
    note: Text | None = None
    """Free text, such as where the figures come from."""
    collapse: bool = False
    """Treat an assembly with this number as one bought part: its children are left out."""

    @classmethod
    def descriptions(cls) -> dict[str, str]:
        return Node.descriptions() | super().descriptions()

    @model_validator(mode="after")
    def _check_entry(self) -> Self:
        if self.required_reliability or self.required_unreliability:
            _ = Node.model_construct(**dict(self)).pinned_hazard
        if getattr(self.structure, "type", None) == "network":
            raise InputError("/structure", "A network names nodes by id, and ids change. Keep it in the document.")
        if any(isinstance(mode, LifeModel) and mode.names_a_part() for mode in modes_of(self.life)):
            raise InputError("/life", "This life names a node by id, and ids change. Give the wear `process` itself.")
        if self.collapse and self.structure != "series":
            raise InputError("/structure", "A collapsed assembly has no members. Leave out `structure` or `collapse`.")
        return self


class StoredEntry(Acknowledgement):
    part_number: str
    updated: datetime
    etag: str
    entry: dict[str, Any]
    """As it was given."""


class EntryPage(Schema):
    items: list[StoredEntry]
    next: str | None
    """The `cursor` of the next page; null on the last."""


class EntryBatch(Schema):
    """Entries to store together: all of them or none."""

    entries: Annotated[list[LibraryEntry], Field(max_length=MAX_NODES)] | None = None
    root: Node | None = None
    """Instead of `entries`: a tree, whose nodes with a part number and something to keep become entries."""
    replace: bool = False
    """Whether an entry may replace a different one."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("entries", "root")
        return self


class BatchOutcome(Schema):
    added: int
    replaced: int
    unchanged: int
    warnings: list[Notice]


class ApplyOptions(Options):
    prefer: Prefer = "document"
    """Whose value is used where a node and its entry both have one."""
    collapse: Annotated[list[Name], Field(max_length=1000)] = Field(default_factory=list)
    """The ids of further assemblies to treat as one part."""


class LibraryUse(Schema):
    entries: list[dict[str, Any]]
    """The entries that matched a node, as they stood."""
    warnings: list[Notice]


class AppliedLibrary(LibraryUse):
    document: dict[str, Any]
    """The product document, filled in."""
    without_life: list[str]
    """The ids of the parts that still have no life."""


ENTRY_EXAMPLE = {
    "part_number": "6205-2RS/C3",
    "repair_cost": 8000,
    "life": {"type": "weibull", "shape": 1.5, "scale": 90000, "unit": "h"},
}
