"""Totals over the distances between each vertex and the others in reach."""

from array import array
from collections.abc import Collection, Iterable
from dataclasses import replace
from enum import IntEnum

from .._graph.snapshot import Snapshot
from .._native import Problem
from . import solve
from .options import Options

_FLAGS, _INCOMING, _FIRST_READ = (1 << 16, 1 << 17, 1 << 18, 1 << 19, 1 << 21), 1 << 20, 48
# From this size on, it pays to learn by one search each way that a graph is not connected.
_WORTH_A_PROBE = 20_000


class Total(IntEnum):
    """In the order of the header's constants for reading."""

    REACHED = 0
    SUM = 1
    RECIPROCALS = 2
    FARTHEST = 3
    GRAVITY = 4


def totals(
    problem: Problem,
    options: Options,
    wanted: Collection[Total],
    *,
    incoming: bool = False,
    of: Iterable[int] | None = None,
    weights: "array[float] | None" = None,
) -> "list[array[float]]":
    """Return a column for each wanted total: of some vertices, over others of these weights."""
    problem.distances = sum(_FLAGS[total] for total in wanted) | incoming * _INCOMING
    own = selection(problem.vertex_count, of)
    problem.send, problem.receive = (weights, own) if incoming else (own, weights)
    return solve(
        problem, options, None, lambda job: [job.read(_FIRST_READ + total) for total in wanted]
    )


def total_over_all_others(
    graph: Snapshot, options: Options, total: Total, chosen: list[int] | None = None
) -> list[float] | None:
    """Return a total of the chosen vertices, or None if one of them does not reach all others."""
    others = len(graph) - 1
    may_be_a_tree = not graph.directed and graph.edge_count == others  # That takes linear time.
    if chosen is None and len(graph) >= _WORTH_A_PROBE and not may_be_a_tree:
        here = replace(options, progress=False, client=None)
        for incoming in {False, graph.directed}:
            (reached,) = totals(graph.problem(), here, [Total.REACHED], incoming=incoming, of=[0])
            if reached[0] < others:
                return None
    reached, values = totals(graph.problem(), options, (Total.REACHED, total), of=chosen)
    if chosen is None:
        everywhere = array("d", (others,)) * len(graph)
        return values.tolist() if bytes(reached) == bytes(everywhere) else None
    return None if any(reached[v] < others for v in chosen) else [values[v] for v in chosen]


def selection(size: int, vertices: Iterable[int] | None) -> "array[float] | None":
    """Weights of 1 for the vertices, and 0 for the others. None is all."""
    if vertices is None:
        return None
    weights = array("d", (0.0,)) * size
    for vertex in vertices:
        weights[vertex] = 1
    return weights
