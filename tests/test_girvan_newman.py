import networkx as nx
import pytest
from hypothesis import given

import adaptivebc
from support import ORIGINAL, graphs


def first_of_the_most_central(graph):
    scores = nx.edge_betweenness_centrality(graph, **ORIGINAL)
    top = max(scores.values())
    return next(edge for edge, score in scores.items() if score > top * (1 - 1e-9))


def assert_ties_go_by_edge_order(graph):
    expected = nx.community.girvan_newman(graph, first_of_the_most_central, **ORIGINAL)
    assert list(adaptivebc.girvan_newman(graph)) == list(expected)


@given(graphs())
def test_any_graph(graph):
    assert_ties_go_by_edge_order(graph)


@pytest.mark.parametrize("graph", [nx.grid_2d_graph(6, 6), nx.hypercube_graph(4)])
def test_graphs_full_of_ties(graph):
    assert_ties_go_by_edge_order(graph)


def test_karate_club_as_in_networkx():
    graph = nx.karate_club_graph()
    assert list(adaptivebc.girvan_newman(graph)) == list(
        nx.community.girvan_newman(graph, **ORIGINAL)
    )
    assert nx.utils.graphs_equal(graph, nx.karate_club_graph())


@given(graphs())
def test_own_choice_of_edge(graph):
    def longest(rest):
        return max(rest.edges, key=lambda edge: rest.edges[edge]["length"])

    edges = list(graph.edges)
    assert list(adaptivebc.girvan_newman(graph, longest)) == list(
        nx.community.girvan_newman(graph, longest, **ORIGINAL)
    )
    assert list(graph.edges) == edges


@pytest.mark.parametrize(
    ("graph", "levels"),
    [(nx.Graph(), [()]), (nx.empty_graph(2, nx.DiGraph), [({0}, {1})]), (nx.Graph([(0, 0)]), [])],
)
def test_nothing_to_remove(graph, levels):
    assert list(adaptivebc.girvan_newman(graph)) == levels


def test_only_closed_edges_are_as_none():
    graph = nx.Graph([(0, 1, {"length": None})])
    assert list(adaptivebc.girvan_newman(graph, weight="length")) == [({0}, {1})]


def test_only_the_component_that_lost_an_edge_is_rescored(problems):
    levels = adaptivebc.girvan_newman(nx.disjoint_union(nx.complete_graph(5), nx.cycle_graph(12)))
    next(levels)
    assert [problem.vertex_count for problem in problems] == [5, 12, 12]
    next(levels)
    assert [problem.vertex_count for problem in problems] == [5, 12, 12, 6, 6]


def test_changing_a_level_does_not_change_the_next():
    levels = adaptivebc.girvan_newman(nx.path_graph(4))
    for community in next(levels):
        community.clear()
    assert next(levels) == ({0}, {1}, {2, 3})


@given(graphs([nx.Graph, nx.MultiGraph]))
def test_lengths(graph):
    def choose(rest):
        scores = nx.edge_betweenness_centrality(rest, weight="length", **ORIGINAL)
        return next(edge for edge in scores if scores[edge] > max(scores.values()) * (1 - 1e-9))

    expected = list(nx.community.girvan_newman(graph, choose, **ORIGINAL))
    assert list(adaptivebc.girvan_newman(graph, weight="length")) == expected
    network = adaptivebc.Network.from_networkx(graph, "length")
    assert list(adaptivebc.girvan_newman(network)) == expected


def test_the_shorter_direction_counts_and_a_closed_edge_is_none():
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([(0, 1, 9), (1, 0, 1), (1, 2, 1), (0, 2, 5), (2, 3, None)])
    assert next(adaptivebc.girvan_newman(graph, weight="weight")) == ({0}, {1, 2}, {3})
    with pytest.raises(ValueError, match="weight has no effect"):
        adaptivebc.girvan_newman(graph, first_of_the_most_central, weight="weight")


@pytest.mark.parametrize("choose", [None, first_of_the_most_central])
def test_progress_follows_the_removed_edges(choose):
    seen = []
    levels = adaptivebc.girvan_newman(nx.cycle_graph(8), choose, progress=seen.append)
    next(levels)
    assert 1 / 8 <= seen[-1] <= 2 / 8
    list(levels)
    assert seen == sorted(seen)
    assert seen.index(1) == len(seen) - 1
