"""The user's process survives interrupts, forks, threads, limits and long use."""

import os
import pickle
import sys
from array import array
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

import adaptivebc
from adaptivebc import _library
from adaptivebc._native import Problem
from adaptivebc._run.job import Job
from support import long, run_python

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses fork, signals or /proc")

PRELUDE = """
    import os, signal, time
    import networkx as nx
    from adaptivebc import betweenness_centrality as score

    def status(field):
        with open("/proc/self/status") as lines:
            return next(int(line.split()[1]) for line in lines if line.startswith(field))

    def eventually(condition):
        while not condition():  # The test's time limit ends this.
            time.sleep(0.02)

    def is_idle():
        before = time.process_time()
        time.sleep(0.1)
        return time.process_time() - before < 0.01
"""


@on_linux
@pytest.mark.parametrize(
    ("stop", "exception"),
    [("os.kill(os.getpid(), signal.SIGINT)", "KeyboardInterrupt"), ("1 / 0", "ZeroDivisionError")],
)
def test_stopping_a_run_of_many_minutes(stop, exception):
    program = f"""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    import adaptivebc, numpy as np
    size = 100_000
    tails = np.arange(2 * size) // 2
    heads, lengths = (tails * np.tile([1, 7919], size) + 1) % size, 1 + tails % 97 / 7
    options = dict(directed=True, threads=1, tolerance=0, progress=lambda f: f and {stop})
    try:
        adaptivebc.from_edges(tails, heads, lengths, **options)
    except {exception}:
        eventually(is_idle)
        print(score(nx.path_graph(3))[1])
    """
    assert run_python(PRELUDE + program) == "1.0"


def test_exception_from_a_weight_callable():
    graph = nx.path_graph(3)
    with pytest.raises(KeyError, match="length"):
        adaptivebc.betweenness_centrality(graph, weight=lambda u, v, data: data["length"])
    assert adaptivebc.betweenness_centrality(graph)[1] == 1


def test_graph_changed_during_the_run():
    graph = nx.cycle_graph(5, nx.MultiGraph)
    expected = adaptivebc.edge_betweenness_centrality(graph)
    scores = adaptivebc.edge_betweenness_centrality(graph, progress=lambda _: graph.clear())
    assert scores == expected


@on_linux
def test_forked_children_and_grandchildren(tmp_path):
    program = """
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor
    from adaptivebc._run.job import Job
    from adaptivebc._network import snapshot_of

    fork = multiprocessing.get_context("fork")
    graph = nx.grid_2d_graph(30, 30)
    expected = score(graph)
    held = [Job.start_plan(snapshot_of(graph).problem())]

    def work(depth):
        held.clear()  # Dropping the parent's job must not call the parent's runtime.
        right = all(score(graph) == expected for _ in range(3))
        if depth:
            with ProcessPoolExecutor(1, fork) as pool:
                return right and pool.submit(work, depth - 1).result()
        return right

    with fork.Pool(2) as pool:
        print(pool.map(work, [0, 0, 0]))
    print(work(2))
    """
    assert run_python(PRELUDE + program, TMPDIR=str(tmp_path)) == "[True, True, True]\nTrue"
    assert list(tmp_path.iterdir()) == []


def test_many_threads_from_the_first_call():
    program = """
    from concurrent.futures import ThreadPoolExecutor
    graphs = [nx.gnm_random_graph(20 * size, 50 * size, seed=size) for size in range(1, 17)] * 3
    with ThreadPoolExecutor(16) as pool:
        print(list(pool.map(score, graphs)) == list(map(score, graphs)))
    """
    assert run_python(PRELUDE + program) == "True"


@on_linux
@pytest.mark.parametrize("count", [2000, long(10_000)])
def test_many_calls_leak_nothing(count):
    program = f"""
    from adaptivebc._run.job import Job
    small, background = nx.cycle_graph(8), nx.cycle_graph(250)
    broken = nx.Graph([(0, 1, dict(w=-1))])

    def calls(count):
        for _ in range(count // 10):
            for graph in [small] * 8 + [background]:
                score(graph)
            try:
                score(broken, weight="w")
            except ValueError:
                pass
        return status("VmRSS"), status("Threads"), len(os.listdir("/proc/self/fd"))

    memory, threads, files = calls({count} // 2)
    more_memory, more_threads, more_files = calls({count})
    assert more_memory - memory < 8192, (memory, more_memory)
    assert more_threads - threads <= 2 * os.cpu_count() + 4, (threads, more_threads)
    assert more_files == files

    probe = Job(want_edges=False)
    print(sum(probe._library.adaptivebc_cancel(handle) == 0 for handle in range(1, 2 * {count})))
    """
    assert run_python(PRELUDE + program) == "0"


