"""split_lines."""

import math
import sys
from collections import Counter
from fractions import Fraction
from itertools import combinations

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from shapely import LineString, MultiLineString, Point

from adaptivebc import Network, split_lines
from street_maps import (
    LONDON_UNLINKS,
    axial_map,
    frame_of,
    generated_and_real,
    long_streets,
    needs_london,
    osm_ways,
    turned,
)
from support import one_warning

pytestmark = pytest.mark.filterwarnings("error")
both_ways = pytest.mark.parametrize("at", ["vertices", "crossings"])

STREET = LineString([(0, 0), (50, 0), (100, 0)])
LANE = LineString([(50, -10), (50, 0), (50, 40)])
BRIDGE = LineString([(80, -50), (80, 50)])


def points_of(pieces):
    return [list(piece.coords) for piece in pieces.geometry]


def junction_degrees(pieces):
    return sorted(Counter(points[end] for points in points_of(pieces) for end in (0, -1)).values())


def test_vertices_leave_a_bridge_and_crossings_do_not():
    lines = [STREET, LANE, BRIDGE]
    assert split_lines(lines).source_line.tolist() == [0, 0, 1, 1, 2]
    assert points_of(split_lines(lines, "crossings")) == [
        [(0, 0), (50, 0)],
        [(50, 0), (80, 0)],
        [(80, 0), (100, 0)],
        [(50, -10), (50, 0)],
        [(50, 0), (50, 40)],
        [(80, -50), (80, 0)],
        [(80, 0), (80, 50)],
    ]


def exact_pieces(segments):
    """The pieces of straight lines with whole coordinates, worked out in fractions."""

    def cross(a, b):
        return int(a[0] * b[1] - a[1] * b[0])

    def point(line, share):
        start, stop = segments[line].tolist()
        return tuple(a + share * (b - a) for a, b in zip(start, stop, strict=True))

    cuts = [{Fraction(0), Fraction(1)} for _ in segments]
    for pair in combinations(range(len(segments)), 2):
        for line, other in pair, pair[::-1]:
            (p, q), (r, s) = segments[line], segments[other]
            if turn := cross(q - p, s - r):
                if 0 <= Fraction(cross(r - p, q - p), turn) <= 1:
                    cuts[line].add(Fraction(cross(r - p, s - r), turn))
            elif not cross(r - p, q - p):
                square = int((q - p) @ (q - p))
                cuts[line].update(Fraction(int((end - p) @ (q - p)), square) for end in (r, s))
    pieces = []
    for line, shares in enumerate(cuts):
        points = [point(line, share) for share in sorted(shares) if 0 <= share <= 1]
        pieces += [(line, *points[at : at + 2]) for at in range(len(points) - 1)]
    return pieces


@pytest.mark.parametrize("seed", range(30))
def test_crossings_against_exact_fractions(seed):
    """On so small a lattice many lines overlap, end on each other, or cross at one point."""
    segments = np.random.default_rng(seed).integers(0, 6, (25, 2, 2)) * 100
    segments = segments[(segments[:, 0] != segments[:, 1]).any(axis=1)]
    exact = exact_pieces(segments)
    ends = [end for _, *both in exact for end in both]
    lines, expected = shapely.linestrings(segments), np.array(ends, float).reshape(-1, 2, 2)
    for move in np.asarray, turned:
        pieces = split_lines(move(lines), "crossings")
        assert pieces.source_line.tolist() == [line for line, _, _ in exact]
        assert shapely.equals_exact(
            pieces.geometry, move(shapely.linestrings(expected)), 1e-6
        ).all()
        assert junction_degrees(pieces) == sorted(Counter(ends).values())


def test_many_lines_through_one_point():
    angles = np.linspace(0, np.pi, 200, endpoint=False)
    tips = 100 * np.column_stack([np.cos(angles), np.sin(angles)])
    star = shapely.linestrings(np.stack([tips, -0.7 * tips], axis=1))
    for lines in star, turned(star):
        assert junction_degrees(split_lines(lines, "crossings")) == [1] * 400 + [400]


