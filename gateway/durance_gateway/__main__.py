"""`python -m durance_gateway` is the `durance` command."""

from durance_gateway.cli import main

raise SystemExit(main())
