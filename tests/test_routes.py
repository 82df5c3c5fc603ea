"""shortest_routes and distance_matrix(along=), against lists of all shortest paths."""

import math
import pickle
from fractions import Fraction
from itertools import pairwise, product
from statistics import mean

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely import LineString

from adaptivebc import Network, distance_matrix, route_trips, shortest_routes
from adaptivebc._run import routes as jobs
from support import graphs

pytestmark = pytest.mark.filterwarnings("error")

INF = math.inf
# The rule for ties takes a length of 0 to be vanishingly small.
ZERO = Fraction(1, 10**9)


def with_tolls(graph, data):
    for *_, edge in graph.edges(data=True):
        edge["toll"] = data.draw(st.sampled_from([0, 1, -2, 0.5, 30]))
    return graph


def simple_and_exact(graph):
    """Each arc has its least length as a fraction, and the mean toll of the edges that have it."""
    parallel = {}
    for u, v, edge in graph.to_directed().edges(data=True):
        if u != v and edge["length"] < INF:
            length = Fraction(str(edge["length"])) or ZERO
            parallel.setdefault((u, v), []).append((length, edge["toll"]))
    arcs = nx.DiGraph()
    arcs.add_nodes_from(graph)
    for (u, v), edges in parallel.items():
        least, _ = min(edges)
        arcs.add_edge(u, v, length=least, toll=mean(t for length, t in edges if length == least))
    return arcs


def all_shortest_paths(arcs, source, target, zones, cutoff):
    closed = [(u, v) for u, v in arcs.edges if u in zones and u != source]
    usable = nx.restricted_view(arcs, [], closed)
    if not nx.has_path(usable, source, target):
        return []
    paths = list(nx.all_shortest_paths(usable, source, target, "length"))
    length = round(nx.path_weight(arcs, paths[0], "length"), 6)
    return paths if cutoff is None or length <= Fraction(str(cutoff)) else []


@given(graphs(lengths=(0, 0.1, 0.2, 0.3, 1, INF)), st.sampled_from([None, 0, 0.3, 1.2]), st.data())
def test_against_all_shortest_paths(graph, cutoff, data):
    arcs, nodes = simple_and_exact(with_tolls(graph, data)), list(graph)
    node = st.sampled_from(nodes)
    rows = data.draw(st.lists(st.tuples(node, node), max_size=12))
    zones = data.draw(st.lists(node, max_size=2, unique=True))
    sources, targets = [s for s, _ in rows], [t for _, t in rows]

    distances, tolls, chosen = [], [], []
    for source, target in rows:
        paths = all_shortest_paths(arcs, source, target, zones, cutoff)
        sums = [nx.path_weight(arcs, path, "toll") for path in paths]
        tolls.append(mean(sums) if paths else INF)
        distances.append(
            float(round(nx.path_weight(arcs, paths[0], "length"), 6)) if paths else INF
        )
        chosen.append(min(paths, key=lambda path: list(map(nodes.index, path[::-1])), default=[]))

    network = Network.from_networkx(graph, "length", zones=zones)
    forms = [(network, None, [toll for *_, toll in graph.edges(data="toll")])]
    if not zones:
        forms.append((graph, "length", "toll"))
    for G, weight, along in forms:
        found = shortest_routes(G, sources, targets, weight, along=along, cutoff=cutoff, paths=True)
        assert found.distances.tolist() == pytest.approx(distances, rel=1e-12)
        assert found.along.tolist() == pytest.approx(tolls, abs=1e-11)
        assert found.paths == chosen
        assert (found.sources.tolist(), found.targets.tolist()) == (sources, targets)
        matrix = distance_matrix(G, sources, targets, weight, along=along, cutoff=cutoff)
        assert matrix.diagonal().tolist() == pytest.approx(tolls, abs=1e-11)


@given(graphs(lengths=(0, 1, 2)), st.sampled_from([None, "length"]), st.data())
def test_trips_times_the_matrix_equals_flows_times_along(graph, weight, data):
    nodes = list(with_tolls(graph, data))
    trips = np.random.default_rng(0).integers(5, size=(len(nodes), len(nodes)))
    amounts = dict(zip(product(nodes, nodes), trips.ravel().tolist(), strict=True))
    flows = route_trips(graph, amounts, weight).edges
    tolls = distance_matrix(graph, nodes, nodes, weight, along="toll")
    has_route = tolls < INF
    paid = sum(flow * graph.edges[edge]["toll"] for edge, flow in flows.items())
    assert trips[has_route] @ tolls[has_route] == pytest.approx(paid, abs=1e-9)


