"""Tables of trips as users have them, turned into three columns of numbers."""

import math
import reprlib
from array import array
from collections.abc import Callable, Iterable, Mapping, Sized
from itertools import chain, islice, repeat
from operator import itemgetter
from typing import Any

from .._common.chunks import chunks, pack
from .._graph.snapshot import Snapshot
from .._native import Trips
from .containers import is_collection, is_series
from .nodes import is_node, unknown_node
from .trip_arrays import read_array
from .trip_frames import read_frame
from .trip_headings import ROLES
from .values import Namer, bad_amount, to_floats


def read_trips(
    trips: Any, graph: Snapshot, *, origin: Any = None, destination: Any = None, amount: Any = None
) -> Trips:
    """Read trips in any form. The keywords are those of route_trips, and name columns."""
    given = zip(ROLES, (origin, destination, amount), strict=True)
    keywords = {role: heading for role, heading in given if heading is not None}
    index, zones = graph.index, graph.zones or ()
    if keywords:
        _check_keywords(trips, keywords)
    # SciPy's DOK format is also a mapping, whose keys name nodes unless there are zones.
    elif _is_bare_array(trips) and (zones or not isinstance(trips, Mapping)):
        if (cells := read_array(trips, graph)) is not None:
            return cells
    elif isinstance(trips, Mapping):
        key, value = next(iter(trips.items()), (None, None))
        if hasattr(value, "items") and is_node(key, index):
            return _read_nested(trips, index)
        if not (isinstance(key, str) and _is_column(value)):
            return _read_pairs(trips.keys(), trips.values(), index)
    elif is_series(trips) and trips.index.nlevels == 1:
        return _read_pairs(trips.index, trips, index)
    return read_frame(trips, index, {len(index), len(zones)}, keywords)


def _check_keywords(trips: Any, keywords: Mapping[str, Any]) -> None:
    for role, heading in keywords.items():
        if is_collection(heading) and not isinstance(heading, tuple):
            raise TypeError(
                f"{role} is a {type(heading).__name__}; it must be the name of a column of trips"
            )
    if isinstance(trips, Mapping):
        has_columns = all(map(_is_column, trips.values()))
    elif is_series(trips):
        has_columns = trips.index.nlevels > 1
    else:
        has_columns = not hasattr(type(trips), "tocoo")
    if not has_columns:
        raise TypeError(
            f"{next(iter(keywords))}= names a column, but this {type(trips).__name__} of trips has "
            "none; leave it out"
        )


def _is_bare_array(trips: Any) -> bool:
    """Of NumPy, with two dimensions and no named fields; or of SciPy."""
    is_grid = hasattr(trips, "strides") and trips.ndim == 2 and not trips.dtype.names
    return is_grid or hasattr(type(trips), "tocoo")


def _is_column(value: object) -> bool:
    return is_collection(value) and isinstance(value, Sized) and not isinstance(value, Mapping)


def _read_pairs(pairs: Iterable[Any], amounts: Iterable[Any], index: Mapping[Any, int]) -> Trips:
    for chunk in chunks(pairs):
        if set(map(type, chunk)) != {tuple} or set(map(len, chunk)) != {2}:
            for key in chunk:
                if not (isinstance(key, tuple) and len(key) == 2):
                    raise TypeError(
                        f"trip {key!r}: a key must be a pair (origin, destination), or a node "
                        "with a mapping from destination to amount"
                    )
    return _read(
        lambda: map(itemgetter(0), pairs), lambda: map(itemgetter(1), pairs), amounts, index
    )


def _read_nested(trips: Mapping[Any, Any], index: Mapping[Any, int]) -> Trips:
    rows = []
    for origin, row in trips.items():
        if not hasattr(row, "items"):
            raise TypeError(
                f"trips[{origin!r}] is {reprlib.repr(row)}; like the first value, it must be a "
                "mapping from destination to amount"
            )
        rows.append(row)
    return _read(
        lambda: chain.from_iterable(map(repeat, trips, map(len, rows))),
        lambda: chain.from_iterable(row.keys() for row in rows),
        map(itemgetter(1), chain.from_iterable(row.items() for row in rows)),
        index,
    )


def _read(
    origins: Callable[[], Iterable[Any]],
    destinations: Callable[[], Iterable[Any]],
    values: Iterable[Any],
    index: Mapping[Any, int],
) -> Trips:
    """The ends come as functions, because naming a bad trip takes a second pass."""

    def name(row: int) -> str:
        pairs = zip(origins(), destinations(), strict=True)
        return f"trip {reprlib.repr(next(islice(pairs, row, None)))}"

    starts = _to_vertices(origins(), index, name, "origin")
    ends = _to_vertices(destinations(), index, name, "destination")
    amounts = to_floats(values, name, "amount")
    for chunk in chunks(amounts):
        if not (min(chunk) >= 0 and sum(chunk) < math.inf):
            for row, amount in enumerate(amounts):
                if not 0 <= amount < math.inf:
                    raise bad_amount(name(row), amount)
            break
    return Trips(starts, ends, amounts)


def _to_vertices(
    nodes: Iterable[Any], index: Mapping[Any, int], name: Namer, noun: str
) -> "array[int]":
    vertices = array("i")
    for chunk in chunks(nodes):
        try:
            vertices.frombytes(pack("i", list(map(index.__getitem__, chunk))))
        except (KeyError, TypeError):
            row = next(row for row, node in enumerate(chunk) if not is_node(node, index))
            raise unknown_node(name(len(vertices) + row), noun, chunk[row], index) from None
    return vertices
