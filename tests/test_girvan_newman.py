import networkx as nx
import pytest
from hypothesis import given, settings

import adaptivebc
from adaptivebc._native import Job
from support import ORIGINAL, graphs


def first_of_the_most_central(graph):
    scores = nx.edge_betweenness_centrality(graph, **ORIGINAL)
    top = max(scores.values())
    return next(edge for edge, score in scores.items() if score > top * (1 - 1e-9))


def assert_ties_go_by_edge_order(graph):
    expected = nx.community.girvan_newman(graph, first_of_the_most_central, **ORIGINAL)
    assert list(adaptivebc.girvan_newman(graph)) == list(expected)


@settings(max_examples=60)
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


@settings(max_examples=60)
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


def test_only_the_component_that_lost_an_edge_is_rescored(monkeypatch):
    sizes, start = [], Job.start_scores

    def counted(problem):
        sizes.append(problem.vertex_count)
        return start(problem)

    monkeypatch.setattr(Job, "start_scores", counted)
    levels = adaptivebc.girvan_newman(nx.disjoint_union(nx.complete_graph(5), nx.cycle_graph(12)))
    next(levels)
    assert sizes == [5, 12, 12]
    next(levels)
    assert sizes == [5, 12, 12, 6, 6]


def test_changing_a_level_does_not_change_the_next():
    levels = adaptivebc.girvan_newman(nx.path_graph(4))
    for community in next(levels):
        community.clear()
    assert next(levels) == ({0}, {1}, {2, 3})
