"""Three more of NetworkX's functions that add up distances. Only the backend offers them."""

import inspect
import math
from contextlib import suppress
from typing import Any

import networkx as nx

from .._network import snapshot_of
from .._read.graphs import Weight
from .._run.distances import Total, total_over_all_others, totals
from .._run.options import Client, Options, Progress
from .distances import mean_over_pairs
from .eccentricity import are_ints

# NetworkX's sum of n distances may be off by n roundings.
_ROUNDING = 1e-9


def wiener_index(
    G: Any,
    weight: Weight = None,
    *,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
) -> float:
    options = Options(threads=threads, progress=progress, client=client)
    graph = snapshot_of(G, weight)
    sums = total_over_all_others(graph, options, Total.SUM)
    if sums is None:
        return math.inf
    total = sum(sums)
    if not graph.directed:
        return total / 2
    return int(total) if are_ints(graph, [total]) else total


def harmonic_diameter(
    G: Any,
    sp: None = None,
    *,
    weight: Weight = None,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
) -> float:
    options = Options(threads=threads, progress=progress, client=client)
    graph = snapshot_of(G, weight)
    (sums,) = totals(graph.problem(), options, [Total.RECIPROCALS])
    if mean := mean_over_pairs(sums, len(graph)):
        return 1 / mean
    return math.inf if len(graph) > 1 else math.nan


def barycenter(
    G: Any,
    weight: Any = None,
    attr: Any = None,
    sp: None = None,
    *,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
) -> Any:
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


def no_barycenter(G: Any) -> nx.NetworkXNoPath:
    return nx.NetworkXNoPath(
        f"Input graph {G} is disconnected, so every induced subgraph has infinite barycentricity."
    )
