"""The edges in the order of the user's own table, in which lengths come in and scores go out."""

from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._common.chunks import to_dict


class EdgeOrder:
    """The edges in the order of the input: that of its rows, or of G.edges.

    It holds no lengths, so it serves all the snapshots that differ only in those.

    Attributes
    ----------
    keys : list
        The edges as results name them, in the order of results.
    places, tails, heads, rows : arrays
        For each edge: its position in keys, its two vertices, and its row of the input.
    row_count : int
        The number of rows of the input, including those that became no edge.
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
        rows: NDArray[Any],
        row_count: int,
        arcs: Iterable[tuple[int, int, Any, int]] | None,
    ) -> None:
        """edges are those of Snapshot.edges. Give arcs if the input was a NetworkX graph."""
        self._directed = directed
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
        self.rows = rows
        self.row_count = row_count

    def spellings(self, key: tuple[Any, ...]) -> tuple[tuple[Any, ...], ...]:
        """Return the keys by which a user may name an edge: if undirected, from either end."""
        return (key,) if self._directed else (key, (key[1], key[0], *key[2:]))

    def to_dict(self, by_arc: Any, factor: float) -> dict[Any, float]:
        """Do what Snapshot.by_edge does, in a fraction of the time, as the keys are at hand."""
        with np.errstate(under="ignore"):
            scores = np.asarray(by_arc)[self._arc_of_key] * factor
        return to_dict(zip(self.keys, scores.data, strict=True))

    def name_edge(self, edge: int) -> str:
        return f"edge {self.rows[edge]} {self.keys[self.places[edge]]!r}"
