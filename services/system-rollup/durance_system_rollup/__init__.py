"""Rolls the lives of parts up to the product. Internal: the service is used over HTTP."""
