"""Request and result schemas, a package per service."""
