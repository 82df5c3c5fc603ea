"""Matrices and columns in every container, against the same graph built in NetworkX."""

import io
from decimal import Decimal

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
from adaptivebc import Network
from support import ORIGINAL, assert_same, one_warning

pytestmark = pytest.mark.filterwarnings("error")

NATIVE = ["i1", "u1", "i2", "i4", "u8", "f4", "f8", "longdouble"]
DTYPES = [*NATIVE, "f2", ">i2", ">u8", ">f4", ">f8", "object"]
# Their reciprocals are exact, so NetworkX sees the same ties.
VALUES = [1, 2, 4]


def assert_is(network, graph):
    assert network.is_directed() == graph.is_directed()
    for name in "betweenness_centrality", "edge_betweenness_centrality":
        expected = getattr(nx, name)(graph, normalized=False, weight="weight", **ORIGINAL)
        assert_same(getattr(adaptivebc, name)(network, normalized=False), expected)


def chunked(values):
    whole = pa.array(values)
    return pa.chunked_array([whole[:1], whole[1:1], whole[1:]])


def decimals(values):
    return [value if value is None else Decimal(value) for value in values]


def series(values, **options):
    """Its index is that of a sorted table, and the same for each column."""
    return pd.Series(values, index=range(len(values), 0, -1), **options)


NULLABLE = {
    "pandas": lambda values: series(values).convert_dtypes(),
    "pandas array": pd.array,
    "pandas category": lambda values: series(values, dtype="category"),
    "pandas on Arrow": lambda values: series(pd.arrays.ArrowExtensionArray(chunked(values))),
    "polars": pl.Series,
    "Arrow": pa.array,
    "Arrow chunks": chunked,
    "Arrow dictionary": lambda values: chunked(values).dictionary_encode(),
}
NULLABLE_NUMBERS = NULLABLE | {
    "masked": lambda values: np.ma.array(
        [v or 0 for v in values], mask=[v is None for v in values]
    ),
    "polars bytes": lambda values: pl.Series(values, dtype=pl.UInt8),
    "Arrow floats": lambda values: pa.array(values, pa.float32()),
}
NULLABLE_TEXT = NULLABLE | {
    "polars category": lambda values: pl.Series(values, dtype=pl.Categorical),
    "Arrow views": lambda values: pa.array(values, pa.string_view()),
}
NULLABLE_LENGTHS = NULLABLE_NUMBERS | {
    "polars decimals": lambda values: pl.Series(decimals(values)),
    "Arrow decimals": lambda values: chunked(decimals(values)),
}
PLAIN_NUMBERS = {"list": list} | {
    dtype: lambda values, dtype=dtype: np.array(values[::-1], dtype)[::-1] for dtype in DTYPES
}
PLAIN_TEXT = {"list": list, "NumPy": np.array, "swapped": lambda values: np.array(values, ">U4")}


@st.composite
def tables(draw, nullable=False):
    """Rows of an edge list, and for each column what makes it."""
    is_text = draw(st.booleans())
    label = st.integers(0, 6).map(lambda v: f"v{v}" if is_text else 100 - v * v)
    rows = draw(st.lists(st.tuples(label, label, st.sampled_from([0, *VALUES])), min_size=2))
    labels, lengths = (NULLABLE_TEXT if is_text else NULLABLE_NUMBERS), NULLABLE_LENGTHS
    if not nullable:
        labels, lengths = (
            labels | (PLAIN_TEXT if is_text else PLAIN_NUMBERS),
            lengths | PLAIN_NUMBERS,
        )
    return rows, [kinds[draw(st.sampled_from(list(kinds)))] for kinds in (labels, labels, lengths)]


def to_columns(rows, makers):
    return [make([row[at] for row in rows]) for at, make in enumerate(makers)]


@settings(max_examples=200)
@given(tables(), st.booleans(), st.booleans())
def test_columns(table, directed, strengths):
    rows, makers = table
    rows = [(u, v, value if strengths else value or 3) for u, v, value in rows]
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_nodes_from(node for row in rows for node in row[:2])
    graph.add_weighted_edges_from((u, v, 1 / x if strengths else x) for u, v, x in rows if x)
    if not any(key for *_, key in graph.edges):
        graph = nx.DiGraph(graph) if directed else nx.Graph(graph)
    columns = to_columns(rows, makers)
    assert_is(Network.from_edges(*columns, directed=directed, strengths=strengths), graph)


