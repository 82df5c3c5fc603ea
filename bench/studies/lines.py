"""Studies of street maps, timed from their geometry."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from .. import generate, install
from ..network import Floats
from ..report import show_factor, show_seconds
from ..settings import Settings
from ..timing import Rows, best_run, best_times
from .local import Cityseer

_RADII = 400, 800, 1600, 5000
_SAMPLE = 300  # Of the sources, for the scalar search.


def _town(segments: int) -> Floats:
    """The ends of straight segments: a warped grid of streets with gaps, each with one bend."""
    grid, random = generate.streets(round(segments / 2.8)), np.random.default_rng(0)
    places = 100.0 * np.column_stack(np.divmod(np.arange(grid.vertices), math.isqrt(grid.vertices)))
    places += 150 * np.sin(places[:, ::-1] / 700) + random.normal(0, 8, places.shape)
    tails, heads = places[grid.tails], places[grid.heads]
    bends = (tails + heads) / 2 + random.normal(0, 3, tails.shape)
    return np.stack([tails, bends, bends, heads], axis=1).reshape(-1, 2, 2).round(1)


def _maps(settings: Settings, segments: int) -> Iterator[tuple[str, Any]]:
    """A generated town, and the segments of London if they lie in streets/ beside the graphs."""
    ends = {"town": _town(settings.size(segments))}
    for path in sorted(settings.graphs.glob("../streets/london.csv.gz")) if settings.graphs else ():
        table = np.loadtxt(path, delimiter=",", skiprows=1, usecols=range(4))
        ends[path.name.removesuffix(".csv.gz")] = table.reshape(-1, 2, 2)
    for name, points in ends.items():
        yield f"{name}, {len(points):,} lines", import_module("shapely").linestrings(points)


def _choice(lines: Any, settings: Settings, **options: Any) -> Floats:
    library = import_module("adaptivebc")
    network = library.Network.from_lines(lines, angular=True)
    options |= {"normalized": False, "threads": settings.threads, "progress": False}
    return np.fromiter(library.betweenness_centrality(network, **options).values(), float)


def lines(settings: Settings) -> Rows:
    """making a Network from 100,000 lines, beside one metric betweenness call on it"""
    library = import_module("adaptivebc")
    yield ["Map", "from_lines", "Angular", "With snap too", "Metric betweenness"]
    for name, shapes in _maps(settings, 100_000):
        make = partial(library.Network.from_lines, shapes)
        times = best_times(
            make,
            partial(make, angular=True),
            partial(make, angular=True, snap=0.5),
            partial(
                library.betweenness_centrality, make(), threads=settings.threads, progress=False
            ),
        )
        yield [name, *map(show_seconds, times)]


def splitting(settings: Settings) -> Rows:
    """split_lines on towns of 17,000 and 170,000 segments, beside reading the pieces"""
    library, shapely = import_module("adaptivebc"), import_module("shapely")
    yield ["Lines", "Pieces", "At vertices", "At crossings", "from_lines"]
    for segments in 17_000, 170_000:
        side = math.isqrt(settings.size(segments) // 2)
        places = 100.0 * np.indices((side, side)).transpose(1, 2, 0)
        places += np.random.default_rng(0).normal(0, 8, places.shape)
        # Each line is a whole street, with a point at each junction.
        ways = shapely.linestrings(np.concatenate([places, places.swapaxes(0, 1)]))
        # Once moved apart, the streets of the two directions cross between their points.
        crossing = shapely.linestrings(np.concatenate([places, places.swapaxes(0, 1) + 0.5]))
        pieces = library.split_lines(ways)
        times = best_times(
            partial(library.split_lines, ways),
            partial(library.split_lines, crossing, at="crossings"),
            partial(library.Network.from_lines, pieces),
        )
        yield [f"{len(ways):,}", f"{len(pieces):,}", *map(show_seconds, times)]


def angular(settings: Settings) -> Rows:
    """angular choice on 15,000 lines without a radius, beside our own scalar search"""
    yield ["Map", "adaptivebc", "Scalar search", "Faster"]
    for name, shapes in _maps(settings, 15_000):
        # Any radius takes scalar search, and this one cuts nothing off.
        radius, sample = import_module("shapely").length(shapes).sum(), min(_SAMPLE, len(shapes))
        scalar = partial(_choice, shapes, settings, cutoff=radius, seed=0)
        ours, one, some = best_times(
            partial(_choice, shapes, settings), partial(scalar, k=1), partial(scalar, k=sample)
        )
        whole = one + (some - one) * (len(shapes) - 1) / (sample - 1)
        yield [name, show_seconds(ours), show_seconds(whole), show_factor(whole / ours)]


def radii(settings: Settings) -> Rows:
    """angular choice within four radii, beside cityseer, whose graph is ready"""
    install.require(Cityseer)
    os.environ |= {"RAYON_NUM_THREADS": str(settings.threads), "CITYSEER_QUIET_MODE": "1"}
    yield ["Map", "Metres", "adaptivebc", "cityseer", "Faster", "Correlation"]
    for name, shapes in _maps(settings, 5_000):
        dual, _, _ = import_module("cityseer.tools.dual").build_dual(
            dict(enumerate(shapes)),
            build_nodes_gdf=False,
            progress=False,
            remove_fillers=False,
            remove_danglers=0,
            merge_parallel_dist=0,
        )
        for radius in _RADII:
            calls = (
                partial(_choice, shapes, settings, cutoff=radius),
                partial(_theirs, dual, radius),
            )
            (ours, scores), (theirs, by_line) = (best_run(call) for call in calls)
            agreement = np.corrcoef(scores[list(by_line)], list(by_line.values()))[0, 1]
            times = show_seconds(ours), show_seconds(theirs), show_factor(theirs / ours)
            yield [name, f"{radius:,}", *times, f"{agreement:.3f}"]


def _theirs(dual: Any, radius: int) -> dict[int, float]:
    result = dual.centrality_simplest(
        [radius], closeness_exprs=[], betweenness_exprs=[("choice", "1")], pbar_disabled=True
    )
    return dict(zip(result.node_keys_py, result.metrics["choice"][radius], strict=True))


STUDIES = (lines, splitting, angular, radii)