def lattice(side):
    corners = product(range(side), repeat=2)
    pieces = [((x, y), (x + dx, y + 1 - dx)) for x, y in corners for dx in (0, 1)]
    return [LineString(100 * np.array(piece)) for piece in pieces]


@pytest.mark.parametrize("rules", [{}, {"angular": True}, {"turns": {(0, 2): INF, (1, 8): 50}}])
def test_a_route_has_half_of_its_first_and_last_lines(rules):
    network = Network.from_lines(lattice(4), **rules)
    rng = np.random.default_rng(1)
    values, trips = rng.normal(size=len(network)), rng.random((len(network), len(network)))
    np.fill_diagonal(trips, 0)
    sums = distance_matrix(network, along=values)
    passing = np.array(list(route_trips(network, trips).nodes.values()))
    starting_or_ending = trips.sum(axis=0) + trips.sum(axis=1)
    assert (trips * sums).sum() == pytest.approx((passing + starting_or_ending / 2) @ values)

    metres = np.full(len(network), 100)
    found = shortest_routes(network, 0, list(network), along=metres, paths=True)
    assert found.along.tolist() == [100 * (len(path) - 1) for path in found.paths]


@pytest.mark.parametrize("sources_to_targets", [1, 40, 1 / 40])
def test_many_rows_agree_with_the_matrix(sources_to_targets):
    rng = np.random.default_rng(2)
    graph = nx.convert_node_labels_to_integers(nx.DiGraph(nx.grid_2d_graph(40, 40)))
    tails, heads = np.array(graph.edges).T
    minutes, metres = rng.lognormal(size=(2, len(tails)))
    network = Network.from_edges(tails, heads, minutes, directed=True, labels=range(len(graph)))
    sources = rng.integers(min(1600, 1600 * sources_to_targets), size=30_000)
    targets = rng.integers(min(1600, 1600 / sources_to_targets), size=30_000)
    found = shortest_routes(network, sources, targets, along=metres, paths=True)
    np.testing.assert_allclose(found.distances, distance_matrix(network)[sources, targets], 1e-12)
    np.testing.assert_allclose(
        found.along, distance_matrix(network, along=metres)[sources, targets], 1e-12
    )
    assert sum(map(len, found.paths)) > 2 * jobs._VERTICES_AT_ONCE
    metres_of = dict(zip(graph.edges, metres.tolist(), strict=True))
    walked = [sum(map(metres_of.get, pairwise(path))) for path in found.paths]
    np.testing.assert_allclose(found.along, walked, 1e-12)


def test_each_direction_of_a_view_has_its_own_value():
    graph = nx.DiGraph([(0, 1, {"climb": 5}), (1, 0, {"climb": -5})]).to_undirected(as_view=True)
    assert distance_matrix(graph, along="climb").tolist() == [[0, 5], [-5, 0]]


def test_a_two_way_row_has_its_value_in_both_directions():
    network = Network.from_edges([0, 1], [1, 2], directed=[False, True])
    sums = distance_matrix(network, along=[3, 4], dtype="float32")
    assert sums.dtype == np.float32
    assert sums.tolist() == [[0, 3, 7], [3, 0, 4], [INF, INF, 0]]


def test_a_networkx_graph_also_takes_values_by_edge():
    graph = nx.MultiGraph([("a", "b"), ("a", "b"), ("b", "c")])
    tolls = {("b", "a", 0): 1, ("a", "b", 1): 2, ("b", "c", 0): 4}
    assert shortest_routes(graph, "c", "a", along=tolls).along.tolist() == [5.5]


