"""Load centrality, in which traffic is divided evenly among predecessors."""

import math
from typing import Any

from .._common.warnings import warn
from .._graph.snapshot import Lines
from .._network import Graph, snapshot_of
from .._read.graphs import Weight
from .._read.nodes import is_node
from .._run.options import Options, Progress
from .._run.plain import load_centralities
from ._keywords import lengths_as


@lengths_as("weight")
def load_centrality(
    G: Graph,
    v: Any = None,
    cutoff: float | None = None,
    normalized: bool = True,
    weight: Weight = None,
    *,
    tolerance: float | None = None,
    progress: Progress = None,
    threads: int | None = None,
) -> Any:
    """Score each node by the traffic through it, if traffic divides evenly wherever routes fork.

    Each target sends one unit back towards each source, along the shortest paths. A node divides
    what it holds evenly among its predecessors, however many paths each of them stands for. As in
    NetworkX, a node that has the source itself among its predecessors gives the others nothing.

    Parameters
    ----------
    G : NetworkX graph or Network
        Parallel edges count as one. A Network of lines is refused.
    v : node, optional
        Return this node's score alone. That takes as long as all scores do.
    cutoff : float, optional
        Count only pairs at most this far apart. Without lengths, NetworkX's rule holds: a fraction
        is rounded up, and 0 means no cutoff.
    normalized : bool
        Divide by (n - 1)(n - 2). Otherwise scores are sums over ordered pairs, and are not halved.
    weight, tolerance, progress, threads
        As for `betweenness_centrality`.

    Returns
    -------
    dict or float
        From node to score, in the order of G; or the score of v.

    Examples
    --------
    >>> G = nx.Graph([(0, 1), (1, 2), (2, 3), (3, 0), (2, 4)])
    >>> adaptivebc.load_centrality(G, normalized=False)
    {0: 1.0, 1: 2.0, 2: 7.0, 3: 2.0, 4: 0.0}
    """
    if cutoff is False:  # NetworkX's edge_load_centrality has this default, so callers pass it on.
        cutoff = 0
    options = Options(threads=threads, cutoff=cutoff, tolerance=tolerance, progress=progress)
    graph = snapshot_of(G, weight)
    if isinstance(graph, Lines):
        raise ValueError(
            "load centrality is not defined for a Network of lines, since a line has other "
            "predecessors at each end; use betweenness_centrality, or a Network of the junctions"
        )
    if weight is None and graph.lengths is None:
        options.cutoff = _depth_in_networkx(options.cutoff)
    if v is not None and not is_node(v, graph.index):
        warn(f"v is {v!r}, which is not a node; its score is 0, as in NetworkX")
        return 0.0

    scores = load_centralities(graph, options)
    pairs_of_others = (len(graph) - 1) * (len(graph) - 2)
    factor = 1 / pairs_of_others if normalized and len(graph) > 2 else 1.0
    if v is not None:
        return scores[graph.index[v]] * factor
    return graph.by_node(scores, factor)


def _depth_in_networkx(cutoff: float | None) -> float | None:
    """Return the depth at which nx.predecessor ends its search, or None if it goes on."""
    if not cutoff or cutoff == math.inf:
        return None
    return float(math.ceil(cutoff))
