"""The HTTP layer common to the gateway and the services."""
