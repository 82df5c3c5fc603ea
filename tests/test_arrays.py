"""from_edges and from_sparse, against NetworkX and against the functions on graphs."""

import math
import re
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

import adaptivebc
from adaptivebc import from_edges, from_sparse
from support import one_warning

pytestmark = pytest.mark.filterwarnings("error")

# A square whose lengths send the pair (0, 2) through 1, and the pair (1, 3) through 0.
TAILS, HEADS, LENGTHS = [0, 1, 2, 3], [1, 2, 3, 0], [1, 2, 3, 3]
NODE_SCORES, EDGE_SCORES = [1, 1, 0, 0], [3, 2, 1, 2]


def close_to(expected):
    return pytest.approx(list(expected), rel=1e-9, abs=0, nan_ok=True)


def assert_square(scores):
    assert list(scores.nodes) == close_to(NODE_SCORES)
    assert list(scores.edges) == close_to(EDGE_SCORES)


def raw(*columns, **options):
    return from_edges(*columns, normalized=False, edges=True, **options)


def random_multigraph(directed):
    """With loops, parallel edges and isolated nodes; its edges' keys are their input positions."""
    random = np.random.default_rng(1)
    tails, heads = random.integers(0, 22, (2, 60))
    lengths = random.integers(1, 4, 60)
    graph = nx.empty_graph(25, nx.MultiDiGraph if directed else nx.MultiGraph)
    for key, (u, v, length) in enumerate(np.column_stack([tails, heads, lengths]).tolist()):
        graph.add_edge(u, v, key, length=length)
    return graph, (tails, heads, lengths)


def assert_like(library, graph, scores, endpoints=False, **options):
    nodes = library.betweenness_centrality(graph, weight="length", endpoints=endpoints, **options)
    edges = library.edge_betweenness_centrality(graph, weight="length", **options)
    assert list(scores.labels) == list(graph)
    assert list(scores.nodes) == close_to(nodes.values())
    assert list(scores.edges) == close_to(edges[e] for e in sorted(edges, key=lambda e: e[2]))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("normalized", [False, True])
@pytest.mark.parametrize("endpoints", [False, True])
def test_agrees_with_networkx(directed, normalized, endpoints):
    graph, columns = random_multigraph(directed)
    options = {"normalized": normalized, "endpoints": endpoints}
    scores = from_edges(*columns, directed=directed, edges=True, labels=range(25), **options)
    assert_like(nx, graph, scores, **options)


WEIGHTS = {v: v % 4 / 2 for v in range(25)}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("normalized", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        {"k": 1, "seed": 3},
        {"k": 7, "seed": 3},
        {"k": 7, "seed": 3, "endpoints": True},
        {"k": 25, "seed": 3},
        {"k": 7, "seed": 3, "node_weight": WEIGHTS},
        {"node_weight": WEIGHTS, "endpoints": True},
        {"source_weight": WEIGHTS},
        {"node_weight": WEIGHTS, "target_weight": dict.fromkeys(WEIGHTS, 3)},
        {"cutoff": 4},
        {"tolerance": 0, "threads": 1},
        {"engine": "sweep"},
    ],
    ids=lambda options: "-".join(options),
)
def test_options_mean_what_they_do_on_graphs(options, normalized, directed):
    graph, columns = random_multigraph(directed)
    options = {"normalized": normalized, **options}
    scores = from_edges(*columns, directed=directed, edges=True, labels=range(25), **options)
    assert_like(adaptivebc, graph, scores, **options)


def test_defaults_are_normalized_hops_and_no_edge_scores():
    fractions = []
    scores = from_edges([0, 1], [1, 2], progress=fractions.append)
    assert isinstance(scores, adaptivebc.Scores)
    assert list(scores.nodes) == [0, 1, 0]
    assert scores.edges is None
    assert fractions[-1] == 1


COLUMN_KINDS = {
    "list": list,
    "iterator": iter,
    "list of floats": lambda values: list(map(float, values)),
    **{
        dtype: lambda values, dtype=dtype: np.array(values, dtype)
        for dtype in ["int8", "uint64", ">i4", "float16", "float64", "longdouble", "object"]
    },
    "strided": lambda values: np.repeat(np.array(values[::-1], float), 3)[::-3],
    "read-only": lambda values: np.frombuffer(np.array(values, float).tobytes()),
    "strings": lambda values: list(map(str, values)),
    "NumPy strings": lambda values: np.array(values).astype(str),
    "Series": lambda values: pd.Series(values, index=[9, 3, 7, 1]),
    **{
        f"Series of {dtype}": lambda values, dtype=dtype: pd.Series(values).astype(dtype)
        for dtype in ["Int64", "category", "string"]
    },
}


