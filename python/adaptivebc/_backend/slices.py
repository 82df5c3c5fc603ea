"""Finds the rows of distances for a slice of sources in the library, and makes dicts of them.

The library lists only the pairs that have a route, so a graph of many small components, or a small
cutoff, costs no more than its rows hold.

In NetworkX a distance has the type that results from adding up its route's lengths. So if the
lengths have several types, there is one layer for each: the graph of the arcs that have that type
or a narrower one. A distance gets the type of the narrowest layer in which it is attained.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise
from types import NoneType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._native import Problem
from .._run.matrix import find_pairs
from .._run.options import Options
from .arcs import Arcs
from .lengths import LARGEST_EXACT, LONGEST, SHORTEST

Row = dict[Any, Any]

# In each of these orders, a sum has the type of whichever of its terms comes last.
_ORDERS_OF_TYPES = (int, float, np.float64), (int, np.int64)

# A slice aims at this many pairs. In a large graph it has some for each node and arc instead, since
# each slice goes over the whole graph once.
_PAIRS_IN_A_SLICE = 2_000_000
_PAIRS_PER_NODE_OR_ARC = 4
# The library is given this much memory for each pair that is aimed at. That leaves room for rows
# about twice as long as expected, and for its own work.
_BYTES_PER_PAIR = 200
# If the rows outgrow that memory, the slice is tried again with this many times fewer sources.
_SHRINK_BY = 8
# Rows become Python objects in groups of about this many pairs, which stay in the cache.
# The rows of a group can be numbered by 16 bits, which NumPy sorts in linear time.
_PAIRS_IN_A_GROUP = 1 << 14
# The library lets rounding decide at its cutoff, so it gets a slightly wider one than NetworkX's.
_CUTOFF_MARGIN = 1 + 1e-9


class OddLengthsError(ValueError):
    """The library's sums of these lengths might differ from NetworkX's, in value or in type."""


class Slices:
    """A copy of a graph, from which slices of rows can be taken."""

    def __init__(self, arcs: Arcs, longest_distance: float, options: Options, row_size: int):
        """row_size is a guess at the number of nodes in the first rows."""
        self._nodes = np.fromiter(arcs.nodes, dtype=object, count=len(arcs.nodes))
        self._vertex_of = {node: vertex for vertex, node in enumerate(arcs.nodes)}
        self._vertices = np.arange(len(arcs.nodes), dtype=np.int32)
        self._tails = self._vertices.repeat(arcs.degrees)
        self._heads = np.fromiter(map(self._vertex_of.__getitem__, arcs.heads), dtype=np.int32)
        self._layers = [_Layer(int, None)] if arcs.lengths is None else _layers_of(arcs.lengths)
        self._longest_distance = longest_distance
        self._options = replace(options, cutoff=longest_distance * _CUTOFF_MARGIN)
        graph_size = len(arcs.nodes) + len(arcs.heads)
        self._pairs_in_a_slice = max(_PAIRS_IN_A_SLICE, _PAIRS_PER_NODE_OR_ARC * graph_size)
        self._row_size = row_size

    def rows_from(self, first_node: Any, most_rows: int) -> Iterator[Row]:
        """Return the rows of the next slice, which has at least that of first_node."""
        first = self._vertex_of[first_node]
        count = min(most_rows, self._pairs_in_a_slice // self._row_size)
        sources = self._vertices[first : first + count]
        while True:
            try:
                by_layer = [self._rows_in(layer, sources) for layer in self._layers]
                return map(_with_narrowest_types, *by_layer)
            except MemoryError:
                if len(sources) == 1:
                    raise
                sources = sources[: math.ceil(len(sources) / _SHRINK_BY)]

    def _rows_in(self, layer: "_Layer", sources: NDArray[np.int32]) -> Iterator[Row]:
        """Run the library now, and return an iterator that makes the dicts as they are needed."""
        problem = Problem(
            vertex_count=len(self._nodes),
            directed=True,
            tails=self._tails,
            heads=self._heads,
            lengths=layer.lengths,
            memory_limit=_BYTES_PER_PAIR * self._pairs_in_a_slice,
        )
        options = self._options
        if layer.may_round:
            problem = _with_unequal_lengths(problem, sources)
            options = replace(options, engine="search")  # The sweep adds in another order.
        pairs = find_pairs(problem, options, sources, self._vertices, labels=self._vertices)
        if self._longest_distance < math.inf:
            is_within = pairs[-1] <= self._longest_distance
            pairs = pairs[0][is_within], pairs[1][is_within], pairs[2][is_within]
        pair_sources, targets, distances = pairs
        if layer is self._layers[0]:
            self._row_size = 1 + len(targets) // len(sources)
        row_starts = np.append(pair_sources.searchsorted(sources), len(targets))
        return self._make_rows(layer, self._nodes[sources], row_starts, targets, distances)

    def _make_rows(
        self,
        layer: "_Layer",
        sources: NDArray[Any],
        row_starts: NDArray[Any],
        targets: NDArray[Any],
        distances: NDArray[Any],
    ) -> Iterator[Row]:
        """Yield the dict of each source, whose pairs are row_starts[i]:row_starts[i + 1]."""
        for first, end in _groups(row_starts):
            group = slice(row_starts[first], row_starts[end])
            sizes = np.diff(row_starts[first : end + 1])
            row_numbers = np.arange(end - first, dtype=np.uint16).repeat(sizes)
            order = np.lexsort((layer.sort_keys(distances[group]), row_numbers))
            nodes = self._nodes[targets[group][order]].tolist()
            items = zip(nodes, layer.to_objects(distances[group][order]), strict=True)
            for source, size in zip(sources[first:end].tolist(), sizes.tolist(), strict=True):
                row = {source: 0}
                row.update(islice(items, size))
                yield row


class _Layer:
    """The arcs whose lengths have one type, or a narrower one. The other arcs are closed."""

    def __init__(self, kind: type, lengths: NDArray[np.float64] | None) -> None:
        self.lengths = lengths
        self._kind = kind
        self.may_round = False
        if lengths is not None:
            of_open_arcs = lengths[lengths < math.inf]
            self.may_round = bool((of_open_arcs % 1).any() or of_open_arcs.sum() >= LARGEST_EXACT)
        if self.may_round and kind in (int, np.int64):
            raise OddLengthsError("the whole lengths are too large for float64")

    def sort_keys(self, distances: NDArray[np.float64]) -> NDArray[Any]:
        """Return the distances as small integers if they are such, since those sort far faster."""
        if self.may_round:
            return distances
        return distances.astype(np.min_scalar_type(int(distances.max(initial=0))))

    def to_objects(self, distances: NDArray[np.float64]) -> list[Any]:
        """Return the distances as objects of the layer's type."""
        typed: Any = distances.astype(np.int64 if self._kind is int else self._kind, copy=False)
        objects: list[Any] = list(typed) if issubclass(self._kind, np.generic) else typed.tolist()
        return objects


