"""The warnings about maps. Each remedy is run as the warning prints it."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
import shapely
from shapely import LineString

import adaptivebc
from adaptivebc import Network, split_lines
from street_maps import (
    IN_LONDON,
    axial_map,
    frame_of,
    generated_and_real,
    grid,
    long_streets,
    osm_ways,
    segment_map,
    turned,
)

pytestmark = pytest.mark.filterwarnings("error")


def warning_about(lines, **keywords):
    with pytest.warns(UserWarning) as caught:
        Network.from_lines(lines, **keywords)
    (warning,) = caught
    assert warning.filename == __file__
    return str(warning.message)


def follow(warning, lines):
    """Evaluate the code that the warning prints."""
    code = re.search(r"as by (.*?)(, and |, or |$)", warning)[1]
    return eval(code, {"adaptivebc": adaptivebc, "lines": lines})


def snap_in(warning):
    return float(re.search(r"pass snap=(\S+)", warning)[1])


def choice(lines, cutoff=None, **keywords):
    network = Network.from_lines(lines, **keywords)
    scores = adaptivebc.betweenness_centrality(network, normalized=False, cutoff=cutoff)
    return list(scores.values())


def reach(lines, cutoff, **keywords):
    network = Network.from_lines(lines, **keywords)
    return list(adaptivebc.accessibility(network, cutoff=cutoff).reach.values())


def share_in_largest_piece(lines, **keywords):
    pieces = Network.from_lines(lines, **keywords).components()
    return np.mean(np.array(list(pieces.values())) == 0)


def turn_count(lines, **keywords):
    return Network.from_lines(lines, **keywords).number_of_edges()


def row_of(lengths, gap):
    starts = np.cumsum([0, *lengths[:-1]]) + gap * np.arange(len(lengths))
    return frame_of(LineString([(x, 0), (x + d, 0)]) for x, d in zip(starts, lengths, strict=True))


def shaken(lines, most):
    """Each line's points move by themselves, so that no two lines share one."""
    random = np.random.default_rng(0)
    return lines.set_geometry(
        lines.transform(lambda xy: xy + random.uniform(-most, most, xy.shape))
    )


CRESCENTS = [
    LineString([(x, 0), (x + 50, side), (x + 100, 0)]) for x in (0, 100) for side in (-30, 30)
]
CLEAN = {
    "a grid": grid(8),
    "a large grid": grid(110),
    "bridges": [*grid(8), *(LineString([(0, y), (700, y + 100)]) for y in range(0, 700, 100))],
    "a lone bridge": [LineString([(0, 0), (100, 0)]), LineString([(50, -50), (50, 50)])],
    "a railway over a town": [*grid(8), LineString([(-50, 50), (750, 60)])],
    "two towns": [*grid(8), *grid(8, (720, 0))],
    "two large towns": [*grid(110), *grid(110, (11_000, 0))],
    "islands": np.concatenate([grid(2, (150 * at, 0)) for at in range(40)]),
    "an island in a block": [*grid(3), LineString([(20, 50), (80, 50)])],
    "lone lines": [LineString([(0, y), (100, y)]) for y in range(0, 200, 10)],
    "crescents of equal length": CRESCENTS,
    "rings on one junction": [LineString([(0, 0), (x, 10), (x, -10), (0, 0)]) for x in (-100, 100)],
    "one slip": [*grid(5), LineString([(50, 0), (50, 30)])],
    "one copy": [*grid(5), grid(5)[0]],
    "spurs at a sharp angle": [
        *grid(5),
        *(LineString([(0, y), (50, y + 1)]) for y in range(0, 500, 100)),
    ],
}


@pytest.mark.parametrize("name", CLEAN)
def test_a_clean_map_gets_no_warning(name):
    assert len(Network.from_lines(frame_of(turned(CLEAN[name])))) == len(CLEAN[name])


@generated_and_real
def test_a_segment_map_gets_no_warning(real):
    assert share_in_largest_piece(segment_map(real)) == 1


@generated_and_real
def test_an_axial_map_is_sent_to_split_at_crossings(real):
    lines = axial_map(real)
    warning = warning_about(lines)
    assert f"fallen into {len(lines):,} pieces" in warning
    assert 'at="crossings"' in warning
    assert share_in_largest_piece(follow(warning, lines)) == 1


def test_lines_that_end_near_others_by_chance_are_only_split():
    lines = frame_of(shapely.linestrings(np.random.default_rng(0).uniform(0, 1000, (60, 2, 2))))
    warning = warning_about(lines)
    assert 'split_lines(lines, at="crossings")' in warning
    assert share_in_largest_piece(follow(warning, lines)) > 0.99


