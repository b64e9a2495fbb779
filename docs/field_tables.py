"""An MkDocs hook that adds a page of field tables for each calculation, written from the gateway's OpenAPI document.

A page of the manual that names a route gets a link to its tables, under the title.
"""

import html
import json
import re
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

from durance_gateway.app import create_app
from durance_shared.parts.life_models import LIFE_OPERATIONS
from durance_shared.parts.operations import SERVICES

Json = dict[str, Any]

_PRODUCT = "Product"
_DOCUMENT = "product document"
_BOLD = "Fields in bold are required."
_QUANTITY = "A quantity of "
_LAWS = {"exponential", "weibull", "lognormal", "normal", "gamma", "beta", "uniform", "gumbel", "rayleigh", "constant"}
_LIVES = {"fixed", "tabulated", "resolved", *LIFE_OPERATIONS}
_WORDS = {"string": "text", "integer": "whole number", "boolean": "true or false", "object": "named values"}
_BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
_HUGE = 1e15
"""A bound this large only guards the arithmetic."""


def _name(reference: Json) -> str:
    return str(reference["$ref"]).rpartition("/")[2]


def _title(name: str) -> str:
    # Schemas of one name are told apart by their modules.
    return name.rpartition("__")[2].partition("-")[0]


def _branches(schema: Json) -> Iterator[Json]:
    if choices := schema.get("anyOf") or schema.get("oneOf"):
        for choice in choices:
            yield from _branches(choice)
    elif schema.get("type") != "null":
        yield schema


def _line(text: str) -> str:
    """Text that stays in its cell. Markdown escapes what stands between backticks by itself."""
    pieces = " ".join(text.split()).split("`")
    pieces[::2] = [html.escape(piece, quote=False).replace("|", "&#124;").replace("*", "\\*") for piece in pieces[::2]]
    return "`".join(pieces)


def _default(value: Any) -> str:
    if isinstance(value, dict) and value.keys() == {"value", "unit"}:
        return f"{value['value']:g} {value['unit']}"
    return value if isinstance(value, str) else json.dumps(value)


class _Tables:
    def __init__(self, schemas: Json) -> None:
        self._schemas = schemas
        self._names: list[str] = []

    def of(self, name: str) -> str:
        """The table of a request or a result, followed by one for each object that it holds and that has none yet."""
        written = len(self._names)
        self._names.append(name)
        # Writing a table adds the objects that it names to the list.
        return "\n\n".join(self._table(each) for each in islice(self._names, written, None))

    def _table(self, name: str) -> str:
        schema = self._schemas[name]
        lines = [f"### {_title(name)} {{#{name}}}", "", _line(schema.get("description", "")), ""]
        lines += ["| Field | Takes | Meaning |", "|---|---|---|"]
        for field, described in schema.get("properties", {}).items():
            label = f"**`{field}`**" if field in schema.get("required", ()) else f"`{field}`"
            meaning = _line(described.get("description", ""))
            if described.get("default") is not None and "const" not in described:
                meaning += f" Default: `{_default(described['default'])}`."
            lines.append(f"| {label} | {self._takes(described)} | {meaning} |")
        return "\n".join(lines)

    def _takes(self, schema: Json) -> str:
        forms = dict.fromkeys(self._form(branch) for branch in _branches(schema))
        if any(form.startswith("[quantity](../units.md) of") for form in forms):
            forms.pop("[quantity](../units.md)", None)
        return " or ".join(forms)

    def _form(self, schema: Json) -> str:
        if "$ref" in schema:
            return self._object(_name(schema))
        if "const" in schema or "enum" in schema:
            return ", ".join(f"`{value}`" for value in schema.get("enum") or [schema["const"]])
        if schema.get("description", "").startswith(_QUANTITY):
            return f"[quantity](../units.md) of {schema['description'].removeprefix(_QUANTITY).rstrip('.')}"
        if schema.get("type") == "array":
            return f"list of ({self._takes(schema.get('items', {}))})"
        if isinstance(values := schema.get("additionalProperties"), dict):
            return f"named values ({self._takes(values)})"
        kind = schema.get("type", "anything")
        bounds = [f"{sign} {schema[key]:g}" for key, sign in _BOUNDS.items() if abs(schema.get(key, _HUGE)) < _HUGE]
        return _line(f"{_WORDS.get(kind, kind)} {', '.join(bounds)}")

    def _object(self, name: str) -> str:
        tag = self._schemas[name].get("properties", {}).get("type", {}).get("const")
        if name == "Quantity":
            return "[quantity](../units.md)"
        if tag in _LAWS:
            return "[distribution](../units.md)"
        if tag in _LIVES:
            return "[life](../product-document.md)"
        if name not in self._names:
            self._names.append(name)
        return f"[{_title(name)}](#{name})"


def _file(title: str) -> str:
    return f"fields/{title.replace('/', '-').replace(' ', '-')}.md"


def _json_schema(message: Json) -> Json | None:
    return message.get("content", {}).get("application/json", {}).get("schema")


@cache
def _pages() -> dict[str, str]:
    """The text of each page, by its title."""
    document = create_app().openapi()
    schemas = document["components"]["schemas"]
    product = _Tables(schemas).of(_PRODUCT)
    pages = {_DOCUMENT: f"The body of every route that takes a whole product. {_BOLD}\n\n## Request\n\n{product}"}
    for path, item in document["paths"].items():
        body = _json_schema(item.get("post", {}).get("requestBody", {}))
        if body and path.split("/")[2] in SERVICES and _name(body) != _PRODUCT:
            tables = _Tables(schemas)
            request = tables.of(_name(body))
            result = tables.of(_name(_json_schema(item["post"]["responses"]["200"])))
            summary = f"`POST {path}`: {item['post']['summary']}. {_BOLD}"
            pages[path.removeprefix("/v1/")] = f"{summary}\n\n## Request\n\n{request}\n\n## Result\n\n{result}"
    return pages


def on_config(config: MkDocsConfig) -> None:
    config["nav"].append({"Fields": [{title: _file(title)} for title in _pages()]})


def on_files(files: Files, config: MkDocsConfig) -> None:
    for title, text in _pages().items():
        files.append(File.generated(config, _file(title), content=f"# {title}\n\n{text}\n"))


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    routes = re.findall(r"/v1/([\w-]+/[\w-]+)", markdown)
    if page.file.name == "product-document":
        routes = [_DOCUMENT]
    links = [f"[{route.rpartition('/')[2]}]({_file(route)})" for route in dict.fromkeys(routes) if route in _pages()]
    if page.file.generated_by or not links:
        return markdown
    title, rest = markdown.split("\n", 1)
    return f"{title}\n\n**Every field:** {', '.join(links)}\n{rest}"
