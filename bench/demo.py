"""A first look: scores a real network, then races NetworkX on a generated one."""

from __future__ import annotations

import random
import sys
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import networkx as nx

import adaptivebc

_AGREEMENT = 1e-9
_networkx = partial(nx.betweenness_centrality, backend="networkx")


def main() -> int:
    differences = [score_novel(), race_on_streets()]
    return 0 if max(differences) <= _AGREEMENT else 1


def score_novel() -> float:
    graph = nx.les_miserables_graph()
    print(f"Les Miserables: {len(graph)} characters, {graph.number_of_edges()} acquaintances")
    scores = adaptivebc.betweenness_centrality(graph)
    for name in sorted(scores, key=scores.__getitem__, reverse=True)[:8]:
        print(f"  {name:17} {scores[name]:.4f} {'#' * round(60 * scores[name])}")
    return compare(scores, _networkx(graph))


def race_on_streets(side: int = 36) -> float:
    """Lengths are whole metres, which NetworkX adds without rounding, so both see the same ties."""
    draw = random.Random(1)
    graph = nx.grid_2d_graph(side, side)
    graph.remove_edges_from([edge for edge in graph.edges if draw.random() < 0.25])
    for _, _, street in graph.edges(data=True):
        street["length"] = draw.randint(40, 160)
    print(f"\nA generated town: {len(graph):,} junctions, {graph.number_of_edges():,} streets")
    our_seconds, ours = timed("adaptivebc", adaptivebc.betweenness_centrality, graph)
    their_seconds, theirs = timed("NetworkX", _networkx, graph)
    print(f"  {their_seconds / our_seconds:,.0f} times faster")
    return compare(ours, theirs)


def timed(name: str, score: Callable[..., Any], graph: Any) -> tuple[float, Any]:
    print(f"  {name:12}", end="", flush=True)
    start = time.perf_counter()
    scores = score(graph, weight="length")
    seconds = time.perf_counter() - start
    print(f"{seconds:7.3f} s")
    return seconds, scores


def compare(ours: Mapping[Any, float], theirs: Mapping[Any, float]) -> float:
    difference = max(abs(ours[v] - score) / (score or 1) for v, score in theirs.items())
    print(f"  Largest relative difference from NetworkX: {difference:.0e}")
    return difference


if __name__ == "__main__":
    sys.exit(main())
