"""From the bytes of a YAML or JSON file to plain values, with the lines that they came from."""

import json
import re
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.constructor import SafeConstructor
from ruamel.yaml.error import MarkedYAMLError
from ruamel.yaml.reader import ReaderError

from durance_gateway.imports.document.commas import rejoin_numbers
from durance_gateway.imports.document.lines import Lines
from durance_shared.core.errors import Fault, ProblemError
from durance_shared.core.limits import MAX_BODY_BYTES, MAX_LEVELS
from durance_shared.web.faults import body_problem, read_json, refusal


class YamlError(Exception):
    """Text that is not YAML. `offset` is where the parser stopped, and `opened` where it began what it was reading."""

    def __init__(self, cause: str, offset: int, opened: int) -> None:
        super().__init__(cause)
        self.offset = offset
        self.opened = opened


class _WithoutDates(SafeConstructor):
    """No field is a date, and a part number such as 6205-22-01 is no bad one."""


_WithoutDates.add_constructor("tag:yaml.org,2002:timestamp", SafeConstructor.construct_yaml_str)


def decoded(data: bytes) -> str:
    try:
        return re.sub(r"\r\n?", "\n", data.decode(json.detect_encoding(data)))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        detail = f"The file cannot be read: line {line} is not UTF-8 or UTF-16. Save the file as UTF-8."
        raise refusal([Fault(pointer="", detail=detail)]) from None


def parse_json(text: str) -> tuple[Any, Lines]:
    """Raises ProblemError."""
    lines = Lines(text)
    try:
        return read_json(text.encode()), lines
    except ProblemError as error:
        if error.problem.code == "invalid_json":
            try:
                json.loads(text, parse_int=str)
            except json.JSONDecodeError as cause:
                offset, cure = _json_cure(text, cause.pos)
                error.problem.errors = [lines.placed_at(offset, Fault(pointer="", detail=cure))]
        raise


def _json_cure(text: str, stop: int) -> tuple[int, str]:
    """The offset of the slip that stopped the parser at `stop`, and its cure."""
    before = text[:stop].rstrip()
    ahead = text[stop : stop + 2]
    if comma := re.compile(r",\s*[}\]]").match(text, stop if ahead.startswith(",") else max(len(before) - 1, 0)):
        return comma.start(), "JSON allows no comma after the last entry. Take it out."
    if re.search(r"\d,$", before[-2:]) and ahead[:1].isdecimal():
        return stop, "A number in JSON has no comma. Mark decimals with a point, and leave thousands unmarked."
    if ahead in ("//", "/*") or ahead.startswith("#"):
        return stop, "JSON allows no comments. Take this one out, or write the file in YAML."
    if not ahead:
        return max(len(before) - 1, 0), "The file ends too soon. Close each `{` and `[`."
    if ahead[0] in '"{[' and before[-1:] not in ",:{[":
        return len(before) - 1, "This is not JSON. Put a comma between two entries, and a colon after a name."
    return stop, 'This is not JSON. Put names, text and quantities in double quotes, as in "load": "2.8 kN".'


def parse_yaml(text: str) -> tuple[Any, Lines]:
    """Raises YamlError, or ProblemError if no line is to blame."""
    yaml = YAML(typ="safe", pure=True)
    yaml.Constructor = _WithoutDates
    body = bytearray()
    values = None
    try:
        if (tree := yaml.compose(text)) is not None:
            rejoin_numbers(tree, text)
            values = yaml.constructor.construct_document(tree)
        # Written piece by piece, because a few YAML aliases can stand for gigabytes.
        for piece in json.JSONEncoder(default=str).iterencode(values):
            body += piece.encode()
            if len(body) > MAX_BODY_BYTES:
                break
    except Exception as error:
        # Besides its own errors, the parser lets through whatever a bad tag or version raises.
        raise _reworded(error) from None
    if len(body) > MAX_BODY_BYTES:
        detail = f"The document is larger than {MAX_BODY_BYTES >> 20} MiB. Use `quantity` for copies."
        raise refusal([Fault(pointer="", detail=detail)])
    return read_json(bytes(body)), Lines(text, tree)


def _reworded(error: Exception) -> Exception:
    if isinstance(error, MarkedYAMLError) and error.problem_mark:
        opened = error.context_mark or error.problem_mark
        return YamlError(str(error.problem)[:200], error.problem_mark.index, opened.index)
    if isinstance(error, RecursionError):
        return body_problem(422, "too_large", f"The tree has more than {MAX_LEVELS} levels. Flatten it.")
    if isinstance(error, ReaderError):
        return YamlError("found a control character", error.position, error.position)
    return refusal([Fault(pointer="", detail=f"This is not usable YAML: {error}")])
