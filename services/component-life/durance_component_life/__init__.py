"""Predicts a part's life from loads, geometry, material or evidence. Internal: the service is used over HTTP."""
