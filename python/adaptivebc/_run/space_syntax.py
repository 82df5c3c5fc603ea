"""The jobs of an angular segment analysis, one radius after another."""

import math
from array import array
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from .. import _header
from .._graph.snapshot import Snapshot
from .._native import PROBLEM, Function
from .job import NEW_JOB, Job, Report
from .options import Options
from .progress import Meter

_start_space_syntax = Function("adaptivebc_start_space_syntax", PROBLEM, NEW_JOB)
_RESULTS = _header.SEGMENT_CHOICE, _header.SEGMENT_COUNT, _header.SEGMENT_DEPTH

# Even the smallest radius takes about this share of the time of the largest.
_LEAST_EFFORT = 0.05


def analyse_segments(
    graph: Snapshot, radii: Sequence[float], weights: Any, options: Options
) -> "list[list[array[float]]]":
    """Return the choice, count and depth within each radius. weights is None, or goes by vertex."""
    results = []
    shares = _shares_of_time(radii)
    with Meter(options.progress) as report:
        for at, radius in enumerate(radii):
            problem = graph.problem()
            problem.send = problem.receive = weights
            replace(options, cutoff=radius).apply_to(problem)
            with Job.start(_start_space_syntax, problem) as job:
                job.wait(partial(_report_within, report, sum(shares[:at]), shares[at]))
                results.append([job.read(result) for result in _RESULTS])
            report(sum(shares[: at + 1]))
    return results


def _shares_of_time(radii: Sequence[float]) -> list[float]:
    """Time grows with the area in reach. No radius at all is taken to cost as the largest does."""
    largest = max((radius for radius in radii if 0 < radius < math.inf), default=1)
    efforts = [_LEAST_EFFORT + min(radius / largest, 1) ** 2 for radius in radii]
    return [effort / sum(efforts) for effort in efforts]


def _report_within(report: Report, done_before: float, share: float, fraction: float) -> None:
    report(done_before + share * fraction)
