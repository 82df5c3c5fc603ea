"""client=, on real clusters of separate processes."""

import logging
import os
import signal
import sys
import time
import warnings
from array import array
from contextlib import contextmanager

import cloudpickle
import dask.config
import networkx as nx
import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster, get_worker
from distributed.utils import sync

import adaptivebc
from adaptivebc._native import Problem
from adaptivebc._run import cluster as _cluster
from adaptivebc._run import worker as _worker
from adaptivebc._run.job import Job
from support import long, one_warning, rounded_triangles

cloudpickle.register_pickle_by_value(sys.modules[__name__])  # Workers cannot import the tests.


@pytest.fixture(scope="module", autouse=True)
def without_profiling():
    """Dask would sample the stacks of every process a hundred times a second."""
    with dask.config.set({"distributed.worker.profile.enabled": False}):
        yield


def local_cluster(workers, memory_limit):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        memory_limit=memory_limit,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # Its health page is always served.
        silence_logs=logging.CRITICAL,
    )


@pytest.fixture(scope="module")
def unlike_workers():
    """Two workers that differ from each other in vector units, threads and memory."""
    cluster = local_cluster(1, "2GiB")
    with cluster, Client(cluster, set_as_default=False) as client:
        other = {"nthreads": 2, "memory_limit": "1GiB", "env": {"ADAPTIVEBC_SIMD": "none"}}
        options = cluster.new_spec["options"] | other
        cluster.worker_spec["other"] = cluster.new_spec | {"options": options}
        cluster.scale(2)
        yield client


@pytest.fixture
def client(unlike_workers):
    unlike_workers.wait_for_workers(2, timeout=60)
    yield unlike_workers
    eventually(lambda: not any(unlike_workers.run(leftovers).values()))


@pytest.fixture
def limits(monkeypatch):
    """The memory limit of each plan that the client starts. It does not wait between them."""
    seen, start = [], Job.start_plan
    monkeypatch.setattr(Job, "start_plan", lambda p: seen.append(p.memory_limit) or start(p))
    monkeypatch.setattr(_cluster, "_SETTLING_SECONDS", (0, 0, 0))
    return seen


def leftovers(dask_worker):
    import gc

    live_jobs = [job for job in gc.get_referrers(Job) if type(job) is Job and job._handle]
    return len(live_jobs) + len(dask_worker.state.tasks)


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def streets(side, kind=nx.Graph):
    """A grid with lengths that tie, a pending tree, and a second component."""
    graph = kind(nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)))
    nx.add_path(graph, [0, "a", "b"])
    nx.add_cycle(graph, "vwxyz")
    lengths = np.random.default_rng(side).integers(1, 5, len(graph.edges)) / 10
    nx.set_edge_attributes(graph, dict(zip(graph.edges, lengths.tolist(), strict=True)), "length")
    return graph


def endless():
    """Arguments of from_edges that take minutes with engine="search"."""
    tails = np.arange(400_000) // 2
    return tails, np.random.default_rng(1).integers(0, 200_000, len(tails)), 1 + tails % 7


def assert_same(scores, expected):
    assert list(scores) == list(expected)
    np.testing.assert_allclose(list(scores.values()), list(expected.values()), rtol=1e-12, atol=0)


@contextmanager
def patched_workers(client, target, name, wrap):
    """Replace an attribute on every worker by wrap(attribute)."""
    saved = f"original {target.__name__}.{name}"

    def patch(dask_worker):
        setattr(dask_worker, saved, vars(target)[name])
        setattr(target, name, wrap(getattr(target, name)))

    def restore(dask_worker):
        if saved in vars(dask_worker):  # It is not on a worker that was restarted.
            setattr(target, name, vars(dask_worker).pop(saved))

    client.run(patch)
    try:
        yield
    finally:
        client.run(restore)


def test_the_workers_are_unlike(client):
    def simd():
        with Job.start_plan(Problem(vertex_count=0, heads=array("i"))) as plan:
            plan.wait()
            return plan.describe()["simd"]

    assert sorted(client.nthreads().values()) == [1, 2]
    assert set(client.run(simd).values()) == {simd(), "none"}


