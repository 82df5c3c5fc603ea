"""Runs a Problem in the library, in this process or on a cluster, and shows its progress.

This module runs the job that most measures use, which gives scores or totals of distances. Each
other kind of job has a module of its own. All results are raw: by vertex number, and not scaled.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from .._common.warnings import warn
from .._graph.snapshot import Snapshot
from .._native import Problem
from .job import Job, RawScores
from .options import Options
from .progress import Meter

_Result = TypeVar("_Result")


def running(problem: Problem, options: Options, graph: Snapshot | None = None) -> Meter:
    """Put the options into the problem, and return the meter of its progress.

    Run the job inside `with running(...) as report`, and pass report to Job.wait.
    """
    if graph is not None and graph.one_way and options.engine == "chain":
        raise ValueError(
            "the chain engine needs an undirected graph, and in this one an edge's length "
            "depends on its direction; use auto, search or sweep"
        )
    options.apply_to(problem)
    return Meter(options.progress)


def score(problem: Problem, options: Options, graph: Snapshot | None = None) -> RawScores:
    """Return the betweenness of the problem, as sums over ordered pairs."""
    scores = solve(problem, options, graph, Job.scores)
    warn_of_near_ties(scores.tying_tolerance)
    return scores


def solve(
    problem: Problem, options: Options, graph: Snapshot | None, read: Callable[[Job], _Result]
) -> _Result:
    """Run the problem to its end, and return what read takes from the finished job."""
    with running(problem, options, graph) as report:
        if options.client is not None:
            from . import cluster  # It imports Dask, which is optional.

            return cluster.score(problem, options.client, report, read)
        with Job.start_scores(problem) as job:
            job.wait(report)
            return read(job)


def warn_of_near_ties(tying_tolerance: float) -> None:
    """Warn unless the value of Job.tying_tolerance is 0."""
    if tying_tolerance:
        warn(
            "many routes differ by about the rounding of the lengths, so that rounding decides "
            f"the scores; pass tolerance={tying_tolerance:g} to tie them"
        )


def describe(problem: Problem, options: Options, graph: Snapshot) -> dict[str, Any]:
    """Plan the problem without scoring it, and return the fields of the Go type bc.Report."""
    with running(problem, options, graph) as report, Job.start_plan(problem) as plan:
        plan.wait(report)
        return plan.describe()
