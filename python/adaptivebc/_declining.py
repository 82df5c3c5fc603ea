"""The calls that the backend leaves to NetworkX, which would be as fast or answer otherwise."""

import inspect
import math
from collections.abc import Callable, Collection, Sized
from contextlib import suppress
from functools import wraps
from itertools import islice
from numbers import Integral, Real
from types import NoneType
from typing import Any

import networkx as nx

from . import _worth
from ._measures.distance_sums import no_barycenter
from ._read.values import NegativeError

# NetworkX dispatches it as "centroid" from 3.7 on. Until then that is another function's name.
BARYCENTER: str = inspect.unwrap(nx.barycenter).__name__
# NetworkX's parameters.
_PARAMETERS = {
    "betweenness_centrality": ("G", "k", "normalized", "weight", "endpoints", "seed"),
    "edge_betweenness_centrality": ("G", "k", "normalized", "weight", "seed"),
    "betweenness_centrality_subset": ("G", "sources", "targets", "normalized", "weight"),
    "edge_betweenness_centrality_subset": ("G", "sources", "targets", "normalized", "weight"),
    "percolation_centrality": ("G", "attribute", "states", "weight"),
    "bipartite_betweenness_centrality": ("G", "nodes"),
    "girvan_newman": ("G", "most_valuable_edge"),
    "group_betweenness_centrality": ("G", "C", "normalized", "weight", "endpoints"),
    "prominent_group": ("G", "k", "weight", "C", "endpoints", "normalized", "greedy"),
    "closeness_centrality": ("G", "u", "distance", "wf_improved", "sp"),
    "harmonic_centrality": ("G", "nbunch", "distance", "sources"),
    "eccentricity": ("G", "v", "sp", "weight"),
    "diameter": ("G", "e", "usebounds", "weight"),
    "radius": ("G", "e", "usebounds", "weight"),
    BARYCENTER: ("G", "weight", "attr", "sp"),
    "wiener_index": ("G", "weight"),
    "harmonic_diameter": ("G", "sp", "weight"),
    "global_efficiency": ("G",),
    "local_efficiency": ("G",),
    "average_shortest_path_length": ("G", "weight", "method"),
    "floyd_warshall_numpy": ("G", "nodelist", "weight"),
}
_NEED_ALL_PATHS = {"eccentricity", "diameter", "radius", BARYCENTER, "average_shortest_path_length"}
_DISTANCES = {"closeness_centrality", "harmonic_centrality", "global_efficiency", *_NEED_ALL_PATHS}
_DISTANCES |= {"wiener_index", "harmonic_diameter"}
_TAKE_NEGATIVES = "bellman-ford", "floyd-warshall", "floyd-warshall-numpy"
_AS_FAST, _KNOWN = "NetworkX is as fast for so little work", "sp has the distances already"
_KNOWN_BY = {
    **dict.fromkeys(["eccentricity", "harmonic_diameter", BARYCENTER], "sp"),
    **dict.fromkeys(["diameter", "radius"], "e"),
}
# NetworkX makes a view of each node's neighbours. For so many nodes that outlasts our whole call.
_SLOW_TO_VIEW = 12
# For closeness NetworkX copies a directed graph. With so many nodes that outlasts our whole call.
_SLOW_TO_COPY = 400
# Learning whether a graph is connected takes up to three searches. Among so many they do not show.
_WORTH_A_CHECK = 16
# NetworkX's diameter calls eccentricity, which asks again. Below this size, judging twice shows.
_LEFT_TO_ECCENTRICITY = 50
# From so many connected nodes on, their distances outlast our whole call in NetworkX.
_SLOW_TO_SUM = 48
# Without a second dispatch.
_networkx_eccentricity = inspect.unwrap(nx.eccentricity)
_connected = inspect.unwrap(nx.is_connected)
_strongly_connected = inspect.unwrap(nx.is_strongly_connected)


def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    known = _KNOWN_BY.get(name)
    if (
        known
        and (known in kwargs or args[1:])
        and _named(name, args, kwargs).get(known) is not None
    ):
        return f"{known} has the distances already"
    return True


