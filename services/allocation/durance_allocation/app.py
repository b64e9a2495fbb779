"""The allocation service as an ASGI application."""

from fastapi import FastAPI

from durance_shared.web.service import service_app


def create_app() -> FastAPI:
    return service_app("allocation", __package__)
