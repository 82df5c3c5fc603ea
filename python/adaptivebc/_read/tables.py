"""Reading an edge list."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._graph.snapshot import Table
from .columns import Column, Mask, check_values, gaps_of, to_array, to_numbers
from .containers import is_collection, level_names, warn_of_reordered_series
from .labels import number_vertices
from .rows import InputRows, index_of


def read_edges(
    tails: Any,
    heads: Any,
    values: Any,
    labels: Any,
    *,
    directed: Any,
    strengths: bool,
    sort: bool,
) -> Table:
    """Without labels, the nodes are sorted or else come as the edges first name them.

    directed is one flag, or a column with a flag for each row.
    """
    if strengths and values is None:
        raise ValueError("strengths=True needs the strengths, as the third column")
    if isinstance(directed, str):
        raise TypeError(f"directed is {directed!r}; it must be True, False or a column of those")
    warn_of_reordered_series({"tails": tails, "heads": heads})
    row_labels = index_of(tails, heads, values, directed)
    tails, heads = to_array(tails, "tails"), to_array(heads, "heads")
    if len(tails) != len(heads):
        raise ValueError(f"there are {len(tails)} tails but {len(heads)} heads")
    rows = InputRows(noun="edges", is_empty=np.zeros(len(tails), dtype=bool), labels=row_labels)
    if values is not None:
        values = to_array(rows.column(values, "lengths"), "lengths")

    is_empty = _empty_rows(tails, heads, values)
    row_numbers: Any = range(len(tails))
    if is_empty.any():
        rows = replace(rows, is_empty=is_empty)
        row_numbers = np.flatnonzero(~is_empty)
        tails, heads = tails[row_numbers], heads[row_numbers]
        values = None if values is None else values[row_numbers]
    names, tails, heads = number_vertices(tails, heads, labels, row_numbers, sort=sort)

    def name(edge: int) -> str:
        return f"edge {row_numbers[edge]} {(names.item(tails[edge]), names.item(heads[edge]))!r}"

    if values is not None:
        noun = "strength" if strengths else "length"
        values = to_numbers(values, "lengths", len(heads), "edges", name, noun)
        check_values(values, tails, heads, name, noun)
    is_mixed = is_collection(directed)
    graph = to_table(
        names, tails, heads, values, directed=is_mixed or directed, strengths=strengths
    )
    graph.row_labels = row_labels
    graph.label_levels = level_names(labels)
    if is_empty.any():
        graph.empty_rows = is_empty.tobytes()
        graph.kept_rows = (~is_empty).tobytes()
    if is_mixed:
        is_two_way = ~rows.flags(directed, "directed", name) & (tails != heads)
        return _with_return_edges(graph, is_two_way)
    return graph


def to_table(
    labels: Any, tails: Column, heads: Column, values: Any, *, directed: bool, strengths: bool
) -> Table:
    """Takes vertex numbers and checked values, and keeps their arrays."""
    if strengths:
        with np.errstate(under="ignore", divide="ignore"):
            values = 1 / np.abs(values)  # A strength of 0, or of -0.0, closes its edge.
    return Table(
        labels=labels,
        directed=bool(directed),
        tails=np.ascontiguousarray(tails, dtype=np.int32),
        heads=np.ascontiguousarray(heads, dtype=np.int32),
        lengths=values,
    )


def without_closed_edges(graph: Table) -> Table:
    """Leave out the edges of infinite length, and note which rows remain."""
    is_open = np.asarray(graph.lengths) < np.inf
    if is_open.all():
        return graph
    rows, row_count = graph.rows_of_edges(graph.edge_count)
    is_kept = np.zeros(row_count, dtype=bool)
    is_kept[rows[is_open]] = True
    graph = replace(_take_edges(graph, is_open), kept_rows=is_kept.tobytes())
    if graph.two_way_rows is not None:
        graph.two_way_rows = (np.frombuffer(graph.two_way_rows, dtype=bool) & is_kept).tobytes()
    return graph


def _empty_rows(tails: Column, heads: Column, values: Column | None) -> Mask:
    """Spreadsheets save some between and below the others.

    A row without ends is empty also if fillna has closed it, by infinity or by a strength of 0.
    """
    is_empty = gaps_of(tails)
    if is_empty.any():
        is_empty = is_empty & gaps_of(heads)
    if values is not None and is_empty.any():
        cells = values[is_empty]
        pairs = zip(gaps_of(cells), cells.tolist(), strict=True)
        is_empty[is_empty] = [is_gap or cell in (0, np.inf) for is_gap, cell in pairs]
    return is_empty


def _with_return_edges(graph: Table, is_two_way: Mask) -> Table:
    """Add, after all the edges, a reversed copy of each that is marked."""
    rows, row_count = graph.rows_of_edges(graph.edge_count)
    two_way_rows = np.zeros(row_count, dtype=bool)
    two_way_rows[rows[is_two_way]] = True
    back = _take_edges(graph, is_two_way)
    return replace(
        graph,
        tails=np.append(graph.tails, back.heads),
        heads=np.append(graph.heads, back.tails),
        lengths=None
        if back.lengths is None
        else np.append(np.asarray(graph.lengths), back.lengths),
        two_way_rows=two_way_rows.tobytes(),
    )


def _take_edges(graph: Table, is_taken: Mask) -> Table:
    return replace(
        graph,
        tails=np.asarray(graph.tails)[is_taken],
        heads=np.asarray(graph.heads)[is_taken],
        lengths=None if graph.lengths is None else np.asarray(graph.lengths)[is_taken],
    )
