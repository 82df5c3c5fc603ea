"""Reading a NetworkX graph. NumPy is not imported: that takes longer than scoring most graphs."""

import math
import re
import struct
import sys
from array import array
from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterable
from functools import lru_cache
from itertools import accumulate, chain, compress, repeat
from typing import Any, TypeAlias

from .._common.chunks import CHUNK, chunks, pack
from .._graph.snapshot import Rows
from .._native import is_symmetric
from .adjacency import Row, adjacency_of
from .attributes import find_attribute, warn_of_gaps
from .values import ABSENT, NO_EDGE, UnreadableError, out_of_range, to_floats

Weight: TypeAlias = Hashable | Callable[[Any, Any, Any], Any] | None

# Reading is bound by cache misses, so all passes over these rows are made while they are at hand.
_ROWS_AT_ONCE = 1024
# The byte of a float64 that holds its sign and most of its exponent.
_TOP_BYTE = 7 if sys.byteorder == "little" else 0


def read_graph(graph: Any, weight: Weight, *, want_edges: bool, strengths: bool = False) -> Rows:
    """Without want_edges, the snapshot is good for scoring nodes only."""
    adjacency = adjacency_of(graph, in_edge_order=want_edges)
    # Parallel edges get arcs of their own only where that can matter.
    keyed = graph.is_multigraph() and (want_edges or weight is not None)
    snapshot = Rows(
        labels=adjacency.nodes,
        directed=graph.is_directed(),
        degrees=array("i"),
        heads=array("i"),
        lengths=None,
        keys=[] if keyed else None,
    )
    reader = _Reader(snapshot, "strength" if strengths else "length", want_edges=want_edges)
    if not (weight is None or callable(weight) or reader.has(weight, adjacency.rows())):
        weight = None
    for rows in chunks(adjacency.rows(), _ROWS_AT_ONCE):
        reader.add_arcs(rows)
        if weight is not None:
            reader.add_values(rows, weight)
    if weight is not None:
        snapshot.lengths = reader.checked_values(weight)
    if adjacency.row_order is not None:
        snapshot.row_order = [snapshot.index[node] for node in adjacency.row_order]

    # Even a plain graph may be lopsided: pandapower blocks a bus by emptying its row.
    if not snapshot.directed:
        marks = snapshot.lengths
        if snapshot.keys and want_edges and (callable(weight) or not adjacency.shares_edges):
            marks = array("d", map(hash, zip(snapshot.keys, marks or repeat(1), strict=False)))
        snapshot.one_way = not is_symmetric(snapshot.degrees, snapshot.heads, marks)
    if strengths and snapshot.lengths is not None:
        _invert(snapshot, list(snapshot.lengths))
    return snapshot


