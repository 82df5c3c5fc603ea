"""Tables of trips as users have them, turned into three columns of numbers."""

import math
import reprlib
from array import array
from collections.abc import Iterable, Mapping
from itertools import islice
from operator import itemgetter
from typing import Any

from .._chunks import chunks, pack
from .._native import Trips
from .nodes import is_node
from .values import Namer, to_floats


def read_trips(trips: Any, index: Mapping[Any, int]) -> Trips:
    """index has the number of each node."""
    if hasattr(trips, "columns"):
        from .trip_frames import read_frame  # Only now is NumPy needed.

        return read_frame(trips, index)
    if not (isinstance(trips, Mapping) or (hasattr(trips, "to_frame") and hasattr(trips, "keys"))):
        raise TypeError(
            f"trips is a {type(trips).__name__}; it must be a mapping from (origin, destination) "
            "to an amount, a DataFrame of those three columns, or a square DataFrame"
        )
    pairs = trips.keys()

    def name(row: int) -> str:
        return f"trip {reprlib.repr(next(islice(pairs, row, None)))}"

    for chunk in chunks(pairs):
        if set(map(type, chunk)) != {tuple} or set(map(len, chunk)) != {2}:
            for key in chunk:
                if not (isinstance(key, tuple) and len(key) == 2):
                    raise TypeError(f"trip {key!r}: a key must be a pair (origin, destination)")
    origins = to_vertices(map(itemgetter(0), pairs), index, name, "origin")
    destinations = to_vertices(map(itemgetter(1), pairs), index, name, "destination")
    amounts = to_floats(trips.values() if isinstance(trips, Mapping) else trips, name, "amount")
    for chunk in chunks(amounts):
        if not (min(chunk) >= 0 and sum(chunk) < math.inf):
            for row, amount in enumerate(amounts):
                if not 0 <= amount < math.inf:
                    raise bad_amount(name(row), amount)
            break
    return Trips(origins, destinations, amounts)


def to_vertices(
    nodes: Iterable[Any], index: Mapping[Any, int], name: Namer, noun: str
) -> "array[int]":
    vertices = array("i")
    for chunk in chunks(nodes):
        try:
            vertices.frombytes(pack("i", list(map(index.__getitem__, chunk))))
        except (KeyError, TypeError):
            row = next(row for row, node in enumerate(chunk) if not is_node(node, index))
            raise ValueError(
                f"{name(len(vertices) + row)}: its {noun} {chunk[row]!r} is not in the graph"
            ) from None
    return vertices


def bad_amount(culprit: str, amount: float) -> ValueError:
    shown = "NaN or missing" if math.isnan(amount) else f"{amount:g}"
    return ValueError(f"{culprit}: its amount is {shown}; amounts must be finite and at least 0")
