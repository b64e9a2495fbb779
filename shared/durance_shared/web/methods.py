"""Pairs an operation with the function that answers it. Each service lists these pairs in its `METHODS`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from durance_shared.core.base import Schema
from durance_shared.core.results import Notice, Result
from durance_shared.core.unused import unused_warnings
from durance_shared.core.working import Working
from durance_shared.parts.lives import LifeModel, Prediction, life_result
from durance_shared.parts.operations import Operation
from durance_shared.probability.uncertain_laws import uncertain_laws

_Request = TypeVar("_Request", bound=Schema)
_Model = TypeVar("_Model", bound=LifeModel)
_OF_ONE_PART = ("component-life", "wear")
_FOR_BOUNDS = "only the `bounds` of a product draw it, and only if the product holds the life model itself."


@dataclass(frozen=True)
class Method:
    """Made by `calculation` or `life_model`, where the type checker holds the functions to the operation's request."""

    operation: Operation
    calculate: Callable[[Any], Result]
    from_file: Callable[[bytes, Any], Schema] | None = None
    """Turns a table file and the operation's `file_options` into a request."""
    predict: Callable[[Any], Prediction] | None = None
    work_out: Callable[[Any, Prediction], Working] | None = None
    """Writes a prediction out for a checker. It runs only when steps are asked for."""


def _uncertainty_lost(request: Schema, answer: Schema) -> list[Notice]:
    """An answer that has an uncertain law has handed the request's on, as an analogue does."""
    given = list(uncertain_laws(request))
    if not given or list(uncertain_laws(answer)):
        return []
    return unused_warnings((f"{path}/uncertainty", _FOR_BOUNDS) for path in given)


def calculation(
    operation: Operation[_Request],
    calculate: Callable[[_Request], Result],
    from_file: Callable[[bytes, Any], _Request] | None = None,
) -> Method:
    """The result warns of what the request leaves unused."""

    def answer(request: _Request) -> Result:
        result = calculate(request)
        warnings = unused_warnings(request.unused())
        if operation.service in _OF_ONE_PART:
            warnings += _uncertainty_lost(request, result)
        return result.model_copy(update={"warnings": result.warnings + warnings}) if warnings else result

    return Method(operation, answer, from_file)


def life_model(
    operation: Operation[_Model],
    predict: Callable[[_Model], Prediction],
    work_out: Callable[[_Model, Prediction], Working] | None = None,
    from_file: Callable[[bytes, Any], _Model] | None = None,
) -> Method:
    """It gets a route of its own, and a place in the service's batch of lives."""

    def warned(model: _Model) -> Prediction:
        prediction = predict(model)
        return replace(prediction, warnings=prediction.warnings + unused_warnings(model.unused()))

    def calculate(model: _Model) -> Result:
        assert issubclass(operation.result, Result)
        prediction = warned(model)
        # Only here: in a product with `bounds`, the gateway runs the model again over each uncertain input.
        if all(notice.code != "uncertainty_dropped" for notice in prediction.warnings):
            prediction.warnings.extend(_uncertainty_lost(model, prediction.life))
        return life_result(prediction, model, operation.result)

    return Method(operation, calculate, from_file, warned, work_out)
