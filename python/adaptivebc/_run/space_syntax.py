"""The jobs of an angular segment analysis, one radius after another."""

from array import array
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from .._graph.snapshot import Snapshot
from . import score
from .distances import Total, totals
from .options import Options
from .progress import Meter


class SegmentTotals(NamedTuple):
    """A number for each line, within one radius."""

    choice: "array[float]"
    count: "array[float]"  # type: ignore[assignment]
    depth: "array[float]"


def analyse_segments(
    graph: Snapshot, radii: Sequence[float], weights: Any, options: Options
) -> list[SegmentTotals]:
    """Return the totals within each radius. The weights are None or an array by vertex."""
    results = []
    with Meter(options.progress) as report:
        for radius in radii:
            within = replace(options, cutoff=radius, progress=False)
            problem = graph.problem()
            problem.send = problem.receive = weights
            choice = score(problem, within).vertices
            wanted = Total.REACHED, Total.SUM
            reached, degrees = totals(graph.problem(), within, wanted, weights=weights)
            own = [1.0] * len(graph) if weights is None else weights
            count = array("d", map(sum, zip(reached, own, strict=True)))
            results.append(SegmentTotals(choice, count, array("d", (d / 90 for d in degrees))))
            report(len(results) / len(radii))
    return results
