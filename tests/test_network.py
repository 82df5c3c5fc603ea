"""A Network gives what the NetworkX graph of the same data gives, in every function."""

import copy
import math
import pickle
from array import array
from dataclasses import astuple

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import adaptivebc
from adaptivebc import Network
from support import ORIGINAL, assert_same, every_kind, graphs, one_warning, run_python

pytestmark = pytest.mark.filterwarnings("error")


def assert_serves_like(network, graph, weight):
    nodes = list(graph)
    people = {node: number % 3 + 1 for number, node in enumerate(nodes)}
    for name, options in [
        ("betweenness_centrality", {"k": 2, "seed": 1, "endpoints": True}),
        ("betweenness_centrality", {"node_weight": people, "cutoff": 3}),
        ("edge_betweenness_centrality", {"k": 2, "seed": 1}),
        ("edge_betweenness_centrality", {"source_weight": people, "normalized": False}),
        ("betweenness_centrality_subset", {"sources": nodes[:2], "targets": nodes[1:]}),
        ("edge_betweenness_centrality_subset", {"sources": nodes[:2], "targets": nodes[1:]}),
        ("percolation_centrality", {"states": people}),
        ("percolation_centrality", {}),
    ]:
        function = getattr(adaptivebc, name)
        assert_same(function(network, **options), function(graph, weight=weight, **options))
    levels = list(adaptivebc.girvan_newman(network))
    assert levels == list(adaptivebc.girvan_newman(graph, weight=weight))
    ours, theirs = adaptivebc.explain(network), adaptivebc.explain(graph, weight)
    assert (ours.edges, ours.blocks) == (theirs.edges, theirs.blocks)
    assert (list(network), network.number_of_edges()) == (nodes, graph.number_of_edges())
    assert network.is_directed() == graph.is_directed()
    assert network.is_multigraph() == graph.is_multigraph()


@settings(max_examples=40)
@given(graphs(), st.sampled_from([None, "length"]))
def test_from_networkx(graph, weight):
    network = pickle.loads(pickle.dumps(Network.from_networkx(graph, weight)))
    assert_serves_like(network, graph, weight)


ends = st.integers(0, 5)


@settings(max_examples=40)
@given(st.lists(st.tuples(ends, ends, st.integers(1, 3)), max_size=12), st.booleans())
def test_from_edges(rows, directed):
    rows = [(5, 2, 1), *rows]
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_weighted_edges_from(rows)
    if not any(key for *_, key in graph.edges):
        graph = nx.DiGraph(graph) if directed else nx.Graph(graph)
    network = Network.from_edges(*zip(*rows, strict=True), directed=directed)
    assert_serves_like(pickle.loads(pickle.dumps(network)), graph, "weight")


def test_bipartite_ignores_the_lengths():
    graph = nx.cycle_graph(6)
    network = Network.from_networkx(graph, lambda u, v, _: 1 + 9 * (u + v == 5))
    expected = nx.bipartite.betweenness_centrality(graph, [0, 2, 4], **ORIGINAL)
    assert_same(adaptivebc.bipartite_betweenness_centrality(network, [0, 2, 4]), expected)


@settings(max_examples=20)
@given(graphs())
def test_own_choice_of_edge_sees_the_lengths(graph):
    def longest(name):
        return lambda rest: max(rest.edges, key=lambda edge: rest.edges[edge][name])

    levels = adaptivebc.girvan_newman(Network.from_networkx(graph, "length"), longest("weight"))
    assert list(levels) == list(nx.community.girvan_newman(graph, longest("length"), **ORIGINAL))


@given(graphs(lengths=(0, None, 0.25, 0.5, "1")))
def test_strengths(graph):
    lengths = graph.copy()
    for edge, data in graph.edges.items():
        if data["length"]:
            lengths.edges[edge]["length"] = 1 / float(data["length"])
        else:
            lengths.remove_edge(*edge)
    network = Network.from_networkx(graph, "length", strengths=True)
    expected = nx.edge_betweenness_centrality(lengths, weight="length", **ORIGINAL)
    assert adaptivebc.edge_betweenness_centrality(network) == pytest.approx(expected)
    assert network.number_of_edges() == lengths.number_of_edges()


def test_strengths_from_a_callable_go_to_the_strongest_parallel_edge():
    graph = nx.MultiGraph([(0, 1, {"calls": 1}), (0, 1, {"calls": 5})])
    network = Network.from_networkx(
        graph, lambda u, v, keys: sum(data["calls"] for data in keys.values()), strengths=True
    )
    assert_same(adaptivebc.edge_betweenness_centrality(network), {(0, 1, 0): 0, (0, 1, 1): 1})


def test_callable_that_reads_only_the_first_key():
    graph = nx.MultiGraph([(0, 1, {"length": 5}), (0, 1, {"length": 1})])
    network = Network.from_networkx(graph, lambda u, v, keys: keys[0]["length"])
    assert_same(adaptivebc.edge_betweenness_centrality(network), {(0, 1, 0): 1, (0, 1, 1): 0})


