"""A graph's arcs just as NetworkX's searches of distances see them.

The package's own reader turns lengths into floats, and refuses or warns of odd ones. Here each
length stays the object that it is, since its type decides the type of the distances.
"""

from itertools import chain
from typing import Any, NamedTuple


class Arcs(NamedTuple):
    """An undirected edge is two arcs, and parallel edges are one. Two readings can be compared."""

    nodes: list[Any]
    degrees: list[int]
    # The node to which each arc leads. The arcs are in the order of the nodes that they leave.
    heads: list[Any]
    # The length of each arc, which is None for a hidden one. The list is None if edges are counted.
    lengths: list[Any] | None


def read_arcs(graph: Any, weight: Any, *, has_lengths: bool) -> Arcs:
    """Read the graph as it is now. A callable weight is called once for each arc."""
    nodes = list(graph)
    rows = list(map(graph._adj.__getitem__, nodes))
    if not isinstance(graph._adj, dict):  # A view would run its filters on every pass.
        rows = [dict(row.items()) for row in rows]
    lengths: list[Any] | None
    if not has_lengths:
        lengths = None
    elif callable(weight):
        by_node = zip(nodes, rows, strict=True)
        lengths = [weight(u, v, edge) for u, row in by_node for v, edge in row.items()]
    elif graph.is_multigraph():
        lengths = [
            min([edge.get(weight, 1) for edge in parallel.values()])
            for row in rows
            for parallel in row.values()
        ]
    else:
        lengths = [edge.get(weight, 1) for row in rows for edge in row.values()]
    return Arcs(nodes, list(map(len, rows)), list(chain.from_iterable(rows)), lengths)
