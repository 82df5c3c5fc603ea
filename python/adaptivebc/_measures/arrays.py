"""Betweenness of edge lists and sparse matrices, as arrays."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._common.tabular import ROWS_SHOWN, Preview, Tabular, counted, data_frame, node_index
from .._graph.snapshot import Table
from .._read.columns import Column, Floats
from .._read.containers import level_names
from .._read.matrices import read_sparse
from .._read.node_values import beside_labels
from .._read.tables import read_edges, to_table
from .._run.options import Client, Engine, Options, Progress
from ._sums import WEIGHT_KEYWORDS, Sums


@dataclass(frozen=True, eq=False, kw_only=True)
class Scores(Tabular):
    """What `from_edges` and `from_sparse` return.

    Attributes
    ----------
    labels : ndarray
        The label of each node: int64, or objects unless all are integers that fit.
    nodes : ndarray of float64
        The score of each node, in the order of labels.
    edges : ndarray of float64, or None
        The score of each edge, in input order. None unless the call had edges=True.
    """

    __module__ = "adaptivebc"  # The name that pickles hold. A new field needs a default.

    labels: NDArray[Any]
    nodes: NDArray[np.float64]
    edges: NDArray[np.float64] | None
    # The names of the levels, if the nodes came as a pandas MultiIndex.
    _levels: tuple[Any, ...] | None = field(default=None, compare=False, repr=False)

    def to_pandas(self, *, edges: bool = False) -> Any:
        """A data frame with the column score: by node, or with edges=True in the input's order."""
        if not edges:
            return data_frame({"score": self.nodes}, node_index(self.labels.tolist(), self._levels))
        if self.edges is None:
            raise ValueError("the edges have no scores; ask for them with edges=True in the call")
        return data_frame({"score": self.edges}).rename_axis("edge")

    def _previews(self) -> Iterator[Preview]:
        for noun, scores in ("node", self.nodes), ("edge", self.edges):
            if scores is not None:
                labels = self.labels if noun == "node" else range(len(scores))
                rows = ((labels[i], scores[i]) for i in _highest(scores))
                caption = f"Betweenness of {counted(len(scores), noun)}, highest first"
                yield Preview(caption, (noun, "score"), rows, len(scores))


def _highest(scores: NDArray[np.float64]) -> list[int]:
    """The places of those to show. Sorting millions would keep a notebook waiting."""
    if len(scores) <= ROWS_SHOWN:
        places = np.arange(len(scores))
    else:
        places = np.argpartition(scores, -ROWS_SHOWN)[-ROWS_SHOWN:]
    return sorted(map(int, places), key=lambda i: (-scores[i], i))


def from_edges(
    tails: Any,
    heads: Any,
    lengths: Any = None,
    *,
    directed: Any = False,
    normalized: bool = True,
    edges: bool = False,
    labels: Any = None,
    strengths: bool = False,
    endpoints: bool = False,
    k: int | None = None,
    seed: Any = None,
    node_weight: Any = None,
    source_weight: Any = None,
    target_weight: Any = None,
    cutoff: float | None = None,
    decay: float | None = None,
    tolerance: float | None = None,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
    engine: Engine = "auto",
) -> Scores:
    """Score the graph that has an edge from tails[i] to heads[i] for each i.

    Parameters
    ----------
    tails, heads : list, or column from NumPy, pandas, polars or Arrow
        Node labels. Repeated edges act as in a multigraph. Wholly empty rows are skipped.
    lengths, directed
        As for `Network.from_edges`.
    edges : bool
        Score the rows too. An empty row gets 0, and a two-way row among one-way rows the sum of
        its two directions.
    labels : list, range or column, optional
        All the nodes, in the order wanted, including those with no edge. The default is the
        labels in tails and heads, sorted.
    strengths : bool
        A larger value is a closer tie: the length is its reciprocal, and 0 closes an edge.
    node_weight, source_weight, target_weight : array, mapping or pandas Series, optional
        An array goes in the order of the labels. A mapping or Series is looked up by label,
        unless the Series and labels are columns of one table.

    The other parameters are those of `betweenness_centrality`.

    Raises
    ------
    ValueError, TypeError
        For a missing label, columns of unequal length, or a bad option, length or weight.
    MemoryError
        If the work would not fit.

    Examples
    --------
    >>> scores = adaptivebc.from_edges(["a", "b", "a"], ["b", "c", "c"], [2, 3, 9])
    >>> scores.labels.tolist(), scores.nodes.tolist()
    (['a', 'b', 'c'], [0.0, 1.0, 0.0])
    """
    graph = read_edges(
        tails, heads, lengths, labels, directed=directed, strengths=strengths, sort=True
    )
    return _score(
        graph,
        labels,
        normalized=normalized,
        edges=edges,
        endpoints=endpoints,
        k=k,
        seed=seed,
        node_weight=node_weight,
        source_weight=source_weight,
        target_weight=target_weight,
        cutoff=cutoff,
        decay=decay,
        tolerance=tolerance,
        progress=progress,
        client=client,
        threads=threads,
        engine=engine,
    )


