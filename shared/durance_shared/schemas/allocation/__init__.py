"""Schemas of the allocation service. Each module lists its routes in `OPERATIONS`."""
