"""The C interface of adaptivebc.h, as Python objects."""

import ctypes
import json
import threading
from array import array
from collections.abc import Callable
from ctypes import POINTER, c_char_p, c_double, c_int32, c_int64, c_uint64, c_void_p
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from . import _library

if TYPE_CHECKING:
    from numpy.typing import NDArray

# Flat and contiguous: int32 for vertices and degrees, float64 for the rest.
Buffer: TypeAlias = "array[int] | array[float] | NDArray[Any]"
Report: TypeAlias = Callable[[float], object]

ENGINES = {"auto": 0, "chain": 1, "search": 2, "sweep": 3}

_OK, _RUNNING, _INVALID, _OUT_OF_MEMORY = range(4)
_DIRECTED, _WANT_EDGES, _ENDPOINTS, _HAS_CUTOFF, _HAS_TOLERANCE = 1, 2, 4, 8, 16
_VERTEX_SCORES, _EDGE_SCORES, _PARTIAL_SUMS = range(3)

# Python sees Ctrl-C only between foreign calls, so none may take much longer than this.
_WAIT_MILLISECONDS = 40
_ITEMS_COPIED_IN_A_WAIT = 2_000_000


@dataclass(slots=True, kw_only=True)
class Problem:
    """An adaptivebc_problem that owns its buffers, and pickles. Set tails or degrees."""

    vertex_count: int
    heads: Buffer
    tails: "Buffer | None" = None
    degrees: "Buffer | None" = None
    lengths: "Buffer | None" = None
    send: "Buffer | None" = None
    receive: "Buffer | None" = None
    directed: bool = False
    want_edges: bool = False
    endpoints: bool = False
    cutoff: float | None = None
    tolerance: float | None = None
    engine: str = "auto"
    threads: int = 0
    memory_limit: int = 0
    recipe: str | None = None


class RawScores(NamedTuple):
    """Sums over ordered pairs. edges is empty unless the problem wants them."""

    vertices: "array[float]"
    edges: "array[float]"


class InputError(ValueError):
    """The library refused a problem. edge and vertex number the culprit, or are -1."""

    edge = -1
    vertex = -1


class _Problem(ctypes.Structure):
    _fields_ = (
        ("size", c_uint64),
        ("flags", c_uint64),
        ("vertex_count", c_int64),
        ("edge_count", c_int64),
        ("tails", c_void_p),
        ("degrees", c_void_p),
        ("heads", c_void_p),
        ("lengths", c_void_p),
        ("send", c_void_p),
        ("receive", c_void_p),
        ("cutoff", c_double),
        ("tolerance", c_double),
        ("engine", c_int32),
        ("threads", c_int32),
        ("memory_limit", c_int64),
        ("recipe", c_char_p),
    )


class _Error(ctypes.Structure):
    _fields_ = (("edge", c_int64), ("vertex", c_int64), ("message", ctypes.c_char * 512))


@cache
def _declare(library: ctypes.CDLL) -> ctypes.CDLL:
    job, new_job, length, error = c_uint64, POINTER(c_uint64), POINTER(c_int64), POINTER(_Error)
    library.adaptivebc_start_scores.argtypes = (POINTER(_Problem), new_job, error)
    library.adaptivebc_start_plan.argtypes = (POINTER(_Problem), new_job, error)
    library.adaptivebc_start_shard.argtypes = (job, c_int32, c_int32, c_int32, new_job, error)
    library.adaptivebc_start_finish.argtypes = (job, c_void_p, c_int64, new_job, error)
    library.adaptivebc_wait.argtypes = (job, c_int32, POINTER(c_double), error)
    library.adaptivebc_read.argtypes = (job, c_int32, c_void_p, c_int64, length, error)
    library.adaptivebc_describe.argtypes = (job, c_char_p, c_int64, length, error)
    library.adaptivebc_cancel.argtypes = (job,)
    library.adaptivebc_release.argtypes = (job,)
    return library


