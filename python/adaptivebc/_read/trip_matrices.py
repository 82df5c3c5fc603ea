"""Trips in a matrix, with a row for each origin and a column for each destination."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._native import Trips
from .columns import Floats, gaps_of, item_of, to_array, to_numbers
from .frames import Frame, spells_a_number
from .labels import find_vertices
from .nodes import first_stranger, is_node, unknown_node
from .trip_headings import (
    DESTINATION,
    ORIGIN,
    POSITIONS,
    listed,
    names_a_place,
    names_both_ends,
    numbers_rows,
    role_of,
)
from .values import bad_amount, parse_number

# The widths that a list of trips may have if no heading names its ends.
_LIST_WIDTHS = 2, 3
# Numbers below this may be what is left of the positions in a file, after usecols.
_FEW_COLUMNS = 10
_CELLS_AT_ONCE = 1 << 19


@dataclass(frozen=True)
class Matrix:
    frame: Frame
    first: int  # The position of the first column of amounts.
    labels: Any  # A column, with the node of each row.
    zones: list[Any]  # The node of each column of amounts.
    titles: tuple[Any, Any]  # What the labels and the zones are called, if anything.


def find_matrix(frame: Frame, index: Mapping[Any, int]) -> Matrix | None:
    """Return None for a list of trips, and refuse a table that could be either."""
    matrix = _as_matrix(frame, index)
    if matrix is None:
        return None
    known = [is_node(zone, index) for zone in matrix.zones]
    is_square = frame.height == len(known) and set(_items(matrix.labels)) == set(matrix.zones)
    if not (any(known) or is_square):
        return None

    def fits_matrix() -> bool:
        return all(known) and _are_nodes(matrix.labels, index)

    if not all(known) and names_both_ends(frame.headings):
        return None
    # If this is a list, a first column of row numbers is no part of it.
    skipped = int(matrix.first and numbers_rows(frame.headings, 0) and len(known) > 2)
    headings = frame.headings[skipped:]
    if len(headings) not in _LIST_WIDTHS:
        return matrix
    if _spell_positions(headings) and not (is_square or _is_titled(matrix)):
        return None
    is_numeric = all(map(spells_a_number, frame.headings[matrix.first :]))
    if is_numeric and matrix.first == skipped and not _may_be_numbered(matrix, is_square):
        return matrix
    fits_list = all(_are_nodes(frame.column(skipped + at), index) for at in range(2))
    if fits_list and is_numeric and fits_matrix():
        as_matrix = "pass trips.stack()" if not matrix.first else "pass it in long form"
        raise ValueError(
            f"the columns {listed(headings)} of trips could be origin, destination and amount, or "
            "the destinations of a matrix; name its columns with origin=, destination= and "
            f"amount=, or {as_matrix} for the matrix"
        )
    return matrix if not fits_list and (is_square or fits_matrix()) else None


def spells_a_trip(headings: list[Any], index: Mapping[Any, int]) -> bool:
    is_text = all(isinstance(heading, str) for heading in headings)
    if not is_text or len(headings) not in _LIST_WIDTHS or _spell_positions(headings):
        return False
    are_ends = all(is_node(zone, index) for zone in _to_zones(headings[:2], (), index))
    return spells_a_number(headings[-1]) and (are_ends or all(map(spells_a_number, headings)))


def read_matrix(matrix: Matrix, index: Mapping[Any, int]) -> Trips:
    """Keeps only the cells that are not 0."""
    down, across = map(role_of, matrix.titles)
    is_transposed = down != across and (down == DESTINATION or across == ORIGIN)
    nouns = (DESTINATION, ORIGIN) if is_transposed else (ORIGIN, DESTINATION)
    # A row that has a label, but only gaps, is an error like any gap.
    is_empty = gaps_of(matrix.labels)
    if is_empty.any():
        is_empty = is_empty & matrix.frame.empty_rows()
    of_row = _to_vertices(_row_nodes(matrix.labels, index), index, "row", nouns[0], is_empty)
    of_column = _to_vertices(matrix.zones, index, "column", nouns[1], np.False_)
    parts = []
    for first, block in _blocks(matrix):
        is_kept = (block != 0) & ~is_empty
        amounts = block[is_kept]
        if not (amounts.min(initial=0) >= 0 and amounts.max(initial=0) < np.inf):
            column, row = np.argwhere(is_kept & ~((block >= 0) & (block < np.inf)))[0].tolist()
            raise bad_amount(_name(matrix, row, first + column), float(block[column, row]))
        rows = np.broadcast_to(of_row, block.shape)[is_kept]
        columns = of_column[first : first + len(block)].repeat(is_kept.sum(axis=1))
        parts.append((columns, rows, amounts) if is_transposed else (rows, columns, amounts))
    return Trips(*map(np.concatenate, zip(*parts, strict=True)))


def _as_matrix(frame: Frame, index: Mapping[Any, int]) -> Matrix | None:
    """The rows' labels are in a first column that is no zone, or else in pandas' index."""
    lead, *others = frame.headings
    title = None if frame.pandas is None else frame.pandas.columns.name
    if not (is_node(lead, index) or spells_a_number(lead)) and _may_hold_labels(frame, lead):
        zones = _to_zones(others, (), index)
        is_wide = len(others) >= max(_LIST_WIDTHS)
        if zones and (any if is_wide else all)(is_node(zone, index) for zone in zones):
            return Matrix(frame, 1, frame.column(0), zones, (lead, title))
    if frame.pandas is None:
        return None
    labels = frame.pandas.index
    spelt = labels if labels.dtype.kind not in "iu" and len(labels) == len(frame.headings) else ()
    return Matrix(frame, 0, labels, _to_zones(frame.headings, spelt, index), (labels.name, title))


def _may_hold_labels(frame: Frame, lead: Any) -> bool:
    """Beside an index that has labels of its own, the first column might be one of totals."""
    if frame.pandas is None or names_a_place(lead):
        return True
    return frame.pandas.index.name is None and _counts_rows(frame.pandas.index)


def _counts_rows(labels: Any) -> bool:
    return np.array_equal(labels, np.arange(len(labels)))


def _to_zones(headings: list[Any], labels: Any, index: Mapping[Any, int]) -> list[Any]:
    """The nodes that the headings stand for, if any. Reading a CSV file leaves them as text."""
    spelt = {str(label): label for label in _items(labels)}

    def to_zone(heading: Any) -> Any:
        if is_node(heading, index) or not isinstance(heading, str):
            return heading
        return spelt.get(heading.strip(), parse_number(heading.strip()))

    return list(map(to_zone, headings))


def _row_nodes(labels: Any, index: Mapping[Any, int]) -> Any:
    """The rows' labels are text too, if the file had a row of totals. Read them as the headings."""
    column = to_array(labels, "trips")
    return _to_zones(column.tolist(), (), index) if column.dtype.kind in "OUT" else labels


