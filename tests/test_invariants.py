"""Properties that hold on every graph, whichever engine scores it."""

from dataclasses import dataclass, replace

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import adaptivebc
from support import every_engine


@dataclass(frozen=True)
class Case:
    size: int
    edges: list  # Of (tail, head, length), with no loops and no two alike.
    directed: bool
    weighted: bool
    engine: str

    def graph(self, vertex_order=None):
        graph = nx.DiGraph() if self.directed else nx.Graph()
        graph.add_nodes_from(vertex_order or range(self.size))
        graph.add_weighted_edges_from(self.edges)
        return graph

    def scores(self, vertex_order=None, **options):
        """Vertex scores by number, and edge scores in the order of `edges`."""
        graph = self.graph(vertex_order)
        weight = "weight" if self.weighted else None
        options = {"normalized": False, "weight": weight, "engine": self.engine, **options}
        by_vertex = adaptivebc.betweenness_centrality(graph, **options)
        by_edge = adaptivebc.edge_betweenness_centrality(graph, **options)
        return (
            np.array([by_vertex[v] for v in range(self.size)]),
            np.array([by_edge.get((u, v), by_edge.get((v, u))) for u, v, _ in self.edges]),
        )


@st.composite
def cases(draw, lengths=(1, 2, 3), directed=None):
    """Walks between a few junctions: chains, parallel chains, cycles, leaves and many ties."""
    directed = draw(st.booleans()) if directed is None else directed
    size = draw(st.integers(2, 9))
    junction = st.integers(0, size - 1)
    walks = st.tuples(junction, st.sampled_from([0, 0, 0, 1, 2, 5]), junction)
    edges = {}
    for start, inner, end in [(0, 0, 1), *draw(st.lists(walks, min_size=size, max_size=25))]:
        walk = [start, *range(size, size + inner), end]
        size += inner
        for u, v in nx.utils.pairwise(walk):
            if u != v:
                edges[(u, v) if directed else (min(u, v), max(u, v))] = draw(
                    st.sampled_from(lengths)
                )
    engine = draw(st.sampled_from(["auto", "search", "sweep", *([] if directed else ["chain"])]))
    triples = [(u, v, length) for (u, v), length in edges.items()]
    return Case(size, triples, directed, draw(st.booleans()), engine)


awkward_cases = st.one_of(
    cases(), cases((0.1, 0.2, 0.3)), cases((0, 0.1, 0.2, 0.3)), cases((0.1, 0.2, 0.3, 1e18))
)


def assert_same(actual, expected):
    """With no absolute tolerance, so a score of zero must be exactly zero."""
    for ours, theirs in zip(actual, expected, strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=1e-9, atol=0, equal_nan=False)


def vertex_weights(case):
    values = st.lists(st.sampled_from([0, 0.5, 1, 7]), min_size=case.size, max_size=case.size)
    return values.map(lambda weights: dict(enumerate(weights)))


@given(awkward_cases, st.data())
def test_vertex_order_does_not_matter(case, data):
    assert_same(case.scores(data.draw(st.permutations(range(case.size)))), case.scores())


@given(awkward_cases, st.data())
def test_edge_order_does_not_matter(case, data):
    order = data.draw(st.permutations(range(len(case.edges))))
    vertices, edges = case.scores()
    shuffled = replace(case, edges=[case.edges[i] for i in order])
    assert_same(shuffled.scores(), (vertices, edges[order]))


@given(awkward_cases, st.sampled_from([1e-200, 1e-15, 0.3048, 1 / 3, 1000, 1e15, 1e200]))
def test_unit_of_length_does_not_matter(case, unit):
    case = replace(case, weighted=True)
    converted = replace(case, edges=[(u, v, length * unit) for u, v, length in case.edges])
    assert_same(converted.scores(), case.scores())


@given(cases((0.7,)))
def test_equal_lengths_are_no_lengths(case):
    assert_same(replace(case, weighted=True).scores(), replace(case, weighted=False).scores())


