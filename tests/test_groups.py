from itertools import permutations
from math import perm

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adaptivebc import Network, group_betweenness_centrality, prominent_group
from support import ORIGINAL, OURS, graphs


def by_listing_paths(graph, group, normalized, weight, endpoints):
    ends = [node for node in graph if endpoints or node not in group]
    total = 0
    for s, t in permutations(ends, 2):
        if nx.has_path(graph, s, t):
            paths = {tuple(path) for path in nx.all_shortest_paths(graph, s, t, weight)}
            total += sum(not set(path).isdisjoint(group) for path in paths) / len(paths)
    if normalized:
        return total / max(1, len(ends) * (len(ends) - 1))
    return total if graph.is_directed() else total / 2


@settings(max_examples=40)
@given(graphs(), st.booleans(), st.sampled_from([None, "length"]), st.booleans(), st.data())
def test_against_every_path(graph, normalized, weight, endpoints, data):
    group = data.draw(st.lists(st.sampled_from(list(graph)), min_size=1, max_size=4))
    score = pytest.approx(
        by_listing_paths(graph, group, normalized, weight, endpoints), abs=0, rel=1e-9
    )
    assert group_betweenness_centrality(graph, group, normalized, weight, endpoints) == score
    network = Network.from_networkx(graph, weight)
    assert group_betweenness_centrality(network, [group], normalized, None, endpoints) == [score]


def test_a_graph_that_networkx_gets_wrong():
    graph = nx.gnp_random_graph(12, 0.3, seed=76)
    score = nx.group_betweenness_centrality(graph, [10, 5, 3, 6, 4], False, **OURS)
    assert score == pytest.approx(12)


def test_one_group_or_several():
    grid = nx.grid_2d_graph(1, 4)
    assert group_betweenness_centrality(grid, iter([(0, 1)]), False) == 2
    assert group_betweenness_centrality(grid, [{(0, 1)}, [], grid], False) == [2, 0, 0]
    assert group_betweenness_centrality(grid, []) == []


@pytest.mark.parametrize("group", [[9], [1, 9], [[1], [9]], ["ab"], [1, [2]]])
def test_an_unknown_member(group):
    with pytest.raises(nx.NodeNotFound, match="is in C but not in G"):
        group_betweenness_centrality(nx.path_graph(4), group)


@settings(max_examples=25)
@given(graphs(), st.booleans())
def test_each_pick_is_the_best(graph, endpoints):
    barred, size = list(graph)[:1], min(3, len(graph) - 1)
    score, group = prominent_group(graph, size, "length", barred, endpoints)
    assert len(set(group) - set(barred)) == size
    for step in range(size):
        others = [[*group[:step], node] for node in graph if node not in barred + group[:step]]
        scores = group_betweenness_centrality(
            graph, [group[: step + 1], *others], True, "length", endpoints
        )
        assert scores[0] == pytest.approx(max(scores))
    pairs, outside = perm(len(graph), 2), perm(len(graph) - size, 2)
    assert score == pytest.approx(scores[0] * (pairs / outside if endpoints and outside else 1))


def test_the_backend_picks_greedily_and_declines_the_rest():
    ring, seen = nx.cycle_graph(7), []
    picked = nx.prominent_group(ring, 2, endpoints=True, greedy=True, progress=seen.append, **OURS)
    assert picked == (pytest.approx(1.7), [6, 3])
    assert seen[-1] == 1
    with pytest.raises(NotImplementedError):
        nx.prominent_group(ring, 2, **OURS)
    with nx.config.backend_priority(algos=["adaptivebc"]):
        assert nx.prominent_group(ring, 2) == nx.prominent_group(ring, 2, **ORIGINAL)


@pytest.mark.parametrize("size", [-1, 4, 1.5])
def test_a_bad_size(size):
    with pytest.raises((ValueError, TypeError), match=f"k is {size}"):
        prominent_group(nx.path_graph(4), size, C=[0])


def test_an_exception_from_progress_stops_a_long_search():
    def give_up(fraction):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):  # The whole search would take minutes.
        prominent_group(nx.grid_2d_graph(100, 100), 5000, progress=give_up)
    assert prominent_group(nx.path_graph(3), 1) == (1, [1])
