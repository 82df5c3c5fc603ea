"""Studies of space syntax on street maps."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from .. import generate, install
from ..contestants import Contestant
from ..network import Floats, Network
from ..report import show_factor, show_memory, show_seconds, show_time
from ..runner import NO_LIMIT, Runner
from ..settings import Settings
from ..timing import Rows, best_run
from .against import compare
from .local import Cityseer

_RADII = 400, 800, 1200, 2000
_BRITISH_GRID = 27700
# With this patience, a call of several seconds is not repeated.
_PATIENCE = 0.1


@dataclass(frozen=True)
class _StreetMap(Network):
    """Its vertices are lines, which the library joins by their Shapely shapes."""

    shapes: Any = None


def _street_map(name: str, shapes: Any) -> _StreetMap:
    no_edges = np.empty(0, dtype=np.int64)
    title = f"{name}, {len(shapes):,} lines"
    return _StreetMap(title, "road", len(shapes), no_edges, no_edges, shapes=shapes)


def _town(segments: int) -> _StreetMap:
    """Straight segments: a warped grid of streets with gaps, each street with one bend."""
    grid, random = generate.streets(round(segments / 2.8)), np.random.default_rng(0)
    places = 100.0 * np.column_stack(np.divmod(np.arange(grid.vertices), math.isqrt(grid.vertices)))
    places += 150 * np.sin(places[:, ::-1] / 700) + random.normal(0, 8, places.shape)
    tails, heads = places[grid.tails], places[grid.heads]
    bends = (tails + heads) / 2 + random.normal(0, 3, tails.shape)
    ends = np.stack([tails, bends, bends, heads], axis=1).reshape(-1, 2, 2).round(1)
    return _street_map("town", import_module("shapely").linestrings(ends))


def _maps(settings: Settings) -> Iterator[_StreetMap]:
    """Two maps of London if they lie in streets/ beside the graphs, and otherwise a town."""
    folder = settings.graphs.parent / "streets" if settings.graphs else None
    if folder is None or not folder.exists():
        yield _town(settings.size(5_000))
        return
    pandas, geopandas = import_module("pandas"), import_module("geopandas")
    ends = pandas.read_csv(folder / "london.csv.gz")[["x1", "y1", "x2", "y2"]].to_numpy()
    yield _street_map("london", import_module("shapely").linestrings(ends.reshape(-1, 2, 2)))

    texts = pandas.read_csv(folder / "london-osm.csv.gz").wkt
    ways = geopandas.GeoSeries.from_wkt(texts, crs=4326).to_crs(_BRITISH_GRID)
    pieces = import_module("adaptivebc").split_lines(ways)
    yield _street_map("london-osm", pieces.geometry.to_numpy())


class _OurLines(Contestant):
    """It has read the map as angular lines."""

    name = "adaptivebc"

    def build(self) -> None:
        # The stopwatch warms up on a plain graph, for which a small town stands in.
        streets = self.network if isinstance(self.network, _StreetMap) else _town(100)
        self.library = import_module("adaptivebc")
        # Commits round lengths in different ways, but all of them measure whole centimetres alike.
        lengths = import_module("shapely").length(streets.shapes).round(2)
        self.lines = self.library.Network.from_lines(streets.shapes, lengths=lengths, angular=True)
        self.options = {"threads": self.threads, "progress": False}

    def choice(self, radius: int) -> Floats:
        halved = self.library.betweenness_centrality(
            self.lines, normalized=False, cutoff=radius, **self.options
        )
        return np.array([2 * score for score in halved.values()])

    def count_and_depth(self, radius: int) -> list[Floats]:
        near = self.library.accessibility(self.lines, cutoff=radius, **self.options)
        others = np.fromiter(near.reach.values(), float)
        degrees = np.fromiter(near.farness.values(), float)
        return [others + 1, degrees / 90]

    def to_array(self, scores: Any) -> Floats:
        return np.ravel(scores)


class _OurChoice(_OurLines):
    def score(self, **options: Any) -> Any:
        return self.choice(max(_RADII))


class _OurAccessibility(_OurLines):
    def score(self, **options: Any) -> Any:
        return self.count_and_depth(max(_RADII))


class _OurSyntax(_OurLines):
    def score(self, **options: Any) -> Any:
        """For each radius: the choice, count and depth. An older commit takes two calls for it."""
        if not hasattr(self.library, "space_syntax"):
            return [[self.choice(radius), *self.count_and_depth(radius)] for radius in _RADII]
        columns = self.library.space_syntax(self.lines, _RADII, **self.options).columns
        measures = "choice", "count", "depth"
        return [[columns[f"{measure}_{radius}"] for measure in measures] for radius in _RADII]


def syntax(settings: Settings) -> Rows:
    """space syntax within 400, 800, 1,200 and 2,000 m, beside cityseer; both graphs are ready"""
    install.require(Cityseer)
    os.environ |= {"RAYON_NUM_THREADS": str(settings.threads), "CITYSEER_QUIET_MODE": "1"}
    yield ["Map", "adaptivebc", "cityseer", "Faster", "Correlation of choice", "Ours, no radius"]
    for streets in _maps(settings):
        contestant = _OurSyntax(streets, settings.threads)
        ours, by_radius = best_run(contestant.score)
        theirs, result = best_run(partial(_cityseer_syntax, _cityseer_graph(streets)))
        least_correlation = min(
            np.corrcoef(choice[result.node_keys_py], result.metrics["choice"][radius])[0, 1]
            for radius, (choice, _, _) in zip(_RADII, by_radius, strict=True)
        )
        without_radius, _ = best_run(
            partial(contestant.library.space_syntax, contestant.lines, **contestant.options)
        )
        times = show_seconds(ours), show_seconds(theirs), show_factor(theirs / ours)
        yield [streets.name, *times, f"{least_correlation:.3f}", show_seconds(without_radius)]


def _cityseer_graph(streets: _StreetMap) -> Any:
    """Its cleaning is off, so that both libraries have the same lines."""
    dual, _, _ = import_module("cityseer.tools.dual").build_dual(
        dict(enumerate(streets.shapes)),
        build_nodes_gdf=False,
        progress=False,
        remove_fillers=False,
        remove_danglers=0,
        merge_parallel_dist=0,
    )
    return dual


def _cityseer_syntax(dual: Any) -> Any:
    """One call, which serves all radii by one search from each line."""
    return dual.centrality_simplest(
        list(_RADII),
        closeness_exprs=[("count", "1"), ("depth", "c")],
        betweenness_exprs=[("choice", "1")],
        pbar_disabled=True,
    )


def commit_syntax(settings: Settings) -> Rows:
    """the same, and betweenness or accessibility within 2,000 m, beside the commit --against"""
    kinds: dict[str, type[Contestant]] = {
        "four radii": _OurSyntax,
        "betweenness": _OurChoice,
        "accessibility": _OurAccessibility,
    }
    return compare(kinds, _maps(settings), replace(settings, patience=_PATIENCE))


def city(settings: Settings) -> Rows:
    """time and memory of space syntax within those four radii, on 50,000 and 500,000 lines"""
    from_lines = partial(import_module("adaptivebc").Network.from_lines, angular=True)
    yield ["Map", "from_lines", "space_syntax", "Memory added", "Bytes for each line"]
    for segments in 50_000, 500_000:
        streets = _town(settings.size(segments))
        reading, _ = best_run(partial(from_lines, streets.shapes))
        with Runner(_OurSyntax, streets, settings.threads) as runner:
            timing = runner.measure(NO_LIMIT, repeats=1)
        if timing.added_bytes is None:
            raise SystemExit(timing.failure or "This study needs Linux's record of peak memory.")
        memory = show_memory(timing), f"{timing.added_bytes / streets.vertices:,.0f}"
        yield [streets.name, show_seconds(reading), show_time(timing), *memory]


STUDIES = (syntax, commit_syntax, city)
