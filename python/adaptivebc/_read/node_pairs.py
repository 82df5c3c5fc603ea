"""Two columns of nodes that are paired row by row."""

from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from .._graph.snapshot import Snapshot
from .containers import is_unordered, warn_of_reordered_series
from .labels import find_vertices
from .nodes import find_nodes, is_node


def read_node_pairs(
    sources: Any, targets: Any, graph: Snapshot
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Return the vertices of each row. A single node stands for itself in every row."""
    starts = _find_column(sources, graph, "sources")
    ends = _find_column(targets, graph, "targets")
    if is_node(sources, graph.index):
        return starts.repeat(len(ends)), ends
    if is_node(targets, graph.index):
        return starts, ends.repeat(len(starts))

    for keyword, given in ("sources", sources), ("targets", targets):
        if is_unordered(given):
            raise TypeError(
                f"{keyword} is a set, which has no order to pair it by; pass a list or a column"
            )
    if len(starts) != len(ends):
        raise ValueError(
            f"there are {len(starts):,} sources and {len(ends):,} targets, but they are paired row "
            "by row; for every source with every target, use distance_matrix"
        )
    warn_of_reordered_series({"sources": sources, "targets": targets})
    return starts, ends


def _find_column(given: Any, graph: Snapshot, keyword: str) -> NDArray[np.int32]:
    """Do what find_nodes does, but look up each distinct label in an array of integers once."""
    if hasattr(given, "__array__"):
        column = np.asarray(given)
        if column.ndim == 1 and column.dtype.kind in "iu":
            vertices = find_vertices(given, graph.index, keyword)
            if (vertices >= 0).all():  # Otherwise find_nodes names the stranger.
                return np.ascontiguousarray(vertices, dtype=np.int32)
    return np.array(find_nodes(given, graph, keyword, error=nx.NodeNotFound), dtype=np.int32)
