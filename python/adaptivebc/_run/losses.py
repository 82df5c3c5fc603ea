"""What the pairs lose when one vertex, or one edge, is closed."""

from array import array
from typing import NamedTuple

from .. import _header
from .._native import Problem
from . import solve
from .job import Job
from .options import Options


class RawLosses(NamedTuple):
    """Each column has a number for each vertex, or for each edge if the problem wants edges."""

    stranded: "array[float]"
    detour: "array[float]"
    harmonic: "array[float]"
    gravity: "array[float] | None"  # None unless the options have a decay.


def losses(problem: Problem, options: Options) -> RawLosses:
    """Close each vertex of the problem in turn, or each edge if it wants edges."""

    def read(job: Job) -> RawLosses:
        stranded = job.read(_header.LOSS_STRANDED)
        gravity = None
        if options.decay == 0:  # Every pair then counts in full until it is stranded.
            gravity = stranded
        elif options.decay is not None:
            gravity = job.read(_header.LOSS_GRAVITY)
        detour = job.read(_header.LOSS_DETOUR)
        harmonic = job.read(_header.LOSS_HARMONIC)
        return RawLosses(stranded, detour, harmonic, gravity)

    problem.want_vitality = True
    return solve(problem, options, None, read)