@on_linux
def test_memory_of_a_large_run_goes_back():
    program = """
    from array import array
    from adaptivebc._native import Problem
    from adaptivebc._run.job import Job
    size = 1_500_000
    ends = array("i", range(size))
    problem = Problem(vertex_count=size, tails=ends[:-1], heads=ends[1:])
    score(nx.path_graph(3))
    before = status("VmRSS")
    with Job.start_scores(problem) as job:
        job.wait()
        taken = status("VmRSS") - before
    assert taken > 50_000
    eventually(lambda: status("VmRSS") - before < taken / 4)
    print("returned")
    """
    assert run_python(PRELUDE + program) == "returned"


@on_linux
def test_cores_that_are_granted_after_loading_are_used():
    if len(os.sched_getaffinity(0)) < 2:
        pytest.skip("needs two cores")
    program = """
    import adaptivebc
    os.environ.pop("GOMAXPROCS", None)
    cores, graph = os.sched_getaffinity(0), nx.grid_2d_graph(40, 40)
    os.sched_setaffinity(0, [min(cores)])
    print(adaptivebc.explain(graph).threads)
    for thread in os.listdir("/proc/self/task"):
        os.sched_setaffinity(int(thread), cores)
    eventually(lambda: time.sleep(0.2) or adaptivebc.explain(graph).threads > 1)
    score(graph, engine="search")  # Long enough to confine the runtime.
    print(adaptivebc.explain(graph).threads > 1)
    """
    assert run_python(PRELUDE + program).split() == ["1", "True"]


@on_linux
def test_address_space_limit():
    program = """
    import resource
    for spare in (300, 1000, 1500, 2200):
        limit = (status("VmSize") + spare * 1024) * 1024
        resource.setrlimit(resource.RLIMIT_AS, (limit, resource.getrlimit(resource.RLIMIT_AS)[1]))
        try:
            print(score(nx.path_graph(3))[1])
        except MemoryError as error:
            print("ulimit -v" in str(error))
    """
    assert run_python(PRELUDE + program).split() == ["True", "True", "True", "1.0"]


DATA, ADDRESSES = ("DATA", "VmData", 0, (40, 120, 250)), ("AS", "VmSize", 1600, (100, 260, 700))


@on_linux
@pytest.mark.parametrize(
    ("loaded", "kind", "field", "to_load", "spares"),
    [(False, *DATA), (True, *ADDRESSES), long(True, *DATA), long(False, *ADDRESSES)],
)
def test_limits_on_a_machine_with_many_cores(loaded, kind, field, to_load, spares):
    """Each limit ends in scores or MemoryError, and the loosest in scores."""
    program = f"""
    import resource
    graph = nx.grid_2d_graph(150, 150)
    for spare in {spares}:
        if os.fork() == 0:
            if {loaded}:
                score(nx.path_graph(3))
            limit = (status("{field}") + (spare + {0 if loaded else to_load}) * 1024) * 1024
            resource.setrlimit(resource.RLIMIT_{kind}, (limit, limit))
            try:
                print(all(score(graph, k=64, seed=seed)[1, 1] > 0 for seed in (1, 2)), flush=True)
            except MemoryError as error:
                print("MiB" in str(error) and "refused", flush=True)
            os._exit(0)
        assert os.wait()[1] == 0
    """
    outcomes = run_python(PRELUDE + program, GOMAXPROCS="64").split()
    assert outcomes in (["refused", "refused", "True"], ["refused", "True", "True"])


@on_linux
def test_garbage_stays_within_a_memory_limit():
    program = """
    from array import array
    from adaptivebc._native import Problem
    from adaptivebc._run.job import Job
    side = 300
    tails = array("i", range(side * side - side)) * 2
    heads = array("i", (v + step for step in (1, side) for v in range(side * side - side)))
    lengths = array("d", (1 + edge % 97 / 7 for edge in range(len(tails))))
    problem = Problem(
        vertex_count=side * side, tails=tails, heads=heads, lengths=lengths, memory_limit=76 << 20
    )
    score(nx.path_graph(3))
    before = status("VmRSS")
    with Job.start_plan(problem) as job:
        job.wait()
    print((status("VmHWM") - before) * 1024 / problem.memory_limit)
    """
    # With GOGC off, only the limit starts a collection, at three quarters of it.
    assert float(run_python(PRELUDE + program, GOGC="off")) < 0.85