@both_ways
def test_a_line_is_split_where_it_meets_itself(at):
    lollipop = [(0, 0), (10, 0), (20, 5), (20, -5), (10, 0)]
    ring = shapely.LinearRing([(0, 50), (10, 50), (10, 60)])
    pieces = split_lines([LineString(lollipop), ring], at)
    assert points_of(pieces) == [lollipop[:2], lollipop[1:], list(ring.coords)]
    loop = LineString([(0, 0), (20, 0), (10, 10), (10, -10)])
    assert len(split_lines([loop], at)) == (3 if at == "crossings" else 1)


@both_ways
def test_a_repeated_point_is_no_junction(at):
    pieces = split_lines([LineString([(0, 0), (0, 0), (5, 1), (5, 1), (9, 0), (9, 0)])], at)
    assert points_of(pieces) == [[(0, 0), (5, 1), (9, 0)]]


@both_ways
def test_multi_lines(at):
    unbroken = MultiLineString([[(20, 0), (50, 0), (100, 0)], [(0, 0), (20, 0)]])
    broken = MultiLineString([[(50, 0), (50, 40)], [(50, 60), (50, 90)], [(50, 99), (50, 90)]])
    pieces = split_lines([unbroken, broken], at)
    assert pieces.source_line.tolist() == [0, 0, 1, 1, 1]
    assert points_of(pieces)[:2] == [[(0, 0), (20, 0), (50, 0)], [(50, 0), (100, 0)]]
    assert sorted(points_of(pieces)[2:]) == [list(part.coords) for part in broken.geoms]


def test_heights_are_kept_and_play_no_part():
    ramp = MultiLineString([[(0, 0, 0), (50, 0, 5)], [(50, 0, 5), (100, 0, 10)]])
    assert points_of(split_lines([ramp, BRIDGE], "crossings")) == [
        [(0, 0, 0), (50, 0, 5), (80, 0, 8)],
        [(80, 0, 8), (100, 0, 10)],
        [(80, -50), (80, 0)],
        [(80, 0), (80, 50)],
    ]


@pytest.mark.parametrize(
    "index",
    [
        pd.Index(["b", "a"], name="name"),
        pd.Index([7, 7]),
        pd.Index([2**60 + 1, 5], name="source_line"),
        pd.MultiIndex.from_tuples([(1, 2, 0), (1, 3, 0)], names=["u", "v", "key"]),
    ],
)
def test_columns_labels_and_crs_are_kept(index):
    columns = {"name": pd.Categorical(["High", "Low"]), "lanes": pd.array([2, None], "Int8")}
    lines = frame_of([STREET, LANE], **columns).rename_geometry("shape").set_axis(index)
    lines["middle"] = lines.centroid.array
    before = lines.copy()
    pieces = split_lines(lines)
    assert pieces.index.equals(pd.RangeIndex(4))
    assert (pieces.crs, pieces.geometry.name) == (lines.crs, "shape")
    assert pieces.source_line.tolist() == index.repeat(2).tolist()
    assert list(pieces) == [*lines, "source_line"]
    kept = ["name", "lanes", "middle"]
    assert pieces[kept].equals(lines[kept].iloc[[0, 0, 1, 1]].reset_index(drop=True))
    assert lines.equals(before)
    assert lines.index.names == before.index.names


def test_no_column_is_overwritten():
    once = split_lines(frame_of([STREET, LANE, BRIDGE]).set_axis(list("slb")))
    twice = split_lines(once, "crossings")
    assert "".join(twice.source_line) == "sssllbb"
    assert twice.source_line_2.tolist() == [0, 1, 1, 2, 3, 4, 4]


