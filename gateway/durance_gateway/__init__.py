"""The gateway and the command line. Internal: they are used over HTTP and through `durance`."""
