import io
import math
import pickle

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
from support import assert_same, by_definition, graphs, one_warning

ENGINES = st.sampled_from(["auto", "search", "sweep"])
ROWS = [(10, 13, 6.0), (13, 10, 2.0), (10, 13, 2.0), (11, 11, 50.0), (10, 14, 7.0)]
MATRIX = (
    pd.DataFrame(ROWS).pivot_table(2, 0, 1, "sum").reindex(range(10, 15), columns=range(10, 15))
)
MATRIX = MATRIX.fillna(0)


@pytest.fixture
def square():
    graph = nx.Graph([(10, 11), (10, 12), (11, 13), (12, 13)])
    graph.add_node(14)
    return graph


@settings(max_examples=60)
@given(graphs([nx.Graph, nx.DiGraph]), st.sampled_from([None, 3]), ENGINES, st.data())
def test_against_every_path(graph, cutoff, engine, data):
    node = st.sampled_from(list(graph))
    trips = data.draw(st.dictionaries(st.tuples(node, node), st.sampled_from([0, 1, 2.5])))
    nodes, edges = by_definition(graph, lambda s, t: trips.get((s, t), 0), "length", cutoff=cutoff)
    reach = dict(nx.all_pairs_dijkstra_path_length(graph, cutoff, "length"))
    for flows in (
        route_trips(graph, trips, "length", cutoff=cutoff, engine=engine),
        route_trips(Network.from_networkx(graph, "length"), trips, cutoff=cutoff, engine=engine),
    ):
        assert_same(flows.nodes, nodes)
        assert_same(flows.edges, edges)
        assert flows.unrouted == sum(
            amount for (s, t), amount in trips.items() if t not in reach[s]
        )


@pytest.mark.parametrize(
    "trips",
    [
        {(10, 13): 8, (13, 10): "2", (11, 11): 50, (10, 14): np.float32(7)},
        {10: {13: 8, 14: 7}, 13: pd.Series({10: 2}), 11: {11: 50}, 12: {}},
        ROWS,
        np.array(ROWS),
        np.array(ROWS, [("from", int), ("to", int), ("trips", float)])[["trips", "to", "from"]],
        [(s, t) for s, t, amount in ROWS for _ in range(int(amount))],
        [{"to": t, "from": s, "trips": amount} for s, t, amount in ROWS],
        list(pd.DataFrame(ROWS, columns=["o", "d", "trips"]).iloc[:, ::-1].itertuples()),
        pd.DataFrame(ROWS, columns=["from", "to", "cars"]).to_dict("list"),
        pd.Series([8, 2, 7], pd.Index([(10, 13), (13, 10), (10, 14)], tupleize_cols=False)),
        pd.DataFrame(ROWS).groupby([0, 1]).sum(),
        pd.DataFrame(ROWS),
        pd.DataFrame(ROWS, columns=["from", "to", "cars"]).convert_dtypes(),
        pd.DataFrame(ROWS, columns=["Origin", "Destination", "Trips"]).iloc[:, ::-1],
        pd.DataFrame(ROWS, columns=["origin", "destination", "amount"]).assign(mode="car"),
        pd.DataFrame(ROWS).groupby([0, 1])[2].sum(),
        pl.DataFrame(ROWS, orient="row"),
        pa.table(list(zip(*ROWS, strict=True)), names=["o", "d", "n"]),
        MATRIX,
        MATRIX.to_numpy(),
        np.array(MATRIX, np.uint8, order="F"),
        np.array(MATRIX, object),
        np.ma.masked_invalid(MATRIX.to_numpy()),
        sparse.csr_matrix(MATRIX.to_numpy()).todense(),
        sparse.csc_array(MATRIX.to_numpy()),
        sparse.coo_array(([8, 2, 7], ([10, 13, 10], [13, 10, 14]))).todok(),
        sparse.coo_array(([6, 2, 2, 7], ([0, 3, 0, 0], [3, 0, 3, 4])), shape=(5, 5)),
        MATRIX.iloc[:, ::-1],
        MATRIX.loc[[10, 13], [10, 13, 14]],
        MATRIX.loc[[10, 13, 14], [10, 13, 14]],
        pd.read_csv(io.StringIO(MATRIX.to_csv()), index_col=0),
    ],
)
@pytest.mark.filterwarnings("ignore:the column .* is taken for the amount")
def test_each_form_of_table(square, trips):
    flows = route_trips(square, trips)
    assert flows.nodes == {10: 0, 11: 5, 12: 5, 13: 0, 14: 0}
    assert flows.edges == dict.fromkeys(square.edges, 5)
    assert flows.unrouted == 7
    assert pickle.loads(pickle.dumps(flows)) == flows


