"""Networks of lines. test_map_warnings.py has the maps that are not fit to be read as they are."""

import math
import pickle
import random
import sys
import warnings
from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely
from shapely import LineString, MultiLineString, Point

import adaptivebc
from adaptivebc import Network
from line_routes import find_routes
from published import LONDON, read_london
from support import assert_same, one_warning

pytestmark = pytest.mark.filterwarnings("error")

ROW = [LineString([(x, 0), (x + 100, 0)]) for x in (0, 100, 200)]


def choice(network, **options):
    return adaptivebc.betweenness_centrality(network, normalized=False, **options)


def farness(network):
    return adaptivebc.accessibility(network).farness


def grid(side, block=100):
    return shapely.linestrings(block * np.array(list(nx.grid_2d_graph(side, side).edges)))


def random_map(draw):
    """A grid, where routes tie, with diagonals, bends, repeated points, crescents and rings."""
    town = nx.grid_2d_graph(3, 4)
    places = list(town)
    pairs = [edge for edge in town.edges if draw.random() < 0.85]
    pairs += [tuple(draw.choices(places, k=2)) for _ in range(3)]
    shapes = []
    for pair in pairs:
        first, last = ((4 * x, 4 * y) for x, y in draw.sample(pair, 2))
        bends = draw.choice([0, 0, 0, 1, 2]) if first != last else 2
        inner = [
            (first[0] + draw.randint(1, 3), first[1] + draw.randint(-2, 2)) for _ in range(bends)
        ]
        shapes.append([first, *inner, *[last] * draw.choice([1, 1, 2])])
    return shapes


@pytest.mark.parametrize("angular", [False, True])
@pytest.mark.parametrize("seed", range(24))
def test_against_every_route(seed, angular):
    draw = random.Random(seed)
    shapes = random_map(draw)
    lines = range(len(shapes))
    lengths = draw.choices([4, 4, 4, 4, 2, 7, math.inf][: draw.choice([4, 6, 7])], k=len(shapes))
    oneway = [draw.random() < 0.2 for _ in lines] if draw.random() < 0.3 else None
    zones = draw.sample(lines, draw.choice([0, 0, 2]))
    ends = [{shape[0], shape[-1]} for shape in shapes]
    meeting = [(a, b) for a, b in permutations(lines, 2) if ends[a] & ends[b]]
    turns = {
        pair: draw.choice([1, 45, math.inf]) for pair in draw.sample(meeting, draw.choice([0, 9]))
    }
    if draw.random() < 0.5:
        turns = {pair: cost for (a, b), cost in turns.items() for pair in [(a, b), (b, a)]}
    rules = {"angular": angular, "oneway": oneway, "turns": turns, "zones": zones}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "lines join only")  # A diagonal may cross a junction.
        network = Network.from_lines(list(map(LineString, shapes)), **rules)
    network = pickle.loads(pickle.dumps(network.with_lengths(lengths)))
    is_symmetric = all(turns.get(pair[::-1]) == cost for pair, cost in turns.items())
    assert network.is_directed() == (oneway is not None or not is_symmetric)
    half, people = 1 if network.is_directed() else 0.5, [1 + line % 3 for line in lines]

    for cutoff in math.inf, 12:
        routes = find_routes(shapes, lengths, cutoff=cutoff, **rules)

        def loads(amount, routes=routes):
            passed, turned = dict.fromkeys(lines, 0), {}
            for (s, t), (_, along, best) in routes.items():
                for route in best:
                    for line in route[1:-1]:
                        passed[line] += amount(s, t, along) / len(best)
                    for turn in pairwise(route):
                        turn = turn if network.is_directed() else tuple(sorted(turn))
                        turned[turn] = turned.get(turn, 0) + amount(s, t, along) / len(best)
            return passed, turned

        sources, targets = zip(*permutations(lines, 2), strict=True)
        found = adaptivebc.shortest_routes(
            network, sources, targets, along=people, cutoff=cutoff, paths=True
        )
        for row in found.to_pandas().itertuples():
            distance, _, best = routes.get((row.source, row.target), (math.inf, None, []))
            sums = [sum(people[a] + people[b] for a, b in pairwise(route)) / 2 for route in best]
            assert row.distance == pytest.approx(distance)
            assert row.along == pytest.approx(sum(sums) / len(sums) if sums else math.inf)
            assert row.path in (best or [[]])

        passed, turned = loads(lambda s, t, along: half)
        assert_same(choice(network, cutoff=cutoff), passed)
        by_turn = adaptivebc.edge_betweenness_centrality(network, normalized=False, cutoff=cutoff)
        by_pair = pd.Series(by_turn).groupby(level=[0, 1]).sum()
        assert by_pair[by_pair > 0].to_dict() == pytest.approx(turned)
        assert_same(
            choice(network, cutoff=cutoff, decay=0.1, source_weight=people),
            loads(lambda s, t, along: half * people[s] * math.exp(-0.1 * along))[0],
        )
        assert_same(
            adaptivebc.betweenness_centrality_subset(network, lines[:5], lines[3:], cutoff=cutoff),
            loads(lambda s, t, along: half * (s < 5 and t >= 3))[0],
        )
        trips = np.add.outer(people, lines)
        flows = adaptivebc.route_trips(network, trips, cutoff=cutoff)
        assert_same(flows.nodes, loads(lambda s, t, along, trips=trips: trips[s, t])[0])

        matrix = np.where(np.eye(len(lines)), 0, math.inf)
        for pair, (far, _, _) in routes.items():
            matrix[pair] = far
        assert adaptivebc.distance_matrix(network, cutoff=cutoff) == pytest.approx(matrix)
        assert len(adaptivebc.pairs_within(network, cutoff)) == len(routes)

        access = adaptivebc.accessibility(network, cutoff=cutoff, decay=0.1)
        rows = {v: [found for (s, _), found in routes.items() if s == v] for v in lines}
        assert_same(access.reach, {v: len(rows[v]) for v in lines})
        assert_same(access.farness, {v: sum(far for far, _, _ in rows[v]) for v in lines})
        assert_same(
            access.gravity,
            {v: sum(math.exp(-0.1 * along) for _, along, _ in rows[v]) for v in lines},
        )


