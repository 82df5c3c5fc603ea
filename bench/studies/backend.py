"""Studies of unchanged NetworkX code with the priority set: where it gains least, and its loops."""

from __future__ import annotations

import math
import random
import time
import timeit
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from importlib import import_module
from itertools import islice, product
from typing import Any, NamedTuple

import networkx as nx

from ..network import Network
from ..report import show_factor, show_seconds
from ..settings import Settings
from ..timing import Rows, best_run, best_times

# The promise is that no call takes over this many times NetworkX's time, plus the allowance.
_FACTOR = 1.5
_ALLOWANCE_SECONDS = 0.001

_PRIORITY: Any = nx.config.backend_priority
_SMALL_SIZES = 3, 8, 15, 16, 24, 45
_FEW = 1, 4, 8, 16, 40
# A call that seems near the bound is timed up to this often, since that may be noise.
_MOST_TURNS = 15
_BETWEENNESS = "betweenness_centrality", "edge_betweenness_centrality"
_CLOSENESS = "closeness_centrality", "harmonic_centrality"
_OTHER_CENTRALITIES = "percolation_centrality", "load_centrality", "closeness_vitality"
_NEED_ALL_PATHS = "diameter", "center", "average_shortest_path_length", "barycenter", "wiener_index"
# In the study of loops, NetworkX's times are extrapolated from this many random sources.
_SAMPLED_SOURCES = 24
# Our generators begin with NetworkX's searches and small slices, so the first rows are timed apart.
_FIRST_ROWS, _LATER_ROWS = 128, 512
# With lengths, the histogram has about this many bins.
_BINS = 100

Call = Callable[[], object]
Cases = Iterator[tuple[str, str, Call]]  # Each case is its row, its graph's name, and the call.


class Times(NamedTuple):
    """The seconds of CPU time that a call takes, on all threads together."""

    in_networkx: float
    by_priority: float

    @property
    def share_of_bound(self) -> float:
        return self.by_priority / (_FACTOR * self.in_networkx + _ALLOWANCE_SECONDS)


def backend(settings: Settings) -> Rows:
    """calls with the priority set, against 1.5 times NetworkX's own time plus a millisecond"""
    yield ["Call", "Cases", "Worst share of the bound", "On", "NetworkX", "With priority"]
    size = max(200, round(2000 * settings.scale))
    rows: dict[str, list[tuple[Times, str]]] = {}
    kinds = _small, _disconnected, _few_sources, _short_searches, _bounded, _matrices, _others
    for cases in *kinds, _stopped_early, _load_within_cutoffs:
        for row, graph, call in cases(size):
            rows.setdefault(row, []).append((_time(call), graph))
    broken = []
    for row, results in rows.items():
        worst, graph = max(results, key=lambda result: result[0].share_of_bound)
        shown = [f"{seconds * 1e6:,.0f} µs" for seconds in worst]
        yield [row, str(len(results)), show_factor(worst.share_of_bound), graph, *shown]
        if worst.share_of_bound > 1:
            broken.append(row)
    if broken:
        raise SystemExit(f"The backend breaks its promise for: {', '.join(broken)}")


def _time(call: Call) -> Times:
    """Return the best of some turns. The first also loads the library, which is not counted."""
    best = Times(math.inf, math.inf)
    for turn in range(1, _MOST_TURNS + 1):
        in_networkx = min(best.in_networkx, _cpu_seconds(call, priority=[]))
        by_priority = min(best.by_priority, _cpu_seconds(call, priority=["adaptivebc"]))
        best = Times(in_networkx, by_priority)
        if best.share_of_bound < 0.3 or (turn >= 3 and best.share_of_bound < 0.85):
            break
    return best


def _cpu_seconds(call: Call, priority: list[str]) -> float:
    def run() -> None:
        with suppress(nx.NetworkXError, nx.NetworkXNoPath):
            call()

    with _PRIORITY(algos=priority):
        return timeit.timeit(run, timer=time.process_time, number=1)


def _with_lengths(graph: Any) -> Any:
    draw = random.Random(1)
    for *_, data in graph.edges(data=True):
        data["length"] = 1 + draw.random()
    return graph


