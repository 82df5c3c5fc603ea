"""The keywords that every scoring function shares, checked before any work is done."""

import math
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from .._native import ENGINES, Problem
from .._read.values import to_integer, to_number
from .job import Report

Engine: TypeAlias = Literal["auto", "chain", "search", "sweep"]
Progress: TypeAlias = bool | Report | None
# A client is a dask.distributed.Client. To name that would make type checking depend on Dask.
Client: TypeAlias = Any

# The C interface takes the number of threads as an int32.
_MOST_THREADS = 2**31 - 1


@dataclass(slots=True, kw_only=True)
class Options:
    """The values of the shared keywords. Making one raises for any value that is bad."""

    threads: int | None = None
    engine: Engine = "auto"
    cutoff: float | None = None
    decay: float | None = None
    tolerance: float | None = None
    progress: Progress = None
    client: Client = None

    def __post_init__(self) -> None:
        if self.threads is not None:
            self.threads = to_integer("threads", self.threads)
            if self.threads < 1:
                raise ValueError(
                    f"threads is {self.threads}; it must be at least 1, or None for all cores"
                )
        if not isinstance(self.engine, str) or self.engine not in ENGINES:
            names = ", ".join(map(repr, ENGINES))
            raise ValueError(f"engine is {self.engine!r}; it must be one of {names}")
        if self.cutoff is not None:
            self.cutoff = to_number("cutoff", self.cutoff)
            if not self.cutoff >= 0:
                raise ValueError(f"cutoff is {self.cutoff}; it must be at least 0, or None")
        if self.decay is not None:
            self.decay = to_number("decay", self.decay)
            if not 0 <= self.decay < math.inf:
                raise ValueError(f"decay is {self.decay}; it must be finite and at least 0")
        if self.tolerance is not None:
            self.tolerance = to_number("tolerance", self.tolerance)
            if not 0 <= self.tolerance < 1:
                raise ValueError(
                    f"tolerance is {self.tolerance}; it must be at least 0 and below 1"
                )
        if not (isinstance(self.progress, bool | None) or callable(self.progress)):
            raise TypeError(
                f"progress is {self.progress!r}; it must be None, True, False or a callable"
            )

    def apply_to(self, problem: Problem) -> None:
        """Copy into the problem the options that the library itself acts on."""
        problem.threads = min(self.threads or 0, _MOST_THREADS)
        problem.engine = self.engine
        problem.cutoff = None if self.cutoff == math.inf else self.cutoff
        problem.decay = self.decay or 0.0
        problem.tolerance = self.tolerance
