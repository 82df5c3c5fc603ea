"""Maps as people hold them. Each kind is generated, and real too if the data lie beside GRAPHS."""

from functools import cache

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely

from published import LONDON

BRITISH_GRID, IN_LONDON = 27700, (530_000, 183_000)
# The crossings that the published results for the axial map leave out.
LONDON_UNLINKS = [(531293.7, 183902.9), (531426.0, 184214.8)]

needs_london = pytest.mark.skipif(not LONDON.exists(), reason="GRAPHS has no streets/ beside it")
generated_and_real = pytest.mark.parametrize(
    "real", [False, pytest.param(True, marks=needs_london)], ids=["generated", "london"]
)


def frame_of(shapes, crs=BRITISH_GRID, **columns):
    return gpd.GeoDataFrame(columns, geometry=list(shapes), crs=crs)


def grid(side, corner=(0, 0)):
    """The segments of a square grid of blocks of 100 m."""
    return shapely.linestrings(100 * np.array(list(nx.grid_2d_graph(side, side).edges)) + corner)


def turned(shapes):
    """The shapes at an odd angle in London, so that no coordinate is round."""
    cos, sin = np.cos(0.5), np.sin(0.5)
    return shapely.transform(shapes, lambda points: points @ [[cos, sin], [-sin, cos]] + IN_LONDON)


def long_streets(side, stops):
    """The streets of a grid of that side, each as one line with its points at the stops."""
    eastward = np.array([[(x, 100 * y) for x in stops] for y in range(side)])
    return shapely.linestrings(np.concatenate([eastward, eastward[..., ::-1]]))


@cache
def _read_straight_lines(name):
    table = pd.read_csv(LONDON.with_name(name))
    ends = table[["x1", "y1", "x2", "y2"]].to_numpy().reshape(-1, 2, 2)
    return gpd.GeoDataFrame(table, geometry=shapely.linestrings(ends), crs=BRITISH_GRID)


def segment_map(real):
    """Lines that meet at their ends."""
    return _read_straight_lines(LONDON.name) if real else frame_of(turned(grid(10)))


def axial_map(real):
    """Lines that cross without a shared point."""
    if real:
        return _read_straight_lines("london-axial.csv.gz")
    return frame_of(turned(long_streets(10, [-20, 920])))


@cache
def osm_ways(real):
    """Lines that share a point at each junction, and a bridge that shares only its ends."""
    if real:
        table = pd.read_csv(LONDON.with_name("london-osm.csv.gz"))
        shapes = shapely.from_wkt(table.pop("wkt"))
        return gpd.GeoDataFrame(table, geometry=shapes, crs=4326).to_crs(BRITISH_GRID)
    shapes = [*long_streets(10, range(0, 1000, 100)), shapely.LineString([(100, 100), (400, 300)])]
    return frame_of(turned(shapes), bridge=["F"] * 20 + ["T"])
