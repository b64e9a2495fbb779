"""Stored products, their revisions and their assessments."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from durance_gateway.schemas.acknowledgement import Acknowledgement
from durance_gateway.schemas.assessment import Assessment, Verdict
from durance_gateway.schemas.comparison import Difference, MaxEffects
from durance_gateway.schemas.library import LibraryUse, Prefer
from durance_shared.core.base import Name, Options, Schema, Text, Unused, Whole
from durance_shared.product.document import Product
from durance_shared.product.options import Stage


def _storable(text: str) -> str:
    if "\0" in text:
        raise ValueError("The text holds a NUL character. Remove it.")
    return text


Storable = AfterValidator(_storable)
StoredId = Annotated[str, Field(pattern=r"^[0-9a-f]{32}$")]
RevisionNumber = Annotated[int, Field(ge=1, le=10**9), Whole]


class Paging(Options):
    limit: Annotated[int, Field(ge=1, le=1000)] = 100
    cursor: Annotated[str, Field(max_length=200), Storable] | None = None
    """The `next` of the page before."""


class NewRevision(Schema):
    stage: Stage
    """The design stage."""
    note: Annotated[Text, Storable] | None = None
    document: Product


class ProductName(Schema):
    name: Annotated[Name, Storable]


class NewProduct(NewRevision, ProductName):
    """A product with its first revision."""


class StoredProduct(Acknowledgement):
    id: str
    name: str
    latest_revision: int
    created: datetime
    updated: datetime
    etag: str
    """For `If-Match`. It changes with every new revision or name."""


class ProductPage(Schema):
    items: list[StoredProduct]
    next: str | None
    """The `cursor` of the next page; null on the last."""


class RevisionSummary(Schema):
    product_id: str
    number: int
    stage: Stage
    note: str | None
    key_id: str | None
    """The API key that stored it."""
    created: datetime


class Revision(RevisionSummary):
    document: dict[str, Any]
    """As it was given."""


class RevisionPage(Schema):
    items: list[RevisionSummary]
    next: str | None


def _unused_preference(prefer: Prefer, *, applied: bool) -> Unused:
    if prefer == "library" and not applied:
        yield "prefer", "the part library was not applied. Set `library` too."


class NewAssessment(Schema):
    library: bool = False
    """Whether to apply the part library first."""
    prefer: Prefer = "document"
    """Whose value is used where a node and its library entry both have one."""
    suggest: bool | None = None
    """Overrides the document's `suggest`."""
    details: bool | None = None
    """Overrides the document's `details`."""

    def unused(self) -> Unused:
        return _unused_preference(self.prefer, applied=self.library)


class AssessmentSummary(Schema):
    id: str
    product_id: str
    revision: int
    engine_version: str
    verdict: Verdict
    reliability: float
    unreliability: float
    key_id: str | None
    created: datetime


class StoredAssessment(AssessmentSummary, Acknowledgement):
    input: dict[str, Any]
    """The document that was assessed, with the library applied. `/v1/assessments` takes it as it is."""
    library: LibraryUse
    seeds: dict[str, int]
    """Every seed, given or default, by its pointer into `input`."""
    result: Assessment


class AssessmentPaging(Paging):
    revision: RevisionNumber | None = None
    """Only this revision's."""


class AssessmentPage(Schema):
    items: list[AssessmentSummary]
    next: str | None


class ReportChoice(Options):
    format: Literal["html", "xlsx", "csv"] = "html"


class ReportOptions(ReportChoice):
    library: bool = False
    """Whether to apply the part library first."""
    estimate: bool = False
    """Whether to give the parts that have no life one first, as `/v1/estimates` does. That applies the library too."""
    prefer: Prefer = "document"
    note: Annotated[list[Text], Field(max_length=50)] = Field(default_factory=list)
    """Texts to list among the warnings, such as those of the import."""

    def unused(self) -> Unused:
        return _unused_preference(self.prefer, applied=self.library or self.estimate)


class Reproduction(Schema):
    reproduced: bool
    """Whether today's engine gives every stored figure and verdict again."""
    stored_engine_version: str
    engine_version: str
    differences: list[Difference]
    """The first 100, with pointers into the result."""


class RevisionPair(Options):
    before: RevisionNumber
    after: RevisionNumber
    after_product: StoredId | None = None
    """The product that `after` belongs to, if it is another."""
    library: bool = False
    """Whether to apply today's part library to both."""
    prefer: Prefer = "document"
    max_effects: MaxEffects = 20

    def unused(self) -> Unused:
        return _unused_preference(self.prefer, applied=self.library)


class ImportOutcome(Acknowledgement):
    """How many records were added."""

    products: int = 0
    revisions: int = 0
    assessments: int = 0
    library_entries: int = 0
    already_present: int = 0
    """Records that the workspace held already, unchanged."""