def _whole_graph_calls(graph: Any) -> Iterator[tuple[str, Call]]:
    for weight in None, "length":
        for name in *_BETWEENNESS, *_OTHER_CENTRALITIES, *_NEED_ALL_PATHS:
            yield name, partial(getattr(nx, name), graph, weight=weight)
        yield "shortest_path_length", partial(_take_rows, None, graph, weight, None)
        for name in _CLOSENESS:
            yield name, partial(getattr(nx, name), graph, distance=weight)
    if not graph.is_directed():  # On others, NetworkX 3.6 may fail.
        group = partial(nx.group_betweenness_centrality, graph, [0])
        yield "group_betweenness_centrality", group
        yield "global_efficiency", partial(nx.global_efficiency, graph)
        yield "local_efficiency", partial(nx.local_efficiency, graph)
    yield "harmonic_diameter", partial(nx.harmonic_diameter, graph)
    yield "girvan_newman", lambda: next(nx.community.girvan_newman(graph))


def _small(_size: int) -> Cases:
    """Here our fixed cost is the danger."""
    for size in _SMALL_SIZES:
        graphs = {
            "path": nx.path_graph(size),
            "no edges": nx.empty_graph(size),
            "directed tree": nx.gn_graph(size, seed=1),
            "directed ring": nx.cycle_graph(size, nx.DiGraph),
        }
        if size <= 24:
            graphs["complete"] = nx.complete_graph(size)
        for name, graph in graphs.items():
            for row, call in _whole_graph_calls(_with_lengths(graph)):
                if row != "girvan_newman" or name != "complete":  # That takes seconds.
                    yield f"`{row}`, 3 to {_SMALL_SIZES[-1]} nodes", f"{name}, {size}", call


def _disconnected(size: int) -> Cases:
    """NetworkX gives up on these graphs after one search or a few."""
    social = nx.barabasi_albert_graph(size, 3, seed=1)
    with_sink = nx.DiGraph([(0, "sink"), *social.to_directed().edges])
    graphs = {
        "a lone node first": nx.disjoint_union(nx.empty_graph(1), social),
        "a lone node last": nx.disjoint_union(social, nx.empty_graph(1)),
        "a tree from its root": nx.gn_graph(size, seed=1).reverse(),
        "a sink second": with_sink,
        "a sink fourth": nx.DiGraph([(0, 1), (0, 2), (0, "sink"), *social.to_directed().edges]),
        "no edges": nx.empty_graph(size),
    }
    for name, graph in graphs.items():
        _with_lengths(graph)
        for function in _NEED_ALL_PATHS:
            for weight in None, "length":
                call = partial(getattr(nx, function), graph, weight=weight)
                yield f"`{function}`, disconnected", name, call


