"""Percolation centrality (Piraveenan, Prokopenko and Hossain, 2013)."""

from array import array
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from .. import _run
from .._graph.snapshot import Snapshot
from .._network import Graph, attributes_of, snapshot_of
from .._read.attributes import as_mapping, node_values
from .._read.graphs import Weight
from .._read.values import UnreadableError
from .._run.options import Client, Engine, Options, Progress

_DEFAULT_ATTRIBUTE = "percolation"


def percolation_centrality(
    G: Graph,
    attribute: Hashable = _DEFAULT_ATTRIBUTE,
    states: Mapping[Any, Any] | Iterable[Any] | None = None,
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
    graph = snapshot_of(G, weight)
    size = len(graph)
    owners, values = _read_states(G, graph, attribute, states)
    levels = near_one(checked_weights(values, lambda number: f"node {owners[number]!r}", "state"))

    problem = graph.problem()
    problem.send = levels[:size]
    raw = np.asarray(_run.score(problem, options, graph).vertices)
    others = sums_of_others(levels)[:size]
    shares = np.divide(raw, others, out=np.zeros(size), where=others > 0)
    return graph.by_node(shares.data, 1 / max(size - 2, 1))


def _read_states(
    G: Graph, graph: Snapshot, attribute: Hashable, states: Any
) -> tuple[Sequence[Any], "array[float]"]:
    """Return the nodes that have a state, those of the graph first, and their states."""
    if states is not None:
        if not hasattr(states, "items"):
            if attributes_of(G) is None:
                return graph.nodes, node_values(None, graph.nodes, "states", states, "state")
            raise UnreadableError(f"states must be a mapping, not {type(states).__name__}")
        # As in NetworkX, the states of nodes outside the graph count toward the total.
        states = as_mapping(states)
        owners = [*graph.nodes, *(node for node in states if node not in graph.index)]
        return owners, node_values(None, owners, "states", states, "state")
    source = attributes_of(G)
    if source is None:
        is_there = attribute in graph.node_attributes
    else:
        is_there = any(_DEFAULT_ATTRIBUTE in data for data in source.nodes.values())
    if attribute == _DEFAULT_ATTRIBUTE and not is_there:  # Nobody named it, so that is no slip.
        return graph.nodes, array("d", (1.0,)) * len(graph)
    if source is None:
        raise TypeError(f"a Network keeps no node attributes, such as {attribute!r}; pass states")
    return graph.nodes, node_values(source, graph.nodes, "attribute", attribute, "state")
