"""Lets a calculation's JSON say `90 %`, an id as a number, or a lone regime with no share, as a file may.

A body is read again only after it has been refused, so a valid one costs nothing more.
"""

from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import TypeVar

from pydantic import BaseModel
from starlette.concurrency import run_in_threadpool

from durance_gateway.imports.document.lines import Lines
from durance_gateway.imports.document.mending import mended
from durance_gateway.imports.document.slips import NUMBER_EXPECTED, Slip
from durance_shared.core.errors import ProblemError
from durance_shared.core.json_text import repeated_keys, to_json
from durance_shared.web.faults import read_json, refusals

_Result = TypeVar("_Result")


def _is_no_fault_of_type(slip: Slip) -> bool:
    """A number in quotes, or a word for `true`, shows a mistake in the program that wrote it."""
    if slip.kind in NUMBER_EXPECTED:
        return isinstance(slip.given, str) and slip.given.rstrip().endswith("%")
    return slip.kind == "missing" or (slip.kind == "string_type" and not isinstance(slip.given, bool))


def _spelt_out(body: bytes, schema: type[BaseModel]) -> bytes | None:
    """None if there is nothing to spell out."""
    with suppress(ProblemError, UnicodeDecodeError):
        written = read_json(body)
        with refusals(written):
            document, _ = mended(written, Lines(body.decode("utf-8-sig")), schema, _is_no_fault_of_type)
        # Written anew, it would lose the warning that a field is given twice.
        if document is not written and not repeated_keys(body, written):
            return to_json(document)
    return None


async def forgiving(schema: type[BaseModel], answer: Callable[[bytes], Awaitable[_Result]], body: bytes) -> _Result:
    """`answer` must change nothing, since it may run twice."""
    try:
        return await answer(body)
    except ProblemError as error:
        is_invalid = (error.problem.status, error.problem.code) == (422, "invalid_input")
        spelt = await run_in_threadpool(_spelt_out, body, schema) if is_invalid else None
        if spelt is None:
            raise
    return await answer(spelt)