@pytest.mark.filterwarnings("ignore:lines join only")
@pytest.mark.parametrize("seed", range(5))
def test_incoming_totals_apply_the_radius_backward(seed):
    draw = random.Random(seed)
    lines = list(map(LineString, random_map(draw)))
    rules = {"angular": True, "oneway": [draw.random() < 0.3 for _ in lines]}
    drawn, turned = (Network.from_lines(each, **rules) for each in (lines, shapely.reverse(lines)))
    inward = adaptivebc.accessibility(drawn, cutoff=12, incoming=True)
    outward = adaptivebc.accessibility(turned, cutoff=12)
    assert inward.reach == outward.reach
    assert inward.farness == pytest.approx(outward.farness, abs=0.5)


def test_no_route_turns_twice_at_a_junction():
    headings = np.radians([0, 20, 190])
    star = [LineString([(0, 0), (math.cos(way), math.sin(way))]) for way in headings]
    network = Network.from_lines(star, angular=True)
    assert farness(network) == {0: 160 + 10, 1: 160 + 10, 2: 10 + 10}
    assert not any(choice(network).values())
    assert not any(choice(Network.from_lines(star, lengths=[1, 1, 0])).values())
    assert repr(network) == "<Network: undirected, 3 nodes, 3 edges, with lengths, angular lines>"


def test_a_bend_at_the_middle_is_shared():
    corner = [(100, 0), (150, 0), (150, 50)]
    for points in corner, corner[::-1]:
        lines = [ROW[0], LineString(points), LineString([(150, 50), (150, 90)])]
        assert farness(Network.from_lines(lines, angular=True)) == {0: 135, 1: 90, 2: 135}


@pytest.mark.parametrize("angular", [False, True])
def test_ties_do_not_depend_on_where_a_town_lies(angular):
    turn = np.radians(29)
    rotation = [[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]]
    moved = shapely.transform(grid(6), lambda points: points @ rotation + (585_000, 4_511_000))
    here, there = (Network.from_lines(town, angular=angular) for town in (grid(6), moved))
    for cutoff in None, 400:
        assert_same(choice(there, cutoff=cutoff), choice(here, cutoff=cutoff))


def test_columns_go_by_name_or_label():
    table = pd.DataFrame({"geometry": ROW, "minutes": [2, 4, 8], "up": [0, 1, 0]}, list("cab"))
    for lengths, oneway in ("minutes", "up"), (table.minutes.sort_index(), [False, True, False]):
        network = Network.from_lines(table, lengths=lengths, oneway=oneway)
        assert_same(farness(network), {"c": 3 + 9, "a": 6, "b": 0})
    assert farness(network.with_lengths({"a": 2, "b": 2, "c": 4}))["c"] == 3 + 5
    assert list(Network.from_lines(table.set_index(["up", "minutes"]))) == [(0, 2), (1, 4), (0, 8)]


