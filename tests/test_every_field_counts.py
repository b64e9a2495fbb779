"""Each field of each part's example is changed in turn, and the answer must change too, or warn.

An optional field is tried with a few plain values. One that is valid only together with another is not reached.
"""

import re
from typing import Literal, get_args, get_origin

import pytest
from pydantic import BaseModel, ValidationError

from durance_component_life.methods import METHODS as COMPONENT_METHODS
from durance_shared.core.errors import InputError
from durance_shared.core.pointers import with_values
from durance_shared.core.quantities import Quantity
from durance_wear.app import METHODS as WEAR_METHODS

METHODS = {method.operation.path.removeprefix("/v1/"): method for method in (*COMPONENT_METHODS, *WEAR_METHODS)}
PLAIN_VALUES = [0.6, 3, 200, "3 mm", "300 mm", "400 MPa", "60 kN", "50 N*m", "300 rpm", "60 degC", "25 deg", "100 h"]
# Names, seeds, which only sampling reads, and a duty, which only converts between kinds of usage.
NOT_FIGURES = {"type", "id", "name", "part", "key", "expert", "seed", "duty"}
NO_SUPPORTS = "a position counts on a shaft with supports or sections, which the motor's has not"
NO_CORRELATIONS = {"/correlation_of": "there are no correlations"}
NOT_BINDING = {
    "component-life/drive": dict.fromkeys(["/input/position", "/stages/0/driving/position"], NO_SUPPORTS),
    "component-life/drives": dict.fromkeys(
        ["/drives/0/input/position", "/drives/0/stages/0/driving/position"], NO_SUPPORTS
    ),
    "component-life/cylindrical-gear": {
        **{
            f"/wheel/{name}": "the pinion is rated"
            for name in ("material", "bending_limit", "root_roughness", "rim_thickness")
        },
        "/accuracy_grade": "beside a given K_v, a fine grade counts only for deep teeth",
        "/regimes/0/reversed": "either flank is as good, if only one is loaded",
    },
    "component-life/expression": NO_CORRELATIONS,
    "component-life/limit-state": NO_CORRELATIONS,
    "component-life/linear-guide": {"/highest_load": "it bounds the loads, which are under every value tried"},
    "component-life/ride-quality": {"/car/wheelset_mass": "on rigid track a wheel follows the rail, whatever its mass"},
    "component-life/shaft-fatigue": {"/yield_strength": "the notch does not yield"},
    "component-life/shaft-reactions": {"/meshes/0/mesh_angle": "it only turns the forces of a single gear"},
    "wear/dimension-chain": {"/links/0/hardened_depth": "the link's limit is under every value tried"},
    "wear/inspection-interval": {"/age": "steady wear is the same at any age"},
    "wear/permissible": {"/age": "steady wear is the same at any age"},
    "wear/safety-parameter": NO_CORRELATIONS | {"/scatter": "no variable that is solved for is random"},
}
"""Fields that count in other requests, and why they rightly do not in the example."""


def choices(annotation):
    if annotation is bool:
        return [True, False]
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [] if get_origin(annotation) is list else [each for part in get_args(annotation) for each in choices(part)]


def scaled(value, factor):
    """None if it is neither a number, a quantity nor a law. A law is scaled by its first parameter."""
    if isinstance(value, dict) and "type" in value:
        name = next((name for name, each in value.items() if type(each) in (int, float)), None)
        return name and value | {name: scaled(value[name], factor)}
    if type(value) in (int, float):
        return type(value)((value or 0.5) * factor)
    number = isinstance(value, str) and re.fullmatch(r"([-\d.e]+) (.+)", value)
    return f"{(float(number[1]) or 1) * factor:.9g} {number[2]}" if number else None


def other_values(field, stated, value):
    if listed := choices(field.annotation):
        return [each for each in listed if each != value]
    if value is None:
        return PLAIN_VALUES
    if stated is None:
        stated = str(value) if isinstance(value, Quantity) else value
    return [each for factor in (1.3, 0.7, 1.01, 10, 0.1) if (each := scaled(stated, factor)) not in (None, stated)]


def fields_of(model, body, pointer=""):
    """Each field's pointer, and other values for it. Of a list, the first item stands for all."""
    for name, field in type(model).model_fields.items():
        stated, value = body.get(name), getattr(model, name)
        if name in NOT_FIGURES:
            continue
        yield f"{pointer}/{name}", other_values(field, stated, value)
        if stated and isinstance(stated, list):
            name, stated, value = f"{name}/0", stated[0], value[0]
        if isinstance(stated, dict) and isinstance(value, BaseModel) and not hasattr(value, "uncertainty"):
            yield from fields_of(value, stated, f"{pointer}/{name}")


def answer(method, request):
    try:
        return method.calculate(request)
    except InputError as refusal:
        return refusal.detail


def is_dead(method, usual, pointer, values):
    """Whether the schema takes some of these values, and none of them changes the answer."""
    taken = False
    for value in values:
        try:
            request = method.operation.request.model_validate(with_values(method.operation.example, {pointer: value}))
        except ValidationError:
            continue
        if answer(method, request) != usual:
            return False
        taken = True
    return taken


@pytest.mark.parametrize(
    "route",
    [pytest.param(route, marks=[pytest.mark.system] if each.operation.work else []) for route, each in METHODS.items()],
)
def test_every_field_changes_the_answer(route):
    method = METHODS[route]
    example = method.operation.example
    request = method.operation.request.model_validate(example)
    usual = answer(method, request)
    assert not isinstance(usual, str), usual
    dead = {pointer for pointer, values in fields_of(request, example) if is_dead(method, usual, pointer, values)}
    assert dead == set(NOT_BINDING.get(route, ()))
