"""The histogram of distances, against a count of NetworkX's distances."""

import math
from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adaptivebc import Network, distance_histogram, distance_matrix
from support import graphs


def counted(graph, length, key_of):
    """Return the histogram as a sorted list. NetworkX adds up length(value) for each edge."""
    exact = graph.copy()
    for *_, edge in exact.edges(data=True):
        edge["length"] = length(edge["length"])
    rows = dict(nx.all_pairs_dijkstra_path_length(exact, weight="length"))
    pairs = ((u, v) for u in graph for v in graph if u != v)
    keys = (key_of(rows[u][v]) if v in rows[u] else math.inf for u, v in pairs)
    return sorted(Counter(keys).items())


@given(graphs(lengths=(0, 1, 2.0, 10**12)))
def test_whole_distances(graph):
    by_length = distance_histogram(graph, "length")
    assert list(by_length.items()) == counted(graph, int, int)
    assert list(distance_histogram(graph).items()) == counted(graph, lambda _: 1, int)
    assert {type(key) for key in by_length if key != math.inf} == {int}
    assert {type(pairs) for pairs in by_length.values()} == {int}


@given(graphs(lengths=(0.1, 0.2, 0.3, 0.7, 2)), st.sampled_from([0.1, 0.25, 0.3, 1, 50]))
def test_bins_are_those_of_the_decimals(graph, width):
    step = Fraction(str(width))
    expected = counted(graph, lambda x: Fraction(str(x)), lambda d: float(d // step * step))
    assert list(distance_histogram(graph, "length", width=width).items()) == expected


def test_a_larger_graph_agrees_with_its_matrix():
    grid = nx.grid_2d_graph(40, 40)
    lengths = np.random.default_rng(1).integers(1, 5000, grid.number_of_edges())
    nx.set_edge_attributes(grid, dict(zip(grid.edges, lengths.tolist(), strict=True)), "w")
    network = Network.from_networkx(grid, "w", zones=list(grid)[::7])
    distances = distance_matrix(network)[~np.eye(len(grid), dtype=bool)]
    expected = dict(zip(*np.unique(distances, return_counts=True), strict=True))
    assert distance_histogram(network) == expected


def test_an_int_width_gives_int_keys():
    keys = list(distance_histogram(nx.path_graph(8), width=np.int64(3)))
    assert (keys, set(map(type, keys))) == ([0, 3, 6], {int})


@pytest.mark.parametrize(("size", "expected"), [(0, {}), (1, {}), (3, {math.inf: 6})])
def test_graphs_without_edges(size, expected):
    assert distance_histogram(nx.empty_graph(size)) == expected


def test_lines():
    shapely = pytest.importorskip("shapely")
    corner = [shapely.LineString(ends) for ends in ([(0, 0), (300, 0)], [(300, 0), (300, 500)])]
    assert distance_histogram(Network.from_lines(corner)) == {400: 2}
    angular = Network.from_lines(corner, angular=True)
    assert distance_histogram(angular, width=45) == {90: 2}
    with pytest.raises(ValueError, match="needs a width, in degrees"):
        distance_histogram(angular)


@pytest.mark.parametrize(
    ("length", "width", "words"),
    [
        (1.5, None, "1.5 is not a whole number, so the histogram needs a width"),
        (2**53, None, "needs a width"),
        (1, 0, "width is 0; it must be finite and above 0"),
        (1, math.nan, "width is nan"),
        (1, "wide", "width is 'wide'"),
        (1e6, 1e-6, "choose wider bins"),
    ],
)
def test_bad_widths(length, width, words):
    with pytest.raises(ValueError, match=words):
        distance_histogram(nx.Graph([(0, 1, {"w": length})]), "w", width=width)


def test_progress_ends_at_one_and_can_stop_the_call():
    fractions = []
    distance_histogram(nx.cycle_graph(50), progress=fractions.append)
    assert fractions[-1] == 1

    def interrupt(_):
        raise KeyboardInterrupt

    nodes = np.arange(1_000_000)
    with pytest.raises(KeyboardInterrupt):  # The whole call would take many minutes.
        distance_histogram(Network.from_edges(nodes[1:], nodes[:-1]), progress=interrupt)