@on_linux
def test_limit_on_open_files_is_left_alone():
    program = """
    import resource
    resource.setrlimit(resource.RLIMIT_NOFILE, (200, 300))
    score(nx.path_graph(3))
    if os.fork() == 0:
        score(nx.path_graph(3))
        print(resource.getrlimit(resource.RLIMIT_NOFILE))
    else:
        os.wait()
    """
    assert run_python(PRELUDE + program) == "(200, 300)"


@on_linux
def test_huge_sizes_are_refused_before_anything_is_allocated():
    program = """
    import resource
    from adaptivebc import Network, from_edges, from_sparse
    from scipy.sparse import coo_array
    resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
    for call in (
        lambda: from_edges([0], [1], labels=range(2**31)),
        lambda: Network.from_edges([0], [1], labels=range(5 * 10**8)),
        lambda: from_sparse(coo_array((5 * 10**8,) * 2)),
        lambda: Network.from_matrix(coo_array((2**31,) * 2)),
    ):
        try:
            call()
        except (MemoryError, ValueError) as error:
            print("2147483648 vertices" in str(error) or "MiB can be used" in str(error))
    """
    assert run_python(PRELUDE + program, OPENBLAS_NUM_THREADS="1").split() == ["True"] * 4


def test_ordinary_use_imports_neither_numpy_nor_tqdm():
    program = """
    import sys, adaptivebc
    assert adaptivebc._library._library is None
    score(nx.karate_club_graph(), weight="weight")
    adaptivebc.edge_betweenness_centrality(nx.karate_club_graph())
    print({"numpy", "tqdm"} & set(sys.modules))
    """
    assert run_python(PRELUDE + program) == "set()"


@pytest.mark.parametrize(
    ("contents", "words"), [(None, "is missing.*Reinstall"), (b"junk", "cannot load.*Reinstall")]
)
def test_library_that_cannot_load(contents, words, tmp_path, monkeypatch):
    if contents:
        (tmp_path / "library").write_bytes(contents)
    monkeypatch.setattr(_library, "PATH", str(tmp_path / "library"))
    monkeypatch.setattr(_library, "_library", None)
    monkeypatch.setattr(_library, "_original_is_taken", False)
    with pytest.raises(ImportError, match=words):
        adaptivebc.betweenness_centrality(nx.path_graph(3))


def test_library_that_is_too_old():
    program = """
    from adaptivebc import _library
    _library.ABI_REVISION += 1000
    try:
        score(nx.path_graph(3))
    except ImportError as error:
        print(error)
    """
    assert "has revision" in run_python(PRELUDE + program)


def ring(size, **fields):
    ends = array("i", range(size))
    return Problem(vertex_count=size, tails=ends, heads=ends[1:] + ends[:1], **fields)


def finished(job):
    job.wait()
    return job


def test_shards_of_a_pickled_problem_add_up():
    problem = pickle.loads(pickle.dumps(ring(700, want_edges=True, engine="search")))
    with finished(Job.start_plan(problem)) as plan, ThreadPoolExecutor(3) as pool:
        shards = pool.map(lambda index: finished(plan.start_shard(index, 3)), range(3))
        sums = np.sum([shard.partial_sums() for shard in shards], axis=0)
        scores = finished(plan.start_finish(sums)).scores()
    assert list(scores.edges) == pytest.approx([700**2 / 4] * 700)


def test_large_problems_start_in_another_thread(monkeypatch):
    monkeypatch.setattr("adaptivebc._run.job.FEW_ITEMS", 0)
    assert list(finished(Job.start_scores(ring(5))).scores().vertices) == [2] * 5
    with pytest.raises(TypeError, match="buffer"):
        Job.start_scores(ring(5, send=array("d")))


def test_work_that_does_not_fit():
    with pytest.raises(MemoryError, match="MiB"):
        finished(Job.start_scores(ring(100_000, memory_limit=1000)))


@pytest.mark.parametrize("lengths", [np.ones(4), np.ones(5, np.float32), np.ones(10)[::2]])
def test_wrong_buffers_never_reach_the_library(lengths):
    with pytest.raises(TypeError, match="contiguous buffer of 5"):
        Job.start_scores(ring(5, lengths=lengths))
