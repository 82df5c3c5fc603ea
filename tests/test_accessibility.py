"""accessibility, against sums over the distances of NetworkX and SciPy."""

import math
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import dijkstra

import adaptivebc
from support import assert_same, graphs

TOTALS = {
    "reach": lambda terms: math.fsum(w for _, w in terms),
    "farness": lambda terms: math.fsum(w * d for d, w in terms),
    "harmonic": lambda terms: math.fsum(w / d for d, w in terms if d),
    "gravity": lambda terms: math.fsum(w * math.exp(-0.3 * d) for d, w in terms),
    "farthest": lambda terms: float(max((d for d, w in terms if w), default=0)),
}


@given(
    graphs(lengths=(0, 0.25, 1, 3)),
    st.sampled_from([None, "length"]),
    st.sampled_from([None, 0, 2]),
    st.booleans(),
    st.data(),
)
def test_totals_follow_the_definitions(graph, weight, cutoff, incoming, data):
    jobs = {node: data.draw(st.sampled_from([0, 1, 0.1, 1e-30, 1e30])) for node in graph}
    sources = data.draw(st.none() | st.lists(st.sampled_from(list(graph))))
    ours = adaptivebc.accessibility(
        graph,
        weight,
        cutoff=cutoff,
        decay=0.3,
        node_weight=jobs,
        sources=sources,
        incoming=incoming,
    )
    searched = graph.reverse() if incoming and graph.is_directed() else graph
    terms = {}
    for node in graph if sources is None else sources:
        near = nx.single_source_dijkstra_path_length(searched, node, cutoff, weight)
        terms[node] = [(d, jobs[other]) for other, d in near.items() if other != node]
    for name, total in TOTALS.items():
        assert_same(getattr(ours, name), {node: total(each) for node, each in terms.items()})


@pytest.mark.parametrize("unweighted", [False, True])
def test_a_network_of_streets_agrees_with_scipy(unweighted):
    rng = np.random.default_rng(24)
    matrix = nx.to_scipy_sparse_array(nx.grid_2d_graph(30, 30), dtype=float)
    if not unweighted:
        matrix.data = rng.uniform(20, 200, matrix.nnz)
    people, decay = rng.lognormal(0, 4, 900), 0.1 if unweighted else 0.004
    streets = nx.from_scipy_sparse_array(matrix, create_using=nx.DiGraph)
    network = adaptivebc.Network.from_networkx(streets, "weight")
    ours = adaptivebc.accessibility(network, node_weight=people, decay=decay).to_pandas()

    distances, others = dijkstra(matrix), people * (1 - np.eye(900))
    np.testing.assert_allclose(ours.reach, others.sum(1), rtol=1e-12)
    np.testing.assert_allclose(ours.farness, (others * distances).sum(1), rtol=1e-12)
    np.testing.assert_allclose(ours.harmonic, (others / (distances + np.eye(900))).sum(1), 1e-12)
    np.testing.assert_allclose(ours.gravity, (others * np.exp(-decay * distances)).sum(1), 1e-12)
    np.testing.assert_allclose(ours.farthest, distances.max(1), rtol=1e-12)


def test_weights_come_from_attributes_and_series():
    graph = nx.path_graph("abc")
    nx.set_node_attributes(graph, {"a": 1, "b": 2, "c": 4}, "jobs")
    for jobs in "jobs", pd.Series({"c": 4, "a": 1, "b": 2}):
        assert adaptivebc.accessibility(graph, node_weight=jobs).reach == {"a": 6, "b": 5, "c": 3}


def test_gravity_needs_a_decay():
    graph = nx.grid_2d_graph(2, 2)
    plain = adaptivebc.accessibility(graph, sources=(0, 1))
    assert plain.gravity is None
    assert list(plain.to_pandas()) == ["reach", "farness", "harmonic", "farthest"]
    assert plain.to_pandas().index.tolist() == [(0, 1)]
    assert adaptivebc.accessibility(graph, decay=0).gravity == dict.fromkeys(graph, 3)


def test_the_result_shows_itself_and_pickles():
    result = adaptivebc.accessibility(nx.path_graph(["<b>", *range(11)]), decay=1)
    assert repr(result).splitlines()[2].split()[:3] == ["<b>", "11", "66"]
    assert "&lt;b&gt;" in result._repr_html_()
    assert "and 2 more" in result._repr_html_()
    assert pickle.loads(pickle.dumps(result)) == result
    assert adaptivebc.accessibility(nx.Graph(), node_weight={}).to_pandas().shape == (0, 4)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"node_weight": {0: 1, 1: -1}}, "node 1: its node_weight is -1"),
        ({"node_weight": {0: math.nan, 1: 1}}, "node 0: its node_weight is nan"),
        ({"node_weight": {0: 1e308, 1: 1e308}}, "add up to more"),
        ({"sources": [0, "1"]}, "'1' is not in the graph, although 1 is"),
        ({"sources": 7}, "7, which is not in the graph"),
        ({"decay": -1}, "decay is -1"),
    ],
)
def test_bad_input_is_named(keywords, words):
    with pytest.raises(ValueError, match=words):
        adaptivebc.accessibility(nx.path_graph(2), **keywords)
