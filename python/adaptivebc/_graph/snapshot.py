"""A graph once it has been read: what every reader makes, and every measure takes."""

from abc import ABC, abstractmethod
from array import array
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, chain, count, repeat
from math import inf
from operator import le
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from .._common.chunks import to_dict, to_list
from .._native import Buffer, Problem

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .edge_order import EdgeOrder

# Its ends as vertex numbers, its key if the graph is a multigraph, and the number of its arc.
Edge: TypeAlias = tuple[int, int, Any, int]


@dataclass(kw_only=True, eq=False, repr=False)
class Snapshot(ABC):
    """Nothing changes it, and it shares no buffer with the user's data.

    Vertex v is nodes[v]. An arc is an edge of the Problem, of which the user's edge may have two.
    Lengths have been checked. The fields are also the state of a pickled Network.
    """

    labels: Any  # A list or a NumPy array.
    directed: bool
    heads: "array[int] | NDArray[Any]"
    lengths: "Buffer | None"
    # Set if the graph is undirected, but some edge is not the same in both directions.
    one_way: bool = False
    # The names of the node attributes that a Network left behind.
    node_attributes: frozenset[Any] = frozenset()
    # For each row of an input of edges, whether it became an edge. None if all did. A row is left
    # out if it is empty or has the strength 0.
    kept_rows: bytes | None = None
    # For each row of the input, whether it was wholly empty. None if none was.
    empty_rows: bytes | None = None
    # For each row of the input, whether it also became an edge back. Those edges come last, in the
    # order of their rows. None unless each row said whether it is one-way.
    two_way_rows: bytes | None = None
    # The pandas index of the input's rows, as a range or a NumPy array, if they had one.
    row_labels: Any = None
    # The names of the levels, if the nodes are the tuples of a pandas MultiIndex.
    label_levels: tuple[Any, ...] | None = None
    # The vertices that no route passes, in the user's order. Never empty.
    zones: "array[int] | None" = None
    # True if the zones came as a set, whose order the user did not choose. A pickle omits None.
    zones_are_unordered: Literal[True] | None = None

    def __len__(self) -> int:
        return len(self.labels)

    @cached_property
    def nodes(self) -> Sequence[Any]:
        nodes: Sequence[Any] = getattr(self.labels, "tolist", lambda: self.labels)()
        return nodes

    @cached_property
    def index(self) -> dict[Any, int]:
        """Each node's number."""
        return to_dict(zip(self.nodes, count()))

    @cached_property
    def edge_order(self) -> "EdgeOrder":
        from .edge_order import EdgeOrder  # Only now is NumPy needed.

        edges = to_list(self.edges())
        rows, row_count = self.rows_of_edges(len(edges))
        return EdgeOrder(
            self.nodes,
            edges,
            directed=self.directed,
            is_multigraph=self.is_multigraph,
            rows=rows,
            row_count=row_count,
            arcs=self.arcs() if isinstance(self, Rows) else None,
        )

    def rows_of_edges(self, edge_count: int) -> "tuple[NDArray[Any], int]":
        """Return the row of the input that each edge came from, and the number of rows."""
        import numpy as np

        if self.kept_rows is None:
            row_count = edge_count if self.two_way_rows is None else len(self.two_way_rows)
            rows = np.arange(row_count)
        else:
            row_count = len(self.kept_rows)
            rows = np.flatnonzero(np.frombuffer(self.kept_rows, dtype=bool))
        if self.two_way_rows is not None:
            rows = np.append(rows, np.flatnonzero(np.frombuffer(self.two_way_rows, dtype=bool)))
        return rows, row_count

    def without_lengths(self) -> "Snapshot":
        """For the measures that count edges."""
        return replace(self, lengths=None)

    def changed(self, **fields: Any) -> "Snapshot":
        """A copy with the same nodes and edges. It keeps what was worked out from those."""
        _ = self.index  # Or else each copy in a loop would make its own.
        other = copy(self)
        vars(other).update(fields)
        return other

    def by_node(self, scores: Iterable[float], factor: float = 1.0) -> dict[Any, float]:
        return {node: score * factor for node, score in zip(self.nodes, scores, strict=True)}

    def name_node(self, vertex: int) -> str:
        return f"node {self.nodes[vertex]!r}"

    @property
    @abstractmethod
    def is_multigraph(self) -> bool: ...

    @property
    @abstractmethod
    def edge_count(self) -> int: ...

    @abstractmethod
    def problem(self, *, want_edges: bool = False) -> Problem:
        """A new one, for the measure to fill in. Its buffers are the snapshot's."""

    @abstractmethod
    def edges(self) -> Iterator[Edge]:
        """As G.edges lists them."""

    def by_edge(self, scores: Iterable[float], factor: float = 1.0) -> dict[Any, float]:
        """Turn a score for each arc into one for each edge, with the keys and order of G.edges."""
        nodes, edges, scores = self.nodes, self.edges(), to_list(scores)
        if self.is_multigraph:
            return {(nodes[u], nodes[v], key): scores[arc] * factor for u, v, key, arc in edges}
        return {(nodes[u], nodes[v]): scores[arc] * factor for u, v, _, arc in edges}


