"""Studies of exact betweenness: growth, threads, the planner and the host."""

from __future__ import annotations

import os
import signal
import threading
import time
from contextlib import suppress
from dataclasses import replace
from importlib import import_module

import numpy as np

from .. import generate
from ..contestants import Contestant, Igraph, NetworKit, NetworkX, Ours, OursFromEdges
from ..network import Network
from ..report import show_factor, show_memory, show_seconds, show_time
from ..runner import NO_LIMIT, Runner, Timing, difference
from ..settings import Settings
from ..timing import Rows, duel, ratio, take_turns, time_apart, time_here


def scaling(settings: Settings) -> Rows:
    """time and memory from 100,000 to 1,000,000 vertices at a fixed feedback edge number"""
    yield ["Shape", "Input", "Time", "At 10 n", "Growth", "Memory", "At 10 n", "Growth"]
    shapes = {
        "chains, k = 100": generate.chains,
        "tree": generate.tree,
        "cycle": generate.cycle,
        "cactus": generate.cactus,
    }
    for name, shape in shapes.items():
        networks = [shape(settings.size(vertices)) for vertices in (100_000, 1_000_000)]
        for source, kind in (("NetworkX", Ours), ("arrays", OursFromEdges)):
            small, large = (_best_of_five(kind, network, settings) for network in networks)
            grew = (large.added_bytes or 0) / small.added_bytes if small.added_bytes else None
            times = [show_time(small), show_time(large), ratio(large, small)]
            yield [name, source, *times, show_memory(small), show_memory(large), show_factor(grew)]


def _best_of_five(kind: type[Contestant], network: Network, settings: Settings) -> Timing:
    """With the memory of the first. A long run gets as many tries as a short one."""
    with Runner(kind, network, settings.threads) as runner:
        runs = [runner.measure(NO_LIMIT, repeats=1) for _ in range(5)]
    return replace(runs[0], seconds=min(run.seconds for run in runs))


def threads(settings: Settings) -> Rows:
    """one thread against two"""
    yield ["Graph", "One thread", "Two threads", "Gain"]
    for network in settings.networks():
        one, two = take_turns(network, settings, NO_LIMIT, [{"threads": 1}, {"threads": 2}])
        yield [network.name, show_time(one), show_time(two), ratio(one, two)]


def planner(settings: Settings) -> Rows:
    """auto against each forced engine, also with k=100, and the estimate of explain"""
    engines = ["chain", "search", "sweep"]
    sampled = ["auto, k=100", "search, k=100", "auto / search"]
    yield ["Graph", "auto", *engines, "auto / best", "Estimate", "Estimate / real", *sampled]
    for network in settings.networks():
        sample = {"k": min(100, network.vertices), "seed": 0}
        with Runner(Ours, network, settings.threads) as runner:
            estimate = Timing("finished", runner.call("explain").seconds)
            once = runner.measure(NO_LIMIT, repeats=1)
        # An engine that takes twice as long as auto is not the best, however long it would go on.
        limit = min(settings.limit, 0.2 + 2 * once.seconds)
        usable = [e for e in engines if e != "chain" or not network.directed]
        auto, *timings = take_turns(
            network, settings, limit, [{"engine": engine} for engine in ("auto", *usable)]
        )
        forced = [*[None] * (len(engines) - len(usable)), *timings]
        few, few_searched = take_turns(
            network, settings, NO_LIMIT, [{"engine": e, **sample} for e in ("auto", "search")]
        )
        finished = [timing for timing in timings if timing.status == "finished"]
        best = min(finished, key=lambda timing: timing.seconds, default=Timing("failed"))
        yield [
            network.name,
            *map(show_time, [auto, *forced]),
            ratio(auto, best),
            show_time(estimate),
            ratio(estimate, auto),
            *map(show_time, [few, few_searched]),
            ratio(few, few_searched),
        ]


def cutoff(settings: Settings) -> Rows:
    """cutoffs of 10, 30 and 100 median edge lengths on the road graphs, against igraph"""
    yield ["Graph", "Cutoff", "adaptivebc", "igraph", "Ratio", "Difference"]
    for network in settings.networks("road"):
        median = network.median_length()
        # No route is exactly this long: at the very cutoff, igraph goes by rounding.
        for radius in (steps * median * (1 + 1e-8) for steps in (10, 30, 100)):
            yield [network.name, f"{radius:.4g}", *duel(Igraph, network, settings, cutoff=radius)]


def overflow(settings: Settings) -> Rows:
    """rows of diamonds, whose path counts overflow float64, against NetworKit"""
    yield ["Graph", "adaptivebc", "NetworKit", "Ratio", "Difference"]
    row = generate.diamonds(settings.size(6_600))
    ring = _closed(row)
    both_ways = replace(
        row,
        tails=np.append(row.tails, row.heads),
        heads=np.append(row.heads, row.tails),
        directed=True,
    )
    for name, network in {"row": row, "ring": ring, "row, directed": both_ways}.items():
        yield [f"{name} ({network.vertices:,} vertices)", *duel(NetworKit, network, settings)]


def _closed(row: Network) -> Network:
    """Joining the ends makes a row of diamonds one block, so that no reduction hides the counts."""
    return replace(row, tails=np.append(row.tails, 0), heads=np.append(row.heads, row.vertices - 2))


