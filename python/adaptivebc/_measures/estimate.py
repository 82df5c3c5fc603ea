"""Betweenness from samples, with intervals."""

import math
import time
from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import repeat
from typing import Any

from networkx.utils import create_py_random_state

from .._common.chunks import to_dict
from .._common.tabular import ROWS_SHOWN, Preview, Tabular, counted, frame_of_dicts, highest
from .._graph.snapshot import Snapshot
from .._native import Problem
from .._network import Graph, snapshot_of
from .._read.graphs import Weight
from .._run.goal import Goal, pursue
from .._run.options import Options, Progress


@dataclass(frozen=True, kw_only=True, repr=False)
class Estimate(Tabular):
    """Normalised betweenness with intervals. It prints as a table, in a terminal or a notebook.

    Attributes
    ----------
    scores, low, high : dict
        By node, or by edge. With the confidence, every exact score lies from its low to its high.
    top : list
        The nodes or edges with the highest scores, best first: as many as `top` asked for.
    error : float
        The largest distance from a score to an end of its interval.
    confidence : float
    samples : int
        How many pairs or sources were drawn.
    exact : bool
        The scores are exact. Then error and samples are 0.
    """

    __module__ = "adaptivebc"  # The name that pickles hold. A new field needs a default.

    scores: dict[Any, float]
    low: dict[Any, float]
    high: dict[Any, float]
    top: list[Any]
    error: float
    confidence: float
    samples: int
    exact: bool
    # The keys cannot tell, since a node may be a tuple too. It is None in the oldest pickles.
    _of_edges: bool | None = field(default=None, compare=False)
    # The names of the levels, if the nodes came as a pandas MultiIndex.
    _levels: tuple[Any, ...] | None = field(default=None, compare=False, repr=False)

    def to_pandas(self) -> Any:
        """A data frame with the columns score, low and high, by node or by edge."""
        columns = {"score": self.scores, "low": self.low, "high": self.high}
        return frame_of_dicts(columns, edges=bool(self._of_edges), levels=self._levels)

    def _previews(self) -> list[Preview]:
        noun = {False: "node", True: "edge", None: "key"}[self._of_edges]
        caption = f"Betweenness of {counted(len(self.scores), noun)}"
        columns = {"score": self.scores}
        if self.exact:
            caption += ", exact"
        elif self.samples:
            caption += (
                f", within {self.error:.3g} at {100 * self.confidence:.12g}% confidence, "
                f"from {counted(self.samples, 'sample')}"
            )
            columns |= {"low": self.low, "high": self.high}
        else:
            return [Preview(f"{caption}: no samples were drawn, so nothing is ranked", (), (), 0)]
        shown = self.top[:ROWS_SHOWN] or highest(self.scores)
        scale = self.error or max((self.scores[key] / 100 for key in shown), default=0) or 1
        decimals = 2 - math.floor(math.log10(scale))
        rows = ((key, *(f"{c[key]:.{decimals}f}" for c in columns.values())) for key in shown)
        return [Preview(caption, (noun, *columns), rows, len(self.scores))]


