"""The life model that suits a part, as a `life` with blanks. The blanks come from the model's schema and example."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, Literal, get_args, get_origin

from durance_gateway.schemas.estimates import Blank, Stub
from durance_shared.core.base import Schema
from durance_shared.parts.estimates import PartKind
from durance_shared.parts.life_models import LIFE_OPERATIONS
from durance_shared.parts.lives import LifeQuery
from durance_shared.probability.distributions import LIFE_LAW_TYPES

# For each kind: words of the name, and the model for a part that has them. The first that fits is taken.
_MODELS: dict[PartKind, dict[str, str | None]] = {
    "bearing": {r"bush|plain|sleeve|втулка|вкладыш|скольжения": "wear", "": "rolling_bearing"},
    "gear": {r"box|reducer|worm|bevel|редуктор|коробка|червя|конич": None, "": "cylindrical_gear"},
    "shaft": {"": "shaft_fatigue"},
    "key": {"": "parallel_key"},
    "fastener": {r"pin\b|rivet|ring|clip|\btie|штифт|шплинт|закл[её]п|кольцо|хомут": None, "": "preloaded_bolt"},
    "structure": {r"weld|frame|сварн|рама": "welded_detail", "": "expression"},
    "seal": {"": "seal"},
    "spring": {r"\b(gas|air|leaf|disc|disk|wave|torsion)\b|газов|рессор|тарельч|кручен": None, "": "helical_spring"},
    "motor": {r"hydraul|pneumat|гидро|пневм": None, "": "motor"},
    "pump": {"": "pump"},
    "valve": {"": "valve"},
    "linear_guide": {"": "linear_guide"},
    "ball_screw": {r"lead|acme|trapez|\btr? ?\d|ходов|трапец": "wear", "": "ball_screw"},
}
_QUOTED = Stub(
    model=None,
    life="MTBF ? h",
    blanks=[Blank(pointer="", description="The maker's figure: MTBF, FIT, failures per million h, or B10.")],
)


def stub_for(kind: PartKind | None, name: str | None) -> Stub:
    """A part that no model suits gets the stub of a quoted figure.

    >>> stub_for("bearing", "Ball bearing 6205").life["dynamic_rating"]
    '? kN'
    """
    choices = _MODELS.get(kind, {}) if kind else {}
    model = next((model for words, model in choices.items() if re.search(words, name or "", re.IGNORECASE)), None)
    return _stub(model) if model else _QUOTED


@cache
def _stub(model: str) -> Stub:
    operation = LIFE_OPERATIONS[model]
    blanks: list[Blank] = []
    life = _blanked(operation.request.model_validate(operation.example), "", blanks)
    return Stub(model=model, life={"type": model, **life}, blanks=blanks)


def _blanked(example: Schema, pointer: str, blanks: list[Blank]) -> dict[str, Any]:
    """The fields that the example gives, with none of its values: they are another part's. Adds to `blanks`."""
    fields: dict[str, Any] = {}
    for name, field in type(example).model_fields.items():
        if name not in example.model_fields_set or (not pointer and name in LifeQuery.model_fields):
            continue
        value = getattr(example, name)
        if name == "type":
            fields[name] = value
        elif _is_nested(value):
            fields[name] = _blanked(value, f"{pointer}/{name}", blanks)
        elif isinstance(value, list) and value and _is_nested(value[0]):
            fields[name] = [_blanked(value[0], f"{pointer}/{name}/0", blanks)]
        else:
            fields[name] = _placeholder(value, field.annotation)
            blanks.append(Blank(pointer=f"{pointer}/{name}", description=example.descriptions().get(name)))
    return fields


def _is_nested(value: object) -> bool:
    return isinstance(value, Schema) and not isinstance(value, LIFE_LAW_TYPES)


def _placeholder(value: object, annotation: Any) -> str:
    if unit := getattr(value, "unit", None):
        return f"? {unit}"
    choices = list(map(str, _choices(annotation)))
    return " | ".join(choices if len(choices) > 1 else [*choices, "?"])


def _choices(annotation: Any) -> Iterator[object]:
    if get_origin(annotation) is Literal:
        yield from get_args(annotation)
    else:
        for inner in get_args(annotation):
            yield from _choices(inner)
