"""When an estimate stops, and the job that runs until then."""

import ctypes
import math
from array import array
from ctypes import c_double, c_int64, c_uint64
from dataclasses import dataclass
from typing import NamedTuple

from .._native import PROBLEM, Function, Problem
from .._read.values import to_integer, to_number
from . import running, warn_of_near_ties
from .job import NEW_JOB, Job
from .options import Options

_SCORES, _LOW, _HIGH, _TOP, _SUMMARY = range(32, 37)


@dataclass(slots=True, kw_only=True)
class Goal:
    error: float | None
    top: int | None
    seconds: float | None
    confidence: float

    def __post_init__(self) -> None:
        if self.error is not None:
            self.error = _to_share("error", self.error)
        if self.top is not None:
            self.top = to_integer("top", self.top)
            if self.top < 1:
                raise ValueError(f"top is {self.top}; it must be at least 1, or None")
        if self.seconds is not None:
            self.seconds = to_number("seconds", self.seconds)
            if not 0 < self.seconds < math.inf:
                raise ValueError(f"seconds is {self.seconds}; it must be above 0 and finite")
        self.confidence = _to_share("confidence", self.confidence)
        if self.error is None and self.top is None and self.seconds is None:
            self.error = 0.001


def _to_share(name: str, value: object) -> float:
    share = to_number(name, value)
    if not 0 < share < 1:
        raise ValueError(f"{name} is {value!r}; it must be above 0 and below 1")
    return share


class RawEstimate(NamedTuple):
    """By the numbers of the problem's vertices, or of its edges if it wants those."""

    columns: "list[array[float]]"  # The scores, then the low ends, then the high ends.
    top: list[int]
    error: float
    samples: int
    exact: bool


class _Goal(ctypes.Structure):
    _fields_ = (
        ("size", c_uint64),
        ("error", c_double),
        ("top", c_int64),
        ("seconds", c_double),
        ("confidence", c_double),
        ("seed", c_uint64),
    )


_start = Function("adaptivebc_start_estimate", PROBLEM, ctypes.POINTER(_Goal), NEW_JOB)


def pursue(goal: Goal, problem: Problem, options: Options, seed: int) -> RawEstimate:
    top = min(goal.top or 0, 2**63 - 1)
    packed = _Goal(
        ctypes.sizeof(_Goal), goal.error or 0, top, goal.seconds or 0, goal.confidence, seed
    )
    with running(problem, options) as report, Job.start(_start, problem, packed) as job:
        job.wait(report)
        columns = [job.read(what) for what in (_SCORES, _LOW, _HIGH)]
        best, (error, samples, exact) = job.read(_TOP), job.read(_SUMMARY)
        tying_tolerance = job.tying_tolerance()
    warn_of_near_ties(tying_tolerance)
    return RawEstimate(columns, list(map(int, best)), error, int(samples), bool(exact))
