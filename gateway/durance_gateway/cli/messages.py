"""A warning of the API, as the terminal words it."""

import re

from durance_gateway.reports.prose import sentence

_OPTION = re.compile(r"`(column|levels|sheet|encoding|decimal_mark)`")


def in_words(message: str) -> str:
    """What is an option here is named as one, and any other field is put in words.

    >>> in_words("Set `decimal_mark`, or give a `safety_target`.")
    'Set --decimal-mark, or give a safety target.'
    """
    return sentence(_OPTION.sub(lambda found: "--" + found[1].replace("_", "-"), message))
