"""The system-rollup service as an ASGI application."""

from fastapi import FastAPI

from durance_shared.web.service import service_app


def create_app() -> FastAPI:
    return service_app("system-rollup", __package__)
