"""How Python calls the C interface: the problem that it passes, and failures as exceptions.

_header.py has the interface's numbers and structs, and _run/job.py has its jobs.
"""

import ctypes
from array import array
from ctypes import POINTER, c_int32, c_int64, c_void_p
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from . import _header, _library

if TYPE_CHECKING:
    from numpy.typing import NDArray

# A buffer is flat and contiguous. It holds int32 for vertices and degrees, and otherwise float64.
Buffer: TypeAlias = "array[int] | array[float] | NDArray[Any]"

# The codes of those two types, which the array module and NumPy share.
INT32 = "i"
FLOAT64 = "d"

LARGEST_INT64 = 2**63 - 1

ENGINES = {
    "auto": _header.ENGINE_AUTO,
    "chain": _header.ENGINE_CHAIN,
    "search": _header.ENGINE_SEARCH,
    "sweep": _header.ENGINE_SWEEP,
}

# A graph of up to this many vertices, edges and trips is within the library's limits, and is copied
# so quickly that the wait does not hold up Ctrl-C, which Python sees only between foreign calls.
FEW_ITEMS = 2_000_000

_EXCEPTION_BY_STATUS = {_header.INVALID: ValueError, _header.OUT_OF_MEMORY: MemoryError}


class Trips(NamedTuple):
    """Trip i sends amounts[i] from the vertex origins[i] to the vertex destinations[i]."""

    origins: Buffer
    destinations: Buffer
    amounts: Buffer


@dataclass(slots=True, kw_only=True)
class Problem:
    """An adaptivebc_problem that owns its buffers and can be pickled.

    The header explains the fields. Give either the tail of each edge or, if the edges are sorted by
    tail, the degree of each vertex.
    """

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
    along: "Buffer | None" = None
    directed: bool = False
    want_edges: bool = False
    want_vitality: bool = False
    endpoints: bool = False
    trips: Trips | None = None
    decay: float = 0.0
    cutoff: float | None = None
    tolerance: float | None = None
    engine: str = "auto"
    threads: int = 0
    memory_limit: int = 0
    recipe: str | None = None
    # These bits of the header's flags ask for totals of distances in place of scores.
    distance_flags: int = 0

    def trip_count(self) -> int:
        return len(self.trips.amounts) if self.trips else 0

    def buffer_bytes(self) -> int:
        """Return the memory that the problem's buffers take."""
        buffers = [self.heads, self.tails, self.degrees, self.lengths, self.send, self.receive]
        buffers += [self.zones, self.line_ends, self.line_lengths, self.along, *(self.trips or ())]
        return sum(len(buffer) * buffer.itemsize for buffer in buffers if buffer is not None)


class Function:
    """A function of the library, declared by its name and the types of its parameters.

    The last parameter is always an adaptivebc_error, so neither the declaration nor a call gives
    it. A call returns the status OK or RUNNING, and raises an exception for any other. Declaring a
    function does not load the library.
    """

    def __init__(self, name: str, *parameter_types: Any) -> None:
        self._name = name
        self._parameter_types = (*parameter_types, POINTER(_header.ErrorStruct))
        # The library and its function are one tuple, so that no thread sees one without the other.
        self._bound: tuple[ctypes.CDLL | None, Any] = None, None

    def __call__(self, *arguments: object) -> int:
        library, function = self._bound
        if library is not _library.load():  # This is the first call, or the first since a fork.
            library = _library.load()
            function = library[self._name]
            function.argtypes = self._parameter_types
            self._bound = library, function
        error = _header.ErrorStruct()
        status: int = function(*arguments, error)
        if status in (_header.OK, _header.RUNNING):
            return status
        message = error.message.decode(errors="replace")
        if status in _EXCEPTION_BY_STATUS:
            raise _EXCEPTION_BY_STATUS[status](message)
        raise RuntimeError(f"adaptivebc: {message}")


# This is the type of a parameter that takes the result of to_struct.
PROBLEM = POINTER(_header.ProblemStruct)

