"""Tables of edges, matrices and lines as files leave them, and the remedies that messages name."""

import io
import math
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pyarrow import csv
from scipy.sparse import csgraph
from shapely import LineString

import adaptivebc as bc
from adaptivebc import Network
from support import ORIGINAL, one_warning

pytestmark = pytest.mark.filterwarnings("error")

READERS = {
    "pandas": lambda text: pd.read_csv(io.StringIO(text)),
    "pandas, nullable": lambda text: pd.read_csv(io.StringIO(text), dtype_backend="numpy_nullable"),
    "polars": lambda text: pl.read_csv(text.encode()),
    "Arrow": lambda text: csv.read_csv(io.BytesIO(text.encode())),
}
every_reader = pytest.mark.parametrize("read", READERS.values(), ids=READERS)
ROW = [LineString([(x, 0), (x + 100, 0)]) for x in (0, 100, 200)]
PATH = [[0, 1, 3], [1, 0, 2], [3, 2, 0]]


def distances(network):
    return bc.distance_matrix(network, list(network), list(network)).tolist()


END = st.integers(0, 4)


@given(
    st.lists(st.none() | st.tuples(END, END, st.sampled_from([0, 1, 2, 4]), st.booleans())),
    st.booleans(),
)
def test_one_way_two_way_and_empty_rows_in_one_table(rows, strengths):
    rows = [*rows, (0, 1, 1, False)]
    rows = [row and (*row[:2], row[2] or (0 if strengths else 3), row[3]) for row in rows]
    tails, heads, values, one_way = zip(*(row or [None] * 4 for row in rows), strict=True)
    graph, edges_of_row = nx.MultiDiGraph(), []
    for row in rows:
        edges_of_row.append([])
        if row:
            u, v, value, is_one_way = row
            graph.add_nodes_from([u, v])
            for ends in {(u, v)} if is_one_way else {(u, v), (v, u)}:
                if value:
                    key = graph.add_edge(*ends, weight=1 / value if strengths else value)
                    edges_of_row[-1].append((*ends, key))
    scores = nx.edge_betweenness_centrality(graph, normalized=False, weight="weight", **ORIGINAL)
    expected = pytest.approx([sum(scores[edge] for edge in edges) for edges in edges_of_row])

    options = {"directed": one_way, "strengths": strengths}
    network = pickle.loads(pickle.dumps(Network.from_edges(tails, heads, values, **options)))
    assert list(network) == list(graph)
    assert network.number_of_edges() == len(graph.edges)
    assert network.edge_array(bc.edge_betweenness_centrality(network, normalized=False)) == expected
    arrays = bc.from_edges(tails, heads, values, edges=True, normalized=False, **options)
    assert arrays.edges == expected
    doubled = [(value and (2 / value if strengths else 2 * value)) or None for value in values]
    assert distances(network.with_lengths(doubled)) == (2 * np.array(distances(network))).tolist()


def test_a_column_of_two_way_rows_goes_both_ways():
    assert distances(Network.from_edges([0, 1], [1, 2], [1, 2], directed=[False, False])) == PATH


def test_directed_is_neither_a_name_nor_a_column_for_a_matrix():
    with pytest.raises(TypeError, match="directed is 'oneway'"):
        Network.from_edges([0], [1], directed="oneway")
    with pytest.raises(TypeError, match="True, False or None"):
        Network.from_matrix(PATH, directed=[False] * 3)


@every_reader
@pytest.mark.parametrize("nodes", [[1, 2, 3], list("abc"), [2**53 + 1, 2**53 + 3, 2**53 + 5]])
def test_empty_rows_among_edges_and_trips(read, nodes):
    table = read("from,to,value,\n,,,\n{0},{1},1,\n,,,\n{1},{2},2,\n,,,\n".format(*nodes))
    if read is READERS["pandas"] and nodes[0] == 2**53 + 1:  # pandas itself has rounded them.
        with pytest.raises(TypeError, match=r"tails\[1\]"):
            Network.from_edges(table["from"], table["to"])
        return
    network = Network.from_edges(table["from"], table["to"], table["value"])
    assert list(network) == nodes
    assert distances(network) == distances(network.with_lengths(table["value"])) == PATH
    assert network.edge_array(bc.route_trips(network, table).edges).tolist() == [0, 1, 0, 2, 0]


def test_large_ids_in_categories_stay_exact_beside_an_empty_row():
    ids = [2**53 + 1, None, 2**53 + 3]
    tails, heads = (pd.array(each, "Int64").astype("category") for each in (ids, ids[::-1]))
    assert list(Network.from_edges(tails, heads)) == ids[::2]


