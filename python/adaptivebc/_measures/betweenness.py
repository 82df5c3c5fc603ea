"""Node and edge betweenness over all pairs, or over a sample of sources."""

from typing import Any

from .._network import Graph, attributes_of, snapshot_of
from .._read.attributes import NodeWeight
from .._read.graphs import Weight
from .._run.options import Client, Engine, Options, Progress
from ._sums import Sums


def betweenness_centrality(
    G: Graph,
    k: int | None = None,
    normalized: bool = True,
    weight: Weight = None,
    endpoints: bool = False,
    seed: Any = None,
    *,
    node_weight: NodeWeight = None,
    source_weight: NodeWeight = None,
    target_weight: NodeWeight = None,
    cutoff: float | None = None,
    decay: float | None = None,
    tolerance: float | None = None,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
    engine: Engine = "auto",
) -> dict[Any, float]:
    """Score each node by the share of shortest paths that pass through it.

    Parameters
    ----------
    G : NetworkX graph or Network
        Of any kind, or a view. It is not changed.
    k : int, optional
        Estimate from this many sampled sources. The default is exact.
    normalized : bool
        Divide by the number, or total weight, of the pairs that could count. Otherwise scores are
        sums over ordered pairs, halved if G is undirected.
    weight : attribute name or callable(u, v, data), optional
        Edge lengths: real numbers or numeric strings, at least 0. An edge without the attribute
        has length 1; None or infinity closes an edge. A Network has its lengths already.
    endpoints : bool
        Let a path count for its two ends as well.
    seed : int, random.Random or NumPy generator, optional
        Draws the same sample as in NetworkX.
    node_weight : attribute name, mapping or Series, optional
        The pair (s, t) counts w(s) * w(t). A Network also takes an array in the order of its nodes.
    source_weight, target_weight : attribute name, mapping or Series, optional
        Replace node_weight on one side of the pair.
    cutoff : float, optional
        Count only pairs at most this far apart. Normalisation does not change.
    decay : float, optional
        A pair counts exp(-decay * distance) times as much. Normalisation does not change.
    tolerance : float, optional
        Routes tie if their lengths agree to this relative tolerance. The default makes 0.1 + 0.2
        tie with 0.3; 0 compares as NetworkX does.
    progress : bool or callable(fraction), optional
        By default a bar appears after two seconds, in a terminal or notebook only.
    client : dask.distributed.Client, optional
        Spread the work over this cluster.
    threads : int, optional
        The default is all cores. The scores do not depend on it.
    engine : {"auto", "chain", "search", "sweep"}
        "auto" takes the cheapest for each block of the graph.

    Returns
    -------
    dict
        From node to score, in the order of G.

    Raises
    ------
    ValueError, TypeError
        For a bad option, length or weight; the message names it.
    MemoryError
        If the work would not fit.

    Examples
    --------
    >>> G = nx.path_graph(["west", "middle", "east"])
    >>> adaptivebc.betweenness_centrality(G)
    {'west': 0.0, 'middle': 1.0, 'east': 0.0}
    >>> people = {"west": 2, "middle": 1, "east": 3}
    >>> adaptivebc.betweenness_centrality(G, normalized=False, node_weight=people)
    {'west': 0.0, 'middle': 6.0, 'east': 0.0}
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
    sums = Sums(
        graph,
        options,
        (node_weight, source_weight, target_weight),
        attributes_of(G),
        k=None if k == len(graph) else k,
        seed=seed,
        normalized=normalized,
        endpoints=endpoints,
    )
    return graph.by_node(*sums.of_nodes())


def edge_betweenness_centrality(
    G: Graph,
    k: int | None = None,
    normalized: bool = True,
    weight: Weight = None,
    seed: Any = None,
    *,
    node_weight: NodeWeight = None,
    source_weight: NodeWeight = None,
    target_weight: NodeWeight = None,
    cutoff: float | None = None,
    decay: float | None = None,
    tolerance: float | None = None,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
    engine: Engine = "auto",
) -> dict[Any, float]:
    """Score each edge by the share of shortest paths that run along it.

    The parameters are those of `betweenness_centrality`.

    Returns
    -------
    dict
        From (u, v), or (u, v, key) in a multigraph, to score, in the order of G.edges. Parallel
        edges of the least length share their pair's score; longer ones and loops score 0.

    Examples
    --------
    >>> G = nx.Graph()
    >>> G.add_weighted_edges_from([("a", "b", 2), ("b", "c", 3), ("a", "c", 9)], weight="km")
    >>> adaptivebc.edge_betweenness_centrality(G, normalized=False, weight="km")
    {('a', 'b'): 2.0, ('a', 'c'): 0.0, ('b', 'c'): 2.0}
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
    sums = Sums(
        graph,
        options,
        (node_weight, source_weight, target_weight),
        attributes_of(G),
        k=k,
        seed=seed,
        normalized=normalized,
        want_edges=True,
    )
    return graph.by_edge(*sums.of_edges())
