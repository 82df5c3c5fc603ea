"""distance_matrix and pairs_within, against NetworkX and SciPy."""

import math
import pickle
import sys
import time

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csgraph

from adaptivebc import Network, distance_matrix, pairs_within
from adaptivebc._backend import should_run
from adaptivebc._run import matrix as jobs
from support import ORIGINAL, OURS, graphs, run_python

INF = math.inf


def listed(pairs):
    columns = pairs.sources, pairs.targets, pairs.distances
    return list(zip(*(column.tolist() for column in columns), strict=True))


def grid(side):
    numbers = np.arange(side * side).reshape(side, side)
    tails = np.concatenate([numbers[1:].ravel(), numbers[:, 1:].ravel()])
    heads = np.concatenate([numbers[:-1].ravel(), numbers[:, :-1].ravel()])
    return Network.from_edges(tails, heads, labels=range(side * side))


@pytest.mark.filterwarnings("ignore:the matrix is in the order of the nodes")
@given(
    graphs(lengths=(0, 0.25, 1, 2, 3)),
    st.sampled_from([None, "length"]),
    st.sampled_from([None, 0, 2, 3.25]),
    st.data(),
)
def test_both_forms_are_what_networkx_finds(graph, weight, cutoff, data):
    lists = st.none() | st.lists(st.sampled_from(list(graph)), max_size=12)
    sources, targets = data.draw(lists), data.draw(lists)
    rows, columns = (list(graph) if nodes is None else nodes for nodes in (sources, targets))
    known = dict(nx.all_pairs_dijkstra_path_length(graph, cutoff, weight, **ORIGINAL))
    pairs = [
        (s, t, known[s][t])
        for s in dict.fromkeys(rows)
        for t in dict.fromkeys(columns)
        if s != t and t in known[s]
    ]
    for G, name in (graph, weight), (Network.from_networkx(graph, weight), None):
        matrix = distance_matrix(G, sources, targets, name, cutoff=cutoff)
        assert (matrix.shape, matrix.dtype) == ((len(rows), len(columns)), np.float64)
        assert matrix.tolist() == [[known[s].get(t, INF) for t in columns] for s in rows]
        assert listed(pairs_within(G, cutoff, sources, targets, name)) == pairs


@pytest.mark.parametrize("weight", [None, "length"])
@pytest.mark.parametrize("shape", ["streets", "social"])
def test_larger_graphs_against_scipy(shape, weight):
    rng = np.random.default_rng(1)
    graph = nx.grid_2d_graph(20, 35) if shape == "streets" else nx.barabasi_albert_graph(700, 3, 1)
    graph = nx.DiGraph(nx.convert_node_labels_to_integers(graph))
    graph.remove_edges_from([edge for edge in graph.edges if rng.random() < 0.2])
    for _, _, data in graph.edges(data=True):
        data["length"] = rng.lognormal()
    want = csgraph.dijkstra(nx.to_scipy_sparse_array(graph, weight=weight))
    network = Network.from_networkx(graph, weight)
    for rows, columns in (1200, 700), (90, 900), (900, 90):
        sources, targets = rng.integers(700, size=rows), rng.integers(700, size=columns)
        got = distance_matrix(network, sources, targets)
        np.testing.assert_allclose(got, want[np.ix_(sources, targets)], rtol=1e-13)
    pairs = pairs_within(network, 12)
    assert len(pairs) > jobs._PAIRS_AT_ONCE
    near = np.nonzero((want > 0) & (want <= 12))
    np.testing.assert_array_equal((pairs.sources, pairs.targets), near)
    np.testing.assert_allclose(pairs.distances, want[near], rtol=1e-13)


def test_one_node_or_any_iterable():
    graph = nx.grid_2d_graph(2, 2)
    assert distance_matrix(graph, (0, 0), iter([(1, 1), (0, 1)])).tolist() == [[2, 1]]
    assert distance_matrix(nx.Graph()).shape == (0, 0)
    assert len(pairs_within(nx.Graph(), 1)) == 0


def test_an_undirected_edge_whose_length_depends_on_its_direction():
    matrix = distance_matrix(nx.path_graph(2), weight=lambda u, v, _: 1 + u)
    assert matrix.tolist() == [[0, 1], [2, 0]]


def test_labels_of_pairs_keep_their_types():
    assert pairs_within(nx.path_graph([7, 5]), 1).sources.dtype == np.int64
    for nodes in [2**70, 1], ["a", 1], [(0, 0), (0, 1)], [0.5, True]:
        pairs = pickle.loads(pickle.dumps(pairs_within(nx.path_graph(nodes), 1)))
        assert repr(pairs.sources.tolist()) == repr(nodes)


