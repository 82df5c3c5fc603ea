"""Reading along, a second value for each edge or line, which is summed along the routes."""

import math
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from .._graph.snapshot import Lines, Rows, Snapshot
from .._native import Problem
from .adjacency import adjacency_of
from .columns import Floats, Mask
from .containers import is_collection
from .edge_values import read_edge_values, spread_over_arcs
from .values import Namer, to_floats

# Beyond this, a total over all tied routes could overflow in the library.
_LARGEST = 1e50
_NOUN = "value of along"


def problem_with_along(given: Any, graph: Snapshot, networkx_graph: Any) -> Problem:
    """Return the graph's problem with a value for each arc.

    networkx_graph is the graph that was read, with want_edges, or None if that was a Network.
    """
    if callable(given) and not is_collection(given):
        raise TypeError(
            "along is a callable; it must be the name of an attribute, or a value for each edge"
        )
    problem = graph.problem()
    is_name = not is_collection(given) or (isinstance(given, tuple) and networkx_graph is not None)
    if not is_name:
        problem.along = (
            _of_lines(given, graph) if isinstance(graph, Lines) else _of_edges(given, graph)
        )
    elif networkx_graph is not None and isinstance(graph, Rows):
        problem.along, may_differ_by_direction = _of_attribute(given, graph, networkx_graph)
        # The snapshot has an arc for each direction of an edge, so it is a directed graph too.
        problem.directed |= may_differ_by_direction
    else:
        owner = "line" if isinstance(graph, Lines) else "edge, in the order of its input"
        raise ValueError(
            f"along is {given!r}, but a Network has no attributes; pass a value for each {owner}, "
            f"such as table[{given!r}]"
        )
    return problem


def _of_attribute(name: Hashable, graph: Rows, networkx_graph: Any) -> tuple[Floats, bool]:
    """Return each arc's attribute, and whether the two arcs of an edge may have different ones."""
    adjacency = adjacency_of(networkx_graph, in_edge_order=True)
    edges: Iterable[Any] = (edge for row in adjacency.rows() for edge in row.values())
    if graph.is_multigraph:
        edges = (edge for parallel in edges for edge in parallel.values())
    found = (edge.get(name) for edge in edges)
    numbers = (math.nan if value is None else value for value in found)
    values = np.array(to_floats(numbers, graph.name_arc, f"attribute {name!r}"))
    if len(values) != len(graph.heads):
        raise RuntimeError("the graph changed while it was being read")
    _check_range(values, _usable_arcs(graph), graph.name_arc, f"attribute {name!r}")
    return values, not adjacency.shares_edges


def _of_edges(given: Any, graph: Snapshot) -> Floats:
    values = spread_over_arcs(read_edge_values(given, graph, "along", _NOUN), graph, math.nan)
    name = graph.name_arc if isinstance(graph, Rows) else graph.edge_order.name_edge
    _check_range(values, _usable_arcs(graph), name, _NOUN)
    return values


def _of_lines(given: Any, graph: Lines) -> Floats:
    """An arc is a turn from the middle of one line to the middle of the next, so half of each."""
    by_line = read_edge_values(given, graph, "along", _NOUN)
    tails, heads = np.asarray(graph.tails), np.asarray(graph.heads)
    is_open = _usable_arcs(graph)
    is_usable = np.zeros(len(graph), dtype=bool)
    is_usable[tails[is_open]] = True
    is_usable[heads[is_open]] = True
    _check_range(by_line, is_usable, graph.name_line, _NOUN)
    with np.errstate(under="ignore"):
        by_arc: Floats = by_line[tails] / 2 + by_line[heads] / 2
    return by_arc


def _usable_arcs(graph: Snapshot) -> Mask:
    """Mark the arcs that a route could take, which are neither loops nor closed."""
    problem = graph.problem()
    tails: Any = problem.tails
    if tails is None:
        tails = np.repeat(np.arange(len(graph)), np.asarray(problem.degrees))
    is_usable: Mask = np.asarray(tails) != np.asarray(graph.heads)
    if graph.lengths is not None:
        is_usable &= np.asarray(graph.lengths) < math.inf
    return is_usable


def _check_range(values: Floats, is_usable: Mask, name: Namer, noun: str) -> None:
    """Refuse a value that is missing or too large. One that no route can take becomes 0."""
    values[~is_usable] = 0
    for place in np.flatnonzero(~(np.abs(values) <= _LARGEST))[:1].tolist():
        if math.isnan(values[place]):
            raise ValueError(
                f"{name(place)}: its {noun} is NaN or missing; if a gap adds nothing along a "
                "route, fill it with 0"
            )
        raise ValueError(
            f"{name(place)}: its {noun} is {values[place]:g}; values to sum along routes must be "
            f"from {-_LARGEST:g} to {_LARGEST:g}"
        )
