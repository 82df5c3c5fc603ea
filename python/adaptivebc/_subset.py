"""Betweenness over the pairs from one set of nodes to another."""

from array import array
from collections.abc import Iterable
from typing import Any

from ._adjacency import Graph
from ._network import Network, Weight
from ._options import Client, Engine, Options, Progress
from ._scaling import plain_factor


def betweenness_centrality_subset(
    G: Graph,
    sources: Iterable[Any],
    targets: Iterable[Any],
    normalized: bool = False,
    weight: Weight = None,
    *,
    tolerance: float | None = None,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
    engine: Engine = "auto",
) -> dict[Any, float]:
    """Score each node by the shortest paths from sources to targets that pass through it.

    A repeated source counts each time, and one that is not in G raises KeyError. A repeated
    target counts once, and one that is not in G is ignored. Scores are scaled as for the whole
    graph. The other parameters are those of `betweenness_centrality`.
    """
    options = Options(
        threads=threads, engine=engine, tolerance=tolerance, progress=progress, client=client
    )
    network = Network(G, weight)
    _choose_pairs(network, sources, targets)
    factor = plain_factor(len(G), directed=network.directed, normalized=normalized, endpoints=False)
    return network.by_node(network.score(options).vertices, factor)


def edge_betweenness_centrality_subset(
    G: Graph,
    sources: Iterable[Any],
    targets: Iterable[Any],
    normalized: bool = False,
    weight: Weight = None,
    *,
    tolerance: float | None = None,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
    engine: Engine = "auto",
) -> dict[Any, float]:
    """Score each edge by the shortest paths from sources to targets that run along it.

    The parameters are those of `betweenness_centrality_subset`, and the keys those of
    `edge_betweenness_centrality`.
    """
    options = Options(
        threads=threads, engine=engine, tolerance=tolerance, progress=progress, client=client
    )
    network = Network(G, weight, want_edges=True)
    _choose_pairs(network, sources, targets)
    factor = plain_factor(len(G), directed=network.directed, normalized=normalized, endpoints=True)
    return network.by_edge(network.score(options).edges, factor)


def _choose_pairs(network: Network, sources: Iterable[Any], targets: Iterable[Any]) -> None:
    index = network.index
    network.problem.send = send = array("d", (0.0,)) * len(index)
    network.problem.receive = receive = array("d", (0.0,)) * len(index)
    for source in sources:
        if source not in index:
            raise KeyError(f"the source {source!r} is not in the graph")
        send[index[source]] += 1
    for target in targets:
        if target in index:
            receive[index[target]] = 1