@pytest.mark.parametrize("trips", [{}, [], pd.DataFrame(columns=["a", "b", "c"]), pd.DataFrame()])
def test_no_trips(square, trips):
    flows = route_trips(square, trips)
    assert {*flows.nodes.values(), *flows.edges.values(), flows.unrouted} == {0}


def test_three_by_three_without_labels_is_read_only_if_it_has_one_meaning():
    path = nx.path_graph(3)
    matrix = pd.DataFrame([[0, 0, 4], [9, 0, 0], [0, 0, 0]])
    assert route_trips(path, matrix).edges == {(0, 1): 13, (1, 2): 4}
    with pytest.raises(ValueError, match="name its columns"):
        route_trips(path, pd.DataFrame([[0, 2, 4], [1, 0, 9], [0, 0, 0]]))


def test_a_matrix_follows_the_nodes_even_if_they_are_shuffled_numbers():
    matrix = np.zeros((4, 4))
    matrix[0, 1] = 5
    with one_warning("order of the nodes"):
        flows = route_trips(nx.path_graph([3, 1, 2, 4]), matrix)
    assert flows.edges == {(3, 1): 5, (1, 2): 0, (2, 4): 0}


def through_csv(frame, index=True):
    return pd.read_csv(io.StringIO(frame.to_csv(index=index)), index_col=0 if index else None)


def ones(origins, destinations):
    return pd.DataFrame(1, origins, destinations)


@pytest.mark.parametrize(
    ("trips", "travelled"),
    [
        (pd.read_csv(io.StringIO("5,9,10\n7,8,1"), header=None), 41),
        (through_csv(pd.DataFrame([(5, 9, 10), (7, 8, 1)] * 2), index=False), 82),
        (pd.DataFrame({"origin": [5], "destination": [9], "amount": [10], 2024: [1]}), 40),
        (pd.DataFrame([(5, 9, 1)] * 30_000, columns=[0, 1, 4]), 120_000),
        (through_csv(ones([1, 2], [10, 11, 12])), 57),
        (through_csv(ones([1, 2], [10, 11])), 36),
        (pd.crosstab(pd.Series([5, 5, 6]), pd.Series([0, 1, 2])), 13),
        (through_csv(pd.crosstab(pd.Series([5, 5, 6]), pd.Series([0, 1, 2]))), 13),
        (ones(pd.RangeIndex(17_000, name="home"), [0, 16_999, 17_000]), 17_000 * 25_499.5),
    ],
)
@pytest.mark.filterwarnings("ignore:the column .* is taken for the amount")
def test_rows_or_matrix_where_any_number_is_a_node(trips, travelled):
    assert sum(route_trips(nx.path_graph(20_000), trips).edges.values()) == travelled


@pytest.mark.parametrize("trips", [ones([1, 2], range(10, 13)), ones(range(17_000), [3, 50, 70])])
def test_headings_that_could_be_positions_or_zones_are_refused(trips):
    with pytest.raises(ValueError, match="name its columns"):
        route_trips(nx.path_graph(20_000), trips)


def test_a_wide_tolerance_is_judged_at_each_junction_from_the_source():
    graph = nx.Graph()
    graph.add_weighted_edges_from(
        [(0, 1, 100), (1, 3, 100), (0, 2, 115), (2, 3, 115), (3, 4, 1000)]
    )
    for trip, by_longer in ((0, 4), 0), ((4, 0), 50):
        assert route_trips(graph, {trip: 100}, "weight", tolerance=0.1).nodes[2] == by_longer


