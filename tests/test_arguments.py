"""Each argument of each kind, in each container: sets of nodes or edges, and values by either."""

import itertools
import math
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from shapely import LineString

import adaptivebc as bc
from adaptivebc import Network
from support import one_warning

# test_unclear_order.py has the warning that a set gives a matrix no order.
pytestmark = pytest.mark.filterwarnings("error", "ignore:.* is a set, so the matrix")

# Containers whose items have only positions.
COLUMNS = {
    "list": list,
    "tuple": tuple,
    "generator": lambda values: (value for value in values),
    "NumPy": np.array,
    "NumPy objects": lambda values: np.array(values, dtype=object),
    "masked": lambda values: np.ma.array(values, mask=[False] * len(values)),
    "Index": pd.Index,
    "nullable Index": lambda values: pd.Index(pd.array(values)),
    "CategoricalIndex": pd.CategoricalIndex,
    "pandas array": pd.array,
    "polars": pl.Series,
    "Arrow": pa.array,
    "Arrow chunks": lambda values: pa.chunked_array([values[:1], values[1:]]),
    "Arrow dictionary": lambda values: pa.array(values).dictionary_encode(),
}
# Containers whose items have labels. Each is made from a dict, and is in another order than that.
SERIES = {
    "Series": lambda values: pd.Series(values).iloc[::-1],
    "nullable Series": lambda values: pd.Series(values).convert_dtypes().iloc[::-1],
    "categorical Series": lambda values: pd.Series(values, dtype="category").iloc[::-1],
    "Series on Arrow": lambda values: (
        pd.Series(values).convert_dtypes(dtype_backend="pyarrow").iloc[::-1]
    ),
}
LABELLED = SERIES | {"dict": lambda values: dict(reversed(values.items()))}
COLLECTIONS = COLUMNS | {
    "set": set,
    "dict": dict.fromkeys,
    "Arrow scalars": lambda values: list(pa.array(values)),
    **{
        name: lambda values, make=make: make(dict(enumerate(values[::-1])))
        for name, make in SERIES.items()
    },
}


def each(table, name):
    return pytest.mark.parametrize(name, table.values(), ids=table)


def path(nodes):
    return nx.path_graph(nodes)


def row_of_lines(labels):
    shapes = [LineString([(100 * at, 0), (100 * at + 100, 0)]) for at in range(len(labels))]
    return pd.DataFrame({"geometry": shapes}, index=labels)


def scores_of(network):
    return list(bc.betweenness_centrality(network, normalized=False).values())


def distances(network):
    return bc.distance_matrix(network, list(network), list(network)).tolist()


