"""Betweenness over all pairs or a sample of sources, with node weights, on NetworkX's scale."""

from typing import TYPE_CHECKING, Any

from .. import _run
from .._graph.snapshot import Snapshot
from .._native import Problem
from .._run.options import Options
from ._sampling import Sample
from ._scaling import plain_factor

if TYPE_CHECKING:
    from ._pairs import PairWeights

WEIGHT_KEYWORDS = "node_weight", "source_weight", "target_weight"


def pose(
    graph: Snapshot,
    weights: tuple[Any, ...],
    attributes: Any,
    *,
    k: int | None,
    seed: Any,
    normalized: bool,
    endpoints: bool,
    want_edges: bool,
) -> "tuple[Problem, Sample, PairWeights | None]":
    """Return the problem, with the sample and the weights that its scores are scaled by.

    weights has the values of the three weight keywords. attributes is the NetworkX graph whose
    node attributes they may name, or None.
    """
    problem = graph.problem(want_edges=want_edges)
    problem.endpoints = endpoints
    sample, pairs = Sample(len(graph), k, seed), None
    given = {
        keyword: value
        for keyword, value in zip(WEIGHT_KEYWORDS, weights, strict=True)
        if value is not None
    }
    if given:
        from ._pairs import weigh_pairs  # Only now is NumPy needed.

        pairs = weigh_pairs(graph, problem, given, attributes, normalized=normalized)
    sample.restrict(problem)
    return problem, sample, pairs


class Sums:
    """Making one runs the job. The arguments are those of `pose`."""

    def __init__(
        self,
        graph: Snapshot,
        options: Options,
        weights: tuple[Any, ...],
        attributes: Any,
        *,
        k: int | None,
        seed: Any,
        normalized: bool,
        endpoints: bool = False,
        want_edges: bool = False,
    ) -> None:
        self._graph, self._normalized, self._endpoints = graph, normalized, endpoints
        problem, self._sample, self._pairs = pose(
            graph,
            weights,
            attributes,
            k=k,
            seed=seed,
            normalized=normalized,
            endpoints=endpoints,
            want_edges=want_edges,
        )
        self._raw = _run.score(problem, options, graph)

    def of_nodes(self) -> tuple[Any, float]:
        """Return a buffer, and a factor that is cheapest to apply while labelling. Call it once."""
        return self._scale(self._raw.vertices, self._endpoints)

    def of_edges(self) -> tuple[Any, float]:
        return self._scale(self._raw.edges, endpoints=True)

    def _scale(self, scores: Any, endpoints: bool) -> tuple[Any, float]:
        size, directed = len(self._graph), self._graph.directed
        factor = self._sample.factor(endpoints=endpoints)
        if self._pairs is not None:
            scores = self._pairs.scale(scores, directed=directed, endpoints=endpoints).data
        else:
            factor *= plain_factor(
                size, directed=directed, normalized=self._normalized, endpoints=endpoints
            )
        for source, correction in self._sample.corrections(endpoints=endpoints).items():
            scores[source] *= correction
        return scores, factor