def test_parallel_edges_share_and_directions_add_up():
    graph = nx.MultiGraph([(0, 1, {"w": 1}), (0, 1, {"w": 1}), (0, 1, {"w": 2})])
    flows = route_trips(graph, {(0, 1): 4, (1, 0): 2}, "w")
    assert flows.edges == {(0, 1, 0): 3, (0, 1, 1): 3, (0, 1, 2): 0}


def rows(*last):
    return pd.DataFrame([(10, 11, 1), last], columns=["o", "d", "n"], index=["a", "b"])


@pytest.mark.parametrize(
    ("trips", "words"),
    [
        ({(10, 11): 1, (10, 99): 1}, r"trip \(10, 99\): its destination 99 is not in the graph"),
        ({(10, 11): 1, (10, 12): -1}, r"trip \(10, 12\): its amount is -1"),
        ({(10, 11): 1, (10, 12): math.nan}, r"trip \(10, 12\): its amount is NaN or missing"),
        ({(10, 12): None}, r"trip \(10, 12\): its amount is None"),
        ({(10, 12): math.inf}, "its amount is inf"),
        ({(10, 12): 1e308, (12, 10): 1e308}, "overflow"),
        ({10: 1}, "trip 10: a key must be a pair"),
        ({10: {12: 1}, 11: {12: 1, 99: 1}}, r"trip \(11, 99\): its destination 99 is not"),
        ({10: {12: 1}, 11: 4}, r"trips\[11\] is 4"),
        ({("10", 12): 1}, "its origin '10' is not in the graph, although 10 is"),
        ([(10, 12, 1), (10, 99, 1)], r"row 1 \(10 to 99\): its destination 99 is not"),
        ([(10, 12, 1), (10, 12)], r"row 1 of trips is \(10, 12\)"),
        ([{"from": 10, "to": 12}, {"from": 10, "at": 12}], "row 1 of trips"),
        ({"from": [10, 11], "to": [12]}, "differ in length"),
        ((10, 12, 1), "trips is a tuple; .* a row for each origin"),
        ("trips.csv", "trips is a str"),
        (rows([10], 11, 1), r"row 'b' .* its origin \[10\] is not"),
        (rows(10.5, 11, 1), "row 'b' .* its origin 10.5 is not"),
        (rows(99, 11, 1), r"row 'b' \(99 to 11\): its origin 99 is not"),
        (rows(None, 11, 1), "row 'b' .* its origin nan is not"),
        (rows(10, 11, -2), r"row 'b' \(10 to 11\): its amount is -2"),
        (rows(10, 11, None).convert_dtypes(), "row 'b' .* missing"),
        (rows(10, 11, "many"), "row 'b' .* not a number"),
        (rows(10, 11, 1).assign(more=1), "4 columns"),
        (MATRIX.replace(7, np.nan).to_numpy(), r"trip \(10, 14\): its amount is NaN"),
        (np.ma.masked_equal(MATRIX.to_numpy(), 7), r"trip \(10, 14\): its amount is NaN"),
        (sparse.csr_array(MATRIX.replace(2, -2).to_numpy()), r"trip \(13, 10\): its amount is -2"),
        (np.ones((4, 4)), r"shape \(4, 4\).* the 5 nodes"),
        (sparse.csr_array((5, 3)), r"shape \(5, 3\).* the 5 nodes"),
        (MATRIX.replace(7, np.nan), "row 10, column 14: its amount is NaN or missing"),
        (MATRIX.rename(index={12: 99}, columns={12: 99}), "row 99: its origin 99 is not"),
    ],
)
def test_a_bad_table_names_its_row(square, trips, words):
    with pytest.raises((ValueError, TypeError), match=words):
        route_trips(square, trips)


def test_many_rows_with_progress():
    graph, seen = nx.grid_2d_graph(12, 12), []
    flows = route_trips(graph, {(s, t): 1 for s in graph for t in graph}, progress=seen.append)
    halved = adaptivebc.edge_betweenness_centrality(graph, normalized=False)
    assert_same(flows.edges, {edge: 2 * score for edge, score in halved.items()})
    assert seen[-1] == 1
