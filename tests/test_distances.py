"""Closeness and the other distance measures, against NetworkX and SciPy."""

import inspect
import math
import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import shortest_path

import adaptivebc
from adaptivebc import Network
from support import ORIGINAL, OURS, assert_same, graphs, one_warning, outcome

NAMES = [
    "closeness_centrality",
    "harmonic_centrality",
    "eccentricity",
    "global_efficiency",
    "average_shortest_path_length",
]

any_graph = st.sampled_from([(1, 2, 3), (0, 1, 2), (0.1, 0.2, 0.3), (0, 1e-9, 1e18)]).flatmap(
    lambda lengths: graphs(lengths=lengths)
)
weights = st.sampled_from([None, "length"])
with_strangers = pytest.mark.filterwarnings("ignore:no node of")


def assert_as_networkx(name, *arguments):
    ours = outcome(getattr(adaptivebc, name), *arguments)
    expected = outcome(getattr(nx, name), *arguments, **ORIGINAL)
    if isinstance(expected, tuple):
        assert ours == expected
    else:
        assert ours == pytest.approx(expected, rel=1e-11, abs=0)
    if isinstance(expected, dict) and name != "harmonic_centrality":  # Its order is a set's.
        assert list(ours) == list(expected)


def some_nodes(graph):
    node = st.sampled_from(list(graph))
    return st.none() | node | st.lists(node | st.just("stranger"))


@pytest.mark.parametrize("name", NAMES)
def test_signature_is_that_of_networkx(name):
    def positional(function):
        parameters = inspect.signature(function).parameters.values()
        return [(p.name, p.default) for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]

    assert positional(getattr(adaptivebc, name)) == positional(getattr(nx, name))


@given(any_graph, weights, st.booleans(), st.data())
def test_closeness(graph, weight, improved, data):
    node = data.draw(st.none() | st.sampled_from([*graph, "stranger"]))
    assert_as_networkx("closeness_centrality", graph, node, weight, improved)


@with_strangers
@given(any_graph, weights, st.data())
def test_harmonic(graph, weight, data):
    nbunch, sources = data.draw(some_nodes(graph)), data.draw(some_nodes(graph))
    assert_as_networkx("harmonic_centrality", graph, nbunch, weight, sources)


@with_strangers
@given(any_graph, weights, st.data())
def test_eccentricity(graph, weight, data):
    assert_as_networkx("eccentricity", graph, data.draw(some_nodes(graph)), None, weight)


@given(any_graph, weights, st.sampled_from([None, "unweighted", "dijkstra", "bellman-ford", "?"]))
def test_averages(graph, weight, method):
    if not graph.is_directed():
        assert_as_networkx("global_efficiency", graph)
    assert_as_networkx("average_shortest_path_length", graph, weight, method)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("size", [0, 1, 2])
def test_graphs_without_edges(name, kind, size):
    if name == "global_efficiency" and kind is nx.DiGraph:  # NetworkX refuses those.
        assert adaptivebc.global_efficiency(nx.empty_graph(size, kind)) == 0
    else:
        assert_as_networkx(name, nx.empty_graph(size, kind))


