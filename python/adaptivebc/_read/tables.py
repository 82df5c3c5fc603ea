"""Reading an edge list, and the node weights that come with it."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._common.warnings import warn
from .._graph.snapshot import Table
from .attributes import as_mapping, look_up
from .columns import Column, Floats, check_values, to_numbers
from .labels import number_vertices


def read_edges(
    tails: Any, heads: Any, values: Any, labels: Any, *, directed: bool, strengths: bool, sort: bool
) -> Table:
    """Without labels, the nodes are sorted or else come as the edges first name them."""
    if strengths and values is None:
        raise ValueError("strengths=True needs the strengths, as the third column")
    names, tails, heads = number_vertices(tails, heads, labels, sort=sort)

    def name(edge: int) -> str:
        return f"edge {edge} {(names.item(tails[edge]), names.item(heads[edge]))!r}"

    if values is not None:
        noun = "strength" if strengths else "length"
        values = to_numbers(values, "lengths", len(heads), "edges", name, noun)
        check_values(values, tails, heads, name, noun)
    return to_table(names, tails, heads, values, directed=directed, strengths=strengths)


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
    lengths = np.asarray(graph.lengths)
    kept = lengths < np.inf
    if kept.all():
        return graph
    tails, heads = np.asarray(graph.tails)[kept], np.asarray(graph.heads)[kept]
    return replace(graph, tails=tails, heads=heads, lengths=lengths[kept], kept_rows=kept.tobytes())


def read_node_weights(graph: Table, labels: Any, keyword: str, weights: Any) -> Floats:
    """Take a column in the order of the nodes, or a mapping or Series. labels is the user's."""
    if hasattr(weights, "items") and not _goes_by_row(weights, labels, keyword):
        weights = _by_label(weights, graph, keyword)
    return to_numbers(weights, keyword, len(graph), "nodes", graph.name_node, keyword)


def _goes_by_row(weights: Any, labels: Any, keyword: str) -> bool:
    """Two columns of one table line up by row; their index says nothing about the nodes.

    An index that only holds the same numbers, as that of a groupby may, still names nodes.
    """
    if not (hasattr(weights, "iloc") and hasattr(labels, "iloc")):
        return False
    index = weights.index
    if not index.equals(labels.index):
        return False
    if index.name == labels.index.name and index.is_(labels.index):
        return True
    if not (index.is_unique and labels.isin(index).all()) or list(index) == list(labels):
        return True
    if not index.identical(labels.index):
        return False
    warn(
        f"{keyword} has the same index as labels, so it is read by row, although that index "
        "could be the nodes; pass its .to_numpy() to say by row, or .to_dict() to say by label"
    )
    return True


def _by_label(weights: Any, graph: Table, keyword: str) -> Any:
    if hasattr(weights, "iloc") and weights.index.is_unique:  # A Series needs no loop.
        positions = weights.index.get_indexer(graph.labels)
        if (positions >= 0).all():
            return weights.iloc[positions]
    mapping = as_mapping(weights)
    return [look_up(mapping, node, keyword) for node in graph.nodes]
