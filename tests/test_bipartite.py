import networkx as nx
import pytest

import adaptivebc
from support import ORIGINAL, assert_same


@pytest.mark.parametrize("top", range(2, 9))
@pytest.mark.parametrize("bottom", [2, 3, 7])
def test_bipartite(top, bottom):
    graph = nx.bipartite.random_graph(top, bottom, 0.6, seed=top)
    expected = nx.bipartite.betweenness_centrality(graph, range(top), **ORIGINAL)
    assert_same(adaptivebc.bipartite_betweenness_centrality(graph, iter(range(top))), expected)


def test_bipartite_where_networkx_divides_by_zero():
    score = adaptivebc.bipartite_betweenness_centrality
    assert_same(score(nx.path_graph(3), [1]), {0: 0, 1: 1, 2: 0})
    assert score(nx.Graph(), []) == {}
    with pytest.raises(ValueError, match="not bipartite"):
        score(nx.path_graph(3), [0])
    with pytest.raises(ValueError, match="one side"):
        score(nx.path_graph(3), [])
    with pytest.raises(KeyError, match="stranger"):
        score(nx.path_graph(3), ["stranger"])
