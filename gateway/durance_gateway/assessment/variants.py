"""Assessments of one posted document with some of its values changed."""

from typing import Any

from starlette.concurrency import run_in_threadpool

from durance_gateway.assessment.evaluate import Evaluated, evaluate
from durance_gateway.documents import Json, essentials
from durance_gateway.upstream.services import Services
from durance_shared.core.errors import ProblemError, pointer_keys
from durance_shared.core.json_text import from_json, to_json
from durance_shared.core.limits import check_work
from durance_shared.core.pointers import with_values
from durance_shared.core.progress import tell_progress
from durance_shared.parts.drives.solution import DRIVES
from durance_shared.parts.operations import Service
from durance_shared.product.document import Product
from durance_shared.schemas.allocation.allocate import AllocationResult
from durance_shared.web.faults import validate

# In the units of `check_work`, for one assessment.
_BASE_WORK = 1.5e6
_NODE_WORK = 6000
_SCENARIO_WORK = 100
_SAMPLE_WORK = 4


class Remembering(Services):
    """Runs each distinct life model once, and keeps the last drives: a variant leaves most of them as they were."""

    def __init__(self, services: Services) -> None:
        self._services = services
        self.kept_lives = services.kept_lives
        self._lives: dict[bytes, Json] = {}
        self._solved: dict[bytes, bytes] = {}

    async def post(self, service: Service, name: str, body: bytes) -> bytes:
        if name == DRIVES.name:
            if body not in self._solved:
                self._solved = {body: await self._services.post(service, name, body)}
            return self._solved[body]
        request = from_json(body) if name == "resolve" else {}
        if request.keys() != {"models"}:
            return await self._services.post(service, name, body)
        keys = [to_json(model) for model in request["models"]]
        new = {key: model for key, model in zip(keys, request["models"], strict=True) if key not in self._lives}
        if new:
            try:
                answer = await self._services.post(service, name, to_json({"models": list(new.values())}))
            except ProblemError as error:
                if error.problem.status != 422 or len(new) == len(keys):
                    raise
                # Its pointers must count every model of the batch.
                return await self._services.post(service, name, body)
            self._lives |= zip(new, from_json(answer)["lives"], strict=True)
        return to_json({"lives": [self._lives[key] for key in keys]})


class Variants:
    """Each is assessed whole, so a change reaches every part that it loads, wears or shares a budget with."""

    def __init__(self, services: Services, document: Json, assessed: Evaluated) -> None:
        self._services = services if isinstance(services, Remembering) else Remembering(services)
        self._document = essentials(document)
        self._work = _work_of(assessed)
        self.count = 0

    @classmethod
    async def of(cls, services: Services, document: Any) -> tuple["Variants", Evaluated]:
        """With the assessment of the document itself, which need not be valid."""
        await run_in_threadpool(validate, Product, document)
        assessed = await evaluate(services, essentials(document), curve=False)
        return cls(services, document, assessed), assessed

    @staticmethod
    def leaves_out(pointer: str) -> bool:
        """Whether the field is one that no verdict depends on."""
        return not essentials({pointer_keys(pointer)[0]: None})

    def check_room(self, more: int) -> None:
        """Raises InputError if so many more variants are too much for one request."""
        check_work((self.count + more) * self._work, "", "take one assembly at a time")

    async def assess(self, values: Json, *, curve: bool = False, budgets: AllocationResult | None = None) -> Evaluated:
        """With these values at their pointers, and any `budgets` that they leave as they were."""
        self.check_room(1)
        self.count += 1
        tell_progress(f"Trying changes to the product: {self.count} so far")
        return await evaluate(self._services, with_values(self._document, values), curve=curve, budgets=budgets)

    async def attempt(self, values: Json, budgets: AllocationResult | None = None) -> Evaluated | None:
        """None if the values are refused."""
        try:
            return await self.assess(values, budgets=budgets)
        except ProblemError as error:
            if error.problem.status != 422:
                raise
            return None


def _work_of(assessed: Evaluated) -> float:
    tree = assessed.checked.tree
    scenarios = assessed.judgement.predicted.steps.get("scenarios")
    per_node = _NODE_WORK + (_SCENARIO_WORK * scenarios if isinstance(scenarios, float) else 0)
    if tree.product.simulation:
        per_node += _SAMPLE_WORK * tree.product.simulation.samples
    return _BASE_WORK + per_node * len(tree.nodes)
