"""Inputs on which other libraries go wrong. Scores are unnormalised and in vertex order.

The smallest example of a kind is often a tree, which the reductions solve before any engine sees
it. So each kind also appears inside a block, checked against exact arithmetic.
"""

import math
import random
import re
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import adaptivebc
from support import engines_for, every_engine, long

directed_engines = pytest.mark.parametrize("engine", ["auto", "search", "sweep"])


def close_to(expected):
    return pytest.approx(expected, rel=1e-9, abs=0)


def weighted(edges, kind=nx.Graph):
    graph = kind()
    graph.add_nodes_from(sorted({v for edge in edges for v in edge[:2]}))
    graph.add_weighted_edges_from(edges)
    return graph


def both_scores(graph, weight="weight", **options):
    return (
        adaptivebc.betweenness_centrality(graph, normalized=False, weight=weight, **options),
        adaptivebc.edge_betweenness_centrality(graph, normalized=False, weight=weight, **options),
    )


def exact_scores(graph):
    """NetworkX on fractions, without closed edges, and with zero as a vanishing length."""
    exact = graph.__class__()
    exact.add_nodes_from(graph)
    for u, v, length in graph.edges(data="weight"):
        if length != math.inf:
            exact.add_edge(u, v, weight=Fraction(str(length)) or Fraction(1, 10**60))
    options = {"normalized": False, "weight": "weight", "backend": "networkx"}
    edges = nx.edge_betweenness_centrality(exact, **options)
    return nx.betweenness_centrality(exact, **options), dict.fromkeys(graph.edges, 0) | edges


def assert_exact(graph):
    exact_vertices, exact_edges = exact_scores(graph)
    for engine in engines_for(graph):
        vertices, edges = both_scores(graph, engine=engine)
        assert vertices == close_to(exact_vertices), (engine, graph.edges(data="weight"))
        assert edges == close_to(exact_edges), (engine, graph.edges(data="weight"))


def tangle(seed, lengths, directed=False):
    """A dense core with chains between its vertices, and lengths drawn from the given ones."""
    draw = random.Random(seed)
    graph = nx.gnm_random_graph(7, 20 if directed else 11, seed=seed, directed=directed)
    for _ in range(3):
        inner = range(len(graph), len(graph) + draw.randint(1, 4))
        nx.add_path(graph, [draw.randrange(7), *inner, draw.randrange(7)])
    for _, _, data in graph.edges(data=True):
        data["weight"] = draw.choice(lengths)
    return graph


def diamonds(count, kind):
    """Joints at 0, 3, 6 and so on, each joined to the next by two routes."""
    graph = kind()
    graph.add_nodes_from(range(3 * count + 1))
    for joint in range(0, 3 * count, 3):
        for middle in (joint + 1, joint + 2):
            nx.add_path(graph, [joint, middle, joint + 3], weight=0.1)
    return graph


# Each case: its edges, the vertex scores, and the edge scores in the order given.
SMALL_CASES = {
    "decimal ties": ([(0, 1, 0.1), (1, 2, 0.2), (0, 2, 0.3)], [0, 0.5, 0], [1.5, 1.5, 0.5]),
    "zero length": ([(0, 1, 1), (1, 2, 0), (2, 3, 1)], [0, 2, 2, 0], [3, 4, 3]),
    "zero length loses a tie": ([(0, 1, 0), (1, 2, 1), (0, 2, 1)], [0, 0, 0], [1, 1, 1]),
    "zero-length loop": ([(0, 1, 1), (1, 2, 1), (1, 1, 0)], [0, 1, 0], [2, 2, 0]),
    "lost to rounding": ([(0, 1, 1e17), (1, 2, 1), (2, 3, 1)], [0, 2, 2, 0], [3, 4, 3]),
    "closed road": ([(0, 1, 1), (1, 2, math.inf)], [0, 0, 0], [1, 0]),
    "large integers": ([(0, 1, 2**50), (1, 2, 2**50), (0, 2, 2**51 + 1)], [0, 1, 0], [2, 2, 0]),
}


@every_engine
@pytest.mark.parametrize("case", SMALL_CASES)
def test_small_cases(case, engine):
    edges, vertex_scores, edge_scores = SMALL_CASES[case]
    by_vertex, by_edge = both_scores(weighted(edges), engine=engine)
    assert list(by_vertex.values()) == close_to(vertex_scores)
    assert [by_edge[u, v] for u, v, _ in edges] == close_to(edge_scores)