def test_parts_merge_and_heights_are_ignored():
    parts = [[(200, 0), (150, 0)], [(100, 0), (150, 0)]]
    lines = [shapely.force_3d(ROW[0], 7), MultiLineString(parts), ROW[2]]
    assert farness(Network.from_lines(lines)) == {0: 300, 1: 200, 2: 300}
    with pytest.raises(ValueError, match=r"row 1: .* one one-way line"):
        Network.from_lines(lines, oneway=[False, True, False])
    lines[1] = MultiLineString([[(150, 0), (100, 0)], [(200, 0), (150, 0)]])
    assert farness(Network.from_lines(lines, oneway=[0, 1, 0])) == {0: 0, 1: 100, 2: 300}


@pytest.mark.parametrize("angular", [False, True])
@pytest.mark.parametrize("count", [0, 1])
def test_maps_without_turns(count, angular):
    network = Network.from_lines(ROW[:count], angular=angular, snap=1, turns={})
    assert choice(network) == choice(network, cutoff=5) == dict.fromkeys(range(count), 0)


@pytest.mark.parametrize("street_at", range(4))
@pytest.mark.parametrize("first_part", range(4))
@pytest.mark.parametrize("turned", [False, True])
def test_a_ring_of_parts_joins_its_street(street_at, first_part, turned):
    corners = [(0, 0), (100, 0), (100, 100), (0, 100)]
    sides = list(pairwise([*corners, corners[0]]))
    parts = sides[first_part:] + sides[:first_part]
    if turned:
        parts[1] = parts[1][::-1]
    x, y = corners[street_at]
    outward = 1 if x else -1
    for gap in 0, 0.5:
        street = LineString([(x + outward * gap, y), (x + outward * (gap + 100), y)])
        network = Network.from_lines([MultiLineString(parts), street], snap=2 * gap)
        assert farness(network) == {0: 250, 1: 250}


def test_a_ring_of_parts_starts_where_it_was_drawn():
    ring = [(200, 0), (250, 50), (200, 100), (150, 50), (200, 0)]
    streets = [ROW[1], LineString([(200, 100), (200, 200)])]
    for points in ring, ring[2:] + ring[1:3]:
        whole, in_parts = LineString(points), MultiLineString([points[:3], points[2:]])
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "lines join only")  # One street is cut off.
            networks = [Network.from_lines([each, *streets]) for each in (whole, in_parts)]
        assert farness(networks[0]) == farness(networks[1])


def test_snap_joins_ends_by_way_of_others():
    exact = grid(5)
    points = shapely.get_coordinates(exact).reshape(-1, 2, 2)
    shrunk = shapely.linestrings(points + (points[:, ::-1] - points) / 400)
    with one_warning(r"have ends 0\.\d+ apart: pass snap=0.36"):
        assert Network.from_lines(shrunk).number_of_edges() == 0
    for snap in 0.55, 0.36:  # The lesser joins opposite ends only by way of a third.
        mended = Network.from_lines(shrunk, angular=True, snap=snap)
        assert_same(choice(mended), choice(Network.from_lines(exact, angular=True)))


@pytest.mark.filterwarnings("ignore:invalid value")
@pytest.mark.parametrize(
    ("shape", "error", "words"),
    [
        (None, ValueError, "missing"),
        (LineString(), ValueError, "empty"),
        (Point(1, 1), ValueError, "a Point"),
        (shapely.box(0, 0, 1, 1), ValueError, "a Polygon"),
        (LineString([(1, 1), (1, 1)]), ValueError, "is a point"),
        (MultiLineString([[(1, 1), (1, 1)]]), ValueError, "do not merge"),
        (LineString([(1, 1), (math.inf, 1)]), ValueError, "inf"),
        (MultiLineString([ROW[0], ROW[2]]), ValueError, "do not merge"),
        (ROW[0].wkt, TypeError, "from_wkt"),
    ],
)
def test_a_bad_geometry_names_its_row(shape, error, words):
    with pytest.raises(error, match=f"row 'b': .*{words}"):
        Network.from_lines(pd.Series([ROW[0], shape], ["a", "b"]))


