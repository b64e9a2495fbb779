"""Turns what was worded for a program's user into what a designer reads: no field names, no nulls, counts from 1."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from markupsafe import Markup, escape

from durance_gateway.assessment.wording import says_id
from durance_gateway.reports.figures import flattened, is_quantity, number
from durance_gateway.schemas.assessment import Assessment

_CODE = re.compile(r"""(?<!\w)'[^']*'(?!\w)|`([^`]*)`""")
_JOINED = re.compile(r"(?<=[A-Za-z0-9])_(?=[A-Za-z0-9])")
_SUBSCRIPT = re.compile(r"(?<=\w)_(\w+)")
_LONG_DECIMAL = re.compile(r"\d+\.\d{5,}(?= )")
_LAWS_UNIT = re.compile(r", unit ([^\s,)]+)")
_PROPER = re.compile(r"\b(weibull|gumbel|rayleigh|wiener|archard|haibach|goodman|gerber|hertz|german|rms|cv)\b")
_WITH_UNIT = re.compile(r"(?<=\d) (\S+?)(?=;|$)")
_OPTION = re.compile(r"[a-z0-9]+(_[a-z0-9]+)*")
_USERS_OWN = ("name", "expression", "part", "expert", "shared_as", "shared_batch", "shared_load")
_SIGNS = {"um": "µm", "uin": "µin", "deg": "°", "1": ""}
_MOST_LISTED = 12


def words(name: str) -> str:
    """
    >>> words("life rolling_bearing"), words("weibull (shape 2, scale 900, unit um)")
    ('life: rolling bearing', 'Weibull (shape 2, scale 900, in µm)')
    """
    name = re.sub("^life estimated roughly: .*", "life estimated roughly", name)
    name = re.sub("^life (?!estimated)", "life: ", name)
    name = _LAWS_UNIT.sub(lambda found: f", in {unit(found[1])}", _JOINED.sub(" ", name))
    return _PROPER.sub(lambda found: found[0].upper() if found[0] in ("rms", "cv") else capital(found[0]), name)


def sentence(message: str) -> str:
    """What stands in quotes is the user's own text, and is left alone.

    >>> sentence("`poppet.land_width` is null for '`a_b`'.")
    "Poppet land width is not given for '`a_b`'."
    """
    text = _CODE.sub(lambda found: found[0] if found[1] is None else words(re.sub(r"\.(?=\D)", " ", found[1])), message)
    text = re.sub(r"\b(is|are) null\b", r"\1 not given", text.replace(", and so null", ""))
    return capital(text) if message.startswith("`") else text


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def unit(symbol: str) -> str:
    """
    >>> unit("um/h"), unit("N*m"), unit("mm2/s")
    ('µm/h', 'N·m', 'mm²/s')
    """
    if symbol.startswith("1/"):
        return f"per {symbol[2:]}"
    signs = "".join(_SIGNS.get(part, part) for part in re.split(r"([*/])", symbol)).replace("*", "·")
    return re.sub(r"(?<=[a-z])[23]\b", lambda found: "²" if found[0] == "2" else "³", signs)


def amount(value: float, symbol: str, digits: int = 3) -> str:
    text = number(value, digits)
    plural = "s" if symbol in ("day", "month", "year", "cycle") and text != "1" else ""
    return f"{text}\xa0{unit(symbol)}{plural}".strip()


def formula(text: str) -> Markup:
    """With its subscripts set low."""
    return Markup(_SUBSCRIPT.sub(r"<sub>\1</sub>", str(escape(text.replace("·", "\u2009·\u2009")))))


def with_code(text: str) -> Markup:
    """For what the reader is to type."""
    return Markup(re.sub(r"`([^`]*)`", r"<code>\1</code>", str(escape(text))))


def names_of(result: Assessment) -> dict[str, str]:
    """By id. A node with no name, whose id is a bare number, is `Item 4.1`."""
    names = {}
    for node in result.nodes:
        by_id = node.id if any(map(str.isalpha, node.id)) else f"Item {node.id}"
        names[node.id] = node.name or (None if node.parent else result.name) or node.part_number or by_id
    return names


def labels_of(result: Assessment) -> dict[str, str]:
    """By id: the id alone where it has letters, and otherwise with the name, since a bare number reads as a count."""
    return {
        id: id if any(map(str.isalpha, id)) else name if says_id(name, id) else f"{id} {name}"
        for id, name in names_of(result).items()
    }


def _label(path: str) -> str:
    path = re.sub(r"(?:(?<=sh)es|s)?\[(\d+)\]", lambda found: f" {int(found[1]) + 1}", path).replace("[…]", "")
    head, mark, variable = path.partition("variables.")
    return words(head.replace(".", ", ")) + (f"variable {variable}" if mark else "")


def _value(path: str, value: Any, digits: int) -> str:
    if is_quantity(value):
        return amount(value["value"], value["unit"], digits)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"1 − {number(1 - value, 2)}" if 0.9999 < value < 1 else number(value, digits)
    text = str(value)
    if path.rpartition(".")[2] in _USERS_OWN:
        return text
    # A drive writes its loads with every digit.
    text = _LONG_DECIMAL.sub(lambda found: number(float(found[0]), digits), text)
    text = _WITH_UNIT.sub(lambda found: f"\xa0{unit(found[1])}", text).replace("*", "·").replace("\xa0°", "°")
    return words(text) if _OPTION.fullmatch(text) or text.endswith(")") else text


def listed(data: Any, digits: int) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """Nested inputs or steps: the name of what holds them, if anything does, and each one's name and value."""
    rows = flattened(data, _MOST_LISTED, digits=digits)
    shown = (row for row in rows if row[0] != "type" and row[1] is not None and row[1] != "")
    entries = ((*_label(path).rpartition(", ")[::2], _value(path, value, digits)) for path, value in shown)
    for holder, members in groupby(entries, key=lambda entry: entry[0]):
        yield holder, [(name, value) for _, name, value in members]
