"""The edges in the order of the user's own table, in which lengths come in and scores go out."""

import math
from collections.abc import Mapping
from operator import itemgetter
from typing import Any

import numpy as np

from ._chunks import to_dict, to_list
from ._read.columns import Floats, check_values, to_numbers
from ._read.values import to_floats
from ._snapshot import Edge, Rows, Snapshot


class EdgeOrder:
    """Each row of the input is an edge, unless a strength of 0 left it out.

    It holds no lengths, so it serves all the snapshots that differ only in those.
    """

    def __init__(self, graph: Snapshot) -> None:
        nodes, edges = graph.nodes, to_list(graph.edges())
        self._directed = graph.directed
        width = 2 + graph.is_multigraph
        self._keys = [(nodes[u], nodes[v], key)[:width] for u, v, key, _ in edges]
        tails, heads, self._arcs = (
            np.fromiter(map(itemgetter(field), edges), np.intp) for field in (0, 1, 3)
        )
        # The place of each row's edge among the keys, which are in the order of results.
        self._places, self._edge_of_arc = self._arcs.argsort(), None
        if isinstance(graph, Rows):
            self._places = np.arange(len(edges))
            self._edge_of_arc = np.array(_number_arcs(graph, edges), dtype=np.intp)
        self._tails, self._heads = tails[self._places], heads[self._places]
        self._is_edge = np.frombuffer(graph.kept_rows or b"\1" * len(edges), dtype=bool)

    def to_dict(self, by_arc: Any, factor: float) -> dict[Any, float]:
        """Snapshot.by_edge, in a fraction of the time, as the keys are at hand."""
        with np.errstate(under="ignore"):
            scores = np.asarray(by_arc)[self._arcs] * factor
        return to_dict(zip(self._keys, scores.data, strict=True))

    def to_array(self, scores: Any) -> Floats:
        if not hasattr(scores, "items"):
            raise TypeError(
                f"scores must be a mapping from edge to score, not {type(scores).__name__}"
            )
        return self._by_row(scores, "score", 0.0)

    def with_lengths(self, graph: Snapshot, values: Any) -> Snapshot:
        if isinstance(values, Mapping) or self._is_indexed_by_edge(values):
            values = self._by_row(values, "length", math.inf)
        size, name_row = len(self._is_edge), "row {}".format
        lengths = to_numbers(values, "values", size, "rows or edges", name_row, "length")
        for row in np.flatnonzero(~self._is_edge & (lengths != np.inf))[:1].tolist():
            raise ValueError(
                f"row {row} had the strength 0, so the Network has no such edge, and its length "
                f"must be infinity, not {lengths[row]:g}; to add edges, make another Network"
            )
        lengths = lengths[self._is_edge]
        check_values(lengths, self._tails, self._heads, self._name, "length")
        if self._edge_of_arc is None:
            return graph.changed(lengths=lengths)
        # In a lopsided undirected graph an edge may have one arc, and G.edges may not list it.
        is_listed = self._edge_of_arc >= 0
        by_arc = np.ones(len(is_listed)) if graph.lengths is None else np.array(graph.lengths)
        by_arc[is_listed] = lengths[self._edge_of_arc[is_listed]]
        is_paired = is_listed.all() and len(by_arc) == (1 + (self._tails != self._heads)).sum()
        return graph.changed(lengths=by_arc, one_way=graph.one_way and not is_paired)

    def _is_indexed_by_edge(self, values: Any) -> bool:
        """As pandas.Series(scores) is, whose order need not be that of the rows."""
        is_nested = hasattr(values, "iloc") and values.ndim == 1 < values.index.nlevels
        return is_nested and set(values.index) == set(self._keys)

    def _by_row(self, by_edge: Any, noun: str, otherwise: float) -> Floats:
        mapping = by_edge if type(by_edge) is dict else dict(by_edge.items())  # With no default.
        values: Any = mapping.values()
        if to_list(mapping) != self._keys:
            values = [self._look_up(mapping, key, noun) for key in self._keys]
        by_row = np.full(len(self._is_edge), otherwise)
        by_row[self._is_edge] = np.take(to_floats(values, self._name_key, noun), self._places)
        return by_row

    def _look_up(self, mapping: Mapping[Any, Any], key: tuple[Any, ...], noun: str) -> Any:
        for spelling in key, key if self._directed else (key[1], key[0], *key[2:]):
            if spelling in mapping:
                return mapping[spelling]
        raise KeyError(f"there is no {noun} for the edge {key!r}")

    def _name(self, edge: int) -> str:
        return f"edge {np.flatnonzero(self._is_edge)[edge]} {self._keys[self._places[edge]]!r}"

    def _name_key(self, place: int) -> str:
        return f"edge {self._keys[place]!r}"


def _number_arcs(graph: Rows, edges: list[Edge]) -> list[int]:
    """The place of each arc's edge among the edges, or -1."""
    place = {edge[:3]: at for at, edge in enumerate(edges)}
    return [place.get((u, v, key), place.get((v, u, key), -1)) for u, v, key, _ in graph.arcs()]
