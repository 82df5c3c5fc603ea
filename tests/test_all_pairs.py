"""NetworkX's generators of all distances, under the backend."""

import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction
from itertools import islice

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adaptivebc import Network
from adaptivebc._backend import slices
from support import ORIGINAL, OURS, graphs, in_networkx, one_warning, outcome

by_edges = nx.all_pairs_shortest_path_length
by_length = nx.all_pairs_dijkstra_path_length


@pytest.fixture
def runs(monkeypatch):
    """The number of pairs that each successful run of the library has returned."""
    sizes, find_pairs = [], slices.find_pairs

    def counted(*arguments, **keywords):
        pairs = find_pairs(*arguments, **keywords)
        sizes.append(len(pairs[0]))
        return pairs

    monkeypatch.setattr(slices, "find_pairs", counted)
    return sizes


def with_lengths(graph, choices):
    draw = random.Random(1)
    for *_, edge in graph.edges(data=True):
        edge["weight"] = draw.choice(choices)
    return graph


def assert_same_rows(ours, expected):
    """The values must be equal to the last bit, and have equal types."""
    for (source, row), (expected_source, expected_row) in zip(ours, expected, strict=True):
        assert (source, type(row), row) == (expected_source, dict, expected_row)
        assert next(iter(row)) == source
        assert list(row.values()) == sorted(row.values())
        assert [type(row[node]) for node in expected_row] == list(map(type, expected_row.values()))


def assert_as_in_networkx(function, graph, *arguments, **keywords):
    expected = in_networkx(lambda: list(function(graph, *arguments, **keywords)))
    assert_same_rows(function(graph, *arguments, **keywords, **OURS), expected)


CUTOFFS = st.sampled_from([None, None, 0, 0.3, 0.6, 1, 2.5, 3, math.inf, -1, Fraction(3, 2)])


@given(graphs(), CUTOFFS)
def test_edges_are_counted_as_in_networkx(graph, cutoff):
    assert_as_in_networkx(by_edges, graph, cutoff)


@pytest.mark.parametrize(
    "lengths",
    [
        (0, 1, 2, 10**12),
        (0.1, 0.2, 0.3, 0.0),
        (0.1,),
        (2.0,),
        (1e-30, 1.0, 1e30),
        (np.float64(0.1), np.float64(0.7)),
        (np.int64(1), np.int64(3)),
        # No sums of different types tie among these.
        (1, 3, math.sqrt(2)),
        (1, math.sqrt(2), np.float64(math.pi)),
    ],
)
@given(data=st.data(), cutoff=CUTOFFS)
def test_lengths_are_added_as_in_networkx(lengths, data, cutoff):
    assert_as_in_networkx(by_length, data.draw(graphs(lengths=lengths)), cutoff, "length")


@pytest.mark.parametrize("cutoff", [None, 0.6])
@pytest.mark.parametrize("lengths", [(0.1,), (0.1, 0.2, 0.3, 0.7)])
def test_a_larger_graph_rounds_as_in_networkx(lengths, cutoff, runs):
    graph = nx.disjoint_union(nx.grid_2d_graph(20, 20), nx.complete_graph(90))
    assert_as_in_networkx(by_length, with_lengths(graph, lengths), cutoff)
    assert len(runs) > 3


def test_an_int_stands_where_it_ties_with_a_float():
    graph = nx.DiGraph([(0, 1, {"weight": 1}), (1, 2), (0, 2, {"weight": 2.0})])
    _, row = next(by_length(graph, **OURS))
    assert (row, type(row[2])) == ({0: 0, 1: 1, 2: 2}, int)


@pytest.mark.parametrize(
    "weight", [None, "absent", lambda u, v, _: None if (u + v) % 5 == 0 else u + v / 4]
)
def test_other_weights_and_views(weight, runs):
    graph = nx.gnm_random_graph(30, 90, seed=1, directed=True)
    views = graph.reverse(copy=False), graph.to_undirected(as_view=True), graph.subgraph(range(20))
    for view in graph, *views:
        runs.clear()
        assert_as_in_networkx(by_length, view, weight=weight)
        assert runs


