"""Reads wear measurements from a table: a row for each reading, or a column or a row for each specimen."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from durance_shared.core.errors import InputError, quoted
from durance_shared.core.limits import MAX_POINTS
from durance_shared.core.quantities import LENGTH, USAGE, Quantity, read_quantity
from durance_shared.core.results import Notice
from durance_shared.core.units import parse_unit
from durance_shared.parts.wear.fit import FitSettings, Specimen, WearFileOptions, WearFitRequest
from durance_shared.tables import Columns, Row, TableReport, find_columns, read_columns
from durance_shared.tables.folding import fold
from durance_shared.tables.header import FULL_WIDTH
from durance_shared.tables.non_data import why_not_data
from durance_shared.tables.vocabulary import vocabulary_beside
from durance_shared.tables.words import USAGE_WORDS, WORDS, implied_unit, split_multiple, split_number, unit_named

_VOCABULARY = vocabulary_beside(__file__)
_SYNONYMS = _VOCABULARY.headings
_KINDS = {"usage": USAGE, "wear": LENGTH}
# A single letter is more likely a specimen's name.
_USAGE_TITLES = {fold(title) for title in (*_SYNONYMS["usage"], *USAGE_WORDS) if len(title) > 1}
_GAPS = _VOCABULARY.words["gap"] | {""}
_NO_SPECIMEN = _VOCABULARY.words["no_specimen"] | WORDS["total"] | WORDS["statistic"]
_TITLE = re.compile(r"(.*?) ?(?:\(([^()]+)\)|\[([^\[\]]+)\]|[,_/] ?([^,_/]+))")
_NO_USAGE = "No column is headed `usage`, `time` or `hours`. Give its heading here."

_Reading = tuple[str, Quantity, Quantity]


class FileRequest(WearFitRequest):
    file_warnings: list[Notice]
    table: TableReport
    plot: bool
    limit: Quantity | None


def _measures_something_else(suffix: str) -> bool:
    """Whether a heading ends in a unit that is not one of wear. A single letter or a digit is more likely a name."""
    if len(suffix) > 1:
        with suppress(ValueError):
            unit = parse_unit(unit_named(suffix) or suffix)
            return USAGE.fits(unit) or not LENGTH.fits(unit)
    return suffix.startswith(("°", "%")) or suffix in ("mg", "мг")


def _split(title: str) -> tuple[str, str]:
    """A specimen's heading, such as `Pin 2, left (um)`, as its folded name and its last suffix."""
    parts = _TITLE.fullmatch(title[:200].translate(FULL_WIDTH))
    return (fold(parts[1]), (parts[2] or parts[3] or parts[4]).strip()) if parts else (fold(title), "")


