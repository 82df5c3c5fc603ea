"""A study of unchanged NetworkX code with the priority set, where it has least to gain."""

from __future__ import annotations

import math
import random
import timeit
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import Any
from unittest import mock

import networkx as nx

from ..report import show_factor
from ..settings import Settings
from ..timing import Rows

_BOUND = 1.3
_PRIORITY: Any = nx.config.backend_priority
_SMALL_SIZES = 3, 5, 8, 12, 16, 22, 30, 45, 70
_FEW = 1, 4, 8, 16, 40
_TURNS, _TURN_SECONDS, _ATTEMPTS = 3, 0.001, 20
_BETWEENNESS = "betweenness_centrality", "edge_betweenness_centrality"
_CLOSENESS = "closeness_centrality", "harmonic_centrality"
_NEED_ALL_PATHS = "diameter", "average_shortest_path_length", "barycenter", "wiener_index"

Call = Callable[[], object]
Cases = Iterator[tuple[str, str, Call]]  # The row, the graph, and the call.


def backend(settings: Settings) -> Rows:
    """calls with the priority set, against 1.3 times NetworkX's own time plus dispatch"""
    yield ["Call", "Cases", "Best", "Worst", "On", "NetworkX", "Dispatch", "With priority"]
    size = max(200, round(2000 * settings.scale))
    rows: dict[str, list[tuple[float, str, list[float]]]] = {}
    for cases in _small(), _disconnected(size), _few_nodes(size), _matrices(), _others(size):
        for row, graph, call in cases:
            times = _time(call)
            rows.setdefault(row, []).append((_ratio(times), graph, times))
    for row, results in rows.items():
        best = min(ours / own for _, _, (own, _, ours) in results)
        worst, graph, times = max(results)
        shown = [f"{seconds * 1e6:,.0f} µs" for seconds in times]
        yield [row, str(len(results)), show_factor(best), show_factor(worst), graph, *shown]
    if slowed := [row for row, results in rows.items() if max(results)[0] > _BOUND]:
        raise SystemExit(f"The backend slows down: {', '.join(slowed)}")


def _ratio(times: list[float]) -> float:
    """The time with priority over NetworkX's own. Dispatch may excuse a loss, but is no gain."""
    own, dispatch, ours = times
    return max(min(ours, own), ours - dispatch) / own


def _handover() -> float:
    """What the dispatcher takes to call a backend that does nothing."""
    ours, graph = import_module("adaptivebc._backend"), nx.path_graph(3)
    with (
        _PRIORITY(algos=["adaptivebc"]),
        mock.patch.multiple(ours, should_run=lambda *_: True, global_efficiency=len),
    ):
        return min(timeit.repeat(partial(nx.global_efficiency, graph), number=3, repeat=3)) / 3


def _time(call: Call) -> list[float]:
    """NetworkX's own time, that of dispatch, and the time with the priority set.

    Dispatch is one handover, or if more, what a backend that declines everything at once adds.
    Each is the best of some turns. A ratio near the bound gets more turns, as it may be noise.
    """
    ours = import_module("adaptivebc._backend")
    variants: list[tuple[list[str], object]] = [
        ([], ours.should_run),
        (["adaptivebc"], lambda *_: False),
        (["adaptivebc"], ours.should_run),
    ]

    def run() -> None:
        with suppress(nx.NetworkXError, nx.NetworkXNoPath):
            call()

    repeats = max(1, round(_TURN_SECONDS / timeit.timeit(run, number=1)))
    best, handover = [math.inf] * len(variants), math.inf
    for turn in range(1, _ATTEMPTS * _TURNS + 1):
        for i, (priority, should_run) in enumerate(variants):
            with (
                _PRIORITY(algos=priority),
                mock.patch.object(ours, "should_run", should_run),
            ):
                best[i] = min(best[i], timeit.timeit(run, number=repeats) / repeats)
        handover = min(handover, _handover())
        times = [best[0], max(handover, best[1] - best[0]), best[2]]
        if _ratio(times) < 0.5 or (turn >= _TURNS and _ratio(times) < 1.2):
            break
    return times


def _with_lengths(graph: Any) -> Any:
    draw = random.Random(1)
    for *_, data in graph.edges(data=True):
        data["length"] = 1 + draw.random()
    return graph


def _whole_graph_calls(graph: Any) -> Iterator[tuple[str, Call]]:
    for weight in None, "length":
        for name in *_BETWEENNESS, "percolation_centrality", *_NEED_ALL_PATHS:
            yield name, partial(getattr(nx, name), graph, weight=weight)
        for name in _CLOSENESS:
            yield name, partial(getattr(nx, name), graph, distance=weight)
    if not graph.is_directed():  # On others, NetworkX 3.6 may fail.
        group = partial(nx.group_betweenness_centrality, graph, [0])
        yield "group_betweenness_centrality", group
        yield "global_efficiency", partial(nx.global_efficiency, graph)
        yield "local_efficiency", partial(nx.local_efficiency, graph)
    yield "harmonic_diameter", partial(nx.harmonic_diameter, graph)
    yield "girvan_newman", lambda: next(nx.community.girvan_newman(graph))


