"""A tree of independent parts, evaluated across all its parts at once. Usage is in the request's unit."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from durance_shared.duty import Duty, usage_ratio
from durance_shared.errors import InputError, quoted
from durance_shared.k_of_n import group_hazard, without_one
from durance_shared.laws import ConstantLaw, Law
from durance_shared.numerics import Array, array, complement, quiet
from durance_shared.quantities import axis_of
from durance_shared.tree import Tree
from durance_shared.units import parse_unit

_CHUNK_ELEMENTS = 500_000


@dataclass(frozen=True)
class _Modes:
    """Failure modes with one kind of law, and one SI usage per unit of the product's."""

    law: Law
    size: float
    nodes: NDArray[np.intp]


@dataclass(frozen=True)
class _Groups:
    """The series groups, or the parallel ones, of one level. A row of `counts` holds one group's quantities."""

    parallel: bool
    nodes: list[int]
    members: list[int]
    counts: sparse.csr_array


def _others(values: Array, counts: Array) -> Array:
    """For one copy of each member, the sum over all other copies. Nothing is subtracted, so nothing cancels."""
    totals = values * counts
    before, after = np.zeros_like(totals), np.zeros_like(totals)
    before[1:], after[:-1] = np.cumsum(totals[:-1], axis=0), np.cumsum(totals[:0:-1], axis=0)[::-1]
    return array(before + after + np.where(counts > 1, values * (counts - 1), 0.0))


