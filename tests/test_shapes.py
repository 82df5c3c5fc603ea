"""Shapes that break recursion or hide a quadratic step, against their closed forms.

At a million vertices a linear method takes a moment, and a quadratic one does not come back.
"""

from itertools import product

import networkx as nx
import numpy as np
import pytest

import adaptivebc
from support import long

N = 1_000_000

# The reductions leave an engine little or nothing of these shapes.
every_engine = pytest.mark.parametrize("engine", ["auto", *map(long, ["chain", "search", "sweep"])])


def assert_scores(tails, heads, vertex_scores, edge_scores, **options):
    scores = adaptivebc.from_edges(tails, heads, normalized=False, edges=True, **options)
    np.testing.assert_allclose(scores.nodes, vertex_scores, rtol=1e-9, atol=0)
    np.testing.assert_allclose(scores.edges, edge_scores, rtol=1e-9, atol=0)


@every_engine
def test_path(engine):
    ids = np.arange(N)
    assert_scores(ids[:-1], ids[1:], ids * (N - 1 - ids), ids[1:] * (N - ids[1:]), engine=engine)


def test_directed_path():
    ids = np.arange(N)
    assert_scores(ids[:-1], ids[1:], ids * (N - 1 - ids), ids[1:] * (N - ids[1:]), directed=True)


@every_engine
def test_star(engine):
    leaves = np.arange(1, N)
    vertices = np.zeros(N)
    vertices[0] = (N - 1) * (N - 2) / 2
    assert_scores(np.zeros_like(leaves), leaves, vertices, N - 1, engine=engine)


QUICK_CYCLES = (N, 0.1, "auto"), (N + 1, None, "chain")


@pytest.mark.parametrize(
    ("size", "length", "engine"),
    [
        case if case in QUICK_CYCLES else long(*case)
        for case in product([N, N + 1], [None, 3, 0.1], ["auto", "chain"])
    ],
)
def test_cycle(size, length, engine):
    ids = np.arange(size)
    lengths = None if length is None else np.full(size, length)
    per_edge = (size * size // 4) / 2  # Half of one vertex's total distance.
    per_vertex = per_edge - (size - 1) / 2
    assert_scores(ids, np.roll(ids, -1), per_vertex, per_edge, lengths=lengths, engine=engine)


@every_engine
def test_caterpillar(engine):
    spine = np.arange(N // 2)
    before, after = 2 * spine, N - 2 * spine - 2
    assert_scores(
        np.append(spine[:-1], spine),
        np.append(spine[1:], spine + len(spine)),
        np.append(before * after + before + after, np.zeros(len(spine))),
        np.append(before[1:] * (N - before[1:]), np.full(len(spine), N - 1)),
        engine=engine,
    )


@every_engine
def test_triangles_sharing_one_vertex(engine):
    count = N // 5
    left = np.arange(1, 2 * count, 2)
    right, hub = left + 1, np.zeros_like(left)
    vertices = np.zeros(2 * count + 1)
    vertices[0] = 2 * count * (count - 1)
    edges = np.append(np.full(2 * count, 2 * count - 1), np.ones(count))
    tails, heads = np.concatenate([hub, hub, left]), np.concatenate([left, right, right])
    assert_scores(tails, heads, vertices, edges, engine=engine)


def test_three_long_chains_between_two_vertices():
    inner = N // 3
    walks = np.column_stack([[0] * 3, 2 + np.arange(3 * inner).reshape(3, inner), [1] * 3])
    scores = adaptivebc.from_edges(walks[:, :-1].ravel(), walks[:, 1:].ravel(), normalized=False)

    # Any two chains form a ring that holds their shortest paths. The three rings together count
    # each pair within one chain twice, and the two ends three times.
    span = inner + 1
    in_rings = 3 * span**3
    within_chains = 3 * span * (span + 1) * (span + 2) // 6
    total_distance = in_rings - within_chains + span
    pairs = len(scores.nodes) * (len(scores.nodes) - 1) // 2
    assert scores.nodes.sum() == pytest.approx(total_distance - pairs, rel=1e-9)
    np.testing.assert_allclose(scores.nodes[walks], scores.nodes[walks[[1, 2, 0], ::-1]], rtol=1e-9)


@pytest.mark.parametrize("kind", [long(nx.Graph), nx.DiGraph])
def test_isolated_vertices(kind):
    graph = nx.empty_graph(N // 2, kind)
    assert adaptivebc.betweenness_centrality(graph) == dict.fromkeys(graph, 0.0)


@pytest.mark.parametrize("directed", [False, True])
def test_separate_edges(directed):
    tails = np.arange(0, N, 2)
    assert_scores(tails, tails + 1, 0, 1, directed=directed)


@pytest.mark.parametrize("directed", [False, True])
def test_cutoff_costs_what_the_neighbourhoods_hold(directed):
    ids = np.arange(N)
    assert_scores(ids, np.roll(ids, -1), 1 + 2, 1 + 2 + 3, cutoff=3, directed=directed)
