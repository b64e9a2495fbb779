"""A whole workspace as JSON Lines: a heading, one record a line, and a last line that counts the records."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import IO, Annotated, Any

from pydantic import AfterValidator, AwareDatetime, Field
from sqlalchemy import inspect
from sqlmodel import Session, SQLModel, func, insert, select

from durance_gateway.documents import Json, check_meaning
from durance_gateway.schemas.assessment import Assessment
from durance_gateway.schemas.library import LibraryEntry, LibraryUse, spaced
from durance_gateway.schemas.storage import ImportOutcome, NewRevision, ProductName, RevisionNumber, Storable, StoredId
from durance_gateway.storage import assessments
from durance_gateway.storage.tables.workspace import AssessmentRow, LibraryRow, ProductRow, RevisionRow
from durance_shared.core.base import Name, Schema
from durance_shared.core.errors import Fault, ProblemError
from durance_shared.core.json_text import from_json, repeated_keys, to_json
from durance_shared.core.results import Notice
from durance_shared.product.document import Product
from durance_shared.web.faults import MOST_FAULTS, read_json, refusal, validate

_HEADING = {"format": "durance-workspace", "version": 1}
_JSON_COLUMNS = ("document", "entry", *assessments.DOCUMENTS)


def _plausible(moment: datetime) -> datetime:
    if not 1970 <= moment.year < 9999:
        raise ValueError("The year is out of range.")
    return moment.astimezone(UTC)


_Moment = Annotated[AwareDatetime, Field(strict=False), AfterValidator(_plausible)]
_KeyId = Annotated[Name, Storable] | None


class _Product(ProductName):
    id: StoredId
    latest_revision: RevisionNumber
    created: _Moment
    updated: _Moment


class _Revision(NewRevision):
    product_id: StoredId
    number: RevisionNumber
    key_id: _KeyId
    created: _Moment


class _Assessment(Schema):
    id: StoredId
    product_id: StoredId
    revision: RevisionNumber
    key_id: _KeyId
    created: _Moment
    input: Product
    library: LibraryUse
    seeds: dict[str, int]
    result: Assessment


class _Entry(Schema):
    updated: _Moment
    entry: LibraryEntry


# What is referred to comes first.
_KINDS: dict[str, tuple[type[Schema], type[SQLModel]]] = {
    "products": (_Product, ProductRow),
    "revisions": (_Revision, RevisionRow),
    "assessments": (_Assessment, AssessmentRow),
    "library_entries": (_Entry, LibraryRow),
}


def export(session: Session, workspace: str, file: IO[bytes]) -> int:
    """Write the workspace to `file`, and return the number of records."""
    file.write(to_json(_HEADING) + b"\n")
    count = 0
    for kind, (schema, table) in _KINDS.items():
        query = select(table).filter_by(workspace=workspace).order_by(*inspect(table).primary_key)
        for row in session.exec(query.execution_options(yield_per=10)):
            values = ((name, getattr(row, name)) for name in schema.model_fields)
            record = {name: from_json(value) if name in _JSON_COLUMNS else value for name, value in values}
            file.write(to_json({"kind": kind, **record}) + b"\n")
            count += 1
    file.write(to_json({"kind": "end", "records": count}) + b"\n")
    return count


def _damaged(detail: str) -> ProblemError:
    return refusal([Fault(pointer="", detail=detail)], "invalid_archive")


def _columns(session: Session, workspace: str, schema: type[Schema], given: Json) -> Json:
    """A record as its table's columns, once it is valid and what it refers to is there."""
    record = validate(schema, given)
    columns = {name: to_json(given[name]).decode() if name in _JSON_COLUMNS else value for name, value in record}
    if isinstance(record, _Revision):
        check_meaning(record.document, given, "/document")
        product = session.get(ProductRow, (workspace, record.product_id))
        if product is None or record.number > product.latest_revision:
            raise _damaged("No product before this line has this revision.")
    elif isinstance(record, _Assessment):
        if session.get(RevisionRow, (workspace, record.product_id, record.revision)) is None:
            raise _damaged("The revision of this assessment is not before this line.")
        if "\0" in given["result"].get("engine_version", "\0"):
            raise _damaged("The result has no usable `engine_version`.")
        columns |= assessments.columns_of(given)
    elif isinstance(record, _Entry):
        number = spaced(given["entry"]["part_number"])
        columns |= {"part_number": number, "entry": to_json(given["entry"] | {"part_number": number}).decode()}
    return {"workspace": workspace, **columns}


def _restore_record(session: Session, workspace: str, record: Any) -> str:
    """Add one record, and return the field of `ImportOutcome` that counts it."""
    kind = record.pop("kind", None) if isinstance(record, dict) else None
    if not isinstance(kind, str) or kind not in _KINDS:
        raise _damaged(f"A record's `kind` is one of {', '.join(_KINDS)}.")
    schema, table = _KINDS[kind]
    columns = _columns(session, workspace, schema, record)
    present = session.get(table, [columns[column.name] for column in inspect(table).primary_key])
    if present is None:
        session.connection().execute(insert(table), columns)
        return kind
    if any(getattr(present, name) != value for name, value in columns.items() if name != "updated"):
        detail = "The workspace holds another version of this record. Import into an empty workspace, or delete it."
        raise ProblemError(409, "conflict", detail)
    return "already_present"


def _check_revisions(session: Session, workspace: str) -> None:
    """Refuses a product that lacks any revision up to its latest."""
    mine = (RevisionRow.workspace == workspace, RevisionRow.product_id == ProductRow.id)
    held = select(func.count()).select_from(RevisionRow).where(*mine).scalar_subquery()
    query = select(ProductRow.id).where(ProductRow.workspace == workspace, ProductRow.latest_revision != held)
    if product := session.exec(query).first():
        raise _damaged(f"Revisions of the product {product} are missing.")


@contextmanager
def _on_line(number: int) -> Iterator[None]:
    """Names the archive's line in any refusal raised inside."""
    try:
        yield
    except ProblemError as error:
        problem = error.problem
        detail = f"Line {number}: {problem.detail}"
        if problem.code == "invalid_json":
            # The parser's own words would count this line as line 1.
            detail = f"Line {number} is not UTF-8 JSON. Import the whole file as it was exported, one record a line."
        raise ProblemError(problem.status, problem.code, detail, problem.errors) from None


def restore(
    session: Session, workspace: str, lines: Iterable[bytes], read: Callable[[bytes], Any] = read_json
) -> ImportOutcome:
    """Adds and never overwrites. On a refusal the caller's transaction undoes everything."""
    counts = Counter[str]()
    repeats: list[Notice] = []
    started = False
    ended = False
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        with _on_line(number):
            record = read(line)
            for notice in repeated_keys(line, record) if len(repeats) < MOST_FAULTS else ():
                repeats.append(Notice(code=notice.code, message=f"Line {number}: {notice.message}"))
            if ended:
                raise _damaged("There is text after the end of the archive.")
            if not started:
                if record != _HEADING:
                    raise _damaged("This is not an exported workspace, or it comes from a newer Durance.")
                started = True
            elif isinstance(record, dict) and record.get("kind") == "end":
                if record.get("records") != counts.total():
                    raise _damaged("The count of records is wrong: lines were lost or added.")
                ended = True
            else:
                counts[_restore_record(session, workspace, record)] += 1
    if not ended:
        raise _damaged("The archive is cut short: its last line is missing. Export it again.")
    _check_revisions(session, workspace)
    return ImportOutcome(**counts, warnings=repeats or None)
