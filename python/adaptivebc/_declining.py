"""The calls for distance measures that the backend leaves to NetworkX."""

from collections.abc import Callable, Sized
from functools import wraps
from numbers import Real
from typing import Any

import networkx as nx

from ._read.values import NegativeError

# NetworkX's parameters after G.
_PARAMETERS = {
    "closeness_centrality": ("u", "distance", "wf_improved", "sp"),
    "harmonic_centrality": ("nbunch", "distance", "sources"),
    "eccentricity": ("v", "sp", "weight"),
    "global_efficiency": (),
    "average_shortest_path_length": ("weight", "method"),
}
_TAKE_NEGATIVES = "bellman-ford", "floyd-warshall", "floyd-warshall-numpy"
# Reading a graph takes up to as long as so many of NetworkX's searches, and a call as long as its
# visits to so many nodes.
_SEARCHES_PER_READING, _VISITS_PER_CALL = 3, 120


def _named(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> dict[str, Any]:
    return dict(zip(("G", *_PARAMETERS[name]), args, strict=False)) | kwargs


def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    if name == "eccentricity" and _named(name, args, kwargs).get("sp") is not None:
        return "sp has the distances already"
    return True


def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    if name not in _PARAMETERS or not kwargs.keys() <= {"G", *_PARAMETERS[name]}:
        return True  # NetworkX would refuse our keywords.
    named = _named(name, args, kwargs)
    graph = named["G"]
    if name == "closeness_centrality" and graph.is_directed():
        searches = len(graph)  # NetworkX first makes a deep copy, however few it needs.
    else:
        searches = min(_count(graph, named.get(each)) for each in ("u", "v", "nbunch", "sources"))
    if searches <= _SEARCHES_PER_READING or searches * len(graph) < _VISITS_PER_CALL:
        return "NetworkX is as fast for so few searches"
    return True


def _count(graph: Any, nbunch: Any) -> int:
    """An iterator cannot be counted without using it up."""
    if nbunch is not None and nbunch in graph:
        return 1
    return len(nbunch if isinstance(nbunch, Sized) else graph)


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
