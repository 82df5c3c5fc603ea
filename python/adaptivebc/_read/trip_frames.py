"""Trips from a table: one in each row, unless the table is a matrix."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._native import Trips
from .columns import gaps_of, item_of, to_numbers
from .frames import Frame, to_frame
from .labels import find_vertices
from .nodes import unknown_node
from .trip_headings import (
    AMOUNT,
    DESTINATION,
    ENDS,
    ORIGIN,
    ROLES,
    find_columns,
    is_blank,
    listed,
    named_roles,
)
from .trip_matrices import find_matrix, read_matrix, spells_a_trip
from .values import bad_amount


def read_frame(trips: Any, index: Mapping[Any, int], matrix_sizes: set[int]) -> Trips:
    is_series = hasattr(trips, "iloc") and trips.ndim == 1
    frame = to_frame(trips.to_frame(AMOUNT) if is_series else trips, "trips")
    if frame is None:
        raise TypeError(
            f"trips is a {type(trips).__name__}; it must be a mapping from (origin, destination) "
            "to an amount, a data frame or list of rows (origin, destination, amount), or a matrix "
            "with a row for each origin and a column for each destination"
        )
    frame = _without_empty_columns(frame)
    is_empty = not (frame.height and frame.headings)
    matrix = None if is_series or is_empty else find_matrix(frame, index)
    if matrix is not None:
        return read_matrix(matrix, index)
    _refuse_data_as_headings(frame, index)
    if is_empty:
        return Trips(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0))
    if frame.height == len(frame.headings) in matrix_sizes:
        _refuse_nested_lists(trips)
    labels = range(frame.height) if frame.pandas is None else frame.pandas.index
    frame = _with_index(frame)
    places = find_columns(frame.headings)
    try:
        return _read_rows(frame, places, labels, index)
    except (TypeError, ValueError) as error:
        reading = (
            f"{role} from {frame.headings[places[role]]!r}" for role in ROLES if role in places
        )
        raise type(error)(f"{error} (reading the {', '.join(reading)})") from None


def _refuse_data_as_headings(frame: Frame, index: Mapping[Any, int]) -> None:
    """A file without headings loses its first trip to them, and one with odd line ends all."""
    headings = frame.headings
    if not frame.height and any("\r" in str(heading) for heading in headings):
        raise ValueError(
            "trips has no rows, and line ends in its headings; check the file's reader"
        )
    if spells_a_trip(headings, index):
        raise ValueError(
            f"the headings {listed(headings)} of trips look like a trip; if the file has no "
            "headings, tell its reader so, as by header=None, and otherwise name its columns"
        )


def _refuse_nested_lists(trips: Any) -> None:
    if isinstance(trips, list) and type(trips[0]) is list:
        raise ValueError(
            "trips has a row and a column for each node or zone, but no labels; pass a matrix as "
            "numpy.array(trips), and rows as a list of tuples"
        )


def _without_empty_columns(frame: Frame) -> Frame:
    """Spreadsheets save some past the last, with neither a heading nor a value."""
    width = len(frame.headings)
    while width and is_blank(frame.headings[width - 1]) and gaps_of(frame.column(width - 1)).all():
        width -= 1
    if width == len(frame.headings):
        return frame
    pandas = None if frame.pandas is None else frame.pandas.iloc[:, :width]
    return Frame(frame.headings[:width], frame.column, frame.height, pandas)


def _with_index(frame: Frame) -> Frame:
    """Put before the columns those levels of pandas' index that they need, as after a groupby."""
    if frame.pandas is None or frame.pandas.index.names == [None]:
        return frame
    labels = frame.pandas.index
    named = named_roles(frame.headings, beside=labels.names)
    levels = list(range(labels.nlevels))
    if len(frame.headings) >= len(ROLES) or named.keys() >= ENDS:
        in_index = named_roles(labels.names, beside=frame.headings)
        levels = sorted(at for role, at in in_index.items() if role not in named)
    return Frame.of_columns(
        [*(labels.names[at] for at in levels), *frame.headings],
        [*map(labels.get_level_values, levels), *map(frame.column, range(len(frame.headings)))],
    )


def _read_rows(
    frame: Frame, places: dict[str, int], labels: Any, index: Mapping[Any, int]
) -> Trips:
    columns = {role: frame.column(places[role]) for role in (ORIGIN, DESTINATION)}

    def name(row: int) -> str:
        origin, destination = (item_of(column, row) for column in columns.values())
        return f"row {item_of(labels, row)!r} ({origin!r} to {destination!r})"

    ends = {role: find_vertices(column, index, role) for role, column in columns.items()}
    amounts = np.ones(frame.height)
    if AMOUNT in places:
        values = frame.column(places[AMOUNT])
        amounts = to_numbers(values, "the column of amounts", frame.height, "rows", name, AMOUNT)
    trips = Trips(ends[ORIGIN], ends[DESTINATION], amounts)
    is_fine = (ends[ORIGIN] >= 0) & (ends[DESTINATION] >= 0) & (amounts >= 0) & (amounts < np.inf)
    if is_fine.all():
        return trips

    for row in np.flatnonzero(~(is_fine | frame.empty_rows()))[:1].tolist():
        for role, column in columns.items():
            if ends[role][row] < 0:
                raise unknown_node(name(row), role, item_of(column, row), index)
        raise bad_amount(name(row), float(amounts[row]))
    return Trips(*(np.asarray(column)[is_fine] for column in trips))