def test_every_container_of_lines():
    lines = frame_of([STREET, LANE])
    expected = split_lines(lines)
    with_empty_row = lines.set_axis([0, 1]).reindex([0, 5, 1])
    plain = pd.DataFrame(lines)
    for same in lines.geometry, lines.geometry.array, plain, plain.geometry, with_empty_row:
        assert split_lines(same).equals(expected)
        assert split_lines(same).crs == lines.crs
    shapes = [STREET, LANE]
    for same in shapes, iter(shapes), np.array(shapes), pd.DataFrame({"geometry": shapes}):
        pieces = split_lines(same)
        assert (points_of(pieces), pieces.crs) == (points_of(expected), None)


@both_ways
def test_maps_with_nothing_to_split(at):
    lines = frame_of([STREET], name=["High"])
    for count in 0, 1:
        pieces = split_lines(lines[:count], at, unlinks=[], stubs=1)
        assert (points_of(pieces), pieces.crs) == (points_of(lines[:count]), lines.crs)
        assert list(pieces) == ["name", "geometry", "source_line"]
    assert len(split_lines([], at)) == 0


def test_a_line_within_the_rounding_is_a_point():
    speck = LineString([(5e6, 5e6), (5e6, 5e6 + 1e-8)])
    assert split_lines([speck, STREET], "crossings", stubs=0.1).source_line.tolist() == [1]
    assert len(split_lines([speck], "crossings", stubs=0.1)) == 0


def test_every_container_of_unlinks():
    lines = frame_of([STREET, LANE, BRIDGE], crs=32631)
    points = frame_of([Point(78, 3)], crs=32631)
    for unlinks in (
        [(78, 3)],
        [(78, 3), (80, 0)],
        np.array([[78, 3]]),
        [Point(78, 3, 9)],
        points,
        points.geometry,
        points.to_crs(4326),
        pd.DataFrame(points.to_crs(3857)),
    ):
        assert split_lines(lines, "crossings", unlinks=unlinks).equals(split_lines(lines))


def test_an_unlink_leaves_all_lines_at_its_crossing_alone():
    lines = [STREET, LANE, LineString([(40, -10), (60, 10)]), LineString([(50, 0), (40, 30)])]
    assert points_of(split_lines(lines, "crossings", unlinks=[(50, 0)])) == points_of(
        frame_of(lines)
    )


def test_a_stray_unlink_is_warned_of():
    lines = [STREET, BRIDGE, LineString([(0, 0), (0, 100)])]
    for point, words in ((900, 0), "820 away; check"), ((1, 0), "79 away; lines that meet"):
        with one_warning(rf"unlinks\[1\] names a crossing that is {words}"):
            assert len(split_lines(lines, "crossings", unlinks=[(80, 0), point])) == 3


def test_longitude_and_latitude_are_measured_on_the_ground():
    """At 60° north a degree east is half as long as a degree north."""
    corner = LineString([(10.003, 60), (10, 60), (10, 60.002)])
    across = [LineString([(10.0015, 59.999), (10.0015, 60.001)])]
    across += [LineString([(9.999, 60.001), (10.001, 60.001)])]
    lines = frame_of([corner, *across], crs=4326)
    in_metres = lines.to_crs(lines.estimate_utm_crs())
    for rules in {"unlinks": gpd.GeoSeries([Point(10, 60)], crs=4326)}, {"stubs": 0.25}:
        pieces, expected = (split_lines(each, "crossings", **rules) for each in (lines, in_metres))
        assert pieces.source_line.tolist() == expected.source_line.tolist()


@pytest.mark.parametrize(
    ("stubs", "lengths"),
    [(0.2, [50, 50, 10, 40]), (0.21, [50, 50, 40]), (0.6, [40]), (1, [])],
)
def test_stubs_are_dead_ends_shorter_than_their_share(stubs, lengths):
    pieces = split_lines(turned([STREET, LANE]), stubs=stubs)
    assert pieces.length.tolist() == pytest.approx(lengths)


def test_a_short_piece_between_junctions_is_no_stub():
    pieces = split_lines(long_streets(2, [-500, 600]), "crossings", stubs=0.5)
    assert pieces.length.tolist() == [100] * 4


