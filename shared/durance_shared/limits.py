"""The bounds on one request."""

from durance_shared.errors import InputError

MAX_BODY_BYTES = 64 * 1024 * 1024
MAX_NODES = 200_000
MAX_LEVELS = 64
MAX_POINTS = 10_000
MAX_QUANTITY = 10**12

# One unit of work is about one element of one array expression, such as a law evaluated at one usage.
MAX_WORK = 2e9


def check_work(work: float, pointer: str, cure: str) -> None:
    """Refuse, before it starts, a calculation too long for one request. `cure` says what would shorten it."""
    if work > MAX_WORK:
        detail = f"This needs about {work / MAX_WORK:.3g} times the work allowed in one request: {cure}."
        raise InputError(pointer, detail, code="too_much_work")
