"""The one reader for a set of edges or lines of a graph that has been read."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._graph.snapshot import Lines, Snapshot
from .containers import is_collection, is_table
from .edge_values import spread_over_arcs
from .nodes import is_node, list_nodes, unknown_node
from .values import UnreadableError


class EdgeSet(NamedTuple):
    """The arcs of some edges, and the vertices of some lines."""

    arcs: NDArray[np.int32]
    lines: NDArray[np.int32]


def find_edges(given: Any, graph: Snapshot, keyword: str) -> EdgeSet:
    """Find the edges in any collection, or the one edge that is given as a tuple.

    An edge is (u, v), which stands for all edges from u to v, or in a multigraph also (u, v, key).
    An undirected edge may be named from either end. On a map each item is the label of a line, or
    else an edge, which is a turn. There a tuple of two labels is two lines.
    """
    is_map = isinstance(graph, Lines)
    items = _list_items(given, graph, keyword)
    lines = [graph.index[item] for item in items if is_map and is_node(item, graph.index)]
    edges = {
        place: item
        for place, item in enumerate(items)
        if not (is_map and is_node(item, graph.index))
    }
    for place, edge in edges.items():
        _check_ends(edge, graph, f"{keyword}[{place}]")
    return EdgeSet(_arcs_of(edges, graph, keyword), np.array(lines, dtype=np.int32))


def _list_items(given: Any, graph: Snapshot, keyword: str) -> list[Any]:
    is_map = isinstance(graph, Lines)
    if is_node(given, graph.index) if is_map else _has_two_ends(given, graph):
        return [given]
    if is_table(given):
        remedy = "one column, or its index" if is_map else "zip(table[tail], table[head])"
        raise UnreadableError(f"{keyword} is a whole {type(given).__name__}; pass {remedy}")
    if is_map and not is_collection(given):
        raise unknown_node(keyword, "label", given, graph.index)
    if not is_collection(given):
        raise UnreadableError(f"{keyword} is {given!r}; it must be a collection of edges")
    return list(map(_as_tuples, list_nodes(given, graph, keyword, "lines" if is_map else "edges")))


def _as_tuples(item: Any) -> Any:
    """Arrays hand out rows as lists or arrays, and Arrow and polars hand out structs as dicts."""
    if hasattr(item, "as_py"):  # As in zip(*arrow_table.columns).
        item = item.as_py()
    if isinstance(item, dict):
        return tuple(map(_as_tuples, item.values()))
    if isinstance(item, tuple | list | np.ndarray):
        return tuple(map(_as_tuples, item))
    return item


def _has_two_ends(edge: Any, graph: Snapshot) -> bool:
    """Tell whether it has the form of an edge between two nodes of the graph."""
    has_form = isinstance(edge, tuple) and len(edge) in (2, 3)
    return has_form and all(is_node(end, graph.index) for end in edge[:2])


def _check_ends(edge: Any, graph: Snapshot, culprit: str) -> None:
    if _has_two_ends(edge, graph):
        return
    if isinstance(edge, tuple) and len(edge) in (2, 3):
        stranger = next(end for end in edge[:2] if not is_node(end, graph.index))
        raise unknown_node(f"{culprit} is {edge!r}", "end", stranger, graph.index)
    if isinstance(graph, Lines):
        raise unknown_node(culprit, "label", edge, graph.index)
    form = "(u, v) or (u, v, key)" if graph.is_multigraph else "(u, v)"
    raise ValueError(f"{culprit} is {edge!r}, which is no edge; list each edge as {form}")


def _arcs_of(edges: dict[int, Any], graph: Snapshot, keyword: str) -> NDArray[np.int32]:
    """Return the arcs of some edges, which come by their places in the user's collection."""
    if not edges:
        return np.empty(0, dtype=np.int32)
    order = graph.edge_order
    # Only the edges between the nodes that were named can be meant. They are usually few.
    named = [graph.index[end] for edge in edges.values() for end in edge[:2]]
    candidates = np.flatnonzero(np.isin(order.tails, named) & np.isin(order.heads, named))
    by_name = defaultdict(list)
    for number, place in zip(candidates.tolist(), order.places[candidates].tolist(), strict=True):
        for spelling in order.spellings(order.keys[place]):
            by_name[spelling].append(number)
            by_name[spelling[:2]].append(number)

    is_listed = np.zeros(len(order.keys))
    for place, edge in edges.items():
        if not is_node(edge, by_name):
            hint = _hint(edge, by_name, graph)
            raise ValueError(f"{keyword}[{place}] is {edge!r}, which is not in the graph{hint}")
        is_listed[by_name[edge]] = 1
    return np.flatnonzero(spread_over_arcs(is_listed, graph, 0)).astype(np.int32)


def _hint(edge: tuple[Any, ...], by_name: dict[Any, Any], graph: Snapshot) -> str:
    """Point to an edge of the graph that may have been meant."""
    u, v = edge[:2]
    if (u, v) in by_name:
        return f"; {(u, v)!r} is, but has {'other keys' if graph.is_multigraph else 'no key'}"
    return f", although {(v, u)!r} is" if (v, u) in by_name else ""