@generated_and_real
def test_raw_ways_are_sent_to_split_at_vertices_which_keeps_bridges(real):
    ways = osm_ways(real)
    pieces = follow(warning_about(ways), ways)
    assert share_in_largest_piece(pieces) > 0.98
    assert pieces.crs == ways.crs
    assert pieces.bridge.tolist() == ways.bridge[pieces.source_line].tolist()
    assert np.isin(pieces.boundary.get_coordinates().x, ways.get_coordinates().x).all()
    bridges = pieces[pieces.bridge == "T"]
    assert pieces.sindex.query(bridges.geometry, predicate="crosses").size > 0


@pytest.mark.parametrize("teeth", [1, 5, 3000])
@pytest.mark.parametrize("order", [1, -1])
def test_ends_on_a_middle(teeth, order):
    comb = [LineString([(0, 0), (teeth + 1, 0)])]
    comb += [LineString([(x + 1, 0), (x + 1, 5)]) for x in range(teeth)]
    lines = frame_of(turned(comb[::order]))
    assert turn_count(follow(warning_about(lines), lines)) == 3 * teeth


def test_a_map_that_holds_together_but_has_many_dead_ends_that_touch():
    lanes = [LineString([(0, y), (50, y + 100)]) for y in range(0, 400, 100)]
    lines = frame_of([*grid(5), *lanes])
    warning = warning_about(lines)
    assert "many dead ends" in warning
    assert len(follow(warning, lines)) == len(lines) + len(lanes)


@generated_and_real
def test_ends_that_stop_short_of_a_side(real):
    """Each line of the map is cut back to its outer crossings, which are then rounded."""
    segments = split_lines(axial_map(real), "crossings", stubs=0.4)
    ends = segments.get_coordinates().set_axis(segments.source_line.repeat(2)).groupby(level=0)
    points = np.stack([ends.first(), ends.last()], axis=1).round(3)
    lines = frame_of(shapely.linestrings(points))
    warning = warning_about(lines)
    assert "short of the other's side" in warning
    assert turn_count(follow(warning, lines)) == turn_count(segments)


def test_ends_that_stop_short_of_a_side_leave_a_bridge_alone():
    teeth = [LineString([(x, 0.01), (x, 100)]) for x in range(100, 900, 100)]
    lines = frame_of([LineString([(0, 0), (900, 0)]), *teeth, LineString([(0, 0), (150, 50)])])
    assert turn_count(follow(warning_about(lines), lines)) == 3 * len(teeth) + 1


@generated_and_real
@pytest.mark.parametrize("slip", [1e-9, 1e-3, 0.05])
def test_the_advised_snap_is_the_least_that_restores_the_map(real, slip):
    exact = segment_map(real)
    lines = shaken(exact, slip)
    snap = snap_in(warning_about(lines))
    assert turn_count(lines, snap=snap) == turn_count(exact)
    assert snap <= max(3 * slip, 1e-6)
    if snap > 1e-6:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            assert turn_count(lines, snap=0.9 * snap) < turn_count(exact)


@generated_and_real
def test_the_advised_snap_spares_short_segments_and_near_misses(real):
    for exact in split_lines(axial_map(real), "crossings"), split_lines(osm_ways(real)):
        lines = shaken(exact, 1e-4)
        assert turn_count(lines, snap=snap_in(warning_about(lines))) == turn_count(exact)


@pytest.mark.parametrize("side", [1, 10])
def test_the_advised_snap_spares_a_short_line(side):
    lines = row_of([100] * side + [0.3] + [100] * side, gap=1e-9)
    snap = snap_in(warning_about(lines))
    assert snap == 1e-6
    assert choice(lines, snap=snap)[side] == side**2


def test_one_gap_that_halves_a_large_map():
    link = LineString([(10_900, 0), (11_000 - 0.01, 0)])
    lines = frame_of([*grid(110), *grid(110, (11_000, 0)), link])
    assert share_in_largest_piece(lines, snap=snap_in(warning_about(lines))) == 1


@generated_and_real
def test_lines_shorter_than_the_gaps_must_go_first(real):
    exact = segment_map(real)
    start = exact.get_coordinates().to_numpy()[0]
    lines = frame_of([*shaken(exact, 0.05).geometry, LineString([start, start + 0.001])])
    warning = warning_about(lines)
    assert f"without shrinking row {len(exact)} " in warning
    assert "snap=" not in warning
    lines = follow(warning, lines)
    assert turn_count(lines, snap=snap_in(warning_about(lines))) == turn_count(exact)


@generated_and_real
def test_a_snap_that_swallows_lines(real):
    lines = segment_map(real) if real else row_of([100, 2, 100], gap=0)
    warning = warning_about(lines, snap=2.1)
    assert re.match(r"snap=2.1 joins the two ends of \d+ of the lines, such as row", warning)
    kept = follow(warning, lines)
    assert len(kept) < len(lines)
    assert share_in_largest_piece(kept, snap=2.1) == 1