def estimate(
    G: Graph,
    weight: Weight = None,
    *,
    error: float | None = None,
    top: int | None = None,
    seconds: float | None = None,
    confidence: float = 0.95,
    edges: bool = False,
    seed: Any = None,
    tolerance: float | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Estimate:
    """Estimate normalised betweenness, with intervals that hold all exact scores at once.

    It stops at the first of error, top and seconds that is met; with none of them, error is 0.001.
    Where exact scores are about as quick, it returns those.

    Parameters
    ----------
    G, weight, tolerance, threads, progress
        As for `betweenness_centrality`.
    error : float, optional
        Stop when no score is further than this from an end of its interval.
    top : int, optional
        Stop when each of this many best scores at least 0.9 times the true top-th highest.
    seconds : float, optional
        Return after this long. Reading and reducing the graph are never cut short.
    confidence : float
        The probability that every interval is right.
    edges : bool
        Score the edges instead of the nodes.
    seed : int, random.Random or NumPy generator, optional
        Fixes the result for any number of threads, unless seconds is given.

    Raises
    ------
    ValueError, TypeError
        For a bad goal, option or length; the message names it.
    MemoryError
        If the work would not fit.

    Examples
    --------
    >>> G = nx.karate_club_graph()
    >>> result = adaptivebc.estimate(G, top=3, seed=1)
    >>> result.top
    [0, 33, 32]
    >>> result.low[0] <= result.scores[0] <= result.high[0]
    True
    """
    started = time.perf_counter()
    goal = Goal(error=error, top=top, seconds=seconds, confidence=confidence)
    options = Options(threads=threads, tolerance=tolerance, progress=progress)
    generator: Any = create_py_random_state(seed)
    graph = snapshot_of(G, weight, want_edges=edges)
    both_ways = edges and graph.one_way
    keys: Sequence[Any]
    label: Callable[[Iterable[float]], dict[Any, float]]
    if both_ways:
        goal, problem = _goal_for_each_way(goal), graph.problem(want_edges=True)
        keys, label = list(graph.by_edge(repeat(0.0, len(graph.heads)))), graph.by_edge
    else:
        problem, keys = _one_arc_for_each_edge(graph) if edges else (graph.problem(), graph.nodes)
        label = partial(_by_key, keys)
    if goal.seconds is not None:
        kept_back = _seconds_to_label(keys)
        goal.seconds = max(1e-9, goal.seconds - kept_back - (time.perf_counter() - started))

    raw = pursue(goal, problem, options, int(generator.random() * 2**53))
    scores = label(raw.columns[0])
    low, high = (scores.copy() if raw.exact else label(ends) for ends in raw.columns[1:])
    reached = raw.error
    if both_ways:
        reached = max((max(s - low[e], high[e] - s) for e, s in scores.items()), default=0.0)
    return Estimate(
        scores=scores,
        low=low,
        high=high,
        top=[keys[item] for item in raw.top],
        error=reached,
        confidence=goal.confidence,
        samples=raw.samples,
        exact=raw.exact,
        _of_edges=bool(edges),
        _levels=graph.label_levels,
    )


def _by_key(keys: Sequence[Any], values: Iterable[float]) -> dict[Any, float]:
    return to_dict(zip(keys, values, strict=True))


def _one_arc_for_each_edge(graph: Snapshot) -> tuple[Problem, Sequence[Any]]:
    """The library's goals go by its own edges, so those must be the user's."""
    nodes, is_multigraph, keys = graph.nodes, graph.is_multigraph, list[Any]()
    tails, heads, arcs = array("i"), array("i"), array("i")
    for tail, head, key, arc in graph.edges():
        ends = nodes[tail], nodes[head]
        keys.append((*ends, key) if is_multigraph else ends)
        tails.append(tail)
        heads.append(head)
        arcs.append(arc)
    problem = replace(graph.problem(want_edges=True), tails=tails, heads=heads, degrees=None)
    if (lengths := graph.lengths) is not None:
        problem.lengths = array("d", (lengths[arc] for arc in arcs))
    return problem, keys


def _goal_for_each_way(goal: Goal) -> Goal:
    """An edge whose length depends on its direction scores the sum of two arcs."""
    if goal.top is not None:
        raise ValueError(
            "top cannot rank the edges of an undirected graph whose lengths depend on the "
            "direction; give error or seconds instead, or pass G.to_directed()"
        )
    return replace(goal, error=goal.error and goal.error / 2)


def _seconds_to_label(keys: Sequence[Any]) -> float:
    """Predict the time of the result's three dicts from that of a part of one."""
    part, cache_misses = 8, 1.5
    some = keys[: len(keys) // part]
    started = time.perf_counter()
    _by_key(some, array("d", (0.0,)) * len(some))
    return 3 * part * cache_misses * (time.perf_counter() - started)