@pytest.mark.parametrize("kind", COLUMN_KINDS)
def test_kinds_of_column(kind):
    assert_square(raw(*map(COLUMN_KINDS[kind], (TAILS, HEADS, LENGTHS))))


@pytest.mark.parametrize(
    "labels",
    [
        [-2, -1, 1, 4],
        [-(2**63), 7, 10**12, 2**63 - 1],
        [2**63 - 4, 2**63 - 3, 2**63 - 2, 2**63 - 1],
        [-1, 2**63, 2**63 + 1, 10**30],
        ["", "a", "a\0", "é"],
    ],
)
def test_labels_come_back_sorted_and_unchanged(labels):
    scores = raw([labels[v] for v in HEADS], [labels[v] for v in TAILS], LENGTHS)
    assert scores.labels.tolist() == labels
    assert_square(scores)


def test_signed_and_unsigned_columns_do_not_meet_as_floats():
    base = 2**60
    assert_square(raw(np.uint64(TAILS) + np.uint64(base), np.int64(HEADS) + base, LENGTHS))


@pytest.mark.parametrize("spacing", [1, 10**6])
def test_long_columns(spacing):
    size = 600_000
    route = np.random.default_rng(0).permutation(size) * spacing
    scores = from_edges(route[:-1], route[1:], normalized=False)
    place = route.argsort()
    np.testing.assert_array_equal(scores.labels, route[place])
    np.testing.assert_allclose(scores.nodes, place * (size - 1 - place), rtol=1e-12)


def test_given_labels_set_the_order_and_add_isolated_nodes():
    scores = from_edges(["a", "b"], ["b", "c"], labels=["z", "b", "a", "c"])
    assert scores.labels.tolist() == ["z", "b", "a", "c"]
    assert list(scores.nodes) == close_to([0, 1 / 3, 0, 0])


@pytest.mark.parametrize("labels", [None, ["a"], range(3)])
def test_no_edges(labels):
    scores = from_edges([], [], [], labels=labels, edges=True)
    assert scores.labels.tolist() == list(labels or [])
    assert list(scores.nodes) == [0] * len(scores.labels)
    assert len(scores.edges) == 0


def test_lengths_of_mixed_types():
    assert_square(raw(TAILS, HEADS, [True, Decimal(2), Fraction(3), "3.0"]))


@pytest.mark.parametrize("closed", [None, math.inf])
def test_closed_edge(closed):
    assert list(raw(TAILS, HEADS, [closed, 2, 3, 3]).edges) == [0, 3, 4, 3]


@pytest.mark.parametrize(
    "weights",
    [[2, 1, 3], np.float32([2, 1, 3]), {2: 3, 1: "1", 0: 2}, pd.Series([3, 2, 1], index=[2, 0, 1])],
)
def test_kinds_of_node_weight(weights):
    assert list(raw([0, 1], [1, 2], node_weight=weights).edges) == [8, 9]


def test_columns_of_one_node_table_line_up_by_row():
    table = pd.DataFrame({"id": [2, 0, 1], "people": [3, 2, 1]})
    scores = raw([0, 1], [1, 2], labels=table["id"], node_weight=table["people"])
    assert list(scores.edges) == [8, 9]


def middle_of_path(ids, weights):
    return raw([0, 1], [1, 2], labels=ids, node_weight=weights).nodes[2]


def test_series_that_only_has_the_same_numbers_in_its_index_goes_by_label():
    table = pd.DataFrame({"id": [2, 0, 1], "w": [5, 1, 3]})
    assert middle_of_path(table.id, table.groupby("id").w.sum()) == 5
    assert middle_of_path(table.id, table.set_index("id").w.sort_index()) == 5
    assert middle_of_path(table.id, table.w * 2) == 20
    assert middle_of_path(table.id, table.set_index("id").w) == 5


def test_series_that_could_go_by_row_or_by_label():
    with one_warning("read by row"):
        assert middle_of_path(pd.Series([2, 0, 1]), pd.Series([5, 1, 3])) == 5


