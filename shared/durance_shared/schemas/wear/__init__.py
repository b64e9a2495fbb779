"""Schemas of the wear service. Each module lists its routes in `OPERATIONS`."""
