"""Reading a value for each edge or line."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._common.chunks import to_list
from .._graph.edge_order import EdgeOrder
from .._graph.snapshot import Lines, Snapshot
from .columns import Floats, check_values, to_numbers
from .lines import with_line_lengths
from .values import to_floats


def scores_by_row(graph: Snapshot, scores: Any) -> Floats:
    if not hasattr(scores, "items"):
        raise TypeError(f"scores must be a mapping from edge to score, not {type(scores).__name__}")
    return _by_row(graph.edge_order, scores, "score", 0.0)


def with_lengths(graph: Snapshot, values: Any) -> Snapshot:
    if isinstance(graph, Lines):
        return with_line_lengths(graph, values, "values")
    order = graph.edge_order
    if isinstance(values, Mapping) or _is_indexed_by_edge(order, values):
        values = _by_row(order, values, "length", math.inf)
    size, name_row = len(order.is_edge), "row {}".format
    lengths = to_numbers(values, "values", size, "rows or edges", name_row, "length")
    for row in np.flatnonzero(~order.is_edge & (lengths != np.inf))[:1].tolist():
        raise ValueError(
            f"row {row} had the strength 0, so the Network has no such edge, and its length "
            f"must be infinity, not {lengths[row]:g}; to add edges, make another Network"
        )
    lengths = lengths[order.is_edge]
    check_values(lengths, order.tails, order.heads, order.name_edge, "length")
    if order.edge_of_arc is None:
        return graph.changed(lengths=lengths)
    # In a lopsided undirected graph an edge may have one arc, and G.edges may not list it.
    is_listed = order.edge_of_arc >= 0
    by_arc = np.ones(len(is_listed)) if graph.lengths is None else np.array(graph.lengths)
    by_arc[is_listed] = lengths[order.edge_of_arc[is_listed]]
    is_paired = is_listed.all() and len(by_arc) == (1 + (order.tails != order.heads)).sum()
    return graph.changed(lengths=by_arc, one_way=graph.one_way and not is_paired)


def _is_indexed_by_edge(order: EdgeOrder, values: Any) -> bool:
    """As pandas.Series(scores) is, whose order need not be that of the rows."""
    is_nested = hasattr(values, "iloc") and values.ndim == 1 < values.index.nlevels
    return is_nested and set(values.index) == set(order.keys)


def _by_row(order: EdgeOrder, by_edge: Any, noun: str, otherwise: float) -> Floats:
    def look_up(key: tuple[Any, ...]) -> Any:
        for spelling in key, key if order.directed else (key[1], key[0], *key[2:]):
            if spelling in mapping:
                return mapping[spelling]
        raise KeyError(f"there is no {noun} for the edge {key!r}")

    mapping = by_edge if type(by_edge) is dict else dict(by_edge.items())  # With no default.
    values: Any = mapping.values()
    if to_list(mapping) != order.keys:
        values = list(map(look_up, order.keys))
    by_row = np.full(len(order.is_edge), otherwise)
    by_key = to_floats(values, lambda place: f"edge {order.keys[place]!r}", noun)
    by_row[order.is_edge] = np.take(by_key, order.places)
    return by_row
