"""Tables, bars and paragraphs that fit the terminal. Users' text in them stays text."""

import re
import shutil
import sys
import textwrap

from rich.console import Console
from rich.table import Column, Table

from durance_gateway.cli.terminal import plain

_BAR_WIDTH = 20
_WIDEST = 110
_PADDING = 2


def bar(share: float) -> str:
    block = "■" if sys.stdout.encoding.lower() == "utf-8" else "#"
    return block * round(_BAR_WIDTH * share)


def _with_shorter_bars(headings: list[str], rows: list[list[str]], width: int) -> list[list[str]]:
    """Bars give way before any name is folded, down to a quarter of their length."""
    columns = [(heading, *cells) for heading, *cells in zip(headings, *rows, strict=False) if any(cells)]
    room = width - sum(max(map(len, column)) + _PADDING for column in columns) - _PADDING
    longest = max((len(row[-1]) for row in rows), default=0)
    scale = min(max(room / max(longest, 1), 0.25), 1)
    return [[*row[:-1], row[-1][: round(len(row[-1]) * scale)]] for row in rows]


def table(texts: list[str], numbers: list[str], rows: list[list[str]], *, bars: bool = False) -> str:
    """Columns of text, then of numbers, by their headings; with `bars`, a last one of bars. Empty ones are left out."""
    console = Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else _WIDEST)
    if bars:
        rows = _with_shorter_bars([*texts, *numbers], rows, console.width)
    # Only the texts give way in a narrow terminal, and they are folded: ids often differ in their last letters alone.
    columns = [Column(heading, overflow="fold") for heading in texts]
    columns += [Column(heading, no_wrap=True, justify="right") for heading in numbers]
    columns += [Column("", no_wrap=True)] if bars else []
    kept = [place for place in range(len(columns)) if any(row[place] for row in rows)]
    grid = Table(*(columns[place] for place in kept), box=None)
    for row in rows:
        grid.add_row(*(plain(row[place]) for place in kept))
    with console.capture() as captured:
        console.print(grid)
    return "\n".join(line.rstrip() for line in captured.get().splitlines())


def paragraph(text: str, label: str = "") -> str:
    """Broken between words in a terminal, and one line in a pipe or a file."""
    if not sys.stdout.isatty():
        return label + plain(text)
    width = min(shutil.get_terminal_size().columns, _WIDEST) - 1
    # A number stays on the line of its unit.
    joined = re.sub(r"(?<=\d) (?=[%A-Za-z])", "\u00a0", plain(text))
    indent = " " * len(label)
    wrapped = textwrap.fill(joined, width, initial_indent=label, subsequent_indent=indent, break_on_hyphens=False)
    return wrapped.replace("\u00a0", " ")
