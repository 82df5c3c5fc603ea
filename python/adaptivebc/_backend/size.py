"""Whether a call is large enough to be worth taking from NetworkX.

Our searches cost next to nothing beside NetworkX's. But a call of ours has a fixed cost and reads
the whole graph, whereas NetworkX looks only at what its searches reach. So there are two bounds.
The call must have a least number of nodes and of searches. And NetworkX's searches must together
cover the graph, which means that they visit at least as many nodes and arcs as it has.

The generators of all distances are not judged beforehand, since a caller may take only their first
row. They count NetworkX's visits as they go; see all_pairs.py.

The benchmark's study `backend` checks the outcome.
"""

import inspect
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import accumulate, islice
from numbers import Integral
from typing import Any, NamedTuple

import networkx as nx

from .call import Call

# On a graph of about this many nodes, all of NetworkX's searches take as long as our fixed cost.
_FEWEST_NODES = 16
# A check that the graph is connected takes up to four searches, which among this many hardly show.
_FEWEST_SEARCHES_TO_CHECK = 16
# Only one search in this many is walked, so that walking adds little to a call that is declined.
WALK_EVERY = 8
# Of fewer searches than that, none would be walked.
_FEWEST_SEARCHES = WALK_EVERY
# Even a search that reaches nothing has a cost, which counts as this many visits.
_VISITS_TO_START = 16
# Each of Brandes' searches first fills tables for all nodes. This many nodes count as one visit.
_NODES_FILLED_PER_VISIT = 4
# Floyd and Warshall's n^3 steps run in NumPy. This many of them take as long as an edge takes us.
_STEPS_PER_EDGE = 2000
# Where a search's arcs are counted from its result, this many of them count as one visit.
_DIJKSTRA_ARCS_PER_VISIT = 2
_BREADTH_FIRST_ARCS_PER_VISIT = 8
# The fixed cost of a slice of distances counts as this many nodes and arcs.
_VISITS_FOR_A_SLICE = 2000

# This is NetworkX's own search, without a trip through the dispatcher for each source.
dijkstra: Callable[..., dict[Any, Any]] = inspect.unwrap(nx.multi_source_dijkstra_path_length)


class Searches(NamedTuple):
    """The searches that NetworkX would make. They follow the arcs, or go backward against them."""

    sources: Collection[Any]
    source_count: int
    backward: bool = False


def is_tiny(call: Call) -> bool:
    """Tell whether the call is too small to take, without a look at the graph's edges."""
    needs_check = call.entry.connectivity_check is not None
    fewest_searches = _FEWEST_SEARCHES_TO_CHECK if needs_check else _FEWEST_SEARCHES
    if not _is_copied(call) and searches_of(call).source_count < fewest_searches:
        return True
    return call.node_count < _FEWEST_NODES


def has_few_nodes(graph: Any) -> bool:
    """Look at the first nodes only, since counting a view may take longer than a short search."""
    return len(list(islice(graph, _FEWEST_NODES))) < _FEWEST_NODES


def covers_graph(call: Call) -> bool:
    """Tell whether NetworkX is sure to do at least the work of visiting each node and arc once."""
    node_count = call.node_count
    if call.entry.algorithm == "floyd-warshall":
        return bool(node_count**3 > _STEPS_PER_EDGE * call.graph.number_of_edges())
    if _is_copied(call):
        return True
    searches = searches_of(call)
    if searches.source_count == node_count and not _has_cutoff_on_lengths(call):
        return True  # Each search visits at least its source, and the arcs that leave it.
    coverage = Coverage(accumulate(_arcs_to_read(call), initial=node_count))
    return any(map(coverage.add, _sure_visits(call, searches)))


class Coverage:
    """Counts NetworkX's visits until they cover a graph.

    The graph's size is given as a running total. It is counted in step with the visits, so that
    neither count takes much longer than the other.
    """

    def __init__(self, running_size: Iterator[int]) -> None:
        self._running_size = running_size
        self._size_so_far = 0
        self._visits = 0

    def add(self, visits: int) -> bool:
        """Count some more visits, and tell whether the graph is now covered."""
        self._visits += visits
        while self._size_so_far <= self._visits:
            size_so_far = next(self._running_size, None)
            if size_so_far is None:
                return True
            self._size_so_far = size_so_far
        return False


def coverage_for_copy(graph: Any) -> Coverage:
    """Return the coverage after which a generator of distances may copy the graph.

    Only one search in WALK_EVERY must be added, so NetworkX has then done that many times as much.
    """
    sizes = (1 + len(row) for row in graph._adj.values())
    return Coverage(accumulate(sizes, initial=_VISITS_FOR_A_SLICE))


def visits_of_dijkstra(graph: Any, distances: dict[Any, Any]) -> int:
    """Return the visits of a finished search, which looks at each arc out of the nodes reached."""
    return len(distances) + _count_arcs(graph, distances) // _DIJKSTRA_ARCS_PER_VISIT


