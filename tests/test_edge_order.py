"""with_lengths and edge_array, which go by the rows of the input."""

import math
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import adaptivebc
from adaptivebc import Network
from adaptivebc import edge_betweenness_centrality as edge_scores
from support import assert_same, graphs

pytestmark = pytest.mark.filterwarnings("error")

END, LENGTH = st.integers(0, 5), st.sampled_from([0, 1, 2, 3, math.inf])


def copied(network):
    return pickle.loads(pickle.dumps(network))


@given(st.lists(st.tuples(END, END, LENGTH), max_size=12), st.booleans())
def test_rows_of_a_table(rows, directed):
    tails, heads, lengths = zip((5, 2, 1), *rows, strict=True)
    bare = Network.from_edges(tails, heads, directed=directed)
    before = edge_scores(bare)
    scores = edge_scores(copied(bare.with_lengths(lengths)))
    expected = adaptivebc.from_edges(tails, heads, lengths, directed=directed, edges=True).edges
    assert bare.edge_array(scores) == pytest.approx(expected, rel=1e-9)
    assert_same(edge_scores(bare), before)


@given(graphs(lengths=(0, 1, 2, None)), st.booleans())
def test_edges_of_a_graph(graph, as_view):
    if as_view:
        graph = graph.subgraph(list(graph)[:0:-1])
    lengths = [length for *_, length in graph.edges(data="length")]
    network = copied(Network.from_networkx(graph).with_lengths(lengths))
    scores = edge_scores(network)
    assert_same(scores, edge_scores(graph, weight="length"))
    assert network.edge_array(scores).tolist() == [scores[edge] for edge in graph.edges]


@pytest.mark.parametrize("through_networkx", [False, True])
def test_a_row_of_strength_zero_keeps_its_place(through_networkx):
    rows = [("a", "b", 0), ("a", "b", 1), ("a", "c", 0), ("b", "c", 2)]
    network = Network.from_edges(*zip(*rows, strict=True), strengths=True)
    if through_networkx:
        graph = nx.MultiGraph()
        graph.add_weighted_edges_from(rows)
        network = Network.from_networkx(graph, "weight", strengths=True)
    network = copied(network).with_lengths([None, 5, math.inf, 7])
    assert network.edge_array(edge_scores(network, normalized=False)).tolist() == [0, 2, 0, 2]
    assert adaptivebc.eccentricity(network) == {"a": 12, "b": 7, "c": 12}
    with pytest.raises(ValueError, match="row 2 had the strength 0"):
        network.with_lengths([None, 5, 1, 7])


@pytest.mark.parametrize("form", [np.array, sparse.csc_array])
@pytest.mark.parametrize("directed", [False, True])
def test_a_matrix_goes_row_by_row(form, directed):
    cells = np.array([[0, 0, 1], [0, 0, 2], [3, 4, 0]])
    network = Network.from_matrix(form(cells), directed=directed)
    order = [(0, 2), (1, 2), (2, 0), (2, 1)][: 2 + 2 * directed]
    numbered = {edge: at for at, edge in enumerate(order)}
    assert network.edge_array(numbered).tolist() == list(range(len(order)))
    assert adaptivebc.eccentricity(network.with_lengths([10, 20, 30, 40][: len(order)]), 0) == (
        50 if directed else 30
    )


def test_lengths_by_direction_give_way_but_a_blocked_direction_stays():
    graph = nx.cycle_graph(4)
    uphill = Network.from_networkx(graph, lambda u, v, _: 1 + (u < v)).with_lengths([1] * 4)
    assert edge_scores(uphill, engine="chain") == edge_scores(graph)
    graph._adj[1].clear()  # As pandapower blocks a bus.
    blocked = Network.from_networkx(graph).with_lengths([2] * len(list(graph.edges)))
    scores = adaptivebc.betweenness_centrality(blocked)
    assert scores[1] == 0 < scores[3]


def test_keys_outrank_positions():
    network = Network.from_edges(["b", "a", "c"], ["c", "b", "a"])
    lengths = {("b", "a"): 1, ("c", "a"): 9, ("b", "c"): 2}
    for form in dict, pd.Series:
        assert network.edge_array(form(lengths)).tolist() == [2, 1, 9]
        assert adaptivebc.eccentricity(network.with_lengths(form(lengths)), "b") == 2


def test_it_shares_nothing_with_the_values():
    values = np.array([1.0, 2.0])
    network = Network.from_edges([0, 1], [1, 2]).with_lengths(values)
    values[:] = 9
    assert adaptivebc.eccentricity(network, 0) == 3


def test_bad_values_are_named():
    network = Network.from_edges([0, 1], [1, 2], directed=True)
    with pytest.raises(ValueError, match="3 values but there are 2 rows"):
        network.with_lengths([1, 2, 3])
    for bad in -1, math.nan:
        with pytest.raises(ValueError, match=r"edge 1 \(1, 2\): its length is"):
            network.with_lengths([1, bad])
    with pytest.raises(KeyError, match=r"no score for the edge \(1, 2\)"):
        network.edge_array({(0, 1): 1, (2, 1): 1})
    with pytest.raises(TypeError, match="not Flows"):
        network.edge_array(adaptivebc.route_trips(network, {}))


def test_a_pickle_holds_only_the_fields_in_use():
    network = Network.from_edges([0], [1]).with_lengths([2])
    first = {"labels", "directed", "tails", "heads", "lengths", "one_way", "node_attributes"}
    assert set(network.__getstate__()[2]) == first
