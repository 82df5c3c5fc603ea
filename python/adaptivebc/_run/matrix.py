"""The jobs that return distances themselves, into arrays that are made here if they fit."""

import ctypes
from ctypes import POINTER, c_int32, c_int64, c_uint64, c_void_p
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._native import PROBLEM, Function, Problem, address
from . import running
from .job import NEW_JOB, Job
from .options import Options

# None is all of them.
Vertices: TypeAlias = NDArray[np.int32] | None

_PAIR_COUNT = 80
# A result this small is made without a look at the system, which would slow the call.
_SMALL = 16 << 20
_PAIRS_AT_ONCE = 1 << 16


class _Selection(ctypes.Structure):
    _fields_ = (
        ("size", c_uint64),
        ("source_count", c_int64),
        ("sources", c_void_p),
        ("target_count", c_int64),
        ("targets", c_void_p),
    )


_SELECTION = POINTER(_Selection)
_start_matrix = Function("adaptivebc_start_matrix", PROBLEM, _SELECTION, c_void_p, c_int32, NEW_JOB)
_start_pairs = Function("adaptivebc_start_pairs", PROBLEM, _SELECTION, NEW_JOB)
_read_pairs = Function(
    "adaptivebc_read_pairs", c_uint64, c_int64, c_int64, c_void_p, c_void_p, c_void_p
)
_available_memory = Function("adaptivebc_available_memory", POINTER(c_int64))


def new_matrix(problem: Problem, shape: tuple[int, int], dtype: np.dtype[Any]) -> NDArray[Any]:
    """The system counts its memory only once it is filled, so it is taken off the problem's."""
    problem.memory_limit = _room_beside(shape[0] * shape[1] * dtype.itemsize)
    return np.empty(shape, dtype)


def fill_matrix(
    problem: Problem, options: Options, sources: Vertices, targets: Vertices, out: NDArray[Any]
) -> None:
    arguments = _select(problem, sources, targets), out.ctypes.data, out.itemsize
    with (
        running(problem, options) as report,
        Job.start_filling(out, _start_matrix, problem, *arguments) as job,
    ):
        job.wait(report)


def find_pairs(
    problem: Problem, options: Options, sources: Vertices, targets: Vertices, labels: NDArray[Any]
) -> tuple[NDArray[Any], NDArray[Any], NDArray[np.float64]]:
    """Return the labels of their sources and their targets, and their distances."""
    selection = _select(problem, sources, targets)
    with running(problem, options) as report, Job.start(_start_pairs, problem, selection) as job:
        job.wait(report)
        count = int(job.read(_PAIR_COUNT)[0])
        _room_beside(count * (2 * labels.itemsize + 8))
        ends = np.empty(count, labels.dtype), np.empty(count, labels.dtype)
        distances = np.empty(count)
        for first in range(0, count, _PAIRS_AT_ONCE):
            some = slice(first, min(first + _PAIRS_AT_ONCE, count))
            vertices = np.empty((2, some.stop - first), np.int32)
            addresses = (column.ctypes.data for column in (*vertices, distances[some]))
            job.ask(_read_pairs, first, some.stop - first, *addresses)
            for numbers, named in zip(vertices, ends, strict=True):
                labels.take(numbers, out=named[some], mode="clip")  # "raise" would copy it.
    return *ends, distances


def _select(problem: Problem, sources: Vertices, targets: Vertices) -> _Selection:
    rows, columns = (problem.vertex_count if v is None else len(v) for v in (sources, targets))
    lists = rows, address(sources, "i", rows), columns, address(targets, "i", columns)
    selection = _Selection(ctypes.sizeof(_Selection), *lists)
    selection.lists = sources, targets  # This keeps them alive through a call that is abandoned.
    return selection


def _room_beside(result: int) -> int:
    """Return the bytes that a result of so many leaves, or 0 if it is too small to matter."""
    if result <= _SMALL:
        return 0
    available = c_int64()
    _available_memory(available)
    if result >= available.value:
        raise MemoryError(
            f"the result takes {result / 2**20:,.0f} MiB of memory, "
            f"but only {available.value / 2**20:,.0f} MiB can be used"
        )
    return available.value - result
