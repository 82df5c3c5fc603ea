"""The cells and labels of an adjacency matrix that is an array, nested lists or a data frame."""

from typing import Any
from unicodedata import normalize

import numpy as np

from .._common.warnings import warn
from .columns import Column, Mask, gaps_of, nulls_of
from .containers import is_table
from .frames import Frame, is_saved_index, spells_a_number, to_frame
from .labels import to_row_labels


def read_cells(matrix: Any, labels: Any, noun: str) -> tuple[Column, Any]:
    """Return the cells, in which a null is NaN, and the labels if there are any."""
    if is_table(matrix):
        return _read_frame(matrix, labels)
    if isinstance(matrix, np.ma.MaskedArray):
        return _without_masked_cells(matrix, noun), labels
    cells = _cells_of(matrix)
    if cells.ndim == 2 and cells.shape[0] != cells.shape[1]:
        cells = _without_empty_lines(cells)
    return cells, labels


def check_square(shape: tuple[int, ...], advice: str = "") -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"matrix has the shape {shape}; it must be square{advice}")


def _without_masked_cells(matrix: Any, noun: str) -> Column:
    """A masked cell is no edge. SciPy then takes a 0 for an edge, and we never do."""
    check_square(matrix.shape)
    is_off_diagonal = ~np.eye(len(matrix), dtype=bool)
    has_masked_cells = (np.ma.getmaskarray(matrix) & is_off_diagonal).any()
    has_zeros = (np.ma.filled(matrix == 0, False) & is_off_diagonal).any()
    if noun == "length" and has_masked_cells and has_zeros:
        warn(
            "a masked cell is no edge, and here neither is a cell that holds 0; to say so, pass "
            "matrix.filled(0), or for edges of length 0, "
            "scipy.sparse.csgraph.csgraph_from_masked(matrix)"
        )
    return np.asarray(matrix.filled(0))


def _without_empty_lines(cells: Column) -> Column:
    """Leave out the wholly empty rows and columns, if the rest is square.

    In a matrix that is square already, such a row may stand for a node, so its place matters.
    """
    is_gap = gaps_of(cells.ravel()).reshape(cells.shape)
    rest: Column = cells[np.ix_(~is_gap.all(axis=1), ~is_gap.all(axis=0))]
    return rest if 0 < rest.shape[0] == rest.shape[1] else cells


def _cells_of(values: Any) -> Column:
    """Return an array in which a null is NaN."""
    if not (hasattr(values, "__array__") or isinstance(values, list | tuple)):
        raise TypeError(
            "matrix must be a NumPy array, a data frame or a SciPy sparse array, "
            f"not {type(values).__name__}"
        )
    cells, nulls = np.asarray(values), nulls_of(values)
    if nulls is None:
        return cells
    return np.where(nulls, np.nan, cells if cells.dtype.kind in "biuf" else cells.astype(object))


def _read_frame(table: Any, labels: Any) -> tuple[Column, Any]:
    """Return the cells, with the columns in the order of the rows, and the labels."""
    frame = to_frame(table, "matrix")
    if frame is None:
        raise TypeError(f"matrix is a {type(table).__name__}; convert it to a NumPy array")
    frame = _without_empty_columns(frame)
    is_filled = ~_empty_rows(frame)
    if frame.pandas is None:  # polars and Arrow have no index, but may hold one that pandas saved.
        frame = frame.take([at for at, h in enumerate(frame.headings) if not is_saved_index(h)])
    shape = int(is_filled.sum()), len(frame.headings)
    check_square(shape, _advice_on_shape(frame, shape))

    if frame.pandas is None:
        names = frame.headings
        cells = _stack([frame.column(at) for at in range(len(names))])[is_filled]
    else:
        table = frame.pandas if is_filled.all() else frame.pandas[is_filled]
        rows = range(len(table)) if _counts_rows(frame) else table.index
        names, order = _match(rows, table.columns)
        if all(isinstance(dtype, np.dtype) and dtype.kind != "b" for dtype in table.dtypes):
            cells = table.to_numpy()[:, order]
        else:
            cells = _stack([table.iloc[:, at] for at in order])
    if labels is None:
        return cells, names
    labels = to_row_labels(labels)
    position = {name: at for at, name in enumerate(names)}
    if len(labels) == len(names) and all(label in position for label in labels.tolist()):
        order = [position[label] for label in labels.tolist()]
        cells = cells[np.ix_(order, order)]
    return cells, labels


def _without_empty_columns(frame: Frame) -> Frame:
    """With header=None, pandas heads an empty column by its number, like any other."""
    width = len(frame.headings)
    if frame.pandas is None or frame.headings != list(range(width)) or frame.height == width:
        return frame.without_empty_columns()
    filled = frame.pandas.dropna(axis="columns", how="all")
    return Frame.of_pandas(filled.set_axis(range(filled.shape[1]), axis="columns"))


def _empty_rows(frame: Frame) -> Mask:
    """Mark the rows that have neither a value nor a label."""
    if frame.pandas is not None and not _counts_rows(frame):
        has_no_label = gaps_of(frame.pandas.index)
        return has_no_label & frame.empty_rows() if has_no_label.any() else has_no_label
    if frame.height == len(frame.headings):  # An empty row may then stand for a node.
        return np.zeros(frame.height, dtype=bool)
    return frame.empty_rows()


def _counts_rows(frame: Frame) -> bool:
    """Tell whether the index is the one that pandas makes up for rows without labels."""
    index = frame.pandas.index
    return index.name is None and index.dtype.kind == "i" and list(index) == list(range(len(index)))


def _advice_on_shape(frame: Frame, shape: tuple[int, int]) -> str:
    """A column too many is one of labels, unless the first row was taken for headings."""
    if shape[1] != shape[0] + 1:
        return ""
    if spells_a_number(frame.headings[0]) and isinstance(frame.headings[0], str):
        return "; its headings look like a row, so tell the file's reader, as by header=None"
    if frame.pandas is None:
        return "; if a column holds the labels, leave it out, as the headings name the rows too"
    return "; if a column holds the labels, make it the index, as by index_col=0"


def _stack(columns: list[Any]) -> Column:
    arrays = list(map(_cells_of, columns))
    if not all(np.can_cast(array.dtype, np.float64) for array in arrays):
        arrays = [array if array.dtype.kind in "mM" else array.astype(object) for array in arrays]
    return np.column_stack(arrays) if arrays else np.empty((0, 0))


def _match(index: Any, header: Any) -> tuple[list[Any], list[int]]:
    """Return the labels of a pandas frame, and for each the position of its column."""
    # to_row_labels refuses a repeated label. It also undoes what an empty row does to an index of
    # integers, which is to make floats of them.
    rows = to_row_labels(list(index)).tolist()
    columns = to_row_labels(list(header)).tolist()
    plain = list(range(len(rows)))
    # From a CSV file, the header comes as text even where the index is numbers.
    keys: list[Any] = [lambda label: label, lambda label: normalize("NFC", str(label)).strip()]
    for key in keys:
        position = {key(label): at for at, label in enumerate(columns)}
        if len(position) == len(rows) and position.keys() == set(map(key, rows)):
            return rows, [position[key(label)] for label in rows]
    if plain in (rows, columns) and position.keys().isdisjoint(map(key, rows)):
        return (columns if rows == plain else rows), plain  # Only one side has labels.
    stray = next((label for label in rows if key(label) not in position), rows[0])
    raise ValueError(
        f"the row {stray!r} has no column of that name; "
        "to match rows and columns by position, pass matrix.to_numpy()"
    )
