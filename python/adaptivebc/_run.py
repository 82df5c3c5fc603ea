"""The one way from a problem to its raw scores."""

from typing import Any

from ._native import InputError, Job, Problem, RawScores
from ._options import Options
from ._progress import Meter
from ._values import Namer


def score(problem: Problem, options: Options, name_edge: Namer | None = None) -> RawScores:
    """Score here or on the cluster. name_edge puts an edge's number in the user's terms."""
    options.apply_to(problem)
    try:
        with Meter(options.progress) as meter:
            if options.client is not None:
                from . import _cluster

                return RawScores(*_cluster.score(problem, options.client, meter.report))
            with Job.start_scores(problem) as job:
                job.wait(meter.report)
                return job.scores()
    except InputError as error:
        raise _in_users_terms(error, name_edge) from None


def describe(problem: Problem, options: Options, name_edge: Namer | None = None) -> dict[str, Any]:
    """Plan without scoring, and return the fields of bc.Report."""
    options.apply_to(problem)
    try:
        with Job.start_plan(problem) as plan:
            plan.wait()
            return plan.describe()
    except InputError as error:
        raise _in_users_terms(error, name_edge) from None


def _in_users_terms(error: InputError, name_edge: Namer | None) -> ValueError:
    message = str(error)
    if error.edge >= 0 and name_edge is not None:
        message = f"{name_edge(error.edge)}: {message.removeprefix(f'edge {error.edge}: ')}"
    return ValueError(message)
