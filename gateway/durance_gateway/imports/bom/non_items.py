"""Tells the rows that are no items: titles of sections, totals, notes and footers."""

import re
from itertools import dropwhile, pairwise, takewhile
from typing import Literal

from durance_gateway.imports.bom.line import Line
from durance_gateway.imports.bom.sections import name_and_count
from durance_gateway.imports.bom.words import LABELS, WORDS, given, mentions
from durance_shared.tables import Columns, Row
from durance_shared.tables.folding import fold, folded_words
from durance_shared.tables.table import readings
from durance_shared.tables.words import WORDS as COMMON_WORDS
from durance_shared.tables.words import is_total

Reason = Literal["heading", "total", "note"]
_WORDS_IN_A_SENTENCE = 6
_WORDS_IN_A_NAME = 4
_LONGEST_ACRONYM = 4
# Not a size, as in `# 10 washer`.
_COMMENT = re.compile(r"# \D")
_LIFE_FIELDS = ("reliability", "mean_life", "failure_rate", "weibull_scale", "b10_life", "dynamic_rating")
SECTIONS = WORDS["documents"] | WORDS["materials"] | WORDS["section"]


def _has_one_cell(columns: Columns, row: Row) -> bool:
    """A formula for the price that was filled down the whole sheet leaves a 0 beside a title."""
    filled = [column for column, cell in enumerate(row.cells) if cell.strip()]
    if len(filled) == 2 and row.cells[filled[1]] == "0":
        return filled[1] not in columns.indices.values()
    return len(filled) == 1


def _has_letters(text: str) -> bool:
    return any(map(str.isalpha, text))


def _speaks_of_total(text: str) -> bool:
    words = folded_words(text)
    return not COMMON_WORDS["total"].isdisjoint(words[:1] + words[-1:])