def _items(column: Any) -> list[Any]:
    return column.tolist() if hasattr(column, "tolist") else list(np.asarray(column).tolist())


def _spell_positions(headings: list[Any]) -> bool:
    return list(map(str, headings)) == POSITIONS


def _are_nodes(column: Any, index: Mapping[Any, int]) -> bool:
    return bool((find_vertices(column, index, "trips") >= 0).all())


def _is_titled(matrix: Matrix) -> bool:
    """As a pivot table is. Where pandas made up the headings, only a place is title enough."""
    of_rows, of_columns = matrix.titles
    if of_columns is not None or names_a_place(of_rows):
        return True
    is_word = isinstance(of_rows, str) and not numbers_rows([of_rows], 0)
    return is_word and not _has_default_headings(matrix.frame)


def _has_default_headings(frame: Frame) -> bool:
    return frame.pandas is not None and type(frame.pandas.columns).__name__ == "RangeIndex"


def _may_be_numbered(matrix: Matrix, is_square: bool) -> bool:
    """pandas numbers rows and columns that have no labels, and those numbers may also be nodes."""
    if _is_titled(matrix):
        return False
    if _counts_rows(matrix.labels):
        return True
    are_few = all(isinstance(each, int) and each < _FEW_COLUMNS for each in matrix.frame.headings)
    return not is_square and (are_few or _has_default_headings(matrix.frame))


def _to_vertices(labels: Any, index: Mapping[Any, int], side: str, noun: str, skip: Any) -> Any:
    vertices = find_vertices(labels, index, "trips")
    strangers = to_array(labels, "trips")[(vertices < 0) & ~skip].tolist()
    if strangers:
        label = strangers[first_stranger(strangers, index)]
        fault = unknown_node(f"{side} {label!r}", noun, label, index)
        is_word = isinstance(label, str) and not spells_a_number(label)
        raise ValueError(f"{fault}; if it holds totals, leave it out" if is_word else str(fault))
    return vertices


def _name(matrix: Matrix, row: int, column: int) -> str:
    return f"row {item_of(matrix.labels, row)!r}, column {matrix.zones[column]!r}"


def _blocks(matrix: Matrix) -> Iterator[tuple[int, Floats]]:
    """Some columns at a time, as the rows of an array, and the number of the first."""
    frame, first = matrix.frame, matrix.first
    dtypes = [None] if frame.pandas is None else set(frame.pandas.dtypes.tolist()[first:])
    if all(isinstance(dtype, np.dtype) and dtype.kind in "iuf" for dtype in dtypes):
        step = max(1, _CELLS_AT_ONCE // frame.height)
        for at in range(0, len(matrix.zones), step):
            yield at, frame.pandas.iloc[:, first + at : first + at + step].to_numpy(np.float64).T
        return
    for at in range(len(matrix.zones)):

        def name(row: int, at: int = at) -> str:
            return _name(matrix, row, at)

        cells = frame.column(first + at)
        yield at, to_numbers(cells, "a column of trips", frame.height, "rows", name, "amount")[None]
