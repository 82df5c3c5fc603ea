"""route_trips with through=, against lists of all shortest paths."""

import copy
import dataclasses
import itertools
import math
import pickle
from collections import Counter

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely import LineString

import adaptivebc as bc
from adaptivebc import Flows, Network
from line_routes import find_routes
from support import assert_same, graphs, one_warning, rounded_triangles

pytestmark = pytest.mark.filterwarnings("error")


def shortest_edges(graph, u, v):
    """The keys in results of the edges that a shortest path may take from u to v."""
    keys = [()]
    if graph.is_multigraph():
        least = min(data["length"] for data in graph[u][v].values())
        keys = [(key,) for key, data in graph[u][v].items() if data["length"] == least]
    listed = set(graph.edges)
    return [(u, v, *key) if (u, v, *key) in listed else (v, u, *key) for key in keys]


def by_listing(graph, trips, through, zones):
    nodes, edges, pairs = dict.fromkeys(graph, 0), dict.fromkeys(graph.edges, 0), Counter()
    for (origin, destination), amount in trips.items():
        passable = graph.subgraph({*graph} - {*zones} | {origin, destination})
        if not nx.has_path(passable, origin, destination):
            continue
        paths = list(nx.all_shortest_paths(passable, origin, destination, weight="length"))
        for path in paths:
            steps = (shortest_edges(graph, u, v) for u, v in itertools.pairwise(path))
            routes = list(itertools.product(*steps))
            share = amount / len(paths) / len(routes)
            for route in (route for route in routes if through.intersection(route)):
                pairs[origin, destination] += share
                for node in path[1:-1]:
                    nodes[node] += share
                for edge in route:
                    edges[edge] += share
    return nodes, edges, dict(pairs)


@given(graphs(), st.data())
def test_it_agrees_with_a_list_of_all_routes(graph, data):
    node = st.sampled_from(list(graph))
    trips = data.draw(st.dictionaries(st.tuples(node, node), st.integers(1, 9), min_size=3))
    through = data.draw(st.sets(st.sampled_from(list(graph.edges)), min_size=1, max_size=4))
    zones = data.draw(st.lists(node, max_size=2, unique=True))
    expected = by_listing(graph, trips, through, zones)
    inputs = [(Network.from_networkx(graph, "length", zones=zones), None)]
    if not zones:
        inputs.append((graph, "length"))
    for (G, weight), engine in itertools.product(inputs, ["search", "sweep"]):
        flows = bc.route_trips(G, trips, weight, through=through, engine=engine)
        for ours, right in zip((flows.nodes, flows.edges, flows.pairs), expected, strict=True):
            assert_same(ours, right)
        assert flows.unrouted == bc.route_trips(G, trips, weight).unrouted


@pytest.mark.parametrize("angular", [False, True])
@pytest.mark.parametrize("cutoff", [math.inf, 300])
def test_lines_with_turns(angular, cutoff):
    shapes = [[(100 * x, 100 * y) for x, y in edge] for edge in nx.grid_2d_graph(3, 3).edges]
    turns, zones, through = {(0, 5): math.inf, (1, 3): 100}, [7], {2, 6}
    lines = list(map(LineString, shapes))
    network = Network.from_lines(lines, angular=angular, turns=turns, zones=zones)
    rules = {"angular": angular, "oneway": None, "turns": turns, "zones": zones, "cutoff": cutoff}
    passing, pairs = dict.fromkeys(network, 0), Counter()
    for pair, (_, _, routes) in sorted(find_routes(shapes, [100] * len(shapes), **rules).items()):
        for route in (route for route in routes if through.intersection(route)):
            pairs[pair] += 1 / len(routes)
            for line in route[1:-1]:
                passing[line] += 1 / len(routes)
    trips = dict.fromkeys(itertools.product(network, network), 1)
    flows = bc.route_trips(network, trips, through=through, cutoff=cutoff)
    assert_same(flows.pairs, dict(pairs))
    assert_same(flows.nodes, passing)


def test_a_map_takes_one_line_or_a_turn():
    shapes = [LineString([(0, 0), end]) for end in [(1, 0), (0, 1), (-1, 0)]]
    junction = Network.from_lines(pd.Series(shapes, ["east", "north", "west"]))
    trips = {("east", "north"): 1, ("west", "east"): 2, ("west", "north"): 4}

    def total(through):
        return sum(bc.route_trips(junction, trips, through=through).pairs.values())

    assert total("east") == 3
    assert total([("north", "east")]) == 1
    assert total(("north", "east")) == 7
    with pytest.raises(ValueError, match=r"through\[1\]: its label 'West' .* although 'west' is"):
        total(["east", "West"])
    with pytest.raises(ValueError, match="through: its label 'south' is not in the graph"):
        total("south")


def test_parallel_rows_go_by_their_keys():
    network = Network.from_edges([0, 1, 0, 1], [1, 0, 1, 2], [1, 1, 2, 1])
    flows = bc.route_trips(network, {(0, 2): 8}, through=[(1, 0, 1)])
    assert network.edge_array(flows.edges).tolist() == [0, 4, 0, 4]
    assert bc.route_trips(network, {(0, 2): 8}, through=[(0, 1, 2)]).pairs == {}
    assert bc.route_trips(network, {(0, 2): 8}, through=(0, 1)).pairs == {(0, 2): 8}


