"""The options and the result of importing a bill of materials."""

from typing import Annotated, Literal

from durance_shared.core.base import OPTIONAL
from durance_shared.core.results import Result
from durance_shared.product.document import Node
from durance_shared.tables import TableOptions, TableReport

Levels = Literal["level", "parent", "item", "indent", "flat"]


class BomOptions(TableOptions):
    levels: Levels | None = None
    """What gives the tree its levels; detected if absent."""


class BomImport(Result):
    title: str | None
    """The first text above the header."""
    root: Node
    levels: Levels
    """What gave the tree its levels."""
    columns: dict[str, str]
    """The heading that each field was read from."""
    unread_columns: list[str]
    table: Annotated[TableReport | None, OPTIONAL] = None
    """Every column with the field that it gave, and every row that was left out."""
    further_tables: Annotated[list[TableReport] | None, OPTIONAL] = None
    """The same for each further sheet, if the product was read from several."""
