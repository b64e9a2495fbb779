"""Wear processes, wear limits and inspection plans. Internal: the service is used over HTTP."""
