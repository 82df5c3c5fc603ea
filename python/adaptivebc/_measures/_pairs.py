"""Scaling where the pair (s, t) counts send[s] * receive[t]. Importing this imports NumPy.

Totals are sums of non-negative terms. Subtracting a vertex's share from the whole would lose every
digit when that vertex holds nearly all the weight.
"""

import math
from typing import Any

import numpy as np

from .._graph.snapshot import Snapshot
from .._native import Buffer, Problem
from .._read.columns import Floats
from .._read.node_values import read_node_values


class PairWeights:
    """Takes checked weights, or None for ones. Score with its own send and receive."""

    def __init__(
        self, vertex_count: int, send: Floats | None, receive: Floats | None, *, normalized: bool
    ) -> None:
        self._normalized = normalized
        self.send = np.ones(vertex_count) if send is None else send
        self.receive = np.ones(vertex_count) if receive is None else receive
        if normalized:  # The unit cancels, so take one in which products stay in range.
            self.send, self.receive = near_one(self.send), near_one(self.receive)
        with np.errstate(all="ignore"):
            if not math.isfinite(2 * self.send.sum() * self.receive.sum()):
                raise ValueError(
                    "the node weights are so large that scores would overflow float64; "
                    "use a larger unit, or normalized=True"
                )

    def scale(self, raw: Buffer, *, directed: bool, endpoints: bool) -> Floats:
        """Scale raw scores. For those of edges, pass endpoints=True."""
        scores = np.asarray(raw, dtype=np.float64)
        with np.errstate(under="ignore"):
            if not self._normalized:
                return scores if directed else scores / 2
            totals = self._total() if endpoints else self._totals_without_each()
            scaled: Floats = np.divide(scores, totals, out=np.zeros(len(scores)), where=totals > 0)
            return scaled

    def _total(self) -> Floats:
        return np.asarray(np.sum(self.send * sums_of_others(self.receive)))

    def _totals_without_each(self) -> Floats:
        """The other vertices pair up before it, after it, or across it."""
        sent_before, received_before, before = _running_totals(self.send, self.receive)
        sent_after, received_after, after = (
            totals[::-1] for totals in _running_totals(self.send[::-1], self.receive[::-1])
        )
        return before + after + sent_before * received_after + sent_after * received_before


def weigh_pairs(
    graph: Snapshot, problem: Problem, given: dict[str, Any], attributes: Any, *, normalized: bool
) -> PairWeights:
    """Read the weight keywords that were given, and put them into the problem."""
    send, receive = read_pair_weights(graph, given, attributes)
    pairs = PairWeights(problem.vertex_count, send, receive, normalized=normalized)
    problem.send, problem.receive = pairs.send, pairs.receive
    return pairs


def read_pair_weights(
    graph: Snapshot, given: dict[str, Any], attributes: Any
) -> tuple[Floats | None, Floats | None]:
    """Return what each vertex sends and receives by the keywords given. None stands for ones."""
    if len(given) == 3:
        raise ValueError("node_weight has no effect beside both source_weight and target_weight")
    weights = {
        keyword: read_node_values(value, graph.nodes, keyword, attributes=attributes)
        for keyword, value in given.items()
    }
    shared = weights.get("node_weight")
    return weights.get("source_weight", shared), weights.get("target_weight", shared)


def near_one(weights: Floats) -> Floats:
    """Multiply by the power of two that brings the largest weight between 1 and 2."""
    _, exponent = math.frexp(weights.max(initial=0))
    with np.errstate(under="ignore"):
        return np.ldexp(weights, 1 - exponent)


def sums_of_others(weights: Floats) -> Floats:
    return _sums_before(weights) + _sums_before(weights[::-1])[::-1]


def _running_totals(send: Floats, receive: Floats) -> tuple[Floats, Floats, Floats]:
    """For each position: the totals of send, of receive, and of the pairs, before it."""
    sent, received = _sums_before(send), _sums_before(receive)
    return sent, received, _sums_before(send * received + receive * sent)


def _sums_before(terms: Floats) -> Floats:
    sums = np.zeros(len(terms))
    np.cumsum(terms[:-1], out=sums[1:])
    return sums
