"""Parts that state only what they are. In a product, a drive gives each the rest of the life model of its `type`."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, GetJsonSchemaHandler
from pydantic_core import CoreSchema

from durance_shared.core.base import Name
from durance_shared.parts.bearings.rolling_bearing import BearingDesign, BearingRegime
from durance_shared.parts.drives.drive import Role
from durance_shared.parts.gears.cylindrical_gear import GearDesign
from durance_shared.parts.keys.parallel_key import KeyDesign
from durance_shared.parts.lives import LifeModel
from durance_shared.parts.shafts.shaft_fatigue import SectionDesign
from durance_shared.parts.shared_scatter import BatchLifeModel


class DrivenLife(LifeModel):
    """A life model that needs loads."""

    role: ClassVar[Role]
    """The kind of place in a drive that gives them."""
    load_fields: ClassVar[tuple[str, ...]] = ("regimes",)
    """A life that has one of these states its own loads."""


class DrivenBearing(DrivenLife, BatchLifeModel, BearingDesign):
    """A bearing that a drive names as a support."""

    role = "support"

    type: Literal["rolling_bearing"] = "rolling_bearing"
    regimes: Annotated[list[BearingRegime], Field(max_length=0)] = Field(default_factory=list)
    """Empty. The import routes write it out, so that every bearing which they return has `regimes`."""

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        described = handler.resolve_ref_schema(super().__get_pydantic_json_schema__(schema, handler))
        if handler.mode == "serialization":
            described["required"] = sorted({*described["required"], "regimes"})
        return described


class DrivenGear(DrivenLife, GearDesign):
    """A gear that a `cylindrical` stage names. The stage has its teeth, and the `pair` data of both gears."""

    role = "gear"

    type: Literal["cylindrical_gear"] = "cylindrical_gear"


class DrivenSection(DrivenLife, SectionDesign):
    """One section of a shaft that a drive names."""

    role = "shaft"
    load_fields = ("blocks", "history")

    type: Literal["shaft_fatigue"] = "shaft_fatigue"
    section: Name | None = None
    """The id of one of the shaft's `sections`. Needed if it has several."""
    blocks: None = None
    history: None = None
    period: None = None


class DrivenKey(DrivenLife, KeyDesign):
    """A key that a hub of a drive names."""

    role = "key"

    type: Literal["parallel_key"] = "parallel_key"


DRIVEN_LIVES: dict[str, type[DrivenLife]] = {
    life.model_fields["type"].default: life for life in (DrivenBearing, DrivenGear, DrivenSection, DrivenKey)
}


def needs_loads(mode: object) -> bool:
    """Whether a mode, validated or not, leaves its loads to a drive."""
    if type(mode) is not dict:
        return type(mode) in DRIVEN_LIVES.values()
    life = DRIVEN_LIVES.get(kind) if type(kind := mode.get("type")) is str else None
    return life is not None and all(mode.get(name) in (None, []) for name in life.load_fields)
