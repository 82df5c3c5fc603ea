"""Studies that hold the memory estimate against measured peaks. A peak above it fails the run."""

from __future__ import annotations

from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np

from .. import generate
from ..contestants import Contestant, Ours
from ..network import Network
from ..report import show_factor
from ..runner import NO_LIMIT, Runner
from ..settings import Settings
from ..timing import Rows

_MIB = 1 << 20


class _Planning(Ours):
    def score(self, **options: Any) -> Any:
        return self.explain()


class _Limited(Contestant):
    """Scores from 200 sources under the library's own memory limit, as a Dask worker does."""

    name = "adaptivebc, limited"

    def build(self) -> None:
        self.jobs = import_module("adaptivebc._run.job").Job
        network = self.network
        send = np.zeros(network.vertices)
        send[:: max(1, network.vertices // 200)] = 1
        self.problem = import_module("adaptivebc._native").Problem(
            vertex_count=network.vertices,
            tails=network.tails.astype(np.int32),
            heads=network.heads.astype(np.int32),
            lengths=network.lengths,
            directed=network.directed,
            send=send,
            threads=self.threads,
        )

    def score(self, **options: Any) -> Any:
        with self.jobs.start_scores(replace(self.problem, **options)) as job:
            job.wait()

    def plan(self, memory_limit: int) -> Any:
        with self.jobs.start_plan(replace(self.problem, memory_limit=memory_limit)) as job:
            job.wait()
            return job.describe()


def memory(settings: Settings) -> Rows:
    """the estimate of explain against the peaks of planning and of the whole call"""
    yield ["Graph", "Estimate", "Peak of planning", "Peak of the call", "Peak / estimate"]
    exceeded = []
    for network in settings.networks():
        estimate = Ours(network, settings.threads).explain().bytes
        peaks = [_peak(kind, network, settings) for kind in (_Planning, Ours)]
        exceeded += [network.name] * (max(peaks) > estimate)
        yield [network.name, *map(_show, [estimate, *peaks]), show_factor(max(peaks) / estimate)]
    if exceeded:
        raise SystemExit(f"The peak is above the estimate on: {', '.join(exceeded)}")


def memory_limits(settings: Settings) -> Rows:
    """a 400 by 400 grid with lengths and 200 sources, under ever tighter memory limits"""
    grid = generate.grid(settings.size(160_000))
    grid = replace(grid, lengths=np.random.default_rng(0).uniform(1, 2, len(grid.tails)))
    yield ["Limit", "Method", "Threads", "Estimate", "Peak", "Peak / estimate"]
    exceeded = []
    for limit in (size * _MIB for size in (2048, 1024, 512, 256, 128, 64)):
        try:
            plan = _Limited(grid, settings.threads).plan(limit)
        except MemoryError:
            yield [_show(limit), "MemoryError", "", "", "", ""]
            continue
        estimate, peak = plan["bytes"], _peak(_Limited, grid, settings, memory_limit=limit)
        exceeded += [_show(limit)] * (peak > estimate)
        way = [plan["largest_blocks"][0]["method"], str(plan["threads"])]
        yield [_show(limit), *way, _show(estimate), _show(peak), show_factor(peak / estimate)]
    if exceeded:
        raise SystemExit(f"The peak is above the estimate under: {', '.join(exceeded)}")


def _peak(kind: type[Contestant], network: Network, settings: Settings, **options: Any) -> int:
    """The resident memory that the first call adds to a fresh process."""
    with Runner(kind, network, settings.threads) as runner:
        timing = runner.measure(NO_LIMIT, repeats=1, **options)
    if timing.added_bytes is None:
        raise SystemExit(timing.failure or "This study needs Linux's record of peak memory.")
    return timing.added_bytes


def _show(size: int) -> str:
    return f"{size / _MIB:,.0f} MiB"


STUDIES = (memory, memory_limits)