def test_a_snap_may_close_a_ring():
    ring = LineString([(0, 0), (50, 50), (-50, 50), (0, 0.1)])
    assert turn_count([ring, LineString([(0, 0), (0, -100)])], snap=0.2) == 2


def test_web_mercator_at_sixty_degrees():
    in_utm = frame_of(row_of([300] * 5, gap=0).translate(500_000, 6_651_411), crs=32635)
    lines = in_utm.to_crs(3857)
    warning = warning_about(lines)
    assert "100 m on the ground measure 200 m" in warning
    assert choice(follow(warning, lines), cutoff=700) == [0, 1, 1, 1, 0]
    assert choice(lines, cutoff=700, lengths=in_utm.length) == [0, 1, 1, 1, 0]
    assert warning_about(lines, lengths=lines.length) == warning
    for same_lines in lines.geometry, lines.geometry.array, pd.DataFrame(lines):
        assert warning_about(same_lines) == warning


@generated_and_real
@pytest.mark.parametrize("crs", [3857, 4087, "ESRI:54009"])
def test_a_stretched_map_is_projected_anew(real, crs):
    true = segment_map(real)
    lines = true.to_crs(crs)
    mended = follow(warning_about(lines), lines)
    assert sum(reach(mended, 450)) == pytest.approx(sum(reach(true, 450)), rel=0.005)


@pytest.mark.parametrize(
    ("crs", "place"),
    [
        (2263, (-74, 40.7)),  # In feet.
        (2314, (-61.3, 10.5)),  # In Clarke's feet.
        (27572, (2.3, 48.8)),  # Its angles are in grads.
        (31468, (11.6, 48.1)),  # North comes before east.
        (2065, (14.4, 50.1)),  # Its axes point south and west.
        (7405, (-0.1, 51.5)),  # With heights.
        (3035, (25, 60)),  # Equal-area, for a continent.
        (3857, (103.8, 1.3)),
        (3031, (0, -75)),
    ],
)
def test_a_true_projection_gets_no_warning(crs, place):
    lines = frame_of(shapely.transform(grid(3), lambda xy: xy / 1e5 + place), crs=4326)
    assert share_in_largest_piece(lines.to_crs(crs)) == 1


def test_a_crs_that_cannot_be_judged_gets_no_warning():
    local = 'LOCAL_CS["site",UNIT["metre",1],AXIS["x",EAST],AXIS["y",NORTH]]'
    for crs, corner in (local, (0, 0)), (32630, (1e9, 1e9)), ("+proj=airy", IN_LONDON):
        assert share_in_largest_piece(frame_of(grid(3, corner), crs=crs)) == 1


def test_degrees_are_refused_in_every_container():
    lines = frame_of([LineString([(0, 0), (1, 1)])], crs=4326)
    plain = pd.DataFrame(lines)
    for same_lines in lines, lines.geometry, lines.geometry.array, plain, plain.geometry:
        with pytest.raises(ValueError, match="in longitude and latitude"):
            Network.from_lines(same_lines)


@generated_and_real
def test_streets_drawn_in_each_direction(real):
    once = segment_map(real)
    lines = pd.concat([once, once.set_geometry(once.reverse())], ignore_index=True)
    warning = warning_about(lines)
    assert warning.startswith("100% of the lines are drawn twice")
    assert reach(follow(warning, lines), 450) == reach(once, 450)
    assert warning_about(lines, oneway=np.zeros(len(lines), dtype=bool)) == warning
    assert "pass oneway=True" in warning
    assert share_in_largest_piece(lines, oneway=True) == 1


@generated_and_real
def test_one_way_lines_drawn_twice_in_one_direction(real):
    once = segment_map(real)
    both_ways = pd.concat([once, once.set_geometry(once.reverse())], ignore_index=True)
    lines = pd.concat([both_ways, both_ways], ignore_index=True)
    mended = follow(warning_about(lines, oneway=True), lines)
    assert turn_count(mended, oneway=True) == turn_count(both_ways, oneway=True)


@pytest.mark.parametrize("side", [5, 50])
def test_most_lines_must_be_copies(side):
    lines = grid(side)
    assert len(Network.from_lines([*lines, *lines[: len(lines) // 4]])) > len(lines)
    share = re.match(r"(\d+)%", warning_about([*lines, *lines[: len(lines) // 2]]))[1]
    assert int(share) == pytest.approx(67, abs=4)


def test_copies_among_parallel_streets():
    assert "100% of the lines are drawn twice" in warning_about(CRESCENTS * 2)


def test_the_rows_in_a_warning_have_their_labels():
    lines = frame_of(long_streets(2, [-20, 120])).set_axis(list("abcd"))
    assert re.search("row '[ab]' and row '[cd]' meet", warning_about(lines))
