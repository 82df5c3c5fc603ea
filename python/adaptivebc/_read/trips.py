"""Tables of trips as users have them, turned into three columns of numbers."""

import math
import reprlib
from array import array
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import chain, islice, repeat
from operator import itemgetter
from typing import Any

from .._common.chunks import chunks, pack
from .._native import Trips
from .nodes import is_node, unknown_node
from .values import Namer, bad_amount, to_floats


def read_trips(trips: Any, index: Mapping[Any, int], zones: Sequence[int] = ()) -> Trips:
    """index has the number of each node, in their order, and zones has those of the zones."""
    # SciPy's DOK format is also a mapping, whose keys name nodes unless there are zones.
    if _is_bare_array(trips) and (zones or not isinstance(trips, Mapping)):
        from .trip_arrays import read_array

        if (cells := read_array(trips, index, zones)) is not None:
            return cells
    elif isinstance(trips, Mapping):
        key, value = next(iter(trips.items()), (None, None))
        if hasattr(value, "items") and is_node(key, index):
            return _read_nested(trips, index)
        if not (isinstance(key, str) and _is_column(value)):
            return _read_pairs(trips.keys(), trips.values(), index)
    elif hasattr(trips, "iloc") and trips.ndim == trips.index.nlevels == 1:
        return _read_pairs(trips.index, trips, index)

    from .trip_frames import read_frame  # Only now is NumPy needed.

    return read_frame(trips, index, {len(index), len(zones)})


def _is_bare_array(trips: Any) -> bool:
    """Of NumPy, with two dimensions and no named fields; or of SciPy."""
    is_grid = hasattr(trips, "strides") and trips.ndim == 2 and not trips.dtype.names
    return is_grid or hasattr(type(trips), "tocoo")


def _is_column(value: object) -> bool:
    return isinstance(value, Collection) and not isinstance(value, str | Mapping)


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