class _Reader:
    """Fills a snapshot, some rows at a time. Values are lengths or strengths, as noun says."""

    def __init__(self, snapshot: Rows, noun: str, *, want_edges: bool) -> None:
        self._snapshot, self._noun, self._want_edges = snapshot, noun, want_edges
        self._nodes_are_numbers = _count_from_zero(snapshot.labels)
        self._heads: Any = snapshot.heads
        self._values = array("d")
        self._absent: list[int] = []

    def has(self, attribute: Hashable, rows: Iterable[Row]) -> bool:
        """Tell whether any edge has the attribute, and warn if none does."""
        try:
            hash(attribute)
        except TypeError:
            raise UnreadableError(
                f"weight must be an attribute name or a callable, not {type(attribute).__name__}"
            ) from None
        edges: Iterable[Any] = (edge for row in rows for edge in row.values())
        if self._snapshot.is_multigraph:
            edges = (edge for parallel in edges for edge in parallel.values())
        return find_attribute(attribute, edges, "edge", self._noun)

    def add_arcs(self, rows: list[Row]) -> None:
        snapshot = self._snapshot
        heads: Iterable[Any]
        if snapshot.keys is not None:
            degrees = [sum(map(len, row.values())) for row in rows]
            heads = [head for row in rows for head, parallel in row.items() for _ in parallel]
            snapshot.keys += [key for row in rows for parallel in row.values() for key in parallel]
        else:
            degrees, heads = list(map(len, rows)), chain.from_iterable(rows)
        snapshot.degrees.frombytes(pack("i", degrees))
        for chunk in chunks(heads):
            self._heads.frombytes(self._pack_numbers(chunk))

    def add_values(self, rows: list[Row], weight: Weight) -> None:
        """Takes the rows whose arcs were added last."""
        snapshot, absent = self._snapshot, ABSENT
        values: Iterable[Any]
        if callable(weight):
            end = len(snapshot.degrees)
            pairs = zip(snapshot.labels[end - len(rows) : end], rows, strict=True)
            if snapshot.is_multigraph:
                values = [
                    value
                    for u, row in pairs
                    for v, parallel in row.items()
                    for value in self._parallel_values(weight, u, v, parallel)
                ]
            else:
                values = [weight(u, v, edge) for u, row in pairs for v, edge in row.items()]
        elif snapshot.is_multigraph:
            values = [
                edge.get(weight, absent)
                for row in rows
                for parallel in row.values()
                for edge in parallel.values()
            ]
        else:
            values = [edge.get(weight, absent) for row in rows for edge in row.values()]
        to_floats(values, snapshot.name_arc, self._noun, self._absent, onto=self._values)

    def checked_values(self, weight: Weight) -> "array[float]":
        """A loop is on no shortest path, so its value may be out of range or absent."""
        snapshot, values, heads = self._snapshot, self._values, self._heads
        if len(values) != len(heads):
            raise RuntimeError("the graph changed while its lengths were being read")
        # Only a value that is negative, NaN, or 2^1009 or more has such a byte.
        suspects = re.finditer(rb"[\x7f-\xff]", bytes(memoryview(values).cast("B")[_TOP_BYTE::8]))
        faults = [arc for suspect in suspects if not values[arc := suspect.start()] >= 0]
        if not (faults or self._absent):
            return values
        ends = list(accumulate(snapshot.degrees))
        for arc in faults:
            if bisect_right(ends, arc) != heads[arc]:
                raise out_of_range(snapshot.name_arc(arc), self._noun, values[arc])
            values[arc] = 1
        gaps = [
            arc
            for arc in self._absent
            if (tail := bisect_right(ends, arc)) < heads[arc]
            or (snapshot.directed and tail > heads[arc])
        ]
        if gaps:
            warn_of_gaps(weight, len(gaps), "edge", snapshot.name_arc(gaps[0]), self._noun)
        return values

    def _pack_numbers(self, nodes: list[Any]) -> bytes:
        if self._nodes_are_numbers:
            try:
                return pack("i", nodes)
            except struct.error:  # A row may know node 1 as 1.0.
                pass
        return pack("i", list(map(self._snapshot.index.__getitem__, nodes)))

    def _parallel_values(self, weight: Callable[..., Any], u: Any, v: Any, keys: Row) -> list[Any]:
        """The callable gives one value for all the keys. Those that do not carry it get a worse.

        The carriers are the keys that alone give that value or, failing that, the best one.
        """
        value = weight(u, v, keys)
        if len(keys) == 1 or not self._want_edges:
            return [value] * len(keys)
        probes = [_probe(weight, u, v, {key: edge}) for key, edge in keys.items()]
        together, *alone = to_floats([value, *probes], lambda _: f"edge {(u, v)!r}", self._noun)
        is_length = self._noun == "length"
        best, worse = (min(alone), math.inf) if is_length else (max(alone), min(together, 1) / 2)
        carried = together if together in alone else best
        if math.isnan(carried):
            return [carried] * len(alone)  # To be refused.
        return [together if own == carried else worse for own in alone]


def _probe(weight: Callable[..., Any], u: Any, v: Any, one_key: Row) -> Any:
    """The callable took all the keys. If it fails here it needs another, as data[0] does."""
    try:
        return weight(u, v, one_key)
    except (LookupError, TypeError, AttributeError):
        return None


def _invert(snapshot: Rows, strengths: list[float]) -> None:
    """Turn strengths into lengths, and leave out the edges that have none."""
    lengths = [1 / strength if strength else math.inf for strength in strengths]
    if lengths.count(math.inf) > strengths.count(NO_EDGE["strength"]):
        arc = next(
            arc for arc, length in enumerate(lengths) if length == math.inf and strengths[arc]
        )
        raise out_of_range(snapshot.name_arc(arc), "strength", strengths[arc])
    # An edge that is there in one direction needs both its arcs to be listed.
    if not (all(strengths) or snapshot.one_way):
        snapshot.kept_rows = bytes(strengths[arc] > 0 for *_, arc in snapshot.edges())
        degrees = array("i", (0,)) * len(snapshot)
        for tail in compress(snapshot.tails(), strengths):
            degrees[tail] += 1
        snapshot.degrees, snapshot.heads = degrees, array("i", compress(snapshot.heads, strengths))
        snapshot.keys = snapshot.keys and list(compress(snapshot.keys, strengths))
        lengths = list(compress(lengths, strengths))
    snapshot.lengths = array("d", lengths)


def _count_from_zero(nodes: list[Any]) -> bool:
    """Tell whether packing a node gives its number. Comparing a user's objects might raise."""
    start = 0
    for chunk in chunks(nodes):
        try:
            packed = pack("i", chunk)
        except (struct.error, TypeError):
            return False
        if packed != _packed_range(start, start + CHUNK)[: len(packed)]:
            return False
        start += CHUNK
    return True


@lru_cache(maxsize=8)
def _packed_range(start: int, stop: int) -> bytes:
    return pack("i", range(start, stop))