@settings(max_examples=150)
@given(tables(nullable=True), st.integers(0, 2), st.data())
def test_any_null_is_named_unless_it_is_the_length_of_a_loop(table, column, data):
    rows, makers = [list(row) for row in table[0]], table[1]
    at = data.draw(st.integers(0, len(rows) - 1))
    rows[at][column] = None
    if column == 2 and rows[at][0] == rows[at][1]:
        assert Network.from_edges(*to_columns(rows, makers)).number_of_edges() == len(rows)
        return
    where = [rf"tails\[{at}\]", rf"heads\[{at}\]", f"edge {at} "][column]
    with pytest.raises(ValueError, match=f"{where}.*missing"):
        Network.from_edges(*to_columns(rows, makers))


@st.composite
def matrices(draw):
    size = draw(st.integers(1, 6))
    cells = draw(st.lists(st.sampled_from([0, 0, *VALUES]), min_size=size**2, max_size=size**2))
    matrix = np.reshape(cells, (size, size))
    return np.triu(matrix) + np.triu(matrix, 1).T if draw(st.booleans()) else matrix


def graph_of(matrix, labels, directed, strengths, loops):
    if directed is None:
        directed = (matrix != matrix.T).any()
    lengths = {
        edge: 1 / matrix[edge] if strengths else matrix[edge]
        for edge in np.ndindex(matrix.shape)
        if matrix[edge] and (loops or edge[0] != edge[1])
    }
    graph = nx.empty_graph(labels, nx.DiGraph if directed else nx.Graph)
    for u, v in np.ndindex(matrix.shape):
        ways = [lengths[e] for e in [(u, v), (v, u)][: 1 if directed else 2] if e in lengths]
        if ways:
            graph.add_edge(labels[u], labels[v], weight=min(ways))
    return graph


directions = st.sampled_from([None, None, False, True])


@given(
    matrices(), st.sampled_from([*DTYPES, "U2"]), st.sampled_from("CF"), directions, st.booleans()
)
def test_arrays(matrix, dtype, order, directed, strengths):
    given_matrix = matrix.astype(dtype, order)
    network = Network.from_matrix(given_matrix, directed=directed, strengths=strengths)
    assert_is(network, graph_of(matrix, range(len(matrix)), directed, strengths, loops=False))
    assert (given_matrix == matrix.astype(dtype)).all()


@settings(max_examples=150)
@given(
    matrices(),
    st.sampled_from(NATIVE),
    st.sampled_from(["csr", "csc", "coo", "lil", "dok", "dia", "bsr"]),
    st.sampled_from([sparse.coo_array, sparse.coo_matrix]),
    directions,
    st.booleans(),
    st.randoms(),
)
def test_sparse_arrays(matrix, dtype, layout, container, directed, strengths, random):
    # In any order, and with each value as a sum of repeated entries.
    entries = [edge for edge in np.ndindex(matrix.shape) for _ in range(matrix[edge])]
    random.shuffle(entries)
    places = tuple(np.array(entries, int).reshape(-1, 2).T)
    stored = container((np.ones(len(entries), dtype), places), matrix.shape).asformat(layout)
    labels = [(row, "row") for row in range(len(matrix))]
    network = Network.from_matrix(stored, directed=directed, labels=labels, strengths=strengths)
    assert_is(network, graph_of(matrix, labels, directed, strengths, loops=True))


FRAMES = {
    "pandas": lambda columns: pd.DataFrame(columns, index=list(columns)).iloc[:, ::-1],
    "nullable": lambda columns: pd.DataFrame(columns, index=list(columns)).astype("Int8"),
    "no index": pd.DataFrame,
    "polars": pl.DataFrame,
    "polars decimals": lambda columns: pl.DataFrame({k: decimals(v) for k, v in columns.items()}),
    "Arrow": pa.table,
}


@given(matrices(), st.sampled_from(list(FRAMES)), directions, st.booleans(), st.data())
def test_frames(matrix, kind, directed, strengths, data):
    labels = list("qwerty"[: len(matrix)])
    columns = dict(zip(labels, matrix.T.tolist(), strict=True))
    row, column = (data.draw(st.integers(0, len(matrix) - 1)) for _ in range(2))
    if data.draw(st.booleans()) and len(matrix) > 1:
        columns[labels[column]][row] = None
        if row != column:
            with pytest.raises(ValueError, match=rf"'{labels[row]}', '{labels[column]}'.*missing"):
                Network.from_matrix(FRAMES[kind](columns))
            return
    network = Network.from_matrix(FRAMES[kind](columns), directed=directed, strengths=strengths)
    assert_is(network, graph_of(matrix, labels, directed, strengths, loops=False))


