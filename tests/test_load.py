"""Load centrality, against NetworkX's."""

import math

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import adaptivebc
from adaptivebc import Network
from support import ORIGINAL, OURS, assert_same, graphs, one_warning, rounded_triangles


@settings(max_examples=200)
@given(
    graphs(),
    st.sampled_from([None, "length", lambda u, v, _: None if u == 1 else 1 + (u + v) % 2]),
    st.sampled_from([None, None, False, 0, 0.5, 1, 2, 2.5, 4, math.inf]),
    st.booleans(),
)
def test_as_in_networkx(graph, weight, cutoff, normalized):
    graph = nx.convert_node_labels_to_integers(graph)  # NetworkX sorts the nodes.
    arguments = cutoff, normalized, weight
    expected = nx.load_centrality(graph, None, *arguments, **ORIGINAL)
    assert_same(adaptivebc.load_centrality(graph, None, *arguments), expected)
    assert_same(nx.load_centrality(graph, None, *arguments, **OURS), expected)
    assert adaptivebc.load_centrality(graph, 0, *arguments) == pytest.approx(expected[0])


@pytest.mark.parametrize("weight", [None, "weight"])
def test_a_real_graph(weight):
    novel = nx.les_miserables_graph()
    expected = nx.load_centrality(novel, weight=weight)
    assert_same(adaptivebc.load_centrality(Network.from_networkx(novel, weight)), expected)


@pytest.mark.parametrize("size", [0, 1, 2, 3])
def test_tiny_graphs(size):
    path = nx.path_graph(size)
    assert_same(adaptivebc.load_centrality(path), nx.load_centrality(path))


def test_a_stranger_scores_zero_with_a_warning():
    with one_warning("'x', which is not a node"):
        assert adaptivebc.load_centrality(nx.path_graph(3), "x") == 0.0


def test_routes_tie_as_for_betweenness():
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([("s", 0, 0.001), (0, 1, 0.1), (1, 2, 0.2), (0, 2, 0.3)])
    load = adaptivebc.load_centrality
    assert load(graph, 1, normalized=False, weight="weight") == 0.5
    expected = nx.load_centrality(nx.relabel_nodes(graph, {"s": 9}), 1, weight="weight")
    assert load(graph, 1, weight="weight", tolerance=0) == expected
    with one_warning("pass tolerance="):
        load(rounded_triangles(), weight="length")


def test_no_route_passes_a_zone():
    ring = Network.from_networkx(nx.cycle_graph(5), zones=[0])
    assert adaptivebc.load_centrality(ring, normalized=False) == {0: 0, 1: 2, 2: 4, 3: 4, 4: 2}


def test_a_negative_cutoff_is_refused():
    with pytest.raises(ValueError, match="cutoff is -1"):
        adaptivebc.load_centrality(nx.path_graph(3), cutoff=-1)


def test_progress_ends_at_one_and_can_stop_the_call():
    fractions = []
    adaptivebc.load_centrality(nx.cycle_graph(50), progress=fractions.append)
    assert fractions[-1] == 1

    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):  # The whole call would take many minutes.
        adaptivebc.load_centrality(nx.cycle_graph(300_000), progress=interrupt)


def test_by_priority_a_cutoff_that_no_edge_passes_stays_in_networkx(taken):
    dense = nx.complete_graph(60)
    nx.set_edge_attributes(dense, 2, "w")
    nx.load_centrality(nx.path_graph(15))
    nx.load_centrality(dense, cutoff=1, weight="w")
    assert taken == []
    nx.load_centrality(dense, cutoff=2, weight="w")
    nx.load_centrality(dense, cutoff=1)
    assert len(taken) == 2
