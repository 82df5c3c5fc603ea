"""Percolation centrality (Piraveenan, Prokopenko and Hossain, 2013)."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from .. import _run
from .._graph.snapshot import Snapshot
from .._network import Graph, attributes_of, snapshot_of
from .._read.columns import Floats
from .._read.containers import to_mapping
from .._read.graphs import Weight
from .._read.node_values import read_node_values
from .._read.values import UnreadableError
from .._run.options import Client, Engine, Options, Progress
from ._pairs import near_one, sums_of_others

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

    Examples
    --------
    >>> G = nx.path_graph(4)
    >>> infected = {0: 1, 1: 0, 2: 0, 3: 0}
    >>> adaptivebc.percolation_centrality(G, states=infected)
    {0: 0.0, 1: 1.0, 2: 0.5, 3: 0.0}
    """
    options = Options(
        threads=threads, engine=engine, tolerance=tolerance, progress=progress, client=client
    )
    graph = snapshot_of(G, weight)
    size = len(graph)
    levels = near_one(_read_states(G, graph, attribute, states))

    problem = graph.problem()
    problem.send = levels[:size]
    raw = np.asarray(_run.score(problem, options, graph).vertices)
    others = sums_of_others(levels)[:size]
    shares = np.divide(raw, others, out=np.zeros(size), where=others > 0)
    return graph.by_node(shares.data, 1 / max(size - 2, 1))


def _read_states(G: Graph, graph: Snapshot, attribute: Hashable, states: Any) -> Floats:
    """Return the states of the graph's nodes, and after them those of any other nodes."""
    source = attributes_of(G)
    if hasattr(states, "items"):
        # As in NetworkX, the states of nodes outside the graph count toward the total.
        states = to_mapping(states, "states")
        owners = [*graph.nodes, *(node for node in states if node not in graph.index)]
        return read_node_values(states, owners, "states", noun="state")
    if states is not None:
        if source is not None:
            raise UnreadableError(f"states must be a mapping, not {type(states).__name__}")
        return read_node_values(states, graph.nodes, "states", noun="state")
    if source is None:
        is_there = attribute in graph.node_attributes
    else:
        is_there = any(_DEFAULT_ATTRIBUTE in data for data in source.nodes.values())
    if attribute == _DEFAULT_ATTRIBUTE and not is_there:  # Nobody named it, so that is no slip.
        return np.ones(len(graph))
    if source is None:
        raise TypeError(f"a Network keeps no node attributes, such as {attribute!r}; pass states")
    return read_node_values(attribute, graph.nodes, "attribute", attributes=source, noun="state")
