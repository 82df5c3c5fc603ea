"""The quickest way to a graph's neighbours that still sees what G[node] would."""

from collections.abc import Callable, Iterator, Mapping
from itertools import repeat
from typing import Any, NamedTuple, TypeAlias

import networkx as nx
from networkx.classes import coreviews, filters

from ._chunks import to_dict, to_list

Graph: TypeAlias = "nx.Graph[Any]"
# From neighbour to edge attributes; in a multigraph, from neighbour to key to edge attributes.
Row: TypeAlias = Mapping[Any, Any]

_STOCK_GRAPHS = (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)


class Adjacency(NamedTuple):
    nodes: list[Any]
    row_of: Callable[[Any], Row]
    # Whether an undirected edge is sure to look the same from both ends. An undirected view of a
    # directed graph, for one, shows each end the attributes of its own arc.
    is_mirrored: bool

    def rows(self) -> Iterator[Row]:
        return map(self.row_of, self.nodes)


def adjacency_of(graph: Any, *, in_edge_order: bool) -> Adjacency:
    """The nodes come as in graph.nodes, or so that the rows list the edges as graph.edges does."""
    check_graph(graph)
    if _overrides_adjacency(type(graph)):
        return Adjacency(to_list(graph), _copied_rows(graph), is_mirrored=False)
    rows = graph._adj
    nodes = to_list(rows if in_edge_order else graph)
    if isinstance(rows, dict):
        return Adjacency(nodes, rows.__getitem__, is_mirrored=True)
    # A multigraph's subgraph view may list neighbours in another order than its parent does.
    if _is_induced(rows) and not (in_edge_order and graph.is_multigraph()):
        return Adjacency(nodes, _induced_rows(rows._atlas, nodes), is_mirrored=True)
    return Adjacency(nodes, _copied_rows(rows), is_mirrored=False)


def check_graph(graph: object) -> None:
    if not isinstance(graph, nx.Graph):
        raise TypeError(
            f"G must be a NetworkX graph, not {type(graph).__name__}; "
            "for edge lists and matrices, see from_edges and from_sparse"
        )


def _overrides_adjacency(kind: Any) -> bool:
    return kind not in _STOCK_GRAPHS and not any(
        kind.__getitem__ is stock.__getitem__ and kind.adj is stock.adj for stock in _STOCK_GRAPHS
    )


def _is_induced(rows: Any) -> bool:
    """Recognise G.subgraph(nodes), to read past its filters, which are slow."""
    return (
        type(rows) in (coreviews.FilterAdjacency, coreviews.FilterMultiAdjacency)
        and getattr(rows, "EDGE_OK", None) is filters.no_filter
        and type(getattr(rows, "_atlas", None)) is dict
    )


def _induced_rows(parent: Mapping[Any, Row], nodes: list[Any]) -> Callable[[Any], Row]:
    kept = to_dict(zip(nodes, repeat(None))).keys()

    def row_of(node: Any) -> Row:
        row = parent[node]
        if row.keys() <= kept:  # Always so in the usual subgraph, a whole component.
            return row
        return {head: edge for head, edge in row.items() if head in kept}

    return row_of


def _copied_rows(rows: Mapping[Any, Row]) -> Callable[[Any], Row]:
    """A view's rows run their filters on every pass, so make that one pass."""
    return lambda node: dict(rows[node].items())