@pytest.mark.parametrize(
    ("tails", "heads", "labels", "expected"),
    [
        ([(0, 0), (0, 1)], [(0, 1), (1, 1)], None, [(0, 0), (0, 1), (1, 1)]),
        ([(0, 0), (1, 1)], [7, 7], [(0, 0), 7, (1, 1)], [(0, 0), 7, (1, 1)]),
        ([0, 1], [1, 2], [0, 1, 2.0], [0, 1, 2]),
        ([0, 1.0], [1, np.float32(2)], None, [0, 1, 2]),
        ([0, 0], ["a", "b"], ["a", 0, "b"], ["a", 0, "b"]),
        ([0, 1], [1, "1"], [0, 1, "1"], [0, 1, "1"]),
        ([(0, "a"), (0, 1)], [(0, 1), (0, 2)], None, [(0, "a"), (0, 1), (0, 2)]),
    ],
)
def test_labels_of_other_and_mixed_kinds(tails, heads, labels, expected):
    scores = from_edges(tails, heads, labels=labels)
    assert repr(scores.labels.tolist()) == repr(expected)
    assert list(scores.nodes) == [0, 1, 0]


def test_integer_tails_with_string_heads():
    scores = from_edges(np.array([10, 9]), pd.Series(["a", "a"]))
    assert (scores.labels.tolist(), list(scores.nodes)) == ([9, 10, "a"], [0, 0, 1])


@pytest.mark.parametrize("twin", [" é", "é\xa0", "É", "e\u0301", "\ufeffé"])
def test_labels_that_look_alike_are_kept_apart(twin):
    with one_warning(f"{re.escape(ascii(twin))}.*separate nodes"):
        assert list(from_edges(["a", twin], ["é", "z"]).nodes) == [0] * 4


def chunked_dictionary(labels):
    return pa.chunked_array([labels[:1], labels[1:]], pa.string()).dictionary_encode()


@pytest.mark.parametrize(
    "heads",
    [
        chunked_dictionary(["b", None]),
        pd.Series(pd.arrays.ArrowExtensionArray(chunked_dictionary(["b", None]))),
        pa.chunked_array([pa.DictionaryArray.from_arrays([0, 1], ["b", None])]),
        pl.Series(["b", None], dtype=pl.Categorical),
        pd.Series([1, None], dtype="Int64").values,
        pd.Series(["b", None], dtype="category").values,
    ],
    ids=type,
)
def test_null_label(heads):
    with pytest.raises(ValueError, match=r"heads\[1\].*missing"):
        from_edges(["a", "c"], heads)


@pytest.mark.parametrize(
    "lengths",
    [
        pa.array([Decimal(1), None]),
        pl.Series([Decimal(1), None]),
        pl.Series(["1", None]),
        pd.Series([1, None], dtype="Float64").values,
        pd.Series([True, None], dtype="boolean"),
        pd.Series([Decimal(1), None], dtype=pd.ArrowDtype(pa.decimal128(5))),
        np.ma.array([1, 2], mask=[0, 1]),
    ],
    ids=type,
)
def test_null_length_is_an_error_except_on_a_loop(lengths):
    with pytest.raises(ValueError, match=r"edge 1 \(1, 2\).*missing"):
        from_edges([0, 1], [1, 2], lengths)
    assert list(raw([0, 1], [1, 1], lengths).edges) == [1, 0]


