"""The backend, through NetworkX's dispatcher. These tests need the package to be installed."""

import copy
import gc
import inspect
import pickle
import pkgutil
import warnings
import weakref

import networkx as nx
import numpy as np
import pytest

import adaptivebc
from _adaptivebc_info.functions import Entry, entries
from adaptivebc import _backend
from adaptivebc._backend import connectivity
from support import ORIGINAL, OURS, assert_same, run_python

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def triangle():
    graph = nx.cycle_graph(3)
    nx.set_edge_attributes(graph, 1, "weight")
    return graph


@pytest.fixture
def taking_all(monkeypatch):
    """With priority, and however small the graph."""
    monkeypatch.setattr(_backend, "should_run", lambda *call: True)


def middle_score(graph):
    return nx.betweenness_centrality(graph, weight="weight", **OURS)[1]


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (nx.betweenness_centrality, ()),
        (nx.betweenness_centrality, (None, False, lambda u, v, data: 2, True)),
        (nx.edge_betweenness_centrality, ()),
        (nx.betweenness_centrality_subset, ([0, 1], [7, 8])),
        (nx.edge_betweenness_centrality_subset, ([0, 1], range(9))),
        (nx.percolation_centrality, ("percolation", {v: v / 9 for v in range(9)})),
        (nx.bipartite.betweenness_centrality, (range(0, 9, 2),)),
    ],
)
def test_each_function(function, arguments, problems):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 3))
    assert_same(function(graph, *arguments, **OURS), function(graph, *arguments, **ORIGINAL))
    assert len(problems) == 1


def test_girvan_newman(problems):
    levels = nx.community.girvan_newman(nx.barbell_graph(3, 0), **OURS)
    assert next(levels) == ({0, 1, 2}, {3, 4, 5})
    assert problems


def test_seed_and_our_keywords_pass_through():
    graph = nx.karate_club_graph()
    options = {"k": 5, "seed": 7, "cutoff": 2, "node_weight": {v: v for v in graph}}
    ours = nx.betweenness_centrality(graph, **options, **OURS)
    assert ours == adaptivebc.betweenness_centrality(graph, **options)


def test_edited_weight(triangle):
    assert middle_score(triangle) == 0
    triangle[0][2]["weight"] = 5
    assert middle_score(triangle) == 1


def test_view_whose_parent_changed(triangle):
    view = triangle.subgraph([0, 1, 2])
    assert middle_score(view) == 0
    triangle.remove_edge(0, 2)
    assert middle_score(view) == 1


def test_failure_is_not_remembered(triangle):
    triangle[0][2]["weight"] = "far"
    with pytest.raises(ValueError, match="far"):
        middle_score(triangle)
    triangle[0][2]["weight"] = 5
    assert middle_score(triangle) == 1


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda graph: pickle.loads(pickle.dumps(graph))])
def test_graphs_still_pickle_and_copy(triangle, clone):
    middle_score(triangle)
    twin = clone(triangle)
    twin[0][2]["weight"] = 5
    assert (middle_score(triangle), middle_score(twin)) == (0, 1)


def test_shallow_copy_inherits_no_reference():
    graph = nx.path_graph(3)
    nx.betweenness_centrality(graph, **OURS)
    twin, original = copy.copy(graph), weakref.ref(graph)
    for cached_view in ("adj", "nodes", "edges", "degree"):
        vars(twin).pop(cached_view, None)
    del graph
    gc.collect()
    assert original() is None
    assert nx.betweenness_centrality(twin, **OURS)[1] == 1


def test_a_call_that_overtakes_another_leaves_it_nothing_in_the_cache(triangle, monkeypatch):
    """Threads may do that between the dispatcher's fetching of the cache and its look inside."""
    look = nx.utils.backends._get_from_cache

    def overtaken(*arguments, **keywords):
        monkeypatch.undo()
        scores.append(middle_score(triangle))
        return look(*arguments, **keywords)

    scores = []
    monkeypatch.setattr(nx.utils.backends, "_get_from_cache", overtaken)
    assert [middle_score(triangle), *scores] == [0, 0]


def test_pickled_graph_needs_nothing_of_ours(triangle):
    middle_score(triangle)
    assert b"_backend" not in pickle.dumps(triangle)


def test_config_holds_defaults_that_a_call_overrides(triangle, problems):
    fractions = []
    with nx.config.backends.adaptivebc(threads=3, engine="search", progress=fractions.append):
        nx.betweenness_centrality(triangle, **OURS)
        nx.betweenness_centrality(triangle, threads=1, **OURS)
        next(nx.community.girvan_newman(nx.path_graph(2), **OURS))
        adaptivebc.betweenness_centrality(triangle)
    nx.betweenness_centrality(triangle, **OURS)
    settings = [(problem.threads, problem.engine) for problem in problems]
    assert settings == [(3, "search"), (1, "search"), (3, "search"), (0, "auto"), (0, "auto")]
    assert fractions == [1, 1, 0]


def test_warning_points_at_the_caller(triangle):
    with pytest.warns(UserWarning, match="wieght") as caught:
        nx.betweenness_centrality(triangle, weight="wieght", **OURS)
    assert [warning.filename for warning in caught] == [__file__]


class Wrapper:
    """Not a NetworkX graph, but enough of one."""

    def __init__(self, graph):
        self._graph = graph

    def __getattr__(self, name):
        return getattr(self._graph, name)

    def __getitem__(self, node):
        return self._graph[node]

    def __iter__(self):
        return iter(self._graph)

    def __len__(self):
        return len(self._graph)


class States(list):
    def values(self):
        return self


def ring(length):
    return nx.Graph((v, (v + 1) % 5, {"weight": length(1 + v * v)}) for v in range(5))


