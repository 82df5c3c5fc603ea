"""Nodes where routes start and end, but which none passes."""

import math
import pickle
from collections import Counter
from itertools import permutations

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import adaptivebc
from adaptivebc import Network, route_trips
from bench import tntp
from published import TRANSPORT
from support import assert_same, graphs

pytestmark = pytest.mark.filterwarnings("error")


def routes_of(graph, zones, weight):
    """Each pair's distance and shortest paths, in the graph without the other zones."""
    found = {}
    for s, t in permutations(graph, 2):
        rest = nx.restricted_view(graph, set(zones) - {s, t}, [])
        if nx.has_path(rest, s, t):
            paths = list(nx.all_shortest_paths(rest, s, t, weight))
            found[s, t] = nx.shortest_path_length(rest, s, t, weight), paths
    return found


def loads(graph, routes, amount, ends=False):
    nodes, edges = dict.fromkeys(graph, 0), dict.fromkeys(graph.edges, 0)
    for (s, t), (distance, paths) in routes.items():
        share = amount(s, t, distance) / len(paths)
        for path in paths:
            for node in path if ends else path[1:-1]:
                nodes[node] += share
            for edge in nx.utils.pairwise(path):
                edges[edge if edge in edges else edge[::-1]] += share
    return nodes, edges


@st.composite
def zoned(draw):
    graph = draw(graphs([nx.Graph, nx.DiGraph]).filter(lambda graph: len(graph) <= 12))
    zones = draw(st.lists(st.sampled_from(list(graph)), min_size=1, max_size=4, unique=True))
    weight = draw(st.sampled_from([None, "length"]))
    network = pickle.loads(pickle.dumps(Network.from_networkx(graph, weight, zones=zones)))
    return graph, zones, network, routes_of(graph, zones, weight)


@settings(max_examples=25)
@given(zoned())
def test_loads_against_every_path(case):
    graph, zones, network, routes = case
    half, size = 1 if graph.is_directed() else 0.5, len(graph)
    people = {node: at % 3 + 1 for at, node in enumerate(graph)}

    nodes, edges = loads(graph, routes, lambda s, t, d: half)
    assert_same(adaptivebc.betweenness_centrality(network, normalized=False), nodes)
    assert_same(adaptivebc.edge_betweenness_centrality(network, normalized=False), edges)
    estimate = adaptivebc.estimate(network, edges=True, error=0.05, seed=0)
    for edge, score in edges.items():
        exact = score / half / size / (size - 1)
        assert estimate.low[edge] - 1e-9 <= exact <= estimate.high[edge] + 1e-9

    assert_same(
        adaptivebc.betweenness_centrality(
            network, normalized=False, endpoints=True, source_weight=people, cutoff=4, decay=0.5
        ),
        loads(graph, routes, lambda s, t, d: half * people[s] * (d <= 4) / math.e ** (d / 2), True)[
            0
        ],
    )
    assert_same(
        adaptivebc.betweenness_centrality_subset(network, zones, list(graph)[::2]),
        loads(graph, routes, lambda s, t, d: half * (s in zones and t in list(graph)[::2]))[0],
    )
    sent, _ = loads(graph, routes, lambda s, t, d: people[s] / max(1, size - 2))
    assert_same(
        adaptivebc.percolation_centrality(network, states=people),
        {v: load / (sum(people.values()) - people[v]) for v, load in sent.items()},
    )

    group = set(list(graph)[1::3])
    met = sum(
        sum(not group.isdisjoint(path) for path in paths) / len(paths)
        for pair, (_, paths) in routes.items()
        if group.isdisjoint(pair)
    )
    score = adaptivebc.group_betweenness_centrality(network, group, normalized=False)
    assert score == pytest.approx(half * met)


@settings(max_examples=25)
@given(zoned())
def test_trips_and_distances_against_every_path(case):
    graph, zones, network, routes = case
    matrix = np.arange(len(zones) ** 2).reshape(len(zones), -1) * (1 - np.eye(len(zones)))
    trips = Counter({(zones[i], zones[j]): amount for (i, j), amount in np.ndenumerate(matrix)})
    nodes, edges = loads(graph, routes, lambda s, t, d: trips[s, t])
    for form in matrix, sparse.csr_array(matrix):
        flows = route_trips(network, form)
        assert_same(flows.nodes, nodes)
        assert_same(flows.edges, edges)
        assert flows.unrouted == sum(trips[pair] for pair in trips.keys() - routes.keys())

    inward = {v: [d for (_, t), (d, _) in routes.items() if t == v] for v in graph}
    outward = {v: [d for (s, _), (d, _) in routes.items() if s == v] for v in graph}
    closeness = {v: len(far) / sum(far) if far else 0 for v, far in inward.items()}
    assert_same(adaptivebc.closeness_centrality(network, wf_improved=False), closeness)
    one = adaptivebc.closeness_centrality(network, zones[0], wf_improved=False)
    assert one == pytest.approx(closeness[zones[0]])
    assert_same(
        adaptivebc.harmonic_centrality(network, zones),
        {v: sum(1 / d for d in inward[v]) for v in zones},
    )
    assert_same(adaptivebc.accessibility(network).farness, {v: sum(outward[v]) for v in graph})
    size = len(graph)
    matrix = np.where(np.eye(size), 0, math.inf)
    for pair, (far, _) in routes.items():
        matrix[tuple(map(list(graph).index, pair))] = far
    assert (adaptivebc.distance_matrix(network, list(network), list(network)) == matrix).all()
    efficiency = sum(1 / far for far, _ in routes.values()) / size / (size - 1)
    assert adaptivebc.global_efficiency(network) == pytest.approx(efficiency)
    if len(routes) == size * (size - 1):
        assert adaptivebc.diameter(network) == matrix.max()
        assert adaptivebc.radius(network) == matrix.max(axis=1).min()
        assert adaptivebc.eccentricity(network) == {v: max(outward[v]) for v in graph}
    else:
        for measure in adaptivebc.eccentricity, adaptivebc.diameter, adaptivebc.radius:
            with pytest.raises(nx.NetworkXError):
                measure(network)