# Each takes the nodes of a path of five, and a container of the second and the fourth. Beside it is
# the right answer. Lists are sorted, because a set has no order.
SETS_OF_NODES = {
    "subset sources": (
        lambda nodes, some: list(
            bc.betweenness_centrality_subset(path(nodes), some, nodes[4:]).values()
        ),
        [0, 0, 0.5, 0.5, 0],
    ),
    "subset targets": (
        lambda nodes, some: list(
            bc.betweenness_centrality_subset(path(nodes), nodes[:1], some).values()
        ),
        [0, 0.5, 0.5, 0, 0],
    ),
    "edge subset sources": (
        lambda nodes, some: list(
            bc.edge_betweenness_centrality_subset(path(nodes), some, nodes[4:]).values()
        ),
        [0, 0.5, 0.5, 1],
    ),
    "edge subset targets": (
        lambda nodes, some: list(
            bc.edge_betweenness_centrality_subset(path(nodes), nodes[:1], some).values()
        ),
        [1, 0.5, 0.5, 0],
    ),
    "bipartite nodes": (
        lambda nodes, some: bc.bipartite_betweenness_centrality(path(nodes), some)[nodes[2]],
        1,
    ),
    "group": (lambda nodes, some: bc.group_betweenness_centrality(path(nodes), some, False), 3),
    "one of several groups": (
        lambda nodes, some: bc.group_betweenness_centrality(path(nodes), [nodes[:1], some], False),
        [0, 3],
    ),
    "prominent_group C": (
        lambda nodes, some: sorted(map(nodes.index, bc.prominent_group(path(nodes), 3, C=some)[1])),
        [0, 2, 4],
    ),
    "harmonic nbunch": (
        lambda nodes, some: sorted(map(nodes.index, bc.harmonic_centrality(path(nodes), some))),
        [1, 3],
    ),
    "harmonic sources": (
        lambda nodes, some: bc.harmonic_centrality(path(nodes), sources=some)[nodes[2]],
        2,
    ),
    "eccentricity v": (
        lambda nodes, some: list(bc.eccentricity(path(nodes), some).values()),
        [3, 3],
    ),
    "accessibility sources": (
        lambda nodes, some: list(bc.accessibility(path(nodes), sources=some).farness.values()),
        [7, 7],
    ),
    "matrix sources": (
        lambda nodes, some: sorted(bc.distance_matrix(path(nodes), some)[:, 0]),
        [1, 3],
    ),
    "matrix targets": (
        lambda nodes, some: sorted(bc.distance_matrix(path(nodes), None, some)[0]),
        [1, 3],
    ),
    "pairs sources": (
        lambda nodes, some: sorted(bc.pairs_within(path(nodes), None, some, nodes[:1]).distances),
        [1, 3],
    ),
    "pairs targets": (
        lambda nodes, some: sorted(bc.pairs_within(path(nodes), None, nodes[:1], some).distances),
        [1, 3],
    ),
    "routes sources": (
        lambda nodes, some: sorted(bc.shortest_routes(path(nodes), some, nodes[0]).distances),
        [1, 3],
    ),
    "routes targets": (
        lambda nodes, some: sorted(bc.shortest_routes(path(nodes), nodes[0], some).distances),
        [1, 3],
    ),
    "nearest sources": (
        lambda nodes, some: sorted(bc.nearest(path(nodes), nodes[:1], sources=some).distances),
        [1, 3],
    ),
    "nearest targets": (
        lambda nodes, some: bc.nearest(path(nodes), some).distances.tolist(),
        [1, 0, 1, 0, 1],
    ),
    "zones of a graph": (
        lambda nodes, some: scores_of(Network.from_networkx(path(nodes), zones=some)),
        [0, 0, 1, 0, 0],
    ),
    "zones of edges": (
        lambda nodes, some: scores_of(Network.from_edges(nodes[:-1], nodes[1:], zones=some)),
        [0, 0, 1, 0, 0],
    ),
    "zones of a matrix": (
        lambda nodes, some: scores_of(
            Network.from_matrix(nx.to_numpy_array(path(nodes)), labels=nodes, zones=some)
        ),
        [0, 0, 1, 0, 0],
    ),
    "zones of lines": (
        lambda nodes, some: scores_of(Network.from_lines(row_of_lines(nodes), zones=some)),
        [0, 0, 1, 0, 0],
    ),
}
NODES = {"numbers": [0, 1, 2, 3, 4], "names": ["a", "b", "c", "d", "e"]}


@each(SETS_OF_NODES, "argument")
@each(NODES, "nodes")
def test_a_set_of_nodes(argument, nodes):
    call, expected = argument
    found = {name: call(nodes, make([nodes[1], nodes[3]])) for name, make in COLLECTIONS.items()}
    assert found == dict.fromkeys(COLLECTIONS, expected)


@each(SETS_OF_NODES, "argument")
def test_a_mask_is_never_the_nodes_0_and_1(argument):
    call, expected = argument
    nodes, flags = NODES["numbers"], [False, True, False, True, False]
    makers = {name: lambda make=make: make(flags) for name, make in COLUMNS.items()}
    makers |= {
        name: lambda make=make: make(dict(enumerate(flags))) for name, make in LABELLED.items()
    }
    for name, make in makers.items():
        with pytest.raises(TypeError, match="has True or False") as refusal:
            call(nodes, make())
        if name != "generator":  # The refused call has used it up.
            remedy = str(refusal.value).split("; pass ")[1]
            names = {"mask": make(), "nodes": nodes, "itertools": itertools, "numpy": np}
            assert call(nodes, eval(remedy, names)) == expected, name


