"""Which calls the backend takes by priority. The benchmark's study `backend` has their times."""

import math
import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from adaptivebc._backend import should_run, size
from support import NETWORKX, ORIGINAL, OURS, every_kind, in_networkx, outcome, run_python

pytestmark = pytest.mark.usefixtures("preferred")


def with_lengths(graph, length=1.5):
    nx.set_edge_attributes(graph, length, "w")
    return graph


@pytest.mark.parametrize(("nodes", "is_taken"), [(4, False), (15, False), (16, True), (80, True)])
@pytest.mark.parametrize(
    "function",
    [
        nx.betweenness_centrality,
        nx.edge_betweenness_centrality,
        nx.percolation_centrality,
        nx.closeness_centrality,
        nx.harmonic_centrality,
        nx.diameter,
        nx.radius,
        nx.periphery,
        nx.wiener_index,
        nx.closeness_vitality,
        nx.harmonic_diameter,
        nx.global_efficiency,
        nx.local_efficiency,
        nx.average_shortest_path_length,
        lambda graph: nx.betweenness_centrality_subset(graph, graph, [0]),
        lambda graph: nx.group_betweenness_centrality(graph, [0]),
        lambda graph: nx.bipartite.betweenness_centrality(graph, list(graph)[::2]),
        lambda graph: next(nx.community.girvan_newman(graph)),
    ],
)
def test_small_graphs_stay_in_networkx(function, nodes, is_taken, taken):
    function(nx.path_graph(nodes))
    assert bool(taken) == is_taken


def test_what_only_we_can_do_is_taken_on_any_graph():
    triangle = nx.Graph([(0, 1, {"w": 0.1}), (1, 2, {"w": 0.2}), (0, 2, {"w": 0.3})])
    assert nx.betweenness_centrality(triangle, weight="w")[1] == 0
    assert nx.betweenness_centrality(triangle, weight="w", cutoff=1)[1] == 0.5
    with nx.config.backends.adaptivebc(tolerance=1e-9):
        assert nx.betweenness_centrality(triangle, weight="w")[1] == 0.5


# Arcs lead to the root, so a search from the leaves reaches few nodes, and one to the top many.
TREE = nx.balanced_tree(2, 9, nx.DiGraph).reverse()
RING, LEAVES = with_lengths(nx.cycle_graph(1000)), range(900, 960)
DENSE = with_lengths(nx.complete_graph(100))


@pytest.mark.parametrize(
    ("call", "is_taken"),
    [
        (lambda: nx.harmonic_centrality(TREE, range(4)), False),
        (lambda: nx.harmonic_centrality(TREE, LEAVES), False),
        (lambda: nx.harmonic_centrality(TREE, sources=LEAVES), False),
        (lambda: nx.harmonic_centrality(TREE, sources=[0] * 500), False),
        (lambda: nx.harmonic_centrality(RING, range(-500, 1)), False),
        (lambda: nx.harmonic_centrality(RING, iter([0, 1])), False),
        (lambda: nx.harmonic_centrality(RING, LEAVES), True),
        (lambda: nx.harmonic_centrality(RING.subgraph(range(500)), range(20)), True),
        (lambda: nx.harmonic_centrality(RING, range(8), "w"), True),
        (lambda: nx.harmonic_centrality(DENSE, sources=range(10)), False),
        (lambda: nx.harmonic_centrality(DENSE, None, "w", range(10)), True),
        (lambda: nx.harmonic_centrality(nx.empty_graph(1000), sources=range(500)), True),
        (lambda: nx.closeness_centrality(RING, 0, "w"), False),
        (lambda: nx.closeness_centrality(TREE, 0), True),
        (lambda: nx.eccentricity(RING, [0, 1]), False),
        (lambda: nx.eccentricity(RING, LEAVES), True),
        (lambda: nx.eccentricity(DENSE, range(20)), False),
        (lambda: nx.betweenness_centrality_subset(TREE, LEAVES[:4], [0]), False),
        (lambda: nx.betweenness_centrality_subset(RING, LEAVES[:8], [0]), True),
        (lambda: nx.betweenness_centrality(TREE, 4, seed=1), False),
        (lambda: nx.betweenness_centrality(RING, np.int64(8), seed=1), True),
        (lambda: nx.betweenness_centrality(TREE, 40, seed=1), True),
        (lambda: nx.betweenness_centrality(RING, 1, seed=1), False),
    ],
)
def test_a_few_searches_are_taken_if_they_reach_far(call, is_taken, taken):
    call()
    assert bool(taken) == is_taken


def test_few_of_the_searches_are_walked(monkeypatch):
    walked, walk = [], size.walk
    monkeypatch.setattr(
        size, "walk", lambda *call, **end: walked.append(call) or walk(*call, **end)
    )
    nx.harmonic_centrality(TREE, sources=LEAVES[:48])
    assert len(walked) == 6


@pytest.mark.skipif(NETWORKX < (3, 7), reason="sp is new")
def test_known_distances_stay_in_networkx(taken):
    ring = nx.cycle_graph(100)
    assert nx.closeness_centrality(ring, sp=dict(nx.shortest_path_length(ring)))[0] == 99 / 2500
    assert not taken


def ring_with(kind, *edges):
    graph = with_lengths(nx.cycle_graph(100, kind))
    graph.add_weighted_edges_from(edges, "w")
    return graph