def _layers_of(lengths: list[Any]) -> list[_Layer]:
    """Return a layer for each type among the lengths, from the widest to the narrowest."""
    kinds = set(map(type, lengths))
    open_kinds = kinds - {NoneType} or {int}
    order = next((order for order in _ORDERS_OF_TYPES if open_kinds <= set(order)), None)
    if order is None:
        raise OddLengthsError("the lengths have a type that only Python can add")
    values = np.array(lengths, dtype=np.float64)  # None becomes NaN.
    rank_of = {kind: rank for rank, kind in enumerate((*order, NoneType))}
    if len(kinds) == 1:
        ranks = np.full(len(lengths), rank_of[type(lengths[0])])
    else:
        ranks = np.fromiter(map(rank_of.__getitem__, map(type, lengths)), dtype=np.int8)
    is_ordinary = (values == 0) | (values > SHORTEST) & (values < LONGEST)
    if not (is_ordinary | (ranks == rank_of[NoneType])).all():
        raise OddLengthsError("a length is negative, infinite or extreme")
    return [
        _Layer(kind, np.where(ranks <= rank_of[kind], values, math.inf))
        for kind in reversed(order)
        if kind in open_kinds
    ]


def _with_unequal_lengths(problem: Problem, sources: NDArray[np.int32]) -> Problem:
    """Hang a new leaf from each source, by an edge that is longer than all others.

    Where all lengths of a component are equal, the library counts edges and multiplies. But 6 * 0.1
    is above a cutoff of 0.6, and NetworkX's sum of six such lengths is not.
    """
    lengths = np.asarray(problem.lengths)
    leaves = problem.vertex_count + np.arange(len(sources), dtype=np.int32)
    leaf_length = 2 * lengths[lengths < math.inf].max()
    return replace(
        problem,
        vertex_count=problem.vertex_count + len(leaves),
        tails=np.concatenate((np.asarray(problem.tails), sources, leaves)),
        heads=np.concatenate((problem.heads, leaves, sources)),
        lengths=np.append(lengths, np.full(2 * len(leaves), leaf_length)),
    )


def _groups(row_starts: NDArray[Any]) -> Iterator[tuple[int, int]]:
    """Return each group's first row, with the row after its last. A source counts as a pair."""
    row_count = len(row_starts) - 1
    group_of_row = (row_starts[:-1] + np.arange(row_count)) // _PAIRS_IN_A_GROUP
    first_rows = np.flatnonzero(np.diff(group_of_row, prepend=-1))
    return pairwise([*first_rows.tolist(), row_count])


def _with_narrowest_types(row: Row, *in_narrower_layers: Row) -> Row:
    """Put into a row the distances that narrower layers attain too. Its order stays the same."""
    for narrower in in_narrower_layers:
        row.update({node: length for node, length in narrower.items() if row[node] == length})
    return row