PATH = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]])


@pytest.mark.parametrize(
    ("matrix", "labels", "expected"),
    [
        (PATH.tolist(), None, {0: 0, 1: 1, 2: 0}),
        (PATH > 0, [0.5, 1.5, b"x"], {0.5: 0, 1.5: 1, b"x": 0}),
        (sparse.csr_matrix(PATH).todense(), None, {0: 0, 1: 1, 2: 0}),
        (np.ma.array(PATH, mask=np.eye(3)), None, {0: 0, 1: 1, 2: 0}),
        (PATH + np.diag([np.nan, -2e-16, np.inf]), None, {0: 0, 1: 1, 2: 0}),
        (sparse.csr_array(PATH + np.diag([np.nan, -2e-16, 0])), None, {0: 0, 1: 1, 2: 0}),
        (pd.DataFrame(PATH, list("abc")), None, {"a": 0, "b": 1, "c": 0}),
        (pd.DataFrame(PATH, list("abc"), list("abc")), list("bca"), {"b": 1, "c": 0, "a": 0}),
        (pd.DataFrame(PATH, list("aéc"), ["a", "e\u0301", "c"]), None, {"a": 0, "é": 1, "c": 0}),
        (pd.DataFrame(PATH), list("bca"), {"b": 0, "c": 1, "a": 0}),
        (
            pd.read_csv(io.StringIO(",9, 8,7\n7,0,1,-\n8,1,-,1\n9,-,1,0"), index_col=0),
            None,
            {7: 0, 8: 1, 9: 0},
        ),
    ],
)
def test_forms_of_a_path(matrix, labels, expected):
    network = Network.from_matrix(matrix, labels=labels)
    assert_same(adaptivebc.betweenness_centrality(network, normalized=False), expected)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("container", [np.asarray, pd.DataFrame, sparse.csr_array])
def test_correlations_are_undirected(container, dtype):
    ties = abs(np.corrcoef(np.random.default_rng(0).random((12, 30)), dtype=dtype))
    assert (ties != ties.T).any()
    network = Network.from_matrix(container(ties), strengths=True)
    graph = nx.from_numpy_array(1 / ties.astype(float))
    expected = nx.betweenness_centrality(graph, normalized=False, weight="weight", **ORIGINAL)
    assert_same(adaptivebc.betweenness_centrality(network, normalized=False), expected)


def test_matrix_that_is_nearly_symmetric():
    nearly = [[0, 0.123456], [0.123457, 0]]
    with one_warning(r"taken as directed.*8e-06.*directed=False"):
        assert Network.from_matrix(nearly).is_directed()
    assert not Network.from_matrix(nearly, directed=False).is_directed()
    assert Network.from_matrix([[0, 1e12], [1e12 + 1, 0]]).is_directed()
    assert Network.from_matrix([[0, 0.5], [np.inf, 0]]).is_directed()


@pytest.mark.parametrize(
    ("matrix", "error", "words"),
    [
        (np.ones((2, 3)), ValueError, "square"),
        (np.ones(4), ValueError, "square"),
        (pd.DataFrame({"name": ["a"], "a": [0]}), ValueError, "make it the index"),
        (pd.DataFrame(PATH, list("abc"), list("abd")), ValueError, "row 'c' has no column"),
        (pd.DataFrame(PATH, list("aba"), list("aba")), ValueError, "'a' more than once"),
        (PATH * 1j, TypeError, "complex"),
        (PATH.astype("m8[s]"), TypeError, "timedelta64"),
        ([[0, "1,5"], [1, 0]], ValueError, r"edge \(0, 1\).*'1,5'"),
        (nx.path_graph(2), TypeError, "not Graph"),
    ],
)
def test_bad_matrices(matrix, error, words):
    with pytest.raises(error, match=words):
        Network.from_matrix(matrix)


@pytest.mark.parametrize("labels", [[1, None], [0.5, None], np.array([0.5, np.nan])])
def test_missing_label_of_a_row(labels):
    with pytest.raises(ValueError, match=r"labels\[1\].*missing"):
        Network.from_matrix(np.ones((2, 2)), labels=labels)
