"""vitality, against NetworkX's searches for each closure, and closeness_vitality in the backend."""

import math
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import adaptivebc
from bench import tntp
from published import TRANSPORT
from support import OURS, assert_same, every_kind, graphs, in_networkx, outcome

LOSSES = "stranded", "detour", "harmonic", "gravity"


def distances(graph, cutoff=None, zones=(), closed=(), length="length"):
    """The distance of each pair with a route that passes no zone, and takes no closed edge."""
    open_graph = nx.restricted_view(graph, [], closed)
    found = {}
    for source in graph:

        def weight(u, v, data, source=source):
            if u != source and u in zones:
                return None
            parallel = data.values() if graph.is_multigraph() else [data]
            return min(
                length(u, v, each) if callable(length) else each[length] for each in parallel
            )

        reached = nx.single_source_dijkstra_path_length(open_graph, source, cutoff, weight)
        found |= {(source, target): d for target, d in reached.items() if target != source}
    return found


def by_definition(graph, edges, pair_weight, decay, zones=(), **rules):
    before = distances(graph, zones=zones, **rules)
    keys = graph.edges if edges else graph.nodes
    expected = {name: dict.fromkeys(keys, 0.0) for name in LOSSES}
    for key in keys:
        closure = {"zones": zones, "closed": [key]} if edges else {"zones": [*zones, key]}
        after = distances(graph, **closure, **rules)
        for pair, was in before.items():
            if edges or key not in pair:
                weight, now = pair_weight(*pair), after.get(pair, math.inf)
                expected["stranded"][key] += weight * (now == math.inf)
                expected["detour"][key] += weight * (now - was) if now < math.inf else 0
                expected["harmonic"][key] += weight * (1 / was - 1 / now) if was else 0
                expected["gravity"][key] += weight * (
                    math.exp(-decay * was) - math.exp(-decay * now)
                )
    return expected


def assert_losses(result, expected):
    for name in LOSSES:
        assert_same(getattr(result, name), expected[name])


@given(graphs(lengths=(0, 1, 2, 3)), st.booleans(), st.sampled_from([None, 3]), st.booleans())
def test_losses_follow_the_definition(graph, edges, cutoff, read_once):
    sends = {node: at % 3 for at, node in enumerate(graph)}
    receives = {node: 1 + at / 4 for at, node in enumerate(graph)}
    read = (adaptivebc.Network.from_networkx(graph, "length"),) if read_once else (graph, "length")
    result = adaptivebc.vitality(
        *read, edges=edges, cutoff=cutoff, decay=0.5, source_weight=sends, target_weight=receives
    )
    expected = by_definition(graph, edges, lambda s, t: sends[s] * receives[t], 0.5, cutoff=cutoff)
    assert_losses(result, expected)


@given(graphs(), st.booleans())
def test_trips_and_zones(graph, edges):
    nodes = list(graph)
    zones = nodes[::3]
    trips = {(s, t): 1 + at for at, s in enumerate(zones) for t in nodes[::2]}
    network = adaptivebc.Network.from_networkx(graph, "length", zones=zones)
    result = adaptivebc.vitality(network, edges=edges, trips=trips, decay=0.5)
    assert_losses(result, by_definition(graph, edges, lambda *p: trips.get(p, 0), 0.5, zones))


@given(graphs(kinds=[nx.Graph], lengths=[1]))
def test_an_undirected_edge_closes_both_ways(graph):
    rank = {node: at for at, node in enumerate(graph)}

    def uphill(u, v, _):
        return 1 + 2 * (rank[u] < rank[v])

    for weight, length in (None, "length"), (uphill, uphill):
        result = adaptivebc.vitality(graph, weight, edges=True, decay=0.5)
        assert_losses(result, by_definition(graph, True, lambda *_: 1, 0.5, length=length))


def test_a_large_network_against_one_run_for_each_closure():
    rng = np.random.default_rng(0)
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(40, 40))
    tails, heads = np.array(grid.edges)[rng.random(len(grid.edges)) < 0.65].T
    lengths = rng.uniform(1, 9, len(tails))
    network = adaptivebc.Network.from_edges(tails, heads, lengths, directed=False)
    result = adaptivebc.vitality(network, edges=True, decay=0.05)
    harmonic, gravity = network.edge_array(result.harmonic), network.edge_array(result.gravity)

    def totals(lengths):
        table = adaptivebc.accessibility(network.with_lengths(lengths), decay=0.05).to_pandas()
        return table[["harmonic", "gravity"]].sum().to_numpy()

    before = totals(lengths)
    for edge in np.argsort(-harmonic)[:1000:100]:
        after = totals(np.where(np.arange(len(lengths)) == edge, np.inf, lengths))
        assert [harmonic[edge], gravity[edge]] == pytest.approx(before - after, rel=1e-7)
    assert adaptivebc.vitality(network, edges=True, decay=0.05, threads=1) == result


# Three lines meet at the origin, and a fourth joins the far ends of the first two.
FORK = shapely.linestrings(
    [[(0, 0), (30, 0)], [(0, 0), (0, 40)], [(0, 0), (-2, 0)], [(30, 0), (0, 40)]]
)


def test_a_closed_turn_is_not_avoided_by_touching_a_third_line():
    network = adaptivebc.Network.from_lines(FORK)
    detours = adaptivebc.vitality(network, edges=True, trips={(0, 1): 1}).detour
    assert {turn: detour for turn, detour in detours.items() if detour} == {(0, 1): 50}


