"""The largest distance from each node, in the types and with the ties that NetworkX gives it."""

import inspect
import math
from dataclasses import replace
from typing import Any

import networkx as nx

from .._graph.snapshot import Snapshot
from .._network import Graph, snapshot_of
from .._read.graphs import Weight
from .._read.nodes import is_node, read_nbunch
from .._run.distances import Total, total_over_all_others, totals
from .._run.options import Client, Options, Progress
from .._run.plain import extreme_eccentricity
from ._keywords import lengths_as

# Sums of lengths that agree to this share differ only by rounding.
_ROUNDING = 1e-12

# Nodes that tie are searched from again if they are few, or if their searches pass few nodes and
# edges in all. The library's diameter and radius have the same limits.
_FEW_TIES, _CHEAP_VISITS = 64, 2**23


@lengths_as("weight")
def eccentricity(
    G: Graph,
    v: Any = None,
    sp: Any = None,
    weight: Weight = None,
    *,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
) -> Any:
    """Find the largest distance from each node.

    Parameters
    ----------
    G : NetworkX graph or Network
    v : node or iterable of nodes, optional
        Only from these. One node takes one search.
    sp : dict of dicts, optional
        Distances that are known already. NetworkX then reads the answer from them.
    weight : attribute name or callable(u, v, data), optional
        Edge lengths, as for `betweenness_centrality`.
    progress, client, threads
        As for `betweenness_centrality`.

    Returns
    -------
    dict or number
        From node to distance, or that of v if it is a node. Whole lengths give ints.

    Raises
    ------
    networkx.NetworkXError
        If one of the nodes does not reach all others.

    Examples
    --------
    >>> G = nx.Graph()
    >>> G.add_weighted_edges_from([("a", "b", 2), ("b", "c", 3), ("a", "c", 9)], weight="km")
    >>> adaptivebc.eccentricity(G, weight="km")
    {'a': 5, 'b': 3, 'c': 5}
    """
    options = Options(threads=threads, progress=progress, client=client)
    if sp is not None:
        known = nx.empty_graph(G, nx.DiGraph if G.is_directed() else nx.Graph)
        return nx.eccentricity(known, v, sp, backend="networkx")
    graph = snapshot_of(G, weight)
    if len(graph) == 0:  # NetworkX's versions differ on whether that is an error.
        return nx.eccentricity(nx.Graph(), v, backend="networkx")
    chosen = read_nbunch(v, graph, "v", "weight")
    farthest = total_over_all_others(graph, options, Total.FARTHEST, chosen)
    if farthest is None:
        raise _not_connected(graph)
    nodes = graph.nodes if chosen is None else [graph.nodes[each] for each in chosen]
    values = farthest
    if are_ints(graph, farthest):
        values = list(map(int, farthest))
    elif chosen is None and _has_unequal_lengths(graph):
        _redo_extremes(graph, options, values)
    is_one = v is not None and is_node(v, graph.index)
    return values[0] if is_one else dict(zip(nodes, values, strict=True))


@lengths_as("weight")
def diameter(
    G: Graph,
    e: Any = None,
    usebounds: bool = False,
    weight: Weight = None,
    *,
    progress: Progress = None,
    threads: int | None = None,
) -> Any:
    """Find the largest eccentricity, by as few searches as bounds on the others allow.

    e may be a dict of the eccentricities, if they are known already. usebounds is for NetworkX's
    sake: bounds are always used. The rest, and the errors, are as for `eccentricity`.
    Where bounds rule out little, or there are zones, it takes about as long as that.

    Examples
    --------
    >>> adaptivebc.diameter(nx.path_graph(5))
    4
    """
    options = Options(threads=threads, progress=progress)
    return _extreme(G, usebounds, weight, options, least=False) if e is None else max(e.values())


@lengths_as("weight")
def radius(
    G: Graph,
    e: Any = None,
    usebounds: bool = False,
    weight: Weight = None,
    *,
    progress: Progress = None,
    threads: int | None = None,
) -> Any:
    """Find the least eccentricity. The arguments are those of `diameter`.

    Examples
    --------
    >>> adaptivebc.radius(nx.path_graph(5))
    2
    """
    options = Options(threads=threads, progress=progress)
    return _extreme(G, usebounds, weight, options, least=True) if e is None else min(e.values())


def _extreme(G: Graph, usebounds: bool, weight: Weight, options: Options, *, least: bool) -> Any:
    graph = snapshot_of(G, weight)
    if len(graph) == 0:  # NetworkX's versions differ on the error.
        return inspect.unwrap(nx.radius if least else nx.diameter)(nx.Graph(), None, usebounds)
    distance = extreme_eccentricity(graph, options, least=least)
    if distance is None and usebounds is True and not graph.directed:
        raise no_bounds()
    if distance is None:
        raise _not_connected(graph)
    return int(distance) if are_ints(graph, [distance]) else distance


def no_bounds() -> nx.NetworkXError:
    """Return the error that NetworkX has for a graph that is not connected, under usebounds."""
    return nx.NetworkXError("Cannot compute metric because graph is not connected.")


def _not_connected(graph: Snapshot) -> nx.NetworkXError:
    kind = "digraph is not strongly" if graph.directed else "graph is not"
    return nx.NetworkXError(f"Found infinite path length because the {kind} connected")


def are_ints(graph: Snapshot, sums: list[float]) -> bool:
    """Tell whether sums of lengths are whole and exact."""
    if not _has_whole_lengths(graph):  # This mostly ends at the first length, so it comes first.
        return False
    largest = max(sums, default=0)
    return largest < 2**53 and largest % 1 == 0


def _has_whole_lengths(graph: Snapshot) -> bool:
    lengths = () if graph.lengths is None else graph.lengths
    return all(length == math.inf or length % 1 == 0 for length in lengths)


def _has_unequal_lengths(graph: Snapshot) -> bool:
    """If all lengths are equal, the library counts edges, and rounding cannot split a tie."""
    lengths = graph.lengths
    return lengths is not None and any(length != lengths[0] for length in lengths)


def _redo_extremes(graph: Snapshot, options: Options, farthest: list[float]) -> None:
    """Give the least and the largest eccentricities the rounding that they have in NetworkX.

    Its center and periphery compare them with ==. The fastest engine adds up a route's lengths in
    another order, so the nodes near either extreme are searched from again, adding outward. If that
    would take long, as in a large star, one of those nodes stands for all, and they tie.
    """
    import numpy as np

    values = np.fromiter(farthest, float, len(farthest))
    near_least = np.flatnonzero(values <= values.min() * (1 + _ROUNDING)).tolist()
    near_largest = np.flatnonzero(values >= values.max() * (1 - _ROUNDING)).tolist()
    most_ties = max(_FEW_TIES, _CHEAP_VISITS // (len(graph) + graph.edge_count))
    searched_for = {
        vertex: vertex if len(ties) <= most_ties else ties[0]
        for ties in (near_least, near_largest)
        for vertex in ties
    }
    local_and_quiet = replace(options, progress=False, client=None)
    searched = set(searched_for.values())
    (redone,) = totals(
        graph.problem(), local_and_quiet, [Total.FARTHEST], of=searched, sum_outward=True
    )
    for vertex, source in searched_for.items():
        farthest[vertex] = redone[source]
