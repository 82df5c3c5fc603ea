"""The one way from a Problem to its raw scores: here or on a cluster, with progress shown."""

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
    """Put the options into the problem. Run its job within the result, which gives a Report."""
    if graph is not None and graph.one_way and options.engine == "chain":
        raise ValueError(
            "the chain engine needs an undirected graph, and in this one an edge's length "
            "depends on its direction; use auto, search or sweep"
        )
    options.apply_to(problem)
    return Meter(options.progress)


def score(problem: Problem, options: Options, graph: Snapshot | None = None) -> RawScores:
    scores = solve(problem, options, graph, Job.scores)
    warn_of_near_ties(scores.tying_tolerance)
    return scores


def solve(
    problem: Problem, options: Options, graph: Snapshot | None, read: Callable[[Job], _Result]
) -> _Result:
    """Return what read takes from the finished job."""
    with running(problem, options, graph) as report:
        if options.client is not None:
            from . import cluster

            return cluster.score(problem, options.client, report, read)
        with Job.start_scores(problem) as job:
            job.wait(report)
            return read(job)


def warn_of_near_ties(tying_tolerance: float) -> None:
    if tying_tolerance:
        warn(
            "many routes differ by about the rounding of the lengths, so that rounding decides "
            f"the scores; pass tolerance={tying_tolerance:g} to tie them"
        )


def describe(problem: Problem, options: Options, graph: Snapshot) -> dict[str, Any]:
    """Plan without scoring, and return the fields of bc.Report."""
    with running(problem, options, graph) as report, Job.start_plan(problem) as plan:
        plan.wait(report)
        return plan.describe()