class Job:
    """Work running in the library. Use it in a with statement, whose end stops and frees it."""

    def __init__(self, want_edges: bool) -> None:
        # The library writes the handle straight into the job, so no interrupt can orphan it.
        self._handle = c_uint64()
        self._want_edges = want_edges
        self._library = _declare(_library.load())

    @classmethod
    def start_scores(cls, problem: Problem) -> "Job":
        job = cls(problem.want_edges)
        job._start_problem(job._library.adaptivebc_start_scores, problem)
        return job

    @classmethod
    def start_plan(cls, problem: Problem) -> "Job":
        job = cls(problem.want_edges)
        job._start_problem(job._library.adaptivebc_start_plan, problem)
        return job

    def start_shard(self, index: int, count: int, threads: int = 0) -> "Job":
        """Start one of count equal shares of this finished plan."""
        job = Job(self._want_edges)
        start = self._library.adaptivebc_start_shard
        _call(start, self._handle, index, count, threads, job._handle)
        return job

    def start_finish(self, sums: Buffer) -> "Job":
        """Start turning the total of this plan's partial sums into scores."""
        job = Job(self._want_edges)
        start = self._library.adaptivebc_start_finish
        _call(start, self._handle, _address(sums, "d", len(sums)), len(sums), job._handle)
        return job

    def wait(self, report: Report | None = None) -> None:
        """Return when the job is done, or raise its failure. report gets the fraction done."""
        wait, fraction = self._library.adaptivebc_wait, c_double()
        while _call(wait, self._handle, _WAIT_MILLISECONDS, fraction) == _RUNNING:
            if report is not None:
                report(fraction.value)
            if not _library.is_alive(self._library):
                raise RuntimeError("this process was forked in mid-run; the run is its parent's")

    def scores(self) -> RawScores:
        """Read a finished scores job or finish job."""
        edges = self._read(_EDGE_SCORES) if self._want_edges else array("d")
        return RawScores(self._read(_VERTEX_SCORES), edges)

    def partial_sums(self) -> "array[float]":
        """Read a finished shard job."""
        return self._read(_PARTIAL_SUMS)

    def describe(self) -> dict[str, Any]:
        """Read a finished plan job: the fields of bc.Report."""
        describe, length = self._library.adaptivebc_describe, c_int64()
        _call(describe, self._handle, None, 0, length)
        text = ctypes.create_string_buffer(length.value)
        _call(describe, self._handle, text, length, None)
        description: dict[str, Any] = json.loads(text.value)
        return description

    def cancel(self) -> None:
        """Make wait fail soon, in whichever thread it runs."""
        self._library.adaptivebc_cancel(self._handle)

    def release(self) -> None:
        """Stop the job and free it. Repeating this is harmless."""
        if self._handle and _library.is_alive(self._library):
            self._library.adaptivebc_release(self._handle)
            self._handle.value = 0

    __del__ = release

    def __enter__(self) -> "Job":
        return self

    def __exit__(self, *exception: object) -> None:
        self.release()

    def _start_problem(self, start: Callable[..., int], problem: Problem) -> None:
        if problem.vertex_count + len(problem.heads) <= _ITEMS_COPIED_IN_A_WAIT:
            _call(start, _pack(problem), self._handle)
        else:
            _call_aside(lambda: _call(start, _pack(problem), self._handle))

    def _read(self, what: int) -> "array[float]":
        read, length = self._library.adaptivebc_read, c_int64()
        _call(read, self._handle, what, None, 0, length)
        values = array("d", (0.0,)) * length.value
        _call(read, self._handle, what, values.buffer_info()[0], length, None)
        return values


def _call(function: Callable[..., int], *arguments: object) -> int:
    error = _Error()
    status = function(*arguments, error)
    if status in (_OK, _RUNNING):
        return status
    raise _exception(status, error)


def _exception(status: int, error: _Error) -> Exception:
    message = error.message.decode(errors="replace")
    if status == _INVALID:
        refusal = InputError(message)
        refusal.edge, refusal.vertex = error.edge, error.vertex
        return refusal
    if status == _OUT_OF_MEMORY:
        return MemoryError(message)
    return RuntimeError(f"adaptivebc: {message}")


def _call_aside(call: Callable[[], object]) -> None:
    """Make a long foreign call in another thread, so that this one can be interrupted.

    An abandoned call keeps its buffers alive until it returns, and then drops its job.
    """
    failures: list[Exception] = []

    def run() -> None:
        try:
            call()
        except Exception as failure:
            failures.append(failure)

    thread = threading.Thread(target=run, name="adaptivebc-start")
    thread.start()
    while thread.is_alive():
        thread.join(_WAIT_MILLISECONDS / 1000)
    if failures:
        raise failures.pop()


def _pack(problem: Problem) -> _Problem:
    """The result points into the problem's buffers, so it must not outlive them."""
    vertices, edges = problem.vertex_count, len(problem.heads)
    return _Problem(
        ctypes.sizeof(_Problem),
        (_DIRECTED if problem.directed else 0)
        | (_WANT_EDGES if problem.want_edges else 0)
        | (_ENDPOINTS if problem.endpoints else 0)
        | (_HAS_CUTOFF if problem.cutoff is not None else 0)
        | (_HAS_TOLERANCE if problem.tolerance is not None else 0),
        vertices,
        edges,
        _address(problem.tails, "i", edges),
        _address(problem.degrees, "i", vertices),
        _address(problem.heads, "i", edges),
        _address(problem.lengths, "d", edges),
        _address(problem.send, "d", vertices),
        _address(problem.receive, "d", vertices),
        problem.cutoff or 0.0,
        problem.tolerance or 0.0,
        ENGINES[problem.engine],
        problem.threads,
        problem.memory_limit,
        problem.recipe.encode() if problem.recipe else None,
    )


def _address(buffer: "Buffer | None", typecode: str, length: int) -> int | None:
    """Check all that the library cannot: given a wrong buffer, it would read past the end."""
    if buffer is None:
        return None
    if isinstance(buffer, array):
        fits, address = buffer.typecode == typecode, buffer.buffer_info()[0]
    else:
        fits = buffer.dtype == typecode and buffer.ndim == 1 and buffer.flags.c_contiguous
        address = buffer.ctypes.data
    if not fits or len(buffer) != length:
        raise TypeError(f"expected a contiguous buffer of {length} items of type {typecode!r}")
    return address
