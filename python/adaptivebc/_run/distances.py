"""Totals over the distances between each vertex and the others in reach."""

from array import array
from collections.abc import Collection, Iterable
from dataclasses import replace
from enum import Enum

from .. import _header
from .._graph.snapshot import Snapshot
from .._native import Problem
from . import solve
from .options import Options

# From this many vertices on, it pays to test by one search each way that a graph is connected.
_WORTH_A_PROBE = 20_000


class Total(Enum):
    """A kind of total, with the flag that asks for it and the result in which it comes back."""

    REACHED = _header.WANT_REACHED, _header.DISTANCES_REACHED
    SUM = _header.WANT_SUM, _header.DISTANCES_SUM
    RECIPROCALS = _header.WANT_RECIPROCALS, _header.DISTANCES_RECIPROCALS
    FARTHEST = _header.WANT_FARTHEST, _header.DISTANCES_FARTHEST
    GRAVITY = _header.WANT_GRAVITY, _header.DISTANCES_GRAVITY

    def __init__(self, flag: int, result: int) -> None:
        self.flag = flag
        self.result = result


def totals(
    problem: Problem,
    options: Options,
    wanted: Collection[Total],
    *,
    incoming: bool = False,
    of: Iterable[int] | None = None,
    weights: "array[float] | None" = None,
    sum_outward: bool = False,
) -> "list[array[float]]":
    """Return a column for each wanted total, with a number for each vertex.

    The distances lead from the vertex to the others or, if incoming, from the others to it. Only
    the vertices listed in `of` get their totals, and each other vertex counts by its weight.
    With sum_outward, each distance is added up edge by edge, so that it rounds as in NetworkX.
    """
    problem.distance_flags = sum(total.flag for total in wanted)
    if sum_outward:
        problem.distance_flags |= _header.SUM_OUTWARD
    chosen = selection(problem.vertex_count, of)
    if incoming:
        problem.distance_flags |= _header.INCOMING
        problem.send, problem.receive = weights, chosen
    else:
        problem.send, problem.receive = chosen, weights
    return solve(problem, options, None, lambda job: [job.read(total.result) for total in wanted])


def total_over_all_others(
    graph: Snapshot, options: Options, total: Total, chosen: list[int] | None = None
) -> list[float] | None:
    """Return a total for each chosen vertex, or None if one of them does not reach all others."""
    others = len(graph) - 1
    if chosen is None and _is_worth_a_probe(graph) and not _is_connected(graph, options):
        return None
    reached, values = totals(graph.problem(), options, (Total.REACHED, total), of=chosen)
    if chosen is None:
        # Comparing the bytes is much quicker than comparing the numbers one by one.
        all_reached = array("d", (others,)) * len(graph)
        return values.tolist() if bytes(reached) == bytes(all_reached) else None
    if any(reached[vertex] < others for vertex in chosen):
        return None
    return [values[vertex] for vertex in chosen]


def _is_worth_a_probe(graph: Snapshot) -> bool:
    """A tree is not worth one, because all its totals take only linear time."""
    may_be_a_tree = not graph.directed and graph.edge_count == len(graph) - 1
    return len(graph) >= _WORTH_A_PROBE and not may_be_a_tree


def _is_connected(graph: Snapshot, options: Options) -> bool:
    """Tell whether vertex 0 reaches all others, and all others reach it."""
    local_and_quiet = replace(options, progress=False, client=None)
    for incoming in (False, True) if graph.directed else (False,):
        problem = graph.problem()
        (reached,) = totals(problem, local_and_quiet, [Total.REACHED], incoming=incoming, of=[0])
        if reached[0] < len(graph) - 1:
            return False
    return True


def selection(size: int, vertices: Iterable[int] | None) -> "array[float] | None":
    """Return a weight of 1 for each of the vertices, and 0 for the rest. None stands for all."""
    if vertices is None:
        return None
    weights = array("d", (0.0,)) * size
    for vertex in vertices:
        weights[vertex] = 1
    return weights