@pytest.mark.parametrize(
    "function", [adaptivebc.betweenness_centrality, adaptivebc.edge_betweenness_centrality]
)
@pytest.mark.parametrize(
    ("kind", "options"),
    [
        (nx.Graph, {"engine": "chain", "weight": "length"}),
        (nx.Graph, {"engine": "search"}),
        (nx.Graph, {"engine": "sweep", "weight": "length"}),
        (nx.DiGraph, {"weight": "length", "k": 200, "seed": 1}),
        (nx.MultiGraph, {"weight": "length", "cutoff": 1.5}),
    ],
)
def test_scores_equal_the_local_ones(client, function, kind, options):
    graph = streets(25, kind)
    assert_same(function(graph, client=client, **options), function(graph, **options))


@pytest.mark.parametrize("graph", [nx.Graph(), nx.path_graph(5), nx.karate_club_graph()])
def test_graphs_with_little_or_nothing_to_share(client, graph):
    scores = adaptivebc.betweenness_centrality(graph, client=client)
    assert scores == pytest.approx(nx.betweenness_centrality(graph))


def test_warning_of_rounding_reaches_the_caller(client):
    with one_warning("tolerance=1e-06"):
        adaptivebc.betweenness_centrality(rounded_triangles(), weight="length", client=client)


def test_large_problem_draws_no_warning(client):
    tails = np.arange(700_000)
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        scores = adaptivebc.from_edges(tails, tails + 1, 1 + tails, normalized=False, client=client)
    assert scores.nodes[1] == len(tails) - 1


def test_each_worker_plans_once_and_runs_shards_on_one_thread(client):
    def recorded(start):
        def record(*arguments, **keywords):
            get_worker().starts.append((start.__name__, keywords.get("threads")))
            return start(*arguments, **keywords)

        return record

    client.run(lambda dask_worker: setattr(dask_worker, "starts", []))
    with (
        patched_workers(client, Job, "start_plan", recorded),
        patched_workers(client, Job, "start_shard", recorded),
    ):
        adaptivebc.betweenness_centrality(streets(40), engine="search", client=client)
    for plan, *shards in client.run(lambda dask_worker: dask_worker.starts).values():
        assert plan[0] == "start_plan"
        assert set(shards) == {("start_shard", 1)}


def slowed(start):
    return lambda *arguments, **keywords: time.sleep(0.1) or start(*arguments, **keywords)


def test_progress_rises_to_one(client):
    seen = []
    with patched_workers(client, Job, "start_shard", slowed):
        adaptivebc.betweenness_centrality(streets(40), client=client, progress=seen.append)
    assert seen == sorted(seen)
    assert seen[-1] == 1
    assert any(0 < fraction < 1 for fraction in seen)


@pytest.mark.parametrize("stop", ["interrupt", "exception"])
def test_stopping_ends_the_running_shards(client, monkeypatch, stop):
    def in_a_shard(dask_worker):
        return any("shard" in str(key) for key in dask_worker.active_keys)

    def progress(fraction):
        if any(client.run(in_a_shard).values()):
            if stop == "exception":
                raise ZeroDivisionError
            signal.raise_signal(signal.SIGINT)

    # One shard outlasts the fixture's wait for idle workers.
    monkeypatch.setattr(_cluster, "_shard_count", lambda *arguments: 1)
    with pytest.raises(KeyboardInterrupt if stop == "interrupt" else ZeroDivisionError):
        adaptivebc.from_edges(*endless(), engine="search", client=client, progress=progress)


def test_bad_input_is_named_as_it_is_locally(client):
    graph = nx.Graph([("a", "b", {"length": -1})])
    with pytest.raises(ValueError, match=r"'a', 'b'"):
        adaptivebc.betweenness_centrality(graph, weight="length", client=client)


@pytest.mark.usefixtures("limits")
def test_problem_too_large_for_a_worker_is_refused(client):
    tails = np.arange(4_000_000, dtype=np.int32)
    with pytest.raises(MemoryError, match=r"only [3-6]\d\d\.\d MiB.*every worker"):
        adaptivebc.from_edges(tails, tails + 1, client=client)


def fill(client, share):
    """Make each worker read its memory as this share of its limit, whatever it really takes."""

    def fake(dask_worker):
        taken = int(share * dask_worker.memory_manager.memory_limit)
        dask_worker.monitor.get_process_memory = lambda: taken

    client.run(fake)


@contextmanager
def filled(client, share):
    fill(client, share)
    try:
        yield
    finally:
        client.run(lambda dask_worker: delattr(dask_worker.monitor, "get_process_memory"))


