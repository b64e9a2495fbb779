"""The warning for an input that was accepted and changes nothing."""

from collections import defaultdict
from collections.abc import Iterable

from durance_shared.core.errors import first_few
from durance_shared.core.results import Notice


def unused_warnings(unused: Iterable[tuple[str, str]]) -> list[Notice]:
    """From each field and the reason, as `Schema.unused` gives them. Fields of one reason share a warning.

    >>> unused_warnings([("bore", "there is no oil."), ("pitch", "there is no oil.")])[0].message
    '`bore`, `pitch` have no effect: there is no oil.'
    """
    by_reason = defaultdict(list)
    for field, reason in unused:
        by_reason[reason].append(field)
    warnings = []
    for reason, fields in by_reason.items():
        names = first_few(fields, "`{}`".format)
        verb = "has" if len(fields) == 1 else "have"
        warnings.append(Notice(code="input_unused", message=f"{names} {verb} no effect: {reason}"))
    return warnings
