"""Tells a part's kind from its name. The head noun decides: a bearing cover is no bearing.

In English the head is the last noun of the first phrase that has one, and in Russian the first noun. A designation,
such as 6205-2RS, decides where there is no noun.
"""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple, cast

from durance_gateway.estimates.vocabulary import Noun, normalised, vocabulary
from durance_shared.parts.estimates import PartKind

_LONGEST_NAME = 300
_LONGEST_PHRASE = 3
_LONGEST_ABBREVIATION = 3
_WORD_OR_BREAK = re.compile(r"\w+(?:[.,]\d\w*)*|[,;:()\[\]+]| - ")
_RUSSIAN_WORD = re.compile(r"\b[а-я]+\b")
_RUSSIAN_MODIFIER = re.compile(r".*(?:[ыио]й|ая|яя|ое|ее|ые|(?<![нт])ие|[нк]о)|шарико|гост")
_ENGLISH_ADJECTIVE = re.compile(r".*(?:ed|al|ic|less|ble|ive|ous|proof)")
# Before the first noun these bring in no neighbour: "set of bolts", "5 to 8 mm coupling".
_LINKING = ("of", "to", "or", "on")
# Kinds so wide that a word after the noun rarely leads out of them.
_WIDE_KINDS = ("structure", "electronics")
_UNKNOWN = Noun("", None)


class Identity(NamedTuple):
    kind: PartKind | None
    head: str
    """The noun that decided, as the vocabulary spells it; empty if none did."""
    text: str
    """The name, normalised."""


class _Token(NamedTuple):
    role: Literal["noun", "designation", "size", "word", "break"]
    noun: Noun = _UNKNOWN


def identify(name: str | None, part_number: str | None = None) -> Identity:
    """The part number is read only if the name says nothing.

    >>> [identify(name).kind for name in ("Ball bearing 6307", "Bearing cover", "Крышка подшипника", "Part17")]
    ['bearing', 'structure', 'structure', None]
    >>> identify("Part17", "6205-2RS").kind
    'bearing'
    """
    texts = []
    for given in filter(None, (name, part_number)):
        texts.append(normalised(given[:_LONGEST_NAME]))
        if head := _head(texts[-1], in_capitals=given.isupper()):
            return Identity(head.kind, head.text, " ".join(texts))
    return Identity(None, "", " ".join(texts))


def _head(text: str, in_capitals: bool) -> Noun | None:
    """None if the text says nothing. A head of no kind says that the part is something else."""
    designations = list(vocabulary().designation.finditer(text))
    designated = [cast("PartKind", found.lastgroup) for found in designations]
    head = _russian_head(text, designations)
    if head is None:
        phrases = _phrases(_tokens(text, designations))
        head = (_leading_head(phrases[0]) if in_capitals else None) or _english_head(phrases, designated)
    if head is None:
        return None
    completing = (kind for kind in designated if head.text in vocabulary().completed[kind])
    return Noun(head.text, next(completing, head.kind))


def _russian_head(text: str, designations: list[re.Match[str]]) -> Noun | None:
    """Only a noun in the nominative is known, so the neighbour in "крышка подшипника" cannot be taken for the part."""
    if text.isascii():
        return None
    words = _RUSSIAN_WORD.findall(text)
    in_designations = " ".join(found[0] for found in designations)
    for word in words:
        for further, noun in vocabulary().russian.get(word, ()):
            if further.issubset(words):
                return noun
        if word == "для":
            break
        if len(word) > _LONGEST_ABBREVIATION and not _RUSSIAN_MODIFIER.fullmatch(word) and word not in in_designations:
            return _UNKNOWN
    return None


def _tokens(text: str, designations: list[re.Match[str]]) -> Iterator[_Token]:
    start = 0
    for found in designations:
        yield from _word_tokens(text[start : found.start()])
        yield _Token("designation", Noun("", cast("PartKind", found.lastgroup)))
        start = found.end()
    yield from _word_tokens(text[start:])


