"""Percolation centrality (Piraveenan, Prokopenko and Hossain, 2013)."""

from collections.abc import Hashable, Mapping
from typing import Any

from ._adjacency import Graph
from ._attributes import as_mapping, node_values
from ._network import Network, Weight
from ._options import Client, Engine, Options, Progress


def percolation_centrality(
    G: Graph,
    attribute: Hashable = "percolation",
    states: Mapping[Any, Any] | None = None,
    weight: Weight = None,
    *,
    tolerance: float | None = None,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
    engine: Engine = "auto",
) -> dict[Any, float]:
    """Score each node by the shortest paths through it, each counted by its source's state.

    States are at least 0. They come from the mapping states, which must cover G, or else from
    the node attribute, whose default is 1. The other parameters are those of
    `betweenness_centrality`.
    """
    import numpy as np

    from ._pairs import checked_weights, near_one, sums_of_others

    options = Options(
        threads=threads, engine=engine, tolerance=tolerance, progress=progress, client=client
    )
    network = Network(G, weight)
    size = len(network.nodes)
    if states is None:
        owners = network.nodes
        values = node_values(G, owners, "attribute", attribute, "state")
    elif hasattr(states, "items"):
        # As in NetworkX, the states of nodes outside the graph count toward the total.
        states = as_mapping(states)
        owners = network.nodes + [node for node in states if node not in network.index]
        values = node_values(G, owners, "states", states, "state")
    else:
        raise TypeError(f"states must be a mapping, not {type(states).__name__}")
    levels = near_one(checked_weights(values, lambda number: f"node {owners[number]!r}", "state"))

    network.problem.send = levels[:size]
    raw = np.asarray(network.score(options).vertices)
    others = sums_of_others(levels)[:size]
    shares = np.divide(raw, others, out=np.zeros(size), where=others > 0)
    return network.by_node(shares.data, 1 / max(size - 2, 1))