def test_messages_count_the_empty_rows():
    with pytest.raises(ValueError, match=r"heads\[2\] is None"):
        Network.from_edges([None, 0, 1], [None, 1, None])
    with pytest.raises(ValueError, match=r"edge 2 \(1, 2\)"):
        Network.from_edges([None, 0, 1], [None, 1, 2], [None, 1, -1])
    with pytest.raises(ValueError, match=r"edge 2 \(1, 2\)"):
        Network.from_edges([None, 0, 1], [None, 1, 2]).with_lengths([1, 1, -1])
    with pytest.raises(ValueError, match=r"tails\[1\] is None"):  # It has a length, as a total has.
        Network.from_edges([0, None], [1, None], [5, 5])


def test_empty_rows_among_node_weights_lines_and_turns():
    people = READERS["pandas"]("id,people\n0,1\n,\n1,2\n,\n2,4").set_index("id").people
    assert bc.accessibility(nx.path_graph(3), node_weight=people).reach == {0: 6, 1: 5, 2: 3}
    assert bc.percolation_centrality(nx.path_graph(3), states=people)[1] == 1
    lines = pd.DataFrame({"geometry": [ROW[0], None, ROW[1]], "minutes": [2, None, 4]})
    turns = READERS["pandas"]("a,b,cost\n,,\n0,2,10\n,,").set_index(["a", "b"]).cost
    network = Network.from_lines(lines, turns=turns, oneway=False)
    assert distances(network) == [[0, 110], [100, 0]]
    for minutes in lines.minutes, lines.minutes.dropna(), [2, None, 4]:
        assert distances(network.with_lengths(minutes)) == [[0, 13], [3, 0]]


@pytest.mark.parametrize(
    "matrix",
    [
        pd.read_csv(io.StringIO(",1,2,3,\n1,0,1,0,\n,,,,\n2,1,0,2,\n3,0,2,0,\n,,,,"), index_col=0),
        pd.read_csv(io.StringIO(",1,2,3,\n1,0,1,0,\n2,1,0,2,\n3,0,2,0,\n,,,,"), index_col=0),
        *(read("a,b,c,\n0,1,0,\n,,,\n1,0,2,\n0,2,0,\n") for read in READERS.values()),
        pd.read_csv(io.StringIO("0,1,0\n,,\n1,0,2\n0,2,0"), header=None),
        pd.read_csv(io.StringIO("0,1,0,\n1,0,2,\n0,2,0,"), header=None),
        np.genfromtxt(io.StringIO("0,1,0,\n1,0,2,\n0,2,0,"), delimiter=","),
        pa.table(pd.DataFrame([[0, 1, 0], [1, 0, 2], [0, 2, 0]], list("abc"), list("abc"))),
    ],
)
def test_empty_rows_and_columns_of_a_matrix(matrix):
    assert distances(Network.from_matrix(matrix)) == PATH


def test_a_node_without_values_is_not_dropped_from_a_square_matrix():
    cells = np.array([[0, np.nan, 1], [np.nan] * 3, [1, np.nan, 0]])
    for matrix in cells, pd.DataFrame(cells):
        with pytest.raises(ValueError, match=r"edge \(0, 1\).*missing"):
            Network.from_matrix(matrix)


def test_the_shape_of_a_matrix_is_blamed_on_its_cause():
    bare, labelled = "0,1,0\n1,0,2\n0,2,0", "id,a,b,c\na,0,1,0\nb,1,0,2\nc,0,2,0"
    for text, remedy in (bare, {"header": None}), (labelled, {"index_col": 0}):
        with pytest.raises(ValueError, match="as by {}={}".format(*next(iter(remedy.items())))):
            Network.from_matrix(pd.read_csv(io.StringIO(text)))
        assert distances(Network.from_matrix(pd.read_csv(io.StringIO(text), **remedy))) == PATH
    with pytest.raises(ValueError, match="leave it out"):
        Network.from_matrix(pl.read_csv(labelled.encode()))
    assert distances(Network.from_matrix(pl.read_csv(labelled.encode()).drop("id"))) == PATH


def test_masked_cells_are_no_edges():
    matrix = np.ma.masked_equal([[9.0, 1, 9], [1, 9, 2], [9, 2, 9]], 9)
    assert distances(Network.from_matrix(matrix)) == PATH == csgraph.shortest_path(matrix).tolist()
    matrix[0, 1] = matrix[1, 0] = 0
    with one_warning(r"matrix.filled\(0\).*csgraph_from_masked"):
        guessed = distances(Network.from_matrix(matrix))
    assert guessed == distances(Network.from_matrix(matrix.filled(0)))
    assert distances(Network.from_matrix(csgraph.csgraph_from_masked(matrix)))[0] == [0, 0, 2]


