import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import adaptivebc
from support import ORIGINAL, assert_same, by_definition, engines_for, graphs, one_warning

weights = st.sampled_from([None, "length"])


def some_nodes(graph):
    return st.lists(st.sampled_from(list(graph)), max_size=6)


@given(graphs(), weights, st.booleans(), st.data())
def test_node_subsets(graph, weight, normalized, data):
    arguments = (data.draw(some_nodes(graph)), data.draw(some_nodes(graph)), normalized, weight)
    expected = nx.betweenness_centrality_subset(graph, *arguments, **ORIGINAL)
    for engine in engines_for(graph):
        ours = adaptivebc.betweenness_centrality_subset(graph, *arguments, engine=engine)
        assert_same(ours, expected)


@given(graphs([nx.Graph, nx.DiGraph]), weights, st.data())
def test_edge_subsets_follow_the_definition(graph, weight, data):
    sources, targets = data.draw(some_nodes(graph)), data.draw(some_nodes(graph))
    share = 1 if graph.is_directed() else 0.5
    _, edges = by_definition(graph, lambda s, t: share * sources.count(s) * (t in targets), weight)
    for engine in engines_for(graph):
        ours = adaptivebc.edge_betweenness_centrality_subset(
            graph, sources, targets, weight=weight, engine=engine
        )
        assert_same(ours, edges)


@given(graphs(), weights, st.booleans(), st.data())
def test_edge_subsets_with_all_targets_where_networkx_is_right(graph, weight, normalized, data):
    arguments = (graph, data.draw(some_nodes(graph)), list(graph), normalized, weight)
    expected = nx.edge_betweenness_centrality_subset(*arguments, **ORIGINAL)
    assert_same(adaptivebc.edge_betweenness_centrality_subset(*arguments), expected)


def test_subsets_given_as_iterators_or_with_strangers():
    graph = nx.path_graph(4, nx.DiGraph)
    scores = adaptivebc.betweenness_centrality_subset(graph, iter([0, 1]), iter([3, "stranger"]))
    assert_same(scores, {0: 0, 1: 1, 2: 2, 3: 0})
    with pytest.raises(KeyError, match="stranger"):
        adaptivebc.betweenness_centrality_subset(graph, ["stranger"], [3])


def test_no_target_in_the_graph():
    with one_warning("no target is in the graph.*'2'"):
        scores = adaptivebc.betweenness_centrality_subset(nx.path_graph(3), [0], ["2"])
    assert_same(scores, {0: 0, 1: 0, 2: 0})
