import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import adaptivebc
from support import ORIGINAL, assert_same, engines_for, graphs, one_warning

weights = st.sampled_from([None, "length"])


@pytest.mark.filterwarnings("error")
def test_percolation_warns_only_of_an_attribute_that_was_named():
    graph = nx.path_graph(4)
    expected = nx.percolation_centrality(graph, **ORIGINAL)
    assert_same(nx.percolation_centrality(graph, backend="adaptivebc"), expected)
    with one_warning("no node has the attribute 'ill'"):
        assert_same(adaptivebc.percolation_centrality(graph, "ill"), expected)


@pytest.mark.filterwarnings("ignore:1 node lacks")
@given(graphs().filter(lambda graph: len(graph) > 2), weights, st.booleans(), st.data())
def test_percolation(graph, weight, by_attribute, data):
    states = {v: data.draw(st.sampled_from([0, 0.1, 0.5, 1])) for v in graph}
    states |= dict.fromkeys(list(graph)[:2], 0.3)  # With fewer, NetworkX divides by zero.
    nx.set_node_attributes(graph, dict(list(states.items())[:-1]), "percolation")
    options = {"states": None if by_attribute else states | {"stranger": 0.7}, "weight": weight}
    expected = nx.percolation_centrality(graph, **options, **ORIGINAL)
    for engine in engines_for(graph):
        assert_same(adaptivebc.percolation_centrality(graph, **options, engine=engine), expected)


@pytest.mark.parametrize(
    ("states", "scores"),
    [([], []), ([1], [0]), ([1, 1], [0, 0]), ([0, 1, 0], [0, 0, 0]), ([1e-30, 1, 0], [0, 1, 0])],
)
def test_percolation_where_networkx_divides_by_zero(states, scores):
    ours = adaptivebc.percolation_centrality(
        nx.path_graph(len(states)), states=dict(enumerate(states))
    )
    assert_same(ours, dict(enumerate(scores)))


@pytest.mark.parametrize(
    ("states", "error", "words"),
    [
        ({0: 1, 1: 1}, KeyError, "node 2"),
        ({0: 1, 1: -1, 2: 1}, ValueError, "node 1"),
        ([1, 1, 1], TypeError, "mapping"),
    ],
)
def test_bad_states(states, error, words):
    with pytest.raises(error, match=words):
        adaptivebc.percolation_centrality(nx.path_graph(3), states=states)
