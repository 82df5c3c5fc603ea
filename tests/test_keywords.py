"""Node weights, cutoff and tolerance: what NetworkX does not have."""

import math
import random
from fractions import Fraction
from itertools import permutations

import igraph
import networkx as nx
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adaptivebc import betweenness_centrality, edge_betweenness_centrality
from support import ORIGINAL, assert_same, by_definition, engines_for, graphs, one_warning

simple_graphs = graphs([nx.Graph, nx.DiGraph])
weights = st.sampled_from([None, "length"])


def expected_scores(graph, send, receive, normalized, **options):
    def pair_weight(s, t):
        return Fraction(send[s]) * Fraction(receive[t])

    def scaled(score, nodes):
        if not normalized:
            return float(score if graph.is_directed() else score / 2)
        return float(score and score / sum(pair_weight(*pair) for pair in permutations(nodes, 2)))

    nodes, edges = by_definition(graph, pair_weight, **options)
    ends = options.get("endpoints")
    return (
        {v: scaled(score, graph if ends else set(graph) - {v}) for v, score in nodes.items()},
        {edge: scaled(score, graph) for edge, score in edges.items()},
    )


@pytest.mark.parametrize("sides", ["both", "apart", "source", "target replaced"])
@settings(max_examples=40)
@given(simple_graphs, weights, st.booleans(), st.booleans(), st.integers(0, 99))
@pytest.mark.filterwarnings("error")
def test_node_weights_follow_the_definition(sides, graph, weight, normalized, endpoints, seed):
    draw = random.Random(seed)
    graph = graph.subgraph(list(graph)[:10])
    weight = weight if graph.number_of_edges() else None
    first, second = ({v: draw.choice([0, 1, 2.5, 7]) for v in graph} for _ in range(2))
    nx.set_node_attributes(graph, first, "people")
    keywords, send, receive = {
        "both": ({"node_weight": "people"}, first, first),
        "apart": ({"source_weight": first, "target_weight": second}, first, second),
        "source": ({"source_weight": "people"}, first, dict.fromkeys(graph, 1)),
        "target replaced": ({"node_weight": first, "target_weight": second}, first, second),
    }[sides]
    nodes, edges = expected_scores(
        graph, send, receive, normalized, weight=weight, endpoints=endpoints
    )
    for engine in engines_for(graph):
        options = {"normalized": normalized, "weight": weight, "engine": engine, **keywords}
        assert_same(betweenness_centrality(graph, endpoints=endpoints, **options), nodes)
        assert_same(edge_betweenness_centrality(graph, **options), edges)


@given(graphs(), st.booleans(), st.booleans(), st.data())
def test_weights_of_one_change_nothing(graph, normalized, endpoints, data):
    k = data.draw(st.none() | st.integers(1, len(graph)))
    options, ones = {"k": k, "seed": 1, "normalized": normalized}, dict.fromkeys(graph, 1)
    assert_same(
        betweenness_centrality(graph, endpoints=endpoints, node_weight=ones, **options),
        betweenness_centrality(graph, endpoints=endpoints, **options),
    )
    assert_same(
        edge_betweenness_centrality(graph, node_weight=ones, **options),
        edge_betweenness_centrality(graph, **options),
    )


class Rigged(random.Random):
    def sample(self, population, k):
        return self.choice_made


@pytest.mark.parametrize("normalized", [False, True])
@pytest.mark.parametrize("score", [betweenness_centrality, edge_betweenness_centrality])
def test_weighted_samples_average_to_the_exact_scores(score, normalized):
    graph = nx.house_graph()
    options = {"node_weight": {v: v * v for v in graph}, "normalized": normalized}
    estimates, seed = [], Rigged()
    for seed.choice_made in permutations(graph, 2):
        estimates.append(score(graph, k=2, seed=seed, **options))
    means = {key: sum(each[key] for each in estimates) / len(estimates) for key in estimates[0]}
    assert_same(means, score(graph, **options))


@pytest.mark.parametrize("endpoints", [False, True])
@pytest.mark.parametrize(
    "people", [[1, 2, 1e30, 3, 1], [1e30, 1, 2, 3, 1], [1e200] * 5, [1e-200] * 5, [0] * 5]
)
def test_normalising_loses_no_digits(people, endpoints):
    graph, people = nx.path_graph(5), dict(enumerate(people))
    nodes, edges = expected_scores(graph, people, people, True, endpoints=endpoints)
    assert_same(betweenness_centrality(graph, node_weight=people, endpoints=endpoints), nodes)
    assert_same(edge_betweenness_centrality(graph, node_weight=people), edges)