def _few_sources(size: int) -> Cases:
    """A few searches may take less time than reading the graph."""
    social = _with_lengths(nx.barabasi_albert_graph(size, 3, seed=1))
    dense = nx.gnp_random_graph(size // 10, 0.5, seed=1)
    graphs = {
        "social": social,
        "directed tree": _with_lengths(nx.gn_graph(size, seed=1)),
        "dense": _with_lengths(dense),
        "no edges": nx.empty_graph(size),
        "a dense core among lone nodes": nx.disjoint_union(dense, nx.empty_graph(size)),
        "view": social.subgraph(range(size // 4)),
        "filtered view": nx.subgraph_view(nx.empty_graph(size), filter_node=lambda v: v > 0),
    }
    for name, graph in graphs.items():
        for count in _FEW:
            few = random.Random(1).sample(list(graph), min(count, len(graph)))
            for weight in (None, "length") if count <= 8 else (None,):
                for row, call in _calls_from(graph, few, weight):
                    yield f"`{row}`, a few sources", f"{name}, {count}", call


def _calls_from(graph: Any, few: list[Any], weight: str | None) -> Iterator[tuple[str, Call]]:
    harmonic = partial(nx.harmonic_centrality, graph, distance=weight)
    yield "harmonic_centrality(nbunch)", partial(harmonic, nbunch=few)
    yield "harmonic_centrality(sources)", partial(harmonic, sources=few)
    yield "harmonic_centrality(nbunch, sources)", partial(harmonic, nbunch=few, sources=few)
    yield "eccentricity(v)", partial(nx.eccentricity, graph, few, weight=weight)
    if len(few) == 1:
        yield "closeness_centrality(u)", partial(nx.closeness_centrality, graph, few[0], weight)
    if len(few) <= 16:
        for name in _BETWEENNESS:
            yield f"{name}(k)", partial(getattr(nx, name), graph, len(few), weight=weight, seed=1)
        subset = partial(nx.betweenness_centrality_subset, graph, few, few, weight=weight)
        yield "betweenness_centrality_subset", subset


def _short_searches(size: int) -> Cases:
    """NetworkX searches from many nodes of these graphs, but no search gets far."""
    pairs = [(v, v + 1) for v in range(0, size, 2)]
    graphs = {
        "no edges": nx.empty_graph(size),
        "separate edges": nx.Graph(pairs),
        "separate parallel arcs": nx.MultiDiGraph(pairs * 20),
        "arcs from one half to the other": nx.DiGraph(
            (tail, ~head) for tail in range(size // 20) for head in range(size // 20)
        ),
    }
    for name, graph in graphs.items():
        _with_lengths(graph)
        for weight in None, "length":
            for function in _CLOSENESS:
                call = partial(getattr(nx, function), graph, distance=weight)
                yield f"`{function}`, short searches", name, call
            call = partial(nx.load_centrality, graph, weight=weight)
            yield "`load_centrality`, short searches", name, call
            for one_in in 3, 10, 16, 20, 40:
                some = list(graph)[::one_in]
                call = partial(nx.harmonic_centrality, graph, some, weight, some)
                yield "`harmonic_centrality(nbunch, sources)`, short searches", name, call
        if not graph.is_directed():
            yield "`global_efficiency`, short searches", name, partial(nx.global_efficiency, graph)
    levels = partial(nx.community.girvan_newman, graphs["no edges"])
    yield "`girvan_newman`, short searches", "no edges", lambda: next(levels())


def _take_rows(count: int | None, graph: Any, weight: str | None, cutoff: int | None) -> None:
    """Take so many rows of all distances, or all rows, and drop each at once."""
    if weight is None:
        rows = nx.all_pairs_shortest_path_length(graph, cutoff)
    else:
        rows = nx.all_pairs_dijkstra_path_length(graph, cutoff, weight)
    deque(islice(rows, count), maxlen=0)


def _graphs_for_cutoffs(size: int) -> dict[str, Any]:
    """Return graphs in which NetworkX's searches are quick, for the size of their results."""
    social = _with_lengths(nx.barabasi_albert_graph(size // 4, 3, seed=1))
    graphs = {
        "path": nx.path_graph(size // 4),
        "star": nx.star_graph(size // 4),
        "dense": nx.gnp_random_graph(size // 20, 0.5, seed=1),
        "separate rings": nx.disjoint_union_all([nx.cycle_graph(20)] * (size // 10)),
        "lone nodes first": nx.disjoint_union(nx.empty_graph(size), social),
        "parallel arcs": nx.MultiDiGraph([*nx.path_graph(size // 10).edges] * 10),
    }
    graphs = {name: _with_lengths(graph) for name, graph in graphs.items()}
    return graphs | {"social": social, "view": social.subgraph(range(size // 16))}


def _stopped_early(size: int) -> Cases:
    """A caller may leave a generator at any row, even just after we have copied the graph."""
    for name, graph in _graphs_for_cutoffs(size).items():
        for weight, cutoff in product((None, "length"), (None, 0, 3)):
            function = "shortest" if weight is None else "dijkstra"
            for count in 1, 17, 33, 65, 130, None:
                call = partial(_take_rows, count, graph, weight, cutoff)
                case = f"{name}, cutoff {cutoff}, {count or 'all'} rows"
                yield f"`all_pairs_{function}_path_length`", case, call


def _load_within_cutoffs(size: int) -> Cases:
    """Lengths are from 1 to 2, so the least cutoff lets no edge through."""
    for name, graph in _graphs_for_cutoffs(size).items():
        for weight, cutoff in product((None, "length"), (0.5, 1.1, 2)):
            call = partial(nx.load_centrality, graph, cutoff=cutoff, weight=weight)
            yield "`load_centrality(cutoff)`", f"{name}, {cutoff}", call


def _bounded(size: int) -> Cases:
    """With usebounds, NetworkX needs as few as two searches. Halves add up without rounding."""
    graphs = {
        "path": nx.path_graph(size),
        "star": nx.star_graph(size),
        "dense with a tail": nx.lollipop_graph(size // 10, 10),
        "separate cliques": nx.caveman_graph(size // 40, 40),
    }
    for name, graph in graphs.items():
        nx.set_edge_attributes(graph, 2, "whole")
        nx.set_edge_attributes(graph, 0.5, "half")
        nx.set_edge_attributes(graph, 2.0, "whole float")
        for weight in None, "whole", "whole float", "half":
            call: Call = partial(nx.diameter, graph, usebounds=True, weight=weight)
            yield "`diameter(usebounds)`", f"{name}, {weight}", call
            if name == "path":  # On the others, NetworkX needs a search from most nodes.
                call = partial(nx.center, graph, usebounds=True, weight=weight)
                yield "`center(usebounds)`", f"{name}, {weight}", call


def _matrices(_size: int) -> Cases:
    for size in 16, 30, 50, 85, 120, 200:
        for share in 0, 0.01, 0.03, 0.06, 0.12, 0.5:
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


def loops(settings: Settings) -> Rows:
    """all distances as dicts and load centrality beside NetworkX, and the histogram of distances"""
    yield ["Graph", "Call", "Time", "Beside", "Its time", "Faster"]
    config = nx.config.backends["adaptivebc"]
    for network in settings.networks():
        with config(threads=settings.threads, progress=False):
            results = [*_time_loops(network), _time_histogram(network, settings)]
        for name, seconds, other, other_seconds in results:
            beside = other, show_seconds(other_seconds), show_factor(other_seconds / seconds)
            yield [network.name, f"`{name}`", show_seconds(seconds), *beside]


def _time_loops(network: Network) -> Iterator[tuple[str, float, str, float]]:
    """Yield each function's name and its time with the priority set, beside NetworkX's time."""
    graph, draw = network.to_networkx(), random.Random(1)
    for *_, edge in graph.edges(data=True):
        edge.setdefault("weight", 1 + draw.random())
    sources = draw.sample(list(graph), min(_SAMPLED_SOURCES, len(graph)))
    # This is the search that NetworkX's load_centrality makes from each source.
    load_from = import_module("networkx.algorithms.centrality.load")._node_betweenness
    searches: dict[str, Callable[..., object]] = {
        "all_pairs_shortest_path_length": nx.single_source_shortest_path_length,
        "all_pairs_dijkstra_path_length": nx.single_source_dijkstra_path_length,
        "load_centrality": partial(load_from, cutoff=None, normalized=False, weight=network.weight),
    }
    for name, search in searches.items():
        sampled = _seconds_to_take((search(graph, source) for source in sources), len(sources))
        theirs = sampled * len(graph) / len(sources)
        with _PRIORITY(algos=["adaptivebc"]):
            if name == "load_centrality":
                ours, _ = best_run(partial(nx.load_centrality, graph, weight=network.weight))
            else:
                ours = _seconds_for_all(getattr(nx, name)(graph), len(graph))
        yield name, ours, "NetworkX", theirs


def _seconds_to_take(rows: Iterator[object], count: int) -> float:
    start = time.perf_counter()
    deque(islice(rows, count), maxlen=0)
    return time.perf_counter() - start


def _seconds_for_all(rows: Iterator[object], row_count: int) -> float:
    """Time the first rows of a generator and some later ones, which stand for all the rest."""
    first = _seconds_to_take(rows, _FIRST_ROWS)
    later = _seconds_to_take(rows, _LATER_ROWS)
    return first + later * max(1, (row_count - _FIRST_ROWS) / _LATER_ROWS)


def _time_histogram(network: Network, settings: Settings) -> tuple[str, float, str, float]:
    library, graph = import_module("adaptivebc"), network.to_adaptivebc()
    options = {"threads": settings.threads, "progress": False}
    width = None
    if network.lengths is not None:
        some_rows = library.distance_matrix(graph, range(0, len(graph), len(graph) // 8 or 1))
        width = some_rows[some_rows < math.inf].max() / _BINS or 1
    histogram, harmonic = best_times(
        partial(library.distance_histogram, graph, width=width, **options),
        partial(library.harmonic_centrality, graph, **options),
    )
    return "distance_histogram", histogram, "`harmonic_centrality`", harmonic


STUDIES = (backend, loops)
