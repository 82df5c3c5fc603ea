import signal

import networkx as nx
import pytest
from hypothesis import HealthCheck, settings

from adaptivebc._backend import all_pairs
from adaptivebc._backend.call import Call
from adaptivebc._run.job import Job

settings.register_profile(
    "repeatable",
    max_examples=30,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
# For `make fuzz`. A failure prints the example, and how to repeat it.
settings.register_profile(
    "long", settings.get_profile("repeatable"), max_examples=500, derandomize=False, print_blob=True
)
settings.load_profile("repeatable")

# A shell starts background jobs deaf to Ctrl-C, and the tests of it would then never end.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def problems(monkeypatch):
    """Every problem that reaches the library."""
    seen, start = [], Job.start_scores
    monkeypatch.setattr(Job, "start_scores", lambda problem: seen.append(problem) or start(problem))
    return seen


@pytest.fixture
def preferred():
    with nx.config.backend_priority(algos=["adaptivebc"]):
        yield


@pytest.fixture
def taken(preferred, monkeypatch):
    """The graphs of the calls that come by priority and reach our implementation.

    A generator of distances begins with NetworkX's searches, so it counts once it reads the graph.
    """
    graphs, keywords, read_arcs = [], Call.keywords_for_implementation, all_pairs.read_arcs

    def noting_keywords(call):
        if not call.entry.is_lazy:
            graphs.append(call.graph)
        return keywords(call)

    def noting_read_arcs(graph, *arguments, **options):
        graphs.append(graph)
        return read_arcs(graph, *arguments, **options)

    monkeypatch.setattr(Call, "keywords_for_implementation", noting_keywords)
    monkeypatch.setattr(all_pairs, "read_arcs", noting_read_arcs)
    return graphs
