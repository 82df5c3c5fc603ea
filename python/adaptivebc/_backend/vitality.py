"""NetworkX's closeness vitality: the Wiener index of a graph, less that without one node."""

import math
from contextlib import suppress
from typing import Any

from .._measures.eccentricity import are_ints
from .._network import snapshot_of
from .._read.graphs import Weight
from .._run.distances import Total, totals
from .._run.losses import losses
from .._run.options import Client, Options, Progress
from . import distance_sums, lengths
from .connectivity import is_connected


def closeness_vitality(
    G: Any,
    node: Any = None,
    weight: Weight = None,
    wiener_index: Any = None,
    *,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
) -> Any:
    """Return the closeness vitality of one node, or a dict with that of each node."""
    options = Options(threads=threads, progress=progress, client=client)

    def index_of(graph: Any) -> Any:
        return distance_sums.wiener_index(graph, weight, client=client, threads=threads)

    def index_without(removed: Any) -> Any:
        return index_of(G.subgraph(set(G) - {removed}))

    by_node = _close_all_nodes(G, weight, options) if node is None else None
    if by_node is not None and wiener_index is None:
        return by_node
    before = index_of(G) if wiener_index is None else wiener_index
    if by_node is not None:
        difference = before - index_of(G)
        return {each: vitality + difference for each, vitality in by_node.items()}
    if node is not None:
        return before - index_without(node)
    return {each: before - index_without(each) for each in G}


def _close_all_nodes(G: Any, weight: Weight, options: Options) -> dict[Any, Any] | None:
    """Return each node's closeness vitality from one run, or None if that would differ.

    Deleting a node takes its own distances out of the index, and adds the detours of the others.
    """
    if not is_connected(G) or len(G) == 1:  # NetworkX then has infinities or an error at once.
        return None
    # If the lengths cannot be judged, our reader either takes them or names the fault.
    with suppress(TypeError, ValueError):
        if weight is not None and not lengths.add_up_as_in_networkx(G, weight):
            return None
    graph = snapshot_of(G, weight)
    if graph.lengths is not None and math.inf in graph.lengths:
        return None  # NetworkX takes a hidden edge to connect the graph, but not to be a route.

    lost = losses(graph.problem(), options)
    quiet = Options(threads=options.threads, client=options.client)
    (outward,) = totals(graph.problem(), quiet, [Total.SUM])
    (inward,) = totals(graph.problem(), quiet, [Total.SUM], incoming=True)
    changes = [
        out + back - detour for out, back, detour in zip(outward, inward, lost.detour, strict=True)
    ]
    if not graph.directed:
        changes = [change / 2 for change in changes]
    elif are_ints(graph, [sum(outward)]):
        changes = [int(change) for change in changes]
    return {
        node: -math.inf if stranded else change
        for node, stranded, change in zip(graph.nodes, lost.stranded, changes, strict=True)
    }
