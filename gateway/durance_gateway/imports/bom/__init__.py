"""A bill of materials, as a product's tree.

Choose the `sheets`. On each, find the `headings`, settle the `roles` of doubtful ones and the `quantity_column`, and
join `stacked` tables. Read the `lines` without the `non_items` and the `sections` that are no parts. Nest them by their
`levels`, and build the `tree`.
"""

from durance_gateway.imports.bom.result import import_bom

__all__ = ["import_bom"]
