"""Totals from a table of distances that the caller has already, as sp= gives it."""

import math
from collections.abc import Mapping
from functools import cache
from typing import Any

from .._graph.snapshot import Snapshot

# The library's default for routes that tie, and the largest number up to which floats are exact.
_TOLERANCE, _EXACT = 1e-12, 2**53


def known_totals(
    graph: Snapshot, sp: Any, chosen: list[int] | None, cutoff: float | None
) -> tuple[list[float], list[float]]:
    """How many others reach each node, and from how far in all."""
    index, reach = graph.index, _Reach(sp, math.inf if cutoff is None else cutoff)
    reached, sums = [-1.0] * len(graph), [0.0] * len(graph)  # The table has each node itself too.
    if graph.directed:
        for source, row in sp.items():
            for node, far in reach.within(source, row).items():
                if node in index:
                    reached[index[node]] += 1
                    sums[index[node]] += far
    else:
        for vertex in range(len(graph)) if chosen is None else chosen:
            near = reach.within(graph.nodes[vertex], sp[graph.nodes[vertex]])
            reached[vertex] += len(near)
            sums[vertex] += sum(near.values())
    return reached, sums


class _Reach:
    """The rule for cutoffs in docs/guarantees.md, as far as sums show what they were made of."""

    def __init__(self, sp: Any, cutoff: float) -> None:
        self._sp, self._cutoff = sp, cutoff
        self._shortest_from = cache(self._find_shortest_from)

    def within(self, source: Any, row: Mapping[Any, Any]) -> dict[Any, float]:
        cutoff = self._cutoff
        horizon = min(cutoff * (1 + _TOLERANCE), math.nextafter(math.inf, 0))
        near = {node: float(far) for node, far in row.items() if not float(far) > horizon}
        if math.isnan(sum(near.values())):
            raise ValueError(f"sp[{source!r}] holds NaN; a node out of reach is at infinity")
        if max(near.values(), default=0) <= cutoff:
            return near
        # What could be the work of a short edge is a length, and no rounding.
        slack = min(map(self._shortest_from, near)) / 2
        return {
            node: far
            for node, far in near.items()
            if far <= cutoff or (far - cutoff < slack and not _are_exact(far, cutoff))
        }

    def _find_shortest_from(self, node: Any) -> float:
        """Of the distances that could be told from rounding in a sum as large as the cutoff."""
        row, lost = self._sp.get(node, {}), 2 * math.ulp(self._cutoff)
        return float(min((far for far in row.values() if far > lost), default=math.inf))


def _are_exact(*distances: float) -> bool:
    return all(far.is_integer() and far <= _EXACT for far in distances)