def test_float32_and_memory_maps(tmp_path):
    graph = nx.path_graph(4)
    nx.set_edge_attributes(graph, 0.1, "length")
    want = distance_matrix(graph, weight="length").astype("float32")
    got = distance_matrix(graph, weight="length", dtype=np.float32)
    assert (got.dtype, got.tolist()) == (np.float32, want.tolist())
    out = np.lib.format.open_memmap(tmp_path / "out.npy", "w+", "float32", (4, 4))
    for rows in slice(0, 1), slice(1, 4):
        part = out[rows]
        assert distance_matrix(graph, range(4)[rows], weight="length", out=part) is part
    out.flush()
    assert np.load(tmp_path / "out.npy").tolist() == want.tolist()


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"sources": [0, "1"]}, nx.NodeNotFound, r"sources\[1\]: its label '1' .* although 1 is"),
        ({"targets": [[0]]}, nx.NodeNotFound, r"targets\[0\]"),
        ({"targets": 9}, nx.NodeNotFound, "targets is 9"),
        ({"sources": "length"}, nx.NodeNotFound, "pass weight='length'"),
        ({"sources": np.array([True, False])}, TypeError, "mask"),
        ({"distance": "length"}, TypeError, "weight="),
        ({"cutoff": -1}, ValueError, "cutoff"),
        ({"dtype": int}, ValueError, "float64 or float32"),
        ({"dtype": "float32", "weight": lambda *_: 1e39}, ValueError, "above 3.4e\\+38"),
        ({"out": [[0, 0], [0, 0]]}, TypeError, "NumPy array"),
        ({"out": np.zeros(4)}, ValueError, "shape"),
        ({"out": np.zeros((2, 2), int)}, ValueError, "type int"),
        ({"out": np.zeros((2, 2), ">f8")}, ValueError, "type >f8"),
        ({"out": np.zeros((2, 2)), "dtype": "float32"}, ValueError, "dtype is float32"),
        ({"out": np.zeros((2, 4))[:, ::2]}, ValueError, "contiguous"),
        ({"out": np.frombuffer(bytes(32)).reshape(2, 2)}, ValueError, "read-only"),
    ],
)
def test_bad_arguments(arguments, error, words):
    with pytest.raises(error, match=words):
        distance_matrix(nx.path_graph(2), **arguments)


def test_a_matrix_that_cannot_fit():
    many = [0] * 1_000_000
    with pytest.raises(MemoryError, match=r"1,000,000 by 1,000,000 .* out=.* pairs_within"):
        distance_matrix(nx.path_graph(2), many, many)


def test_pairs_that_cannot_fit(monkeypatch):
    monkeypatch.setattr(jobs, "_available_memory", lambda count: setattr(count, "value", 1 << 20))
    with pytest.raises(MemoryError, match=r"takes 19 MiB .* lower the cutoff"):
        pairs_within(grid(30), None)


def test_nothing_is_written_after_an_interrupt():
    out, fractions = np.zeros((2000, 150**2), "float32"), []

    def interrupt(fraction):
        fractions.append(fraction)
        if out[:, 0].any():
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        distance_matrix(grid(150), range(2000), out=out, progress=interrupt, threads=1)
    written = np.count_nonzero(out[:, ::256])
    time.sleep(0.1)
    assert np.count_nonzero(out[:, ::256]) == written
    assert fractions == sorted(fractions)


@pytest.mark.skipif(sys.platform != "linux", reason="others do not let a mapped file shrink")
def test_a_file_that_is_cut_short_is_an_error(tmp_path):
    program = f"""
        import os, networkx, numpy, adaptivebc
        for size in 100, 1000:
            out = numpy.memmap({str(tmp_path / "out")!r}, "float64", "w+", shape=(size, size))
            os.truncate(out.filename, 4096)
            try:
                adaptivebc.distance_matrix(networkx.path_graph(size), out=out)
            except ValueError as error:
                print(error)
    """
    assert run_python(program).count("the disk may be full") == 2


@given(graphs(lengths=(0, 0.25, 2, np.float32(0.5), INF)), st.booleans(), st.randoms())
def test_floyd_warshall_through_the_backend(graph, drop_one, random):
    if drop_one:
        next(iter(graph.edges(data=True)))[2].clear()
    for nodes in None, random.sample(list(graph), len(graph)):
        for weight in "length", "absent", None:
            want = nx.floyd_warshall_numpy(graph, nodes, weight, **ORIGINAL)
            got = nx.floyd_warshall_numpy(graph, nodes, weight, **OURS)
            np.testing.assert_array_equal(got, want)
            assert (got.shape, got.dtype) == (want.shape, want.dtype)


def test_floyd_warshall_refuses_other_nodes_as_networkx_does():
    for nodes in [0], [0, 0], [0, 2], [0, 1, 1]:
        with pytest.raises(nx.NetworkXError, match="nodelist"):
            nx.floyd_warshall_numpy(nx.path_graph(2), nodes, **OURS)
    assert nx.floyd_warshall_numpy(nx.Graph(), **OURS).shape == (0, 0)


@pytest.mark.parametrize("length", [-1, math.nan, None, "2", 1e308])
def test_floyd_warshall_leaves_odd_lengths_to_networkx(length):
    graph = nx.path_graph(100, nx.DiGraph)
    graph[0][1]["weight"] = length
    with pytest.raises(NotImplementedError):
        nx.floyd_warshall_numpy(graph, **OURS)
    with nx.config.backend_priority(algos=["adaptivebc"]):
        got = nx.floyd_warshall_numpy(graph)
    np.testing.assert_array_equal(got, nx.floyd_warshall_numpy(graph, **ORIGINAL))


def test_floyd_warshall_is_taken_only_for_large_sparse_graphs():
    cases = nx.path_graph(100), nx.path_graph(40), nx.complete_graph(100)
    taken = [should_run("floyd_warshall_numpy", (graph,), {}) is True for graph in cases]
    assert taken == [True, False, False]
