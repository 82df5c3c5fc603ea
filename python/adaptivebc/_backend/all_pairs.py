"""NetworkX's two generators of all distances, which yield a dict, here called a row, for each node.

A caller may stop after any row, or change the graph between two rows. So the rows come from two
places. NetworkX's own searches need no preparation, and see the graph as it is. The library is far
quicker, but works on a copy of the graph, and finds a slice of many rows at a time (slices.py).

By priority, NetworkX's searches go first, until they have done several times the work of making
that copy. They also take over whenever the graph changes, and if the library would add up the
lengths otherwise than Python does. The rows differ only in the order of equally distant nodes.
"""

import inspect
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING, Any

import networkx as nx

from .._common.warnings import warn
from .._run.options import Options
from . import cache, size
from .arcs import Arcs, read_arcs
from .lengths import LARGEST_EXACT

if TYPE_CHECKING:
    from .slices import Slices

Row = dict[Any, Any]

# A slice has at most as many rows as came before it, so a caller who stops early wastes little. A
# first slice may have this many.
_ROWS_IN_A_FIRST_SLICE = 16

# This is NetworkX's own search, without a trip through the dispatcher for each source.
_breadth_first: Callable[..., Row] = inspect.unwrap(nx.single_source_shortest_path_length)


def all_pairs_shortest_path_length(
    G: Any, cutoff: Any = None, *, threads: int | None = None, by_priority: bool = False
) -> Iterator[tuple[Any, Row]]:
    """Yield each node, with the number of edges from it to each node in reach."""
    question = _Question(G, cutoff, weight=None, has_lengths=False)
    return _each_row(question, Options(threads=threads, progress=False), by_priority)


def all_pairs_dijkstra_path_length(
    G: Any,
    cutoff: Any = None,
    weight: Any = "weight",
    *,
    threads: int | None = None,
    by_priority: bool = False,
) -> Iterator[tuple[Any, Row]]:
    """Yield each node, with the distance from it to each node in reach."""
    question = _Question(G, cutoff, weight, has_lengths=True)
    return _each_row(question, Options(threads=threads, progress=False), by_priority)


@dataclass(frozen=True)
class _Question:
    """The arguments of a call. Even with lengths, weight may be None: the name of an attribute."""

    graph: Any
    cutoff: Any
    weight: Any
    has_lengths: bool

    def __post_init__(self) -> None:
        if not isinstance(self.graph, nx.Graph):
            raise NotImplementedError("G is no NetworkX graph; for a Network, use distance_matrix")

    def ask_networkx(self, source: Any) -> Row:
        if self.has_lengths:
            return size.dijkstra(self.graph, (source,), self.cutoff, self.weight)
        return _breadth_first(self.graph, source, self.cutoff)

    def visits_for(self, row: Row) -> int:
        """Return the work that NetworkX's search has done for a row, in the unit of size.py."""
        if self.has_lengths:
            return size.visits_of_dijkstra(self.graph, row)
        return size.visits_of_breadth_first(self.graph, row, self.cutoff)

    def read_arcs(self) -> Arcs:
        return read_arcs(self.graph, self.weight, has_lengths=self.has_lengths)

    def longest_distance(self) -> float | None:
        """Return the longest distance that a row may hold, or None if the cutoff is an odd one."""
        cutoff = self.cutoff
        if cutoff is None or cutoff == math.inf:
            return math.inf
        is_plain: bool = isinstance(cutoff, Integral | float)
        if not (is_plain and 0 <= cutoff < LARGEST_EXACT):
            return None
        # NetworkX's breadth-first search goes on while its depth is below the cutoff.
        return float(cutoff) if self.has_lengths else math.ceil(float(cutoff))


def _each_row(
    question: _Question, options: Options, by_priority: bool
) -> Iterator[tuple[Any, Row]]:
    """As in NetworkX, adding or removing a node midway ends this loop in a RuntimeError."""
    supplier = _Supplier(question, options, starts_in_networkx=by_priority)
    for source in question.graph:
        yield source, supplier.next_row(source)


class _Supplier:
    """Chooses where each row comes from. It must be asked for the rows in the graph's order."""

    def __init__(self, question: _Question, options: Options, *, starts_in_networkx: bool) -> None:
        self._question = question
        self._options = options
        self._rows_given = 0
        # The copy of the graph is None while NetworkX searches.
        self._copy: _Copy | None = None
        self._is_copy_due = not starts_in_networkx
        # This counts NetworkX's work towards the next copy. It is None if there will be none.
        self._coverage: size.Coverage | None = size.coverage_for_copy(question.graph)
        self._latest_row_size: int | None = None

    def next_row(self, source: Any) -> Row:
        self._rows_given += 1
        if self._copy is not None and self._copy.watch.has_seen_a_change():
            self._copy = None
            self._coverage = size.coverage_for_copy(self._question.graph)
        if self._is_copy_due:
            self._is_copy_due = False
            self._coverage = None
            self._copy = self._make_copy()
        if self._copy is not None:
            if row := self._copy.next_row(source, max(self._rows_given, _ROWS_IN_A_FIRST_SLICE)):
                return row
            self._copy = None
            warn(
                "the edges or their lengths were changed in place during the loop, so some earlier "
                'rows may be out of date; to see each change at once, pass backend="networkx"'
            )
        return self._search_in_networkx(source)

    def _search_in_networkx(self, source: Any) -> Row:
        row = self._question.ask_networkx(source)
        if self._coverage is not None and self._rows_given % size.WALK_EVERY == 0:
            self._is_copy_due = self._coverage.add(self._question.visits_for(row))
            self._latest_row_size = len(row)
        return row

    def _make_copy(self) -> "_Copy | None":
        """Return None if only NetworkX can answer. For bad lengths it then raises its own error."""
        from .slices import Slices  # Only now is NumPy needed.

        question = self._question
        longest_distance = question.longest_distance()
        if longest_distance is None:
            return None
        try:
            arcs = question.read_arcs()
            row_size = self._latest_row_size or len(arcs.nodes)
            return _Copy(question, arcs, Slices(arcs, longest_distance, self._options, row_size))
        except (TypeError, ValueError, OverflowError):
            return None


class _Copy:
    """The graph as it was when it was read, with the rest of the current slice of rows."""

    def __init__(self, question: _Question, arcs: Arcs, slices: "Slices") -> None:
        self.watch = cache.Watch(question.graph)
        self._question = question
        self._arcs = arcs
        self._slices = slices
        self._rows: Iterator[Row] | None = None

    def next_row(self, source: Any, most_rows_in_slice: int) -> Row | None:
        """Return the row of the next source, or None if the graph differs from this copy.

        The watch misses an assignment such as G[u][v]["weight"] = 2. To read the graph again takes
        too long for every row, so that is done before each further slice, and before the last row.
        """
        row = None
        if self._rows is not None:
            row = next(self._rows, None)
            is_time_to_compare = row is None or source is self._arcs.nodes[-1]
            if is_time_to_compare and self._question.read_arcs() != self._arcs:
                return None
        if row is None:
            self._rows = self._slices.rows_from(source, most_rows_in_slice)
            row = next(self._rows)
        return row
