"""The job that loads only those routes of a table of trips which use some edges or lines."""

from array import array
from ctypes import c_int64, c_void_p

import numpy as np

from .. import _header
from .._graph.snapshot import Snapshot
from .._native import PROBLEM, Function, Problem
from .._read.edge_sets import EdgeSet
from . import running, warn_of_near_ties
from .job import NEW_JOB, Job, RawScores
from .options import Options

_start = Function(
    "adaptivebc_start_select_link", PROBLEM, c_int64, c_void_p, c_int64, c_void_p, NEW_JOB
)


def select_link(
    problem: Problem, options: Options, graph: Snapshot, through: EdgeSet
) -> "tuple[RawScores, array[float]]":
    """Return the flows, and for each of the problem's trips the amount that is part of them."""
    # These pointers keep the arrays alive, even through a call that Ctrl-C abandons.
    arcs, lines = map(np.ctypeslib.as_ctypes, through)
    arguments = len(arcs), arcs, len(lines), lines
    with running(problem, options, graph) as report, Job.start(_start, problem, *arguments) as job:
        job.wait(report)
        scores = job.scores()
        amounts = job.read(_header.SELECTED_AMOUNTS)
    warn_of_near_ties(scores.tying_tolerance)
    return scores, amounts
