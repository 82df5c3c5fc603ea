"""The jobs that return the distances themselves, as a matrix or as a list of pairs."""

import ctypes
from ctypes import POINTER, c_int32, c_int64, c_void_p
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _header
from .._native import INT32, LARGEST_INT64, PROBLEM, Function, Problem, address
from . import running
from .job import JOB, NEW_JOB, Job
from .options import Options

# These are the numbers of some vertices. None stands for all of them, in order.
Vertices: TypeAlias = NDArray[np.int32] | None

# Asking how much memory is free would slow a small call, so it is not done up to this size.
_SMALL_RESULT_BYTES = 16 << 20
# Pairs are copied in batches, so that their vertex numbers take little memory beside their labels.
_PAIRS_AT_ONCE = 1 << 16

SELECTION = POINTER(_header.SelectionStruct)
_start_matrix = Function("adaptivebc_start_matrix", PROBLEM, SELECTION, c_void_p, c_int32, NEW_JOB)
_start_pairs = Function("adaptivebc_start_pairs", PROBLEM, SELECTION, NEW_JOB)
_start_nearest = Function("adaptivebc_start_nearest", PROBLEM, SELECTION, c_int64, NEW_JOB)
_read_pairs = Function("adaptivebc_read_pairs", JOB, c_int64, c_int64, c_void_p, c_void_p, c_void_p)
_available_memory = Function("adaptivebc_available_memory", POINTER(c_int64))


def new_matrix(problem: Problem, shape: tuple[int, int], dtype: np.dtype[Any]) -> NDArray[Any]:
    """Allocate a matrix if it fits, and limit the problem to the memory that it leaves.

    The system counts the matrix only as it is filled, so the library would take its room for free.
    """
    rows, columns = shape
    problem.memory_limit = room_beside(rows * columns * dtype.itemsize)
    return np.empty(shape, dtype)


def fill_matrix(
    problem: Problem, options: Options, sources: Vertices, targets: Vertices, out: NDArray[Any]
) -> None:
    """Write the distances into out, which has a row for each source."""
    arguments = select(problem, sources, targets), out.ctypes.data, out.itemsize
    with (
        running(problem, options) as report,
        Job.start_filling(out, _start_matrix, problem, *arguments) as job,
    ):
        job.wait(report)


def find_pairs(
    problem: Problem, options: Options, sources: Vertices, targets: Vertices, labels: NDArray[Any]
) -> tuple[NDArray[Any], NDArray[Any], NDArray[np.float64]]:
    """Return the source's label, the target's label and the distance of each pair in reach."""
    selection = select(problem, sources, targets)
    with running(problem, options) as report, Job.start(_start_pairs, problem, selection) as job:
        job.wait(report)
        return _copy_pairs(job, labels)


def find_nearest(
    problem: Problem,
    options: Options,
    sources: Vertices,
    targets: Vertices,
    k: int,
    labels: NDArray[Any],
) -> tuple[NDArray[Any], NDArray[Any], NDArray[np.float64]]:
    """Return the columns of find_pairs for each source and its k nearest targets."""
    arguments = select(problem, sources, targets), min(k, LARGEST_INT64)
    with running(problem, options) as report, Job.start(_start_nearest, problem, *arguments) as job:
        job.wait(report)
        return _copy_pairs(job, labels)


def _copy_pairs(
    job: Job, labels: NDArray[Any]
) -> tuple[NDArray[Any], NDArray[Any], NDArray[np.float64]]:
    count = int(job.read(_header.PAIR_COUNT)[0])
    bytes_per_pair = 2 * labels.itemsize + np.dtype(np.float64).itemsize
    room_beside(count * bytes_per_pair)
    source_labels = np.empty(count, labels.dtype)
    target_labels = np.empty(count, labels.dtype)
    distances = np.empty(count, np.float64)
    for first in range(0, count, _PAIRS_AT_ONCE):
        size = min(_PAIRS_AT_ONCE, count - first)
        batch = slice(first, first + size)
        sources, targets = np.empty((2, size), np.int32)
        addresses = sources.ctypes.data, targets.ctypes.data, distances[batch].ctypes.data
        job.ask(_read_pairs, first, size, *addresses)
        # No number needs clipping, but in its default mode take would make a copy of out.
        labels.take(sources, out=source_labels[batch], mode="clip")
        labels.take(targets, out=target_labels[batch], mode="clip")
    return source_labels, target_labels, distances


def select(problem: Problem, sources: Vertices, targets: Vertices) -> _header.SelectionStruct:
    source_count = problem.vertex_count if sources is None else len(sources)
    target_count = problem.vertex_count if targets is None else len(targets)
    selection = _header.SelectionStruct(
        size=ctypes.sizeof(_header.SelectionStruct),
        source_count=source_count,
        sources=address(sources, INT32, source_count),
        target_count=target_count,
        targets=address(targets, INT32, target_count),
    )
    # This keeps the arrays alive, even through a call that Ctrl-C abandons.
    selection.arrays = sources, targets
    return selection


def room_beside(result_bytes: int) -> int:
    """Return the bytes of memory that a result leaves free, or raise if it does not fit.

    For a small result this returns 0, which as a problem's memory_limit means no limit.
    """
    if result_bytes <= _SMALL_RESULT_BYTES:
        return 0
    available = c_int64()
    _available_memory(available)
    if result_bytes >= available.value:
        raise MemoryError(
            f"the result takes {result_bytes / 2**20:,.0f} MiB of memory, "
            f"but only {available.value / 2**20:,.0f} MiB can be used"
        )
    return available.value - result_bytes
