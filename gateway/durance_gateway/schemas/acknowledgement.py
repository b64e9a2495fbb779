"""What the answers about stored things share."""

from typing import Annotated

from durance_shared.core.base import OPTIONAL, Schema
from durance_shared.core.results import Notice


class Acknowledgement(Schema):
    warnings: Annotated[list[Notice] | None, OPTIONAL] = None
    """Of the request that this answers, such as a key that it repeats. Absent if there are none, and never stored."""