@pytest.mark.parametrize(
    "function", [nx.diameter, nx.center, nx.barycenter, nx.average_shortest_path_length]
)
@pytest.mark.parametrize("weight", [None, "w"])
@pytest.mark.parametrize(
    "graph",
    [
        ring_with(nx.Graph, ("a", "b", 1)),
        ring_with(nx.DiGraph, ("source", 0, 1)),
        ring_with(nx.DiGraph, (0, "sink", 1)),
        with_lengths(nx.path_graph(100, nx.DiGraph)),
    ],
)
def test_graph_that_is_not_connected_is_never_read(graph, weight, function, taken):
    error = outcome(function, graph, weight=weight)
    assert "connected" in error[1]
    assert error == in_networkx(function, graph, weight=weight)
    assert not taken
    assert outcome(should_run, function.name, (graph,), {"weight": weight}) != error


def test_graph_that_a_hidden_edge_cuts_is_never_read(taken):
    with pytest.raises(nx.NetworkXError, match="not connected"):
        nx.diameter(ring_with(nx.Graph, (0, "a", None)), weight="w")
    assert not taken


@pytest.mark.parametrize("function", [nx.diameter, nx.average_shortest_path_length])
@pytest.mark.parametrize("weight", ["w", lambda u, v, data: data["w"]])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_bridge_of_infinite_length(kind, weight, function):
    graph = ring_with(kind, (0, "a", 1), ("a", 0, math.inf))
    assert function(graph, weight=weight) == math.inf


@pytest.mark.parametrize("leaves", [7, 70])
@pytest.mark.parametrize("tenths", [lambda n: Decimal(n) / 10, lambda n: Fraction(n, 10)])
def test_centre_by_exact_lengths(tenths, leaves):
    graph = nx.Graph((v, v + 1, {"w": tenths(n)}) for v, n in enumerate([8, 1, 1, 7]))
    graph.add_edges_from(((1, 5 + leaf) for leaf in range(leaves)), w=tenths(1))
    assert nx.center(graph, weight="w") == [1, 2]


@pytest.mark.parametrize(
    ("length", "is_taken"),
    [(2, True), (0.1, True), (np.float64(0.1), True), (np.float32(0.1), False), (2**53 + 1, False)],
)
def test_eccentricity_is_that_of_networkx_for_any_type(length, is_taken, taken):
    graph = with_lengths(nx.path_graph(60), length)
    expected = nx.eccentricity(graph, weight="w", **ORIGINAL)
    assert nx.diameter(graph, weight="w") == pytest.approx(max(expected.values()), rel=1e-12)
    assert bool(taken) == is_taken


@every_kind
def test_lengths_that_are_text_are_read_on_any_graph(kind):
    assert nx.eccentricity(with_lengths(nx.path_graph(3, kind), "2"), 0, weight="w") == 4


def test_text_among_the_lengths_of_a_large_graph_is_read():
    assert nx.diameter(ring_with(nx.Graph, (50, "a", "2")), weight="w") == 77


def test_a_call_that_names_the_backend_is_not_judged_by_an_earlier_one(taken):
    graph = with_lengths(nx.path_graph(60), Fraction(1, 2))
    assert should_run("diameter", (graph,), {"weight": "w"}) is True
    assert type(nx.diameter(graph, weight="w", **OURS)) is float
    assert type(nx.diameter(graph, weight="w")) is Fraction


BOUNDED = [nx.diameter, nx.radius, nx.center, nx.periphery]


def test_usebounds_ends_on_lengths_that_round():
    """NetworkX's own loop never ends on many of these, so a failure would be a hang."""
    program = """
        import random
        import networkx as nx
        import numpy as np

        draw = random.Random(1)
        for size in 5, 8, 12, 40:
            for kind in [float, np.float32] * 10:
                graph = nx.path_graph(size)
                nx.set_edge_attributes(graph, {e: kind(draw.random()) for e in graph.edges}, "w")
                wide = nx.Graph((u, v, {"w": float(w)}) for u, v, w in graph.edges(data="w"))
                known = nx.eccentricity(wide, weight="w", backend="networkx")
                for function in nx.diameter, nx.radius, nx.center, nx.periphery:
                    expected = function(wide, known, backend="networkx")
                    assert function(graph, weight="w", usebounds=True) == expected
    """
    run_python(program, NETWORKX_BACKEND_PRIORITY="adaptivebc")


@pytest.mark.parametrize("function", BOUNDED)
@pytest.mark.parametrize("kind", [int, float, np.int64, Decimal, lambda n: Fraction(n, 10)])
def test_usebounds_stays_in_networkx_if_sums_are_exact(function, kind, taken):
    graph, draw = nx.path_graph(40), random.Random(1)
    nx.set_edge_attributes(graph, {edge: kind(draw.randint(1, 9)) for edge in graph.edges}, "w")
    keywords = {"weight": "w", "usebounds": True}
    assert function(graph, **keywords) == in_networkx(function, graph, **keywords)
    assert not taken


@pytest.mark.parametrize("function", BOUNDED)
@pytest.mark.parametrize("graph", [ring_with(nx.Graph, ("a", "b", 0.1)), nx.Graph()])
def test_usebounds_has_the_errors_of_networkx(function, graph):
    keywords = {"weight": "w", "usebounds": True}
    expected = in_networkx(function, graph, **keywords)
    assert outcome(function, graph, **keywords) == expected
    assert outcome(function, graph, **keywords, **OURS) == expected