@pytest.mark.parametrize(
    "odd",
    [Fraction(1, 3), Decimal("0.1"), np.float32(0.1), True, 2**60, 10**400, math.inf, 1e-320, -1],
)
def test_odd_lengths_are_left_to_networkx(odd, runs):
    graph = with_lengths(nx.cycle_graph(9), [1, odd])
    ours = outcome(lambda: repr(list(by_length(graph, **OURS))))
    assert (ours, runs) == (in_networkx(lambda: repr(list(by_length(graph)))), [])


def test_an_empty_graph_has_no_rows_and_a_network_is_refused():
    assert list(by_edges(nx.Graph(), **OURS)) == []
    with pytest.raises(NotImplementedError):
        by_edges(Network.from_networkx(nx.path_graph(2)), **OURS)


def test_small_components_take_few_runs_and_no_room(runs):
    graph = nx.Graph((v, v + 1) for v in range(0, 40_000, 2))
    assert_as_in_networkx(by_edges, graph)
    assert sum(runs) == 40_000
    assert len(runs) < 15


def test_a_slice_shrinks_when_its_rows_turn_out_long(runs, monkeypatch):
    monkeypatch.setattr(slices, "_PAIRS_IN_A_SLICE", 30_000)
    graph = nx.disjoint_union(nx.empty_graph(2000), nx.star_graph(700))
    assert_as_in_networkx(by_edges, graph)
    assert max(runs) < 4 * 30_000


@pytest.mark.usefixtures("preferred")
@pytest.mark.parametrize("weight", [None, "weight"])
def test_by_priority_networkx_finds_the_first_rows(weight, runs):
    graph = with_lengths(nx.grid_2d_graph(18, 18), [0.5, 1.25])
    rows = nx.shortest_path_length(graph, weight=weight)
    first = list(islice(rows, 8))
    assert runs == []
    expected = in_networkx(lambda: list(nx.shortest_path_length(graph, weight=weight)))
    assert_same_rows([*first, *rows], expected)
    assert sum(runs) > 0.7 * len(graph) ** 2


@pytest.mark.usefixtures("preferred")
@pytest.mark.parametrize("graph", [nx.complete_graph(100), nx.empty_graph(5000), nx.path_graph(30)])
def test_by_priority_quick_searches_stay_in_networkx(graph, runs):
    assert len(dict(by_edges(graph))) == len(graph)
    assert runs == []


@pytest.mark.parametrize("is_view", [False, True])
def test_edges_that_are_added_or_removed_midway_show_at_once(is_view, runs):
    def rows_while_editing(**backend):
        ring = nx.cycle_graph(300)
        graph = ring.subgraph(range(300)) if is_view else ring
        for source, row in by_length(graph, **backend):
            yield source, row
            if source == 3:
                ring.remove_edge(10, 11)
                runs.clear()
            if source == 5:
                ring.add_edge(0, 100, weight=2)

    assert_same_rows(rows_while_editing(**OURS), list(rows_while_editing(**ORIGINAL)))
    assert runs  # The library has taken over again.


def test_a_new_node_midway_is_an_error_as_in_networkx():
    graph = nx.path_graph(5)
    rows = by_edges(graph, **OURS)
    next(rows)
    graph.add_node("new")
    with pytest.raises(RuntimeError, match="changed size"):
        next(rows)


@pytest.mark.parametrize("size", [5, 50])
def test_a_length_that_is_assigned_midway_is_not_missed_in_silence(size):
    graph = nx.path_graph(size)
    rows = by_length(graph, **OURS)
    next(rows)
    graph[0][1]["weight"] = 100
    with one_warning("changed in place"):
        *_, (_, last_row) = rows
    assert last_row[0] == 100 + size - 2


def test_the_graph_keeps_nothing_of_ours():
    graph = nx.path_graph(5)
    rows = by_edges(graph.subgraph(range(4)), **OURS)
    next(rows)
    assert b"adaptivebc._" not in pickle.dumps(graph)
