"""The problem and the calling convention of adaptivebc.h. Its jobs are in _run/job.py."""

import ctypes
from array import array
from ctypes import POINTER, c_char_p, c_double, c_int32, c_int64, c_uint64, c_void_p
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from . import _library

if TYPE_CHECKING:
    from numpy.typing import NDArray

# Flat and contiguous: int32 for vertices and degrees, float64 for the rest.
Buffer: TypeAlias = "array[int] | array[float] | NDArray[Any]"

ENGINES = {"auto": 0, "chain": 1, "search": 2, "sweep": 3}

_OK, RUNNING, _INVALID, _OUT_OF_MEMORY = range(4)
_EXCEPTIONS = {_INVALID: ValueError, _OUT_OF_MEMORY: MemoryError}
_DIRECTED, _WANT_EDGES, _ENDPOINTS, _HAS_CUTOFF, _HAS_TOLERANCE = 1, 2, 4, 8, 16
_HAS_TRIPS = 64

# Python sees Ctrl-C only between foreign calls, and a call on up to so many items ends soon enough.
FEW_ITEMS = 2_000_000


class Trips(NamedTuple):
    origins: Buffer
    destinations: Buffer
    amounts: Buffer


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
    zones: "Buffer | None" = None
    line_ends: "Buffer | None" = None
    line_lengths: "Buffer | None" = None
    directed: bool = False
    want_edges: bool = False
    endpoints: bool = False
    trips: Trips | None = None
    decay: float = 0.0
    cutoff: float | None = None
    tolerance: float | None = None
    engine: str = "auto"
    threads: int = 0
    memory_limit: int = 0
    recipe: str | None = None
    # The flags that ask for totals of distances in place of scores.
    distances: int = 0

    def trip_count(self) -> int:
        return len(self.trips.amounts) if self.trips else 0

    def buffer_bytes(self) -> int:
        buffers = [self.heads, self.tails, self.degrees, self.lengths, self.send, self.receive]
        buffers += [self.zones, self.line_ends, self.line_lengths, *(self.trips or ())]
        return sum(len(buffer) * buffer.itemsize for buffer in buffers if buffer is not None)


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
        ("decay", c_double),
        ("trip_count", c_int64),
        ("origins", c_void_p),
        ("destinations", c_void_p),
        ("amounts", c_void_p),
        ("zone_count", c_int64),
        ("zones", c_void_p),
        ("line_ends", c_void_p),
        ("line_lengths", c_void_p),
    )


class _Error(ctypes.Structure):
    _fields_ = (("edge", c_int64), ("vertex", c_int64), ("message", ctypes.c_char * 512))


class Function:
    """A function of the library whose last parameter, left out here, is an adaptivebc_error.

    Any module may declare one. Calling it returns the status, or raises the failure.
    """

    def __init__(self, name: str, *parameters: Any) -> None:
        self._name, self._parameters = name, (*parameters, POINTER(_Error))
        self._bound: tuple[ctypes.CDLL | None, Any] = None, None

    def __call__(self, *arguments: object) -> int:
        library, function = self._bound
        if library is not _library.load():  # A forked child has its own.
            library = _library.load()
            function = library[self._name]
            function.argtypes = self._parameters
            self._bound = library, function
        error = _Error()
        status: int = function(*arguments, error)
        if status in (_OK, RUNNING):
            return status
        message = error.message.decode(errors="replace")
        if status in _EXCEPTIONS:
            raise _EXCEPTIONS[status](message)
        raise RuntimeError(f"adaptivebc: {message}")


# The type of a parameter that takes to_struct(problem).
PROBLEM = POINTER(_Problem)

_check_size = Function("adaptivebc_check_size", c_int64, c_int64)
_is_symmetric = Function(
    "adaptivebc_is_symmetric", c_int64, c_int64, c_void_p, c_void_p, c_void_p, POINTER(c_int32)
)


def check_size(vertices: int, edges: int) -> None:
    """Raise as a job of this size would, before anything is allocated for it."""
    if vertices + edges > FEW_ITEMS:
        _check_size(min(vertices, 2**63 - 1), edges)


def is_symmetric(degrees: Buffer, heads: Buffer, lengths: "Buffer | None") -> bool:
    """Tell whether the edges pair up with their reverses, of the same length."""
    vertices, edges, answer = len(degrees), len(heads), c_int32()
    addresses = address(degrees, "i", vertices), address(heads, "i", edges)
    _is_symmetric(vertices, edges, *addresses, address(lengths, "d", edges), answer)
    return bool(answer)


def to_struct(problem: Problem) -> _Problem:
    """The result points into the problem's buffers, so it must not outlive them."""
    vertices, edges, trips = problem.vertex_count, len(problem.heads), problem.trip_count()
    origins, destinations, amounts = problem.trips or (None, None, None)
    zones = 0 if problem.zones is None else len(problem.zones)
    return _Problem(
        ctypes.sizeof(_Problem),
        (_DIRECTED if problem.directed else 0)
        | (_WANT_EDGES if problem.want_edges else 0)
        | (_ENDPOINTS if problem.endpoints else 0)
        | (_HAS_TRIPS if problem.trips is not None else 0)
        | (_HAS_CUTOFF if problem.cutoff is not None else 0)
        | (_HAS_TOLERANCE if problem.tolerance is not None else 0)
        | problem.distances,
        vertices,
        edges,
        address(problem.tails, "i", edges),
        address(problem.degrees, "i", vertices),
        address(problem.heads, "i", edges),
        address(problem.lengths, "d", edges),
        address(problem.send, "d", vertices),
        address(problem.receive, "d", vertices),
        problem.cutoff or 0.0,
        problem.tolerance or 0.0,
        ENGINES[problem.engine],
        problem.threads,
        problem.memory_limit,
        problem.recipe.encode() if problem.recipe else None,
        problem.decay,
        trips,
        address(origins, "i", trips),
        address(destinations, "i", trips),
        address(amounts, "d", trips),
        zones,
        address(problem.zones, "i", zones),
        address(problem.line_ends, "i", edges),
        address(problem.line_lengths, "d", vertices),
    )


def address(buffer: "Buffer | None", typecode: str, length: int) -> int | None:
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