def test_what_a_worker_holds_already_counts(client, limits):
    tails = np.arange(200_000)  # The plan needs 70 MB, less than any limit here.
    with filled(client, 0.75), pytest.raises(MemoryError, match="every worker"):
        adaptivebc.from_edges(tails, tails + 1, client=client)
    assert len(limits) == 3


def test_spilling_costs_no_plan(client):
    def spilling(start):
        def spill(*arguments, **keywords):
            worker = get_worker()

            async def evict():
                while worker.data.fast:
                    worker.data.evict()

            sync(worker.loop, evict)
            return start(*arguments, **keywords)

        return spill

    def counted(start):
        return lambda problem: get_worker().starts.append("plan") or start(problem)

    client.run(lambda dask_worker: setattr(dask_worker, "starts", []))
    with (
        patched_workers(client, Job, "start_plan", counted),
        patched_workers(client, Job, "start_shard", spilling),
    ):
        scores = adaptivebc.betweenness_centrality(streets(40), engine="search", client=client)
    assert_same(scores, adaptivebc.betweenness_centrality(streets(40)))
    assert list(client.run(lambda dask_worker: dask_worker.starts).values()) == [["plan"]] * 2


@pytest.mark.parametrize(("patience", "attempts"), [(600, 1), (0, 2)])
def test_run_outlasts_a_peak_in_the_memory_of_its_workers(client, limits, patience, attempts):
    """They pause and give up their plans, and resume before there is room to plan again."""

    def plans():
        return sum(slot.planned is not None for slot in _worker._slots.values())

    def noting(capacity):
        def look(dask_worker):
            found = capacity(dask_worker)
            dask_worker.was_full |= found.room < 2 << 20
            return found

        return look

    def peak_once(fraction):
        if not peaks and all(client.run(plans).values()):
            peaks.append(fraction)
            with filled(client, 0.85):
                eventually(lambda: not any(client.run(plans).values()))
                fill(client, 0.799)
                eventually(
                    lambda: any(client.run(lambda dask_worker: dask_worker.was_full).values())
                )

    peaks = []
    client.run(lambda dask_worker: setattr(dask_worker, "was_full", False))
    with (
        patched_workers(client, Job, "start_shard", slowed),
        patched_workers(client, _worker, "capacity", noting),
        patched_workers(client, _worker, "_PATIENCE_SECONDS", lambda _: patience),
    ):
        scores = adaptivebc.betweenness_centrality(
            streets(40), engine="search", client=client, progress=peak_once
        )
    assert (len(peaks), len(limits)) == (1, attempts)
    assert_same(scores, adaptivebc.betweenness_centrality(streets(40)))


def test_plan_is_made_again_for_a_smaller_worker_that_joins_late(client, monkeypatch, limits):
    survey, rooms = _cluster._survey, [0]

    def misses_the_limit_at_first(*arguments):
        threads, room = survey(*arguments)
        return threads, rooms.pop() if rooms else room

    monkeypatch.setattr(_cluster, "_survey", misses_the_limit_at_first)
    tails = np.arange(60_000) // 2  # Lanes would take 250 MB.
    edges = tails, np.random.default_rng(1).integers(0, 30_000, len(tails))
    options = {"k": 200, "seed": 1, "engine": "search"}
    with filled(client, 0.72), patched_workers(client, _worker, "_PATIENCE_SECONDS", lambda _: 0):
        scores = adaptivebc.from_edges(*edges, client=client, **options)
    assert limits[0] == 0 < limits[1]
    np.testing.assert_allclose(scores.nodes, adaptivebc.from_edges(*edges, **options).nodes)


def test_adaptive_cluster_without_a_worker_yet(limits):
    with local_cluster(0, "500MiB") as cluster, Client(cluster, set_as_default=False) as client:
        cluster.adapt(minimum=0, maximum=1, interval="100ms", wait_count=50)
        scores = adaptivebc.betweenness_centrality(streets(20), client=client)
    assert_same(scores, adaptivebc.betweenness_centrality(streets(20)))
    assert 0 < limits[0] < 400 << 20