@given(cases())
def test_edge_scores_times_lengths_sum_to_the_total_distance(case):
    lengths = [length if case.weighted else 1 for _, _, length in case.edges]
    rows = nx.shortest_path_length(case.graph(), weight="weight" if case.weighted else None)
    total = sum(sum(row.values()) for _, row in rows) / (1 if case.directed else 2)
    assert case.scores()[1] @ lengths == pytest.approx(total, rel=1e-9)


@given(awkward_cases)
def test_what_enters_a_vertex_passes_through_or_ends_there(case):
    vertices, edges = case.scores()
    tails, heads, _ = zip(*case.edges, strict=True)
    graph = case.graph()
    arriving = np.array([len(nx.ancestors(graph, v)) for v in graph])
    entering = np.bincount(heads, edges, case.size)
    if not case.directed:
        entering, vertices = entering + np.bincount(tails, edges, case.size), 2 * vertices
    assert_same([entering], [vertices + arriving])


@given(awkward_cases)
def test_reversing_every_edge_changes_nothing(case):
    reverse = replace(case, edges=[(v, u, length) for u, v, length in case.edges])
    assert_same(reverse.scores(), case.scores())


@given(cases((0, 0.1, 0.2, 0.3), directed=False))
def test_an_edge_is_two_opposite_arcs(case):
    arcs = case.edges + [(v, u, length) for u, v, length in case.edges]
    vertices, edges = case.scores()
    both_ways = replace(case, edges=arcs, directed=True, engine="auto")
    assert_same(both_ways.scores(), (2 * vertices, np.tile(edges, 2)))


@given(awkward_cases)
def test_components_do_not_affect_each_other(case):
    copy = [(u + case.size, v + case.size, length) for u, v, length in case.edges]
    doubled = replace(case, size=2 * case.size, edges=case.edges + copy)
    assert_same(doubled.scores(), [np.tile(scores, 2) for scores in case.scores()])


@given(awkward_cases, st.data())
def test_scores_are_linear_in_the_source_weights(case, data):
    first, second, targets = (data.draw(vertex_weights(case)) for _ in range(3))
    total = {v: first[v] + second[v] for v in first}
    a, b, whole = (
        case.scores(source_weight=sources, target_weight=targets)
        for sources in (first, second, total)
    )
    assert_same(whole, (a[0] + b[0], a[1] + b[1]))


@given(awkward_cases)
def test_engines_agree(case):
    assert_same(case.scores(), replace(case, engine="search").scores())


@every_engine
@pytest.mark.parametrize("weighted", [False, True])
def test_thread_count_changes_no_bit(weighted, engine):
    graph = nx.connected_watts_strogatz_graph(700, 4, 0.1, seed=1)
    edges = [(u, v, 0.1 * (1 + (u + v) % 5)) for u, v in graph.edges if (u + 2 * v) % 7]
    case = Case(len(graph), edges, False, weighted, engine)
    alone = case.scores(threads=1)
    for threads in (2, 5):
        for ours, expected in zip(case.scores(threads=threads), alone, strict=True):
            np.testing.assert_array_equal(ours, expected)


@given(st.one_of(cases(), cases((0.5, 1.25, 1.75))), st.sampled_from([1, 2, 2.5, 3, 5, 8, 1000]))
def test_cutoff_agrees_with_igraph(case, cutoff):
    peer = igraph.Graph(case.size, [edge[:2] for edge in case.edges], case.directed)
    lengths = [edge[2] for edge in case.edges] if case.weighted else None
    expected = (
        peer.betweenness(cutoff=cutoff, weights=lengths),
        peer.edge_betweenness(cutoff=cutoff, weights=lengths),
    )
    for engine in ("auto", "search", "sweep"):
        assert_same(replace(case, engine=engine).scores(cutoff=cutoff), expected)