@given(any_graph, st.sampled_from([None, math.inf, 0, 0.3, 0.6, 2]), st.booleans())
def test_closeness_from_known_distances(graph, cutoff, with_infinities):
    known = dict(nx.all_pairs_dijkstra_path_length(graph, weight="length"))
    if with_infinities:
        known = {node: dict.fromkeys(graph, math.inf) | row for node, row in known.items()}
    expected = adaptivebc.closeness_centrality(graph, distance="length", cutoff=cutoff)
    ours = adaptivebc.closeness_centrality(graph, distance="ignored", sp=known, cutoff=cutoff)
    assert ours == pytest.approx(expected, rel=1e-11, abs=0)
    for node in list(graph)[:1]:
        assert adaptivebc.closeness_centrality(graph, node, sp=known, cutoff=cutoff) == ours[node]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize(
    ("lengths", "cutoff", "within"),
    [
        ([0.1, 0.2], 0.3, 2),
        ([0.1, 100.4 - 100.2], 0.3, 2),
        ([0.1, 0.2, 0], 0.3, 3),
        ([0.1, 0.2, 1e-14], 0.3, 2),
        ([0.1, 0.2, 5, 1e-14], 0.3, 2),
        ([0.1, 0.2001], 0.3, 1),
        ([3000, 1e-9], 3000, 1),
        ([1e-9, 3000], 3000, 1),
        ([1000, 1e-9, 2000], 3000, 2),
        ([1e13, 1e13 + 1], 2e13, 1),
    ],
)
def test_known_distances_keep_the_rule_for_cutoffs(kind, lengths, cutoff, within):
    path = kind([(at + 1, at, {"weight": length}) for at, length in enumerate(lengths)])
    flows = adaptivebc.betweenness_centrality_subset(
        path, path, [0], weight="weight", cutoff=cutoff
    )
    assert flows[1] * (1 if path.is_directed() else 2) == within - 1
    total = sum(sum(lengths[: at + 1]) for at in range(within))
    known = nx.floyd_warshall(path)
    score = adaptivebc.closeness_centrality(path, 0, wf_improved=False, sp=known, cutoff=cutoff)
    assert score == pytest.approx(within / total, rel=1e-9, abs=0)


def test_known_distances_may_be_infinite_but_not_nan():
    graph = nx.Graph([(0, 1), (1, 2), (3, 4)])
    known = nx.floyd_warshall(graph)
    scores = adaptivebc.closeness_centrality(graph, sp=known)
    assert_same(scores, {0: 1 / 3, 1: 1 / 2, 2: 1 / 3, 3: 1 / 4, 4: 1 / 4})
    known[3][0] = math.nan
    with pytest.raises(ValueError, match=r"sp\[3\] holds NaN"):
        adaptivebc.closeness_centrality(graph, sp=known)


@pytest.mark.filterwarnings("error")
def test_efficiency_warns_of_pairs_at_distance_zero():
    with one_warning(r"distance 0, such as \(0, 1\), count as 0"):
        assert adaptivebc.global_efficiency(Network.from_edges([0, 1], [1, 2], [0, 1])) == 2 / 3
    assert adaptivebc.global_efficiency(Network.from_edges([0, 0], [0, 1], [0, 1])) == 1


@pytest.mark.parametrize("name", [name for name in NAMES if name != "global_efficiency"])
def test_the_other_keyword_for_lengths_names_the_right_one(name):
    right, wrong = ("distance", "weight") if "centrality" in name else ("weight", "distance")
    with pytest.raises(TypeError, match=f"^{name}.*'{wrong}'.* {right}=$"):
        getattr(adaptivebc, name)(nx.path_graph(3), **{wrong: "w"})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("name", "keyword"), [("harmonic_centrality", "distance"), ("eccentricity", "weight")]
)
def test_nodes_that_were_meant_as_something_else_warn(name, keyword):
    measure, graph = getattr(adaptivebc, name), nx.path_graph("abc")
    with one_warning(f"pass {keyword}='weight'"):
        assert measure(graph, "weight") == {}
    with one_warning(f"pass {keyword}='cost'"):
        assert list(measure(graph, "cost")) == ["c"]
    with one_warning("is in the graph; the first is 0"):
        assert measure(graph, iter([0, 1])) == {}
    assert [list(measure(graph, nodes)) for nodes in ("ab", ["a", 0], [])] == [
        ["a", "b"],
        ["a"],
        [],
    ]


@pytest.mark.parametrize("name", ["harmonic_centrality", "eccentricity"])
@pytest.mark.parametrize(
    ("nodes", "words"), [(7, "Node 7 is not in the graph"), ([[0]], r"Node \[0\] .* not a valid")]
)
def test_bad_nodes(name, nodes, words):
    with pytest.raises(nx.NetworkXError, match=words):
        getattr(adaptivebc, name)(nx.path_graph(3), nodes)