def _small() -> Cases:
    for size in _SMALL_SIZES:
        graphs = {
            "path": nx.path_graph(size),
            "no edges": nx.empty_graph(size),
            "directed tree": nx.gn_graph(size, seed=1),
            "directed ring": nx.cycle_graph(size, nx.DiGraph),
        }
        if size <= 22:
            graphs["complete"] = nx.complete_graph(size)
        for name, graph in graphs.items():
            for row, call in _whole_graph_calls(_with_lengths(graph)):
                if row != "girvan_newman" or name != "complete":  # That takes seconds.
                    yield f"`{row}`, 3 to {_SMALL_SIZES[-1]} nodes", f"{name}, {size}", call


def _disconnected(size: int) -> Cases:
    social = nx.barabasi_albert_graph(size, 3, seed=1)
    with_sink = nx.DiGraph([(0, "sink"), *social.to_directed().edges])
    graphs = {
        "a lone node first": nx.disjoint_union(nx.empty_graph(1), social),
        "a lone node last": nx.disjoint_union(social, nx.empty_graph(1)),
        "a tree from its root": nx.gn_graph(size, seed=1).reverse(),
        "a sink second": with_sink,
    }
    for name, graph in graphs.items():
        _with_lengths(graph)
        for function in _NEED_ALL_PATHS:
            for weight in None, "length":
                call = partial(getattr(nx, function), graph, weight=weight)
                yield f"`{function}`, disconnected", name, call
    pairs = _with_lengths(nx.Graph((v, v + 1) for v in range(0, size, 2)))
    for function in _CLOSENESS:
        for weight in None, "length":
            call = partial(getattr(nx, function), pairs, distance=weight)
            yield f"`{function}`, disconnected", "separate edges", call


def _few_nodes(size: int) -> Cases:
    social = _with_lengths(nx.barabasi_albert_graph(size, 3, seed=1))
    graphs = {
        "social": social,
        "directed tree": _with_lengths(nx.gn_graph(size, seed=1)),
        "dense": _with_lengths(nx.gnp_random_graph(size // 10, 0.5, seed=1)),
        "view": social.subgraph(range(size // 4)),
    }
    for name, graph in graphs.items():
        for count in _FEW:
            few = random.Random(1).sample(list(graph), min(count, len(graph)))
            for weight in (None, "length") if count <= 8 else (None,):
                calls: dict[str, Call] = {
                    "harmonic_centrality(nbunch)": partial(
                        nx.harmonic_centrality, graph, few, weight
                    ),
                    "harmonic_centrality(sources)": partial(
                        nx.harmonic_centrality, graph, None, weight, few
                    ),
                    "eccentricity(v)": partial(nx.eccentricity, graph, few, weight=weight),
                }
                if count == 1:
                    closeness = partial(nx.closeness_centrality, graph, few[0], weight)
                    calls["closeness_centrality(u)"] = closeness
                if count <= 8:
                    for function in _BETWEENNESS:
                        sampled = partial(
                            getattr(nx, function), graph, count, weight=weight, seed=1
                        )
                        calls[f"{function}(k)"] = sampled
                    calls["betweenness_centrality_subset"] = partial(
                        nx.betweenness_centrality_subset, graph, few, few, weight=weight
                    )
                for row, call in calls.items():
                    yield f"`{row}`, a few nodes", f"{name}, {count}", call


def _matrices() -> Cases:
    for size in 30, 85, 120, 200:
        for share in 0.01, 0.03, 0.06, 0.12, 0.5:
            graph = _with_lengths(nx.gnp_random_graph(size, share, seed=1))
            call = partial(nx.floyd_warshall_numpy, graph, weight="length")
            yield "`floyd_warshall_numpy`", f"{size} nodes, {share:.0%} dense", call


def _others(size: int) -> Cases:
    social = nx.powerlaw_cluster_graph(size // 2, 3, 0.5, seed=1)
    egos = [nx.ego_graph(social, node) for node in social]
    row, graph = "`betweenness_centrality` of each ego graph", f"social, {len(social):,}"
    yield row, graph, lambda: [nx.betweenness_centrality(ego) for ego in egos]
    yield "`local_efficiency`", graph, partial(nx.local_efficiency, social)
    if tuple(map(int, nx.__version__.split(".")[:2])) >= (3, 7):
        ring = nx.cycle_graph(200)
        known: Any = {"sp": dict(nx.shortest_path_length(ring))}
        yield (
            "`closeness_centrality(sp)`",
            "ring, 200",
            partial(nx.closeness_centrality, ring, **known),
        )


STUDIES = (backend,)