def test_the_table():
    graph = nx.path_graph("abcdefg", nx.DiGraph)
    rows = pd.DataFrame({"home": ["a", "b"], "work": ["g", "a"]}, index=[7, 3])
    found = shortest_routes(graph, rows.home, rows.work, along=[2] * 6, paths=True)
    found = pickle.loads(pickle.dumps(found))
    assert rows.join(found.to_pandas()).iloc[:, 2:].to_dict("list") == {
        "source": ["a", "b"],
        "target": ["g", "a"],
        "distance": [6, INF],
        "along": [12, INF],
        "path": [list("abcdefg"), []],
    }
    assert repr(found).splitlines() == [
        "2 routes",
        "source  target  path                 distance  along",
        "a       g       a > b > ... > f > g         6     12",
        "b       a                                 inf    inf",
    ]
    plain = shortest_routes(graph, "a", "b")
    assert (len(plain), plain.along, plain.paths) == (1, None, None)
    assert list(plain.to_pandas()) == ["source", "target", "distance"]


@pytest.mark.parametrize(
    ("sources", "targets", "error", "words"),
    [
        ([0, 1], [1, 9], nx.NodeNotFound, r"targets\[1\]: its label 9 is not in the graph"),
        (np.array([0, 9]), [1, 1], nx.NodeNotFound, r"sources\[1\]: its label 9"),
        (np.ma.array([0, 1], mask=[0, 1]), [1, 1], nx.NodeNotFound, r"sources\[1\].* is null"),
        (pd.Series([0, None]), [1, 1], nx.NodeNotFound, r"sources\[1\]: its label nan"),
        ([0, 1], [1], ValueError, "2 sources and 1 targets.*distance_matrix"),
        ({0, 1}, [1, 2], TypeError, "sources is a set, which has no order"),
        (None, [1], nx.NodeNotFound, "sources is None"),
    ],
)
def test_a_bad_row_is_named(sources, targets, error, words):
    with pytest.raises(error, match=words):
        shortest_routes(nx.path_graph(3), sources, targets)


@pytest.mark.parametrize(
    ("toll", "error", "words"),
    [
        ({}, ValueError, "NaN or missing; if a gap adds nothing"),
        ({"toll": None}, ValueError, "NaN or missing"),
        ({"toll": INF}, ValueError, "is inf; values to sum along routes must be from"),
        ({"toll": -1e51}, ValueError, r"is -1e\+51"),
        ({"toll": "free"}, ValueError, "is 'free', which is not a number"),
        ({"toll": [1]}, TypeError, "not a real number"),
    ],
)
def test_a_bad_value_names_its_edge(toll, error, words):
    graph = nx.Graph([("a", "b", {"toll": 1}), ("b", "c", toll)])
    with pytest.raises(error, match=rf"edge \('b', 'c'\): its attribute 'toll' .*{words}"):
        distance_matrix(graph, along="toll")


def test_only_edges_and_lines_that_a_route_can_take_need_a_value():
    edges = Network.from_edges([0, 1, 1], [1, 1, 2], [1, 1, INF])
    assert shortest_routes(edges, 0, 1, along=[2, math.nan, INF]).along.tolist() == [2]
    with pytest.raises(ValueError, match=r"edge 0 \(0, 1\): its value of along is NaN"):
        shortest_routes(edges, 0, 1, along=[math.nan, 1, 1])
    lines = Network.from_lines(lattice(2)[:3], lengths=[1, INF, 1])
    assert shortest_routes(lines, 0, 2, along=[2, math.nan, 4]).along.tolist() == [3]
    with pytest.raises(ValueError, match="row 2: its value of along is inf"):
        shortest_routes(lines, 0, 2, along=[2, 1, INF])


def test_what_along_cannot_be():
    graph = nx.path_graph(3)
    with pytest.raises(ValueError, match="a Network has no attributes"):
        distance_matrix(Network.from_networkx(graph), along="toll")
    with pytest.raises(TypeError, match="along is a callable"):
        distance_matrix(graph, along=lambda u, v, data: 1)


@pytest.mark.parametrize("paths", [False, True])
def test_progress_and_interrupts(paths):
    rng = np.random.default_rng(3)
    size = 50_000
    tails, heads = rng.integers(size, size=(2, 3 * size))
    network = Network.from_edges(tails, heads, rng.random(len(tails)) + 1, labels=range(size))
    everyone = np.arange(size)

    def interrupt(fraction):
        if fraction:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        shortest_routes(network, everyone, everyone[::-1], paths=paths, progress=interrupt)
    fractions = []
    shortest_routes(network, 0, [1, 2], paths=paths, progress=fractions.append)
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1
