"""The jobs that take nothing but a graph: local efficiency, the diameter and the radius."""

from array import array

from .. import _header
from .._graph.snapshot import Snapshot
from .._native import PROBLEM, Function
from . import running
from .job import NEW_JOB, Job
from .options import Options

_start_local_efficiency = Function("adaptivebc_start_local_efficiency", PROBLEM, NEW_JOB)
_start_diameter = Function("adaptivebc_start_diameter", PROBLEM, NEW_JOB)
_start_radius = Function("adaptivebc_start_radius", PROBLEM, NEW_JOB)


def local_efficiencies(graph: Snapshot, options: Options) -> "array[float]":
    """Return the local efficiency of each vertex."""
    return _run_job(_start_local_efficiency, graph, options, _header.LOCAL_EFFICIENCY)


def extreme_eccentricity(graph: Snapshot, options: Options, *, least: bool) -> float | None:
    """Return the radius if least, else the diameter; or None if the graph is not connected."""
    start = _start_radius if least else _start_diameter
    distance, vertex, _searches = _run_job(start, graph, options, _header.EXTREME)
    return None if vertex < 0 else distance


def _run_job(start: Function, graph: Snapshot, options: Options, result: int) -> "array[float]":
    problem = graph.problem()
    with running(problem, options) as report, Job.start(start, problem) as job:
        job.wait(report)
        return job.read(result)