@pytest.mark.parametrize("spokes", [12, 600])
def test_local_efficiency(spokes):
    """Zones cut the rim of a wheel into paths of five nodes, which share their ends."""
    wheel = Network.from_networkx(nx.wheel_graph(spokes + 1), zones=range(0, spokes + 1, 4))
    values = adaptivebc.local_efficiency(wheel, by_node=True)
    within_a_path = 2 * (4 + 3 / 2 + 2 / 3 + 1 / 4)
    assert values[0] == pytest.approx(spokes / 4 * within_a_path / spokes / (spokes - 1))
    assert list(values.values())[1:] == pytest.approx([4 / 6] * spokes)


def test_the_other_measures_go_round_a_zone():
    ring = Network.from_networkx(nx.cycle_graph(6), zones=[0])
    assert adaptivebc.average_shortest_path_length(ring, method="unweighted") == 58 / 30
    assert adaptivebc.bipartite_betweenness_centrality(ring, [0, 2, 4])[0] == 0
    assert adaptivebc.prominent_group(ring, 1, normalized=False) == (4, [3])
    assert adaptivebc.betweenness_centrality(ring, k=3, seed=1)[0] == 0
    assert adaptivebc.betweenness_centrality(ring.with_lengths([1, 1, 9, 9, 9, 9]))[0] == 0
    assert (adaptivebc.explain(ring).vertices, adaptivebc.explain(ring).edges) == (6, 6)
    path = Network.from_networkx(nx.path_graph(8), zones=[5])
    assert next(adaptivebc.girvan_newman(path)) == ({0, 1, 2}, {3, 4, 5, 6, 7})


@pytest.mark.parametrize("column", [list, iter, np.array, pd.Series, pl.Series, pa.array])
def test_each_way_of_making_a_network(column):
    ring = nx.cycle_graph(5)
    for network in (
        Network.from_networkx(ring, zones=column([2, 1, 0])),
        Network.from_edges(*zip(*ring.edges, strict=True), zones=column([2, 1, 0])),
        Network.from_matrix(nx.to_numpy_array(ring), zones=column([2, 1, 0])),
    ):
        assert "5 nodes, 5 edges, 3 zones" in repr(network)
        flows = route_trips(network, np.array([[0, 0, 7], [0, 0, 0], [0, 0, 0]]))
        assert flows.nodes == {0: 0, 1: 0, 2: 0, 3: 7, 4: 7}


def test_a_matrix_may_still_follow_the_nodes():
    network = Network.from_networkx(nx.path_graph(5), zones=[4, 2])
    flows = route_trips(network, np.eye(5, k=2))
    assert (flows.nodes, flows.unrouted) == ({0: 0, 1: 1, 2: 0, 3: 1, 4: 0}, 1)
    with pytest.raises(ValueError, match="the 2 zones, or else the 5 nodes"):
        route_trips(network, np.eye(4))
    with pytest.raises(ValueError, match="no labels"):
        route_trips(network, [[0, 1], [3, 0]])


@pytest.mark.parametrize(
    ("zones", "error", "words"),
    [
        (2, TypeError, "collection of nodes"),
        ("is_zone", TypeError, "collection of nodes"),
        (np.array([True, False]), TypeError, "not flag them"),
        ([0, "1"], ValueError, r"zones\[1\]: its label '1' is not in the graph, although 1 is"),
        ([1, 0, 1], ValueError, "holds 1 more than once"),
    ],
)
def test_bad_zones(zones, error, words):
    with pytest.raises(error, match=words):
        Network.from_edges([0], [1], zones=zones)


@pytest.mark.parametrize("path", sorted(TRANSPORT.glob("*_flow.tntp")), ids=lambda path: path.name)
def test_published_equilibrium(path):
    """At an equilibrium every route in use is a shortest one, so loading those costs the same."""
    city, published = tntp.read(path.parent, path.name.split("_")[0]), np.loadtxt(path, skiprows=1)
    network = Network.from_edges(city.tails, city.heads, directed=True, zones=city.zones)
    assert (published[:, :2] == np.column_stack([city.tails, city.heads])).all()
    volumes, costs = published[:, 2:].T
    flows = route_trips(network.with_lengths(costs), city.trips)
    assert flows.unrouted == 0
    assert network.edge_array(flows.edges) @ costs == pytest.approx(volumes @ costs, rel=1e-9)