AWKWARD_LENGTHS = {
    "decimal ties": [0.1, 0.2, 0.3, 0.6],
    "zeros": [0, 1, 2],
    "only zeros": [0],
    "zeros and decimals": [0, 0.1, 0.2, 0.3],
    "lost to rounding": [1, 1, 2, 1e17],
    "1e18 among decimals": [0.1, 0.2, 0.3, 1e18],
    "1e18 and zeros": [0, 1, 2, 1e18],
    "below the tolerance": [1e-14, 1, 2],
    "large integers": [2**45, 2**45 + 1, 2**46],
    "closed roads": [1, 1, 2, math.inf],
}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("kind", AWKWARD_LENGTHS)
def test_awkward_lengths_inside_blocks(kind, directed):
    for seed in range(8):
        assert_exact(tangle(seed, AWKWARD_LENGTHS[kind], directed))


def vertex_scores(edges, **options):
    scores = adaptivebc.betweenness_centrality(
        weighted(edges), normalized=False, weight="weight", **options
    )
    return list(scores.values())


def ring(lengths, first=0):
    return [(first + i, first + (i + 1) % len(lengths), x) for i, x in enumerate(lengths)]


@every_engine
def test_a_ring_of_zeros_with_two_chords(engine):
    edges = [*ring([0] * 724), (0, 2, 1), (1, 3, 1e-9 / 3)]
    assert vertex_scores(edges, engine=engine)[0] == close_to(65160.5)


@every_engine
def test_another_component_changes_nothing(engine):
    squares = ring([0.1, 0.5, 0.1 + 0.2, 0.3]) + ring([1e-12, 1, 1, 1], first=4)
    assert vertex_scores(squares, engine=engine)[:4] == close_to([1, 0.5, 0, 0.5])
    loose = [*ring([100, 100, 101, 101]), (8, 9, 1)]
    assert vertex_scores(loose, tolerance=0.02)[:4] == close_to([0.5] * 4)


@every_engine
def test_a_tiny_length_takes_no_tie_away(engine):
    edges = [*ring([1 / 3, 1 / 3, 1 / 3, 1]), (0, 4, 1e-13), (4, 3, 5)]
    assert vertex_scores(edges, engine=engine) == close_to([3, 3, 2, 0, 0])


@every_engine
def test_a_turned_lattice_names_the_tolerance_that_ties_it(engine):
    graph = nx.grid_2d_graph(20, 20)
    place = {v: 585000 + 4511000j + 100 * complex(*v) * np.exp(0.5j) for v in graph}
    for u, v, data in graph.edges(data=True):
        data["weight"] = abs(place[u] - place[v])
    with pytest.warns(UserWarning, match="tolerance=") as caught:
        adaptivebc.betweenness_centrality(graph, weight="weight", engine=engine)
    (warning,) = caught
    named = float(re.search(r"tolerance=(\S+)", str(warning.message))[1])
    tied = adaptivebc.betweenness_centrality(graph, weight="weight", engine=engine, tolerance=named)
    assert tied == close_to(adaptivebc.betweenness_centrality(graph))


def test_grid_with_decimal_sides():
    graph = nx.grid_2d_graph(6, 6)
    for u, v, data in graph.edges(data=True):
        data["weight"] = 0.1 if u[0] == v[0] else 0.3
    assert_exact(graph)


@every_engine
@pytest.mark.parametrize("factor", [1e-15, 1e15])
def test_scale_of_lengths(factor, engine):
    graph = tangle(0, [1, 2, 3])
    vertices, edges = both_scores(graph, lambda u, v, data: data["weight"] * factor, engine=engine)
    exact_vertices, exact_edges = exact_scores(graph)
    assert vertices == close_to(exact_vertices)
    assert edges == close_to(exact_edges)


@directed_engines
@pytest.mark.parametrize("weight", [None, "weight"])
@pytest.mark.parametrize("count", [long(1024), 1100])
def test_counts_past_float64_for_one_pair(count, weight, engine):
    graph = diamonds(count, nx.DiGraph)
    ends = {"sources": [0], "targets": [3 * count], "weight": weight, "engine": engine}
    vertices = adaptivebc.betweenness_centrality_subset(graph, **ends)
    edges = adaptivebc.edge_betweenness_centrality_subset(graph, **ends)
    assert list(vertices.values()) == close_to([0, *([0.5, 0.5, 1] * count)[:-1], 0])
    assert list(edges.values()) == close_to([0.5] * 4 * count)


