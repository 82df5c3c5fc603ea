"""estimate, as Python sees it. The Go tests hold the sampler and the bound to the oracle."""

import math
import pickle
import random
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import adaptivebc
from adaptivebc import Network, estimate
from adaptivebc._run.job import Job
from support import graphs, long, one_warning, rounded_triangles


def exact(graph, edges, weight=None):
    score = adaptivebc.edge_betweenness_centrality if edges else adaptivebc.betweenness_centrality
    return score(graph, weight=weight)


def assert_covers(e, truth):
    assert list(e.scores) == list(e.low) == list(e.high) == list(truth)
    assert all(e.low[key] - 1e-12 <= score <= e.high[key] + 1e-12 for key, score in truth.items())
    assert e.error == max(max(s - e.low[key], e.high[key] - s) for key, s in e.scores.items())


def uphill(u, v, data):
    return 1 + (u < v)


@pytest.fixture(scope="module")
def social():
    """Large enough that a rough estimate is quicker than the exact scores."""
    graph = nx.barabasi_albert_graph(4000, 3, seed=1)
    nx.add_path(graph, [0, 4000, 4001])
    lengths = random.Random(1)
    nx.set_edge_attributes(graph, {e: lengths.choice([0.1, 0.2, 0.3]) for e in graph.edges}, "km")
    return graph


@pytest.mark.parametrize(
    ("kind", "edges"),
    [
        *((kind, False) for kind in ("plain", "lengths", "directed")),
        *((kind, True) for kind in ("uphill", "parallel", "columns")),
        *(long(kind, True) for kind in ("plain", "lengths", "directed")),
        *(long(kind, False) for kind in ("uphill", "parallel", "columns")),
    ],
)
def test_intervals_hold_the_exact_scores(social, kind, edges):
    graph, weight = social, {"lengths": "km", "uphill": uphill}.get(kind)
    if kind == "directed":
        graph = social.to_directed()
        graph.remove_edges_from(list(graph.edges)[::3])
    elif kind == "parallel":
        graph = nx.MultiGraph([*social.edges, *social.edges(0), (5, 5)])
    elif kind == "columns":
        graph = Network.from_edges(*np.array(social.edges)[::-1].T)
    e = estimate(graph, weight, error=0.08, edges=edges, seed=1)
    assert not e.exact
    assert e.samples > 0
    assert 0 < e.error <= 0.08
    assert_covers(e, exact(graph, edges, weight))


@given(graphs())
def test_small_graphs_are_exact(graph):
    for edges in (False, True):
        e, truth = estimate(graph, "length", top=2, edges=edges), exact(graph, edges, "length")
        assert (e.exact, e.error, e.samples) == (True, 0, 0)
        assert list(e.scores) == list(truth)
        assert e.low == e.high == e.scores == pytest.approx(truth)
        assert [truth[key] for key in e.top] == pytest.approx(sorted(truth.values())[:-3:-1])


@pytest.mark.parametrize("size", [0, 1, 2])
@pytest.mark.parametrize("goal", [{}, {"top": 10**30}, {"seconds": 1e-9}, {"seconds": 1e300}])
def test_tiny_graphs(size, goal):
    graph = nx.path_graph(size)
    for edges, want in ((False, dict.fromkeys(graph, 0)), (True, dict.fromkeys(graph.edges, 1))):
        e = estimate(graph, edges=edges, **goal)
        assert e.scores == want
        assert e.top == (list(want) if "top" in goal else [])
        assert "exact" in repr(e)
        assert "exact" in e._repr_html_()


def test_what_is_certain_has_no_width(social):
    e = estimate(social, error=0.08, seed=2)
    assert e.low[4001] == e.high[4001] == 0
    assert e.low[4000] == e.high[4000] == pytest.approx(2 / 4001)
    assert e.low[0] < e.high[0]


def test_top_stops_the_sampling():
    graph = nx.barabasi_albert_graph(5000, 2, seed=2)
    graph.add_edges_from((0, v) for v in range(1, 5000, 2))
    e = estimate(graph, top=1, seed=3)
    assert (e.top, e.exact) == ([0], False)
    assert e.error > 0.01


def test_a_fine_error_gets_exact_scores(social):
    e = estimate(social)
    assert e.exact
    assert e.scores == pytest.approx(exact(social, edges=False))