def redone(settings: Settings) -> Rows:
    """the tasks that an engine gave up and scalar search redid, which should be none"""
    yield ["Graph", "Tasks", "Redone"]
    graphs, jobs = import_module("adaptivebc._network"), import_module("adaptivebc._run.job")
    overflowing = _closed(generate.diamonds(settings.size(6_600)))
    for network in (*settings.networks(), overflowing):
        problem = graphs.snapshot_of(network.to_networkx(), network.weight).problem()
        with jobs.Job.start_plan(problem) as plan, jobs.Job.start_scores(problem) as job:
            plan.wait()
            job.wait()
            (count,) = job.read(import_module("adaptivebc._header").REDONE_TASKS)
            yield [network.name, f"{plan.describe()['tasks']:,}", f"{count:,.0f}"]


def karate(settings: Settings) -> Rows:
    """one call on the karate club, against NetworkX"""
    yield ["Graph", "adaptivebc", "NetworkX", "Ratio", "Difference"]
    yield ["karate", *duel(NetworkX, generate.karate(), settings, repeats=200)]


def interrupt(settings: Settings) -> Rows:
    """how long Ctrl-C takes to raise KeyboardInterrupt, early and late in a call"""
    yield ["Graph", "Engine", "Interrupts", "Median", "Worst"]
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
    streets = generate.streets(settings.size(1_000_000))
    cases = [(streets, engine) for engine in ("auto", "chain", "search", "sweep")]
    cases.append((replace(generate.social(settings.size(100_000)), name="social"), "auto"))
    cases.append((generate.path(settings.size(10_000_000)), "auto"))
    OursFromEdges(generate.path(3), settings.threads).score()
    for network, engine in cases:
        contestant = OursFromEdges(network, settings.threads)
        delays = (0.01, 0.03, 0.1, 0.2, 0.4, 0.8, 2.0)
        waits = [_interrupt_after(delay, contestant, engine) for delay in delays]
        landed = [wait for wait in waits if wait is not None]
        figures = [float(np.median(landed)), max(landed)] if landed else []
        shown = [show_seconds(figure) for figure in figures] or ["-", "-"]
        yield [network.name, engine, str(len(landed)), *shown]


def shapes(settings: Settings) -> Rows:
    """shapes that would expose recursion or a quadratic step, at up to ten million vertices"""
    yield ["Shape", "Vertices", "Time", "Memory added", "Against a tenth of the size"]
    sizes = {
        generate.path: 10_000_000,
        generate.star: 10_000_000,
        generate.cycle: 10_000_000,
        generate.caterpillar: 10_000_000,
        generate.isolated: 1_000_000,
        generate.windmill: 2_000_001,
    }
    for shape, vertices in sizes.items():
        network = shape(settings.size(vertices))
        whole = time_apart(OursFromEdges, network, settings)
        tenth = time_apart(OursFromEdges, shape(settings.size(vertices // 10)), settings)
        figures = [show_time(whole), show_memory(whole), ratio(whole, tenth)]
        yield [shape.__name__, f"{network.vertices:,}", *figures]


def dask(settings: Settings) -> Rows:
    """two one-thread Dask workers on this machine against two local threads"""
    distributed = import_module("distributed")  # Slow to import, and only needed here.
    yield ["Vertices", "Two threads", "Two workers", "Speed kept", "Difference"]
    network = generate.social(settings.size(100_000))
    local, local_scores = time_here(OursFromEdges(network, 2))
    cluster = distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, distributed.Client(cluster) as client:
        OursFromEdges(generate.social(100), 1).score(client=client)
        spread, spread_scores = time_here(OursFromEdges(network, 1), client=client)
    yield [
        f"{network.vertices:,}",
        show_seconds(local),
        show_seconds(spread),
        f"{local / spread:.0%}",
        f"{difference(spread_scores, local_scores):.0e}",
    ]


def million(settings: Settings) -> Rows:
    """a street network of a million vertices, shape points included, through from_edges"""
    yield ["Vertices", "Edges", "Time", "Memory added"]
    network = generate.streets(settings.size(1_000_000), bends=6)
    timing = time_apart(OursFromEdges, network, replace(settings, limit=NO_LIMIT))
    yield [
        f"{network.vertices:,}",
        f"{len(network.tails):,}",
        show_time(timing),
        show_memory(timing),
    ]


def _interrupt_after(delay: float, contestant: Contestant, engine: str) -> float | None:
    """Seconds from a SIGINT to KeyboardInterrupt, or None if the call was over before it."""
    # Counting from when the signal is due includes any time that the timer waits for the GIL.
    timer = threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT))
    due = time.perf_counter() + delay
    try:
        timer.start()
        with suppress(MemoryError):  # A forced engine may refuse the graph.
            contestant.score(engine=engine)
        timer.cancel()
        timer.join()
    except KeyboardInterrupt:
        return time.perf_counter() - due
    return None


STUDIES = (
    scaling,
    threads,
    planner,
    cutoff,
    overflow,
    redone,
    karate,
    interrupt,
    shapes,
    dask,
    million,
)
