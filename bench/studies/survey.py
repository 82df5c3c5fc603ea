"""A search for cliffs: shape, lengths, measure, size and a small change are drawn together."""

from __future__ import annotations

import math
import time
import timeit
from collections.abc import Callable
from dataclasses import replace
from fnmatch import fnmatch
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from numpy.random import Generator
from scipy import sparse

from .. import generate, install
from ..contestants import Igraph
from ..network import Floats, Network
from ..report import show_factor, show_seconds
from ..settings import Settings
from ..timing import Rows, extrapolated_time

_MOST_AGAINST_TWIN = 3
_NOISE_SECONDS = 0.02  # A smaller difference between two times is no finding.
_FEW = 100


def _full_matrix(vertices: int) -> Network:
    """Far smaller than the other shapes, since its edges grow with the square of its size."""
    return generate.complete(max(4, vertices // 32))


SHAPES: dict[str, Callable[[int], Network]] = {
    make.__name__.lstrip("_"): make
    for make in (
        *(generate.streets, generate.one_way_streets, generate.grid, generate.tree),
        *(generate.feeder, generate.chains, generate.path, generate.cycle, generate.star),
        *(generate.caterpillar, generate.cactus, generate.windmill, generate.diamonds),
        *(generate.social, generate.links, _full_matrix, *generate.ODD_SHAPES),
    )
}


def _with_zeros(random: Generator, count: int) -> Floats:
    return np.where(random.random(count) < 0.02, 0, random.uniform(1, 100, count))


LENGTHS: dict[str, Callable[[Generator, int], Floats | None]] = {
    "none": lambda random, count: None,
    "1 or 2": lambda random, count: random.integers(1, 3, count).astype(float),
    "0.1 or 0.2": lambda random, count: random.integers(1, 3, count) / 10,
    "whole": lambda random, count: random.integers(1, 10, count).astype(float),
    "tenths": lambda random, count: random.integers(1, 30, count) / 10,
    "floats": lambda random, count: random.uniform(1, 100, count),
    "lognormal": lambda random, count: random.lognormal(0, 3, count),
    "zeros": _with_zeros,
}


class Measure(NamedTuple):
    """Our call on a Network; and igraph's for some of its sources, or its nearest to that."""

    ours: Callable[[Any, Any, Network], Callable[..., object]]
    peer: str | None
    sources: int | None = None


def _radius(network: Network) -> float:
    return 8 * network.median_length()


def _spread(network: Network, count: int) -> list[int]:
    return list(range(0, network.vertices, max(1, network.vertices // count)))[:count]


def _trips(network: Network) -> Any:
    """Ten from each vertex."""
    size = network.vertices
    density = min(1, 10 / size)
    return sparse.random_array((size, size), density=density, rng=np.random.default_rng(0))


def _function(
    name: str, **options: Callable[[Network], object]
) -> Callable[..., Callable[..., object]]:
    """A function of the library, with options that are made from the graph."""
    return lambda bc, net, network: partial(
        getattr(bc, name), net, **{option: make(network) for option, make in options.items()}
    )


_betweenness = partial(_function, "betweenness_centrality")

MEASURES = {
    "betweenness": Measure(_betweenness(), "betweenness"),
    "edges": Measure(_function("edge_betweenness_centrality"), "betweenness"),
    "sample": Measure(
        _betweenness(k=lambda network: min(_FEW, network.vertices), seed=lambda _: 0),
        "betweenness",
        _FEW,
    ),
    "cutoff": Measure(_betweenness(cutoff=_radius), "cutoff"),
    "decay": Measure(_betweenness(decay=lambda network: 0.1 / _radius(network)), "betweenness"),
    "group": Measure(
        _function("group_betweenness_centrality", C=partial(_spread, count=5)), "betweenness"
    ),
    "trips": Measure(_function("route_trips", trips=_trips), "betweenness"),
    "closeness": Measure(_function("closeness_centrality"), "distances"),
    "harmonic": Measure(_function("harmonic_centrality"), "distances"),
    "gravity": Measure(
        _function("accessibility", decay=lambda network: 1 / _radius(network)), "distances"
    ),
    "reach": Measure(_function("accessibility", cutoff=lambda network: 3 * _radius(network)), None),
    "diameter": Measure(_function("diameter"), "distances"),
    "eccentricity": Measure(_function("eccentricity"), "distances"),
    "efficiency": Measure(_function("local_efficiency"), None),
    "matrix": Measure(
        _function("distance_matrix", sources=partial(_spread, count=_FEW)), "matrix", _FEW
    ),
    "rows": Measure(_function("distance_matrix", sources=partial(_spread, count=10)), "matrix", 10),
    "one": Measure(_function("closeness_centrality", u=lambda _: 0), "distances", 1),
}


class Draw(NamedTuple):
    """The names of what has been drawn."""

    shape: str
    lengths: str
    measure: str
    change: str


class Input(NamedTuple):
    """A graph, and how the library reads it."""

    network: Network
    zones: list[int] | None = None
    # If this is not None, the graph is a grid that is read as a map, with these further arguments.
    as_lines: dict[str, Any] | None = None

    def read(self) -> Any:
        reader, network = import_module("adaptivebc").Network, self.network
        if self.as_lines is not None:
            lines = generate.lines_of_grid(network)
            return reader.from_lines(lines, lengths=network.lengths, **self.as_lines)
        options = {"labels": range(network.vertices), "directed": network.directed}
        columns = network.tails, network.heads, network.lengths
        return reader.from_edges(*columns, zones=self.zones, **options)


def _make(draw: Draw, vertices: int, random: Generator) -> Network:
    if draw.shape == "citations":  # The work of a few sources differs much from seed to seed.
        bare = generate.citations(vertices, int(random.integers(1000)))
    else:
        bare = SHAPES[draw.shape](vertices)
    return replace(bare, lengths=LENGTHS[draw.lengths](random, len(bare.tails)))


def _with_length(network: Network, edges: list[int], length: float) -> Network:
    lengths = np.ones(len(network.tails)) if network.lengths is None else network.lengths.copy()
    lengths[edges] = length
    return replace(network, lengths=lengths)


# Each change returns a twin, and an input that should take about as long.


def _untidy_lengths(draw: Draw, vertices: int, random: Generator) -> tuple[Input, Input]:
    network = _make(draw, vertices, random)
    if network.lengths is not None and draw.lengths in ("0.1 or 0.2", "tenths"):
        tidy = (10 * network.lengths).round()
    else:
        tidy = random.uniform(1, 100, len(network.tails))
    return Input(replace(network, lengths=tidy)), Input(network)


def _one_zone(draw: Draw, vertices: int, random: Generator) -> tuple[Input, Input]:
    network = _make(draw, vertices, random)
    return Input(network), Input(network, zones=[int(random.integers(network.vertices))])


def _one_tiny_length(draw: Draw, vertices: int, random: Generator) -> tuple[Input, Input]:
    network = _make(draw, vertices, random)
    edges, usual = [int(random.integers(len(network.tails)))], network.median_length()
    twin, odd = (_with_length(network, edges, length) for length in (2 * usual, 1e-6 * usual))
    return Input(twin), Input(odd)


def _fewer_cycles(draw: Draw, vertices: int, random: Generator) -> tuple[Input, Input]:
    """The twin also has some of the arcs the other way round, which only adds work."""
    network = _make(draw, vertices, random)
    return Input(generate.returned(network)), Input(network)


def _past_a_round_size(draw: Draw, vertices: int, random: Generator) -> tuple[Input, Input]:
    """Thresholds in the library tend to be powers of two."""
    threshold = 2 ** round(math.log2(vertices))
    below, above = (_make(draw, round(share * threshold), random) for share in (0.98, 1.02))
    return Input(below), Input(above)


def _one_ban(draw: Draw, vertices: int, random: Generator) -> tuple[Input, Input]:
    town = _make(draw, vertices, random)
    ban = {"turns": {(0, 1): math.inf}}
    return Input(town, as_lines={}), Input(town, as_lines=ban)


def _two_zero_lines(draw: Draw, vertices: int, random: Generator) -> tuple[Input, Input]:
    town = _make(draw, vertices, random)
    twin, odd = (_with_length(town, [0, 1], length) for length in (town.median_length(), 0))
    return Input(twin, as_lines={}), Input(odd, as_lines={})


CHANGES = {
    "lengths": _untidy_lengths,
    "zone": _one_zone,
    "tiny": _one_tiny_length,
    "cycles": _fewer_cycles,
    "size": _past_a_round_size,
    "ban": _one_ban,
    "zero lines": _two_zero_lines,
}
_CHANGES_OF_MAPS = "ban", "zero lines"
_CHANCES_OF_CHANGES = 0.3, 0.2, 0.15, 0.1, 0.15, 0.05, 0.05


def survey(settings: Settings) -> Rows:
    """--draws random calls beside a twin and igraph; --only keeps the draws with all its names"""
    install.require(Igraph)
    names = ["Shape", "Lengths", "Measure", "Change"]
    yield ["Draw", *names, "Vertices", "Time", "Against twin", "Lead over igraph"]
    cliffs = []
    for seed in settings.draws:
        random = np.random.default_rng(seed)
        draw = _draw(seed, random)
        if not all(any(fnmatch(name, pattern) for name in draw) for pattern in settings.only):
            continue
        measure = MEASURES[draw.measure]
        vertices = settings.size(_draw_size(draw, random))
        twin, odd = CHANGES[draw.change](draw, vertices, random)
        cells = [str(seed), *draw, f"{odd.network.vertices:,}"]
        try:
            twin_seconds, seconds = (_ours(each, measure, settings) for each in (twin, odd))
        except (nx.NetworkXException, ValueError):  # such as the diameter of separate pieces
            yield [*cells, "refused", "-", "-"]
            continue
        igraph_seconds = _igraph(odd, measure)
        if seconds > min(_MOST_AGAINST_TWIN * twin_seconds, igraph_seconds) + _NOISE_SECONDS:
            cliffs.append(str(seed))
        lead = None if math.isinf(igraph_seconds) else igraph_seconds / seconds
        yield [*cells, show_seconds(seconds), *map(show_factor, (seconds / twin_seconds, lead))]
    if cliffs:
        raise SystemExit(f"Too slow beside the twin or igraph in the draws {', '.join(cliffs)}")


def _draw(seed: int, random: Generator) -> Draw:
    change = str(random.choice(list(CHANGES), p=_CHANCES_OF_CHANGES))
    shapes = list(SHAPES)
    if change in _CHANGES_OF_MAPS:
        shapes = ["grid"]
    elif change == "cycles":
        shapes = ["citations", "papers", "layers", "one_way_grid"]
    shape = shapes[seed % len(shapes)]
    lengths, measure = str(random.choice(list(LENGTHS))), str(random.choice(list(MEASURES)))
    return Draw(shape, lengths, measure, change)


def _draw_size(draw: Draw, random: Generator) -> int:
    """From 5,000 to 50,000 vertices, but fewer for a map, and more for a few searches."""
    vertices = 5_000 * 10 ** random.random()
    if draw.change in _CHANGES_OF_MAPS:
        vertices /= 5
    elif draw.measure in ("rows", "one"):
        vertices *= 4
    return round(vertices)


def _ours(given: Input, measure: Measure, settings: Settings) -> float:
    net = given.read()
    # The measures choose their nodes by number, and the nodes of a map are its lines.
    numbered = replace(given.network, vertices=len(net))
    call = measure.ours(import_module("adaptivebc"), net, numbered)
    return extrapolated_time(partial(call, threads=settings.threads), settings.patience)


def _igraph(given: Input, measure: Measure) -> float:
    """Extrapolated from a sample of sources, or infinite if igraph has nothing like the call.

    Under a cutoff igraph takes no sample, so a long call is charged only for its searches.
    """
    network = given.network
    if measure.peer is None or given.as_lines is not None:
        return math.inf
    if network.lengths is not None:  # igraph takes no zeros.
        network = replace(network, lengths=np.where(network.lengths > 0, network.lengths, 1))
    search_name = measure.peer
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
        searches[search_name](sources)
        return time.perf_counter() - start

    if measure.sources is not None and measure.sources < _FEW:
        return min(seconds(measure.sources), seconds(measure.sources))
    fixed, count = min(seconds(1), seconds(1)), 16
    while (taken := seconds(count)) < 0.03 + 2 * fixed and count < network.vertices:
        count = min(4 * count, network.vertices)
    whole = fixed + (taken - fixed) * (measure.sources or network.vertices) / count
    if measure.peer == "cutoff" and whole < 1:
        return timeit.timeit(partial(peer.score, cutoff=_radius(network)), number=1)
    return whole


STUDIES = (survey,)