MAKERS = [
    lambda value, **options: Network.from_edges(["a"], ["b"], [value], **options),
    lambda value, **options: Network.from_matrix(
        [[0, value], [0, 0]], labels=["a", "b"], **options
    ),
    lambda value, **options: Network.from_networkx(
        nx.Graph([("a", "b", {0: value})]), 0, **options
    ),
]


@pytest.mark.parametrize("make", MAKERS)
@pytest.mark.parametrize(
    ("value", "noun"),
    [(-1, "length"), (math.nan, "length"), (-1, "strength"), (5e-324, "strength")],
)
def test_bad_values_are_refused_on_reading(make, value, noun):
    with pytest.raises(ValueError, match=rf"\('a', 'b'\): its {noun} is"):
        make(value, strengths=noun == "strength")


@pytest.mark.parametrize("make", MAKERS)
@pytest.mark.parametrize(("strength", "edges"), [(None, 0), (0, 0), (math.inf, 1)])
def test_extreme_strengths(make, strength, edges):
    scores = adaptivebc.edge_betweenness_centrality(
        make(strength, strengths=True), normalized=False
    )
    assert list(scores.values()) == [1] * edges


@every_kind
def test_later_changes_to_the_graph_do_not_show(kind):
    graph = nx.path_graph(3, kind)
    network = Network.from_networkx(graph)
    expected = adaptivebc.edge_betweenness_centrality(graph)
    graph.clear()
    assert adaptivebc.edge_betweenness_centrality(network) == expected


def test_later_changes_to_arrays_do_not_show():
    tails, heads, lengths = np.int32([0, 1, 0]), np.int32([1, 2, 2]), np.float64([1, 1, 3])
    labels, matrix = np.arange(3), np.float64([[0, 1, 3], [1, 0, 1], [3, 1, 0]])
    networks = (
        Network.from_edges(tails, heads, lengths, labels=labels),
        Network.from_matrix(matrix, labels=labels),
    )
    for data in tails, heads, lengths, labels, matrix:
        data[:] = 1
    for network in networks:
        assert adaptivebc.betweenness_centrality(network) == {0: 0, 1: 1, 2: 0}


def test_it_cannot_be_changed_and_says_what_it_is():
    network = Network.from_networkx(nx.path_graph(1001))
    assert repr(network) == "<Network: undirected, 1,001 nodes, 1,000 edges, no lengths>"
    assert (len(network), 1000 in network, "a" in network) == (1001, True, False)
    assert [0] not in network
    small = copy.deepcopy(Network.from_edges([0], [1], [2], directed=True))
    assert repr(small) == "<Network: directed, 2 nodes, 1 edge, with lengths>"
    with pytest.raises(AttributeError, match="cannot be changed"):
        network.directed = True


@pytest.mark.parametrize(
    "state",
    [
        (
            1,
            "rows",
            {
                "heads": array("i", [1, 0, 2, 1]),
                "degrees": array("i", [1, 2, 1]),
                "keys": None,
                "row_order": None,
            },
        ),
        (1, "table", {"heads": np.int32([1, 2]), "tails": np.int32([0, 1])}),
    ],
)
def test_first_version_of_the_pickled_state_opens(state):
    shared = {"labels": list("abc"), "directed": False, "lengths": None, "one_way": False}
    network = Network.__new__(Network)
    network.__setstate__((*state[:2], state[2] | shared | {"node_attributes": frozenset()}))
    assert adaptivebc.edge_betweenness_centrality(network, normalized=False) == {
        ("a", "b"): 2,
        ("b", "c"): 2,
    }
    assert pickle.dumps(network, 0).count(b"adaptivebc") == 1
    assert b"cadaptivebc\nNetwork\n" in pickle.dumps(network, 0)
    for later in (99,), (1, "tiles", {}), (*state[:2], state[2] | shared | {"tolls": None}):
        with pytest.raises(ValueError, match="later adaptivebc"):
            network.__setstate__(later)


def test_first_version_of_a_pickled_estimate_opens():
    written = (
        b"ccopy_reg\n_reconstructor\n(cadaptivebc\nEstimate\nc__builtin__\nobject\nNtR(d"
        b"Vscores\n(dVa\nF0.5\nssVlow\n(dVa\nF0.25\nssVhigh\n(dVa\nF0.75\nssVtop\n(lVa\nas"
        b"Verror\nF0.25\nsVconfidence\nF0.9\nsVsamples\nI7\nsVexact\nI00\nsb."
    )
    fields = {"a": 0.5}, {"a": 0.25}, {"a": 0.75}, ["a"], 0.25, 0.9, 7, False
    assert astuple(pickle.loads(written))[: len(fields)] == fields
    assert str(pickle.loads(written)).startswith("Betweenness of 1 key, within 0.25 at 90%")
    assert pickle.loads(written).to_pandas().loc["a"].tolist() == [0.5, 0.25, 0.75]


