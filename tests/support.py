"""What the tests share."""

import os
import subprocess
import sys
import textwrap
from array import array
from contextlib import contextmanager

import networkx as nx
import pytest
from hypothesis import strategies as st

KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
NETWORKX = tuple(int(part) for part in nx.__version__.split(".")[:2])
ORIGINAL = {"backend": "networkx"}
OURS = {"backend": "adaptivebc"}

every_kind = pytest.mark.parametrize("kind", KINDS)
every_engine = pytest.mark.parametrize("engine", ["auto", "chain", "search", "sweep"])


def long(*values):
    """A case of a parametrized test that only `make fuzz` runs."""
    return pytest.param(*values, marks=pytest.mark.long)


def engines_for(graph):
    return ["auto", "search", "sweep", *([] if graph.is_directed() else ["chain"])]


def assert_same(ours, expected):
    """Equal keys in equal order, and floats within 1e-9 of each value, so zeros are exact."""
    assert type(ours) is dict
    assert list(ours) == list(expected)
    assert {type(score) for score in ours.values()} <= {float}
    assert ours == pytest.approx(expected, rel=1e-9, abs=0, nan_ok=True)


def outcome(function, *arguments, **keywords):
    """What the call returns, or the type and the text of its error."""
    try:
        return function(*arguments, **keywords)
    except (nx.NetworkXException, ValueError) as error:
        return type(error), str(error)


def in_networkx(function, *arguments, **keywords):
    """The outcome without the backend, also in the calls that the function makes."""
    with nx.config.backend_priority(algos=[]):
        return outcome(function, *arguments, **keywords)


@contextmanager
def one_warning(words):
    """Exactly one, attributed to a line of a test."""
    with pytest.warns(UserWarning, match=words) as caught:
        yield
    assert [os.path.basename(warning.filename)[:5] for warning in caught] == ["test_"]


def rounded_triangles():
    """In float32, 0.1 + 0.2 is not quite 0.3."""
    graph = nx.Graph()
    for first in range(0, 12, 3):
        for side, length in enumerate(array("f", [0.3, 0.1, 0.2])):
            graph.add_edge(first + side, first + (side + 1) % 3, length=length)
    return graph


def run_python(program, **environment):
    """Return the output of a fresh interpreter. A crash or a hang fails the test."""
    run = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(program)],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert run.returncode == 0, run.stdout + run.stderr
    return run.stdout.strip()


LABELS = [
    lambda i: i,
    lambda i: 100 - 7 * i,
    lambda i: f"v{i}",
    lambda i: (i, "pair"),
    lambda i: [i, str(i), frozenset([i]), i + 0.5][i % 4],
]


@st.composite
def graphs(draw, kinds=KINDS, lengths=(1, 2, 3), loops=True):
    """Walks between a few junctions: chains, cycles, parallel edges, loops and many ties."""
    size = draw(st.integers(2, 8))
    junction = st.integers(0, size - 1)
    walks = st.tuples(junction, st.sampled_from([0, 0, 0, 0, 1, 3]), junction)
    edges = []
    for start, inner, end in [(0, 0, 1), *draw(st.lists(walks, min_size=size - 2, max_size=16))]:
        edges += nx.utils.pairwise([start, *range(size, size + inner), end])
        size += inner
    label = draw(st.sampled_from(LABELS))
    graph = draw(st.sampled_from(kinds))()
    order = draw(st.just(range(size)) | st.permutations(range(size)))
    graph.add_nodes_from(map(label, order))
    for u, v in edges:
        if loops or u != v:
            graph.add_edge(label(u), label(v), length=draw(st.sampled_from(lengths)))
    return graph


def by_definition(graph, pair_weight, weight=None, endpoints=False, cutoff=None):
    """Raw node and edge scores of a simple graph, by listing every shortest path."""
    nodes, edges = dict.fromkeys(graph, 0), dict.fromkeys(graph.edges, 0)
    for s, distances in nx.shortest_path_length(graph, weight=weight):
        for t, distance in distances.items():
            if s == t or (cutoff is not None and distance > cutoff):
                continue
            paths = list(nx.all_shortest_paths(graph, s, t, weight=weight))
            for path in paths:
                for node in path if endpoints else path[1:-1]:
                    nodes[node] += pair_weight(s, t) / len(paths)
                for u, v in nx.utils.pairwise(path):
                    edges[(u, v) if (u, v) in edges else (v, u)] += pair_weight(s, t) / len(paths)
    return nodes, edges
