"""The product document, which goes unchanged to allocation, roll-up and assessment."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, field_validator, model_validator

from durance_shared.core.base import Name, Positive, Schema, Seed, Text, Whole
from durance_shared.core.duty import Duty
from durance_shared.core.errors import InputError
from durance_shared.core.limits import MAX_LEVELS, MAX_NODES, MAX_QUANTITY
from durance_shared.core.quantities import PositiveUsage, Usage
from durance_shared.core.stopping import stop_if_abandoned
from durance_shared.core.targets import Probability, Requirement, Target, stated_hazard
from durance_shared.parts.driven import DRIVEN_LIVES, needs_loads
from durance_shared.parts.drives.drive import Drive
from durance_shared.parts.drives.solution import MAX_DRIVES
from durance_shared.parts.estimates import Defaults, PartKind
from durance_shared.parts.life_models import LIFE_OPERATIONS, tagged_union
from durance_shared.parts.lives import LifeModel, LifeQuery, Origin, ResolvedLife
from durance_shared.parts.screening import Screening
from durance_shared.probability.distributions import (
    LIFE_LAW_TYPES,
    AnyLifeLaw,
    Distribution,
    Random,
    check_life,
    or_quoted,
)
from durance_shared.product.options import (
    AllocationData,
    AllocationMethod,
    BoundsQuery,
    CutSetQuery,
    Duplication,
    MaintenanceQuery,
    MissionQuery,
    RedundancyLimits,
    RepairTime,
    Simulation,
    Stage,
)
from durance_shared.product.structures import Arrangement, CommonCause, Ref


def _check_mode(mode: Any) -> Any:
    if not isinstance(mode, LIFE_LAW_TYPES):
        return mode
    check_life(mode)
    return ResolvedLife.of(mode) if mode.provenance else mode


if TYPE_CHECKING:
    Mode = AnyLifeLaw | ResolvedLife | LifeModel
else:
    _MODE_TYPES = [*LIFE_LAW_TYPES, ResolvedLife, *(operation.request for operation in LIFE_OPERATIONS.values())]
    Mode = or_quoted(Annotated[tagged_union(_MODE_TYPES), AfterValidator(_check_mode)])

Life = Annotated[
    Annotated[Mode, Tag("<one>")] | Annotated[list[Mode], Field(min_length=1), Tag("<list>")],
    Discriminator(lambda life: "<list>" if isinstance(life, list) else "<one>"),
]


def _mode_kind(mode: object) -> str:
    return "<driven>" if needs_loads(mode) else "<one>"


if TYPE_CHECKING:
    NodeLife = Life
else:
    _OWN_MODE = Annotated[Mode, Tag("<one>")] | Annotated[tagged_union(list(DRIVEN_LIVES.values())), Tag("<driven>")]
    NodeLife = Annotated[
        _OWN_MODE
        | Annotated[list[Annotated[_OWN_MODE, Discriminator(_mode_kind)]], Field(min_length=1), Tag("<list>")],
        Discriminator(lambda life: "<list>" if isinstance(life, list) else _mode_kind(life)),
    ]
    """A node's own life may leave its loads to a drive."""


def modes_of(life: Mode | list[Mode] | None) -> list[Mode]:
    return [] if life is None else life if isinstance(life, list) else [life]


class Support(Schema):
    """A supporting subsystem, such as lubrication. It replaces nothing: it eases the load on other parts."""

    id: Name
    name: Text | None = None
    life: Life | None = None
    """If absent, it never fails."""


