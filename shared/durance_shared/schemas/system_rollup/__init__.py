"""Schemas of the system-rollup service. Each module lists its routes in `OPERATIONS`."""