def test_angular_lines_take_no_cutoff():
    network = adaptivebc.Network.from_lines(FORK, angular=True)
    detour = adaptivebc.vitality(network, edges=True, trips={(0, 1): 1}).detour[0, 1]
    assert detour == pytest.approx(270 - 90)
    with pytest.raises(ValueError, match=r"no cutoff on angular lines.*which is no loss"):
        adaptivebc.vitality(network, cutoff=100)
    by_length = adaptivebc.Network.from_lines(FORK)
    assert adaptivebc.vitality(by_length, cutoff=100).stranded.keys() == set(range(4))


@pytest.mark.skipif(not TRANSPORT.exists(), reason="GRAPHS has no transport/ beside it")
def test_the_worst_links_of_anaheim():
    city = tntp.read(TRANSPORT, "Anaheim")
    minutes = np.loadtxt(TRANSPORT / "Anaheim_flow.tntp", skiprows=1)[:, 3]
    roads = adaptivebc.Network.from_edges(
        city.tails, city.heads, minutes, directed=True, zones=city.zones
    )
    result = adaptivebc.vitality(roads, edges=True, trips=city.trips)
    assert max(result.detour, key=result.detour.get) == (191, 190)
    assert result.detour[191, 190] == pytest.approx(23_600, abs=50)
    assert result.stranded[63, 62] == pytest.approx(13_602, abs=0.5)


def test_the_result_as_a_table_and_a_pickle():
    graph = nx.MultiGraph([(0, 1), (0, 1), (1, 2)])
    by_edge = adaptivebc.vitality(graph, edges=True, decay=0)
    table = by_edge.to_pandas()
    assert table.index.names == ["u", "v", "key"]
    assert table.to_dict("list") == {
        "stranded": [0, 0, 4],
        "detour": [0, 0, 0],
        "harmonic": [0, 0, 3],
        "gravity": [0, 0, 4],
    }
    assert repr(by_edge).splitlines()[2].startswith("(1, 2, 0)")
    assert pickle.loads(pickle.dumps(by_edge)).to_pandas().equals(table)
    by_node = adaptivebc.vitality(graph)
    assert by_node.gravity is None
    assert by_node.to_pandas().loc[1].to_dict() == {"stranded": 2, "detour": 0, "harmonic": 1}


@every_kind
@pytest.mark.parametrize("edges", [False, True])
def test_graphs_without_edges(kind, edges):
    assert adaptivebc.vitality(kind(), edges=edges).detour == {}
    lone = adaptivebc.vitality(nx.empty_graph(1, kind), edges=edges)
    assert lone.detour == ({} if edges else {0: 0})


@pytest.mark.parametrize(
    "trips",
    [
        {(0, 2): 5},
        {0: {2: 5}},
        [(0, 2, 2), (0, 2, 3)],
        pd.Series({(0, 2): 5}),
        {"origin": [0], "destination": [2], "amount": [5]},
        5 * np.outer([1, 0, 0, 0], [0, 0, 1, 0]),
    ],
    ids=["pairs", "nested", "rows", "Series", "columns", "matrix"],
)
def test_trips_in_each_form(trips):
    assert adaptivebc.vitality(nx.path_graph(4), trips=trips).stranded == {0: 0, 1: 5, 2: 0, 3: 0}


def test_trips_are_read_by_the_columns_named():
    graph = nx.path_graph(3)
    rides = pd.DataFrame({"b": [2, 2], "a": [0, 0]})
    result = adaptivebc.vitality(graph, trips=rides, origin="a", destination="b", amount=1)
    assert result.stranded == {0: 0, 1: 2, 2: 0}
    with pytest.raises(ValueError, match="origin names a column of trips"):
        adaptivebc.vitality(graph, origin="a")
    with pytest.raises(ValueError, match="node_weight cannot go with them"):
        adaptivebc.vitality(graph, trips={(0, 2): 1}, node_weight=dict.fromkeys(graph, 1))


def test_progress_is_reported_and_can_stop_the_run():
    def interrupt(fraction):
        if 0 < fraction < 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        adaptivebc.vitality(nx.grid_2d_graph(150, 150), progress=interrupt)


@given(graphs(), st.sampled_from([None, "length"]), st.booleans())
def test_closeness_vitality_is_that_of_networkx(graph, weight, connect):
    if connect:
        nx.add_cycle(graph, list(graph), length=2)
    for keywords in {}, {"wiener_index": 1000}, {"node": next(iter(graph))}:
        expected = in_networkx(nx.closeness_vitality, graph, weight=weight, **keywords)
        ours = nx.closeness_vitality(graph, weight=weight, **keywords, **OURS)
        assert repr(ours) == repr(expected)  # Also the types, the order and any NaN.


@pytest.mark.parametrize("size", [0, 1, 2])
def test_closeness_vitality_of_the_smallest_graphs(size):
    graph = nx.path_graph(size)
    assert outcome(nx.closeness_vitality, graph, **OURS) == in_networkx(
        nx.closeness_vitality, graph
    )


def test_closeness_vitality_with_a_hidden_edge():
    def hide(u, v, _):
        return None if {u, v} == {0, 1} else 1

    graph = nx.cycle_graph(5)
    expected = in_networkx(nx.closeness_vitality, graph, weight=hide)
    assert nx.closeness_vitality(graph, weight=hide, **OURS) == expected
