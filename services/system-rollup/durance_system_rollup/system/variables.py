"""The variables that a whole product shares: its factors, its parts' loads and batches, and when its supports fail."""

import copy
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, Self

import numpy as np

from durance_shared.core.errors import InputError, pointer_to, quoted
from durance_shared.core.numerics import Array, array, quiet
from durance_shared.core.results import Notice
from durance_shared.methods.structure.modes import Powers, pace_from
from durance_shared.parts.lives import LifeResponse, ResolvedLife
from durance_shared.probability.distributions import AnyLifeLaw, AnyParametric
from durance_shared.probability.laws import ConstantLaw, Law, LognormalLaw, ScoreLaw
from durance_shared.product.tree import Tree
from durance_system_rollup.system.clocks import RunningClock

CHUNK_ELEMENTS = 1_200_000


class Scenario(NamedTuple):
    """In each column, all that a failure mode's ageing depends on."""

    logs: Array | None = None
    """ln of each term."""
    changes: Array | None = None
    """The usage at which each support fails."""
    clock: RunningClock = RunningClock()
    lives: dict[int, Array] | None = None
    """Of the modules that are sampled together with the shared variables."""
    margin: float = 0.0
    """How many standard errors to add to the H of the other sampled modules."""

    def columns(self, chosen: Any) -> "Scenario":
        return self._replace(
            logs=None if self.logs is None else self.logs[:, chosen],
            changes=None if self.changes is None else self.changes[:, chosen],
            clock=self.clock.columns(chosen),
            lives=self.lives and {row: lives[chosen] for row, lives in self.lives.items()},
        )