@dataclass
class _Sheet:
    columns: Columns
    options: WearFileOptions
    passed_over: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    wear_columns: list[int] = field(default_factory=list)
    """Where each specimen, or each usage, has a column of its own."""

    def quantity(self, row: Row, column: int, name: str, unit: str | None) -> Quantity:
        """The cell as a `usage` or a `wear`. Its own unit comes first, then its heading's, then the option."""
        kind = _KINDS[name]
        number, suffix = split_number(row.text(column))
        own = unit_named(suffix, kind) if number else None
        if not (unit := own or unit or getattr(self.options, f"{name}_unit")):
            detail = f"No unit of {name} is given. Put it in the heading, as in `({kind.units[0]})`, or set this."
            raise InputError(f"/{name}_unit", detail)
        value = self.columns.number(row, column, number if own else None)
        if name == "usage" and not own:
            value *= self.usage_multiple
        try:
            return read_quantity({"value": value, "unit": unit}, kind, "non_negative" if name == "usage" else "any")
        except ValueError as error:
            raise self.columns.error(row, column, str(error)) from None

    @cached_property
    def usage_multiple(self) -> float:
        """Of a usage headed as in `Mileage (1000 km)` or `Kilocycles`."""
        return split_multiple(self.columns.title("usage"))[0] if "usage" in self.columns else 1

    def heading_unit(self, key: str) -> str | None:
        written = self.columns.units.get(key, "")
        stated = getattr(self.options, f"{key}_unit")
        written = split_multiple(written)[1] if key == "usage" else written
        if not written:
            return None if stated or key == "wear" else implied_unit(split_multiple(self.columns.title(key))[1])
        if unit := unit_named(written, _KINDS[key]):
            return unit
        doubt = f"{quoted(written)} in the heading is not a unit of {key}."
        if not stated:
            raise InputError(f"/{key}_unit", f"{doubt} Set this.")
        self.warnings.append(Notice(code="unit_not_read", message=f"{doubt} The column was read in {stated}."))
        return None

    def filled(self, row: Row, column: int) -> bool:
        return fold(row.text(column)) not in _GAPS

    def other_columns(self) -> list[int]:
        """Those that hold something. Past the last heading, one that is not filled throughout holds only notes."""
        width = len(self.columns.header.cells)
        rows = self.columns.rows
        unread = self.columns.unread[:MAX_POINTS]
        return [i for i in unread if (any if i < width else all)(self.filled(row, i) for row in rows)]

    def rows(self, label: str, *, merged: bool = False) -> Iterator[tuple[str, Row]]:
        """Each row with its `label` cell, but not repeats of the header, or summaries such as a row of means.

        A `merged` cell holds its text only in its first row.
        """
        text = ""
        for row in self.columns.rows:
            if (cell := self.columns.text(row, label)) == self.columns.title(label) != "":
                self.columns.leave_out(row, "heading")
                continue
            text = cell or (text if merged else "")
            reason = "total" if fold(text) in _NO_SPECIMEN - {"n"} else why_not_data(self.columns, row)
            if reason:
                self.columns.leave_out(row, reason)
                self.passed_over.append(f"row {row.number} ({quoted(text or ' '.join(row.texts()), 30)})")
            else:
                yield text, row

    def pass_over(self, columns: list[int]) -> None:
        self.passed_over += [f"column {quoted(self.columns.title(i) or i + 1, 30)}" for i in columns]


def _refuse_unnamed_specimens(sheet: _Sheet, others: list[int]) -> None:
    """A column whose labels differ at one usage, and come back at others, may well name the specimens."""
    columns = sheet.columns
    usages = [columns.text(row, "usage") for row in columns.rows]
    for column in others:
        labels = [row.text(column) for row in columns.rows]
        if len(set(zip(usages, labels, strict=True))) > max(len(set(usages)), 2 * len(set(labels)) - 1):
            detail = f"Column {quoted(columns.title(column), 30)} seems to tell specimens apart."
            raise InputError("/specimen_column", f"{detail} Give its heading here, or delete it.")


def _row_for_each_reading(sheet: _Sheet) -> Iterator[_Reading]:
    columns = sheet.columns
    named = "specimen" in sheet.columns
    last = 0.0
    usage_unit = sheet.heading_unit("usage")
    wear_unit = sheet.heading_unit("wear")
    others = sheet.other_columns()
    sheet.pass_over(others)
    if not named:
        _refuse_unnamed_specimens(sheet, others)
    for name, row in sheet.rows("specimen" if named else "usage", merged=named):
        if sheet.filled(row, columns.indices["wear"]):
            usage = sheet.quantity(row, columns.indices["usage"], "usage", usage_unit)
            if not named and others and usage.si < last:
                raise InputError("/specimen_column", f"Usage starts again in row {row.number}. Name this column.")
            last = usage.si
            yield name if named else "", usage, sheet.quantity(row, columns.indices["wear"], "wear", wear_unit)
        else:
            columns.leave_out(row, "no_reading")


def _specimen_columns(sheet: _Sheet) -> dict[int, str | None]:
    """The columns that hold wear, with the unit that each one's heading gives."""
    others = sheet.other_columns()
    titles = {i: _split(sheet.columns.title(i)) for i in others}
    units = {
        i: unit_named(suffix, LENGTH)
        for i, (name, suffix) in titles.items()
        if name and name not in _NO_SPECIMEN and name not in _USAGE_TITLES and not _measures_something_else(suffix)
    }
    # Beside `Bush (out)`, `Bush (in)` is a place and not inches. So is `Pin (M)` beside `Pin (L)`.
    placed = {titles[i][0] for i, unit in units.items() if titles[i][1] and not unit}
    units = {i: None if unit in ("in", "m") and titles[i][0] in placed else unit for i, unit in units.items()}
    # Where some headings give a length, those that do not are something else, such as a temperature.
    if any(units.values()) and not sheet.options.wear_unit:
        units = {i: unit for i, unit in units.items() if unit}
    sheet.pass_over([i for i in others if i not in units])
    return units