def test_callable_sees_the_edges_that_networkx_shows_it():
    graph = nx.DiGraph([(0, 1), (1, 2), (2, 0), (0, 2)])

    def length(u, v, data):
        return None if (u, v) == (2, 0) else 1 + u + 5 * v

    assert_as_networkx("closeness_centrality", graph, None, length)
    assert_as_networkx("harmonic_centrality", graph, None, length)


def test_known_distances_serve_eccentricity():
    graph = nx.path_graph(3)
    known = dict(nx.shortest_path_length(nx.cycle_graph(3)))
    assert adaptivebc.eccentricity(Network.from_networkx(graph), sp=known) == {0: 1, 1: 1, 2: 1}
    with pytest.raises(NotImplementedError):
        nx.eccentricity(graph, sp=known, **OURS)


@given(graphs(), weights, st.integers(0, 6), st.booleans())
def test_cutoff_puts_nodes_out_of_reach(graph, weight, cutoff, improved):
    within = {node: [] for node in graph}
    for source, distances in nx.shortest_path_length(graph, weight=weight):
        for node, distance in distances.items():
            if node != source and distance <= cutoff:
                within[node].append(distance)
    closeness = {
        node: len(ds) / sum(ds) * (len(ds) / (len(graph) - 1) if improved else 1) if ds else 0
        for node, ds in within.items()
    }
    harmonic = {node: sum(1 / d for d in ds) for node, ds in within.items()}
    assert_same(
        adaptivebc.closeness_centrality(graph, None, weight, improved, cutoff=cutoff), closeness
    )
    assert_same(adaptivebc.harmonic_centrality(graph, None, weight, cutoff=cutoff), harmonic)


def streets():
    graph = nx.grid_2d_graph(40, 40)
    graph.remove_edges_from(random.Random(1).sample(list(graph.edges), 900))
    return graph


def one_way_streets():
    graph = streets().to_directed()
    graph.remove_edges_from(random.Random(2).sample(list(graph.edges), 500))
    return graph


MID_SIZE = {
    "streets": streets,
    "one-way streets": one_way_streets,
    "small world": lambda: nx.powerlaw_cluster_graph(1500, 3, 0.3, seed=1),
    "sparse digraph": lambda: nx.gnm_random_graph(1500, 4000, seed=1, directed=True),
    "tree": lambda: nx.random_labeled_tree(1500, seed=1),
}


@pytest.mark.parametrize("shape", MID_SIZE)
@pytest.mark.parametrize("lengths", [None, "whole", "real"])
def test_against_scipy(shape, lengths):
    graph, draw = MID_SIZE[shape](), random.Random(3)
    for _, _, data in graph.edges(data=True):
        data["length"] = {None: 1, "whole": draw.randint(1, 9), "real": draw.random()}[lengths]
    table = shortest_path(nx.to_scipy_sparse_array(graph, weight="length"))
    np.fill_diagonal(table, np.inf)
    network = Network.from_networkx(graph, lengths and "length")
    for cutoff in None, 4:
        near = table < np.inf if cutoff is None else table <= cutoff
        reached, sums = near.sum(axis=0), table.sum(axis=0, where=near)
        closeness = adaptivebc.closeness_centrality(network, wf_improved=False, cutoff=cutoff)
        harmonic = adaptivebc.harmonic_centrality(network, cutoff=cutoff)
        np.testing.assert_allclose(
            list(closeness.values()), reached / np.maximum(sums, 1e-99), 1e-11
        )
        np.testing.assert_allclose(list(harmonic.values()), (near / table).sum(axis=0), 1e-11)
    if shape in ("small world", "tree"):
        np.fill_diagonal(table, 0)
        farthest = list(adaptivebc.eccentricity(network).values())
        np.testing.assert_allclose(farthest, table.max(axis=1), 1e-11)
        mean = adaptivebc.average_shortest_path_length(network)
        assert mean == pytest.approx(table.sum() / 1500 / 1499, rel=1e-11)


