"""Answers about stored things."""

from collections.abc import Mapping
from typing import TypeVar

from fastapi import Request, Response
from pydantic import BaseModel

from durance_shared.core.json_text import to_json
from durance_shared.core.results import Notice

_Answer = TypeVar("_Answer", bound=BaseModel)


def warned(answer: _Answer, notices: list[Notice]) -> _Answer:
    """With these in front of its own `warnings`."""
    return answer.model_copy(update={"warnings": notices + (vars(answer)["warnings"] or [])}) if notices else answer


def reply(answer: BaseModel, status: int = 200, headers: Mapping[str, str] | None = None, **more: str) -> Response:
    """`more` holds further fields, already as JSON, so that a stored document is not parsed only to be sent."""
    body = "".join([to_json(answer).decode()[:-1], *(f',"{name}":{text}' for name, text in more.items()), "}"])
    tag = {"ETag": etag} if (etag := getattr(answer, "etag", None)) else {}
    return Response(body, status, {**tag, **(headers or {})}, "application/json")


def location(request: Request, path: str) -> dict[str, str]:
    return {"Location": request.scope.get("root_path", "") + path}
