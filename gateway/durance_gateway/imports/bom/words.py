"""The vocabulary of a bill of materials."""

import re
from functools import cache
from itertools import pairwise

from durance_shared.tables import Columns, Row
from durance_shared.tables.folding import fold, folded_words
from durance_shared.tables.vocabulary import vocabulary_beside

_VOCABULARY = vocabulary_beside(__file__)
HEADINGS = _VOCABULARY.headings
WORDS = _VOCABULARY.words
LABELS = ("item", "part_number", "name")
_NOTHING = {"", "-", "–", "—", "n/a", "н/д"}
_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_UNSPACED = re.compile("[\u3040-\u9fff\uac00-\ud7af]")


@cache
def _unspaced(words: frozenset[str]) -> list[str]:
    """Those of the languages that put no spaces between words."""
    return [word for word in words if _UNSPACED.match(word)]


def mentions(text: str, words: frozenset[str]) -> bool:
    """Whether a word of the text, or two in a row, is among these.

    >>> mentions("QtyOnHand", WORDS["stock"]), mentions("Feedstock", WORDS["stock"])
    (True, False)
    """
    own = folded_words(_HUMP.sub(" ", text[:200]))
    if not words.isdisjoint([*own, *map("".join, pairwise(own))]):
        return True
    return not text.isascii() and any(word in fold(text[:200]) for word in _unspaced(words))


def given(columns: Columns, row: Row, key: str) -> str:
    """The cell, or nothing if it only says that there is nothing."""
    if key not in columns.indices:
        return ""
    text = row.text(columns.indices[key])
    return "" if len(text) < 4 and text.lower() in _NOTHING else text
