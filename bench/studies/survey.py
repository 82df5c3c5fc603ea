"""A search for cliffs: shape, lengths, measure and size are drawn together."""

from __future__ import annotations

import math
import time
import timeit
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import sparse

from .. import generate, install
from ..contestants import Igraph
from ..network import Floats, Network
from ..report import show_factor, show_seconds
from ..settings import Settings
from ..timing import Rows

SHAPES: dict[str, Callable[[int], Network]] = {
    make.__name__: make
    for make in (
        *(generate.streets, generate.one_way_streets, generate.grid, generate.tree),
        *(generate.feeder, generate.chains, generate.path, generate.cycle, generate.star),
        *(generate.caterpillar, generate.cactus, generate.windmill, generate.diamonds),
        *(generate.social, generate.links, *generate.ODD_SHAPES),
    )
}


def _with_zeros(random: Generator, count: int) -> Floats:
    return np.where(random.random(count) < 0.02, 0, random.uniform(1, 100, count))


LENGTHS: dict[str, Callable[[Generator, int], Floats | None]] = {
    "none": lambda random, count: None,
    "1 or 2": lambda random, count: random.integers(1, 3, count).astype(float),
    "tenths": lambda random, count: random.integers(1, 30, count) / 10,
    "floats": lambda random, count: random.uniform(1, 100, count),
    "lognormal": lambda random, count: random.lognormal(0, 3, count),
    "zeros": _with_zeros,
}
_CLEAN = "none", "floats"
_FEW = 100
_STEPS = 8  # of progress, before a call is extrapolated


class Measure(NamedTuple):
    """Our call on a Network; and igraph's for some of its sources, or its nearest to that."""

    ours: Callable[[Any, Any, Network], Callable[..., object]]
    peer: str
    sources: int | None = None


def _radius(network: Network) -> float:
    return 8 * network.median_length()


def _few(network: Network) -> list[int]:
    return list(range(0, network.vertices, network.vertices // _FEW))[:_FEW]


def _trips(network: Network) -> Any:
    """Ten from each vertex."""
    size = network.vertices
    return sparse.random_array((size, size), density=10 / size, rng=np.random.default_rng(0))


def _betweenness(**options: Callable[[Network], object]) -> Callable[..., Callable[..., object]]:
    return lambda bc, net, network: partial(
        bc.betweenness_centrality, net, **{name: make(network) for name, make in options.items()}
    )


MEASURES = {
    "betweenness": Measure(_betweenness(), "betweenness"),
    "edges": Measure(
        lambda bc, net, _: partial(bc.edge_betweenness_centrality, net), "betweenness"
    ),
    "sample": Measure(_betweenness(k=lambda _: _FEW, seed=lambda _: 0), "betweenness", _FEW),
    "cutoff": Measure(_betweenness(cutoff=_radius), "cutoff"),
    "decay": Measure(_betweenness(decay=lambda network: 0.1 / _radius(network)), "betweenness"),
    "group": Measure(
        lambda bc, net, network: partial(bc.group_betweenness_centrality, net, _few(network)[::20]),
        "betweenness",
    ),
    "trips": Measure(
        lambda bc, net, network: partial(bc.route_trips, net, _trips(network)), "betweenness"
    ),
    "closeness": Measure(lambda bc, net, _: partial(bc.closeness_centrality, net), "distances"),
    "harmonic": Measure(lambda bc, net, _: partial(bc.harmonic_centrality, net), "distances"),
    "accessibility": Measure(
        lambda bc, net, network: partial(bc.accessibility, net, decay=1 / _radius(network)),
        "distances",
    ),
    "matrix": Measure(
        lambda bc, net, network: partial(bc.distance_matrix, net, _few(network)), "matrix", _FEW
    ),
}


def survey(settings: Settings) -> Rows:
    """--draws random calls on 5,000 to 50,000 vertices, against clean lengths and igraph"""
    install.require(Igraph)
    yield ["Draw", "Shape", "Vertices", "Lengths", "Measure", "Time", "Against clean", "igraph"]
    slower = []
    for draw in settings.draws:
        random = np.random.default_rng(draw)
        shape = list(SHAPES)[draw % len(SHAPES)]
        kind, name = random.choice(list(LENGTHS)), random.choice(list(MEASURES))
        bare = SHAPES[shape](settings.size(round(5_000 * 10 ** random.random())))
        network, clean = (
            replace(bare, lengths=LENGTHS[each](random, len(bare.tails)))
            for each in (kind, "floats")
        )
        seconds = _ours(network, MEASURES[name], settings)
        twin = None if kind in _CLEAN else seconds / _ours(clean, MEASURES[name], settings)
        # igraph takes no zeros.
        lead = _igraph(clean if kind == "zeros" else network, MEASURES[name]) / seconds
        if lead < 1:
            slower.append(str(draw))
        cells = show_seconds(seconds), show_factor(twin), show_factor(lead)
        yield [str(draw), shape, f"{network.vertices:,}", kind, name, *cells]
    if slower:
        raise SystemExit(f"Slower than igraph in the draws {', '.join(slower)}")


class _LongEnoughError(Exception):
    """Ends a call, with the time that all of it would take."""


def _ours(network: Network, measure: Measure, settings: Settings) -> float:
    """A call that is still running after the patience is extrapolated from its progress."""
    library = import_module("adaptivebc")
    net = library.Network.from_edges(
        network.tails,
        network.heads,
        network.lengths,
        labels=range(network.vertices),
        directed=network.directed,
    )
    call = measure.ours(library, net, network)

    def watch(fraction: float) -> None:
        elapsed = time.perf_counter() - start
        if fraction > (steps[-1][1] if steps else 0):
            steps.append((elapsed, fraction))
        if elapsed > settings.patience and len(steps) >= _STEPS and fraction < 1:
            (before, earlier), (after, later) = steps[len(steps) // 2], steps[-1]
            raise _LongEnoughError(after + (1 - later) * (after - before) / (later - earlier))

    best = math.inf
    for _ in range(3):
        steps: list[tuple[float, float]] = []
        start = time.perf_counter()
        try:
            call(threads=settings.threads, progress=watch)
        except _LongEnoughError as stop:
            return float(stop.args[0])
        best = min(best, time.perf_counter() - start)
        if best > 0.05:
            break
    return best


def _igraph(network: Network, measure: Measure) -> float:
    """Extrapolated from a sample of sources. Under a cutoff igraph takes no sample, so a long call
    is charged only for its searches."""
    peer = Igraph(network, 1)
    graph, lengths = peer.graph, peer.lengths
    searches: dict[str, Callable[[list[int]], object]] = {
        "betweenness": peer.sample,
        "distances": lambda sources: graph.harmonic_centrality(sources, "out", weights=lengths),
        "matrix": lambda sources: graph.distances(sources, weights=lengths),
        "cutoff": lambda sources: graph.harmonic_centrality(
            sources, "out", _radius(network), lengths
        ),
    }

    def seconds(count: int) -> float:
        sources = np.random.default_rng(1).permutation(network.vertices)[:count].tolist()
        start = time.perf_counter()
        searches[measure.peer](sources)
        return time.perf_counter() - start

    fixed, count = min(seconds(1), seconds(1)), 16
    while (taken := seconds(count)) < 0.03 + 2 * fixed and count < network.vertices:
        count = min(4 * count, network.vertices)
    whole = fixed + (taken - fixed) * (measure.sources or network.vertices) / count
    if measure.peer == "cutoff" and whole < 1:
        return timeit.timeit(partial(peer.score, cutoff=_radius(network)), number=1)
    return whole


STUDIES = (survey,)