@pytest.mark.parametrize(
    "call",
    [
        lambda: nx.betweenness_centrality(Wrapper(ring(int)), k=3, seed=1),
        lambda: nx.betweenness_centrality_subset(Wrapper(ring(int)), iter([0, 1]), [3]),
        lambda: next(nx.community.girvan_newman(Wrapper(ring(int)))),
        lambda: nx.betweenness_centrality(ring(np.array), weight="weight"),
        lambda: nx.betweenness_centrality(ring(np.timedelta64), 3, weight="weight", seed=1),
        lambda: nx.edge_betweenness_centrality(ring(np.atleast_1d), weight="weight"),
        lambda: nx.percolation_centrality(ring(int), states=States([0.1, 0.2, 0.3, 0.4, 0.5])),
        lambda: nx.percolation_centrality(ring(int), attribute=len),
        lambda: nx.betweenness_centrality_subset(ring(int), [], None),
        lambda: next(nx.community.girvan_newman(ring(int), lambda rest: set(min(rest.edges)))),
        lambda: nx.betweenness_centrality(
            nx.MultiGraph([*ring(int).edges(data=True)] * 2),
            weight=lambda u, v, keys: keys.get(0)["weight"],
        ),
    ],
)
@pytest.mark.usefixtures("taking_all")
def test_priority_breaks_no_call_that_networkx_serves(call):
    warnings.filterwarnings("ignore", "The 'generic' unit")  # NetworkX adds 0 to a timedelta.
    expected = call()
    with nx.config.backend_priority(algos=["adaptivebc"]):
        assert call() == expected


def count_nodes(G):
    return len(G)


def test_a_keyword_that_only_networkx_has_passes_at_its_default(triangle, monkeypatch):
    entry = Entry(f"{__name__}:count_nodes", algorithm="distances")
    monkeypatch.setitem(entries(), "closeness_centrality", entry)
    assert nx.closeness_centrality(triangle, wf_improved=True, **OURS) == 3
    with pytest.raises(NotImplementedError, match="wf_improved"):
        _backend.closeness_centrality(triangle, wf_improved=False)
    with pytest.raises(TypeError, match="improved"):
        nx.closeness_centrality(triangle, improved=True, **OURS)


@pytest.mark.parametrize("name", entries())
def test_each_entry_fits_the_two_signatures(name):
    entry = entries()[name]
    original = inspect.unwrap(nx.utils.backends._registered_algorithms[name])
    theirs = set(inspect.signature(original).parameters)
    ours = set(inspect.signature(pkgutil.resolve_name(entry.implementation)).parameters)
    assert theirs - ours <= {entry.known_distances}
    assert {*entry.sources, entry.known_distances} - {None} <= theirs
    for heading in entry.keywords or ():
        assert set(heading.partition(" : ")[0].split(", ")) <= ours
    assert entry.connectivity_check is None or hasattr(connectivity, entry.connectivity_check)


def test_no_other_attribute_is_taken_for_a_function(triangle):
    lookalikes = (nx.utils.backends._registered_algorithms.keys() & vars(_backend)) - set(entries())
    assert "floyd_warshall" in lookalikes
    assert not any(_backend.can_run(name, (triangle,), {}) for name in lookalikes)


def test_networkx_shows_our_notes():
    assert "0.1 + 0.2 ties with 0.3" in nx.betweenness_centrality.__doc__
    assert "cutoff : float" in nx.harmonic_centrality.__doc__


@pytest.mark.usefixtures("taking_all")
def test_only_what_networkx_might_serve_is_declined(triangle):
    with pytest.raises(TypeError, match="not Wrapper"):
        nx.betweenness_centrality(Wrapper(triangle), **OURS)
    with nx.config.backend_priority(algos=["adaptivebc"]):
        with pytest.raises(TypeError, match="not Wrapper"):
            nx.betweenness_centrality(Wrapper(triangle), cutoff=1)
        with nx.config.backends.adaptivebc(threads=1.5), pytest.raises(TypeError, match="threads"):
            nx.betweenness_centrality(triangle)


def test_priority_serves_unchanged_code():
    program = """
        import networkx as nx
        graph = nx.empty_graph(100)
        graph.add_weighted_edges_from([(0, 1, 0.1), (1, 2, 0.2), (0, 2, 0.3)])
        print(nx.betweenness_centrality(graph, normalized=False, weight="weight")[1])
        print(len(nx.community.edge_betweenness_partition(graph, 99)), nx.density(graph) > 0)
    """
    assert run_python(program, NETWORKX_BACKEND_PRIORITY="adaptivebc") == "0.5\n99 True"
    assert run_python(program, NETWORKX_BACKEND_PRIORITY="") == "0.0\n99 True"


def test_importing_networkx_loads_nothing_of_weight():
    program = """
        import sys
        import networkx as nx
        print(nx.config.backends.adaptivebc.engine, {"adaptivebc", "numpy"} & set(sys.modules))
    """
    assert run_python(program, NETWORKX_BACKEND_PRIORITY="adaptivebc") == "auto set()"


def test_the_table_loads_before_networkx_and_without_the_package():
    program = """
        import sys
        from _adaptivebc_info.functions import entries
        print("diameter" in entries(), "adaptivebc" in sys.modules)
    """
    assert run_python(program, PYTHONWARNINGS="error::RuntimeWarning") == "True False"


def test_a_call_through_the_backend_does_not_import_numpy():
    program = """
        import sys
        import networkx as nx
        print(nx.diameter(nx.path_graph(50), backend="adaptivebc"), "numpy" in sys.modules)
    """
    assert run_python(program) == "49 False"
