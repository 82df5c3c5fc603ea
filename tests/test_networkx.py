"""The two main functions return what NetworkX returns: keys, order, scaling and samples."""

import copy
import math
import random
from collections import OrderedDict, defaultdict

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import adaptivebc
from support import KINDS, NETWORKX, ORIGINAL, assert_same, engines_for, every_kind, graphs, long

NAMES = ["betweenness_centrality", "edge_betweenness_centrality"]
both_functions = pytest.mark.parametrize("name", NAMES)
current_sampling = pytest.mark.skipif(NETWORKX < (3, 6), reason="samples were scaled otherwise")


def assert_agrees(graph, engines=("auto",), names=NAMES, **options):
    for name in names:
        expected = getattr(nx, name)(graph, **options, **ORIGINAL)
        for engine in engines:
            assert_same(getattr(adaptivebc, name)(graph, **options, engine=engine), expected)


def with_lengths(graph, seed=0):
    draw = random.Random(seed)
    for *_, data in graph.edges(data=True):
        data["length"] = draw.randint(1, 4)
    return graph


def random_graph(kind, nodes=12, edges=40):
    draw, graph = random.Random(1), nx.empty_graph(nodes, kind)
    graph.add_edges_from((draw.randrange(nodes), draw.randrange(nodes)) for _ in range(edges))
    return with_lengths(graph)


@pytest.mark.parametrize("sizes", [range(7), long([7])])
def test_atlas(sizes):
    for graph in nx.graph_atlas_g():
        if len(graph) in sizes:
            assert_agrees(graph, engines_for(graph))


@pytest.mark.parametrize(
    ("make", "weight"),
    [
        (nx.karate_club_graph, None),
        (nx.karate_club_graph, "weight"),
        (nx.les_miserables_graph, None),
        (nx.les_miserables_graph, "weight"),
        (nx.florentine_families_graph, None),
        (nx.davis_southern_women_graph, None),
    ],
)
def test_real_networks(make, weight):
    graph = make()
    assert_agrees(graph, engines_for(graph), weight=weight)


def length_of(u, v, data):
    """Serves simple graphs and multigraphs, whose callables get a mapping of keys."""
    return data["length"] if "length" in data else min(d["length"] for d in data.values())


weights = st.sampled_from([None, "length", length_of])


@given(graphs(), weights, st.booleans(), st.booleans(), st.sampled_from([None, 1, 3]))
def test_every_option(graph, weight, normalized, endpoints, threads):
    options = {"weight": weight, "normalized": normalized}
    assert_agrees(graph, engines_for(graph), **options)
    assert_same(
        adaptivebc.betweenness_centrality(graph, endpoints=endpoints, threads=threads, **options),
        nx.betweenness_centrality(graph, endpoints=endpoints, **options, **ORIGINAL),
    )


@current_sampling
@given(graphs(), weights, st.booleans(), st.integers(0, 99), st.data())
def test_samples(graph, weight, normalized, seed, data):
    k = data.draw(st.integers(1, len(graph)))
    options = {"k": k, "seed": seed, "weight": weight, "normalized": normalized}
    assert_agrees(graph, engines_for(graph), **options)
    assert_agrees(graph, engines_for(graph), NAMES[:1], endpoints=True, **options)


@current_sampling
@both_functions
@pytest.mark.parametrize("k", [5, 34])
@pytest.mark.parametrize("make", [random.Random, np.random.default_rng, np.random.RandomState])
def test_generators_are_drawn_from_as_in_networkx(make, k, name):
    graph, ours, theirs = nx.karate_club_graph(), make(3), make(3)
    expected = getattr(nx, name)(graph, k, seed=theirs, **ORIGINAL)
    assert_same(getattr(adaptivebc, name)(graph, k, seed=ours), expected)
    assert ours.random() == theirs.random()


def test_scaling_of_a_sample_in_any_version_of_networkx():
    graph = nx.path_graph(4)
    assert random.Random(0).sample(range(4), 2) == [3, 1]
    scores = adaptivebc.betweenness_centrality(graph, k=2, normalized=False, seed=0)
    assert_same(scores, {0: 0, 1: 1 * 3 / 1 / 2, 2: 3 * 3 / 2 / 2, 3: 0})
    assert math.isnan(adaptivebc.betweenness_centrality(graph, k=1, seed=0)[3])


