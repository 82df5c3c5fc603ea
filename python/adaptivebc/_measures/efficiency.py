"""Efficiency: the mean reciprocal distance in the whole graph, or among each node's neighbours."""

import math
from typing import Any

from .._common.warnings import warn
from .._graph.snapshot import Lines, Rows, Snapshot
from .._network import Graph, snapshot_of
from .._read.graphs import Weight
from .._run.distances import Total, totals
from .._run.options import Client, Options, Progress
from .._run.plain import local_efficiencies
from ._keywords import lengths_as
from .distances import mean_over_pairs


@lengths_as("weight")
def global_efficiency(
    G: Graph,
    *,
    weight: Weight = None,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
) -> float:
    """Average the reciprocal of the distance over all ordered pairs; one with no path counts as 0.

    G may be directed. weight gives the lengths, and so does a Network that has them. Pairs at
    distance 0 count as 0, with a warning. The keywords are those of `betweenness_centrality`.

    Examples
    --------
    >>> adaptivebc.global_efficiency(nx.star_graph(3))
    0.75
    """
    options = Options(threads=threads, progress=progress, client=client)
    graph = snapshot_of(G, weight)
    if ends := _edge_of_length_zero(graph):
        warn(f"pairs at distance 0, such as {ends!r}, count as 0 in the efficiency")
    (sums,) = totals(graph.problem(), options, [Total.RECIPROCALS])
    return mean_over_pairs(sums, len(graph))


@lengths_as("weight")
def local_efficiency(
    G: Graph,
    *,
    weight: Weight = None,
    by_node: bool = False,
    progress: Progress = None,
    threads: int | None = None,
) -> Any:
    """Find how near each other a node's neighbours are, by routes through its other neighbours.

    Without lengths this is NetworkX's measure. With lengths or directions it is that of the Brain
    Connectivity Toolbox, efficiency_wei(W, local=True), where W has the reciprocal lengths.

    The first is the global efficiency of the subgraph of v's neighbours, in which a loop makes v
    its own neighbour. The second ignores loops, and replaces each length l by its cube root. It is
    the mean of 1 / (l(v, j) * l(v, h) * d(j, h)) over ordered pairs of edges, into v or out of it,
    at different neighbours j and h, where d is the distance in that subgraph.

    Parameters
    ----------
    G : NetworkX graph or Network
    weight : attribute name or callable(u, v, data), optional
        Edge lengths, as for `betweenness_centrality`. A length of 0 is an error.
    by_node : bool
        Give each node's value, instead of their mean.
    progress, threads
        As for `betweenness_centrality`.

    Returns
    -------
    float or dict

    Examples
    --------
    >>> G = nx.Graph([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")])
    >>> efficiencies = adaptivebc.local_efficiency(G, by_node=True)
    >>> efficiencies["a"], efficiencies["d"]
    (1.0, 0.0)
    """
    options = Options(threads=threads, progress=progress)
    graph = snapshot_of(G, weight)
    if isinstance(graph, Lines):
        raise ValueError(
            "local efficiency is not defined for a Network of lines, where the neighbours at one "
            "junction all meet; make one whose nodes are the junctions"
        )
    if ends := _edge_of_length_zero(graph):
        raise ValueError(
            f"edge {ends!r}: its length is 0; local efficiency needs the reciprocal of each length"
        )
    values = local_efficiencies(graph, options)
    if by_node:
        return graph.by_node(values)
    return math.fsum(values) / max(len(values), 1)


def _edge_of_length_zero(graph: Snapshot) -> tuple[Any, Any] | None:
    """The ends of one that is no loop."""
    lengths = graph.lengths
    if lengths is not None and 0 in lengths:
        for u, v, _, arc in graph.arcs() if isinstance(graph, Rows) else graph.edges():
            if u != v and lengths[arc] == 0:
                return graph.nodes[u], graph.nodes[v]
    return None