@pytest.mark.parametrize("joins_late", [False, True])
def test_worker_of_another_version_is_refused(client, monkeypatch, joins_late):
    if joins_late:
        monkeypatch.setattr(_cluster, "_survey", lambda *arguments: (1, 0))
    with (
        patched_workers(client, adaptivebc, "__version__", lambda version: "0.0.1"),
        patched_workers(client, _worker, "__version__", lambda version: "0.0.1"),
        pytest.raises(RuntimeError, match=r"worker at tcp://127\.0\.0\.1:\d+ has version 0\.0\.1"),
    ):
        adaptivebc.betweenness_centrality(streets(5), client=client)


def test_worker_without_the_package_is_refused(client):
    client.run(lambda: sys.modules.update(hidden=sys.modules["adaptivebc"], adaptivebc=None))
    try:
        with pytest.raises(RuntimeError, match="cannot import adaptivebc"):
            adaptivebc.betweenness_centrality(streets(5), client=client)
    finally:
        client.run(lambda: sys.modules.update(adaptivebc=sys.modules.pop("hidden")))


def test_unusable_clients(client):
    with pytest.raises(TypeError, match=r"must be a dask\.distributed\.Client"):
        adaptivebc.betweenness_centrality(streets(5), client="cluster")
    closed = Client(client.cluster, set_as_default=False)
    closed.close()
    with pytest.raises(ValueError, match="closed"):
        adaptivebc.betweenness_centrality(streets(5), client=closed)


@pytest.mark.parametrize("victims", [long(1), 2])
def test_killed_workers_change_nothing(client, victims):
    graph = streets(40)
    undisturbed = adaptivebc.betweenness_centrality(graph, weight="length", client=client)
    doomed = list(client.run(os.getpid).values())[:victims]

    def kill_in_mid_run(fraction):
        while doomed and 0 < fraction < 1:
            psutil.Process(doomed.pop()).kill()  # Windows has no signal.SIGKILL.

    with patched_workers(client, Job, "start_shard", slowed):
        scores = adaptivebc.betweenness_centrality(
            graph, weight="length", client=client, progress=kill_in_mid_run
        )
        client.wait_for_workers(2, timeout=60)
    assert not doomed
    assert_same(scores, undisturbed)


@pytest.mark.parametrize("measure", [adaptivebc.closeness_centrality, adaptivebc.eccentricity])
def test_distance_measures(measure, client):
    graph = nx.grid_2d_graph(50, 50)
    assert measure(graph, client=client) == measure(graph)


def test_accessibility_equals_the_local_one(client):
    graph = nx.grid_2d_graph(50, 50)
    keywords = {"decay": 0.1, "node_weight": {node: sum(node) / 7 for node in graph}}
    here = adaptivebc.accessibility(graph, **keywords)
    assert adaptivebc.accessibility(graph, client=client, **keywords) == here


def test_vitality_equals_the_local_one(client):
    graph = streets(25)
    here = adaptivebc.vitality(graph, edges=True, decay=0.1)
    there = adaptivebc.vitality(graph, edges=True, decay=0.1, client=client)
    for name in "stranded", "detour", "harmonic", "gravity":
        assert_same(getattr(there, name), getattr(here, name))


def test_zones_reach_the_workers(client):
    graph = streets(25)
    network = adaptivebc.Network.from_networkx(graph, zones=list(graph)[::7])
    there = adaptivebc.betweenness_centrality(network, client=client)
    assert_same(there, adaptivebc.betweenness_centrality(network))
    assert not any(there[zone] for zone in list(graph)[::7])


@pytest.mark.parametrize("cutoff", [None, 5])
def test_lines_reach_the_workers(client, cutoff):
    import shapely

    lines = shapely.linestrings(list(nx.grid_2d_graph(12, 12).edges))
    network = adaptivebc.Network.from_lines(lines, angular=True)
    there = adaptivebc.betweenness_centrality(network, cutoff=cutoff, client=client)
    assert_same(there, adaptivebc.betweenness_centrality(network, cutoff=cutoff))


def test_trips_and_decay_equal_the_local_ones(client):
    graph = streets(25)
    trips = {(s, t): 1.5 for s in list(graph)[::3] for t in list(graph)[::40]}
    there, here = (
        adaptivebc.route_trips(graph, trips, cutoff=20, client=c) for c in (client, None)
    )
    assert_same(there.edges, here.edges)
    assert there.unrouted == here.unrouted > 0
    decayed = adaptivebc.betweenness_centrality(graph, decay=0.1, client=client)
    assert_same(decayed, adaptivebc.betweenness_centrality(graph, decay=0.1))