@both_functions
@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"k": 5}, ValueError, "larger"),
        ({"k": -1}, ValueError, "negative"),
        ({"k": 0}, ZeroDivisionError, "k is 0"),
        ({"k": 1.5}, TypeError, "integer"),
        ({"seed": "one"}, ValueError, "one"),
        ({"threads": 0}, ValueError, "threads"),
        ({"threads": 1.5}, TypeError, "threads"),
        ({"engine": "fast"}, ValueError, "'auto', 'chain'"),
        ({"cutoff": -1}, ValueError, "cutoff"),
        ({"cutoff": math.nan}, ValueError, "cutoff"),
        ({"cutoff": [1]}, TypeError, "cutoff"),
        ({"tolerance": 1}, ValueError, "tolerance"),
        ({"progress": "yes"}, TypeError, "progress"),
        ({"weight": ["length"]}, TypeError, "weight"),
    ],
)
def test_bad_options(name, options, error, words):
    with pytest.raises(error, match=words):
        getattr(adaptivebc, name)(nx.path_graph(4), **options)


@both_functions
def test_things_that_are_not_graphs(name):
    with pytest.raises(TypeError, match="from_edges"):
        getattr(adaptivebc, name)([(0, 1)])


def test_graph_of_igraph():
    with pytest.raises(TypeError, match=r"igraph's Graph; convert it with G\.to_networkx\(\)"):
        adaptivebc.betweenness_centrality(igraph.Graph.Ring(4))


def test_chain_refuses_directions():
    with pytest.raises(ValueError, match="directed"):
        adaptivebc.betweenness_centrality(nx.path_graph(3, nx.DiGraph), engine="chain")
    with pytest.raises(ValueError, match="depends on its direction"):
        adaptivebc.betweenness_centrality(nx.path_graph(3), weight=lambda u, *_: u, engine="chain")


VIEWS = {
    "subgraph": lambda g: g.subgraph(range(1, 11)),
    "small subgraph": lambda g: g.subgraph([9, 2, 7, 0, 1]),
    "subgraph of a prefix": lambda g: g.subgraph(range(8)),
    "nested": lambda g: nx.subgraph_view(g.subgraph(range(10)), filter_node=lambda v: v != 3),
    "edge subgraph": lambda g: g.edge_subgraph(list(g.edges)[::2]),
    "restricted": lambda g: nx.restricted_view(g, [4], list(g.edges)[::3]),
    "directed": lambda g: g.to_directed(as_view=True),
    "reversed": lambda g: g.to_directed().reverse(copy=False),
    "frozen": nx.freeze,
}


@every_kind
@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("weight", [None, "length", length_of])
def test_views(kind, view, weight):
    assert_agrees(VIEWS[view](random_graph(kind)), weight=weight)


@pytest.mark.parametrize("weight", [None, "length"])
def test_undirected_view_shows_each_end_its_own_arc(weight):
    assert_agrees(random_graph(nx.DiGraph, edges=70).to_undirected(as_view=True), weight=weight)
    multi = random_graph(nx.MultiDiGraph, edges=70).to_undirected(as_view=True)
    assert_agrees(multi, names=NAMES[:1], weight=weight)


def test_emptied_row_blocks_a_node():
    graph = nx.path_graph(3)
    graph._adj[1].clear()  # As pandapower's notravbuses does.
    assert_same(adaptivebc.betweenness_centrality(graph), {0: 0, 1: 0, 2: 0})


@given(graphs([nx.Graph, nx.MultiGraph]), weights, st.data())
def test_rows_that_were_edited_from_one_end(graph, weight, data):
    for node in data.draw(st.sets(st.sampled_from(list(graph)), max_size=2)):
        row = graph._adj[node]
        if data.draw(st.booleans()):
            row.clear()
        for head, edge in row.items():
            row[head] = {0: {"length": 2}} if graph.is_multigraph() else edge | {"length": 2}
    assert_agrees(graph, names=NAMES[:1], weight=weight)


def test_parallel_edges_that_swap_lengths_with_the_direction():
    graph = nx.MultiGraph([(0, 1, {"up": 1, "down": 2}), (0, 1, {"up": 2, "down": 2})])
    graph.add_edge(0, 1, up=2, down=1)
    scores = adaptivebc.edge_betweenness_centrality(
        graph,
        weight=lambda u, v, keys: min(data["up" if u < v else "down"] for data in keys.values()),
        source_weight={0: 3, 1: 1},
    )
    assert_same(scores, {(0, 1, 0): 0.75, (0, 1, 1): 0, (0, 1, 2): 0.25})


def test_filter_that_depends_on_direction():
    view = nx.subgraph_view(nx.cycle_graph(6), filter_edge=lambda u, v: (u, v) != (1, 0))
    assert_agrees(view)


