"""The jobs that take little but a graph, such as local efficiency and the diameter."""

from array import array
from ctypes import c_double

from .. import _header
from .._common.chunks import to_dict
from .._graph.snapshot import Snapshot
from .._native import PROBLEM, Function
from . import running, warn_of_near_ties
from .job import NEW_JOB, Job
from .options import Options

_start_local_efficiency = Function("adaptivebc_start_local_efficiency", PROBLEM, NEW_JOB)
_start_load_centrality = Function("adaptivebc_start_load_centrality", PROBLEM, NEW_JOB)
_start_histogram = Function("adaptivebc_start_histogram", PROBLEM, c_double, NEW_JOB)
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


def load_centralities(graph: Snapshot, options: Options) -> "array[float]":
    """Return the load centrality of each vertex, as a sum over ordered pairs."""
    problem = graph.problem()
    with running(problem, options) as report, Job.start(_start_load_centrality, problem) as job:
        job.wait(report)
        scores = job.read(_header.LOAD_CENTRALITY)
        (tying_tolerance,) = job.read(_header.TYING_TOLERANCE)
    warn_of_near_ties(tying_tolerance)
    return scores


def pairs_by_bin(graph: Snapshot, options: Options, width: float | None) -> dict[int, int]:
    """Return the number of pairs in each bin that has any, by the bins' rising numbers."""
    problem = graph.problem()
    with (
        running(problem, options) as report,
        Job.start(_start_histogram, problem, width or 0.0) as job,
    ):
        job.wait(report)
        bins = job.read(_header.HISTOGRAM_BINS)
        pairs = job.read(_header.HISTOGRAM_PAIRS)
    return to_dict(zip(map(int, bins), map(int, pairs), strict=True))


def _run_job(start: Function, graph: Snapshot, options: Options, result: int) -> "array[float]":
    problem = graph.problem()
    with running(problem, options) as report, Job.start(start, problem) as job:
        job.wait(report)
        return job.read(result)
