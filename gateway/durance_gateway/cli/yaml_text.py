"""Plain values as YAML. The library's own `dump` recurses, and gives out at about 100 levels of a product."""

import io
from collections.abc import Iterator
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.nodes import ScalarNode


def _scalar(yaml: YAML, value: object) -> events.ScalarEvent:
    """Text that would be read as something else, such as the part number 6205, is marked for quotes."""
    node = yaml.representer.represent_data(value)
    read_as = yaml.resolver.resolve(ScalarNode, node.value, (True, False))
    implicit = node.ctag == read_as, isinstance(value, str), True
    return events.ScalarEvent(None, node.ctag, implicit, node.value)


def _events(yaml: YAML, document: object) -> Iterator[events.Event]:
    pending: list[Any] = [events.StreamEndEvent(), events.DocumentEndEvent(), document]
    pending += [events.DocumentStartEvent(), events.StreamStartEvent()]
    while pending:
        value = pending.pop()
        if isinstance(value, events.Event):
            yield value
        elif isinstance(value, dict):
            yield events.MappingStartEvent(None, None, implicit=True)
            pending += [events.MappingEndEvent(), *reversed([each for field in value.items() for each in field])]
        elif isinstance(value, list):
            yield events.SequenceStartEvent(None, None, implicit=True)
            pending += [events.SequenceEndEvent(), *reversed(value)]
        else:
            yield _scalar(yaml, value)


def to_yaml(document: object) -> str:
    """In block style, with the fields in their order.

    >>> print(to_yaml({"id": "6205", "children": [{"rate": 1e-7, "name": None}], "stops": []}), end="")
    id: '6205'
    children:
    - rate: 1e-07
      name: null
    stops: []
    """
    yaml = YAML(typ="safe", pure=True)
    # Deep in a tree the indent alone passes any usual width, and each word would get a line of its own.
    yaml.width = 10**6
    text = io.StringIO()
    yaml.emit(_events(yaml, document), text)
    return text.getvalue()
