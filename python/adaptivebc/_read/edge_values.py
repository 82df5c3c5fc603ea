"""The one reader for a number on each edge or line of a graph that has been read."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._common.chunks import to_list
from .._graph.edge_order import EdgeOrder
from .._graph.snapshot import Lines, Snapshot
from .columns import Floats
from .containers import is_series, refuse_table, to_mapping
from .rows import InputRows
from .values import to_floats


def read_edge_values(
    given: Any, graph: Snapshot, keyword: str, noun: str, *, if_left_out: float | None = None
) -> Floats:
    """Return a number for each line of a map, or else for each edge, in the order of the input.

    A mapping goes by the keys of results. A Series goes by its index, which has those keys or the
    labels of the input's rows. Any other column goes by position. A null becomes NaN, and no range
    is checked. noun is what messages call one value.

    A row whose strength was 0 is no edge, so its value is dropped. If if_left_out is given, that
    row must have this value.
    """
    if isinstance(graph, Lines):
        rows = _input_rows(graph, "lines", len(graph))
        return rows.numbers(given, keyword, graph.name_line, noun)

    order = graph.edge_order
    rows = _input_rows(graph, "rows or edges", order.row_count)
    if isinstance(given, Mapping) or _is_indexed_by_edge(given, order, rows):
        return _by_key(given, order, keyword, noun)

    filled = np.flatnonzero(~rows.is_empty)
    by_row = np.empty(order.row_count)
    by_row[filled] = rows.numbers(given, keyword, lambda place: f"row {filled[place]}", noun)
    if if_left_out is not None and graph.kept_rows is not None:
        left_out = filled[~np.frombuffer(graph.kept_rows, dtype=bool)[filled]]
        for row in left_out[by_row[left_out] != if_left_out][:1].tolist():
            raise ValueError(
                f"row {row} had the strength 0, so the Network has no such edge, and its {noun} "
                f"must be {if_left_out}, not {by_row[row]:g}; to add edges, make another Network"
            )
    return by_row.take(order.rows)


def spread_over_arcs(by_edge: Floats, graph: Snapshot, otherwise: Any) -> Floats:
    """Give each arc of a graph that is no map the value of its edge, from read_edge_values.

    In a lopsided undirected graph an edge may have one arc, and G.edges may not list it. Such an
    arc takes its value from otherwise, which is a number or has one for each arc.
    """
    edge_of_arc = graph.edge_order.edge_of_arc
    if edge_of_arc is None:
        return by_edge
    is_listed = edge_of_arc >= 0
    by_arc = np.full(len(edge_of_arc), otherwise, dtype=np.float64)
    by_arc[is_listed] = by_edge[edge_of_arc[is_listed]]
    return by_arc


def scores_by_row(scores: Any, graph: Snapshot) -> Floats:
    """Put scores by edge in the order of the input. A two-way row gets the sum of its two edges."""
    refuse_table(scores, "scores")
    if not hasattr(scores, "items"):
        raise TypeError(f"scores must be a mapping from edge to score, not {type(scores).__name__}")
    order = graph.edge_order
    by_edge = _by_key(scores, order, "scores", "score")
    return np.bincount(order.rows, by_edge, order.row_count).astype(np.float64)


def _input_rows(graph: Snapshot, noun: str, count: int) -> InputRows:
    return InputRows(
        noun=noun,
        is_empty=np.frombuffer(graph.empty_rows or bytes(count), dtype=bool),
        labels=graph.row_labels,
        lines=graph.nodes if isinstance(graph, Lines) else None,
    )


def _is_indexed_by_edge(given: Any, order: EdgeOrder, rows: InputRows) -> bool:
    """Tell whether it is a Series such as pandas.Series(scores), whose index has every edge."""
    if not (is_series(given) and len(given) and isinstance(given.index[0], tuple)):
        return False
    if rows.has_index(given.index) or not given.index.is_unique:
        return False
    labels = set(given.index)
    return all(not labels.isdisjoint(order.spellings(key)) for key in order.keys)


def _by_key(given: Any, order: EdgeOrder, keyword: str, noun: str) -> Floats:
    mapping = to_mapping(given, keyword)

    def look_up(key: tuple[Any, ...]) -> Any:
        for spelling in order.spellings(key):
            if spelling in mapping:
                return mapping[spelling]
        raise KeyError(f"there is no {noun} for the edge {key!r}")

    # A result of ours has the keys in this very order, which saves looking each one up.
    values = mapping.values() if to_list(mapping) == order.keys else map(look_up, order.keys)
    by_key = to_floats(values, lambda place: f"edge {order.keys[place]!r}", noun)
    return np.asarray(by_key, dtype=np.float64)[order.places]