class System:
    def __init__(self, tree: Tree, duty: Duty | None, unit: str) -> None:
        self.tree = tree
        self.steps: list[float] = []
        """The usages at which a life with no scatter ends."""
        batches: dict[tuple[type[Law], float, int], tuple[list[int], list[Law]]] = defaultdict(lambda: ([], []))
        sizes: dict[tuple[str | None, Duty | None], float] = {}
        previous = rank = -1
        for index, life, _ in tree.lives():
            # A node's second mode goes into another batch, so no batch names a node twice.
            previous, rank, key = index, rank + 1 if index == previous else 0, (life.unit, tree.duties[index])
            if (size := sizes.get(key)) is None:
                ratio = usage_ratio(axis_of(unit), axis_of(life.unit), duty, key[1]) if life.unit else 1.0
                size = sizes[key] = ratio * parse_unit(unit).factor
            law = life.law()
            nodes, laws = batches[type(law), size, rank]
            nodes.append(index)
            laws.append(law)
            if type(law) is ConstantLaw:
                self.steps.append(law.value / size)
        self._modes = [
            _Modes(kind.stack(laws), size, np.array(nodes)) for (kind, size, _), (nodes, laws) in batches.items()
        ]
        self._counts = array([node.quantity for node in tree.nodes])
        levels: dict[tuple[int, bool], list[int]] = defaultdict(list)
        self._order: list[tuple[int, _Groups | int]] = []
        self._alike: dict[tuple[int, str, int], list[int]] = defaultdict(list)
        """Assemblies by level, kind and number of children: one array operation serves each list."""
        for index, children in enumerate(tree.children):
            if children:
                k = tree.needed(index)
                kind = "series" if k == tree.members(index) else "parallel" if k == 1 else "voting"
                self._alike[tree.levels[index], kind, len(children)].append(index)
                if kind == "voting":
                    self._order.append((tree.levels[index], index))
                else:
                    levels[tree.levels[index], kind == "parallel"].append(index)
            elif tree.nodes[index].life is None:
                detail = f"{quoted(tree.nodes[index].id)} has no `life`. Give one, or use /v1/assessments."
                raise InputError(f"{tree.pointer(index)}/life", detail)
        for (level, parallel), nodes in levels.items():
            members = [child for node in nodes for child in tree.children[node]]
            starts = np.cumsum([0, *(len(tree.children[node]) for node in nodes)])
            columns, width = (np.arange(len(members)), len(members)) if parallel else (members, len(tree.nodes))
            counts = sparse.csr_array((self._counts[members], np.array(columns), starts), shape=(len(nodes), width))
            self._order.append((level, _Groups(parallel, nodes, members, counts)))
        self._order.sort(key=lambda item: -item[0])

    def _own(self, usage: Array, rates: Array | None = None) -> Array:
        """Each node's own H. Its rate goes into `rates`, if that is given."""
        own = np.zeros((len(self.tree.nodes), len(usage)))
        for modes in self._modes:
            first = modes is self._modes[0]
            if rates is None:
                hazard = modes.law.cumulative_hazard(usage * modes.size)
            else:
                hazard, rate = modes.law.hazards(usage * modes.size)
                rate *= modes.size
                rates[modes.nodes] = rate if first else rates[modes.nodes] + rate
            own[modes.nodes] = hazard if first else own[modes.nodes] + hazard
        return own

    def _voting(self, index: int) -> tuple[list[int], list[int], int]:
        children = self.tree.children[index]
        return children, [self.tree.nodes[child].quantity for child in children], self.tree.needed(index)

    @quiet
    def _upward(self, usage: Array, rates: Array | None = None) -> Array:
        """Every node's H. `rates`, if given, goes in as zeros and comes out as the nodes' rates."""
        hazards = self._own(usage, rates)
        for _, groups in self._order:
            if isinstance(groups, int):
                children, counts, k = self._voting(groups)
                hazards[groups] += (group := group_hazard(hazards[children], counts, k))
                if rates is not None:
                    weight = np.exp(without_one(hazards[children], counts, k)[0] - hazards[children] + group)
                    rates[groups] += array(counts) @ np.where(
                        np.isinf(hazards[children]), 0.0, weight * rates[children]
                    )
            elif groups.parallel:
                members = hazards[groups.members]
                failed = complement(members)
                total = groups.counts @ failed
                group, owner = complement(total), np.repeat(np.arange(len(total)), np.diff(groups.counts.indptr))
                if (far := total < 1e-290).any():
                    # R underflows here, and the group's R is the sum of its members'.
                    logs = np.log(self._counts[groups.members, None]) - members
                    group = np.where(far, -np.logaddexp.reduceat(logs, groups.counts.indptr[:-1]), group)
                hazards[groups.nodes] += group
                if rates is not None:
                    others = total[owner] - failed
                    if (intact := np.isinf(failed)).any():
                        # A member that cannot have failed yet may still have a rate, and ∞ − ∞ would lose it.
                        finite, sure = np.where(intact, 0.0, failed), groups.counts @ array(intact)
                        others = np.where(sure[owner] > intact, np.inf, (groups.counts @ finite)[owner] - finite)
                    weight = np.exp(group[owner] - members - others)
                    rates[groups.nodes] += groups.counts @ np.where(
                        np.isinf(members), 0.0, weight * rates[groups.members]
                    )
            else:
                hazards[groups.nodes] += groups.counts @ hazards
                if rates is not None:
                    rates[groups.nodes] += groups.counts @ rates
        return hazards

    def _chunks(self, usage: Array) -> list[Array]:
        return np.array_split(usage, max(1, min(len(usage), len(usage) * len(self.tree.nodes) // _CHUNK_ELEMENTS)))

    def cumulative_hazard(self, usage: Array) -> Array:
        return np.concatenate([self._upward(chunk)[0].copy() for chunk in self._chunks(usage)])

    def curve(self, usage: Array) -> tuple[Array, Array]:
        """The product's H and its rate."""
        rows = []
        for chunk in self._chunks(usage):
            rates = np.zeros((len(self.tree.nodes), len(chunk)))
            rows.append(np.stack([self._upward(chunk, rates)[0], rates[0]]))
        hazard, rate = np.hstack(rows)
        return hazard, rate

    @quiet
    def importances(self, usage: float) -> tuple[Array, Array, Array]:
        """Each node's H, ln of its Birnbaum importance, and the product's F with one copy of it perfect."""
        at = array([usage])
        hazards, own = self._upward(at)[:, 0], self._own(at)[:, 0]
        log_birnbaum, perfect = np.zeros_like(own), np.zeros_like(own)
        for (_, kind, _), nodes in sorted(self._alike.items()):
            children = np.array([self.tree.children[node] for node in nodes]).T
            if kind == "series":
                decides = -_others(hazards[children], self._counts[children])
                lost = -np.expm1(decides)
            elif kind == "parallel":
                decides, lost = -_others(complement(hazards[children]), self._counts[children]), np.zeros(1)
            else:
                logs = [without_one(hazards[rows, None], counts, k) for rows, counts, k in map(self._voting, nodes)]
                decides, lost = np.hstack([log[0] for log in logs]), np.exp(np.hstack([log[1] for log in logs]))
            log_birnbaum[children] = log_birnbaum[nodes] + decides - own[nodes]
            failed = -np.expm1(-own[nodes]) + np.exp(-own[nodes]) * lost
            perfect[children] = perfect[nodes] + np.exp(log_birnbaum[nodes]) * failed
        return hazards, log_birnbaum, perfect