def in_chunks(figure: Callable[[Array, Scenario], Array], usage: Array, scenario: Scenario, rows: int) -> Array:
    """A figure whose working takes `rows` for each column, a few columns at a time."""
    width = max(1, CHUNK_ELEMENTS // rows)
    chunks = (slice(start, start + width) for start in range(0, len(usage), width))
    return np.hstack([figure(usage[chunk], scenario.columns(chunk)) for chunk in chunks])


class Variables:
    """A *term* is a law taken at the normal score of one variable. A mode ages as a product of powers of terms."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.warnings = list[Notice]()
        self.names: dict[tuple[str, str], int] = {}
        """The random variables, by kind and name."""
        self.terms: list[tuple[int | None, Law]] = []
        self.powers: dict[int, Powers] = {}
        """Of the nodes that have a sensitivity, their own or inherited."""
        self.scattered: dict[int, list[tuple[AnyLifeLaw, Powers]]] = {}
        self.by_strength: set[int] = set()
        """Those of `scattered` in which a shared load acts on a strength, and so is no change of pace."""
        self._known: dict[tuple[str, str, str], int] = {}
        if tree.product.factors:
            self._read_factors()
        self._read_scatter()

    def _term(self, kind: str, name: str, stated: AnyParametric | LifeResponse, pointer: str) -> int:
        key = kind, name, stated.model_dump_json()
        if key not in self._known:
            law = stated.law()
            if (negative := float(law.cdf(0.0))) > 1e-3:
                raise InputError(
                    pointer, f"{quoted(name)} is not above zero {negative:.2%} of the time. Bound its law."
                )
            variable = None if isinstance(law, ConstantLaw) else self.names.setdefault((kind, name), len(self.names))
            self._known[key] = len(self.terms)
            self.terms.append((variable, law))
        return self._known[key]

    def _read_factors(self) -> None:
        tree = self.tree
        factors = self.tree.product.factors
        for index, node in enumerate(tree.nodes):
            own = {
                self._term("factor", name, factors[name], pointer_to("factors", name)): power
                for name, power in (node.sensitivity or {}).items()
            }
            if powers := {t: p for t, p in {**self.powers.get(tree.parents[index], {}), **own}.items() if p}:
                self.powers[index] = powers
        if unused := [name for name in factors if not any(key[:2] == ("factor", name) for key in self._known)]:
            message = f"No node has a `sensitivity` to the factor {quoted(unused[0])}, so it has no effect."
            self.warnings.append(Notice(code="factor_unused", message=message))

    def _read_scatter(self) -> None:
        tree = self.tree
        users = Counter[tuple[str, str]]()
        candidates = [index for index, node in enumerate(tree.nodes) if type(node.life) in (ResolvedLife, list)]
        scattered = [(index, mode.scatter) for index, _, mode in tree.lives(candidates) if mode and mode.scatter]
        for index, scatter in scattered:
            for shared in scatter.shared:
                users[shared.kind, shared.name] += tree.in_product(index)
        for index in dict.fromkeys(index for index, _ in scattered):
            if tree.nodes[index].unsupported:
                message = "A part with `unsupported` keeps its own law, but shares no load or batch with other parts."
                self.warnings.append(Notice(code="dependence_ignored", message=message, id=tree.nodes[index].id))
                continue
            modes = self.scattered.setdefault(index, [])
            pointer = f"{tree.pointer(index)}/life"
            for _, life, mode in tree.lives([index]):
                powers = Counter(self.powers.get(index, {}))
                if mode and mode.scatter and any(users[each.kind, each.name] > 1 for each in mode.scatter.shared):
                    life = mode.scatter.own
                    if mode.scatter.strength:
                        self.by_strength.add(index)
                    powers.subtract(self._term(s.kind, s.name, s.multiplier, pointer) for s in mode.scatter.shared)
                modes.append((life, dict(powers)))

    def lives(self, indices: Iterable[int]) -> Iterator[tuple[int, AnyLifeLaw, Powers | None]]:
        """Each mode's node, its law once the shared variables are fixed, and its powers of them."""
        previous = -1
        for index, life, _ in self.tree.lives(indices):
            if index not in self.scattered:
                yield index, life, self.powers.get(index)
            elif index != previous:
                yield from ((index, *mode) for mode in self.scattered[index])
            previous = index

    def near_zero(self) -> bool:
        """Whether a term may be vanishingly small, as a normal one may, and so a life almost endless."""
        return any(
            law.cdf(1e-6 * law.from_normal(0.0)) > 1e-60 for _, law in self.terms if type(law) is not LognormalLaw
        )

    def has_responses(self) -> bool:
        """Whether a term is a table that a life model has worked out."""
        return any(type(law) is ScoreLaw for _, law in self.terms)

    def unshared(self) -> Self:
        """With the same terms, but each part's own scatter back in its law."""
        variables = copy.copy(self)
        variables.scattered = {}
        variables.by_strength = set()
        return variables

    def with_factors(self, laws: dict[str, Law]) -> Self:
        """With other laws for the named factors."""
        variables = copy.copy(self)
        variables.terms = list(self.terms)
        for (kind, name, _), term in self._known.items():
            if kind == "factor" and name in laws:
                variables.terms[term] = self.terms[term][0], laws[name]
        return variables

    def unchanged(self) -> list[int]:
        """The parts that share some of their own scatter, and depend on no factor.

        Two modes of one part that share a variable are not independent, so such a part's law is no sum of theirs.
        """
        parts = (index for index in self.scattered if index not in self.powers and not self.tree.members[index])
        return [index for index in parts if not self._links_own_modes(index)]

    def _links_own_modes(self, index: int) -> bool:
        variables = [self.terms[term][0] for _, powers in self.scattered[index] for term in powers]
        return len(set(variables)) < len(variables)

    @quiet
    def logs(self, scores: Array) -> Array | None:
        """ln of each term, from a row of normal scores for each variable."""
        middle = np.zeros(scores.shape[1])
        values = [law.from_normal(middle if variable is None else scores[variable]) for variable, law in self.terms]
        return np.log(np.clip(array(values), 1e-100, 1e100)) if values else None

    def median_pace(self, powers: Powers | None) -> float:
        return float(pace(powers, self.logs(np.zeros((len(self.names), 1))))[0])


def pace(powers: Powers | None, logs: Array | None) -> Array:
    """How many times as fast a mode ages."""
    if not powers or logs is None:
        return np.ones(1)
    return pace_from(array(list(powers.values())) @ logs[list(powers)])
