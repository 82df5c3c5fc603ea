"""The distances themselves: as a matrix, as the pairs in a cutoff, or to the nearest targets."""

from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._common.tabular import Preview, Tabular, counted, data_frame
from .._common.warnings import warn
from .._graph.snapshot import Snapshot
from .._native import Problem
from .._network import Graph, attributes_of, snapshot_of
from .._read.along import problem_with_along
from .._read.containers import is_unordered
from .._read.graphs import Weight
from .._read.labels import warn_of_shuffled_numbers
from .._read.nodes import find_nodes, is_node
from .._read.values import to_integer
from .._run.matrix import Vertices, fill_matrix, find_nearest, find_pairs, new_matrix
from .._run.options import Options, Progress
from ._keywords import lengths_as

_TYPES = np.dtype("float64"), np.dtype("float32")


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Pairs(Tabular):
    """What `pairs_within` and `nearest` return. It prints as a table, and len counts the pairs.

    Attributes
    ----------
    sources, targets : ndarray
        The labels of each pair's nodes: int64, or objects unless all are integers that fit.
    distances : ndarray of float64
    """

    __module__ = "adaptivebc"  # The name that pickles hold.

    sources: NDArray[Any]
    targets: NDArray[Any]
    distances: NDArray[np.float64]

    def __len__(self) -> int:
        return len(self.distances)

    def to_pandas(self) -> Any:
        """A data frame with the columns source, target and distance."""
        return data_frame(
            {"source": self.sources, "target": self.targets, "distance": self.distances}
        )

    def _previews(self) -> list[Preview]:
        rows = zip(self.sources, self.targets, self.distances, strict=True)
        header = "source", "target", "distance"
        return [Preview(counted(len(self), "pair"), header, rows, len(self), labels=2)]


@lengths_as("weight")
def distance_matrix(
    G: Graph,
    sources: Any = None,
    targets: Any = None,
    weight: Weight = None,
    *,
    along: Any = None,
    cutoff: float | None = None,
    dtype: DTypeLike = "float64",
    out: NDArray[Any] | None = None,
    progress: Progress = None,
    threads: int | None = None,
) -> NDArray[Any]:
    """Find the distance from each source to each target, or infinity if there is no route.

    Parameters
    ----------
    G : NetworkX graph or Network
    sources, targets : node or iterable of nodes, optional
        Those of the rows and of the columns, in order; they may repeat. The default for each is
        all nodes, in the order of G.
    weight : attribute name or callable(u, v, data), optional
        Edge lengths, as for `betweenness_centrality`.
    along : attribute name, or a value for each edge or line, optional
        Return the sums of this second value along the shortest routes, in place of the distances.
        See `shortest_routes`.
    cutoff : float, optional
        A pair whose distance is longer has no route.
    dtype : float64 or float32
        Lengths are added up in float64 either way. A distance too large for it is an error.
    out : ndarray or numpy.memmap, optional
        The array to fill and return: C-contiguous, of either type, and of the result's shape. A
        call that fails or is interrupted leaves it partly written, and writes nothing once it has
        raised. With at most half as many targets as sources, it is filled by columns. A masked
        array has its mask cleared.
    progress, threads
        As for `betweenness_centrality`.

    Raises
    ------
    networkx.NodeNotFound
        For a source or a target that is not in G.
    MemoryError
        If the result or the work would not fit.

    Examples
    --------
    >>> G = nx.Graph()
    >>> G.add_weighted_edges_from([("a", "b", 2), ("b", "c", 3), ("a", "c", 9)], weight="km")
    >>> adaptivebc.distance_matrix(G, sources=["a", "b"], targets=["b", "c"], weight="km")
    array([[2., 5.],
           [0., 3.]])
    """
    options = Options(threads=threads, cutoff=cutoff, progress=progress)
    kind = np.dtype(dtype)
    if kind not in _TYPES:
        raise ValueError(f"dtype is {kind}; it must be float64 or float32, which have infinity")
    graph, problem = read_with_along(G, weight, along)
    starts, ends = _vertices(sources, graph, "sources"), _vertices(targets, graph, "targets")
    for keyword, nodes in ("sources", sources), ("targets", targets):
        if is_unordered(nodes) and len(nodes) > 1 and not is_node(nodes, graph.index):
            warn(
                f"{keyword} is a set, so the matrix has those nodes in an order that Python chose; "
                f"pass a list, such as sorted({keyword})"
            )
    if starts is None or ends is None:
        remedy = "pass sorted(G) or list(G) as sources and targets to say which is meant"
        warn_of_shuffled_numbers(graph.labels, "the matrix is", remedy)
    rows, columns = (len(graph if chosen is None else chosen) for chosen in (starts, ends))
    if out is not None:
        _check_out(out, (rows, columns), kind)
        fill_matrix(problem, options, starts, ends, out)
        if np.ma.is_masked(out):
            np.ma.getmaskarray(out).fill(False)
        return out
    try:
        matrix = new_matrix(problem, (rows, columns), kind)
        fill_matrix(problem, options, starts, ends, matrix)
    except MemoryError as error:
        raise MemoryError(
            f"for {rows:,} by {columns:,} distances, {error}; pass a numpy.memmap as out=, or "
            "list only the near ones with pairs_within"
        ) from None
    return matrix