@pytest.mark.parametrize(
    ("keywords", "error", "words"),
    [
        ({"lines": pd.Series(ROW, [7, 8, 7])}, ValueError, "row 7: .* more than once"),
        ({"lines": pd.DataFrame({"shape": ROW})}, TypeError, "without a column of geometry"),
        ({"lines": ROW[0]}, TypeError, "must be a list"),
        ({"lines": [LineString([(14.4, 50.1), (14.401, 50.1)])]}, ValueError, "to_crs"),
        ({"lengths": "metres"}, ValueError, "columns of lines are: 'geometry'"),
        ({"lengths": [1, 2]}, ValueError, "2 values but there are 3 lines"),
        ({"lengths": [1, -2, 3]}, ValueError, "row 1: its length is -2"),
        ({"lengths": pd.Series([1, 2, 3], [1, 2, 3])}, ValueError, "does not name each line"),
        ({"oneway": [True, "no", False]}, ValueError, "row 1: its oneway is 'no'"),
        ({"oneway": [0, -1, 1]}, ValueError, "row 1: its oneway is -1"),
        ({"oneway": [0, math.nan, 1]}, ValueError, "row 1: its oneway is nan"),
        ({"turns": [(0, 1)]}, TypeError, "must map"),
        ({"turns": {0: 1}}, TypeError, "must be a pair"),
        ({"turns": {(0, 5): 1}}, ValueError, "its line 5 is not in"),
        ({"turns": {(0, 2): 1}}, ValueError, "share no end"),
        ({"turns": {(0, 0): 1}}, ValueError, "turns back"),
        ({"turns": {(0, 1): -1}}, ValueError, r"turn \(0, 1\): its cost is -1"),
        ({"turns": pd.Series([1, 2], [(0, 1), (0, 1)])}, ValueError, "more than once"),
        ({"snap": -1}, ValueError, "at least 0"),
        ({"snap": 100}, ValueError, "shrink to points"),
    ],
)
def test_bad_arguments(keywords, error, words):
    with pytest.raises(error, match=words):
        Network.from_lines(**{"lines": pd.DataFrame({"geometry": ROW})} | keywords)


def test_shapely_is_asked_for(monkeypatch):
    monkeypatch.setitem(sys.modules, "shapely", None)
    with pytest.raises(ImportError, match="pip install shapely"):
        Network.from_lines([])


def test_the_other_measures():
    ring = Network.from_lines(grid(2), angular=True)
    assert adaptivebc.eccentricity(ring) == dict.fromkeys(range(4), 180)
    assert adaptivebc.diameter(ring) == adaptivebc.radius(ring) == 180
    assert adaptivebc.global_efficiency(ring) == pytest.approx(2.5 / 90 / 3)
    assert adaptivebc.closeness_centrality(ring, 0) == 3 / 360
    assert adaptivebc.harmonic_centrality(ring, cutoff=100)[0] == pytest.approx(2 / 90)
    assert adaptivebc.average_shortest_path_length(ring) == 120
    assert adaptivebc.percolation_centrality(ring)[0] == pytest.approx(1 / 6)
    assert adaptivebc.explain(ring, cutoff=100).vertices == 4
    banned = Network.from_lines(grid(2), turns={(0, 1): math.inf, (1, 0): math.inf})
    assert adaptivebc.average_shortest_path_length(banned, method="unweighted") == 20 / 12
    plain = Network.from_lines(ROW)
    assert adaptivebc.group_betweenness_centrality(plain, [1]) == 1
    assert adaptivebc.estimate(plain).scores == {0: 0, 1: 1, 2: 0}


@pytest.mark.parametrize(
    "call",
    [
        adaptivebc.estimate,
        adaptivebc.girvan_newman,
        adaptivebc.local_efficiency,
        adaptivebc.load_centrality,
        lambda network: adaptivebc.estimate(network, edges=True),
        lambda network: adaptivebc.prominent_group(network, 1),
        lambda network: adaptivebc.group_betweenness_centrality(network, [1]),
        lambda network: choice(network, tolerance=0.1),
        lambda network: network.edge_array({}),
    ],
)
def test_a_function_that_cannot_says_why(call):
    with pytest.raises(ValueError, match=r"lines|angular"):
        call(Network.from_lines(ROW, angular=True))


@pytest.mark.skipif(not LONDON.exists(), reason="GRAPHS has no streets/london.csv.gz beside it")
@pytest.mark.parametrize("radius", [400, 800, 2000, None])
def test_london_as_depthmapx_published_it(radius):
    (table, lines), column = read_london(), radius or "all"
    network = Network.from_lines(lines, angular=True)
    access = adaptivebc.accessibility(network, cutoff=radius).to_pandas()
    assert pd.Series(choice(network, cutoff=radius)).corr(table[f"choice_{column}"]) >= 0.985
    assert (access.reach + 1 == table[f"count_{column}"]).mean() >= 0.9
    assert access.farness.sum() / 90 == pytest.approx(table[f"depth_{column}"].sum(), rel=0.02)
