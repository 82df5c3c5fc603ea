"""nearest, against sorted distances."""

import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import dijkstra
from shapely import LineString

import adaptivebc as bc
from adaptivebc import Network
from line_routes import find_routes
from support import graphs

pytestmark = pytest.mark.filterwarnings("error")


def rows(pairs):
    return list(zip(pairs.sources, pairs.targets, pairs.distances, strict=True))


def by_sorting(distances, sources, targets, k):
    """distances has the pairs of different nodes that are in reach."""
    found = []
    for source in dict.fromkeys(sources):
        others = [(source, t, distances[source, t]) for t in targets if (source, t) in distances]
        own = [(source, source, 0)] * (source in targets)
        found += (own + sorted(dict.fromkeys(others), key=lambda row: row[2]))[:k]
    return found


@given(graphs(lengths=(0, 1, 2, 3)), st.integers(1, 5), st.sampled_from([None, 0, 3]), st.data())
def test_it_agrees_with_sorted_distances(graph, k, cutoff, data):
    nodes = st.lists(st.sampled_from(list(graph)))
    sources, targets = data.draw(st.none() | nodes), data.draw(nodes)
    distances = {
        (source, target): distance
        for source, reached in nx.all_pairs_dijkstra_path_length(graph, cutoff, "length")
        for target, distance in reached.items()
        if source != target
    }
    expected = by_sorting(distances, graph if sources is None else sources, targets, k)
    assert rows(bc.nearest(graph, targets, k, "length", sources=sources, cutoff=cutoff)) == expected

    # Sums of tenths round in many ways, and must tie all the same.
    for _, _, attributes in graph.edges(data=True):
        attributes["length"] /= 10
    network = Network.from_networkx(graph, "length")
    tenths = bc.nearest(network, targets, k, sources=sources, cutoff=cutoff and cutoff / 10)
    assert [(s, t, round(10 * distance)) for s, t, distance in rows(tenths)] == expected


@pytest.mark.parametrize("angular", [False, True])
@pytest.mark.parametrize("cutoff", [math.inf, 200])
def test_lines_with_turns_and_zones(angular, cutoff):
    shapes = [[(100 * x, 100 * y) for x, y in edge] for edge in nx.grid_2d_graph(3, 4).edges]
    turns, zones, targets = {(0, 7): math.inf, (1, 3): 100}, [9], [16, 9, 3, 7, 12]
    lines = list(map(LineString, shapes))
    network = Network.from_lines(lines, angular=angular, turns=turns, zones=zones)
    rules = {"angular": angular, "oneway": None, "turns": turns, "zones": zones, "cutoff": cutoff}
    routes = find_routes(shapes, [100] * len(shapes), **rules)
    distances = {pair: distance for pair, (distance, _, _) in routes.items()}
    expected = by_sorting(distances, network, targets, 3)
    assert rows(bc.nearest(network, targets, 3, cutoff=cutoff)) == expected


def test_a_huge_length_on_the_way_does_not_blur_the_rest():
    graph = nx.Graph()
    graph.add_weighted_edges_from([("home", "gate", 1e18), ("gate", "far", 2), ("gate", "near", 1)])
    found = bc.nearest(graph, ["far", "near"], weight="weight", sources="home")
    assert rows(found) == [("home", "near", 1e18)]


def test_it_agrees_with_scipy_on_a_large_graph():
    random, count = np.random.default_rng(0), 50_000
    matrix = nx.to_scipy_sparse_array(nx.grid_2d_graph(200, 250), dtype=float)
    matrix.data = random.uniform(1, 9, matrix.nnz)
    targets = random.permutation(count)[:30]
    distances = dijkstra(matrix.T, indices=targets).T
    found = bc.nearest(Network.from_matrix(matrix), targets, 4)
    assert np.array_equal(found.sources, np.arange(count).repeat(4))
    assert np.array_equal(found.targets, targets[distances.argsort()[:, :4]].ravel())
    assert np.allclose(found.distances, np.sort(distances)[:, :4].ravel(), rtol=1e-12, atol=0)


def test_k_may_exceed_the_targets_and_there_may_be_none():
    path = nx.path_graph(3)
    assert rows(bc.nearest(path, None, 10**30, sources=1)) == [(1, 1, 0), (1, 0, 1), (1, 2, 1)]
    assert len(bc.nearest(path, [])) == len(bc.nearest(nx.Graph(), [])) == 0


def test_progress_ends_at_1():
    fractions = []
    bc.nearest(nx.grid_2d_graph(40, 40), [(0, 0)], progress=fractions.append)
    assert fractions[-1] == 1


def test_errors_name_their_cause():
    path = nx.path_graph(3)
    with pytest.raises(nx.NodeNotFound, match=r"targets\[1\]: its label 7 is not in the graph"):
        bc.nearest(path, [0, 7])
    with pytest.raises(nx.NodeNotFound, match=r"sources\[0\]"):
        bc.nearest(path, [0], sources=["0"])
    with pytest.raises(ValueError, match="k is 0; it must be at least 1"):
        bc.nearest(path, [0], 0)
    with pytest.raises(TypeError, match="k is 'length'; it must be an integer"):
        bc.nearest(path, [0], "length")
    with pytest.raises(TypeError, match="takes the lengths as weight="):
        bc.nearest(path, [0], distance="length")