def test_scores_beyond_float64_are_refused():
    with pytest.raises(ValueError, match="overflow"):
        betweenness_centrality(
            nx.path_graph(3), normalized=False, node_weight=dict.fromkeys(range(3), 1e200)
        )


def test_forms_of_node_weights():
    graph = nx.path_graph("abc")
    nx.set_node_attributes(graph, {"a": "2", "c": Fraction(3)}, "people")
    with one_warning("1 node lacks the attribute 'people'.*node 'b'"):
        assert betweenness_centrality(graph, normalized=False, node_weight="people")["b"] == 6
    people = pd.Series({"c": 3, "b": 1, "a": 2, "elsewhere": 9})
    assert betweenness_centrality(graph, normalized=False, node_weight=people)["b"] == 6


@pytest.mark.parametrize(
    ("people", "error", "words"),
    [
        ({"a": 1, "b": 1}, KeyError, "node_weight has no entry for node 'c'"),
        ({"a": 1, "b": -1, "c": 1}, ValueError, "node 'b'.*-1"),
        ({"a": 1, "b": math.nan, "c": 1}, ValueError, "node 'b'.*nan"),
        ({"a": 1, "b": math.inf, "c": 1}, ValueError, "node 'b'.*inf"),
        ({"a": 1, "b": None, "c": 1}, TypeError, "node 'b'.*None"),
        ({"a": 1, "b": "1,5", "c": 1}, ValueError, "node 'b'.*'1,5'"),
        (pd.Series(1, index=list("abcc")), ValueError, "twice"),
        (pd.DataFrame({"people": 1}, list("abc")), TypeError, "whole DataFrame"),
        ([1, 1, 1], TypeError, "attribute name or a mapping"),
        (len, TypeError, "attribute name or a mapping"),
    ],
)
def test_bad_node_weights(people, error, words):
    with pytest.raises(error, match=words):
        betweenness_centrality(nx.path_graph("abc"), node_weight=people)


def test_node_weight_that_would_be_ignored():
    with pytest.raises(ValueError, match="no effect"):
        betweenness_centrality(nx.Graph(), node_weight="a", source_weight="b", target_weight="c")


@given(simple_graphs, weights, st.sampled_from([0, 1, 2, 3.5, 6, math.inf]), st.booleans())
def test_cutoff_follows_the_definition(graph, weight, cutoff, endpoints):
    ones, options = dict.fromkeys(graph, 1), {"weight": weight, "cutoff": cutoff}
    nodes, edges = expected_scores(graph, ones, ones, False, endpoints=endpoints, **options)
    options["normalized"] = False
    assert_same(betweenness_centrality(graph, endpoints=endpoints, **options), nodes)
    assert_same(edge_betweenness_centrality(graph, **options), edges)


@pytest.mark.parametrize(("weight", "cutoff"), [(None, 2), ("weight", 5)])
def test_cutoff_agrees_with_igraph(weight, cutoff):
    graph = nx.les_miserables_graph()
    peer, options = igraph.Graph.from_networkx(graph), {"weight": weight, "cutoff": cutoff}
    assert_same(
        betweenness_centrality(graph, normalized=False, **options),
        dict(zip(graph, peer.betweenness(cutoff=cutoff, weights=weight), strict=True)),
    )
    assert_same(
        edge_betweenness_centrality(graph, normalized=False, **options),
        dict(zip(graph.edges, peer.edge_betweenness(cutoff=cutoff, weights=weight), strict=True)),
    )


@given(graphs(lengths=(0.1, 0.2, 0.3, 0.6)))
def test_tolerance_zero_compares_as_networkx_does(graph):
    for ours, theirs in [
        (betweenness_centrality, nx.betweenness_centrality),
        (edge_betweenness_centrality, nx.edge_betweenness_centrality),
    ]:
        expected = theirs(graph, weight="length", **ORIGINAL)
        assert_same(ours(graph, weight="length", tolerance=0), expected)


@pytest.mark.parametrize(("tolerance", "score"), [(None, 0), (1e-9, 0), (1e-3, 0.5)])
def test_tolerance_widens_ties(tolerance, score):
    graph = nx.Graph()
    graph.add_weighted_edges_from([(0, 1, 1), (1, 2, 1.0001), (0, 2, 2)])
    assert betweenness_centrality(graph, weight="weight", tolerance=tolerance)[1] == score