@directed_engines
def test_counts_past_float64_for_all_pairs(engine):
    count = 1100
    vertices, edges = both_scores(diamonds(count, nx.DiGraph), None, engine=engine)
    for joint in range(0, 3 * count, 3):
        up_to_joint, from_next_joint = joint + 1, 3 * count - joint - 2
        across = up_to_joint * from_next_joint / 2
        assert vertices[joint] == close_to(joint * (3 * count - joint))
        assert vertices[joint + 1] == close_to(across)
        assert edges[joint, joint + 1] == close_to(across + up_to_joint)
        assert edges[joint + 2, joint + 3] == close_to(across + from_next_joint)


@pytest.mark.parametrize("engine", ["auto", *map(long, ["chain", "search", "sweep"])])
def test_counts_past_float64_in_one_undirected_block(engine):
    count = 2061  # In a ring, so the longest shortest paths cross 1,030 diamonds.
    ring = nx.relabel_nodes(diamonds(count, nx.Graph), {3 * count: 0})
    tails, heads = np.array(ring.edges).T
    scores = adaptivebc.from_edges(tails, heads, normalized=False, edges=True, engine=engine)

    # All edges are alike, so they share the total distance evenly. A vertex's edges carry what
    # passes through it twice, and what ends in it once.
    from_joint, from_middle = (sum(nx.shortest_path_length(ring, v).values()) for v in (0, 1))
    per_edge = count * (from_joint + 2 * from_middle) / 2 / len(tails)
    degrees = np.array([ring.degree[v] for v in scores.labels])
    np.testing.assert_allclose(scores.edges, per_edge, rtol=1e-9)
    np.testing.assert_allclose(scores.nodes, (degrees * per_edge - len(ring) + 1) / 2, rtol=1e-9)