_check_size = Function("adaptivebc_check_size", c_int64, c_int64)
_is_symmetric = Function(
    "adaptivebc_is_symmetric", c_int64, c_int64, c_void_p, c_void_p, c_void_p, POINTER(c_int32)
)


def check_size(vertex_count: int, edge_count: int) -> None:
    """Raise the error that a job of this size would end in, before anything is allocated for it."""
    if vertex_count + edge_count > FEW_ITEMS:
        _check_size(min(vertex_count, LARGEST_INT64), edge_count)


def is_symmetric(degrees: Buffer, heads: Buffer, lengths: "Buffer | None") -> bool:
    """Tell whether each edge pairs up with a reverse edge of the same length."""
    vertex_count = len(degrees)
    edge_count = len(heads)
    answer = c_int32()
    _is_symmetric(
        vertex_count,
        edge_count,
        address(degrees, INT32, vertex_count),
        address(heads, INT32, edge_count),
        address(lengths, FLOAT64, edge_count),
        answer,
    )
    return bool(answer)


def to_struct(problem: Problem) -> _header.ProblemStruct:
    """Lay a problem out for C. The struct points into its buffers, and must not outlive them."""
    vertex_count = problem.vertex_count
    edge_count = len(problem.heads)
    trip_count = problem.trip_count()
    zone_count = 0 if problem.zones is None else len(problem.zones)
    origins, destinations, amounts = problem.trips or (None, None, None)
    return _header.ProblemStruct(
        size=ctypes.sizeof(_header.ProblemStruct),
        flags=_flags(problem),
        vertex_count=vertex_count,
        edge_count=edge_count,
        tails=address(problem.tails, INT32, edge_count),
        degrees=address(problem.degrees, INT32, vertex_count),
        heads=address(problem.heads, INT32, edge_count),
        lengths=address(problem.lengths, FLOAT64, edge_count),
        send=address(problem.send, FLOAT64, vertex_count),
        receive=address(problem.receive, FLOAT64, vertex_count),
        cutoff=problem.cutoff or 0.0,
        tolerance=problem.tolerance or 0.0,
        engine=ENGINES[problem.engine],
        threads=problem.threads,
        memory_limit=problem.memory_limit,
        recipe=problem.recipe.encode() if problem.recipe else None,
        decay=problem.decay,
        trip_count=trip_count,
        origins=address(origins, INT32, trip_count),
        destinations=address(destinations, INT32, trip_count),
        amounts=address(amounts, FLOAT64, trip_count),
        zone_count=zone_count,
        zones=address(problem.zones, INT32, zone_count),
        line_ends=address(problem.line_ends, INT32, edge_count),
        line_lengths=address(problem.line_lengths, FLOAT64, vertex_count),
        along=address(problem.along, FLOAT64, edge_count),
    )


def _flags(problem: Problem) -> int:
    is_set = {
        _header.DIRECTED: problem.directed,
        _header.WANT_EDGES: problem.want_edges,
        _header.WANT_VITALITY: problem.want_vitality,
        _header.ENDPOINTS: problem.endpoints,
        _header.HAS_TRIPS: problem.trips is not None,
        _header.HAS_CUTOFF: problem.cutoff is not None,
        _header.HAS_TOLERANCE: problem.tolerance is not None,
    }
    return problem.distance_flags | sum(flag for flag in is_set if is_set[flag])


def address(buffer: "Buffer | None", typecode: str, length: int) -> int | None:
    """Return where a buffer starts in memory, after checking its type and its length.

    The library cannot check those, and would read past the end of a wrong buffer.
    """
    if buffer is None:
        return None
    if isinstance(buffer, array):
        has_layout = buffer.typecode == typecode
        start, _ = buffer.buffer_info()
    else:
        has_layout = buffer.dtype == typecode and buffer.ndim == 1 and buffer.flags.c_contiguous
        start = buffer.ctypes.data
    if not has_layout or len(buffer) != length:
        raise TypeError(f"expected a contiguous buffer of {length} items of type {typecode!r}")
    return start
