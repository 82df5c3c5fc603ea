"""Scores for edge lists and sparse matrices, with no NetworkX graph in between."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _run
from ._attributes import as_mapping
from ._labels import Column, number_vertices, to_column
from ._native import Problem
from ._options import Client, Engine, Options, Progress
from ._pairs import Floats, checked_weights, weigh_pairs
from ._sampling import Sample
from ._scaling import plain_factor
from ._values import Namer, to_lengths, to_weights


@dataclass(frozen=True, eq=False, kw_only=True)
class Scores:
    """What `from_edges` and `from_sparse` return.

    Attributes
    ----------
    labels : ndarray
        The label of each node: int64, or objects for strings and for larger integers.
    nodes : ndarray of float64
        The score of each node, in the order of labels.
    edges : ndarray of float64, or None
        The score of each edge, in input order. None unless the call had edges=True.
    """

    labels: NDArray[Any]
    nodes: NDArray[np.float64]
    edges: NDArray[np.float64] | None


def from_edges(
    tails: Any,
    heads: Any,
    lengths: Any = None,
    *,
    directed: bool = False,
    normalized: bool = True,
    edges: bool = False,
    labels: Any = None,
    endpoints: bool = False,
    k: int | None = None,
    seed: Any = None,
    node_weight: Any = None,
    source_weight: Any = None,
    target_weight: Any = None,
    cutoff: float | None = None,
    tolerance: float | None = None,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
    engine: Engine = "auto",
) -> Scores:
    """Score the graph that has an edge from tails[i] to heads[i] for each i.

    Parameters
    ----------
    tails, heads : list, NumPy array or pandas column
        Node labels: all integers or all strings. Repeated edges act as in a multigraph.
    lengths : list, NumPy array or pandas column, optional
        One per edge, at least 0. None or infinity closes an edge; NaN is an error.
    directed : bool
    edges : bool
        Score the edges too.
    labels : list, range, NumPy array or pandas column, optional
        All the nodes, in the order wanted, including those with no edge. The default is the
        labels in tails and heads, sorted.
    node_weight, source_weight, target_weight : array, mapping or pandas Series, optional
        An array goes in the order of the labels. A mapping or Series is looked up by label,
        unless the Series and labels are columns with the same index.

    The other parameters are those of `betweenness_centrality`.

    Raises
    ------
    ValueError, TypeError
        For a missing label, columns of unequal length, or a bad option, length or weight.
    MemoryError
        If the work would not fit.
    """
    options = Options(
        threads=threads,
        engine=engine,
        cutoff=cutoff,
        tolerance=tolerance,
        progress=progress,
        client=client,
    )
    names, tails, heads = number_vertices(tails, heads, labels)
    size = len(names)
    problem = Problem(
        vertex_count=size,
        tails=tails,
        heads=heads,
        directed=directed,
        want_edges=edges,
        endpoints=endpoints,
    )

    def name_edge(edge: int) -> str:
        return f"edge {edge} {(names.item(tails[edge]), names.item(heads[edge]))!r}"

    if lengths is not None:
        problem.lengths = _to_floats(lengths, "lengths", len(heads), "edges", to_lengths, name_edge)
    read = partial(_read_weights, names, labels)
    pairs = weigh_pairs(
        problem, read, node_weight, source_weight, target_weight, normalized=normalized
    )
    sample = Sample(size, None if k == size else k, seed)
    sample.restrict(problem)

    raw = _run.score(problem, options, name_edge)

    def scale(sums: Any, with_ends: bool) -> Floats:
        scores = np.asarray(sums, dtype=np.float64)
        if pairs is not None:
            scores = pairs.scale(scores, directed=directed, endpoints=with_ends)
        else:
            with np.errstate(under="ignore"):
                scores *= plain_factor(
                    size, directed=directed, normalized=normalized, endpoints=with_ends
                )
        for source, correction in sample.corrections(endpoints=with_ends).items():
            scores[source] *= correction
        return scores if k is None else scores * sample.factor(endpoints=with_ends)

    return Scores(
        labels=names,
        nodes=scale(raw.vertices, endpoints),
        edges=scale(raw.edges, True) if edges else None,
    )


def from_sparse(matrix: Any, *, directed: bool | None = None, **options: Any) -> Scores:
    """Score the graph whose edge from i to j has the length matrix[i, j].

    Parameters
    ----------
    matrix : square SciPy sparse array or matrix
        Every stored entry is an edge, a stored zero too, except in boolean and BSR matrices.
        Repeated entries add up, as in SciPy. To ignore the values, pass matrix.astype(bool).
    directed : bool, optional
        By default the graph is directed unless the matrix is symmetric. If False, (i, j) and
        (j, i) are one edge, of the lesser length.
    **options
        The keywords of `from_edges`. labels names the rows, which are numbered by default.

    Returns
    -------
    Scores
        Its edges follow the entries of matrix.tocoo(). Entries that stand for the same edge each
        hold its whole score.
    """
    if not hasattr(matrix, "tocoo"):
        raise TypeError(f"matrix must be a SciPy sparse array, not {type(matrix).__name__}")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"matrix has the shape {matrix.shape}; it must be square")
    entries = matrix.tocoo()
    rows, columns, values = entries.row, entries.col, entries.data
    summed = entries.tocsr()
    if summed.nnz < entries.nnz:
        values = _values_at(summed, rows, columns)
    lengths = values
    if matrix.dtype == bool or matrix.format == "bsr":  # Their zeros are padding, not lengths.
        lengths = np.where(values == 0, math.inf, values)
        summed.eliminate_zeros()
    if directed is None:
        directed = not _is_symmetric(summed)

    tails, heads = rows, columns
    if options.get("labels") is None:
        options["labels"] = range(matrix.shape[0])
    else:
        names = to_column(options["labels"], "labels")
        if len(names) != matrix.shape[0]:
            raise ValueError(f"there are {len(names)} labels but {matrix.shape[0]} rows")
        tails, heads = names[rows], names[columns]
    scores = from_edges(tails, heads, lengths, directed=directed, **options)
    if scores.edges is None or not entries.nnz:
        return scores

    # The library took the entries of one edge for parallel edges, and shared its score out.
    totals = type(entries)((scores.edges, (rows, columns)), shape=matrix.shape).tocsr()
    whole = _values_at(totals if directed else totals + totals.T, rows, columns)
    return replace(scores, edges=np.where(scores.edges > 0, whole, 0.0))


def _values_at(matrix: Any, rows: Column, columns: Column) -> Column:
    return np.asarray(matrix[rows, columns]).ravel()


def _is_symmetric(matrix: Any) -> bool:
    """Compares what is stored, because subtracting would take a stored zero for no edge."""
    mirror = matrix.T.tocsr()
    return all(
        np.array_equal(getattr(matrix, part), getattr(mirror, part))
        for part in ("indptr", "indices", "data")
    )


def _to_floats(
    values: Any, keyword: str, count: int, owners: str, convert: Callable[..., Any], name: Namer
) -> Floats:
    column = to_column(values, keyword)
    if len(column) != count:
        raise ValueError(f"{keyword} has {len(column)} values but there are {count} {owners}")
    if column.dtype.kind in "mM":
        raise TypeError(f"{keyword} has the dtype {column.dtype}; convert it to numbers first")
    if np.can_cast(column.dtype, np.float64):
        return np.ascontiguousarray(column, dtype=np.float64)
    return np.asarray(convert(column.tolist(), name), dtype=np.float64)


def _read_weights(names: Column, labels: Any, keyword: str, weights: Any) -> Floats:
    def name_node(number: int) -> str:
        return f"node {names.item(number)!r}"

    if hasattr(weights, "items") and not _share_an_index(weights, labels):
        weights = _look_up(weights, names, keyword)
    floats = _to_floats(weights, keyword, len(names), "nodes", to_weights, name_node)
    return checked_weights(floats, name_node, noun=keyword)


def _share_an_index(weights: Any, labels: Any) -> bool:
    """Two columns of one table line up by row; their index says nothing about the nodes."""
    columns = hasattr(weights, "iloc") and hasattr(labels, "iloc")
    return columns and bool(weights.index.equals(labels.index))


def _look_up(weights: Any, names: Column, keyword: str) -> Any:
    if hasattr(weights, "iloc") and weights.index.is_unique:  # A Series needs no loop.
        positions = weights.index.get_indexer(names)
        if (positions >= 0).all():
            return weights.iloc[positions]
    mapping = as_mapping(weights)
    try:
        return [mapping[name] for name in names.tolist()]
    except KeyError as error:
        raise KeyError(f"{keyword} has no entry for node {error.args[0]!r}") from None
