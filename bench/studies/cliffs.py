"""Ordinary inputs that could be far slower than a clean twin of the same size."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fnmatch import fnmatch
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array, csgraph

from .. import generate, install
from ..contestants import Igraph
from ..network import Floats, Network
from ..report import show_factor, show_seconds
from ..settings import Settings
from ..timing import Rows, best_times

_Call = Callable[[], object]
_Cases = Iterator[tuple[str, _Call, _Call]]  # A name, the clean twin, and the input.


class _Kind(NamedTuple):
    """A kind of awkward input, which may take at most so many times as long as its twin."""

    cases: Callable[[Settings], _Cases]
    most: float


def cliffs(settings: Settings) -> Rows:
    """awkward inputs beside their clean twins; fails if one takes too long for its kind"""
    yield ["Input", "Clean twin", "Time", "Against clean", "At most"]
    steep = []
    for kind, (cases, most) in _KINDS.items():
        if not any(fnmatch(kind, pattern) for pattern in settings.only):
            continue
        for name, clean, odd in cases(settings):
            before, after = best_times(clean, odd)
            factors = show_factor(after / before), show_factor(most)
            yield [name, show_seconds(before), show_seconds(after), *factors]
            if after > most * before:
                steep.append(name)
    if steep:
        raise SystemExit(f"Too slow beside the clean twin: {'; '.join(steep)}.")


def _call(
    settings: Settings,
    network: Network,
    lengths: Floats | None = None,
    measure: str = "betweenness_centrality",
    zones: list[int] | None = None,
    **options: Any,
) -> _Call:
    """A measure of a graph that has been read already, with other lengths if they are given."""
    library = import_module("adaptivebc")
    graph = library.Network.from_edges(
        network.tails,
        network.heads,
        network.lengths if lengths is None else lengths,
        directed=network.directed,
        labels=range(network.vertices),
        zones=zones,
    )
    function = getattr(library, measure)
    return partial(function, graph, threads=settings.threads, progress=False, **options)


def _wide_floats(settings: Settings) -> _Cases:
    call, random = partial(_call, settings), np.random.default_rng(1)
    grid = generate.grid(settings.size(70 * 70))
    metres = random.lognormal(4, 1, len(grid.tails))
    for name, diameters in (
        ("even", random.uniform(0.05, 1.2, len(metres))),
        ("mostly small", 0.05 * 24 ** random.random(len(metres))),
    ):
        resistances = metres / diameters**4.87
        yield f"Pipes of {name} diameters", call(grid, metres), call(grid, resistances)

    grid = generate.grid(settings.size(60 * 60))
    seconds = (random.random(len(grid.tails)) ** 2 * 90).round(6) + 0.001
    yield "A grid with tolerance 1e-6", call(grid, seconds), call(grid, seconds, tolerance=1e-6)

    social = generate.attachment(settings.size(2_000))
    spread = 10 ** random.uniform(-14, 0, len(social.tails))
    yield "Social, spread over 14 decades", call(social), call(social, spread)


def _roads(settings: Settings) -> _Cases:
    call, random = partial(_call, settings), np.random.default_rng(2)
    if settings.graphs is None:
        roads = generate.one_way_streets(settings.size(30_000))
    else:
        roads = next(replace(settings, only=["road-sydney"]).networks())
    assert roads.lengths is not None
    floats = roads.lengths * random.uniform(0.9, 1.1, len(roads.lengths))
    clean, lognormal = call(roads, floats), random.lognormal(0, 3, len(floats))
    penalised = floats * np.where(random.random(len(floats)) < 0.05, 1e6, 1)
    yield f"{roads.name}, lognormal lengths of sigma 3", clean, call(roads, lognormal)
    yield f"{roads.name}, a twentieth times 1e6", clean, call(roads, penalised)


def _dead_ends(settings: Settings) -> _Cases:
    call, random = partial(_call, settings), np.random.default_rng(3)
    grid, count = generate.grid(settings.size(70 * 70)), 200
    tails = np.append(grid.tails, random.integers(0, grid.vertices, count))
    heads = np.append(grid.heads, grid.vertices + np.arange(count))
    town = Network("town", "road", grid.vertices + count, tails, heads)
    short = random.uniform(1, 2, len(tails))
    long = short * np.where(heads < grid.vertices, 1, 1e6)
    for name, options in _demands(town).items():
        clean, odd = call(town, short, **options), call(town, long, **options)
        yield f"A grid with long dead ends, {name}", clean, odd


def _demands(network: Network) -> dict[str, dict[str, Any]]:
    pairs = np.random.default_rng(4).integers(0, network.vertices, (20_000, 2)).tolist()
    return {
        "decay": {"decay": 0.01},
        "a group": {"measure": "group_betweenness_centrality", "C": [0, 5, 10]},
        "trips": {"measure": "route_trips", "trips": dict.fromkeys(map(tuple, pairs), 1)},
    }


def _trees(settings: Settings) -> _Cases:
    call, random = partial(_call, settings), np.random.default_rng(5)
    for shape in (generate.star, generate.caterpillar):
        tree = shape(settings.size(100_000))
        tree = replace(tree, lengths=random.uniform(1, 2, len(tree.tails)))
        measures = _demands(tree) | {"eccentricity": {"measure": "eccentricity"}}
        del measures["trips"]
        for name, options in measures.items():
            yield f"A {tree.name} with lengths, {name}", call(tree), call(tree, **options)


def _correlations(settings: Settings) -> _Cases:
    random, size = np.random.default_rng(6), settings.size(2_000)
    signals = random.normal(size=(size, 8)) @ random.normal(size=(8, 100))
    correlations = np.asarray(np.corrcoef(signals + random.normal(size=signals.shape)))
    tails, heads = np.triu_indices(size, 1)
    genes = Network("genes", "other", size, tails, heads, abs(correlations[tails, heads]) ** -12)
    closeness = _call(settings, genes, measure="closeness_centrality")
    yield "Closeness by abs(corr)**12, beside betweenness", _call(settings, genes), closeness


def _citations(settings: Settings) -> _Cases:
    """Most sources reach little, and a few reach much, so a small sample of them misleads."""
    call, size = partial(_call, settings), settings.size(40_000)
    for seed in (3, 6):  # With these seeds, eight evenly spaced sources all reach little.
        acyclic = generate.citations(size, seed)
        yield (
            f"Citations {seed}, beside some returned",
            call(generate.returned(acyclic)),
            call(acyclic),
        )


def _ties(settings: Settings) -> _Cases:
    """Many nodes have the extreme eccentricity, and tenths are rounded."""
    call, random = partial(_call, settings), np.random.default_rng(7)
    for shape in (generate.star, generate.windmill, generate.wheel, generate.cycle):
        network = shape(settings.size(80_000 if shape is generate.star else 10_000))
        whole = random.integers(1, 3, len(network.tails)).astype(float)
        for measure in ("diameter", "radius", "eccentricity"):
            name = f"The {measure} of a {shape.__name__} in tenths"
            yield name, call(network, whole, measure), call(network, whole / 10, measure)


def _deep_rows(settings: Settings) -> _Cases:
    """Without lengths a search goes level by level, and these graphs have very many levels."""
    for shape in (generate.path, generate.ladder):
        network = shape(settings.size(300_000))
        sources = list(range(0, network.vertices, network.vertices // 10))
        entries = np.ones(len(network.tails)), (network.tails, network.heads)
        matrix = coo_array(entries, shape=(network.vertices,) * 2).tocsr()
        scipy = partial(csgraph.dijkstra, matrix, directed=False, indices=sources)
        ours = _call(settings, network, measure="distance_matrix", sources=sources)
        yield f"Ten rows of distances in a {shape.__name__}, beside SciPy", scipy, ours


def _tiny_lengths(settings: Settings) -> _Cases:
    """Many targets lie exactly at the cutoff, where a tiny length could decide."""
    grid = generate.grid(settings.size(10_000))
    whole = np.random.default_rng(8).integers(1, 10, len(grid.tails)).astype(float)
    call = partial(_call, settings, grid, measure="accessibility", cutoff=140)
    for tiny in (1e-6, 1e-12):
        odd = whole.copy()
        odd[len(odd) // 4] = tiny
        yield f"Accessibility on a grid with one length of {tiny}", call(whole), call(odd)


def _lines(settings: Settings) -> _Cases:
    """A ban or a zero makes the library follow the ends by which routes enter each line."""
    library, shapely = import_module("adaptivebc"), import_module("shapely")
    lines = generate.lines_of_grid(generate.grid(settings.size(3_025)))
    first = len(lines) // 4 + 1  # This line and the next one touch.

    def call(cutoff: float | None, zeros: int = 0, **reading: Any) -> _Call:
        lengths = shapely.length(lines)
        lengths[first : first + zeros] = 0
        town = library.Network.from_lines(lines, lengths=lengths, **reading)
        options = {"cutoff": cutoff, "threads": settings.threads, "progress": False}
        return partial(library.betweenness_centrality, town, **options)

    for cutoff, town in ((None, "A town"), (2000, "A town under a cutoff")):
        clean = call(cutoff)
        yield f"{town}, one banned turn", clean, call(cutoff, turns={(first, first + 1): math.inf})
        yield f"{town}, one line of length 0", clean, call(cutoff, zeros=1)
        yield f"{town}, two touching lines of length 0", clean, call(cutoff, zeros=2)


def _zones(settings: Settings) -> _Cases:
    call = partial(_call, settings)
    for shape in (generate.tree, generate.feeder):
        network = shape(settings.size(80_000))
        for measure in ("closeness_centrality", "betweenness_centrality"):
            clean = call(network, measure=measure)
            zoned = call(network, measure=measure, zones=[network.vertices // 2])
            yield f"A {shape.__name__} with one zone, {measure.split('_')[0]}", clean, zoned


def _full_matrices(settings: Settings) -> _Cases:
    """The neighbourhoods of 514 regions are the first whose matrices take more than 2 MB."""

    def call(regions: int) -> _Call:
        tails, heads = np.triu_indices(regions, 1)
        lengths = np.random.default_rng(10).uniform(1, 10, len(tails))
        brain = Network("regions", "other", regions, tails, heads, lengths)
        return _call(settings, brain, measure="local_efficiency")

    regions = settings.size(513)
    yield (
        f"Local efficiency of {regions + 1} regions, not {regions}",
        call(regions),
        call(regions + 1),
    )


def _many_paths(settings: Settings) -> _Cases:
    """The ends of a long ladder with whole lengths have more than 2^800 shortest paths."""
    call, random = partial(_call, settings), np.random.default_rng(11)
    ladder = generate.ladder(settings.size(33_000))
    whole = random.integers(1, 3, len(ladder.tails)).astype(float)
    floats = random.uniform(1, 2, len(whole))
    yield "A ladder with lengths of 1 or 2", call(ladder, floats), call(ladder, whole)


def _one_source(settings: Settings) -> _Cases:
    """Any work on the whole graph can outlast a single search."""
    install.require(Igraph)
    library = import_module("adaptivebc")
    if settings.graphs is None:
        social = generate.social(settings.size(37_000))
    else:
        social = next(replace(settings, only=["email-enron"]).networks())

    def in_turn(closeness: Callable[[int], object], vertices: int) -> object:
        return [closeness(v) for v in range(0, vertices, max(1, vertices // 20))]

    for network in (social, generate.streets(settings.size(37_000))):
        peer, vertices = Igraph(network, 1), network.vertices
        theirs = partial(peer.graph.closeness, weights=peer.lengths)
        ours = partial(library.closeness_centrality, network.to_adaptivebc(), progress=False)
        name = f"Closeness of single nodes of {network.name}, beside igraph"
        yield name, partial(in_turn, theirs, vertices), partial(in_turn, ours, vertices)


# --only chooses among these names.
_KINDS = {
    "wide-floats": _Kind(_wide_floats, most=2),
    "roads": _Kind(_roads, most=2),
    "dead-ends": _Kind(_dead_ends, most=2),
    "trees": _Kind(_trees, most=2),
    "correlations": _Kind(_correlations, most=2),
    "citations": _Kind(_citations, most=3),
    "ties": _Kind(_ties, most=3),
    "deep-rows": _Kind(_deep_rows, most=3),
    "tiny-lengths": _Kind(_tiny_lengths, most=3),
    "lines": _Kind(_lines, most=3),
    "zones": _Kind(_zones, most=3),
    "full-matrices": _Kind(_full_matrices, most=3),
    "many-paths": _Kind(_many_paths, most=3),
    "one-source": _Kind(_one_source, most=1),
}

STUDIES = (cliffs,)
