"""Betweenness over the pairs from one set of nodes to another."""

from array import array
from collections.abc import Iterable
from typing import Any

from .. import _run
from .._common.warnings import warn
from .._graph.snapshot import Snapshot
from .._native import Problem
from .._network import Graph, snapshot_of
from .._read.graphs import Weight
from .._read.nodes import list_nodes
from .._run.options import Client, Engine, Options, Progress
from ._scaling import plain_factor


def betweenness_centrality_subset(
    G: Graph,
    sources: Iterable[Any],
    targets: Iterable[Any],
    normalized: bool = False,
    weight: Weight = None,
    *,
    cutoff: float | None = None,
    decay: float | None = None,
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

    Examples
    --------
    >>> G = nx.path_graph(4, create_using=nx.DiGraph)
    >>> adaptivebc.betweenness_centrality_subset(G, sources=[0], targets=[2, 3])
    {0: 0.0, 1: 2.0, 2: 1.0, 3: 0.0}
    """
    options = Options(
        threads=threads,
        engine=engine,
        cutoff=cutoff,
        decay=decay,
        tolerance=tolerance,
        progress=progress,
        client=client,
    )
    graph = snapshot_of(G, weight)
    raw = _run.score(_between(graph, sources, targets, want_edges=False), options, graph)
    factor = plain_factor(
        len(graph), directed=graph.directed, normalized=normalized, endpoints=False
    )
    return graph.by_node(raw.vertices, factor)


def edge_betweenness_centrality_subset(
    G: Graph,
    sources: Iterable[Any],
    targets: Iterable[Any],
    normalized: bool = False,
    weight: Weight = None,
    *,
    cutoff: float | None = None,
    decay: float | None = None,
    tolerance: float | None = None,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
    engine: Engine = "auto",
) -> dict[Any, float]:
    """Score each edge by the shortest paths from sources to targets that run along it.

    The parameters are those of `betweenness_centrality_subset`, and the keys those of
    `edge_betweenness_centrality`.

    Examples
    --------
    >>> G = nx.path_graph(4, create_using=nx.DiGraph)
    >>> adaptivebc.edge_betweenness_centrality_subset(G, sources=[0], targets=[2, 3])
    {(0, 1): 2.0, (1, 2): 2.0, (2, 3): 1.0}
    """
    options = Options(
        threads=threads,
        engine=engine,
        cutoff=cutoff,
        decay=decay,
        tolerance=tolerance,
        progress=progress,
        client=client,
    )
    graph = snapshot_of(G, weight, want_edges=True)
    raw = _run.score(_between(graph, sources, targets, want_edges=True), options, graph)
    factor = plain_factor(
        len(graph), directed=graph.directed, normalized=normalized, endpoints=True
    )
    return graph.by_edge(raw.edges, factor)


def _between(
    graph: Snapshot, sources: Iterable[Any], targets: Iterable[Any], *, want_edges: bool
) -> Problem:
    sources = list_nodes(sources, graph, "sources")
    targets = list_nodes(targets, graph, "targets")
    index, problem = graph.index, graph.problem(want_edges=want_edges)
    problem.send = send = array("d", (0.0,)) * len(index)
    problem.receive = receive = array("d", (0.0,)) * len(index)
    for source in sources:
        if source not in index:
            raise KeyError(f"the source {source!r} is not in the graph")
        send[index[source]] += 1
    strangers = []
    for target in targets:
        if target in index:
            receive[index[target]] = 1
        else:
            strangers.append(target)
    if strangers and not any(receive):
        warn(f"no target is in the graph, so every score is 0; the first is {strangers[0]!r}")
    return problem
