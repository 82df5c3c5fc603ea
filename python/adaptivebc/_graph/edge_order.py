"""The edges in the order of the user's own table, in which lengths come in and scores go out."""

from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import Any

import numpy as np

from .._common.chunks import to_dict


class EdgeOrder:
    """Each row of the input is an edge, unless it was empty or a strength of 0 left it out.

    It holds no lengths, so it serves all the snapshots that differ only in those.

    Attributes
    ----------
    keys : list
        The edges as results name them, in the order of results.
    is_edge : array of bool
        For each row of the input, whether it became an edge.
    places, tails, heads : arrays
        For each row that became an edge: its position in keys, and its two vertices.
    edge_of_arc : array or None
        For each arc, the position of its edge in keys, or -1. None if the arcs are the rows.
    """

    def __init__(
        self,
        nodes: Sequence[Any],
        edges: list[tuple[int, int, Any, int]],
        *,
        directed: bool,
        is_multigraph: bool,
        kept_rows: bytes | None,
        arcs: Iterable[tuple[int, int, Any, int]] | None,
    ) -> None:
        """edges are those of Snapshot.edges. Give arcs if the input was a NetworkX graph."""
        self.directed = directed
        width = 3 if is_multigraph else 2
        self.keys = [(nodes[u], nodes[v], key)[:width] for u, v, key, _ in edges]
        tails = np.fromiter(map(itemgetter(0), edges), np.intp)
        heads = np.fromiter(map(itemgetter(1), edges), np.intp)
        self._arc_of_key = np.fromiter(map(itemgetter(3), edges), np.intp)
        if arcs is None:
            self.places = self._arc_of_key.argsort()
            self.edge_of_arc = None
        else:
            self.places = np.arange(len(edges))
            place = {edge[:3]: at for at, edge in enumerate(edges)}
            found = [place.get((u, v, key), place.get((v, u, key), -1)) for u, v, key, _ in arcs]
            self.edge_of_arc = np.array(found, dtype=np.intp)
        self.tails = tails[self.places]
        self.heads = heads[self.places]
        self.is_edge = np.frombuffer(kept_rows or b"\1" * len(edges), dtype=bool)

    def to_dict(self, by_arc: Any, factor: float) -> dict[Any, float]:
        """Do what Snapshot.by_edge does, in a fraction of the time, as the keys are at hand."""
        with np.errstate(under="ignore"):
            scores = np.asarray(by_arc)[self._arc_of_key] * factor
        return to_dict(zip(self.keys, scores.data, strict=True))

    def name_edge(self, edge: int) -> str:
        """Name an edge for a message, given its position among the rows that became edges."""
        return f"edge {np.flatnonzero(self.is_edge)[edge]} {self.keys[self.places[edge]]!r}"