@needs_london
def test_the_axial_map_of_london_has_the_published_segments():
    segments = split_lines(axial_map(real=True), "crossings", unlinks=LONDON_UNLINKS, stubs=0.4)
    assert len(segments) == 7155
    assert set(Network.from_lines(segments).components().values()) == {0}


@generated_and_real
@both_ways
def test_pieces_add_up_to_their_lines_and_split_no_further(real, at):
    ways = osm_ways(real)
    pieces = split_lines(ways, at)
    assert pieces.length.groupby(pieces.source_line).sum().tolist() == pytest.approx(ways.length)
    assert split_lines(pieces, at).geometry.equals(pieces.geometry)
    assert split_lines(ways.to_crs(4326), at).source_line.equals(pieces.source_line)


@pytest.mark.parametrize(
    ("at", "stops"), [("vertices", range(0, 20_000, 100)), ("crossings", [0, 19_900])]
)
def test_a_city(at, stops):
    pieces = split_lines(turned(long_streets(200, stops)), at)
    assert len(pieces) == 2 * 200 * 199
    assert Network.from_lines(pieces).number_of_edges() == 6 * 198**2 + 3 * 4 * 198 + 4


@pytest.mark.filterwarnings("ignore:invalid value")
@both_ways
@pytest.mark.parametrize(
    ("shape", "error", "words"),
    [
        (None, ValueError, "missing"),
        (LineString(), ValueError, "empty"),
        (shapely.box(0, 0, 1, 1), ValueError, "a Polygon"),
        (LineString([(1, 1), (1, 1)]), ValueError, "is a point"),
        (MultiLineString([[(1, 1), (1, 1)]]), ValueError, "is a point"),
        (LineString([(1, 1), (math.inf, 1)]), ValueError, "inf"),
        (STREET.wkt, TypeError, "from_wkt"),
    ],
)
def test_a_bad_geometry_names_its_row(at, shape, error, words):
    with pytest.raises(error, match=f"row 'b': .*{words}"):
        split_lines(pd.Series([STREET, shape], ["a", "b"]), at)


@pytest.mark.parametrize(
    ("keywords", "error", "words"),
    [
        ({"lines": STREET}, TypeError, "must be a list"),
        ({"lines": pd.DataFrame({"shape": [STREET]})}, TypeError, "without a column of geometry"),
        ({"at": "ends"}, ValueError, "'vertices' or 'crossings'"),
        ({"at": np.zeros((2, 2))}, ValueError, "'vertices' or 'crossings'"),
        ({"stubs": 40}, ValueError, "from 0 to 1"),
        ({"stubs": math.nan}, ValueError, "from 0 to 1"),
        ({"stubs": None}, TypeError, "stubs is None"),
        ({"at": "vertices", "unlinks": [(80, 0)]}, ValueError, "need at='crossings'"),
        ({"lines": [STREET], "unlinks": [(80, 0)]}, ValueError, "no lines cross"),
        ({"unlinks": Point(80, 0)}, TypeError, "a list of Shapely points"),
        ({"unlinks": pd.DataFrame({"x": [80], "y": [0]})}, TypeError, "a list of Shapely points"),
        ({"unlinks": (80, 0)}, ValueError, r"unlinks\[0\] is 80"),
        ({"unlinks": [(80, 0), (math.nan, 0)]}, ValueError, r"unlinks\[1\] .* finite"),
        ({"unlinks": [Point()]}, ValueError, r"unlinks\[0\]"),
        ({"unlinks": [BRIDGE]}, ValueError, "must be a Shapely point"),
    ],
)
def test_bad_arguments(keywords, error, words):
    with pytest.raises(error, match=words):
        split_lines(**{"lines": [STREET, BRIDGE], "at": "crossings"} | keywords)


def test_only_split_lines_needs_geopandas(monkeypatch):
    monkeypatch.setitem(sys.modules, "geopandas", None)
    assert len(Network.from_lines([STREET])) == 1
    with pytest.raises(ImportError, match="pip install geopandas"):
        split_lines([STREET])
