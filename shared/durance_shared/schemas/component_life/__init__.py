"""Schemas of the component-life service. Each module lists its routes in `OPERATIONS`."""
