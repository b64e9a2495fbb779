"""An MkDocs hook that adds the list of warning codes, each with the words of its message, read from the source."""

import ast
import html
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

_ROOT = Path(__file__).parents[1]
_PAGE = "warning-codes.md"
_CODE = re.compile(r"(?=.*[a-z])[a-z…]+(_[a-z0-9…]+)*")
_SENTENCE = re.compile(r"[A-Z…`]\S*( \S+){3}")
_TABLE = re.compile("messages|notices|checks", re.IGNORECASE)
_HEAD = """# Warning codes

A program should test a warning's `code`, since its `message` may be reworded. This list is read from the source, and …
stands for what differs from case to case.

| Code | Message |
|---|---|
"""


class _Module:
    def __init__(self, source: str) -> None:
        self._nodes = list(ast.walk(ast.parse(source)))
        self._assignments = [node for node in self._nodes if isinstance(node, ast.Assign)]

    def warnings(self) -> Iterator[tuple[str, str]]:
        for node in self._nodes:
            for first, second in _neighbours(node):
                if isinstance(first, ast.Constant | ast.JoinedStr):
                    code, message = self._words(first), self._words(second)
                    is_message = isinstance(node, ast.Call) or _SENTENCE.match(message)
                    if is_message and _CODE.fullmatch(code):
                        yield code, message

    def _words(self, node: ast.expr) -> str:
        match node:
            case ast.Constant(value=str(text)):
                return re.sub(r"\{[^}]*\}", "…", text)
            case ast.JoinedStr(values=parts):
                return "".join(self._words(part) for part in parts)
            case ast.BinOp(left=left, right=right):
                return self._words(left) + self._words(right)
            case ast.Call(func=ast.Attribute(value=template, attr="format")) | ast.Tuple(elts=[_, template]):
                return self._words(template)
            case ast.Name(id=name):
                given = [
                    each
                    for each in self._assignments
                    if ast.unparse(each.targets[0]) == name and (each.end_lineno or 0) < node.lineno
                ]
                if given:
                    return self._words(max(given, key=lambda each: each.lineno).value)
        return "…"


def _neighbours(node: ast.AST) -> Iterator[tuple[ast.expr | None, ast.expr]]:
    """A code is written just before its message: in a call, a tuple or a table of messages."""
    match node:
        case ast.Call(args=values, keywords=named) if re.search("warn|notice", ast.unparse(node.func), re.IGNORECASE):
            yield from pairwise([*values, *(each.value for each in named)])
        case ast.Tuple(elts=values):
            yield from pairwise(values)
        case ast.Assign(targets=[ast.Name(id=name)], value=ast.Dict(keys=keys, values=values)) if _TABLE.search(name):
            yield from zip(keys, values, strict=True)
        case ast.Assign(targets=[ast.Subscript(value=ast.Name(id=name), slice=key)], value=value) if _TABLE.search(
            name
        ):
            yield key, value


def messages() -> dict[str, set[str]]:
    found: dict[str, set[str]] = {}
    for file in (file for folder in ("shared", "services", "gateway") for file in (_ROOT / folder).rglob("*.py")):
        source = file.read_text("utf-8")
        if re.search(r"Notice\b|\.warn\(", source):
            for code, message in _Module(source).warnings():
                found.setdefault(code, set()).add(message)
    return found


def on_config(config: MkDocsConfig) -> None:
    config["nav"].append({"Warning codes": _PAGE})


def on_files(files: Files, config: MkDocsConfig) -> None:
    rows = []
    for code, texts in sorted(messages().items()):
        sentences = sorted(filter(_SENTENCE.match, texts)) or texts
        cell = "<br>".join(html.escape(text, quote=False) for text in sentences)
        rows.append(f"| `{code}` | {cell.replace('|', '&#124;')} |")
    files.append(File.generated(config, _PAGE, content=_HEAD + "\n".join(rows)))