@pytest.fixture(scope="module")
def endless():
    return Network.from_edges(*np.random.default_rng(0).integers(100_000, size=(2, 300_000)))


def test_seconds_stop_the_sampling(endless, monkeypatch):
    """The Go tests show on a fake clock that the library stops on time."""
    fractions, passed, start = [], [], Job.start
    monkeypatch.setattr(Job, "start", lambda *call: passed.append(call[-1].seconds) or start(*call))
    e = estimate(endless, error=1e-9, seconds=0.5, progress=fractions.append)
    assert not e.exact
    assert 0 < passed[0] <= 0.5  # Less the time for reading.
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


def test_nothing_is_sampled_once_the_seconds_are_over(endless):
    """No machine reduces this graph in a millisecond."""
    e = estimate(endless, error=1e-9, seconds=0.001)
    assert (e.exact, e.samples) == (False, 0)
    assert str(e).endswith(" nodes: no samples were drawn, so nothing is ranked")
    assert "<td>" not in e._repr_html_()


def test_an_exception_from_progress_stops_the_sampling(endless):
    with pytest.raises(ZeroDivisionError):
        estimate(endless, error=1e-5, progress=lambda fraction: 1 / 0)


def test_seed_fixes_the_result(social):
    first = estimate(social, error=0.05, seed=4, threads=1)
    assert first == estimate(Network.from_networkx(social), error=0.05, seed=4, threads=3)
    assert first == pickle.loads(pickle.dumps(first))
    for seed in (5, None, np.random.default_rng(4), np.random.RandomState(4)):
        assert first != estimate(social, error=0.05, seed=seed)


def test_more_confidence_takes_more_samples(social):
    low, high = (estimate(social, error=0.06, confidence=c, seed=6) for c in (0.5, 1 - 1e-9))
    assert 0 < low.samples < high.samples


@pytest.mark.parametrize(
    ("name", "value", "failure"),
    [
        *(("error", value, ValueError) for value in (0, -0.1, 1, math.nan, "small")),
        *(("top", value, ValueError) for value in (0, -1)),
        *(("seconds", value, ValueError) for value in (0, -1, math.nan, math.inf)),
        *(("confidence", value, ValueError) for value in (0, 1, 95, math.nan)),
        ("top", 2.5, TypeError),
        ("error", [0.1], TypeError),
        ("confidence", None, TypeError),
        ("threads", 0, ValueError),
    ],
)
def test_bad_goals_are_named(name, value, failure):
    with pytest.raises(failure, match=f"^{name} is "):
        estimate(nx.path_graph(3), **{name: value})


def test_top_edges_need_the_same_length_both_ways():
    with pytest.raises(ValueError, match="to_directed"):
        estimate(nx.path_graph(3), uphill, top=1, edges=True)


def test_near_ties_are_warned_of_and_can_be_tied():
    graph = rounded_triangles()
    with one_warning("tolerance=1e-06"):
        estimate(graph, "length")
    tied = adaptivebc.betweenness_centrality(graph, weight="length", tolerance=1e-6)
    assert estimate(graph, "length", tolerance=1e-6).scores == pytest.approx(tied)


def test_it_prints_the_best_with_their_intervals(social):
    e = estimate(social, error=Decimal("0.05"), seed=7)
    summary, header, *rows, rest = str(e).splitlines()
    assert f"{len(social) - 10:,}" in rest
    assert f"95% confidence, from {e.samples:,} samples" in summary
    assert header.split() == ["node", "score", "low", "high"]
    best = sorted(e.scores, key=e.scores.get, reverse=True)[:10]
    for node, row in zip(best, rows, strict=True):
        want = [node, e.scores[node], e.low[node], e.high[node]]
        assert list(map(float, row.split())) == pytest.approx(want, abs=1e-4)


def test_exact_scores_print_in_one_column():
    assert str(estimate(nx.path_graph(2), edges=True)).splitlines() == [
        "Betweenness of 1 edge, exact",
        "edge     score",
        "(0, 1)  1.0000",
    ]


def test_labels_stay_text():
    e = estimate(nx.path_graph(["a\nb", "<script>&", "c" * 1000]))
    assert "<td>&lt;script&gt;&amp;</td>" in e._repr_html_()
    assert "<script>" not in e._repr_html_()
    assert len(str(e).splitlines()) == 5
    assert len(str(e)) < 500
