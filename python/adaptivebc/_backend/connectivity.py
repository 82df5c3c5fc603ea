"""Checks that give up on a graph that is not connected as early as NetworkX does.

Reading a graph can take far longer than NetworkX's first search, after which it may raise an error.
Each function named as_in_* makes the searches that NetworkX would make first, and raises its error.
"""

import inspect
from itertools import islice
from typing import Any

import networkx as nx

from .._measures.eccentricity import no_bounds
from . import size
from .call import Call

# These are NetworkX's own functions, without a second trip through the dispatcher.
_eccentricity = inspect.unwrap(nx.eccentricity)
_is_connected = inspect.unwrap(nx.is_connected)
_is_strongly_connected = inspect.unwrap(nx.is_strongly_connected)


def as_in_eccentricity(call: Call) -> None:
    """NetworkX gives up at the first source that does not reach all other nodes."""
    if call.uses_bounds:
        _as_in_bounding(call)
        return
    graph = call.graph
    sources = size.searches_of(call).sources
    if not graph.is_directed():
        _eccentricity(graph, list(islice(sources, 1)), weight=call.weight)
        return
    # If the first source reaches all nodes, then so does every node that reaches it. The search
    # for those nodes is ours alone, so it waits until NetworkX would have made three of its own.
    earliest = list(islice(sources, 3))
    _eccentricity(graph, earliest, weight=call.weight)
    reaching_first, _ = size.walk(graph._pred, earliest[0], stop_at=len(graph))
    cut_off = (source for source in sources if source not in reaching_first)
    _eccentricity(graph, list(islice(cut_off, 1)), weight=call.weight)


def _as_in_bounding(call: Call) -> None:
    """With usebounds, NetworkX first searches from a node of the highest degree."""
    degrees = dict(call.graph.degree)
    hub = max(degrees, key=degrees.__getitem__)
    if len(nx.shortest_path_length(call.graph, hub, weight=call.weight)) < len(degrees):
        raise no_bounds()


def as_in_barycenter(call: Call) -> None:
    try:
        as_in_eccentricity(call)
    except nx.NetworkXError:
        raise no_barycenter(call.graph) from None


def as_in_average_shortest_path_length(call: Call) -> None:
    if not is_connected(call.graph):
        kind = "strongly connected" if call.graph.is_directed() else "connected"
        raise nx.NetworkXError(f"Graph is not {kind}.")


def is_connected(graph: Any) -> bool:
    """Tell whether every node reaches every other, whatever the lengths of the edges are."""
    return bool(_is_strongly_connected(graph) if graph.is_directed() else _is_connected(graph))


def no_barycenter(graph: Any) -> nx.NetworkXNoPath:
    return nx.NetworkXNoPath(
        f"Input graph {graph} is disconnected, "
        "so every induced subgraph has infinite barycentricity."
    )
