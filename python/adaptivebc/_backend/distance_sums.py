"""NetworkX's functions that add up distances, in the form in which the backend offers them."""

import inspect
import math
from contextlib import suppress
from typing import Any

import networkx as nx

from .._measures import distances
from .._measures.eccentricity import are_ints
from .._network import snapshot_of
from .._read.graphs import Weight
from .._read.values import NegativeError
from .._run.distances import Total, total_over_all_others, totals
from .._run.options import Client, Options, Progress
from . import lengths
from .connectivity import is_connected, no_barycenter

# NetworkX's sum of n distances may be off by n roundings, which is less than this share of it.
_ROUNDING = 1e-9
_METHODS_FOR_NEGATIVE_LENGTHS = "bellman-ford", "floyd-warshall", "floyd-warshall-numpy"


def average_shortest_path_length(
    G: Any,
    weight: Weight = None,
    method: str | None = None,
    *,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
) -> float:
    """Run the public function, but decline negative lengths if NetworkX's method takes them."""
    takes_negatives = method in _METHODS_FOR_NEGATIVE_LENGTHS
    if takes_negatives and lengths.may_have_negative_loop(G, weight):
        raise NotImplementedError("a loop of negative length would be a negative cycle")
    try:
        return distances.average_shortest_path_length(
            G, weight, method, progress=progress, client=client, threads=threads
        )
    except NegativeError as error:
        if takes_negatives:
            raise NotImplementedError(str(error)) from error
        raise


def wiener_index(
    G: Any,
    weight: Weight = None,
    *,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
) -> Any:
    """Return the sum of the distances between all pairs of nodes."""
    options = Options(threads=threads, progress=progress, client=client)
    if not is_connected(G):  # NetworkX answers after this one search, and so must we.
        return math.inf
    in_networkx = inspect.unwrap(nx.wiener_index)
    # If the lengths cannot be judged, our reader either takes them or names the fault.
    is_alike = True
    with suppress(TypeError, ValueError):
        is_alike = weight is None or lengths.add_up_as_in_networkx(G, weight)
    if not is_alike:
        return in_networkx(G, weight)
    graph = snapshot_of(G, weight)
    sums = total_over_all_others(graph, options, Total.SUM)
    if sums is None:  # Hidden edges cut the graph, and NetworkX adds up the pairs that are left.
        return in_networkx(G, weight)
    total = sum(sums)
    if not graph.directed:
        return total / 2
    return int(total) if are_ints(graph, [total]) else total


def harmonic_diameter(
    G: Any,
    *,
    weight: Weight = None,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
) -> float:
    """Return the harmonic mean of the distances between all pairs of nodes."""
    options = Options(threads=threads, progress=progress, client=client)
    graph = snapshot_of(G, weight)
    (sums,) = totals(graph.problem(), options, [Total.RECIPROCALS])
    if mean := distances.mean_over_pairs(sums, len(graph)):
        return 1 / mean
    return math.inf if len(graph) > 1 else math.nan


def barycenter(
    G: Any,
    weight: Any = None,
    attr: Any = None,
    *,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
) -> Any:
    """Return the nodes whose distances to all others add up to the least."""
    options = Options(threads=threads, progress=progress, client=client)
    graph = snapshot_of(G, weight)
    if len(graph) == 0:  # NetworkX's versions differ on whether that is an error.
        return inspect.unwrap(nx.barycenter)(G, weight, attr)
    sums = total_over_all_others(graph, options, Total.SUM)
    if sums is None:
        raise no_barycenter(G)
    is_exact = are_ints(graph, sums)
    by_node: dict[Any, float] = dict(
        zip(graph.nodes, map(int, sums) if is_exact else sums, strict=True)
    )
    high = min(sums) * (1 if is_exact else 1 + _ROUNDING)
    near = [node for node, total in by_node.items() if total <= high]
    if len(near) > 1 and not is_exact:  # NetworkX compares with ==, so its own rounding decides.
        with suppress(TypeError):  # It cannot add lengths that are text.
            for node in near:
                by_node[node] = sum(nx.shortest_path_length(G, node, weight=weight).values())
    if attr is not None:
        nx.set_node_attributes(G, by_node, attr)
    least = min(by_node[node] for node in near)
    return [node for node in near if by_node[node] == least]
