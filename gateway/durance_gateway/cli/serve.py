"""`durance serve`."""

import argparse
import os
import sys
import tempfile
from contextlib import ExitStack

import uvicorn

from durance_gateway.access.exposure import ExposureError, check_exposure
from durance_gateway.cli.terminal import ERROR, Commands, plain, port
from durance_gateway.settings import Settings
from durance_gateway.storage.database import DatabaseSettings
from durance_shared.parts.operations import SERVICES, factory_of
from durance_shared.web.logs import log_config
from durance_shared.web.metrics import MULTIPROCESS_FOLDER
from durance_shared.web.settings import ServerSettings


def _serve(options: argparse.Namespace) -> int:
    # Read here, since uvicorn would start a failing worker process again without end.
    settings = Settings() if options.service == "gateway" else ServerSettings()
    if options.service == "gateway":
        DatabaseSettings()
        try:
            check_exposure(options.host)
        except ExposureError as error:
            print(plain(str(error)), file=sys.stderr)
            return ERROR
    # The system chooses a port 0 later, and only the log can say which.
    if sys.stderr.isatty() and options.port:
        host = f"[{options.host}]" if ":" in options.host else options.host
        print(plain(f"Durance is starting at http://{host}:{options.port}/ (Ctrl+C stops it)"), file=sys.stderr)
    with ExitStack() as stack:
        if options.workers > 1 and MULTIPROCESS_FOLDER not in os.environ:
            os.environ[MULTIPROCESS_FOLDER] = stack.enter_context(tempfile.TemporaryDirectory(prefix="durance-"))
        uvicorn.run(
            factory_of(options.service),
            factory=True,
            host=options.host,
            port=options.port,
            workers=options.workers,
            log_config=log_config(settings.log_level),
            access_log=False,
            server_header=False,
            proxy_headers=options.service == "gateway",
            timeout_graceful_shutdown=settings.drain_timeout,
            # Parsing a large document holds the interpreter lock for seconds, which is not a hang.
            timeout_worker_healthcheck=120,
        )
    return 0


def add_commands(commands: Commands) -> None:
    serve = commands.add_parser("serve")
    serve.add_argument("service", nargs="?", choices=["gateway", *SERVICES], default="gateway")
    serve.add_argument("--host", default="127.0.0.1")
    serve.add_argument("--port", type=port, default=8000)
    serve.add_argument("--workers", type=int, default=1, help="processes that share the port")
    serve.set_defaults(run=_serve)