def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """Asked only of calls that come by priority. Raises where NetworkX would at once."""
    call = _named(name, args, kwargs)
    graph = call["G"]
    if not isinstance(call["G"], nx.Graph) or (kwargs and kwargs.keys() - _PARAMETERS[name]):
        return True  # The reader judges other types, and NetworkX would refuse our keywords.
    if name in ("diameter", "radius") and len(graph) < _LEFT_TO_ECCENTRICITY:
        return _leave_to_eccentricity(graph, call)
    if name == "wiener_index" and len(graph) >= _SLOW_TO_SUM:
        return True  # It starts with NetworkX's own check, in case the graph is not connected.
    if call.get("sp") is not None:
        return _KNOWN
    if name == "floyd_warshall_numpy":
        return _worth.beats_cubic(graph) or _AS_FAST
    weight = call.get("weight", call.get("distance"))
    if name == "local_efficiency":
        return len(graph) >= _SLOW_TO_VIEW or _AS_FAST
    if _has_a_shortcut(name, graph, call):
        return "NetworkX may need only a few searches"
    if weight is None or call.get("method") == "unweighted":
        weight, search = None, _worth.BREADTH_FIRST if name in _DISTANCES else _worth.BRANDES
    elif _needs_us(name, graph, weight):
        return True
    else:
        search = _worth.DIJKSTRA if name in _DISTANCES else _worth.WEIGHTED_BRANDES
    size = len(graph)
    if name == "closeness_centrality" and size >= _SLOW_TO_COPY and graph.is_directed():
        return True
    if not _worth.could_pay(size, size, search):
        return _AS_FAST
    sources, backward = _sources(name, graph, call)
    if len(sources) < search.stride:  # Too few to walk one.
        return _AS_FAST
    if name == "wiener_index":
        return _AS_FAST
    if name in _NEED_ALL_PATHS:
        return _should_run_if_connected(name, graph, sources, weight, search)
    return _worth.pays(graph, sources, search, backward=backward) or _AS_FAST


