"""When an estimate stops, and the job that runs until then."""

import ctypes
import math
from array import array
from dataclasses import dataclass
from typing import NamedTuple

from .. import _header
from .._native import LARGEST_INT64, PROBLEM, Function, Problem
from .._read.values import to_integer, to_number
from . import running, warn_of_near_ties
from .job import NEW_JOB, Job
from .options import Options

_DEFAULT_ERROR = 0.001

_start_estimate = Function(
    "adaptivebc_start_estimate", PROBLEM, ctypes.POINTER(_header.GoalStruct), NEW_JOB
)


@dataclass(slots=True, kw_only=True)
class Goal:
    """The checked keywords of `estimate`. It stops when error, top or seconds is first met."""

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
            self.error = _DEFAULT_ERROR


def _to_share(name: str, value: object) -> float:
    share = to_number(name, value)
    if not 0 < share < 1:
        raise ValueError(f"{name} is {value!r}; it must be above 0 and below 1")
    return share


class RawEstimate(NamedTuple):
    """An estimate by vertex number, or by edge number if the problem wants edges."""

    columns: "list[array[float]]"  # The scores, and the low and high ends of their intervals.
    top: list[int]
    error: float
    samples: int
    exact: bool


def pursue(goal: Goal, problem: Problem, options: Options, seed: int) -> RawEstimate:
    """Sample shortest paths until the goal is met."""
    struct = _header.GoalStruct(
        size=ctypes.sizeof(_header.GoalStruct),
        error=goal.error or 0,
        top=min(goal.top or 0, LARGEST_INT64),
        seconds=goal.seconds or 0,
        confidence=goal.confidence,
        seed=seed,
    )
    with running(problem, options) as report, Job.start(_start_estimate, problem, struct) as job:
        job.wait(report)
        scores = job.read(_header.ESTIMATE_SCORES)
        low = job.read(_header.ESTIMATE_LOW)
        high = job.read(_header.ESTIMATE_HIGH)
        top = job.read(_header.ESTIMATE_TOP)
        error, samples, exact = job.read(_header.ESTIMATE_SUMMARY)
        tying_tolerance = job.tying_tolerance()
    warn_of_near_ties(tying_tolerance)
    return RawEstimate([scores, low, high], list(map(int, top)), error, int(samples), bool(exact))
