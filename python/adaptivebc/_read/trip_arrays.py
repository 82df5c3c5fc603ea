"""Trips in a NumPy or sparse matrix, whose rows and columns go by position."""

import reprlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._common.warnings import warn
from .._graph.snapshot import Snapshot
from .._native import Trips
from .columns import Column, to_numbers
from .labels import warn_of_shuffled_numbers
from .values import bad_amount

# A list of trips has two ends, and perhaps an amount.
_WIDEST_LIST = 3


def read_array(trips: Any, graph: Snapshot) -> Trips | None:
    """Return None for an array that has a trip in each row."""
    is_sparse = hasattr(trips, "tocoo")
    nodes = list(graph.index)
    zones: Sequence[int] = graph.zones or ()
    ends = next((at for at in (zones, range(len(nodes))) if trips.shape == (len(at),) * 2), None)
    may_be_list = not is_sparse and (trips.shape[1] <= _WIDEST_LIST or not len(trips))
    if may_be_list and (not ends or trips.dtype.kind not in "biuf"):
        return None
    if ends is None:
        expected = f"the {len(zones):,} zones, or else " * bool(zones)
        raise ValueError(
            f"trips has the shape {trips.shape}; a matrix needs a row and a column for each of "
            f"{expected}the {len(nodes):,} nodes, and a list has an origin, a destination and an "
            "amount in each row"
        )
    labels = [nodes[vertex] for vertex in ends]
    if may_be_list:
        _refuse_list(np.asarray(trips), labels)
    if ends is not zones:
        remedy = "pass a data frame with labels to say which is meant"
        warn_of_shuffled_numbers(labels, "the matrix of trips is read", remedy)
    elif graph.zones_are_unordered and len(zones) > 1:
        warn(
            "the zones came as a set, so the matrix of trips is read in an order that Python "
            f"chose, {reprlib.repr(labels)}; pass the zones as a list, in the order of the matrix"
        )

    vertices = np.array(ends, dtype=np.int32)
    origins, destinations, cells = (_stored if is_sparse else _not_zero)(trips, vertices)

    def name(trip: int) -> str:
        return f"trip {(nodes[origins[trip]], nodes[destinations[trip]])!r}"

    amounts = cells
    if type(cells) is not np.ndarray or cells.dtype != np.float64:
        amounts = to_numbers(cells, "trips", len(cells), "cells", name, "amount")
    if not (amounts.min(initial=0) >= 0 and amounts.max(initial=0) < np.inf):
        trip = int(np.argmin((amounts >= 0) & (amounts < np.inf)))
        raise bad_amount(name(trip), float(amounts[trip]))
    return Trips(origins, destinations, amounts)


def _stored(matrix: Any, vertices: Column) -> tuple[Column, Column, Column]:
    entries = matrix.tocoo()
    return vertices[entries.row], vertices[entries.col], entries.data.copy()


def _not_zero(matrix: Any, vertices: Column) -> tuple[Column, Column, Column]:
    cells = np.asarray(matrix) if isinstance(matrix, np.matrix) else matrix
    is_kept = np.ma.filled(cells != 0, True)  # A masked cell is a gap, to be refused.
    origins = vertices.repeat(np.count_nonzero(is_kept, axis=1))
    is_kept = is_kept.ravel()
    return origins, np.tile(vertices, len(vertices))[is_kept], cells.ravel()[is_kept]


def _refuse_list(cells: Column, labels: list[Any]) -> None:
    """Two or three trips in rows make a square too, but hardly one with an empty diagonal."""
    pairs = cells[:, :2].tolist()
    are_ends = all(end in labels for pair in pairs for end in pair)
    if are_ends and any(pair[0] != pair[-1] for pair in pairs) and cells.diagonal().any():
        raise ValueError(
            "trips could be a matrix, or have an origin and a destination in each row; pass a "
            "matrix as scipy.sparse.coo_array(trips), and rows as a list of tuples"
        )