class Unsupported(Schema):
    """How a node's own modes fare without a supporting subsystem. Give `life` or `acceleration`."""

    support: Name
    life: Life | None = None
    acceleration: Annotated[float, Field(ge=1)] | None = None
    """How many times as fast it then ages."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("life", "acceleration")
        return self


def _child_kind(child: object) -> str:
    return "<ref>" if ("ref" in child if type(child) is dict else isinstance(child, Ref)) else "<node>"


Child = Annotated[Annotated["Node", Tag("<node>")] | Annotated[Ref, Tag("<ref>")], Discriminator(_child_kind)]


class Node(Schema):
    """A part, or with `children` an assembly."""

    id: Name
    """Unique in the document. `in` and `out` are reserved."""
    name: Text | None = None
    part_number: Text | None = None
    kind: PartKind | None = None
    """For estimates. If absent, they tell it from the name and the part number."""
    children: list[Child] = Field(default_factory=list)
    structure: Arrangement = "series"
    quantity: Annotated[int, Field(ge=1, le=MAX_QUANTITY), Whole] = 1
    """Independent copies per one parent. Results are for one copy."""
    life: NodeLife | None = None
    """A distribution, a quoted figure, a life model, or a list of competing ones. On an assembly: its own modes."""
    duty: Duty | None = None
    """Overrides fields of the product's duty for this subtree, over the same calendar time."""
    repair_cost: Positive | None = None
    required_reliability: Probability | None = None
    """Pins this node's budget."""
    required_unreliability: Probability | None = None
    safety_critical: bool = False
    """If this node misses its budget, so does the product."""
    criterion: Name | None = None
    """The governing failure criterion, such as `wear`. Its subtree inherits it."""
    screening: Screening | None = None
    """A part that passes these checks is left out of the roll-up, and gets no budget."""
    dormant_life: Life | None = None
    """For a member of a standby group: its life while it waits. If absent, it does not age then."""
    sensitivity: dict[Name, Annotated[float, Field(ge=-100, le=100)]] | None = None
    """Life is divided by each named factor to this power. Its subtree inherits each."""
    unsupported: Unsupported | None = None
    origin: Origin | None = None
    """Where its `life` comes from; if absent, the model's own origin, or `assigned` for a plain law."""
    correction_factor: Annotated[Distribution, Random()] | None = None
    """Multiplies its `life`. Of a law, the median is used, and the spread goes into `bounds`."""
    replacement_interval: PositiveUsage | None = None
    """The part is replaced by a new one this often, in the product's usage."""
    method: AllocationMethod | None = None
    """How this assembly and those under it share their budgets."""
    allocation: AllocationData | None = None
    duplication: Duplication | None = None
    repair_time: RepairTime | None = None
    """For `maintenance`: the mean time that a failure of its own `life` takes out of service."""
    planned_cost: Positive | None = None
    """For `maintenance`: of a replacement before failure. `repair_cost` is that of one after."""
    stops: list[Name] | None = None
    """For a `mission`: the phases that its failure stops. If absent, its parent's; for the root, all."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.children:
            # The largest products take seconds to check.
            stop_if_abandoned()
        _ = self.pinned_hazard
        return self

    @property
    def pinned_hazard(self) -> float | None:
        if self.required_reliability is None and self.required_unreliability is None:
            return None
        return stated_hazard(self.required_reliability, self.required_unreliability, "required_")

    @property
    def modes(self) -> list[Mode]:
        return modes_of(self.life)


def raw_nodes(root: object) -> Iterator[tuple[dict[str, Any], str]]:
    """The nodes of a tree that is not yet validated, with pointers from its root. Enforces the limits on size."""
    pending = [(root, "", 1)]
    count = 1
    while pending:
        node, pointer, level = pending.pop()
        if not isinstance(node, dict):
            continue
        if level > MAX_LEVELS:
            raise InputError(pointer, f"The tree has more than {MAX_LEVELS} levels. Flatten it.", code="too_large")
        yield node, pointer
        if isinstance(children := node.get("children"), list):
            count += len(children)
            if count > MAX_NODES:
                detail = f"The tree has more than {MAX_NODES:,} nodes. Use `quantity` for identical parts."
                raise InputError("", detail, code="too_large")
            pending += [(children[i], f"{pointer}/children/{i}", level + 1) for i in reversed(range(len(children)))]


class Product(LifeQuery):
    """Each route reads the fields that concern it and accepts the others."""

    name: Text | None = None
    stage: Stage | None = None
    """At the technical stage, an assessment flags what rests on experts, analogues or estimates."""
    target: Target | None = None
    safety_target: Requirement | None = None
    """For the safety-critical nodes as a class, at the target's usage."""
    root: Node
    drives: Annotated[list[Drive], Field(max_length=MAX_DRIVES)] = Field(default_factory=list)
    """Each gives its loads to the parts that it names."""
    factors: Annotated[dict[Name, Annotated[Distribution, Random()]], Field(max_length=200)] = Field(
        default_factory=dict
    )
    """Dimensionless variables, each drawn once for the whole product; see a node's `sensitivity`."""
    common_causes: Annotated[list[CommonCause], Field(max_length=10_000)] = Field(default_factory=list)
    supports: Annotated[list[Support], Field(max_length=20)] = Field(default_factory=list)
    defaults: Defaults | None = None
    """For estimates: a life for each kind of part, which comes before the handbook's."""
    method: AllocationMethod | None = None
    """How the target is shared out; `repair_cost` if absent."""
    missing_costs: Literal["refuse", "share_equally"] | None = None
    """What allocation does in an assembly whose costs are missing. If absent it refuses, except in an assessment
    that names no `method`."""
    reallocate: bool = False
    """Hand the slack of the parts that beat their budgets to those that miss theirs."""
    redundancy: RedundancyLimits | None = None
    """Asks which nodes with a `duplication` to double."""
    cut_sets: CutSetQuery | None = None
    """Asks for the minimal cut sets."""
    bounds: BoundsQuery | None = None
    """Asks for bounds on reliability from the `uncertainty` of the lives."""
    maintenance: MaintenanceQuery | None = None
    """Asks for availability, replacements, spares and replacement intervals."""
    mission: MissionQuery | None = None
    """Asks for the reliability of a phased mission."""
    simulation: Simulation | None = None
    """For a simulation. An assessment that has it is simulated."""
    seed: Seed = 0
    """Of the quasi-random points that `bounds`, many `factors` and large load-sharing groups need."""
    age: Usage | None = None
    """For a roll-up: the usage already survived. Its figures are then conditional on that."""
    suggest: bool = False
    """For an assessment: give a plan that meets the target, and a fix for each part that misses its budget."""
    margin: Annotated[float, Field(ge=1, le=100)] = 1.2
    """A plan meets the target at this many times its usage."""
    details: bool = False
    """For an assessment: list each life model's inputs, steps, source and warnings."""

    @field_validator("root", mode="before")
    @classmethod
    def _check_size(cls, root: object) -> object:
        for _ in raw_nodes(root):
            pass
        return root