@each(SETS_OF_NODES, "argument")
def test_a_table_is_no_set_of_nodes(argument):
    for table in pd.DataFrame([1, 3]), pl.DataFrame({"id": [1, 3]}), pa.table({"id": [1, 3]}):
        with pytest.raises(TypeError, match="pass one column"):
            argument[0](NODES["numbers"], table)


def selected(graph, through):
    """The trips between neighbours in a row of five that use a set of edges or lines."""
    trips = dict.fromkeys(itertools.pairwise(graph), 1)
    return list(bc.route_trips(graph, trips, through=through).pairs)


def lists(edges):
    return list(map(list, edges))


def table(edges):
    return dict(zip("uv", lists(zip(*edges, strict=True)), strict=True))


SETS_OF_EDGES = {
    **{name: COLLECTIONS[name] for name in ("list", "tuple", "generator", "set", "dict", "Index")},
    **{name: COLUMNS[name] for name in ("NumPy", "NumPy objects")},
    "masked": np.ma.array,
    "lists": lists,
    "NumPy rows": lambda edges: list(np.array(edges)),
    "Series": pd.Series,
    "MultiIndex": pd.MultiIndex.from_tuples,
    "named tuples": lambda edges: pd.DataFrame(table(edges)).itertuples(index=False),
    "records": lambda edges: pd.DataFrame(table(edges)).to_records(index=False),
    "zip of columns": lambda edges: zip(*pl.DataFrame(table(edges)), strict=True),
    "zip of Arrow columns": lambda edges: zip(*pa.table(table(edges)).columns, strict=True),
    "polars lists": lambda edges: pl.Series(lists(edges)),
    "polars structs": lambda edges: pl.DataFrame(table(edges)).to_struct(),
    "Arrow lists": lambda edges: pa.array(lists(edges)),
    "Arrow scalars": lambda edges: list(pa.array(lists(edges))),
    "edge view": lambda edges: nx.DiGraph(edges).edges,
}


@each(NODES, "nodes")
def test_a_set_of_edges(nodes):
    a, b, _, d, e = nodes
    for graph in path(nodes), network_path(nodes), nx.MultiGraph(path(nodes)):
        found = {
            name: selected(graph, make([(a, b), (e, d)])) for name, make in SETS_OF_EDGES.items()
        }
        assert found == {name: [(a, b), (d, e)] for name in SETS_OF_EDGES}


@each(NODES, "nodes")
def test_a_set_of_lines(nodes):
    a, b, _, d, e = nodes
    network = Network.from_lines(row_of_lines(nodes))
    found = {name: selected(network, make([a, e])) for name, make in COLLECTIONS.items()}
    assert found == {name: [(a, b), (d, e)] for name in COLLECTIONS}


def test_a_mask_or_a_table_is_no_set_of_edges_or_lines():
    for graph in path(5), Network.from_lines(row_of_lines(range(5))):
        for make in COLUMNS.values():
            with pytest.raises(TypeError, match=r"must list the (edges|lines), and not flag them"):
                selected(graph, make([True, False, False, True]))
        for make in pd.DataFrame, pl.DataFrame, pa.table:
            with pytest.raises(TypeError, match="through is a whole"):
                selected(graph, make(table([(0, 1)])))


def test_true_and_false_may_be_nodes():
    assert bc.distance_matrix(path([True, "a", False]), [False], [True]).tolist() == [[2]]


def network_path(nodes):
    return Network.from_edges(nodes[:-1], nodes[1:])


def middle(function, keyword):
    return lambda G, values: list(function(G, normalized=False, **{keyword: values}).values())[1]


def from_edges(keyword):
    def call(G, values):
        nodes = list(G)
        return bc.from_edges(nodes[:-1], nodes[1:], normalized=False, **{keyword: values}).nodes[1]

    return call