def _word_tokens(text: str) -> Iterator[_Token]:
    """Qualifiers, adjectives and abbreviations give no token."""
    known = vocabulary()
    words = _WORD_OR_BREAK.findall(text)
    position = 0
    while position < len(words):
        phrase, length = _phrase_at(words, position)
        position += length
        if phrase in known.qualifiers:
            continue
        if noun := known.english.get(phrase):
            yield _Token("noun", noun)
        elif phrase in known.prepositions:
            yield _Token("break", Noun(phrase, None))
        elif not phrase[0].isalnum():
            yield _Token("break")
        elif not phrase.isalpha():
            yield _Token("size")
        elif len(phrase) > _LONGEST_ABBREVIATION and phrase.isascii() and not _ENGLISH_ADJECTIVE.fullmatch(phrase):
            yield _Token("word")


def _phrase_at(words: list[str], position: int) -> tuple[str, int]:
    """The longest known phrase that starts here, or else the one word, and its length in words."""
    known = vocabulary()
    if words[position] in known.phrase_starts:
        for length in range(_LONGEST_PHRASE, 1, -1):
            phrase = " ".join(words[position : position + length])
            if phrase in known.english or phrase in known.qualifiers:
                return phrase, length
    return words[position], 1


def _leading_head(phrase: list[_Token]) -> Noun | None:
    """The head of a name that puts it first, such as SEAL WATER PUMP."""
    nouns = [token.noun for token in phrase if token.role == "noun"]
    known = vocabulary()
    leads = any(noun.text in known.machines for noun in nouns[1:]) and nouns[0].text in known.inner_parts
    return nouns[0] if leads else None


def _english_head(phrases: list[list[_Token]], designated: list[PartKind]) -> Noun | None:
    for phrase in phrases:
        if nouns := [position for position, token in enumerate(phrase) if token.role == "noun"]:
            return _head_of(phrase[nouns[0] :], designated)
    for phrase in phrases:
        if found := [position for position, token in enumerate(phrase) if token.role == "designation"]:
            # A "NEMA 17 damper" is something for a motor.
            described = any(token.role == "word" for token in phrase[found[-1] + 1 : found[-1] + 2])
            return _UNKNOWN if described else phrase[found[0]].noun
    return None


def _phrases(tokens: Iterator[_Token]) -> list[list[_Token]]:
    """Split at punctuation, and cut off at the preposition that brings in a neighbour."""
    phrases: list[list[_Token]] = [[]]
    for token in tokens:
        if token.role != "break":
            phrases[-1].append(token)
        elif token.noun.text and (token.noun.text not in _LINKING or _has_noun(phrases)):
            break
        else:
            phrases.append([])
    return phrases


def _has_noun(phrases: list[list[_Token]]) -> bool:
    return any(token.role == "noun" for phrase in phrases for token in phrase)


def _head_of(phrase: list[_Token], designated: list[PartKind]) -> Noun:
    """`phrase` starts at its first noun."""
    head = phrase[0].noun
    sized = False
    doubted = False
    for token in phrase[1:]:
        if token.role in ("size", "designation"):
            sized = True
        elif token.role == "word":
            # A word that is not known may itself be the head, as in "bearing extractor".
            doubted = doubted or not sized
        elif head.kind and token.noun.text in vocabulary().completed[head.kind]:
            # A "linear guide carriage" is a linear guide, and a "chain of 96 links" a chain.
            continue
        elif not sized or _names_another_part(head, token.noun):
            head = token.noun
            doubted = False
    return _UNKNOWN if doubted and head.kind not in (*_WIDE_KINDS, *designated) else head


def _names_another_part(head: Noun, later: Noun) -> bool:
    """After a size, nouns describe the part ("pulley 20T 5 mm shaft"), unless they hold it ("bearing 608 holder")."""
    return head.kind is None or (later.kind == "structure" and head.kind not in ("fastener", "electronics"))
