"""The docstrings under a class's fields.

pydantic's `use_attribute_docstrings` reads the source of each class as it is defined, which would take a quarter of a
command's start. This parses a module once, and only when a description is wanted.
"""

import ast
import inspect
import sys
from functools import cache
from itertools import pairwise


def field_docstrings(owner: type) -> dict[str, str]:
    """By field, inherited ones too, for a class at the top of its module."""
    found: dict[str, str] = {}
    for each in reversed(owner.__mro__):
        if declared := inspect.get_annotations(each):
            inherited = {name: text for name, text in found.items() if name not in declared}
            found = inherited | _in_module(each.__module__).get(each.__qualname__, {})
    return found


@cache
def _in_module(name: str) -> dict[str, dict[str, str]]:
    try:
        source = inspect.getsource(sys.modules[name])
    except (KeyError, OSError, TypeError):
        return {}
    return {node.name: _in_class(node) for node in ast.parse(source).body if isinstance(node, ast.ClassDef)}


def _in_class(node: ast.ClassDef) -> dict[str, str]:
    found = {}
    for pair in pairwise(node.body):
        match pair:
            case ast.AnnAssign(target=ast.Name(id=field)), ast.Expr(value=ast.Constant(value=str(text))):
                found[field] = inspect.cleandoc(text)
    return found
