import math

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import adaptivebc
from support import assert_same, by_definition, graphs

SIMPLE = graphs([nx.Graph, nx.DiGraph])
OPTIONS = st.fixed_dictionaries(
    {
        "weight": st.sampled_from([None, "length"]),
        "cutoff": st.sampled_from([None, 3]),
        "decay": st.sampled_from([None, 0.4]),
        "engine": st.sampled_from(["auto", "search", "sweep"]),
    }
)


def expected(graph, pair_weight, weight, cutoff, decay, engine):
    distance = dict(nx.shortest_path_length(graph, weight=weight))
    half = 1 if graph.is_directed() else 0.5

    def decayed(s, t):
        return half * pair_weight(s, t) * math.exp(-(decay or 0) * distance[s][t])

    return by_definition(graph, decayed, weight, cutoff=cutoff)


@given(SIMPLE, OPTIONS)
def test_decay_with_node_weights(graph, options):
    mass = {node: 1 + i % 3 for i, node in enumerate(graph)}
    nodes, edges = expected(graph, lambda s, t: mass[s] * mass[t], **options)
    options |= {"normalized": False, "node_weight": mass}
    assert_same(adaptivebc.betweenness_centrality(graph, **options), nodes)
    assert_same(adaptivebc.edge_betweenness_centrality(graph, **options), edges)


@given(SIMPLE, OPTIONS)
def test_subsets_with_cutoff_and_decay(graph, options):
    ends = sources, targets = list(graph)[::2], list(graph)[1:]
    nodes, edges = expected(graph, lambda s, t: s in sources and t in targets, **options)
    assert_same(adaptivebc.betweenness_centrality_subset(graph, *ends, **options), nodes)
    assert_same(adaptivebc.edge_betweenness_centrality_subset(graph, *ends, **options), edges)


def test_every_way_in_takes_decay_and_normalises_as_without():
    path, middle = nx.path_graph(3), pytest.approx(math.exp(-2))
    assert nx.betweenness_centrality(path, decay=1, backend="adaptivebc")[1] == middle
    network = adaptivebc.Network.from_edges([0, 1], [1, 2], [5, 5])
    assert adaptivebc.betweenness_centrality(network, decay=0.2)[1] == middle
    assert adaptivebc.from_edges([0, 1], [1, 2], [1, 3], decay=0.5).nodes[1] == middle
    assert adaptivebc.explain(nx.cycle_graph(99), decay=1).largest_blocks[0].engine != "chain"


@pytest.mark.parametrize("decay", [-1, math.inf, math.nan, "fast", [1]])
def test_bad_decay(decay):
    with pytest.raises((TypeError, ValueError), match="decay is"):
        adaptivebc.betweenness_centrality(nx.path_graph(3), decay=decay)