def _named(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> dict[str, Any]:
    return dict(zip(_PARAMETERS[name], args, strict=False), **kwargs)


def _leave_to_eccentricity(graph: Any, call: dict[str, Any]) -> str:
    """Where the first search would fail, a second dispatch would take as long as all the rest."""
    size = len(graph)
    if size and not call.get("usebounds"):
        first = next(iter(graph))
        if len(_worth.walk(graph._adj, first, size)[0]) < size:
            with suppress(TypeError, ValueError):  # We may be able to read these lengths.
                _networkx_eccentricity(graph, first, None, call.get("weight"))
    return _AS_FAST


def _has_a_shortcut(name: str, graph: Any, call: dict[str, Any]) -> bool:
    """NetworkX has bounds of its own, and from 3.6 on finds a tree's barycenter at once."""
    if graph.is_directed():
        return False
    if name == BARYCENTER and call.get("weight") is None and hasattr(nx.tree, "centroid"):
        return sum(map(len, graph._adj.values())) == 2 * (len(graph) - 1)
    return call.get("usebounds") is True


def _needs_us(name: str, graph: Any, weight: Any) -> bool:
    """NetworkX would ignore a tolerance, and fail on the text that files give for all lengths."""
    if name not in _DISTANCES and nx.config.backends["adaptivebc"].tolerance is not None:
        return True
    first = graph._adj
    for _ in range(2 + graph.is_multigraph()):  # A row, its first neighbour, and their first edge.
        first = next(iter(first.values()), {})
    return isinstance(first.get(weight), str)


def _sources(name: str, graph: Any, call: dict[str, Any]) -> tuple[Collection[Any], bool]:
    """The nodes that NetworkX would search from, and whether against the arcs."""
    if name == "girvan_newman" and not any(graph._adj.values()):
        return (), False
    k = call.get("k")
    if k is not None and name != "prominent_group" and isinstance(k, Integral) and int(k) > 0:
        # Drawing the sample would move the generator, so evenly spread nodes stand in for it.
        return list(islice(graph, 0, None, max(1, len(graph) // int(k))))[: int(k)], False
    fewest, backward = graph, name == "closeness_centrality"
    for keyword in "sources", "u", "v", "nbunch":
        nodes = call.get(keyword)
        if nodes is None:
            continue
        if nodes in graph or not isinstance(nodes, Sized):
            return (), False  # One search never pays, and an iterator must not be used up.
        if fewest is graph or len(nodes) < len(fewest):
            fewest, backward = nodes, keyword == "nbunch"
    return fewest, backward


def _should_run_if_connected(
    name: str, graph: Any, sources: Collection[Any], weight: Any, search: _worth.Search
) -> bool | str:
    # The check and our further jobs, for probes and for rounding, make this about three calls.
    if len(sources) < _WORTH_A_CHECK or not _worth.could_pay(len(graph), len(sources) // 3, search):
        return _AS_FAST
    try:
        _raise_if_cut(name, graph, sources, weight)
        if weight is not None and not _adds_up_alike(graph, weight):
            return "NetworkX would add up these lengths otherwise"
    except nx.NetworkXError:
        if name == BARYCENTER:
            raise no_barycenter(graph) from None
        raise
    except (TypeError, ValueError):
        return True  # We may be able to read these lengths, or else to name the fault.
    reaching_all = search._replace(graph_node=search.node, node=0)
    return _worth.pays(graph, sources, reaching_all, backward=False) or _AS_FAST


def _raise_if_cut(name: str, graph: Any, sources: Collection[Any], weight: Any) -> None:
    """NetworkX gives up at the first node that does not reach all others, and so do we.

    To decline at that point would have it repeat the search.
    """
    is_directed = graph.is_directed()
    if name == "average_shortest_path_length":
        if not _is_connected(graph):
            raise nx.NetworkXError(f"Graph is not {'strongly ' * is_directed}connected.")
        return

    _networkx_eccentricity(graph, [*islice(sources, 2 if is_directed else 1)], None, weight)
    if is_directed:
        first, *others = graph.nbunch_iter(sources)
        reaching, _ = _worth.walk(graph._pred, first, len(graph))
        _networkx_eccentricity(graph, [v for v in others if v not in reaching][:1], None, weight)


def _is_connected(graph: Any) -> bool:
    return bool((_strongly_connected if graph.is_directed() else _connected)(graph))


def _adds_up_alike(graph: Any, weight: Any) -> bool:
    """We add in float64, and close an infinite edge. nx.center compares the sums with ==."""
    if callable(weight):
        lengths = [weight(u, v, data) for u, row in graph.adjacency() for v, data in row.items()]
    else:
        lengths = [length for _, _, length in graph.edges(data=weight, default=1)]
    kinds = set(map(type, lengths))
    return (
        all(issubclass(kind, (float, Integral, str, NoneType)) for kind in kinds)
        and math.inf not in lengths
        and (kinds == {float} or sum(int(n) for n in lengths if hasattr(n, "__index__")) < 2**53)
    )


def checked_as_in_networkx(wiener_index: Callable[..., float]) -> Callable[..., float]:
    """Wrap wiener_index. NetworkX answers after one search if the graph is not connected.

    should_run could not give that answer, and to decline there would have NetworkX search again.
    """

    @wraps(wiener_index)
    def call(G: Any, weight: Any = None, **keywords: Any) -> float:
        if not _is_connected(G):
            return math.inf
        try:
            is_alike = weight is None or _adds_up_alike(G, weight)
        except (TypeError, ValueError):
            is_alike = True  # We may be able to read these lengths, or else to name the fault.
        index = wiener_index(G, weight, **keywords) if is_alike else math.inf
        # Where hidden edges cut the graph, NetworkX adds up the pairs that are left.
        return index if index < math.inf else inspect.unwrap(nx.wiener_index)(G, weight)

    return call


def declining_negatives(average: Callable[..., float]) -> Callable[..., float]:
    """Wrap average_shortest_path_length."""

    @wraps(average)
    def call(G: Any, weight: Any = None, method: Any = None, **keywords: Any) -> float:
        if method not in _TAKE_NEGATIVES:
            return average(G, weight, method, **keywords)
        if _may_have_negative_loop(G, weight):
            raise NotImplementedError("a loop of negative length would be a negative cycle")
        try:
            return average(G, weight, method, **keywords)
        except NegativeError as error:
            raise NotImplementedError(str(error)) from error

    return call


def _may_have_negative_loop(graph: Any, weight: Any) -> bool:
    """Our reader pays no heed to the length of a loop."""
    return any(
        callable(weight) or (isinstance(length := data.get(weight), Real) and length < 0)
        for _, _, data in nx.selfloop_edges(graph, data=True)
    )
