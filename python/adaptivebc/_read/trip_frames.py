"""Trips from a data frame: one in each row, or one in each cell."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from .._chunks import CHUNK
from .._native import Trips
from .columns import Column, Floats, to_column, to_numbers
from .nodes import is_node
from .trips import bad_amount, to_vertices
from .values import Namer

_HEADINGS = "origin", "destination", "amount"
_POSITIONS = ["0", "1", "2"]


def read_frame(frame: Any, index: Mapping[Any, int]) -> Trips:
    """Of pandas, polars or Arrow. Only the first has labels for its rows, so can be a matrix."""
    headings = list(getattr(frame, "column_names", frame.columns))
    if hasattr(frame, "iloc"):
        zones = _to_zones(frame, index)
        if _is_matrix(frame, zones, index):
            return _read_matrix(frame, frame.index.tolist(), zones, index)
        columns = [frame.iloc[:, place] for place in _places(headings)]
        return _read_rows(columns, frame.index, index)
    return _read_rows([frame[headings[i]] for i in _places(headings)], range(len(frame)), index)


def _to_zones(frame: Any, index: Mapping[Any, int]) -> list[Any]:
    """The nodes that the headings stand for, if any. Reading a CSV file leaves them as strings."""
    spelt = {} if _is_long(frame) else {str(origin): origin for origin in frame.index.tolist()}

    def to_zone(heading: Any) -> Any:
        if is_node(heading, index) or not isinstance(heading, str):
            return heading
        return spelt.get(heading, int(heading) if heading.isdecimal() else heading)

    return list(map(to_zone, frame.columns))


def _is_long(frame: Any) -> bool:
    """Most likely a list of trips, whose index is not worth a pass."""
    return len(frame) > CHUNK and len(frame.columns) == len(_HEADINGS)


def _is_matrix(frame: Any, zones: list[Any], index: Mapping[Any, int]) -> bool:
    def are_nodes(labels: Iterable[Any]) -> bool:
        return all(is_node(label, index) for label in labels)

    is_square = len(frame) == len(zones) and set(frame.index) == set(zones)
    if len(zones) != len(_HEADINGS):
        has_our_names = set(_HEADINGS) <= set(_names(zones))
        return is_square or (not has_our_names and any(is_node(zone, index) for zone in zones))
    if not _may_be_numbered_by_position(frame):
        return is_square or (len(frame) > 0 and are_nodes(zones))
    if is_square and not are_nodes(frame.iloc[:, :2].to_numpy().flat):
        return True
    is_plain_list = not is_square and (frame.empty or _names(zones) == _POSITIONS)
    if not is_plain_list and are_nodes(zones) and are_nodes(frame.index):
        raise ValueError(
            "trips could be rows of origin, destination and amount, or a matrix with three "
            "destinations; name its columns, or pass trips.stack() for the matrix"
        )
    return False


def _may_be_numbered_by_position(frame: Any) -> bool:
    """pandas numbers columns that have no headings, and those numbers may also be nodes."""
    if frame.columns.name is not None:  # As in a pivot table.
        return False
    if type(frame.columns).__name__ == "RangeIndex":
        return True
    has_row_numbers = frame.index.name is None and frame.index.dtype.kind in "iu"
    return has_row_numbers and (_names(frame.columns) == _POSITIONS or _is_long(frame))


def _names(headings: Iterable[Any]) -> list[str]:
    return [str(heading).strip().lower() for heading in headings]


def _places(headings: list[Any]) -> list[int]:
    """Those of the three columns: by name where they have ours, and otherwise in order."""
    names = _names(headings)
    if len(names) != 3 and not set(_HEADINGS) <= set(names):
        raise ValueError(
            f"trips has {len(names)} columns, which are not nodes of the graph; it must have the "
            "three columns origin, destination and amount, or be square and labelled by zone"
        )
    named = {name: names.index(name) for name in _HEADINGS if name in names}
    others = (place for place in range(len(names)) if place not in named.values())
    return [named[name] if name in named else next(others) for name in _HEADINGS]


def _read_rows(columns: list[Any], labels: Any, index: Mapping[Any, int]) -> Trips:
    origins, destinations = map(to_column, columns[:2], _HEADINGS)

    def name(row: int) -> str:
        (label,) = labels[row : row + 1]
        return f"row {label!r} ({origins.item(row)!r} to {destinations.item(row)!r})"

    return Trips(
        to_vertices(_items(origins), index, name, "origin"),
        to_vertices(_items(destinations), index, name, "destination"),
        _to_amounts(columns[2], len(origins), name),
    )


def _items(column: Column) -> Iterator[Any]:
    for first in range(0, len(column), CHUNK):
        yield from column[first : first + CHUNK].tolist()


def _read_matrix(
    frame: Any, origins: list[Any], zones: list[Any], index: Mapping[Any, int]
) -> Trips:
    """A column at a time, keeping only the cells that are not 0."""
    starts = np.asarray(to_vertices(origins, index, lambda i: f"row {origins[i]!r}", "origin"))
    ends = np.asarray(to_vertices(zones, index, lambda i: f"column {zones[i]!r}", "destination"))
    rows, amounts = [starts[:0]], [np.zeros(0)]
    for zone, (_, cells) in zip(zones, frame.items(), strict=True):

        def name(row: int, zone: Any = zone) -> str:
            return f"row {origins[row]!r}, column {zone!r}"

        column = _to_amounts(cells, len(origins), name)
        kept = np.flatnonzero(column)
        rows.append(starts[kept])
        amounts.append(column[kept])
    counts = np.array([len(column) for column in amounts[1:]], dtype=np.intp)
    return Trips(np.concatenate(rows), ends.repeat(counts), np.concatenate(amounts))


def _to_amounts(values: Any, count: int, name: Namer) -> Floats:
    amounts = to_numbers(values, "the column of amounts", count, "rows", name, "amount")
    for row in np.flatnonzero(~((amounts >= 0) & (amounts < np.inf)))[:1].tolist():
        raise bad_amount(name(row), float(amounts[row]))
    return amounts