def test_an_edge_whose_length_depends_on_its_direction_counts_both_ways():
    trips = {(0, 2): 1, (2, 0): 2}
    flows = bc.route_trips(nx.path_graph(3), trips, lambda u, v, _: 1 + (u < v), through=[(0, 1)])
    assert (flows.pairs, flows.edges) == (trips, {(0, 1): 3, (1, 2): 3})


def test_nodes_may_be_tuples():
    grid, edge = nx.grid_2d_graph(2, 2), ((0, 0), (0, 1))
    for through in edge, [edge], [[[0, 0], [0, 1]]]:
        assert bc.route_trips(grid, {((0, 0), (1, 1)): 2}, through=through).edges[edge] == 1


def test_repeated_pairs_add_up_in_the_order_of_the_table():
    rows = [(2, 0, 1), (1, 1, 9), (0, 1, 2), (2, 0, 4), (1, 0, 0), (1, 2, 8)]
    flows = bc.route_trips(nx.path_graph(3), rows, through=[(0, 1)])
    assert_same(flows.pairs, {(2, 0): 5, (0, 1): 2})


def test_an_empty_set_selects_nothing():
    flows = bc.route_trips(nx.path_graph(2), {(0, 1): 1}, through=[])
    assert (flows.pairs, flows.edges, flows.unrouted) == ({}, {(0, 1): 0}, 0)
    assert flows.to_pandas(pairs=True).empty
    assert "0 pairs" in repr(flows)
    assert bc.route_trips(nx.Graph(), {}, through=[]).pairs == {}


def test_threads_change_no_bit():
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(60, 60))
    trips = dict.fromkeys(itertools.product(range(0, 3600, 11), repeat=2), 0.1)
    screenline = [(1740 + column, 1800 + column) for column in range(60)]
    one, two = (bc.route_trips(grid, trips, through=screenline, threads=n) for n in (1, 2))
    assert one == two
    assert one.pairs == {(s, t): 0.1 for s, t in trips if (s < 1800) != (t < 1800)}


def test_rounding_that_decides_ties_is_reported():
    with one_warning("pass tolerance="):
        bc.route_trips(rounded_triangles(), {(0, 1): 1}, "length", through=[(0, 1)])


@pytest.mark.parametrize(
    ("kind", "through", "words"),
    [
        (nx.Graph, [(0, 1), (0, 2)], r"through\[1\] is \(0, 2\), which is not in the graph$"),
        (nx.DiGraph, [(1, 0)], r"not in the graph, although \(0, 1\) is"),
        (nx.Graph, [(0, "1")], r"through\[0\] is \(0, '1'\): its end '1' .* although 1 is"),
        (nx.Graph, [(0, None)], "its end is null"),
        (nx.Graph, [0, 1], r"through\[0\] is 0, which is no edge; list each edge as \(u, v\)$"),
        (nx.Graph, [(0, 1, 0)], r"\(0, 1\) is, but has no key"),
        (nx.Graph, [(0, 1, {"length": 1})], "has no key"),
        (nx.MultiGraph, [(0, 1, 1)], r"\(0, 1\) is, but has other keys"),
        (nx.Graph, "ab", "must be a collection of edges"),
    ],
)
def test_errors_name_the_edge(kind, through, words):
    with pytest.raises((ValueError, TypeError), match=words):
        bc.route_trips(nx.path_graph(3, kind), {(0, 1): 1}, through=through)


def test_a_client_is_refused():
    with pytest.raises(ValueError, match="through= takes no client, because"):
        bc.route_trips(nx.path_graph(2), {(0, 1): 1}, through=[(0, 1)], client=object())


def test_the_pairs_as_a_table():
    street, trips = nx.path_graph(["a", "<b>", "c"]), {("a", "c"): 1, ("<b>", "a"): 2}
    flows = bc.route_trips(street, trips, through=[("a", "<b>")])
    frame = flows.to_pandas(pairs=True)
    assert (frame.index.names, frame.flow.to_dict()) == (["origin", "destination"], trips)
    assert "<td>&lt;b&gt;</td><td>a</td><td>2</td>" in flows._repr_html_()
    with pytest.raises(ValueError, match="either edges or pairs"):
        flows.to_pandas(edges=True, pairs=True)
    with pytest.raises(ValueError, match="pass through="):
        bc.route_trips(street, trips).to_pandas(pairs=True)


def test_flows_still_have_three_fields():
    flows = bc.route_trips(nx.path_graph(2), {(0, 1): 3})
    fields = {"nodes": {0: 0, 1: 0}, "edges": {(0, 1): 3}, "unrouted": 0}
    assert dataclasses.asdict(flows) == vars(flows) == fields
    assert flows == Flows(**fields)
    assert flows.pairs is None

    selected = bc.route_trips(nx.path_graph(2), {(0, 1): 3}, through=[(0, 1)])
    assert selected != flows
    assert selected == Flows(**fields, pairs={(0, 1): 3})
    for original in flows, selected:
        assert pickle.loads(pickle.dumps(original)) == original
        assert copy.deepcopy(original) == dataclasses.replace(original) == original
