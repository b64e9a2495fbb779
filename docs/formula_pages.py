"""An MkDocs hook that shows the formula modules to which the manual links: each docstring, with its worked example.

In the checkout such a link opens the source. On the site it opens the page that is written here.
"""

import ast
import html
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

_DOCS = Path(__file__).parent
_LINK = re.compile(r"(?<=\]\()\.\./[\w/-]+\.py(?=\))")


def _page(link: str) -> str:
    return f"formulas/{link.partition('durance_')[2].removesuffix('.py').replace('/', '-')}.md"


def _paragraphs(docstring: str) -> Iterator[str]:
    """A docstring is plain text, in which `*` and `_` are mathematics. Equations and examples keep their lines."""
    for paragraph in html.escape(docstring, quote=False).split("\n\n"):
        if paragraph.startswith((" ", "&gt;&gt;&gt;")) or not paragraph.endswith((".", ":")):
            yield f"<pre><code>{paragraph}</code></pre>"
        else:
            yield "<p>" + re.sub(r"`(.+?)`", r"<code>\1</code>", paragraph) + "</p>"


def _heading(name: str) -> str:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name)
    return words.capitalize()


def _definitions(body: list[ast.stmt], level: str = "##") -> Iterator[str]:
    for node, after in zip(body, [*body[1:], None], strict=True):
        match node, after:
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name), _ if not name.startswith("_"):
                if docstring := ast.get_docstring(node):
                    yield f"{level} {_heading(name)}"
                    yield from _paragraphs(docstring)
                    if isinstance(node, ast.ClassDef):
                        yield from _definitions(node.body, level="###")
            case ast.AnnAssign(target=ast.Name(id=name), value=None), ast.Expr(value=ast.Constant(value=str(text))):
                yield from _paragraphs(f"`{name}`: {text}")


def _constants(source: str, body: list[ast.stmt]) -> Iterator[str]:
    """Tables and coefficients as they are written, each with the string under it."""
    for node in body[1:]:
        if isinstance(node, ast.Assign | ast.AnnAssign | ast.Expr):
            yield ast.get_source_segment(source, node) or ""


def _text(link: str) -> str:
    source = (_DOCS / link).read_text("utf-8")
    module = ast.parse(source)
    blocks = [f"# Formulas: {Path(link).stem.replace('_', ' ')}", *_paragraphs(ast.get_docstring(module) or "")]
    blocks += _definitions(module.body)
    if constants := "\n".join(_constants(source, module.body)):
        blocks += ["## Constants", f"```\n{constants}\n```"]
    return "\n\n".join([*blocks, f"Written from `{link.removeprefix('../')}`, whose examples the tests run."])


def on_files(files: Files, config: MkDocsConfig) -> None:
    for link in sorted({link for page in _DOCS.glob("*.md") for link in _LINK.findall(page.read_text("utf-8"))}):
        files.append(File.generated(config, _page(link), content=_text(link)))


def on_page_markdown(markdown: str, **_: Any) -> str:
    return _LINK.sub(lambda link: _page(link[0]), markdown)
