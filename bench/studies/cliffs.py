"""Ordinary inputs that could be far slower than a clean twin of the same size."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fnmatch import fnmatch
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from .. import generate
from ..network import Floats, Network
from ..report import show_factor, show_seconds
from ..settings import Settings
from ..timing import Rows, best_times

_MOST = 2  # So many times as long as its twin may an input take.

_Call = Callable[[], object]
_Cases = Iterator[tuple[str, _Call, _Call]]  # A name, the clean twin, and the input.


def cliffs(settings: Settings) -> Rows:
    """awkward inputs beside their clean twins; fails if one takes over twice as long"""
    yield ["Input", "Clean twin", "Time", "Against clean"]
    steep = []
    for kind, cases in _KINDS.items():
        if not any(fnmatch(kind, pattern) for pattern in settings.only):
            continue
        for name, clean, odd in cases(settings):
            before, after = best_times(clean, odd)
            yield [name, show_seconds(before), show_seconds(after), show_factor(after / before)]
            if after > _MOST * before:
                steep.append(name)
    if steep:
        raise SystemExit(f"Over {_MOST} times the clean twin: {'; '.join(steep)}.")


def _call(
    settings: Settings,
    network: Network,
    lengths: Floats | None = None,
    measure: str = "betweenness_centrality",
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


# --only chooses among these names.
_KINDS: dict[str, Callable[[Settings], _Cases]] = {
    "wide-floats": _wide_floats,
    "roads": _roads,
    "dead-ends": _dead_ends,
    "trees": _trees,
    "correlations": _correlations,
}

STUDIES = (cliffs,)
