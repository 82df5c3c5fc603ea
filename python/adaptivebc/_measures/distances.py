"""Closeness, and the other measures that sum distances or their reciprocals."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import networkx as nx

from .._network import Graph, snapshot_of
from .._read.graphs import Weight
from .._read.nodes import is_node, read_nbunch
from .._run.distances import Total, selection, total_over_all_others, totals
from .._run.options import Client, Options, Progress
from ._keywords import lengths_as
from ._known_distances import known_totals

_METHODS = "unweighted", "dijkstra", "bellman-ford", "floyd-warshall", "floyd-warshall-numpy"


@lengths_as("distance")
def closeness_centrality(
    G: Graph,
    u: Any = None,
    distance: Weight = None,
    wf_improved: bool = True,
    *,
    sp: Any = None,
    cutoff: float | None = None,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
) -> Any:
    """Score each node by the reciprocal of the mean distance to it, from those that reach it.

    Parameters
    ----------
    G : NetworkX graph or Network
    u : node, optional
        Score only this one, by one search.
    distance : attribute name or callable(u, v, data), optional
        Edge lengths, as weight is for `betweenness_centrality`.
    wf_improved : bool
        Multiply by the share of the other nodes that reach it (Wasserman and Faust).
    sp : dict of dicts, optional
        Distances that are known already, by source and then target. distance is then ignored.
        Infinity means that there is no path, and NaN is an error.
    cutoff : float, optional
        A node that is further away than this counts as one that does not reach it.
    progress, client, threads
        As for `betweenness_centrality`.

    Returns
    -------
    dict or float
        From node to score, in the order of G; or the score of u.

    Examples
    --------
    >>> G = nx.star_graph(["hub", "a", "b", "c"])
    >>> adaptivebc.closeness_centrality(G)
    {'hub': 1.0, 'a': 0.6, 'b': 0.6, 'c': 0.6}
    """
    options = Options(threads=threads, cutoff=cutoff, progress=progress, client=client)
    graph = snapshot_of(G, _as_if_reversed(G, distance) if sp is None else None)
    if u is not None and not is_node(u, graph.index):
        found = f"Source {u} is not in G" if distance is None else f"Node {u} not found in graph"
        raise nx.NodeNotFound(found)
    chosen = None if u is None else [graph.index[u]]
    reached: Sequence[float]
    sums: Sequence[float]
    if sp is None:
        wanted = Total.REACHED, Total.SUM
        reached, sums = totals(graph.problem(), options, wanted, incoming=graph.directed, of=chosen)
    else:
        reached, sums = known_totals(graph, sp, chosen, options.cutoff)
    rows: Iterable[tuple[Any, float, float]] = zip(graph.nodes, reached, sums, strict=True)
    if chosen:
        rows = [(u, reached[v], sums[v]) for v in chosen]
    others = float(len(graph) - 1)
    scores = {
        node: count / total * (count / others if wf_improved else 1.0) if total else 0.0
        for node, count, total in rows
    }
    return scores[u] if chosen else scores


@lengths_as("distance")
def harmonic_centrality(
    G: Graph,
    nbunch: Any = None,
    distance: Weight = None,
    sources: Any = None,
    *,
    cutoff: float | None = None,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
) -> dict[Any, float]:
    """Score each node by the sum of the reciprocals of the distances to it, where those are not 0.

    Parameters
    ----------
    G : NetworkX graph or Network
    nbunch : node or iterable of nodes, optional
        Score only these. Those that are not in G are ignored.
    distance : attribute name or callable(u, v, data), optional
        Edge lengths, as weight is for `betweenness_centrality`.
    sources : node or iterable of nodes, optional
        Count only the distances from these.
    cutoff : float, optional
        Count only distances up to this.
    progress, client, threads
        As for `betweenness_centrality`.

    Returns
    -------
    dict
        From node to score, in the order of nbunch or else of G.

    Examples
    --------
    >>> G = nx.path_graph(["west", "middle", "east"])
    >>> adaptivebc.harmonic_centrality(G)
    {'west': 1.5, 'middle': 2.0, 'east': 1.5}
    """
    options = Options(threads=threads, cutoff=cutoff, progress=progress, client=client)
    graph = snapshot_of(G, distance)
    chosen = read_nbunch(nbunch, graph, "nbunch", "distance")
    counted = selection(len(graph), read_nbunch(sources, graph, "sources", "distance"))
    (scores,) = totals(
        graph.problem(), options, [Total.RECIPROCALS], incoming=True, of=chosen, weights=counted
    )
    if chosen is None:
        return dict(zip(graph.nodes, scores, strict=True))
    return {graph.nodes[v]: scores[v] for v in chosen}


@lengths_as("weight")
def average_shortest_path_length(
    G: Graph,
    weight: Weight = None,
    method: str | None = None,
    *,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
) -> float:
    """Average the distance over all ordered pairs.

    Parameters
    ----------
    G : NetworkX graph or Network
    weight : attribute name or callable(u, v, data), optional
        Edge lengths, as for `betweenness_centrality`.
    method : str, optional
        One of NetworkX's. "unweighted" ignores lengths, and the others are all the same here.
    progress, client, threads
        As for `betweenness_centrality`.

    Raises
    ------
    networkx.NetworkXPointlessConcept
        If G has no nodes.
    networkx.NetworkXError
        If some node does not reach all others.

    Examples
    --------
    >>> G = nx.path_graph(5)
    >>> adaptivebc.average_shortest_path_length(G)
    2.0
    """
    options = Options(threads=threads, progress=progress, client=client)
    if method is not None and method not in _METHODS:
        raise ValueError(f"method not supported: {method}")
    graph = snapshot_of(G, None if method == "unweighted" else weight)
    if not len(graph):
        raise nx.NetworkXPointlessConcept(
            "the null graph has no paths, thus there is no average shortest path length"
        )
    if method == "unweighted" and graph.lengths is not None:
        graph = graph.without_lengths()
    sums = total_over_all_others(graph, options, Total.SUM)
    if sums is None:
        raise nx.NetworkXError(f"Graph is not {'strongly ' * graph.directed}connected.")
    return mean_over_pairs(sums, len(graph))


def _as_if_reversed(G: Graph, distance: Weight) -> Weight:
    """NetworkX's closeness hands a callable the edges of a reversed copy."""
    if callable(distance) and isinstance(G, nx.DiGraph):
        return lambda tail, head, data: distance(head, tail, data)
    return distance


def mean_over_pairs(sums: Iterable[float], size: int) -> float:
    pairs = size * (size - 1)
    if not pairs:
        return 0.0
    try:
        return math.fsum(sums) / pairs
    except OverflowError:
        return math.fsum(each / pairs for each in sums)