def test_network_keeps_its_lengths_unless_told():
    network = Network.from_edges(["a", "b"], ["b", "c"], [2, 2])
    assert adaptivebc.global_efficiency(network) == pytest.approx((1 / 2 + 1 / 2 + 1 / 4) / 3)
    assert adaptivebc.average_shortest_path_length(network) == pytest.approx(8 / 3)
    assert adaptivebc.average_shortest_path_length(network, method="unweighted") == 4 / 3
    assert adaptivebc.eccentricity(network, "a") == 4
    assert adaptivebc.eccentricity(network, ["b", "z"]) == {"b": 2}
    assert adaptivebc.harmonic_centrality(network, ["b"], sources={"a"}) == {"b": 0.5}


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_large_graph_is_found_disconnected_by_single_searches(kind, problems):
    graph = nx.path_graph(20_000, kind)
    if not graph.is_directed():
        graph.remove_edge(5, 6)
    with pytest.raises(nx.NetworkXError, match="connected"):
        adaptivebc.eccentricity(graph)
    assert {sum(problem.send or problem.receive) for problem in problems} == {1}


def test_large_connected_graph_passes_the_probe():
    assert adaptivebc.average_shortest_path_length(nx.path_graph(20_000)) == 20_001 / 3


@pytest.mark.parametrize("length", [-1, math.nan, "far"])
@pytest.mark.parametrize("name", [name for name in NAMES if name != "global_efficiency"])
def test_bad_lengths(name, length):
    graph = nx.path_graph(3)
    nx.set_edge_attributes(graph, {(0, 1): 1, (1, 2): length}, "length")
    keyword = "distance" if "centrality" in name else "weight"
    with pytest.raises(ValueError, match=r"edge \(1, 2\): its length is"):
        getattr(nx, name)(graph, **{keyword: "length"}, **OURS)


@pytest.mark.usefixtures("preferred")
@pytest.mark.parametrize("method", ["bellman-ford", "floyd-warshall"])
def test_negative_lengths_are_left_to_the_methods_that_take_them(method):
    graph = nx.cycle_graph(20, nx.DiGraph)
    nx.set_edge_attributes(graph, 1, "length")
    graph[0][1]["length"] = -1
    expected = nx.average_shortest_path_length(graph, "length", method, **ORIGINAL)
    assert nx.average_shortest_path_length(graph, "length", method) == expected
    graph[0][1]["length"] = 1
    graph.add_edge(3, 3, length=-1)
    with pytest.raises(nx.NetworkXUnbounded):
        nx.average_shortest_path_length(graph, "length", "bellman-ford")


@pytest.mark.usefixtures("preferred")
@pytest.mark.parametrize("function", [nx.center, nx.periphery])
@pytest.mark.parametrize("weight", [None, "weight"])
def test_extremes_come_through_eccentricity(function, weight, problems):
    graph = nx.les_miserables_graph()
    ours = function(graph, weight=weight)
    assert len(problems) == 1
    with nx.config.backend_priority(algos=[]):
        assert repr(ours) == repr(function(graph, weight=weight))


@pytest.mark.usefixtures("preferred")
def test_extremes_round_as_in_networkx():
    graph, draw = nx.path_graph(200), random.Random(4)
    for _ in range(5):
        nx.set_edge_attributes(graph, {edge: draw.random() for edge in graph.edges}, "length")
        expected = nx.eccentricity(graph, weight="length", **ORIGINAL)
        for function in nx.periphery, nx.center, nx.diameter, nx.radius:
            assert function(graph, weight="length") == function(graph, expected)


def test_threads_and_progress():
    graph, fractions = streets(), []
    alone = adaptivebc.harmonic_centrality(graph, threads=1, progress=fractions.append)
    assert alone == adaptivebc.harmonic_centrality(graph, threads=3)
    assert fractions[-1] == 1