def test_a_masked_array_as_out_loses_its_mask():
    out = np.ma.masked_all((2, 2))
    assert bc.distance_matrix(nx.path_graph(2), out=out).tolist() == [[0, 1], [1, 0]]


def test_a_matrix_of_distances_warns_of_shuffled_numbers():
    network = Network.from_edges([1, 3], [3, 2], [5, 7])
    with one_warning(r"order of the nodes, \[1, 3, 2\].*sorted\(G\)"):
        assert bc.distance_matrix(network)[0].tolist() == [0, 5, 12]
    assert bc.distance_matrix(network, sorted(network), sorted(network))[0].tolist() == [0, 12, 5]


def test_results_keep_the_levels_of_a_multi_index():
    index = pd.MultiIndex.from_tuples([(5, 6, 0), (6, 7, 0), (7, 8, 1)], names=["u", "v", "key"])
    rows = pd.DataFrame({"geometry": ROW}, index)
    cells = [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    for network in (
        Network.from_lines(rows),
        Network.from_matrix(pd.DataFrame(cells, index, index)),
        Network.from_edges(index[:2], index[1:], labels=index),
    ):
        network = pickle.loads(pickle.dumps(network))
        flows = bc.route_trips(network, {(index[0], index[2]): 4})
        assert rows.join(bc.accessibility(network).to_pandas()).reach.tolist() == [2, 2, 2]
        assert rows.join(flows.to_pandas()).flow.tolist() == [0, 4, 0]
        assert rows.join(bc.estimate(network).to_pandas()).score.tolist() == [0, 1, 0]
    scores = bc.from_edges(index[:2], index[1:], labels=index)
    assert rows.join(scores.to_pandas()).score.tolist() == [0, 1, 0]


@pytest.mark.parametrize("lines", [pd.DataFrame({"geometry": ROW}), pd.Series(ROW), ROW])
def test_lines_in_place_of_a_graph_are_sent_to_from_lines(lines):
    with pytest.raises(TypeError, match=r"Network.from_lines\(G\)"):
        bc.betweenness_centrality(lines)
    assert bc.betweenness_centrality(Network.from_lines(lines))[1] == 1


def test_codes_for_one_way_lines_are_refused_with_a_remedy():
    lines = pd.DataFrame({"geometry": ROW, "oneway": ["yes", "F", None]})
    with pytest.raises(ValueError, match=r"oneway is 'yes'; it must be True or False.*isin"):
        Network.from_lines(lines, oneway="oneway")
    network = Network.from_lines(lines, oneway=lines.oneway.isin(["yes", "T"]))
    assert distances(network)[2] == [math.inf, 100, 0]


def test_one_flag_serves_all_lines():
    assert distances(Network.from_lines(ROW, oneway=True))[1] == [math.inf, 0, 100]
    assert not Network.from_lines(ROW, oneway=False).is_directed()


def test_a_table_of_turns_is_refused_with_a_remedy():
    turns = pd.DataFrame({"left": [0], "entered": [1], "cost": [7]})
    with pytest.raises(TypeError, match=r"whole DataFrame.*set_index"):
        Network.from_lines(ROW, turns=turns)
    network = Network.from_lines(ROW, turns=turns.set_index(["left", "entered"])["cost"])
    assert distances(network)[0] == [0, 107, 207]


def test_a_gap_among_lengths_is_refused_with_the_way_to_close_it():
    lines = pd.DataFrame({"geometry": ROW, "minutes": [2, 4, None]})
    with pytest.raises(ValueError, match=r"row 2: .*fillna\(math.inf\)"):
        Network.from_lines(lines, lengths="minutes")
    network = Network.from_lines(lines, lengths=lines.minutes.fillna(math.inf))
    assert distances(network)[0] == [0, 3, math.inf]

    links = READERS["pandas"]("a,b,value\n0,1,2\n,,\n1,2,")
    for strengths, closed, length in (False, math.inf, 2), (True, 0, 0.5):
        with pytest.raises(ValueError, match=rf"edge 2 .*fillna\((math.)?{closed}\)"):
            Network.from_edges(links.a, links.b, links.value, strengths=strengths)
        filled = links.value.fillna(closed)
        network = Network.from_edges(links.a, links.b, filled, strengths=strengths)
        assert distances(network)[0] == [0, length, math.inf]


def test_an_old_shapely_is_named(monkeypatch):
    monkeypatch.setattr(shapely, "__version__", "1.8.5")
    with pytest.raises(ImportError, match=r"Shapely 2\.0 or later, but 1\.8\.5"):
        Network.from_lines(ROW)
