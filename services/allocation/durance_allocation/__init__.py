"""Shares a reliability target among a product's parts. Internal: the service is used over HTTP."""