def test_input_is_left_alone():
    columns = [np.int64(TAILS), np.int64(HEADS), np.float64(LENGTHS), np.float64([4, 3, 2, 1])]
    copies = [column.copy() for column in columns]
    from_edges(*columns[:3], node_weight=columns[3], k=2, edges=True)
    np.testing.assert_array_equal(columns, copies)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"heads": [1]}, ValueError, "2 tails but 1 heads"),
        ({"lengths": [1]}, ValueError, "lengths has 1 values but there are 2 edges"),
        ({"tails": [0, None]}, ValueError, r"tails\[1\] is None: a label is missing"),
        ({"tails": np.array([0, np.nan])}, ValueError, r"tails\[1\].*missing"),
        ({"heads": pd.Series([1, None], dtype="Int64")}, ValueError, r"heads\[1\].*missing"),
        ({"heads": pd.Series(["a", None], dtype="string")}, ValueError, r"heads\[1\].*missing"),
        ({"heads": np.ma.array([1, 2], mask=[0, 1])}, ValueError, r"heads\[1\].*missing"),
        ({"tails": np.array([0, 0.5])}, TypeError, r"tails\[1\] is 0.5"),
        ({"tails": np.float32([0, 2**24 + 1])}, TypeError, r"tails\[1\].*integers or strings"),
        ({"tails": [(0, 0), (0, 1)]}, TypeError, r"tails\[0\] is \(0, 0\)"),
        ({"tails": [0, "1"]}, TypeError, "tails mixes integers and strings"),
        ({"tails": ["0", "1"]}, TypeError, "integer labels and others strings"),
        ({"tails": [1, 2], "heads": ["02", "X4"]}, TypeError, "2 and '02' would be two nodes"),
        ({"heads": ["1.0", "X4"]}, TypeError, "1 and '1.0' would be two nodes"),
        ({"tails": np.float64([0, 20]), "heads": ["2E1", "X"]}, TypeError, "20 and '2E1'"),
        ({"strengths": True}, ValueError, "needs the strengths"),
        ({"tails": "ab"}, TypeError, "tails is a str"),
        ({"tails": np.zeros((2, 2))}, ValueError, r"shape \(2, 2\)"),
        ({"labels": [0, 1]}, ValueError, r"heads\[1\] is 2, not in labels"),
        ({"labels": [0, 1, 2, 1]}, ValueError, "labels holds 1 more than once"),
        ({"lengths": [1, -1]}, ValueError, r"edge 1 \(1, 2\)"),
        ({"lengths": pd.Series([1, None])}, ValueError, r"edge 1 \(1, 2\).*(?i:nan)"),
        ({"lengths": [1, "1,5"]}, ValueError, r"edge 1 \(1, 2\).*'1,5'"),
        ({"lengths": np.array([1, 1j])}, TypeError, "complex"),
        ({"lengths": np.array([1, 2], "timedelta64[ns]")}, TypeError, "timedelta64"),
        ({"node_weight": [1, 1]}, ValueError, "node_weight has 2 values but there are 3 nodes"),
        ({"node_weight": [1, -1, 1]}, ValueError, "node 1: its node_weight is -1"),
        ({"node_weight": pd.Series([1, 1])}, KeyError, "no entry for node 2"),
        ({"node_weight": "people"}, TypeError, "node_weight is a str"),
        ({"k": 4}, ValueError, "k is 4"),
        ({"threads": 0}, ValueError, "threads is 0"),
        ({"engine": "chain", "directed": True}, ValueError, "directed"),
    ],
)
def test_bad_input(arguments, error, message):
    with pytest.raises(error, match=message):
        from_edges(**{"tails": [0, 1], "heads": [1, 2], **arguments})


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("container", [sparse.coo_array, sparse.coo_matrix])
@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
def test_sparse_agrees_with_networkx(layout, container, kind):
    graph = kind(random_multigraph(kind is nx.DiGraph)[0])
    matrix = container(nx.to_scipy_sparse_array(graph, weight="length"))
    matrix = matrix.tobsr((5, 5)) if layout == "bsr" else matrix.asformat(layout)
    scores = from_sparse(matrix, edges=True)

    edges = nx.edge_betweenness_centrality(graph, weight="length")
    if kind is nx.Graph:
        edges |= {(v, u): score for (u, v), score in edges.items()}
    entries = zip(matrix.tocoo().row, matrix.tocoo().col, strict=True)
    assert list(scores.labels) == list(graph)
    assert list(scores.nodes) == close_to(
        nx.betweenness_centrality(graph, weight="length").values()
    )
    assert list(scores.edges) == close_to(edges.get(entry, 0) for entry in entries)


def raw_sparse(values, rows, columns, **options):
    matrix = sparse.coo_array((values, (rows, columns)), shape=(4, 4))
    return from_sparse(matrix, normalized=False, edges=True, **options)


def test_sparse_triangle_as_undirected():
    assert_square(raw_sparse(LENGTHS, TAILS, HEADS, directed=False))


def test_sparse_symmetric_as_directed():
    scores = raw_sparse(LENGTHS * 2, TAILS + HEADS, HEADS + TAILS, directed=True)
    assert list(scores.nodes) == [2 * score for score in NODE_SCORES]


def test_sparse_undirected_takes_the_lesser_length():
    scores = raw_sparse([*LENGTHS, 9], [*TAILS, 1], [*HEADS, 0], directed=False)
    assert list(scores.edges) == [*EDGE_SCORES, 0]


def test_sparse_repeated_entries_add_up():
    scores = raw_sparse([1, 2, 3, 1, 2], [*TAILS, 3], [*HEADS, 0], directed=False)
    assert list(scores.edges) == [*EDGE_SCORES, EDGE_SCORES[-1]]


@pytest.mark.parametrize(
    ("dtype", "parts"),
    [("u1", [200, 100]), ("i1", [100, 100]), ("i8", [2**62] * 2), ("f4", [2**24, 1])],
)
@pytest.mark.parametrize("layout", ["coo", "csr"])
def test_sparse_repeated_entries_outgrow_their_type(dtype, parts, layout):
    matrix = sparse.csr_array((np.array(parts, dtype), [1, 1], [0, 2, 2]), shape=(2, 2))
    network = adaptivebc.Network.from_matrix(matrix.asformat(layout))
    assert adaptivebc.eccentricity(network, 0) == sum(parts)


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
def test_sparse_stored_zero_is_padding_only_in_blocks_and_diagonals(layout):
    matrix = sparse.coo_array(([0.0, 1.0], ([0, 1], [1, 2])), shape=(3, 3)).asformat(layout)
    assert from_sparse(matrix, normalized=False).nodes[1] == (layout not in ("dia", "bsr"))


