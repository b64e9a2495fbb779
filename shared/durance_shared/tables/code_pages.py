"""Guesses the code page of a table that is not Unicode. A general detector needs more text than most tables have."""

import re
from collections.abc import Iterator
from itertools import islice

from durance_shared.tables.words import WORDS

_SAMPLE = 100_000
_EAST_ASIAN = ("gb18030", "cp950", "cp932", "cp949")
_COMMON_RUSSIAN = "оеаинтсрвлк"
# A wrong page gives a familiar character a few times in a hundred, and the right one about every second time.
_FAMILIAR_SHARE = 0.25


def _familiarity(sample: bytes, page: str) -> float:
    """The share of the characters outside ASCII that are common in the names of parts. One alone may be chance."""
    foreign = [letter for letter in sample.decode(page, "replace") if not letter.isascii()]
    common = set("".join(WORDS[page] | WORDS[f"{page}_parts"]))
    familiar = [letter for letter in foreign if letter in common]
    is_valid = "\ufffd" not in foreign[:-1]
    return len(familiar) / len(foreign) if is_valid and len(set(familiar)) > 1 else 0


def _east_asian(body: bytes) -> str | None:
    """By a heading, or else by the characters."""
    for page in _EAST_ASIAN:
        if any(word.encode(page) in body[:_SAMPLE] for word in WORDS[page]):
            return page
    shares = {page: _familiarity(body[:_SAMPLE], page) for page in _EAST_ASIAN}
    likeliest = max(shares, key=shares.__getitem__)
    return likeliest if shares[likeliest] >= _FAMILIAR_SHARE else None


def _by_basic_set(body: bytes) -> str | None:
    """Korean, if the text is all in its syllables, or Chinese, if it is all in that page's basic set."""
    sample = body[:_SAMPLE]
    if re.fullmatch("[\x00-\x7f\uac00-\ud7a3]*\ufffd?", sample.decode("euc_kr", "replace")):
        return "cp949"
    return "gb18030" if "\ufffd" not in sample.decode("gb2312", "replace")[:-1] else None


def code_page(body: bytes) -> str:
    """Western and Russian text is told by its letters."""
    if east_asian := _east_asian(body):
        return east_asian
    words = list(_foreign_words(body))
    foreign = [word for word in words if len(word) > 2 and min(word) > 127 and word.strip(b"\xa0")]
    letters = sum(map(len, foreign))
    if letters <= sum(byte > 191 for word in words if min(word) < 128 for byte in word):
        return "cp1252"

    def common(page: str) -> int:
        """Common letters, in words whose case is natural: the wrong page turns Вал into вАЛ."""
        texts = (word.decode(page, "replace") for word in foreign)
        natural = "".join(text.lower() for text in texts if text.isalpha() and (text[1:].islower() or text.isupper()))
        return sum(map(natural.count, _COMMON_RUSSIAN))

    page = max(("cp1251", "koi8-r", "cp866"), key=common)
    is_spelled = all(word.decode(page, "replace").strip("\xa0№«»").isalpha() for word in foreign)
    if not is_spelled and (east_asian := _by_basic_set(body)):
        return east_asian
    if 2 * common(page) >= letters:
        return page
    from charset_normalizer import from_bytes

    best = from_bytes(body[:_SAMPLE]).best() if letters > 100 else None
    return best.encoding if best else page


def _foreign_words(body: bytes) -> Iterator[bytes]:
    """The first words that hold a byte outside ASCII."""
    words = (match[0] for match in re.finditer(rb"[A-Za-z\x80-\xff]+", body))
    return islice((word[:100] for word in words if not word.isascii()), 5000)