# Each takes a path of four nodes, and a container of the values 1, 2, 4 and 8.
VALUES_BY_NODE = {
    "node_weight": (middle(bc.betweenness_centrality, "node_weight"), 12),
    "source_weight": (middle(bc.betweenness_centrality, "source_weight"), 7),
    "target_weight": (middle(bc.betweenness_centrality, "target_weight"), 7),
    "node_weight for edges": (
        lambda G, values: list(
            bc.edge_betweenness_centrality(G, normalized=False, node_weight=values).values()
        ),
        [14, 36, 56],
    ),
    "from_edges node_weight": (from_edges("node_weight"), 12),
    "from_edges source_weight": (from_edges("source_weight"), 7),
    "from_sparse node_weight": (
        lambda G, values: bc.from_sparse(
            nx.to_scipy_sparse_array(path(4)), labels=list(G), normalized=False, node_weight=values
        ).nodes[1],
        12,
    ),
    "accessibility": (
        lambda G, values: list(bc.accessibility(G, node_weight=values).reach.values()),
        [14, 13, 11, 7],
    ),
    "vitality node_weight": (
        lambda G, values: list(bc.vitality(G, node_weight=values).stranded.values()),
        [0, 24, 48, 0],
    ),
    "vitality target_weight": (
        lambda G, values: list(bc.vitality(G, target_weight=values).stranded.values()),
        [0, 14, 19, 0],
    ),
    "states": (
        lambda G, values: list(bc.percolation_centrality(G, states=values).values())[1],
        pytest.approx(14 / 13 / 2),
    ),
}


@each(VALUES_BY_NODE, "argument")
@each(NODES, "nodes")
def test_a_value_for_each_node(argument, nodes):
    call, expected = argument
    nodes, values = nodes[:4], [1, 2, 4, 8]
    for name, make in COLUMNS.items():
        assert call(network_path(nodes), make(values)) == expected, name
    for graph in path(nodes), network_path(nodes):
        for name, make in LABELLED.items():
            assert call(graph, make(dict(zip(nodes, values, strict=True)))) == expected, name
    for unusable in set(values), pd.DataFrame({"people": values}, nodes):
        with pytest.raises(TypeError, match=r"is a set|pass one column"):
            call(network_path(nodes), unusable)


@each(COLUMNS, "make")
def test_a_networkx_graph_takes_no_values_by_position(make):
    graph = path("abc")
    with pytest.raises(TypeError, match=r"pass dict\(zip\(G, numpy.asarray\(values\)\)\)"):
        bc.accessibility(graph, node_weight=make([1, 2, 4]))
    values = np.asarray(list(make([1, 2, 4])) if make is COLUMNS["generator"] else make([1, 2, 4]))
    assert (
        bc.accessibility(graph, node_weight=dict(zip(graph, values, strict=True))).reach["a"] == 6
    )


def test_a_mask_as_values_counts_the_marked_nodes():
    for name, make in COLUMNS.items():
        reach = bc.accessibility(
            network_path([0, 1, 2]), node_weight=make([True, False, True])
        ).reach
        assert reach == {0: 1, 1: 2, 2: 1}, name


ROWS = [30, 10, 20]
LINKS = pd.DataFrame({"a": ["p", "q", "r"], "b": ["q", "r", "s"]}, index=ROWS)
LINES = row_of_lines(ROWS)
# Each takes a container of a value for each of the three rows.
VALUES_BY_ROW = {
    "Network.from_edges lengths": (
        [2, 4, 8],
        lambda values: distances(Network.from_edges(LINKS.a, LINKS.b, values))[0],
        [0, 2, 6, 14],
    ),
    "Network.from_edges strengths": (
        [2, 4, 8],
        lambda values: distances(Network.from_edges(LINKS.a, LINKS.b, values, strengths=True))[0],
        [0, 0.5, 0.75, 0.875],
    ),
    "from_edges lengths": (
        [2, 4, 8],
        lambda values: bc.from_edges(
            LINKS.a, LINKS.b, values, cutoff=6, normalized=False
        ).nodes.tolist(),
        [0, 1, 0, 0],
    ),
    "with_lengths of edges": (
        [2, 4, 8],
        lambda values: distances(copied(Network.from_edges(LINKS.a, LINKS.b)).with_lengths(values))[
            0
        ],
        [0, 2, 6, 14],
    ),
    "Network.from_edges directed": (
        [True, False, False],
        lambda values: distances(Network.from_edges(LINKS.a, LINKS.b, directed=values))[3],
        [math.inf, 2, 1, 0],
    ),
    "from_edges directed": (
        [True, False, False],
        lambda values: bc.from_edges(
            LINKS.a, LINKS.b, directed=values, edges=True, normalized=False
        ).edges.tolist(),
        [3, 6, 5],
    ),
    "from_lines lengths": (
        [2, 4, 8],
        lambda values: distances(Network.from_lines(LINES, lengths=values))[0],
        [0, 3, 9],
    ),
    "with_lengths of lines": (
        [2, 4, 8],
        lambda values: distances(copied(Network.from_lines(LINES)).with_lengths(values))[0],
        [0, 3, 9],
    ),
    "along edges": (
        [2, -4, 8],
        lambda values: bc.shortest_routes(
            Network.from_edges(LINKS.a, LINKS.b), "p", list("qrs"), along=values
        ).along.tolist(),
        [2, -2, 6],
    ),
    "along lines": (
        [2, -4, 8],
        lambda values: bc.distance_matrix(
            Network.from_lines(LINES), ROWS[0], ROWS, along=values
        ).tolist(),
        [[0, -1, 1]],
    ),
    "from_lines oneway": (
        [True, False, False],
        lambda values: distances(Network.from_lines(LINES, oneway=values))[2],
        [math.inf, 100, 0],
    ),
}


