"""The jobs that score groups of vertices, and pick one. Scores are sums over ordered pairs."""

from array import array
from ctypes import c_int32, c_int64, c_void_p

from .. import _header
from .._graph.snapshot import Snapshot
from .._native import PROBLEM, Function
from . import running, warn_of_near_ties
from .job import NEW_JOB, Job
from .options import Options

_start_groups = Function("adaptivebc_start_groups", PROBLEM, c_int64, c_void_p, c_void_p, NEW_JOB)
_start_prominent = Function(
    "adaptivebc_start_prominent_group", PROBLEM, c_int64, c_int64, c_void_p, NEW_JOB
)


def score_groups(
    graph: Snapshot, groups: "list[array[int]]", options: Options, *, endpoints: bool
) -> "array[float]":
    """Return the score of each group."""
    sizes = array("i", map(len, groups))
    members = array("i")
    for group in groups:
        members += group
    arguments = len(groups), _pointer(sizes), _pointer(members)
    scores, _ = _run_job(_start_groups, arguments, graph, options, endpoints)
    return scores


def pick_group(
    graph: Snapshot, size: int, excluded: "array[int]", options: Options, *, endpoints: bool
) -> tuple[float, list[int]]:
    """Pick a group greedily. Return its score, and its vertices in the order of their picking."""
    arguments = size, len(excluded), _pointer(excluded)
    (score,), members = _run_job(_start_prominent, arguments, graph, options, endpoints)
    return score, list(map(int, members))


def _pointer(vertices: "array[int]") -> object:
    """Return a pointer that keeps the array alive, even through a call that Ctrl-C abandons."""
    return (c_int32 * len(vertices)).from_buffer(vertices)


def _run_job(
    start: Function,
    arguments: tuple[object, ...],
    graph: Snapshot,
    options: Options,
    endpoints: bool,
) -> "tuple[array[float], array[float]]":
    """Return the scores of the groups, and the vertices that the job picked, if any."""
    problem = graph.problem()
    problem.endpoints = endpoints
    with running(problem, options, graph) as report, Job.start(start, problem, *arguments) as job:
        job.wait(report)
        scores = job.read(_header.GROUP_SCORES)
        members = job.read(_header.GROUP_MEMBERS)
        tying_tolerance = job.tying_tolerance()
    warn_of_near_ties(tying_tolerance)
    return scores, members
