"""Work that runs in the library: starting it, waiting for it, reading it and freeing it."""

import ctypes
import threading
from array import array
from collections.abc import Callable
from ctypes import POINTER, c_char_p, c_double, c_int32, c_int64, c_uint64, c_void_p
from typing import Any, NamedTuple, TypeAlias

from .. import _header, _library
from .._native import FEW_ITEMS, FLOAT64, PROBLEM, Buffer, Function, Problem, address, to_struct

# A Report is called now and then with the fraction of the work that is done.
Report: TypeAlias = Callable[[float], object]

# Python sees Ctrl-C only between foreign calls, so none may take much longer than this.
_WAIT_MILLISECONDS = 40

# These are the types of parameters: a job's handle, and where to store a new handle or a length.
JOB = c_uint64
NEW_JOB = POINTER(c_uint64)
_LENGTH = POINTER(c_int64)

_start_scores = Function("adaptivebc_start_scores", PROBLEM, NEW_JOB)
_start_plan = Function("adaptivebc_start_plan", PROBLEM, NEW_JOB)
_start_shard = Function("adaptivebc_start_shard", JOB, c_int32, c_int32, c_int32, NEW_JOB)
_start_finish = Function("adaptivebc_start_finish", JOB, c_void_p, c_int64, NEW_JOB)
_wait = Function("adaptivebc_wait", JOB, c_int32, POINTER(c_double))
_read = Function("adaptivebc_read", JOB, c_int32, c_void_p, c_int64, _LENGTH)
_describe = Function("adaptivebc_describe", JOB, c_char_p, c_int64, _LENGTH)


class RawScores(NamedTuple):
    """Scores as sums over ordered pairs. The edges have none unless the problem wants them."""

    vertices: "array[float]"
    edges: "array[float]"
    tying_tolerance: float
    unrouted: float


class Job:
    """Work running in the library. Use it in a with statement, whose end stops and frees it."""

    def __init__(self, want_edges: bool) -> None:
        # The library writes the handle straight into the job, so no interrupt can orphan it.
        self._handle = c_uint64()
        self._want_edges = want_edges
        self._library = _library.load()
        self._lent: object = None

    @classmethod
    def start(cls, start: Function, problem: Problem, *arguments: object) -> "Job":
        """Start any kind of job, by a function of a PROBLEM, the arguments and a NEW_JOB."""
        job = cls(problem.want_edges)
        items = problem.vertex_count + len(problem.heads) + problem.trip_count()
        if items <= FEW_ITEMS:
            start(to_struct(problem), *arguments, job._handle)
        else:
            _call_in_thread(lambda: start(to_struct(problem), *arguments, job._handle))
        return job

    @classmethod
    def start_filling(
        cls, out: object, start: Function, problem: Problem, *arguments: object
    ) -> "Job":
        """Start a job that writes to out until it is released, and so keeps out alive.

        The call is never made in another thread. After Ctrl-C that thread would still start the
        job, which would then write to an array that the user has got back.
        """
        job = cls(problem.want_edges)
        job._lent = out
        start(to_struct(problem), *arguments, job._handle)
        return job

    @classmethod
    def start_scores(cls, problem: Problem) -> "Job":
        return cls.start(_start_scores, problem)

    @classmethod
    def start_plan(cls, problem: Problem) -> "Job":
        return cls.start(_start_plan, problem)

    def start_shard(self, index: int, count: int, threads: int = 0) -> "Job":
        """Start one of count equal shares of this finished plan."""
        job = Job(self._want_edges)
        _start_shard(self._handle, index, count, threads, job._handle)
        return job

    def start_finish(self, sums: Buffer) -> "Job":
        """Start turning the total of this plan's partial sums into scores."""
        job = Job(self._want_edges)
        _start_finish(self._handle, address(sums, FLOAT64, len(sums)), len(sums), job._handle)
        return job

    def wait(self, report: Report | None = None) -> None:
        """Return when the job is done, or raise its failure. Report its progress meanwhile."""
        fraction = c_double()
        while _wait(self._handle, _WAIT_MILLISECONDS, fraction) == _header.RUNNING:
            if report is not None:
                report(fraction.value)
            if not _library.is_alive(self._library):
                raise RuntimeError("this process was forked in mid-run; the run is its parent's")

    def scores(self) -> RawScores:
        """Read a finished scores job or finish job."""
        edges = self.read(_header.EDGE_SCORES) if self._want_edges else array("d")
        vertices = self.read(_header.VERTEX_SCORES)
        unrouted = self._read_one(_header.UNROUTED)
        return RawScores(vertices, edges, self.tying_tolerance(), unrouted)

    def tying_tolerance(self) -> float:
        """Return a tolerance that ties the routes which rounding told apart, or 0 if few were."""
        return self._read_one(_header.TYING_TOLERANCE)

    def partial_sums(self) -> "array[float]":
        """Read a finished shard job."""
        return self.read(_header.PARTIAL_SUMS)

    def read(self, result: int) -> "array[float]":
        """Copy one result of a finished job, such as _header.VERTEX_SCORES."""
        length = c_int64()
        _read(self._handle, result, None, 0, length)  # Without a buffer, this only sets the length.
        values = array("d", (0.0,)) * length.value
        _read(self._handle, result, address(values, FLOAT64, len(values)), length, None)
        return values

    def ask(self, function: Function, *arguments: object) -> None:
        """Call a function of the library with this job's handle, followed by the arguments."""
        function(self._handle, *arguments)

    def _read_one(self, result: int) -> float:
        value = c_double()
        _read(self._handle, result, ctypes.byref(value), 1, None)
        return value.value

    def describe(self) -> dict[str, Any]:
        """Return the fields of the Go type bc.Report for a finished plan job."""
        import json  # Few calls need it, and it would add a tenth to the time of our import.

        length = c_int64()
        _describe(self._handle, None, 0, length)
        text = ctypes.create_string_buffer(length.value)
        _describe(self._handle, text, length, None)
        description: dict[str, Any] = json.loads(text.value)
        return description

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


def _call_in_thread(call: Callable[[], object]) -> None:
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