class NonItems:
    """Judges each row by the rows around it."""

    def __init__(self, columns: Columns) -> None:
        self.columns = columns
        rows = columns.rows
        self.lone = {row.number for row in rows if _has_one_cell(columns, row)}
        self.full = [row for row in rows if row.number not in self.lone]
        self.is_numbered = 2 * sum(map(self._has_number, self.full)) > len(self.full)
        self.following = {row.number: below for row, below in pairwise(rows)}
        self.written = {row.number: row for row in columns.table.rows}
        self.first_item = next((row.number for row in rows if self._is_surely_an_item(row)), None)
        self.last_item = next((row.number for row in reversed(rows) if self._is_surely_an_item(row)), None)
        totals = (row.number for row in rows if self._is_below_table(row) and any(map(_speaks_of_total, row.texts())))
        self.closing_total = next(totals, None)
        self.remarks = self._remarks()
        self.parents = {columns.text(row, "parent") for row in rows} if "parent" in columns else set()
        self.are_items_detailed = all(len(row.texts()) > 2 for row in self.full[:100] if self._is_counted(row))
        lone_texts = ["".join(row.texts()[:1]) for row in rows if row.number in self.lone]
        self.has_colon_titles = sum(text.endswith(":") for text in lone_texts) > 1
        self.has_comments = any(
            _COMMENT.match(row.text(0)) and len(row.texts()) == 1 for row in columns.table.rows[:20]
        )
        marked = [row for row in rows if row.number in self.lone and self._is_marked_as_title(row)]
        self.marked = {row.number for row in marked}
        # One title suggests that every lone text is one, unless this list sets its titles off by gaps.
        self.has_unmarked_titles = bool(marked) and not any(
            self._follows_gap(row) for row in marked if row is not rows[0]
        )

    def _has_number(self, row: Row) -> bool:
        return any(self.columns.text(row, key)[:1].isdigit() for key in ("item", "level"))

    def _is_counted(self, row: Row) -> bool:
        return self.columns.text(row, "quantity")[:1].isdigit()

    def _is_fractional(self, row: Row) -> bool:
        return any(value % 1 for value in readings(self.columns.text(row, "quantity")).values())

    def _label(self, row: Row) -> str:
        return given(self.columns, row, "name") or given(self.columns, row, "part_number")

    def _is_surely_an_item(self, row: Row) -> bool:
        label = self._label(row)
        if self.is_numbered:
            return self._has_number(row) and bool(label or self._is_counted(row))
        return self._is_counted(row) and bool(label) and not is_total(label) and fold(label) not in WORDS["footer"]

    def _is_below_table(self, row: Row) -> bool:
        return self.last_item is not None and row.number > self.last_item

    def _follows_gap(self, row: Row) -> bool:
        return row.number - 1 not in self.written

    def _remarks(self) -> set[int]:
        """The rows where a lone text is no item: below the table, and between numbered items."""
        lone = sorted(self.lone)
        full = self.full
        if not full or not lone:
            return set()
        # One such row at the top of a tree names the product.
        names_product = lone[0] < full[0].number and not any(full[0].number < n < full[-1].number for n in lone)
        names_product &= any("." in self.columns.text(row, "item").rstrip(".") for row in full)
        if self.is_numbered:
            return set(lone[names_product:])
        end = next((row for row in reversed(full) if any(map(_has_letters, row.cells))), full[-1])
        below = [number for number in lone if number > end.number]
        if not self._label(end) or any(map(_speaks_of_total, end.texts())):
            return set(below)
        return set(dropwhile(self._runs_on, below))

    def _runs_on(self, number: int) -> bool:
        """Whether a lone text at the end is a part with no quantity: no longer than a name, and not set off."""
        label = self._label(self.written[number])
        longest = max(len(self._label(row).split()) for row in self.full[-100:])
        is_short = 0 < len(label.split()) <= max(longest, _WORDS_IN_A_NAME)
        is_plain = label[:1].isalnum() and not re.search(r":|[.!]$", label)
        return is_short and is_plain and number - 1 in self.written and not mentions(label, WORDS["footer"])

    def _stands_over_items(self, row: Row) -> bool:
        """Whether a row could be the title of the rows below it, and is not their assembly."""
        columns = self.columns
        below = self.following.get(row.number)
        if below is None or self.is_numbered or self._label(row) in self.parents - {""}:
            return False
        indices = [columns.indices[key] for key in LABELS if key in columns]
        return not any(below.indent(index) > row.indent(index) + 1 for index in indices if below.text(index))

    def _is_marked_as_title(self, row: Row) -> bool:
        """By a gap above it, its wording, its capitals, or as one of several bare texts among fuller rows."""
        if not self._stands_over_items(row):
            return False
        text, count = name_and_count("".join(row.texts()[:1]))
        below = self.following[row.number]
        is_worded = text.endswith(":") or not WORDS["group"].isdisjoint(folded_words(text)[-1:])
        stands_out = row is self.columns.rows[0] or (self.are_items_detailed and not self.has_colon_titles)
        is_one_of_several = (
            (len(self.lone) > 1 or (count > 1 and row is self.columns.rows[0]))
            and stands_out
            and self._is_counted(below)
        )
        is_in_words = not any(map(str.isdigit, text))
        is_in_capitals = text.isupper() and len(text) > _LONGEST_ACRONYM and not self._label(below).isupper()
        is_set_off = self._follows_gap(row) or any(map(is_total, self.written[row.number - 1].texts()))
        return is_set_off or is_worded or (is_in_words and (is_in_capitals or is_one_of_several))

    def _is_total(self, line: Line, words: list[str]) -> bool:
        row = line.row
        label = self._label(row)
        if self._is_counted(row) and label:
            is_summed = self._is_fractional(row) and not COMMON_WORDS["total"].isdisjoint(folded_words(label)[:1])
            return (is_total(label) or is_summed) and not self._has_number(row)
        if self._has_number(row):
            return is_total(label) and self._is_below_table(row)
        labels = [label] if fold(label) else words
        if any(map(is_total, [*labels, self.columns.text(row, "quantity")])):
            return True
        # As `Total for the frame`. A part's name would do as well, but a part has a quantity.
        return "quantity" in self.columns and any(map(_speaks_of_total, labels))

    def _is_sum_above(self, row: Row) -> bool:
        """Whether the quantity is the sum of a run of those above it."""
        remainder = min(readings(self.columns.text(row, "quantity")).values(), default=-1.0)
        above = [other for other in self.columns.rows[:2000] if other.number < row.number and self._label(other)]
        for terms, other in enumerate(reversed(above), 1):
            remainder -= min(readings(self.columns.text(other, "quantity")).values(), default=0.0)
            if remainder <= 0:
                return remainder == 0 and (terms > 1 or len(above) == 1)
        return False

    def _unlabelled(self, line: Line, words: list[str]) -> Reason | None:
        """Of a row with no item number, part number or name."""
        row = line.row
        if not self._is_counted(row) or self.columns.text(row, "quantity") == "0":
            is_in_tree = bool(self.columns.text(row, "level")[:1].isdigit())
            return None if is_in_tree else "note" if words else "total"
        if self._is_below_table(row) and self._is_fractional(row):
            return "total"
        if not words and (self._is_sum_above(row) or (self._is_below_table(row) and self._follows_gap(row))):
            return "total"
        return None

    def _is_footer(self, line: Line, words: list[str]) -> bool:
        row = line.row
        label, colon, _ = (words[0] if words else "").replace("：", ":").partition(":")
        is_worded = "".join(folded_words(label)) in WORDS["footer"]
        if not self._is_below_table(row):
            return is_worded and bool(colon) and not self._is_counted(row) and not self._has_number(row)
        if self.closing_total is not None and row.number > self.closing_total and not self._is_counted(row):
            return True
        has_labels = "name" in self.columns or "part_number" in self.columns
        if self.is_numbered and has_labels and not self._label(row) and not (words and self._has_number(row)):
            return True
        if self.is_numbered and len(line.item) > _LONGEST_ACRONYM and not any(map(str.isdigit, line.item)):
            return True
        if is_worded:
            return True
        is_for_sale = any("://" in text for text in words)
        return bool(words) and words[0].endswith(":") and not self._is_counted(row) and not is_for_sale

    def _is_setting(self, line: Line) -> bool:
        """As `Width | 1200` between the header and the first item, where the figure falls under the names."""
        is_above_items = self.first_item is not None and line.row.number < self.first_item
        is_figure = bool(readings(line.name)) and not (line.item or line.part_number)
        return is_above_items and is_figure and len(line.row.texts()) == 2 and not self._is_counted(line.row)

    def _is_charge(self, row: Row) -> bool:
        """As `Shipping` or `Tax (13 %)`, which add to the price and not to the machine."""
        label = self._label(row)
        if not mentions(label, WORDS["charge"]):
            return False
        words = set(folded_words(re.split(r" - |[(:]", label)[0]))
        is_only_charge = bool(words & WORDS["charge"]) and words <= WORDS["charge"] | COMMON_WORDS["beside_total"]
        own = folded_words(label)
        # `Shipping from the mill` is a charge, and `Delivery valve` a part.
        subject = list(takewhile(lambda word: word not in WORDS["linking"], own))
        is_uncounted = "quantity" in self.columns and not self._is_counted(row)
        return is_only_charge or (is_uncounted and not WORDS["charge"].isdisjoint(subject[-1:] + own[-1:]))

    def _heads_revisions(self, row: Row) -> bool:
        """As `Rev | Description | Date` under a drawing's list."""
        if self._is_counted(row) or not self._follows_gap(row):
            return False
        texts = row.texts()
        return len(texts) > 2 and fold(texts[0]) in WORDS["revision_heading"] and not any(map(readings, texts))

    def _is_header_again(self, line: Line) -> bool:
        columns = self.columns
        row = line.row
        if line.name == columns.text(columns.header, "name") and all(
            fold(columns.text(row, key)) == fold(columns.title(key)) for key in columns.indices
        ):
            return True
        # A printed form numbers its columns under their headings.
        is_first = row is columns.rows[0] and len(row.cells) > 3 and bool(line.name)
        return is_first and all(row.text(column) == str(column + 1) for column in range(len(row.cells)))

    def _is_title(self, line: Line, words: list[str]) -> bool:
        columns = self.columns
        row = line.row
        if len(words) != 1 or self._has_number(row) or columns.text(row, "parent") not in ("", words[0]):
            return False
        if fold(words[0]) in SECTIONS and not columns.text(row, "quantity"):
            return True
        if row.number not in self.lone:
            # A title may have its section's price beside it.
            is_worded = not WORDS["group"].isdisjoint(folded_words(words[0])[-1:])
            is_uncounted = "quantity" in columns and not columns.text(row, "quantity")
            return is_worded and is_uncounted and self._stands_over_items(row)
        if "quantity" not in columns:
            return row.number in self.marked and len(self.full) > 2 * len(self.lone)
        if row.number in self.remarks or words[0] not in (line.name, line.part_number):
            return True
        if len(words[0].split()) >= _WORDS_IN_A_SENTENCE and self._stands_over_items(row) and words[0][-1] in ".:!":
            return True
        is_like_title = self.has_unmarked_titles and not any(map(str.isdigit, name_and_count(words[0])[0]))
        return row.number in self.marked or (is_like_title and self._stands_over_items(row))

    def reason(self, line: Line) -> Reason | None:
        """Why the row is no item, or None if it is one."""
        row = line.row
        if self._is_header_again(line):
            return "heading"
        if self.has_comments and self._is_counted(row) and _COMMENT.match(row.text(0)):
            return "note"
        if self._is_counted(row) and (line.item[:1].isdigit() or (line.part_number and line.name)):
            return None
        if any(given(self.columns, row, key) for key in _LIFE_FIELDS) and not any(map(is_total, row.texts())):
            return None
        if not fold("".join(row.cells)) or self._heads_revisions(row):
            return "heading"
        if self._is_setting(line):
            return "note"
        words = [text for text in row.texts() if _has_letters(text)]
        if self._is_total(line, words) or (not (line.part_number and line.name) and self._is_charge(row)):
            return "total"
        if self._is_title(line, words):
            return "note" if self._is_below_table(row) else "heading"
        if self._is_footer(line, words):
            return "note"
        return None if line.item or line.part_number or line.name else self._unlabelled(line, words)
