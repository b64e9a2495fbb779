"""Ids, pages, ETags and idempotency receipts."""

import hashlib
import secrets
import time
from collections.abc import Callable, Sequence
from datetime import timedelta
from typing import Any, TypeVar

from pydantic import BaseModel
from sqlmodel import Session, col, delete

from durance_gateway.schemas.storage import Paging
from durance_gateway.storage.tables.columns import now
from durance_gateway.storage.tables.workspace import ReceiptRow
from durance_shared.core.errors import ProblemError

_Model = TypeVar("_Model", bound=BaseModel)
_RECEIPT_LIFE = timedelta(days=30)


def new_id() -> str:
    """Ids sort by age."""
    return f"{time.time_ns():016x}{secrets.token_hex(8)}"


def not_found(what: str) -> ProblemError:
    return ProblemError(404, "not_found", f"This workspace has no such {what}.")


def existing(session: Session, table: type[_Model], key: tuple[str | int, ...], what: str) -> _Model:
    """The row with this primary key, or a 404 that calls it `what`."""
    if (row := session.get(table, key)) is None:
        raise not_found(what)
    return row


def view(schema: type[_Model], row: object, **others: Any) -> _Model:
    """A row as the API shows it: the schema's required fields from the row's columns, except for `others`."""
    columns = (name for name, field in schema.model_fields.items() if field.is_required() and name not in others)
    return schema(**{name: getattr(row, name) for name in columns}, **others)


def page(
    session: Session, query: Any, key: Any, paging: Paging, parse: Callable[[str], Any] = str
) -> tuple[Sequence[Any], str | None]:
    """Rows in the order of `key`, and the next cursor. Writes between two pages skip or repeat no row."""
    if paging.cursor is not None:
        query = query.where(key > parse(paging.cursor))
    rows = session.exec(query.order_by(key).limit(paging.limit + 1)).all()
    more = len(rows) > paging.limit
    return rows[: paging.limit], str(getattr(rows[paging.limit - 1], key.key)) if more else None


def etag_of(state: str) -> str:
    return f'"{hashlib.sha256(state.encode()).hexdigest()[:32]}"'


def check_unchanged(etag: str | None, if_match: str | None) -> None:
    """Refuses a change whose If-Match is missing or stale. `etag` is None if the thing does not exist."""
    if if_match is None:
        if etag is not None:
            detail = "This exists already. Read it, and send its `etag` in the header If-Match to change it."
            raise ProblemError(428, "precondition_required", detail)
        return
    # A proxy that compresses marks tags as weak, and a shell eats their quotes.
    tags = {tag.strip().removeprefix("W/").strip('"') for tag in if_match.split(",")}
    if etag is None or not tags & {"*", etag.strip('"')}:
        detail = "This has changed since it was read. Read it again, merge the changes, and send its new `etag`."
        raise ProblemError(412, "changed_meanwhile", detail)


def earlier_answer(session: Session, workspace: str, key: str, request_sha256: str) -> str | None:
    """The answer that this idempotency key got, if it has not expired."""
    row = session.get(ReceiptRow, (workspace, key))
    if row is None or row.created < now() - _RECEIPT_LIFE:
        return None
    if row.request_sha256 != request_sha256:
        raise ProblemError(422, "idempotency_key_reused", "This Idempotency-Key was used for another request.")
    return row.answer


def keep_answer(session: Session, workspace: str, key: str, request_sha256: str, answer: str) -> None:
    """Store the answer under its idempotency key, and drop the workspace's expired ones."""
    expired = col(ReceiptRow.created) < now() - _RECEIPT_LIFE
    session.exec(delete(ReceiptRow).where(col(ReceiptRow.workspace) == workspace, expired))
    session.add(ReceiptRow(workspace=workspace, key=key, request_sha256=request_sha256, answer=answer))