@dataclass(kw_only=True, eq=False, repr=False)
class Rows(Snapshot):
    """An arc for each entry of a NetworkX adjacency, so two for an undirected edge.

    The library merges the two as parallel edges faster than Python could leave one out.
    """

    degrees: "array[int]"
    # For each arc of a multigraph. None also if parallel edges were read as one, to score nodes.
    keys: list[Any] | None
    # The vertices in the order in which G.edges visits them, in the rare graph where that differs.
    row_order: list[int] | None = None

    @property
    def is_multigraph(self) -> bool:
        return self.keys is not None

    @property
    def edge_count(self) -> int:
        return len(self.heads) if self.directed else sum(map(le, self.tails(), self.heads))

    def problem(self, *, want_edges: bool = False) -> Problem:
        return Problem(
            vertex_count=len(self.labels),
            degrees=self.degrees,
            heads=self.heads,
            lengths=self.lengths,
            zones=self.zones,
            directed=self.directed or self.one_way,
            want_edges=want_edges,
        )

    def tails(self) -> Iterator[int]:
        return chain.from_iterable(map(repeat, count(), self.degrees))

    def arcs(self) -> Iterator[Edge]:
        return zip(self.tails(), self.heads, self.keys or repeat(None), count(), strict=False)

    def edges(self) -> Iterator[Edge]:
        arcs: Iterable[Edge] = self.arcs()
        rank: Any = range(len(self))
        if self.row_order is not None:
            rank = dict(zip(self.row_order, count()))
            arcs = sorted(arcs, key=lambda arc: rank[arc[0]])
        return (arc for arc in arcs if self.directed or rank[arc[0]] <= rank[arc[1]])

    def by_edge(self, scores: Iterable[float], factor: float = 1.0) -> dict[Any, float]:
        nodes, directed = self.nodes, self.directed
        if self.one_way:
            scores = self._with_reverse_added(scores)
        elif not directed:
            factor *= 2  # The edge's two arcs shared its score.
        if self.row_order is not None:
            return super().by_edge(scores, factor)
        # The same, in half the time.
        if self.keys is not None:
            arcs = zip(self.tails(), self.heads, self.keys, scores, strict=True)
            return {
                (nodes[tail], nodes[head], key): score * factor
                for tail, head, key, score in arcs
                if directed or tail <= head
            }
        return {
            (nodes[tail], nodes[head]): score * factor
            for tail, head, score in zip(self.tails(), self.heads, scores, strict=True)
            if directed or tail <= head
        }

    def name_arc(self, arc: int) -> str:
        tail = next(tail for tail, end in enumerate(accumulate(self.degrees)) if end > arc)
        ends = (self.nodes[tail], self.nodes[self.heads[arc]])
        return f"edge {ends if self.keys is None else (*ends, self.keys[arc])!r}"

    def _with_reverse_added(self, scores: Iterable[float]) -> Iterator[float]:
        by_arc = to_dict(zip((arc[:3] for arc in self.arcs()), scores, strict=True))
        for (tail, head, key), score in by_arc.items():
            yield score + by_arc.get((head, tail, key), 0.0)


@dataclass(kw_only=True, eq=False, repr=False)
class Table(Snapshot):
    """An arc for each row of an edge list, in NumPy arrays.

    It stands for the NetworkX graph that is given the nodes and then the edges, each in order. That
    is a multigraph if an edge is repeated.
    """

    tails: Buffer

    @property
    def is_multigraph(self) -> bool:
        return bool(self._listing[2].any())

    @property
    def edge_count(self) -> int:
        return len(self.heads)

    def problem(self, *, want_edges: bool = False) -> Problem:
        return Problem(
            vertex_count=len(self.labels),
            tails=self.tails,
            heads=self.heads,
            lengths=self.lengths,
            zones=self.zones,
            directed=self.directed,
            want_edges=want_edges,
        )

    def edges(self) -> Iterator[Edge]:
        return zip(*(column.data for column in self._listing), strict=True)

    def by_edge(self, scores: Iterable[float], factor: float = 1.0) -> dict[Any, float]:
        if "edge_order" in vars(self):  # As in a loop over with_lengths.
            return self.edge_order.to_dict(scores, factor)
        return super().by_edge(scores, factor)

    @cached_property
    def _listing(self) -> tuple[Any, ...]:
        """The edges' fields as columns: by tail, then as the heads first came, then by key."""
        import numpy as np

        tails, heads = np.asarray(self.tails), np.asarray(self.heads)
        if not self.directed:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        pairs = tails.astype(np.int64) * len(self) + heads
        arcs = pairs.argsort(kind="stable")
        places = np.arange(len(arcs))
        is_first = np.diff(pairs[arcs], prepend=-1) != 0
        first = np.maximum.accumulate(places * is_first)
        order = (tails[arcs].astype(np.int64) * len(arcs) + arcs[first]).argsort(kind="stable")
        arcs = arcs[order]
        return tails[arcs], heads[arcs], (places - first)[order], arcs


@dataclass(kw_only=True, eq=False, repr=False)
class Lines(Table):
    """The nodes are lines, and each arc is a turn, from the middle of one to that of the next."""

    # For each arc. Bit 0 is the end, first or last, by which it leaves, and bit 1 that of entry.
    ends: Buffer
    # For each arc, what it costs whatever the lines' lengths. None if that is nothing.
    turn_costs: "Buffer | None"
    angular: bool
    # Set if angular, where the arcs' lengths are degrees.
    line_lengths: "Buffer | None" = None
    # If only length counts, no shortest route leaves a line by the end that it entered by. The
    # library then need not know of ends, and is faster.
    is_plain: bool = False

    def name_line(self, vertex: int) -> str:
        return f"row {self.nodes[vertex]!r}"

    def problem(self, *, want_edges: bool = False) -> Problem:
        problem = super().problem(want_edges=want_edges)
        if not self.is_plain:
            problem.line_ends, problem.line_lengths = self.ends, self.line_lengths
        return problem

    def without_lengths(self) -> Snapshot:
        """Each turn is one step, unless it is banned."""
        if self.turn_costs is None:
            return self.changed(lengths=None, is_plain=True)
        steps = array("d", (1.0 if cost < inf else inf for cost in self.turn_costs))
        return self.changed(lengths=steps, line_lengths=None, angular=False)