def visits_of_breadth_first(graph: Any, depths: dict[Any, int], cutoff: Any) -> int:
    """Return the visits of a finished search, which ends at its cutoff or when it has all nodes."""
    if len(depths) == len(graph):
        cutoff = max(depths.values()) - 1  # The level before the last may be cut short.
    scanned = depths if cutoff is None else [node for node in depths if depths[node] < cutoff]
    return len(depths) + _count_arcs(graph, scanned) // _BREADTH_FIRST_ARCS_PER_VISIT


def _count_arcs(graph: Any, tails: Iterable[Any]) -> int:
    return sum(map(len, map(graph._adj.__getitem__, tails)))


def _has_cutoff_on_lengths(call: Call) -> bool:
    """NetworkX turns down an arc beyond its cutoff in less time than we take to read that arc."""
    return call.arguments.get("cutoff") is not None and call.weight is not None


def _is_copied(call: Call) -> bool:
    return call.entry.copies_directed_graph and call.graph.is_directed()


def _arcs_to_read(call: Call) -> Iterator[int]:
    """Return the number of arcs that we would read for each node."""
    rows = call.graph._adj.values()
    if call.graph.is_multigraph() and call.weight is not None:
        return (sum(map(len, row.values())) for row in rows)
    return map(len, rows)


def _sure_visits(call: Call, searches: Searches) -> Iterator[int]:
    """Yield numbers of visits that NetworkX is sure to make, beginning with those quickest to tell.

    A few searches may reach all of the graph or next to nothing, and only a walk shows which.
    """
    graph = call.graph
    node_count = call.node_count
    yield searches.source_count * _VISITS_TO_START
    if call.entry.algorithm == "brandes":
        yield searches.source_count * node_count // _NODES_FILLED_PER_VISIT
    walked = islice(searches.sources, WALK_EVERY - 1, None, WALK_EVERY)
    if _has_cutoff_on_lengths(call):
        for source in walked:
            distances = dijkstra(graph, (source,), call.arguments["cutoff"], call.weight)
            yield WALK_EVERY * visits_of_dijkstra(graph, distances)
        return
    rows = graph._pred if searches.backward and graph.is_directed() else graph._adj
    # NetworkX's plain breadth-first search stops as soon as it has seen all nodes.
    stops_early = call.entry.algorithm == "distances" and call.weight is None
    for source in walked:
        reached, arc_count = walk(rows, source, stop_at=node_count if stops_early else None)
        yield len(reached) + arc_count


def may_be_a_tree(graph: Any) -> bool:
    """Tell whether the graph is undirected, and has as many edges as a tree."""
    if graph.is_directed():
        return False
    arc_count = sum(map(len, graph._adj.values()))
    return arc_count == 2 * (len(graph) - 1)


def searches_of(call: Call) -> Searches:
    """Return the searches that NetworkX is sure to make. It chooses the fewest that serve."""
    choices = []
    for parameter in call.entry.sources:
        value = call.arguments[parameter]
        if value is not None:
            sources = _sample(call, value) if parameter == "k" else _listed(call.graph, value)
            # An nbunch holds targets, and so its searches go backward.
            choices.append(Searches(sources, len(sources), backward=parameter == "nbunch"))
    if not choices:
        return Searches(call.graph, call.node_count)
    return min(choices, key=lambda searches: searches.source_count)


def walk(rows: Any, source: Any, stop_at: int | None = None) -> tuple[set[Any], int]:
    """Search breadth first, and return the nodes reached and the number of arcs followed.

    rows maps each node to its neighbours. The search ends early once it has reached stop_at nodes.
    """
    reached = {source}
    queue = [source]
    arc_count = 0
    for node in queue:
        if len(reached) == stop_at:
            break
        neighbours = [*rows[node]]  # A view would filter its row again to tell its length.
        arc_count += len(neighbours)
        for neighbour in neighbours:
            if neighbour not in reached:
                reached.add(neighbour)
                queue.append(neighbour)
    return reached, arc_count


def _sample(call: Call, k: Any) -> Collection[Any]:
    """Return k evenly spread nodes. To draw the real sample would move the user's generator on."""
    if not isinstance(k, Integral) or not 0 < int(k) <= call.node_count:
        return ()  # NetworkX refuses such a k at once.
    count = int(k)
    return list(islice(call.graph, 0, None, call.node_count // count))[:count]


def _listed(graph: Any, nodes: Any) -> Collection[Any]:
    """Return the distinct nodes of the graph among those given, which may be a single node."""
    if nodes in graph:
        return (nodes,)
    if not isinstance(nodes, Collection):
        return ()  # An iterator cannot be counted without using it up.
    return dict.fromkeys(node for node in nodes if node in graph)
