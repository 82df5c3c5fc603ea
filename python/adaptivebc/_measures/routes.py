"""The shortest route of each row in a table of sources and targets."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._common.tabular import ROWS_SHOWN, Preview, Tabular, counted, data_frame
from .._network import Graph
from .._read.graphs import Weight
from .._read.node_pairs import read_node_pairs
from .._read.rows import index_of
from .._run.options import Options, Progress
from .._run.routes import find_routes
from ._keywords import lengths_as
from .matrix import label_array, read_with_along

# A table shows so many nodes at each end of a longer path.
_NODES_AT_EACH_END = 2


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Routes(Tabular):
    """What `shortest_routes` returns, row by row. It prints as a table, and len counts the rows.

    Attributes
    ----------
    sources, targets : ndarray
        The labels of each row's nodes: int64, or objects unless all are integers that fit.
    distances : ndarray of float64
        Infinity where there is no route, or none within the cutoff.
    along : ndarray of float64, or None
        The sums of the values that were given as along, or infinity.
    paths : list of lists, or None
        With paths=True, the nodes of each route from its source to its target, or none.
    """

    __module__ = "adaptivebc"  # The name that pickles hold.

    sources: NDArray[Any]
    targets: NDArray[Any]
    distances: NDArray[np.float64]
    along: NDArray[np.float64] | None
    paths: list[list[Any]] | None
    # The pandas index of the rows, as index_of gives it, if they came with one.
    _index: Any = field(default=None, repr=False)

    def __len__(self) -> int:
        return len(self.distances)

    def to_pandas(self) -> Any:
        """A data frame with the columns source, target, distance and, if asked for, along and path.

        If the sources or else the targets were a Series, it has their index.
        """
        columns: dict[str, Any] = {"source": self.sources, "target": self.targets}
        columns |= self._numbers()
        if self.paths is not None:
            columns["path"] = np.fromiter(map(list, self.paths), object, len(self))
        return data_frame(columns, self._index)

    def _numbers(self) -> dict[str, NDArray[np.float64]]:
        along = {} if self.along is None else {"along": self.along}
        return {"distance": self.distances, **along}

    def _previews(self) -> list[Preview]:
        labels: dict[str, Any] = {"source": self.sources, "target": self.targets}
        if self.paths is not None:
            labels["path"] = map(_abridge, self.paths[:ROWS_SHOWN])
        columns = labels | self._numbers()
        rows = zip(*columns.values(), strict=False)
        return [Preview(counted(len(self), "route"), list(columns), rows, len(self), len(labels))]


def _abridge(path: list[Any]) -> str:
    if len(path) > 2 * _NODES_AT_EACH_END + 1:
        path = [*path[:_NODES_AT_EACH_END], "...", *path[-_NODES_AT_EACH_END:]]
    return " > ".join(map(str, path))


@lengths_as("weight")
def shortest_routes(
    G: Graph,
    sources: Any,
    targets: Any,
    weight: Weight = None,
    *,
    along: Any = None,
    cutoff: float | None = None,
    paths: bool = False,
    progress: Progress = None,
    threads: int | None = None,
) -> Routes:
    """Find the shortest route from each source to the target in the same row.

    Parameters
    ----------
    G : NetworkX graph or Network
    sources, targets : columns of nodes
        They are paired by position, and rows may repeat. Either may be one node, for all rows.
    weight : attribute name or callable(u, v, data), optional
        Edge lengths, as for `betweenness_centrality`.
    along : attribute name, or a value for each edge or line, optional
        A second value to sum along the routes, such as metres or a toll. It may be 0 or negative,
        and chooses no route. Where routes tie, the result is their mean, in the shares in which
        `route_trips` loads them. A route has half of its first line and half of its last.
    cutoff : float, optional
        A row whose distance is longer has no route.
    paths : bool
        List the nodes of each route. Of tied routes it is one, and always the same, whatever the
        other rows are. This takes far more time than distances and sums do.
    progress, threads
        As for `betweenness_centrality`.

    Raises
    ------
    networkx.NodeNotFound
        For a source or a target that is not in G; the message names the row.
    ValueError, TypeError
        For a value of along that is missing or no finite number; the message names the edge.
    MemoryError
        If the paths or the work would not fit.

    Examples
    --------
    >>> G = nx.Graph()
    >>> G.add_edge("home", "bridge", minutes=5, km=6)
    >>> G.add_edge("bridge", "work", minutes=4, km=5)
    >>> G.add_edge("home", "work", minutes=20, km=3)
    >>> adaptivebc.shortest_routes(
    ...     G, ["home", "work"], ["work", "bridge"], "minutes", along="km", paths=True
    ... )
    2 routes
    source  target  path                  distance  along
    home    work    home > bridge > work         9     11
    work    bridge  work > bridge                4      5
    """
    options = Options(threads=threads, cutoff=cutoff, progress=progress)
    graph, problem = read_with_along(G, weight, along)
    starts, ends = read_node_pairs(sources, targets, graph)
    try:
        found = find_routes(problem, options, starts, ends, graph.nodes if paths else None)
    except MemoryError as error:
        raise MemoryError(f"{error}; take some rows at a time") from None
    labels = label_array(graph)
    return Routes(
        sources=labels[starts],
        targets=labels[ends],
        distances=found.distances,
        along=found.along,
        paths=found.paths,
        _index=index_of(sources, targets),
    )