def test_strengths_keep_a_score_for_each_row():
    strengths, ends = [6, 3, 2, 2, 0], ([*TAILS, 0], [*HEADS, 2])
    for scores in (
        raw(*ends, strengths, strengths=True),
        raw(*ends, [*strengths[:4], -0.0], strengths=True),
        raw_sparse(strengths, *ends, directed=False, strengths=True),
    ):
        assert (list(scores.nodes), list(scores.edges)) == (NODE_SCORES, [*EDGE_SCORES, 0])


def test_sparse_stored_zero_is_an_edge_but_false_is_none():
    assert list(raw_sparse([0.0, 0.0], [0, 1], [1, 2]).nodes) == [0, 1, 0, 0]
    with one_warning("a stored False is no edge"):
        assert list(raw_sparse([True, False], [0, 1], [1, 2]).nodes) == [0, 0, 0, 0]


def test_sparse_values_ignored_as_the_docs_advise():
    ones = sparse.coo_array(([0.0, 7.0], ([0, 1], [1, 2])), shape=(3, 3)).tocsr(copy=True)
    ones.data[:] = 1
    assert list(from_sparse(ones, normalized=False).nodes) == [0, 1, 0]


def test_sparse_symmetric_in_any_order_of_entries():
    matrix = sparse.dok_array((3, 3))
    matrix[1, 2] = matrix[2, 1] = matrix[0, 1] = matrix[1, 0] = 1
    assert list(from_sparse(matrix, normalized=False).nodes) == [0, 1, 0]


def test_sparse_symmetric_up_to_rounding():
    lengths = 1 / abs(np.corrcoef(np.random.default_rng(0).random((12, 30))))
    assert (lengths != lengths.T).any()
    graph = nx.from_numpy_array(lengths)
    scores = from_sparse(sparse.csr_array(lengths), normalized=False, edges=True)
    expected = nx.betweenness_centrality(graph, normalized=False, weight="weight")
    assert list(scores.nodes) == close_to(expected.values())
    edges = nx.edge_betweenness_centrality(graph, normalized=False, weight="weight")
    assert list(scores.edges) == close_to(edges[min(e), max(e)] for e in np.ndindex(12, 12))


def test_sparse_rows_named_by_tuples():
    graph = nx.grid_2d_graph(3, 2)
    scores = from_sparse(nx.to_scipy_sparse_array(graph), labels=list(graph))
    assert scores.labels.tolist() == list(graph)
    assert list(scores.nodes) == close_to(nx.betweenness_centrality(graph).values())


def test_sparse_labels_name_the_rows():
    scores = raw_sparse(LENGTHS, TAILS, HEADS, directed=False, labels=list("dcba"))
    assert scores.labels.tolist() == list("dcba")
    assert_square(scores)


def test_sparse_without_entries():
    scores = from_sparse(sparse.csr_array((3, 3)), edges=True)
    assert (list(scores.nodes), list(scores.edges)) == ([0, 0, 0], [])


def test_sparse_matrix_is_left_alone():
    matrix = sparse.csr_array(([True, False, True], [2, 1, 2], [0, 3, 3, 3]), shape=(3, 3))
    with one_warning("stored False"):
        from_sparse(matrix, edges=True)
    assert (list(matrix.data), list(matrix.indices)) == ([True, False, True], [2, 1, 2])


def test_sparse_bad_input():
    with pytest.raises(TypeError, match=r"SciPy sparse array, not ndarray.*Network\.from_matrix"):
        from_sparse(np.eye(2))
    with pytest.raises(TypeError, match=r"^from_sparse\(\) got an unexpected keyword .*'weight'"):
        from_sparse(sparse.csr_array((2, 2)), weight="length")
    with pytest.raises(ValueError, match="square"):
        from_sparse(sparse.csr_array((2, 3)))
    with pytest.raises(ValueError, match="1 labels but 2 rows"):
        from_sparse(sparse.csr_array((2, 2)), labels=["a"])
    with pytest.raises(ValueError, match=r"\(1, 2\)"):
        raw_sparse([1, -1], [0, 1], [1, 2])
