"""The quickest way to a graph's neighbours that still sees what G[node] would."""

from collections.abc import Callable, Iterator, Mapping
from itertools import repeat
from operator import is_
from typing import Any, NamedTuple, TypeAlias

import networkx as nx
from networkx.classes import coreviews, filters

from .._common.chunks import to_dict, to_list
from .values import UnreadableError

# From neighbour to edge attributes; in a multigraph, from neighbour to key to edge attributes.
Row: TypeAlias = Mapping[Any, Any]

_STOCK_GRAPHS = (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)

_FROM_LINES = "read a map of lines with Network.from_lines(G)"
# By the package that an object comes from.
_CONVERSIONS = {
    "igraph": "convert it with G.to_networkx()",
    "networkit": "convert it with networkit.nxadapter.nk2nx(G)",
    "geopandas": _FROM_LINES,
    None: "read a matrix with Network.from_matrix, or an edge list with Network.from_edges",
}


class Adjacency(NamedTuple):
    nodes: list[Any]
    row_of: Callable[[Any], Row]
    # Whether the two ends of an undirected edge see one object. An undirected view of a directed
    # graph, for one, shows each end the attributes of its own arc.
    shares_edges: bool
    # The nodes as graph.edges visits them, if that was asked for and may not be as in nodes.
    row_order: list[Any] | None = None

    def rows(self) -> Iterator[Row]:
        return map(self.row_of, self.nodes)


def adjacency_of(graph: Any, *, in_edge_order: bool) -> Adjacency:
    """With in_edge_order, each row lists its edges as graph.edges does."""
    check_graph(graph)
    nodes = to_list(graph)
    if _overrides_adjacency(type(graph)):
        return Adjacency(nodes, _copied_rows(graph), shares_edges=False)
    rows = graph._adj
    order = to_list(rows) if in_edge_order and not all(map(is_, rows, nodes)) else None
    if isinstance(rows, dict):
        return Adjacency(nodes, rows.__getitem__, True, order)
    # A multigraph's subgraph view may list neighbours in another order than its parent does.
    if _is_induced(rows) and not (in_edge_order and graph.is_multigraph()):
        return Adjacency(nodes, _induced_rows(rows._atlas, nodes), True, order)
    return Adjacency(nodes, _copied_rows(rows), False, order)


def check_graph(graph: object) -> None:
    if isinstance(graph, nx.Graph):
        return
    kind = type(graph)
    packages = (base.__module__.partition(".")[0] for base in kind.__mro__)
    package = next((name for name in packages if name in _CONVERSIONS), None)
    name = kind.__name__ if package is None else f"{package}'s {kind.__name__}"
    advice = _FROM_LINES if _holds_shapes(graph) else _CONVERSIONS[package]
    raise UnreadableError(f"G must be a NetworkX graph or a Network, not {name}; {advice}")


def _holds_shapes(given: Any) -> bool:
    """Tell whether it has a column of geometry, or is a column of Shapely's shapes."""
    if hasattr(given, "geometry"):
        return True
    is_column = isinstance(given, list | tuple) or getattr(given, "ndim", None) == 1
    return is_column and hasattr(next(iter(given), None), "geom_type")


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
