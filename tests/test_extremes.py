"""diameter and radius, and the functions of distances that only the backend offers."""

import inspect
import math
import random
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import adaptivebc
from support import NETWORKX, ORIGINAL, OURS, graphs, in_networkx, outcome

any_graph = st.sampled_from([(1, 2, 3), (0, 1, 2), (0.1, 0.2, 0.3), (1e-9, 1e18)]).flatmap(
    lambda lengths: graphs(lengths=lengths)
)
weights = st.sampled_from([None, "length"])


@given(any_graph, weights)
def test_functions_are_those_of_networkx(graph, weight):
    for function in nx.diameter, nx.radius, nx.center, nx.periphery, nx.wiener_index:
        expected = in_networkx(function, graph, weight=weight)
        ours = outcome(function, graph, weight=weight, **OURS)
        assert ours == expected or math.isclose(ours, expected, rel_tol=1e-12)
        assert weight or type(ours) is type(expected)
    keywords = {"weight": weight} if NETWORKX >= (3, 5) else {}
    expected = in_networkx(nx.harmonic_diameter, graph, **keywords)
    assert nx.harmonic_diameter(graph, **keywords, **OURS) == pytest.approx(expected, rel=1e-12)


@given(any_graph, weights)
def test_barycenter_has_the_ties_of_networkx(graph, weight):
    copy = graph.copy()
    expected = in_networkx(nx.barycenter, copy, weight, "total")
    assert outcome(nx.barycenter, graph, weight, "total", **OURS) == expected
    if isinstance(expected, list):
        assert dict(graph.nodes("total")) == pytest.approx(dict(copy.nodes("total")), rel=1e-12)


@pytest.mark.parametrize("name", ["diameter", "radius"])
def test_direct_calls(name):
    ours, theirs = getattr(adaptivebc, name), getattr(nx, name)
    assert (
        list(inspect.signature(ours).parameters)[:4]
        == list(inspect.signature(theirs).parameters)[:4]
    )
    streets = nx.grid_2d_graph(7, 10)
    nx.set_edge_attributes(streets, {edge: 0.1 * sum(edge[0]) for edge in streets.edges}, "length")
    network = adaptivebc.Network.from_networkx(streets, "length")
    assert ours(network) == theirs(streets, weight="length", **ORIGINAL)
    assert ours(streets, {0: 5}) == 5
    for size in 0, 1, 2:
        for usebounds in False, True:
            call = nx.empty_graph(size), None, usebounds
            assert outcome(ours, *call) == outcome(theirs, *call, **ORIGINAL)


@pytest.mark.parametrize("function", [nx.wiener_index, nx.barycenter, nx.harmonic_diameter])
@pytest.mark.parametrize("size", [0, 1, 2])
def test_graphs_without_edges(function, size):
    graph = nx.empty_graph(size)
    assert str(outcome(function, graph, **OURS)) == str(in_networkx(function, graph))


def test_closeness_vitality_reads_the_graph_once(taken):
    graph = nx.lollipop_graph(4, 60)
    graph.add_edge(0, 60)
    assert nx.closeness_vitality(graph) == in_networkx(nx.closeness_vitality, graph)
    assert taken == [graph]


@pytest.mark.parametrize("length", [Fraction(1, 3), math.inf, None])
def test_wiener_index_of_lengths_that_networkx_adds_otherwise(length, taken):
    graph = nx.path_graph(60)
    nx.set_edge_attributes(graph, 1, "length")
    graph[7][8]["length"] = length
    assert nx.wiener_index(graph, "length") == in_networkx(nx.wiener_index, graph, "length")


def test_what_networkx_answers_quickly_stays_there(taken):
    ring, apart = nx.cycle_graph(100), nx.Graph([*nx.complete_graph(99).edges, ("a", "b")])
    assert nx.diameter(ring, usebounds=True) == nx.radius(ring, {0: 50}) == 50
    assert outcome(nx.barycenter, apart) == in_networkx(nx.barycenter, apart)
    if NETWORKX >= (3, 6):
        assert sorted(nx.barycenter(nx.path_graph(100))) == [49, 50]
    assert not taken
    assert nx.barycenter(ring) == list(ring)
    assert taken


def test_the_differences_that_the_guarantees_list():
    tenths = nx.Graph((v, v + 1, {"length": (v + 1) / 10}) for v in range(3))
    assert nx.periphery(tenths, weight="length", **OURS) == [0]
    assert nx.periphery(tenths, weight="length", **ORIGINAL) == [0]
    path = nx.empty_graph([0, 2, 1, 3])
    nx.add_path(path, range(4))
    assert nx.barycenter(path, **OURS) == nx.center(path, **OURS) == [2, 1]
    if NETWORKX >= (3, 6):
        assert nx.barycenter(path, **ORIGINAL) == [1, 2]
    assert nx.local_efficiency(nx.Graph(), **OURS) == 0


def test_very_many_nodes_that_tie_in_tenths_all_get_one_eccentricity():
    size = 5000
    tails, heads = list(range(size)), [*range(1, size), 0]
    tenths = random.Random(1).choices([1, 2], k=size)
    exact = adaptivebc.eccentricity(adaptivebc.Network.from_edges(tails, heads, tenths))
    rounded = adaptivebc.Network.from_edges(tails, heads, [each / 10 for each in tenths])
    got = adaptivebc.eccentricity(rounded)
    assert got == pytest.approx({node: each / 10 for node, each in exact.items()}, rel=1e-12)
    largest, got_largest = max(exact.values()), max(got.values())
    periphery = [node for node in exact if exact[node] == largest]
    assert len(periphery) > 1000
    assert [node for node in got if got[node] == got_largest] == periphery
