"""The job that finds the route of each row in a table of sources and targets."""

from collections.abc import Sequence
from ctypes import c_int32, c_int64, c_void_p
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _header
from .._native import PROBLEM, Function, Problem
from . import running
from .job import JOB, NEW_JOB, Job
from .matrix import SELECTION, room_beside, select
from .options import Options

# Paths are copied in batches of about so many vertices, between which Python can see Ctrl-C.
_VERTICES_AT_ONCE = 1 << 18
# A list takes so much memory by itself, and so much for each of its items.
_BYTES_PER_LIST = 64
_BYTES_PER_ITEM = 8

_start_routes = Function("adaptivebc_start_routes", PROBLEM, SELECTION, c_int32, NEW_JOB)
_read_paths = Function("adaptivebc_read_paths", JOB, c_int64, c_int64, c_void_p, c_int64)


class FoundRoutes(NamedTuple):
    """Each has an entry for each row, or is None if it was not asked for."""

    distances: NDArray[np.float64]
    along: NDArray[np.float64] | None
    paths: list[list[Any]] | None


def find_routes(
    problem: Problem,
    options: Options,
    sources: NDArray[np.int32],
    targets: NDArray[np.int32],
    nodes_for_paths: Sequence[Any] | None,
) -> FoundRoutes:
    """Find the route of each row. To get paths, give the node that each vertex stands for."""
    arguments = select(problem, sources, targets), nodes_for_paths is not None
    with running(problem, options) as report, Job.start(_start_routes, problem, *arguments) as job:
        job.wait(report)
        return FoundRoutes(
            distances=np.asarray(job.read(_header.ROUTE_DISTANCES)),
            along=None if problem.along is None else np.asarray(job.read(_header.ROUTE_ALONG)),
            paths=None if nodes_for_paths is None else _copy_paths(job, nodes_for_paths),
        )


def _copy_paths(job: Job, nodes: Sequence[Any]) -> list[list[Any]]:
    sizes = np.asarray(job.read(_header.PATH_SIZES)).astype(np.int64)
    room_beside(_BYTES_PER_LIST * len(sizes) + _BYTES_PER_ITEM * int(sizes.sum()))
    # Taken from an array of objects, all paths share the one object of each node.
    labels = np.fromiter(nodes, object, len(nodes))
    vertices_before = np.append(0, sizes.cumsum())
    # Each row counts one more, so that empty paths fill a batch too.
    batch_of_row = (vertices_before[:-1] + np.arange(len(sizes))) // _VERTICES_AT_ONCE
    first_rows = np.flatnonzero(np.diff(batch_of_row, prepend=-1)).tolist()

    paths = []
    for first, end in pairwise([*first_rows, len(sizes)]):
        bounds = (vertices_before[first : end + 1] - vertices_before[first]).tolist()
        vertices = np.empty(bounds[-1], np.int32)
        job.ask(_read_paths, first, end - first, vertices.ctypes.data, len(vertices))
        chained = labels.take(vertices).tolist()
        paths += [chained[start:stop] for start, stop in pairwise(bounds)]
    return paths