@given(graphs([nx.Graph, nx.MultiGraph]), st.booleans())
def test_lengths_that_depend_on_direction(graph, normalized):
    height = {node: number % 3 for number, node in enumerate(graph)}

    def uphill(u, v, data):
        return length_of(u, v, data) + 2 * (height[u] < height[v])

    assert_agrees(graph, ["auto", "search", "sweep"], weight=uphill, normalized=normalized)


def test_multigraph_callable_whose_value_is_no_single_edges():
    graph = nx.MultiGraph([(0, 1), (0, 1), (1, 2)])
    scores = adaptivebc.edge_betweenness_centrality(
        graph, normalized=False, weight=lambda u, v, keys: 1 / len(keys)
    )
    assert_same(scores, {(0, 1, 0): 1, (0, 1, 1): 1, (1, 2, 0): 2})


def test_multigraph_callable_that_takes_the_longest():
    def longest(u, v, keys):
        return max(data["length"] for data in keys.values())

    assert_agrees(random_graph(nx.MultiGraph), weight=longest)


def test_rows_that_know_a_node_by_an_equal_label():
    graph = nx.empty_graph(5)
    graph.add_edges_from([(0.0, True), (1, np.int64(2)), (2.0, 3 + 0j), (3, 4.0), (4, 2)])
    assert_agrees(graph)


def test_labels_that_cannot_be_compared_with_numbers():
    class Stop:
        def __init__(self, code):
            self.code = code

        def __hash__(self):
            return 1000 + self.code

        def __eq__(self, other):
            return self.code == other.code

    graph = nx.path_graph([Stop(code) for code in range(3)])
    assert list(adaptivebc.betweenness_centrality(graph).values()) == [0, 1, 0]


def test_node_labelled_like_an_edge():
    graph = nx.path_graph([0, 1, (0, 1)])
    scores = adaptivebc.edge_betweenness_centrality(graph, normalized=False)
    assert_same(scores, {(0, 1): 2, (1, (0, 1)): 2})


def test_subclass_with_its_own_dictionaries_is_left_unchanged():
    class Custom(nx.Graph):
        adjlist_outer_dict_factory = adjlist_inner_dict_factory = OrderedDict

        def edge_attr_dict_factory(self):
            return defaultdict(float)

    graph = random_graph(Custom)
    graph.add_edge(0, 11)
    graph._adj.move_to_end(2)
    graph._adj[0].move_to_end(next(iter(graph[0])))
    before = copy.deepcopy(graph._adj)
    ours = adaptivebc.edge_betweenness_centrality(graph, weight="length")
    assert graph._adj == before
    assert list(ours) == list(graph.edges)
    assert_agrees(graph, weight="length")


def test_subclass_that_computes_its_neighbours():
    class Complement(nx.Graph):
        def __getitem__(self, node):
            return {other: {} for other in self if other != node and other not in self._adj[node]}

    assert_agrees(nx.path_graph(5, Complement), names=NAMES[:1])


@pytest.mark.parametrize(
    ("kind", "label"),
    [
        *zip(KINDS, [int, str, str, int], strict=True),
        *map(long, KINDS, [str, int, int, str]),
    ],
)
def test_graphs_read_in_many_chunks(kind, label):
    size = 20_000
    graph = kind()
    graph.add_nodes_from(map(label, range(size)))
    graph.add_edges_from((label(0), label(v), {"length": 2}) for v in range(1, size))
    graph.add_edge(label(size - 1), label(size), length=1)
    options = {"normalized": False, "weight": "length"}
    nodes = adaptivebc.betweenness_centrality(graph, **options)
    edges = adaptivebc.edge_betweenness_centrality(graph, **options)
    assert list(edges) == list(graph.edges)
    assert nodes[label(size - 1)] == (1 if graph.is_directed() else size - 1)
    assert list(edges.values())[-1] == (2 if graph.is_directed() else size)

    graph.add_edge(label(size - 1), label(size), length=-1)
    with pytest.raises(ValueError, match=rf"edge \({label(size - 1)!r}, {label(size)!r}"):
        adaptivebc.betweenness_centrality(graph, **options)


def test_thread_count_changes_no_bit():
    graph = with_lengths(nx.connected_watts_strogatz_graph(600, 4, 0.1, seed=1))
    for name in NAMES:
        one, three = (getattr(adaptivebc, name)(graph, weight="length", threads=t) for t in (1, 3))
        assert one == three