def copied(network):
    return pickle.loads(pickle.dumps(network))


@pytest.mark.parametrize("name", VALUES_BY_ROW)
def test_a_value_for_each_edge_or_line(name):
    values, call, expected = VALUES_BY_ROW[name]
    by_label = dict(zip(ROWS, values, strict=True))
    found = {kind: call(make(values)) for kind, make in COLUMNS.items()}
    found |= {kind: call(make(by_label)) for kind, make in SERIES.items()}
    if "lines" in name:
        found["dict"] = call(LABELLED["dict"](by_label))
    assert found == dict.fromkeys(found, expected)
    for unusable in set(values), pd.DataFrame({"minutes": values}, ROWS):
        with pytest.raises(TypeError, match=r"is a set|pass one column"):
            call(unusable)
    with pytest.raises(ValueError, match="has 2 values but there are 3"):
        call(values[:2])


@each(LABELLED, "make")
def test_a_value_for_each_edge_goes_by_either_spelling_of_the_edge(make):
    lengths = {("q", "p"): 2, ("q", "r"): 4, ("s", "r"): 8}
    for network in Network.from_edges(LINKS.a, LINKS.b), Network.from_networkx(path("pqrs")):
        assert distances(network.with_lengths(make(lengths)))[0] == [0, 2, 6, 14]
        assert network.edge_array(make(lengths)).tolist() == [2, 4, 8]


@pytest.mark.parametrize(
    ("network", "index", "words"),
    [
        (Network.from_edges(LINKS.a, LINKS.b), [7, 8, 9], "does not name each"),
        (Network.from_edges(LINKS.a, LINKS.b), range(3), "does not name each"),
        (Network.from_lines(LINES), range(3), "does not name each"),
        (Network.from_edges(list("pqr"), list("qrs")), [2, 0, 1], "came without an index"),
    ],
)
def test_a_series_that_cannot_be_matched_goes_by_position_with_a_warning(network, index, words):
    lengths = pd.Series([2, 4, 8], index)
    with one_warning(rf"read by position, because .*{words}.*\.to_numpy\(\)"):
        guessed = distances(network.with_lengths(lengths))
    assert guessed == distances(network.with_lengths(lengths.to_numpy()))


def test_a_series_of_bare_values_is_matched_to_a_sorted_table_with_a_warning():
    links = LINKS.set_axis([2, 0, 1])
    network, lengths = Network.from_edges(links.a, links.b), pd.Series([2, 4, 8])
    with one_warning("only counts from 0"):
        assert distances(network.with_lengths(lengths))[0] == [0, 8, 10, 14]
    assert distances(network.with_lengths(lengths.to_numpy()))[0] == [0, 2, 6, 14]


def test_the_columns_of_a_dict_of_trips():
    for name, make in COLUMNS.items():
        if name != "generator":  # It has no length, so it could be one trip's amount.
            trips = {"from": make([0, 2]), "to": make([1, 1]), "trips": make([5, 3])}
            assert bc.route_trips(path(3), trips).edges == {(0, 1): 5, (1, 2): 3}, name