@pytest.mark.parametrize(
    ("side", "engine"), [(37, "chain"), (37, "search"), (37, "sweep"), (520, "auto")]
)
def test_counts_across_a_grid(side, engine):
    """From corner to corner they pass int64 at 35 a side, and float64 at 516."""
    ids = np.arange(side * side).reshape(side, side)
    scores = adaptivebc.from_edges(
        np.append(ids[:, :-1], ids[:-1]),
        np.append(ids[:, 1:], ids[1:]),
        normalized=False,
        source_weight=ids.ravel() == 0,
        target_weight=ids.ravel() == ids.max(),
        engine=engine,
    )
    last = side - 1
    shares = [math.comb(last, i) ** 2 / math.comb(2 * last, last) for i in range(side)]
    diagonal = scores.nodes[ids[:, ::-1].diagonal()]
    middle = slice(side // 4, -side // 4)  # Shares near the far corners are below 1e-300.
    assert list(2 * diagonal[middle]) == close_to(shares[middle])
    assert 2 * diagonal.sum() == close_to(1)


@every_engine
@pytest.mark.parametrize("length", [-1, -1e-300, -math.inf, math.nan])
@pytest.mark.parametrize(
    "score", [adaptivebc.betweenness_centrality, adaptivebc.edge_betweenness_centrality]
)
def test_negative_or_nan_length_names_the_edge(score, length, engine):
    graph = weighted([("a", "b", 1), ("b", "c", length), ("c", "a", 1)])
    with pytest.raises(ValueError, match=r"'b', 'c'"):
        score(graph, weight="weight", engine=engine)


@every_engine
def test_misspelt_attribute_warns_and_counts_hops(engine):
    graph = nx.cycle_graph(4)
    nx.set_edge_attributes(graph, dict(zip(graph.edges, [1, 2, 3, 9], strict=True)), "length")
    with pytest.warns(UserWarning, match=r"lenght.*length"):
        vertices, edges = both_scores(graph, "lenght", engine=engine)
    assert list(vertices.values()) == close_to([0.5] * 4)
    assert list(edges.values()) == close_to([2] * 4)


@every_engine
def test_parallel_edges_keep_their_lengths(engine):
    graph = weighted([(0, 1, 1), (1, 2, 1), (0, 2, 5), (0, 2, 3)], nx.MultiGraph)
    vertices, edges = both_scores(graph, engine=engine)
    assert list(vertices.values()) == close_to([0, 1, 0])
    assert edges == close_to({(0, 1, 0): 2, (1, 2, 0): 2, (0, 2, 0): 0, (0, 2, 1): 0})


@every_engine
def test_parallel_edges_do_not_multiply_paths(engine):
    graph = nx.cycle_graph(4, nx.MultiGraph)
    graph.add_edge(0, 1)
    vertices, edges = both_scores(graph, None, engine=engine)
    assert list(vertices.values()) == close_to([0.5] * 4)
    assert edges == close_to({(0, 1, 0): 1, (0, 1, 1): 1, (0, 3, 0): 2, (1, 2, 0): 2, (2, 3, 0): 2})


@directed_engines
def test_edge_subset_splits_by_path_count(engine):
    thirds = {(0, 1): 1, (0, 2): 1, (1, 3): 1, (2, 3): 1, (3, 5): 2}
    thirds |= {(0, 4): 1, (4, 6): 1, (6, 5): 1, (5, 7): 3}
    graph = nx.DiGraph(list(thirds))
    edges = adaptivebc.edge_betweenness_centrality_subset(graph, [0], [7], engine=engine)
    vertices = adaptivebc.betweenness_centrality_subset(graph, [0], [7], engine=engine)
    assert edges == close_to({edge: count / 3 for edge, count in thirds.items()})
    assert [3 * vertices[v] for v in range(8)] == close_to([0, 1, 1, 2, 1, 3, 1, 0])


@every_engine
def test_undirected_edge_subset_splits_by_path_count(engine):
    graph = nx.grid_2d_graph(3, 3)
    edges = adaptivebc.edge_betweenness_centrality_subset(graph, [(0, 0)], [(2, 2)], engine=engine)
    expected = dict.fromkeys(graph.edges, 0)
    for route in nx.all_shortest_paths(graph, (0, 0), (2, 2)):
        for edge in pairwise(route):
            expected[edge] += 1 / 6 / 2
    assert edges == close_to(expected)


CUTOFF_EDGES = [(0, 1, 1), (0, 2, 2), (1, 3, 1), (2, 3, 2)]


@pytest.mark.parametrize("engine", ["auto", "search", "sweep"])
def test_cutoff_includes_pairs_exactly_that_far_apart(engine):
    vertices, edges = both_scores(weighted(CUTOFF_EDGES), cutoff=2, engine=engine)
    assert list(vertices.values()) == close_to([0, 1, 0, 0])
    assert edges == close_to({(0, 1): 2, (0, 2): 1, (1, 3): 2, (2, 3): 1})


def test_cutoff_follows_the_tie_rule():
    vertices, _ = both_scores(weighted([(0, 1, 0.1), (1, 2, 0.2)]), cutoff=0.3)
    assert list(vertices.values()) == [0, 1, 0]


def test_the_chain_engine_refuses_a_cutoff():
    with pytest.raises(ValueError, match="cutoff"):
        both_scores(weighted(CUTOFF_EDGES), cutoff=2, engine="chain")


@every_engine
def test_node_weights(engine):
    weights = {0: 2, 1: 1, 2: 3}
    vertices, edges = both_scores(nx.path_graph(3), None, node_weight=weights, engine=engine)
    assert list(vertices.values()) == close_to([0, 6, 0])
    assert list(edges.values()) == close_to([8, 9])


@every_engine
@pytest.mark.parametrize("normalized", [False, True])
@pytest.mark.parametrize("shape", [nx.empty_graph, nx.path_graph])
@pytest.mark.parametrize("size", [0, 1, 2])
def test_tiny_graphs(size, shape, normalized, engine):
    graph = shape(size)
    for name, options in [
        ("betweenness_centrality", {}),
        ("betweenness_centrality", {"endpoints": True}),
        ("edge_betweenness_centrality", {}),
    ]:
        ours = getattr(adaptivebc, name)(graph, normalized=normalized, engine=engine, **options)
        assert ours == getattr(nx, name)(
            graph, normalized=normalized, backend="networkx", **options
        )


@every_engine
def test_figure_2_of_the_paper(engine):
    chain = [f"x{i}" for i in range(6)]
    graph = nx.path_graph(chain)
    nx.add_path(graph, ["b", "q", "c"])
    for i in (1, 2):
        nx.add_path(graph, ["x0", f"a{i}", "b"])
    for i in range(1, 8):
        nx.add_path(graph, ["x5", f"d{i}", "c"])
    scores = adaptivebc.betweenness_centrality(graph, normalized=False, engine=engine)
    assert [scores[v] for v in chain] == close_to([14.5, 13, 18, 23, 28, 44.5])
