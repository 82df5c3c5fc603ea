"""Studies of the planner: whether it picks the best engine, and what it forecasts."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib import import_module
from itertools import chain

import numpy as np

from .. import generate
from ..contestants import Ours
from ..network import Network
from ..report import show_factor, show_seconds, show_time
from ..runner import NO_LIMIT, Runner, Timing
from ..settings import Settings
from ..timing import Rows, best_run, ratio, take_turns

_LONGEST_WHOLE_CALL = 5  # times --patience, in estimated seconds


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


def forecast(settings: Settings) -> Rows:
    """the time that explain gives against the real one, also on hard and huge shapes"""
    library = import_module("adaptivebc")
    yield ["Graph", "Cutoff in median edges", "Estimate", "Time", "Estimate / real"]
    for network in chain(settings.networks(), settings.hard_networks(), _huge_networks(settings)):
        graph = network.to_adaptivebc()
        for edges in (None, 5, 10) if network.family == "road" else (None,):
            options = {"cutoff": edges and edges * network.median_length()}
            options["threads"] = settings.threads
            estimate = library.explain(graph, **options).seconds
            shards = math.ceil(estimate / (_LONGEST_WHOLE_CALL * settings.patience))
            if shards > 1 and edges is None:
                mark, seconds = "~", _time_by_one_shard(network, shards, settings.threads)
            else:
                call = partial(library.betweenness_centrality, graph, progress=False, **options)
                mark, (seconds, _) = "", best_run(call)
            times = show_seconds(estimate), mark + show_seconds(seconds)
            yield [network.name, str(edges or ""), *times, show_factor(estimate / seconds)]


def _time_by_one_shard(network: Network, shards: int, threads: int) -> float:
    """A shard takes every n-th task. The first tasks alone would mislead, as they are quick."""
    problem = import_module("adaptivebc._native").Problem(
        vertex_count=network.vertices,
        tails=network.tails.astype(np.int32),
        heads=network.heads.astype(np.int32),
        lengths=network.lengths,
        directed=network.directed,
        threads=threads,
    )

    def time_shard(index: int, count: int) -> float:
        start = time.perf_counter()
        with plan.start_shard(index, count, threads) as shard:
            shard.wait()
        return time.perf_counter() - start

    start = time.perf_counter()
    with import_module("adaptivebc._run.job").Job.start_plan(problem) as plan:
        plan.wait()
        planning = time.perf_counter() - start
        tasks = plan.describe()["tasks"]
        preparing = time_shard(tasks, tasks + 1)  # A shard beyond the last task only prepares.
        shards = max(1, min(shards, tasks // (2 * threads)))  # Every thread must have work.
        return planning + preparing + shards * time_shard(shards // 2, shards)


def _huge_networks(settings: Settings) -> Iterator[Network]:
    """Graphs far beyond the caches."""
    for make, vertices in ((generate.streets, 1_000_000), (generate.social, 200_000)):
        name = f"huge {make.__name__}"
        yield replace(make(settings.size(vertices)), name=name, family="huge")


STUDIES = (planner, forecast)
