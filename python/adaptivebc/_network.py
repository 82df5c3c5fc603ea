"""A NetworkX graph as a Problem, and scores back under the graph's own keys."""

import math
import struct
from array import array
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import lru_cache
from itertools import accumulate, chain, count, repeat
from typing import Any, TypeAlias

from . import _run
from ._adjacency import Row, adjacency_of
from ._attributes import find_attribute
from ._chunks import CHUNK, chunks, pack, to_dict
from ._native import Problem, RawScores
from ._options import Options
from ._values import to_lengths

Weight: TypeAlias = Hashable | Callable[[Any, Any, Any], Any] | None

# Reading is bound by cache misses, so all passes over these rows are made while they are at hand.
_ROWS_AT_ONCE = 1024


class Network:
    """A snapshot: the graph may change while the library works without harm to the result.

    Each entry of the adjacency becomes an arc, so an undirected edge appears twice. The library
    merges the two as parallel edges faster than Python could leave one out.
    """

    def __init__(self, graph: Any, weight: Weight, *, want_edges: bool = False) -> None:
        adjacency = adjacency_of(graph, in_edge_order=want_edges)
        self.nodes = adjacency.nodes
        self.directed: bool = graph.is_directed()
        self._index: dict[Any, int] | None = None
        self._nodes_are_numbers = _count_from_zero(self.nodes)
        self._degrees, self._heads, self._lengths = array("i"), array("i"), array("d")
        # Parallel edges get arcs of their own only where that can matter.
        self._keyed: bool = graph.is_multigraph() and (want_edges or weight is not None)
        self._keys: list[Any] = []

        if not (weight is None or callable(weight) or self._has(weight, adjacency.rows())):
            weight = None
        for rows in chunks(adjacency.rows(), _ROWS_AT_ONCE):
            first_row = len(self._degrees)
            self._add_arcs(rows)
            if weight is not None:
                self._add_lengths(rows, first_row, weight)

        if weight is not None and len(self._lengths) != len(self._heads):
            raise RuntimeError("the graph changed while its lengths were being read")

        self._one_way = False
        if not self.directed and (callable(weight) or not adjacency.is_mirrored):
            self._one_way = self._depends_on_direction()
        self.problem = Problem(
            vertex_count=len(self.nodes),
            degrees=self._degrees,
            heads=self._heads,
            lengths=None if weight is None else self._lengths,
            directed=self.directed or self._one_way,
            want_edges=want_edges,
        )

    @property
    def index(self) -> dict[Any, int]:
        """Each node's number."""
        if self._index is None:
            self._index = to_dict(zip(self.nodes, count()))
        return self._index

    def score(self, options: Options) -> RawScores:
        self._check_engine(options)
        return _run.score(self.problem, options, self._name_arc)

    def describe(self, options: Options) -> dict[str, Any]:
        self._check_engine(options)
        return _run.describe(self.problem, options, self._name_arc)

    def by_node(self, scores: Iterable[float], factor: float) -> dict[Any, float]:
        return {node: score * factor for node, score in zip(self.nodes, scores, strict=True)}

    def by_edge(self, scores: Iterable[float], factor: float) -> dict[Any, float]:
        """Takes one score per arc."""
        nodes, directed = self.nodes, self.directed
        if self._one_way:
            scores = self._with_reverse_added(scores)
        elif not directed:
            factor *= 2  # The edge's two arcs shared its score.
        if self._keyed:
            return {
                (nodes[tail], nodes[head], key): score * factor
                for (tail, head, key), score in zip(self._arcs(), scores, strict=True)
                if directed or tail <= head
            }
        return {
            (nodes[tail], nodes[head]): score * factor
            for tail, head, score in zip(self._tails(), self._heads, scores, strict=True)
            if directed or tail <= head
        }

    def name_node(self, number: int) -> str:
        return f"node {self.nodes[number]!r}"

    def _has(self, attribute: Hashable, rows: Iterable[Row]) -> bool:
        """Tell whether any edge has the attribute, and warn if none does."""
        try:
            hash(attribute)
        except TypeError:
            raise TypeError(
                f"weight must be an attribute name or a callable, not {type(attribute).__name__}"
            ) from None
        edges: Iterable[Any] = (edge for row in rows for edge in row.values())
        if self._keyed:
            edges = (edge for parallel in edges for edge in parallel.values())
        return find_attribute(attribute, edges, "edge", "length")

    def _add_arcs(self, rows: list[Row]) -> None:
        heads: Iterable[Any]
        if self._keyed:
            degrees = [sum(map(len, row.values())) for row in rows]
            heads = [head for row in rows for head, parallel in row.items() for _ in parallel]
            self._keys += [key for row in rows for parallel in row.values() for key in parallel]
        else:
            degrees, heads = list(map(len, rows)), chain.from_iterable(rows)
        self._degrees.frombytes(pack("i", degrees))
        for chunk in chunks(heads):
            self._heads.frombytes(self._pack_numbers(chunk))

    def _pack_numbers(self, nodes: list[Any]) -> bytes:
        if self._nodes_are_numbers:
            try:
                return pack("i", nodes)
            except struct.error:  # A row may know node 1 as 1.0.
                pass
        return pack("i", list(map(self.index.__getitem__, nodes)))

    def _add_lengths(self, rows: list[Row], first_row: int, weight: Weight) -> None:
        values: Iterable[Any]
        if callable(weight):
            tails = self.nodes[first_row : first_row + len(rows)]
            pairs = zip(tails, rows, strict=True)
            if self._keyed:
                values = [
                    length
                    for u, row in pairs
                    for v, parallel in row.items()
                    for length in _parallel_lengths(weight, u, v, parallel)
                ]
            else:
                values = [weight(u, v, edge) for u, row in pairs for v, edge in row.items()]
        elif self._keyed:
            values = [
                edge.get(weight, 1)
                for row in rows
                for parallel in row.values()
                for edge in parallel.values()
            ]
        else:
            values = [edge.get(weight, 1) for row in rows for edge in row.values()]
        first_arc = len(self._lengths)
        self._lengths += to_lengths(values, lambda offset: self._name_arc(first_arc + offset))

    def _tails(self) -> Iterator[int]:
        return chain.from_iterable(map(repeat, count(), self._degrees))

    def _arcs(self) -> Iterator[tuple[int, int, Any]]:
        return zip(self._tails(), self._heads, self._keys or repeat(None), strict=False)

    def _depends_on_direction(self) -> bool:
        unmatched: dict[tuple[int, int, Any], float] = {}
        lengths = self._lengths or repeat(1.0)
        for (tail, head, key), length in zip(self._arcs(), lengths, strict=False):
            if tail < head:
                unmatched[head, tail, key] = length
            elif tail > head:
                back = unmatched.pop((tail, head, key), None)
                if back != length and not math.isnan(length):
                    return True
        return bool(unmatched)

    def _with_reverse_added(self, scores: Iterable[float]) -> Iterator[float]:
        by_arc = to_dict(zip(self._arcs(), scores, strict=True))
        for (tail, head, key), score in by_arc.items():
            yield score + by_arc.get((head, tail, key), 0.0)

    def _check_engine(self, options: Options) -> None:
        if self._one_way and options.engine == "chain":
            raise ValueError(
                "the chain engine needs an undirected graph, and in this one an edge's length "
                "depends on its direction; use auto, search or sweep"
            )

    def _name_arc(self, arc: int) -> str:
        tail = next(tail for tail, end in enumerate(accumulate(self._degrees)) if end > arc)
        ends = (self.nodes[tail], self.nodes[self._heads[arc]])
        return f"edge {(*ends, self._keys[arc]) if self._keyed else ends!r}"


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


def _parallel_lengths(weight: Callable[..., Any], u: Any, v: Any, parallel: Row) -> list[Any]:
    """The callable gives one length for all the keys. Those that do not carry it are closed.

    The carriers are the keys that alone give that length or, failing that, the least one.
    """
    length = weight(u, v, parallel)
    if len(parallel) == 1:
        return [length]
    probes = [weight(u, v, {key: edge}) for key, edge in parallel.items()]
    together, *alone = to_lengths([length, *probes], lambda _: f"edge {(u, v)!r}")
    carried = together if together in alone else min(alone)
    if math.isnan(carried):
        return [carried] * len(alone)  # For the library to refuse.
    return [together if own == carried else math.inf for own in alone]
