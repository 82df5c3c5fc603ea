"""Whether NetworkX is sure to need longer for some searches than we need to read the graph.

Our own searches are next to free, but a call has a fixed cost and reads all of the graph, whereas
NetworkX looks only at what its searches reach. Nothing but a walk tells how much that is.

The unit of time is about one node of NetworkX's breadth-first search. Times are rounded down for
NetworkX and up for us, and the benchmark's study `backend` checks the outcome.
"""

from collections.abc import Collection
from itertools import islice
from typing import Any, NamedTuple

_OUR_CALL, _OUR_NODE = 600, 1.5
# A view filters each step in Python, which slows NetworkX and the walk alike, but not our reader.
_VIEW_SLOWDOWN, _VIEW_STRIDE = 5, 6


class Search(NamedTuple):
    """The times of one kind of NetworkX's searches, and what they mean for us."""

    start: float
    graph_node: float  # For each node of the graph, reached or not.
    node: float  # For each node that it reaches.
    arc: float  # For each arc that it follows.
    our_arc: float  # For reading an arc of the graph.
    stride: int  # One search in so many is walked, so that walking adds a sixth at most.
    stops_early: bool = False  # Once it has seen all nodes.


BREADTH_FIRST = Search(15, 0, 0.9, 0.04, our_arc=0.2, stride=6, stops_early=True)
DIJKSTRA = Search(20, 0, 2.2, 0.4, our_arc=1, stride=2)
BRANDES = Search(8, 0.25, 2.5, 0.12, our_arc=0.5, stride=2)
WEIGHTED_BRANDES = Search(10, 0.25, 4, 0.5, our_arc=1.2, stride=2)


def could_pay(size: int, count: int, search: Search) -> bool:
    """A first look, which takes no time: would count searches pay if each reached all nodes?"""
    theirs = count * (search.start + size * (search.graph_node + search.node))
    return theirs > _OUR_CALL + size * _OUR_NODE


def pays(graph: Any, sources: Collection[Any], search: Search, *, backward: bool) -> bool:
    """Only work that is certain counts: that of starting each search, and of those we walk."""
    rows = graph._pred if backward and graph.is_directed() else graph._adj
    size, is_view = len(graph), not isinstance(rows, dict)
    if is_view:
        node, arc = _VIEW_SLOWDOWN * search.node, _VIEW_SLOWDOWN * search.arc
        search = search._replace(node=node, arc=arc, stride=_VIEW_STRIDE)
    # If all nodes of a component are sources, one walk shows the work of them all.
    is_shared = not graph.is_directed() and sources is graph
    if sources is not graph:
        sources = dict.fromkeys(node for node in sources if node in graph)
    covered: set[Any] = set()
    walked = islice(sources, search.stride - 1, None, search.stride)
    theirs = len(sources) * (search.start + size * search.graph_node)

    def exceeds(ours: float) -> bool:
        nonlocal theirs
        while theirs <= ours and (source := next(walked, None)) is not None:
            if source not in covered:
                seen, arcs = walk(rows, source, size if search.stops_early else None)
                work = len(seen) * search.node + arcs * search.arc
                theirs += work * len(seen) if is_shared else work
                covered.update(seen if is_shared else ())
        return theirs > ours

    ours = _OUR_CALL + size * _OUR_NODE
    # Counting the arcs takes longer than a few short searches, and in a view than reading them.
    return exceeds(ours) and (
        is_view or exceeds(ours + search.our_arc * sum(map(len, rows.values())))
    )


def beats_cubic(graph: Any) -> bool:
    """Floyd and Warshall take n^3 steps in NumPy, whereas our time goes by the edges."""
    our_call, our_edge, steps = 500_000, 2000, len(graph) ** 3
    return steps > our_call and steps > our_call + our_edge * graph.number_of_edges()


def walk(rows: Any, source: Any, enough: int | None = None) -> tuple[set[Any], int]:
    """Return the nodes that source reaches, or enough of them, and how many arcs that took."""
    seen, queue, arcs = {source}, [source], 0
    for node in queue:
        if len(seen) == enough:
            break
        others = [*rows[node]]
        arcs += len(others)
        for other in others:
            if other not in seen:
                seen.add(other)
                queue.append(other)
    return seen, arcs
