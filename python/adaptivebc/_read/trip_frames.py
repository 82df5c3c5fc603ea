"""Trips from a table: one in each row, unless the table is a matrix."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._common.warnings import warn
from .._native import Trips
from .columns import gaps_of, item_of, to_array, to_numbers
from .containers import is_series
from .frames import Frame, is_saved_index, to_frame
from .labels import find_vertices
from .nodes import first_stranger, unknown_node
from .trip_headings import (
    AMOUNT,
    DESTINATION,
    ENDS,
    ORIGIN,
    ROLES,
    find_columns,
    listed,
    named_roles,
)
from .trip_matrices import find_matrix, read_matrix, spells_a_trip
from .values import bad_amount

_TOTALS = "; if that is a row of totals, leave it out when reading the file, as by skipfooter=1"


def read_frame(
    trips: Any, index: Mapping[Any, int], matrix_sizes: set[int], keywords: Mapping[str, Any]
) -> Trips:
    """keywords has the headings that the caller gave. With any of them, the table is no matrix."""
    frame = to_frame(_series_as_frame(trips, keywords) if is_series(trips) else trips, "trips")
    if frame is None:
        raise TypeError(
            f"trips is a {type(trips).__name__}; it must be a mapping from (origin, destination) "
            "to an amount, a data frame or list of rows (origin, destination, amount), or a matrix "
            "with a row for each origin and a column for each destination"
        )
    frame = _with_saved_index_first(frame.without_empty_columns())
    is_empty = not (frame.height and frame.headings)
    if not keywords:
        matrix = None if is_series(trips) or is_empty else find_matrix(frame, index)
        if matrix is not None:
            return read_matrix(matrix, index)
        if not is_empty and frame.height == len(frame.headings) in matrix_sizes:
            _refuse_nested_lists(trips)
    _refuse_data_as_headings(frame, index)
    if is_empty:
        return Trips(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0))

    labels = range(frame.height) if frame.pandas is None else frame.pandas.index
    frame = _with_index(frame, keywords)
    places, guess = find_columns(frame, keywords)
    try:
        found = _read_rows(frame, places, labels, index)
    except (TypeError, ValueError) as error:
        reading = (
            f"{role} from {frame.headings[places[role]]!r}" for role in ROLES if role in places
        )
        remedy = "; pass amount=1 to make each row one trip" if guess else ""
        raise type(error)(f"{error} (reading the {', '.join(reading)}{remedy})") from None
    if guess:
        warn(guess)
    return found


def _series_as_frame(amounts: Any, keywords: Mapping[str, Any]) -> Any:
    """Since pandas 3, stacking a pivot table keeps its gaps, which are pairs without trips.

    The result of stack has no name. A Series that has one is a column, in which a gap is an error.
    """
    if amounts.name is None:
        return amounts.dropna().to_frame(AMOUNT)
    return amounts.to_frame(amounts.name if amounts.name == keywords.get(AMOUNT) else AMOUNT)


def _with_saved_index_first(frame: Frame) -> Frame:
    """Parquet has pandas' index after the columns. Put it before them, as a CSV file has it."""
    places = range(len(frame.headings))
    return frame.take(sorted(places, key=lambda at: not is_saved_index(frame.headings[at])))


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


def _with_index(frame: Frame, keywords: Mapping[str, Any]) -> Frame:
    """Put before the columns those levels of pandas' index that they need, as after a groupby."""
    if frame.pandas is None or frame.pandas.index.names == [None]:
        return frame
    labels = frame.pandas.index
    open_roles = [role for role in ROLES if role not in keywords]
    named = named_roles(frame.headings, beside=labels.names, roles=open_roles)
    levels = list(range(labels.nlevels))
    if len(frame.headings) >= len(ROLES) or {*named, *keywords} >= ENDS:
        in_index = named_roles(labels.names, beside=frame.headings, roles=open_roles)
        needed = {labels.names[at] for role, at in in_index.items() if role not in named}
        needed |= {heading for heading in keywords.values() if heading not in frame.headings}
        levels = [at for at in levels if labels.names[at] in needed]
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
        if (ends[ORIGIN] < 0).any():  # An empty row may have blank text, which is no number.
            values = np.ma.array(to_array(values, AMOUNT), mask=gaps_of(values))
        amounts = to_numbers(values, "the column of amounts", frame.height, "rows", name, AMOUNT)
    trips = Trips(ends[ORIGIN], ends[DESTINATION], amounts)
    is_fine = (ends[ORIGIN] >= 0) & (ends[DESTINATION] >= 0) & (amounts >= 0) & (amounts < np.inf)
    if is_fine.all():
        return trips

    is_filled = ~frame.empty_rows()
    for role, column in columns.items():
        strangers = np.flatnonzero((ends[role] < 0) & is_filled)
        if len(strangers):
            place = first_stranger(to_array(column, role)[strangers].tolist(), index)
            row = int(strangers[place])
            fault = unknown_node(name(row), role, item_of(column, row), index)
            raise ValueError(f"{fault}{_TOTALS if place else ''}")
    for row in np.flatnonzero(~is_fine & is_filled)[:1].tolist():
        raise bad_amount(name(row), float(amounts[row]))
    return Trips(*(np.asarray(column)[is_fine] for column in trips))