def _column_for_each_specimen(sheet: _Sheet) -> Iterator[_Reading]:
    columns = sheet.columns
    units = _specimen_columns(sheet)
    sheet.wear_columns = list(units)
    usage_unit = sheet.heading_unit("usage")
    titles = {i: columns.title(i)[:100] for i in units}
    are_distinct = len(set(titles.values()) - {""}) == len(titles)
    names = titles if are_distinct else {i: f"column {i + 1}" for i in units}
    seen = list[float]()
    for _, row in sheet.rows("usage"):
        if filled := [i for i in units if sheet.filled(row, i)]:
            usage = sheet.quantity(row, columns.indices["usage"], "usage", usage_unit)
            if seen and seen[0] == usage.si < seen[-1]:
                detail = f"Usage starts again in row {row.number}. Name the columns of wear and of the specimen."
                raise InputError("/wear_column", detail)
            seen.append(usage.si)
            yield from ((names[i], usage, sheet.quantity(row, i, "wear", units[i])) for i in filled)
        else:
            columns.leave_out(row, "no_reading")


def _row_for_each_specimen(sheet: _Sheet) -> Iterator[_Reading]:
    header = sheet.columns.header
    others = sheet.other_columns()
    usages = {i: sheet.quantity(header, i, "usage", None) for i in others if header.text(i)[:1].isdigit()}
    if not usages:
        raise InputError("/usage_column", _NO_USAGE)
    sheet.wear_columns = list(usages)
    sheet.pass_over([i for i in others if i not in usages])
    for label, row in sheet.rows("specimen"):
        name = label or f"row {row.number}"
        yield from ((name, t, sheet.quantity(row, i, "wear", None)) for i, t in usages.items() if sheet.filled(row, i))


def _readings(sheet: _Sheet) -> Iterator[_Reading]:
    columns = sheet.columns
    if "usage" in columns and "wear" in columns:
        return _row_for_each_reading(sheet)
    if "usage" in columns and "specimen" in columns:
        raise InputError("/wear_column", "No column is headed `wear`. Give its heading here.")
    if "usage" in columns:
        return _column_for_each_specimen(sheet)
    if "specimen" in columns:
        return _row_for_each_specimen(sheet)
    raise InputError("/usage_column", _NO_USAGE)


def _in(unit: str, quantity: Quantity) -> float:
    return quantity.value if quantity.unit == unit else Quantity.from_si(quantity.si, unit).value


def read_measurements(body: bytes, options: WearFileOptions) -> FileRequest:
    chosen = options.chosen_columns(_SYNONYMS)
    columns = read_columns(body, options, lambda table: find_columns(table, _SYNONYMS, chosen, underscored=True))
    if len(columns.rows) * (len(columns.indices) + len(columns.unread)) > 100 * MAX_POINTS:
        raise InputError("", f"Give at most {MAX_POINTS:,} readings, and delete the rest.", code="too_large")
    readings = list(_readings(sheet := _Sheet(columns, options)))
    if not 0 < len(readings) <= MAX_POINTS:
        raise InputError("", f"The table has {len(readings):,} readings. Give from 2 to {MAX_POINTS:,}.")
    first_usage, first_wear = readings[0][1:]
    if any(usage.axis != first_usage.axis for _, usage, _ in readings):
        raise InputError("", f"The usages are on different axes. Give them all in {first_usage.unit}.")
    series: dict[str, list[tuple[float, float]]] = {}
    for name, usage, wear in readings:
        series.setdefault(name, []).append((_in(first_usage.unit, usage), _in(first_wear.unit, wear)))
    warnings = columns.warnings + sheet.warnings
    if sheet.passed_over:
        warnings.append(Notice(code="not_read", message=f"Not taken as readings: {', '.join(sheet.passed_over[:20])}."))
    return FileRequest(
        **{name: getattr(options, name) for name in FitSettings.model_fields},
        usage_unit=first_usage.unit,
        wear_unit=first_wear.unit,
        specimens=[
            Specimen(id=name[:500] or None, usage=[t for t, _ in pairs], wear=[wear for _, wear in pairs])
            for name, pairs in series.items()
        ],
        file_warnings=warnings,
        plot=options.plot,
        limit=options.limit,
        table=columns.report(dict.fromkeys(sheet.wear_columns, "wear")),
    )
