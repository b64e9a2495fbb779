"""The rows under a title. It may say that they are no parts of the machine, or that they are there several times."""

import re
from dataclasses import dataclass, field
from itertools import takewhile

from durance_gateway.imports.bom.line import Line, Notes
from durance_gateway.imports.bom.words import WORDS, mentions
from durance_shared.tables import Columns, Row
from durance_shared.tables.folding import fold, folded_words

_WORDS_IN_A_TITLE = 3
_COUNT = r"(?P<count>[2-9]|[1-9]\d)"
# `Leg (x4)`, `Leg (4 off)`, `Leg x4`, `Leg 4x` and `4x Leg`. Not `Tube 20 x 20` or `Axis X2`.
_MULTIPLES = [
    re.compile(pattern)
    for pattern in (
        rf"(?P<name>.+?) ?[(\[](?i:[x×]|qty:?) ?{_COUNT}[)\]]:?",
        rf"(?P<name>.+?) ?[(\[]{_COUNT} ?(?i:[x×]|off|pcs)[)\]]:?",
        rf"(?P<name>.*[^\W\d])[ :–-]+[x×] ?{_COUNT}:?",
        rf"(?P<name>.*[^\W\d])[ :–-]+{_COUNT}[x×]:?",
        rf"{_COUNT} ?[x×] (?P<name>[^\W\d].*?):?",
    )
]


@dataclass
class Section:
    titles: list[Row]
    """Its title, its own header, or both."""
    lines: list[Line] = field(default_factory=list)


def name_and_count(title: str) -> tuple[str, int]:
    """An assembly's name, and how many of it there are.

    >>> name_and_count("Leg (x4)"), name_and_count("Tube 20 x 20")
    (('Leg', 4), ('Tube 20 x 20', 1))
    """
    found = next(filter(None, (pattern.fullmatch(title[:200]) for pattern in _MULTIPLES)), None)
    return (found["name"], int(found["count"])) if found else (title, 1)


def sections(columns: Columns, lines: list[Line]) -> list[Section]:
    """Each runs from its title to the next title, total or empty row."""
    reasons = {number: row.reason for number, row in columns.left_out.items()}
    if not reasons:
        return []
    by_row = {line.row.number: line for line in lines}
    found = [Section([])]
    previous = 0
    for row in columns.table.rows:
        reason = reasons.get(row.number)
        follows_gap = row.number > previous + 1
        is_title = reason == "heading" or (reason == "note" and follows_gap)
        if found[-1].lines and (follows_gap or is_title or reason == "total"):
            found.append(Section([]))
        if is_title and fold("".join(row.cells)):
            is_header = len(row.texts()) > 1
            found[-1].titles = [*found[-1].titles[-1:], row] if is_header else [row]
        elif row.number in by_row:
            found[-1].lines.append(by_row[row.number])
        previous = row.number
    return [section for section in found if section.titles and section.lines]


def _is_aside(title: str) -> bool:
    """As `Tools needed` or `Lights (optional)`. `Hardware and tools` has parts too."""
    name, _, remark = title.partition("(")
    if re.search("[&+/,]", name) or mentions(name, WORDS["mixed"]):
        return False
    if fold(remark) in WORDS["section_aside"] or fold(title) in WORDS["revision_heading"]:
        return True
    # `Rack for tools` is about a rack, and `Item 3 is optional` about one item.
    subject = list(takewhile(lambda word: word not in WORDS["linking"], folded_words(name)))
    is_phrase = len(name.split()) <= _WORDS_IN_A_TITLE
    return mentions(" ".join(subject if is_phrase else subject[:1]), WORDS["section_aside"])


def without_asides(columns: Columns, lines: list[Line], notes: Notes) -> list[Line]:
    """Without the sections of tools, spares, options or purchases, unless the list has nothing else."""
    asides = [each for each in sections(columns, lines) if any(_is_aside(row.texts()[0]) for row in each.titles)]
    # Whoever gave a row a place in the tree meant it as a part.
    unplaced = (line for each in asides for line in each.lines if not columns.text(line.row, "level").isdecimal())
    left_out = {line for line in unplaced if not columns.text(line.row, "parent")}
    if len(left_out) == len(lines):
        return lines
    for line in left_out:
        notes.add("section_left_out", line.row)
        columns.leave_out(line.row, "not_in_product")
    return [line for line in lines if line not in left_out]