@lengths_as("weight")
def pairs_within(
    G: Graph,
    cutoff: float | None,
    sources: Any = None,
    targets: Any = None,
    weight: Weight = None,
    *,
    progress: Progress = None,
    threads: int | None = None,
) -> Pairs:
    """List the ordered pairs of different nodes that are at most cutoff apart.

    They come by source and then by target, in the order given, and a repeated node counts once.
    A cutoff of None or infinity gives all pairs that have a route. The other parameters and the
    errors are those of `distance_matrix`.

    Examples
    --------
    >>> G = nx.Graph()
    >>> G.add_weighted_edges_from([("a", "b", 2), ("b", "c", 3), ("a", "c", 9)], weight="km")
    >>> pairs = adaptivebc.pairs_within(G, 4, sources=["b"], weight="km")
    >>> pairs.targets.tolist(), pairs.distances.tolist()
    (['a', 'c'], [2.0, 3.0])
    """
    options = Options(threads=threads, cutoff=cutoff, progress=progress)
    graph = snapshot_of(G, weight)
    starts, ends = _vertices(sources, graph, "sources"), _vertices(targets, graph, "targets")
    try:
        found = find_pairs(graph.problem(), options, starts, ends, label_array(graph))
    except MemoryError as error:
        raise MemoryError(f"{error}; lower the cutoff, or take some sources at a time") from None
    return Pairs(sources=found[0], targets=found[1], distances=found[2])


def read_with_along(G: Graph, weight: Weight, along: Any) -> tuple[Snapshot, Problem]:
    """Read the graph, and return it with a problem that has the values of along, if any."""
    if along is None:
        graph = snapshot_of(G, weight)
        return graph, graph.problem()
    graph = snapshot_of(G, weight, want_edges=True)  # Parallel edges have values of their own.
    return graph, problem_with_along(along, graph, attributes_of(G))


@lengths_as("weight")
def nearest(
    G: Graph,
    targets: Any,
    k: int = 1,
    weight: Weight = None,
    *,
    sources: Any = None,
    cutoff: float | None = None,
    progress: Progress = None,
    threads: int | None = None,
) -> Pairs:
    """Find the k nearest targets of each source, by the routes from the source to them.

    The pairs come in the order of the sources, and then by distance. Of targets that are equally
    near, the one that is listed first comes first. Distances tie as routes do, so 0.1 + 0.2 is as
    near as 0.3. A target is its own nearest, at 0. A source that reaches fewer than k targets gets
    fewer pairs, or none.

    Parameters
    ----------
    G : NetworkX graph or Network
    targets : node or iterable of nodes
        A repeated node counts once. None is all nodes, in the order of G.
    k : int
        How many targets to find for each source; at least 1.
    sources : node or iterable of nodes, optional
        A repeated node counts once. The default is all nodes, in the order of G.
    cutoff : float, optional
        Targets that are further away are out of reach.

    The other parameters and the errors are those of `distance_matrix`.

    Examples
    --------
    >>> street = nx.path_graph("abcde")
    >>> adaptivebc.nearest(street, ["e", "a"], sources=["b", "c", "e"])
    3 pairs
    source  target  distance
    b       a              1
    c       e              2
    e       e              0
    """
    options = Options(threads=threads, cutoff=cutoff, progress=progress)
    k = to_integer("k", k)
    if k < 1:
        raise ValueError(f"k is {k}; it must be at least 1")
    graph = snapshot_of(G, weight)
    starts, ends = _vertices(sources, graph, "sources"), _vertices(targets, graph, "targets")
    if ends is not None and is_unordered(targets):
        ends.sort()  # The order breaks ties, and that of a set may change from run to run.
    try:
        found = find_nearest(graph.problem(), options, starts, ends, k, label_array(graph))
    except MemoryError as error:
        raise MemoryError(f"{error}; lower k, or take some sources at a time") from None
    return Pairs(sources=found[0], targets=found[1], distances=found[2])


def _vertices(nodes: Any, graph: Snapshot, keyword: str) -> Vertices:
    """Unlike an nbunch, it refuses a stranger, which would shift the rows that follow it."""
    if nodes is None:
        return None
    return np.array(find_nodes(nodes, graph, keyword, error=nx.NodeNotFound), dtype=np.int32)


def _check_out(out: Any, shape: tuple[int, int], kind: np.dtype[Any]) -> None:
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a NumPy array or memory map, not {type(out).__name__}")
    if out.shape != shape:
        raise ValueError(f"out has the shape {out.shape}, but the result has {shape}")
    if out.dtype not in (kind, np.float32):
        raise ValueError(f"out has the type {out.dtype}, but dtype is {kind}")
    if not out.flags.writeable:
        raise ValueError("out is read-only; open a memory map with mode='w+' or 'r+'")
    if not (out.flags.c_contiguous and out.flags.aligned):
        raise ValueError("out must be C-contiguous and aligned, as whole rows of a new array are")


def label_array(graph: Snapshot) -> NDArray[Any]:
    if isinstance(graph.labels, np.ndarray):
        return graph.labels
    nodes = graph.nodes
    fits = all(type(node) is int and -(2**63) <= node < 2**63 for node in nodes)
    return np.fromiter(nodes, np.int64 if fits else object, len(nodes))
