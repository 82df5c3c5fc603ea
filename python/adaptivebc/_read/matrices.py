"""Reading an adjacency matrix: an array, a data frame or a SciPy sparse array."""

from typing import Any, NamedTuple

import numpy as np

from .._common.warnings import warn
from .._graph.snapshot import Table
from .._native import check_size
from .columns import Column, Floats, check_values, to_numbers
from .containers import is_collection, level_names
from .dense import check_square, read_cells
from .labels import to_row_labels
from .tables import to_table

# Relative differences between the two halves of a matrix. Up to the first they are the rounding of
# float64, as in a correlation or an inverse. Up to the second they might be a coarser rounding.
_ROUNDING, _SUSPECT = 1e-10, 1e-3
# They store whole blocks or diagonals, filled up with zeros.
_PADDED_FORMATS = "bsr", "dia"


class Entries(NamedTuple):
    """The edges in a matrix, row by row, with checked values."""

    labels: Any
    rows: Column
    columns: Column
    values: Floats
    directed: bool
    # Whether (j, i) is sure to be there beside (i, j), with the same value.
    is_symmetric: bool


def read_matrix(matrix: Any, labels: Any, *, directed: bool | None, strengths: bool) -> Table:
    noun = "strength" if strengths else "length"
    read = read_sparse if hasattr(matrix, "tocoo") else _read_dense
    levels = level_names(getattr(matrix, "index", None) if labels is None else labels)
    labels, rows, columns, values, directed, is_symmetric = read(matrix, labels, directed, noun)
    if not directed:
        if is_symmetric:
            kept = np.flatnonzero(rows <= columns)
        else:  # Of (i, j) and (j, i), the closer tie.
            pairs = np.minimum(rows, columns).astype(np.int64) * len(labels)
            pairs += np.maximum(rows, columns)
            order = np.lexsort((-values if strengths else values, pairs))
            kept = order[np.diff(pairs[order], prepend=-1) != 0]
        rows, columns, values = rows[kept], columns[kept], values[kept]
    graph = to_table(labels, rows, columns, values, directed=directed, strengths=strengths)
    graph.label_levels = levels
    return graph


def read_sparse(matrix: Any, labels: Any, directed: bool | None, noun: str) -> Entries:
    _check_directed(directed)
    labels = _labels_of(matrix.shape, labels)
    stored = matrix.tocoo()
    if stored.dtype != bool and np.can_cast(stored.dtype, np.float64):
        # SciPy adds repeated entries in their own type, even in astype, and narrow ones overflow.
        places = stored.row, stored.col
        stored = type(stored)((stored.data.astype(np.float64), places), shape=stored.shape)
    summed = stored.tocsr(copy=True)
    summed.sum_duplicates()  # That also sorts each row.
    count = summed.nnz
    if noun == "strength" or matrix.format in _PADDED_FORMATS:
        summed.eliminate_zeros()
    elif matrix.dtype == bool:
        summed.eliminate_zeros()
        if summed.nnz < count:
            warn(
                f"a stored False is no edge, and the matrix has {count - summed.nnz:,}; to keep "
                "the stored zeros that astype(bool) makes False, set the matrix's data to 1 instead"
            )
    entries = summed.tocoo()
    values = _checked(entries.data, entries.row, entries.col, labels, noun)
    mirrored = None
    if not directed:
        summed.data = values
        mirror = summed.T.tocsr()
        if all(
            np.array_equal(getattr(summed, p), getattr(mirror, p)) for p in ("indptr", "indices")
        ):
            mirrored = mirror.data
    return _orient(labels, entries.row, entries.col, values, mirrored, matrix.dtype, directed, noun)


def _read_dense(matrix: Any, labels: Any, directed: bool | None, noun: str) -> Entries:
    _check_directed(directed)
    cells, labels = read_cells(matrix, labels, noun)
    labels = _labels_of(cells.shape, labels)
    dtype, size = cells.dtype, len(cells)
    if dtype.kind in "mM":
        raise TypeError(f"matrix has the dtype {dtype}; convert it to numbers first")
    if not np.can_cast(dtype, np.float64):
        flat = cells.astype(object, order="C").ravel()
        flat[:: size + 1] = 0  # Tables often have a dash there.
        flat[[cell is None for cell in flat]] = 0
        cells = to_numbers(
            flat, "matrix", size**2, "cells", lambda at: _name(labels, *divmod(at, size)), noun
        ).reshape(size, size)
    is_edge = cells != 0
    np.fill_diagonal(is_edge, False)
    check_size(size, int(np.count_nonzero(is_edge)))
    rows, columns = np.nonzero(is_edge)
    values = _checked(cells[rows, columns], rows, columns, labels, noun)
    mirrored = None
    if not directed and np.array_equal(is_edge, is_edge.T):
        mirrored = cells[columns, rows].astype(np.float64)
    return _orient(labels, rows, columns, values, mirrored, dtype, directed, noun)


def _check_directed(directed: Any) -> None:
    if isinstance(directed, str) or is_collection(directed):
        raise TypeError(
            f"directed is a {type(directed).__name__}; for a matrix it must be True, False or None"
        )


def _labels_of(shape: tuple[int, ...], labels: Any) -> Any:
    check_square(shape)
    check_size(shape[0], 0)
    if labels is None:
        return np.arange(shape[0], dtype=np.int64)
    labels = to_row_labels(labels)
    if len(labels) != shape[0]:
        raise ValueError(f"there are {len(labels)} labels but {shape[0]} rows")
    return labels


def _name(labels: Column, row: int, column: int) -> str:
    return f"edge {(labels.item(row), labels.item(column))!r}"


def _checked(cells: Column, rows: Column, columns: Column, labels: Column, noun: str) -> Floats:
    def name(entry: int) -> str:
        return _name(labels, rows[entry], columns[entry])

    values = to_numbers(cells, "matrix", len(rows), "entries", name, noun)
    check_values(values, rows, columns, name, noun)
    return values


def _orient(
    labels: Any,
    rows: Column,
    columns: Column,
    values: Floats,
    mirrored: Floats | None,
    dtype: np.dtype[Any],
    directed: bool | None,
    noun: str,
) -> Entries:
    """Decide whether it is directed. mirrored has the value at (j, i), if all those are edges."""
    if mirrored is not None:
        unequal = np.flatnonzero(values != mirrored)
        low = np.minimum(values[unequal], mirrored[unequal])
        high = np.maximum(values[unequal], mirrored[unequal])
        with np.errstate(under="ignore"):
            gaps = 1 - low / high
        # Whole numbers are taken to be exact.
        widest = 1 if len(gaps) and (values == np.trunc(values)).all() else gaps.max(initial=0)
        precision = float(np.finfo(dtype).eps) if dtype.kind == "f" else 0
        if widest <= min(max(_ROUNDING, 16 * precision), _SUSPECT):
            values[unequal] = low if noun == "length" else high
            return Entries(labels, rows, columns, values, directed=False, is_symmetric=True)
        if widest <= _SUSPECT and directed is None:
            entry = unequal[gaps.argmax()]
            warn(
                f"the matrix is taken as directed, although its halves differ by at most a "
                f"relative {widest:.1g}, at {_name(labels, rows[entry], columns[entry])}; "
                "pass directed=False or directed=True to say which is meant"
            )
    directed = directed is None or bool(directed)
    return Entries(labels, rows, columns, values, directed, is_symmetric=False)
