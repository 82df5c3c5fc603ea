"""Betweenness in two-mode networks (Borgatti and Halgin, 2011)."""

from collections.abc import Iterable
from typing import Any

from .. import _run
from .._network import Graph, snapshot_of
from .._read.nodes import list_nodes
from .._run.options import Client, Engine, Options, Progress


def bipartite_betweenness_centrality(
    G: Graph,
    nodes: Iterable[Any],
    *,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
    engine: Engine = "auto",
) -> dict[Any, float]:
    """Score each node of a bipartite graph, relative to the most that its side allows.

    nodes holds one whole side. Lengths are ignored. The other parameters are those of
    `betweenness_centrality`.

    Examples
    --------
    >>> G = nx.Graph([("Ann", "choir"), ("Bob", "choir"), ("Bob", "chess")])
    >>> adaptivebc.bipartite_betweenness_centrality(G, nodes=["Ann", "Bob"])
    {'Ann': 0.0, 'choir': 1.0, 'Bob': 1.0, 'chess': 0.0}
    """
    options = Options(threads=threads, engine=engine, progress=progress, client=client)
    graph = snapshot_of(G)
    side = set(list_nodes(nodes, graph, "nodes"))
    for node in side:
        if node not in G:
            raise KeyError(f"the node {node!r} is not in the graph")
    inside, outside = len(side), len(G) - len(side)
    if len(G) and not (inside and outside):
        raise ValueError(f"nodes must be one side of the graph, but holds {inside} of {len(G)}")

    problem = graph.without_lengths().problem()
    scores = graph.by_node(
        _run.score(problem, options, graph).vertices, 1 if graph.directed else 0.5
    )
    if scores:
        most_inside, most_outside = _most(inside, outside), _most(outside, inside)
        for node, score in scores.items():
            most = most_inside if node in side else most_outside
            if most:
                scores[node] = score / most
            elif score:
                raise ValueError(f"the graph is not bipartite with these sides: see node {node!r}")
    return scores


def _most(own: int, other: int) -> float:
    """The highest score on a side of `own` nodes.

    It goes to a node that is joined to the whole other side, over which its fellows are spread as
    evenly as possible. It then lies between all pairs but those within one of these groups.
    """
    fellows, fuller = divmod(own - 1, other)
    within = fuller * _pairs(fellows + 2) + (other - fuller) * _pairs(fellows + 1)
    return _pairs(own + other - 1) - within


def _pairs(count: int) -> int:
    return count * (count - 1) // 2
