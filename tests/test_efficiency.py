"""Global and local efficiency, against NetworkX and the Brain Connectivity Toolbox."""

import bct
import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import adaptivebc
from support import ORIGINAL, OURS, assert_same, graphs, one_warning


@given(graphs(kinds=[nx.Graph, nx.MultiGraph]))
def test_local_efficiency_is_that_of_networkx(graph):
    expected = {v: float(nx.global_efficiency(graph.subgraph(graph[v]), **ORIGINAL)) for v in graph}
    assert_same(adaptivebc.local_efficiency(graph, by_node=True), expected)
    mean = nx.local_efficiency(graph, **ORIGINAL)
    assert nx.local_efficiency(graph, **OURS) == pytest.approx(mean, rel=1e-12)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("density", [0.1, 0.4])
@pytest.mark.parametrize("weight", [None, "length"])
def test_both_are_those_of_bctpy(kind, density, weight):
    rng = np.random.default_rng(24)
    graph = nx.gnp_random_graph(30, density, seed=1, directed=kind is nx.DiGraph)
    for *_, data in graph.edges(data=True):
        data["strength"] = rng.lognormal(0, 2) if weight else 1
        data["length"] = 1 / data["strength"]
    strengths = nx.to_numpy_array(graph, weight="strength")
    local = dict(enumerate(bct.efficiency_wei(strengths, local=True).tolist()))
    whole = pytest.approx(bct.efficiency_wei(strengths), rel=1e-12)
    for source, lengths in (graph, weight), (adaptivebc.Network.from_networkx(graph, weight), None):
        assert_same(adaptivebc.local_efficiency(source, weight=lengths, by_node=True), local)
        assert adaptivebc.global_efficiency(source, weight=lengths) == whole


def test_closed_edges_and_loops_with_lengths_make_no_neighbours():
    graph = nx.Graph()
    graph.add_weighted_edges_from([(0, 1, 1), (1, 2, 2), (0, 2, 4), (2, 3, 1)])
    graph.add_weighted_edges_from([(0, 0, 0), (1, 1, 5), (1, 3, np.inf)])
    values = adaptivebc.local_efficiency(graph, weight="weight", by_node=True)
    assert_same(values, {0: 1 / 2, 1: 1 / 2, 2: 1 / 6, 3: 0})


def test_a_length_of_zero():
    graph = nx.Graph([("a", "b", {"length": 0}), ("b", "c", {"length": 2})])
    with pytest.raises(ValueError, match=r"edge \('a', 'b'\): its length is 0"):
        adaptivebc.local_efficiency(graph, weight="length")
    with one_warning("pairs at distance 0"):
        assert adaptivebc.global_efficiency(graph, weight="length") == pytest.approx(1 / 3)


def test_graphs_with_nothing_to_average():
    assert adaptivebc.local_efficiency(nx.Graph()) == 0
    assert adaptivebc.local_efficiency(nx.Graph(), by_node=True) == {}
    assert adaptivebc.local_efficiency(nx.empty_graph(2), by_node=True) == {0: 0, 1: 0}


def test_the_backend_refuses_directed_graphs_as_networkx_does():
    for function in nx.global_efficiency, nx.local_efficiency:
        with pytest.raises(nx.NetworkXNotImplemented):
            function(nx.complete_graph(3, nx.DiGraph), **OURS)
