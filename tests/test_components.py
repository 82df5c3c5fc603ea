"""Network.components, for every kind of Network."""

import math
import pickle

import networkx as nx
import numpy as np
import pytest
from shapely import LineString

from adaptivebc import Network
from support import every_kind


def by_networkx(graph):
    pieces = sorted(nx.connected_components(nx.Graph(graph)), key=len, reverse=True)
    numbers = {node: number for number, piece in enumerate(pieces) for node in piece}
    return [(node, numbers[node]) for node in graph]


@every_kind
@pytest.mark.parametrize("seed", range(5))
def test_every_reader_agrees_with_networkx(kind, seed):
    graph = kind(nx.gnm_random_graph(200, 70 + 20 * seed, seed, directed=True))
    graph = nx.relabel_nodes(graph, lambda node: f"v{node}")
    graph.add_edge("v0", "v0")
    tails, heads = zip(*graph.edges(), strict=True)
    for network in (
        Network.from_networkx(graph),
        Network.from_edges(tails, heads, labels=list(graph), directed=graph.is_directed()),
        Network.from_matrix(nx.to_numpy_array(graph), labels=list(graph)),
        pickle.loads(pickle.dumps(Network.from_networkx(graph, zones=set(tails)))),
    ):
        assert list(network.components().items()) == by_networkx(graph)


def test_a_closed_edge_joins_nothing():
    path = nx.Graph([(0, 1, {"w": 0}), (1, 2, {"w": None}), (2, 3, {"w": 1}), (3, 4, {"w": 1})])
    for network in (
        Network.from_networkx(path, "w"),
        Network.from_edges(range(4), range(1, 5)).with_lengths([0, math.inf, 1, 1]),
        Network.from_edges(range(4), range(1, 5), [1, 0, 1, 1], strengths=True),
    ):
        assert network.components() == {0: 1, 1: 1, 2: 0, 3: 0, 4: 0}


@pytest.mark.parametrize("angular", [False, True])
def test_lines(angular):
    row = [LineString([(x, 0), (x + 100, 0)]) for x in (0, 100, 200, 300)]

    def pieces(**rules):
        return list(Network.from_lines(row, angular=angular, **rules).components().values())

    assert pieces() == pieces(oneway=True) == pieces(turns={(0, 1): math.inf}) == [0, 0, 0, 0]
    assert pieces(lengths=[1, math.inf, 1, 1]) == [1, 2, 0, 0]
    assert pieces(turns={(0, 1): math.inf, (1, 0): math.inf}) == [1, 0, 0, 0]


def test_graphs_without_edges():
    assert Network.from_networkx(nx.Graph()).components() == {}
    assert Network.from_lines([]).components() == {}
    assert Network.from_networkx(nx.empty_graph("ab")).components() == {"a": 0, "b": 1}


def test_a_long_path_in_any_order():
    for order in np.arange(100_000), np.random.default_rng(0).permutation(100_000):
        network = Network.from_edges(order[1:], order[:-1], labels=range(100_001))
        assert np.bincount(list(network.components().values())).tolist() == [100_000, 1]