def from_sparse(matrix: Any, *, directed: bool | None = None, **options: Any) -> Scores:
    """Score the graph whose edge from i to j has the length matrix[i, j].

    Parameters
    ----------
    matrix : square SciPy sparse array or matrix
        Every stored entry is an edge, a stored zero too, except in boolean, BSR and DIA matrices.
        Repeated entries add up, in float64. To ignore the values, set the data of
        matrix.tocsr(copy=True) to 1.
    directed : bool, optional
        By default the graph is directed unless the matrix is symmetric up to rounding. If
        False, (i, j) and (j, i) are one edge, of the lesser length.
    **options
        The keywords of `from_edges`. labels names the rows, which are numbered by default.

    Returns
    -------
    Scores
        Its edges follow the entries of matrix.tocoo(). Entries that stand for the same edge each
        hold its whole score.

    Examples
    --------
    >>> from scipy.sparse import csr_array
    >>> lengths = csr_array([[0, 2, 9], [2, 0, 3], [9, 3, 0]])
    >>> adaptivebc.from_sparse(lengths).nodes
    array([0., 1., 0.])
    """
    if not hasattr(matrix, "tocoo"):
        raise TypeError(
            f"matrix must be a SciPy sparse array, not {type(matrix).__name__}; "
            "score a dense one as betweenness_centrality(Network.from_matrix(matrix))"
        )
    for keyword in options:
        if keyword not in (from_edges.__kwdefaults__ or ()):
            raise TypeError(f"from_sparse() got an unexpected keyword argument {keyword!r}")
    labels, strengths = options.pop("labels", None), options.pop("strengths", False)
    noun = "strength" if strengths else "length"
    names, rows, columns, values, directed, _ = read_sparse(matrix, labels, directed, noun)
    graph = to_table(names, rows, columns, values, directed=directed, strengths=strengths)
    graph.label_levels = level_names(labels)
    scores = _score(graph, labels, **options)
    if scores.edges is None:
        return scores
    entries = matrix.tocoo()
    if not entries.nnz:
        return scores

    # The library took (i, j) and (j, i) for parallel edges, and shared their score out.
    shares = type(entries)((scores.edges, (rows, columns)), shape=matrix.shape).tocsr()
    edges = _values_at(shares, entries.row, entries.col)
    if not directed:
        edges = np.where(edges > 0, edges + _values_at(shares, entries.col, entries.row), 0.0)
    return replace(scores, edges=edges)


def _values_at(matrix: Any, rows: Column, columns: Column) -> Floats:
    return np.asarray(matrix[rows, columns]).ravel()


def _score(
    graph: Table,
    labels: Any,
    *,
    normalized: bool = True,
    edges: bool = False,
    endpoints: bool = False,
    k: int | None = None,
    seed: Any = None,
    node_weight: Any = None,
    source_weight: Any = None,
    target_weight: Any = None,
    **options: Any,
) -> Scores:
    given = zip(WEIGHT_KEYWORDS, (node_weight, source_weight, target_weight), strict=True)
    weights = tuple(beside_labels(value, labels, keyword) for keyword, value in given)
    sums = Sums(
        graph,
        Options(**options),
        weights,
        None,
        k=None if k == len(graph) else k,
        seed=seed,
        normalized=normalized,
        endpoints=endpoints,
        want_edges=edges,
    )
    with np.errstate(under="ignore"):
        node_scores = np.multiply(*sums.of_nodes())
        edge_scores = np.multiply(*sums.of_edges()) if edges else None
    if edge_scores is not None and (graph.kept_rows or graph.two_way_rows):
        rows, row_count = graph.rows_of_edges(graph.edge_count)
        edge_scores = np.bincount(rows, edge_scores, row_count).astype(np.float64)
    return Scores(
        labels=graph.labels, nodes=node_scores, edges=edge_scores, _levels=graph.label_levels
    )
