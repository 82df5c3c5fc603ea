"""Node and edge betweenness over all pairs, or over a sample of sources."""

from array import array
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ._adjacency import Graph, check_graph
from ._attributes import NodeWeight, node_values
from ._chunks import to_list
from ._network import Network, Weight
from ._options import Client, Engine, Options, Progress
from ._sampling import Sample
from ._scaling import plain_factor

if TYPE_CHECKING:
    from ._pairs import PairWeights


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
    tolerance: float | None = None,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
    engine: Engine = "auto",
) -> dict[Any, float]:
    """Score each node by the share of shortest paths that pass through it.

    Parameters
    ----------
    G : NetworkX graph
        Of any kind, or a view. It is not changed.
    k : int, optional
        Estimate from this many sampled sources. The default is exact.
    normalized : bool
        Divide by the number, or total weight, of the pairs that could count. Otherwise scores are
        sums over ordered pairs, halved if G is undirected.
    weight : attribute name or callable(u, v, data), optional
        Edge lengths: real numbers or numeric strings, at least 0. An edge without the attribute
        has length 1; None or infinity closes an edge.
    endpoints : bool
        Let a path count for its two ends as well.
    seed : int, random.Random or NumPy generator, optional
        Draws the same sample as in NetworkX.
    node_weight : attribute name or mapping, optional
        The pair (s, t) counts w(s) * w(t).
    source_weight, target_weight : attribute name or mapping, optional
        Replace node_weight on one side of the pair.
    cutoff : float, optional
        Count only pairs at most this far apart. Normalisation does not change.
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
    """
    options = Options(
        threads=threads,
        engine=engine,
        cutoff=cutoff,
        tolerance=tolerance,
        progress=progress,
        client=client,
    )
    check_graph(G)
    sample = Sample(len(G), None if k == len(G) else k, seed)
    scale_up = sample.factor(endpoints=endpoints)
    network = Network(G, weight)
    network.problem.endpoints = endpoints
    pairs = _weigh_pairs(G, network, node_weight, source_weight, target_weight, normalized)
    sample.restrict(network.problem)

    raw = network.score(options).vertices
    scaled, factor = _scale(network, raw, pairs, normalized, endpoints)
    scores = network.by_node(scaled, factor * scale_up)
    for source, correction in sample.corrections(endpoints=endpoints).items():
        scores[network.nodes[source]] *= correction
    return scores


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
    """
    options = Options(
        threads=threads,
        engine=engine,
        cutoff=cutoff,
        tolerance=tolerance,
        progress=progress,
        client=client,
    )
    check_graph(G)
    sample = Sample(len(G), k, seed)
    scale_up = sample.factor(endpoints=True)
    network = Network(G, weight, want_edges=True)
    pairs = _weigh_pairs(G, network, node_weight, source_weight, target_weight, normalized)
    if k is not None:  # Edges may come in another order of nodes than the one drawn from.
        nodes = to_list(G)
        sample.restrict(network.problem, lambda position: network.index[nodes[position]])

    raw = network.score(options).edges
    scaled, factor = _scale(network, raw, pairs, normalized, endpoints=True)
    return network.by_edge(scaled, factor * scale_up)


def _weigh_pairs(
    graph: Graph,
    network: Network,
    both: NodeWeight,
    source: NodeWeight,
    target: NodeWeight,
    normalized: bool,
) -> "PairWeights | None":
    """Put the node weights, if any, into the network's problem."""
    if both is None and source is None and target is None:
        return None  # Before NumPy is imported.
    from ._pairs import Floats, checked_weights, weigh_pairs

    def read(keyword: str, weights: NodeWeight) -> Floats:
        values = node_values(graph, network.nodes, keyword, weights, noun=keyword)
        return checked_weights(values, network.name_node, noun=keyword)

    return weigh_pairs(network.problem, read, both, source, target, normalized=normalized)


def _scale(
    network: Network,
    raw: "array[float]",
    pairs: "PairWeights | None",
    normalized: bool,
    endpoints: bool,
) -> tuple[Iterable[float], float]:
    """Return scores, and a factor that is cheapest to apply while labelling them."""
    directed = network.directed
    if pairs is not None:
        return pairs.scale(raw, directed=directed, endpoints=endpoints).data, 1.0
    size = len(network.nodes)
    return raw, plain_factor(size, directed=directed, normalized=normalized, endpoints=endpoints)