def test_node_weights_are_mappings_or_series():
    graph = nx.path_graph("abc")
    nx.set_node_attributes(graph, 2, "percolation")
    network, people = Network.from_networkx(graph), pd.Series({"c": 3, "b": 1, "a": 2})
    assert adaptivebc.betweenness_centrality(network, None, False, node_weight=people)["b"] == 6
    with pytest.raises(TypeError, match="keeps no node attributes"):
        adaptivebc.betweenness_centrality(network, node_weight="percolation")
    with pytest.raises(TypeError, match="keeps no node attributes"):
        adaptivebc.percolation_centrality(network)


@pytest.mark.parametrize("column", [list, tuple, np.float32, pl.Series, pa.array])
def test_node_weights_may_be_a_column_in_the_order_of_the_nodes(column):
    network = Network.from_edges(["c", "b"], ["b", "a"])
    scores = adaptivebc.edge_betweenness_centrality(
        network, normalized=False, node_weight=column([3, 1, 2])
    )
    assert scores == {("c", "b"): 9, ("b", "a"): 8}
    assert adaptivebc.percolation_centrality(network, states=column([1, 0, 0]))["b"] == 1
    with pytest.raises(ValueError, match="target_weight has 2 values but there are 3 nodes"):
        adaptivebc.betweenness_centrality(network, target_weight=column([1, 1]))


def test_a_column_of_weights_that_could_go_by_label_warns():
    def middle(network):
        return adaptivebc.betweenness_centrality(network, None, False, node_weight=[2, 3, 5])[1]

    assert middle(Network.from_edges([0, 1], [1, 2])) == 10
    with one_warning(r"in the order of the nodes, \[1, 0, 2\]"):
        assert middle(Network.from_edges([1, 1], [0, 2])) == 15


def test_misuse():
    network = Network.from_edges([0], [1])
    with pytest.raises(ValueError, match="has its lengths already"):
        adaptivebc.betweenness_centrality(network, weight="length")
    with pytest.raises(TypeError, match="from_networkx"):
        Network(nx.Graph())
    with pytest.raises(TypeError, match="already"):
        Network.from_networkx(network)
    with pytest.raises(ValueError, match="needs weight"):
        Network.from_networkx(nx.Graph(), strengths=True)
    with pytest.raises(ValueError, match="needs the strengths"):
        Network.from_edges([0], [1], strengths=True)
    with pytest.raises(TypeError, match=r"Network\.from_matrix"):
        adaptivebc.betweenness_centrality(np.eye(2))


@pytest.mark.parametrize(
    "network",
    [
        Network.from_edges([], []),
        Network.from_matrix(np.empty((0, 0))),
        Network.from_matrix(pd.DataFrame()),
    ],
)
def test_empty(network):
    assert adaptivebc.betweenness_centrality(network) == {}
    assert adaptivebc.edge_betweenness_centrality(network) == {}


def test_pickles_that_name_modules_which_have_moved_open():
    """The first release wrote these."""
    scores = (
        b"ccopy_reg\n_reconstructor\n(cadaptivebc._arrays\nScores\nc__builtin__\nobject\nNtR(d"
        b"Vlabels\n(lVa\nasVnodes\n(lF0.5\nasVedges\nNsb."
    )
    explanation = (
        b"ccopy_reg\n_reconstructor\np0\n(cadaptivebc._explain\nExplanation\nc__builtin__\n"
        b"object\np2\nNtR(dVvertices\nI4\nsVedges\nI6\nsVfeedback_edges\nI3\nsVcomponents\nI1\n"
        b"sVtree_vertices\nI0\nsVbridges\nI0\nsVtwins\nI0\nsVblocks\nI1\nsVlargest_blocks\n(g0\n"
        b"(cadaptivebc._explain\nBlock\ng2\nNtR(dVvertices\nI4\nsVedges\nI6\nsVengine\nVsearch\n"
        b"sVmethod\nVbreadth-first\nsVseconds\nF5e-07\nsbtsVthreads\nI1\nsVsimd\nVavx2\n"
        b"sVseconds\nF0.0001\nsVbytes\nI4136\nsb."
    )
    # A new process, because the package must not have to be imported first.
    program = f"""
    import pickle
    print(pickle.loads({scores!r}).nodes, pickle.loads({explanation!r}).largest_blocks[0].engine)
    """
    assert run_python(program) == "[0.5] search"


def test_new_pickles_name_only_the_package():
    graph = nx.complete_graph(4)
    for result in adaptivebc.explain(graph), adaptivebc.from_edges([0], [1]):
        assert b"adaptivebc." not in pickle.dumps(result)
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
