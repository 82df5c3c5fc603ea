"""The betweenness of groups of nodes (Everett and Borgatti, 1999)."""

from array import array
from collections.abc import Iterable
from typing import Any

import networkx as nx

from .._graph.snapshot import Snapshot
from .._network import Graph, snapshot_of
from .._read.containers import is_collection
from .._read.graphs import Weight
from .._read.nodes import is_node, list_nodes
from .._read.values import to_integer
from .._run.groups import pick_group, score_groups
from .._run.options import Engine, Options, Progress


def group_betweenness_centrality(
    G: Graph,
    C: Iterable[Any],
    normalized: bool = True,
    weight: Weight = None,
    endpoints: bool = False,
    *,
    tolerance: float | None = None,
    progress: Progress = None,
    threads: int | None = None,
    engine: Engine = "auto",
) -> Any:
    """Sum, over the pairs outside a group, the share of their shortest paths that meet it.

    Parameters
    ----------
    C : collection of nodes, or list of such collections
        One group, or several that are each scored by themselves.
    normalized : bool
        Divide by the number of pairs outside the group, or with endpoints by that of all pairs.
        Otherwise the sum is over ordered pairs, halved if G is undirected.
    endpoints : bool
        Also count each pair that has a path and an end in the group.

    The other parameters are those of `betweenness_centrality`, but for the chain engine.

    Returns
    -------
    float, or a list with one for each group

    Raises
    ------
    networkx.NodeNotFound
        If a member is not in G.

    Examples
    --------
    >>> G = nx.path_graph(5)
    >>> adaptivebc.group_betweenness_centrality(G, [1, 3], normalized=False)
    3.0
    """
    options = Options(threads=threads, engine=engine, tolerance=tolerance, progress=progress)
    graph = snapshot_of(G, weight)
    items = list_nodes(C, graph, "C")
    is_one = any(is_node(item, graph.index) or not is_collection(item) for item in items)
    groups = [_vertices(graph, group) for group in ([items] if is_one else items)]
    raw = score_groups(graph, groups, options, endpoints=endpoints)
    scores = [
        score / _divisor(graph, len(group), normalized=normalized, endpoints=endpoints)
        for score, group in zip(raw, groups, strict=True)
    ]
    return scores[0] if is_one else scores


def prominent_group(
    G: Graph,
    k: int,
    weight: Weight = None,
    C: Iterable[Any] | None = None,
    endpoints: bool = False,
    normalized: bool = True,
    greedy: bool = True,
    *,
    tolerance: float | None = None,
    progress: Progress = None,
    threads: int | None = None,
    engine: Engine = "auto",
) -> tuple[float, list[Any]]:
    """Build a group of k nodes, by adding k times the node that makes its betweenness highest.

    Of nodes that are equally good, the last in the order of G is taken. The group is good, but
    not always the best.

    Parameters
    ----------
    C : collection of nodes, optional
        Those that must not be picked.
    normalized : bool
        Divide by the number of pairs outside the group, as NetworkX does even with endpoints.
    greedy : bool
        Must be true. The exhaustive search, which is NetworkX's default, is not offered.

    The other parameters are those of `group_betweenness_centrality`.

    Returns
    -------
    (float, list)
        The group's score, and its nodes in the order in which they were picked.

    Examples
    --------
    >>> G = nx.path_graph(5)
    >>> score, members = adaptivebc.prominent_group(G, 1, normalized=False)
    >>> score, members
    (4.0, [2])
    """
    if not greedy:
        raise NotImplementedError("adaptivebc has no exhaustive search; pass greedy=True")
    options = Options(threads=threads, engine=engine, tolerance=tolerance, progress=progress)
    size, graph = to_integer("k", k), snapshot_of(G, weight)
    excluded = _vertices(graph, () if C is None else C)
    free = len(graph) - len(excluded)
    if not 0 <= size <= free:
        raise ValueError(f"k is {size}; it must be from 0 to the {free} nodes that can be picked")
    score, members = pick_group(graph, size, excluded, options, endpoints=endpoints)
    # Here NetworkX divides by the pairs outside the group even with endpoints.
    has_none_outside = len(graph) - size < 2
    divisor = _divisor(graph, size, normalized=normalized, endpoints=endpoints and has_none_outside)
    return score / divisor, [graph.nodes[vertex] for vertex in members]


def _vertices(graph: Snapshot, nodes: Iterable[Any]) -> "array[int]":
    """Return the vertex of each distinct node."""
    index, vertices = graph.index, set()
    for node in list_nodes(nodes, graph, "C"):
        if not is_node(node, index):
            raise nx.NodeNotFound(f"the node {node!r} is in C but not in G")
        vertices.add(index[node])
    return array("i", vertices)


def _divisor(graph: Snapshot, size: int, *, normalized: bool, endpoints: bool) -> int:
    if not normalized:
        return 1 if graph.directed else 2
    ends = len(graph) if endpoints else len(graph) - size
    return max(1, ends * (ends - 1))
