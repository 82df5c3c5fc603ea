"""From columns of labels to vertex numbers."""

import numbers
import reprlib
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Column: TypeAlias = NDArray[Any]
Numbers: TypeAlias = NDArray[np.int32]

# NumPy cannot be interrupted within a call, so slow steps go a slice at a time.
_SLICE = 1 << 19
# Integers that fill at least this share of their range are numbered by a table, with no sorting.
_DENSE = 1 / 4


def to_column(values: Any, name: str) -> Column:
    """A flat array. A list keeps its objects: NumPy would turn [1, "a"] into strings."""
    if isinstance(values, range):
        return np.arange(values.start, values.stop, values.step)
    if np.ma.is_masked(values):
        raise ValueError(f"{name}[{np.flatnonzero(values.mask)[0]}] is missing (masked)")
    if hasattr(values, "__array__"):
        column = np.asarray(values)
    elif isinstance(values, str | bytes | set | frozenset | dict) or not np.iterable(values):
        raise TypeError(f"{name} is a {type(values).__name__}; it must be a list or an array")
    else:
        column = np.fromiter(values, dtype=object)
    if column.ndim != 1:
        raise ValueError(f"{name} has the shape {column.shape}; it must have one dimension")
    return column


def number_vertices(tails: Any, heads: Any, labels: Any) -> tuple[Column, Numbers, Numbers]:
    """Return the labels, sorted unless they are given, and the positions of tails and heads."""
    given = {"tails": tails, "heads": heads} | ({} if labels is None else {"labels": labels})
    columns = [_to_labels(to_column(values, name), name) for name, values in given.items()]
    if len(columns[0]) != len(columns[1]):
        raise ValueError(f"there are {len(columns[0])} tails but {len(columns[1])} heads")
    distinct, ranks = _rank(columns)
    if labels is None:
        return distinct, ranks[0], ranks[1]

    order = np.arange(len(ranks[2]), dtype=np.int32)
    position = np.full(len(distinct), -1, dtype=np.int32)
    position[ranks[2]] = order
    if len(repeats := np.flatnonzero(position[ranks[2]] != order)):
        raise ValueError(f"labels holds {columns[2].item(repeats[0])!r} more than once")
    ends = position[ranks[0]], position[ranks[1]]
    for name, column, found in zip(given, columns, ends, strict=False):
        if len(absent := np.flatnonzero(found < 0)):
            raise ValueError(f"{name}[{absent[0]}] is {column.item(absent[0])!r}, not in labels")
    return distinct[ranks[2]], *ends


def _to_labels(column: Column, name: str) -> Column:
    """Return int64, or objects that are all int or all str."""
    kind = column.dtype.kind
    if kind in "iu" or not len(column):
        too_large = column.dtype == np.uint64 and column.max(initial=0) >= 2**63
        return column.astype(object if too_large else np.int64, copy=False)
    if kind == "f":  # As np.loadtxt gives them, and pandas where one is missing.
        exact_below = 2.0 ** min(np.finfo(column.dtype).nmant + 1, 63)
        faults = np.flatnonzero(~((np.trunc(column) == column) & (np.abs(column) < exact_below)))
        if len(faults):
            raise _bad_label(name, faults[0], column[faults[0]].item())
        return column.astype(np.int64)
    if kind not in "OUT":
        raise TypeError(f"{name} has the dtype {column.dtype}; labels must be integers or strings")

    column = column.astype(object, copy=False)
    types = set(map(type, column))
    if all(issubclass(each, str) for each in types):
        return column
    if all(issubclass(each, numbers.Integral) for each in types):
        try:
            return column.astype(np.int64)
        except OverflowError:
            return np.fromiter(map(int, column), dtype=object)
    if all(issubclass(each, float) for each in types):
        return _to_labels(column.astype(np.float64), name)
    for index, label in enumerate(column):
        if not isinstance(label, str | numbers.Integral):
            raise _bad_label(name, index, label)
    raise TypeError(f"{name} mixes integers and strings")


def _bad_label(name: str, index: int, label: object) -> Exception:
    culprit = f"{name}[{index}] is {reprlib.repr(label)}"
    if label is None or str(label) in ("nan", "<NA>", "NaT"):
        return ValueError(f"{culprit}: a label is missing")
    return TypeError(f"{culprit}; labels must be integers or strings")


def _rank(columns: list[Column]) -> tuple[Column, list[Numbers]]:
    """Return the distinct labels in order, and for each column the positions of its labels."""
    filled = [column for column in columns if len(column)]
    if len({isinstance(column[0], str) for column in filled}) > 1:
        raise TypeError("some columns hold integer labels and others strings; use one kind")
    if not filled or any(column.dtype == object for column in filled):
        return _rank_by_hashing(columns)
    low = min(int(column.min()) for column in filled)
    span = max(int(column.max()) for column in filled) - low + 1
    if span * _DENSE <= sum(map(len, filled)):
        return _rank_by_table(columns, low, span)
    return _rank_by_sorting(columns)


def _rank_by_hashing(columns: list[Column]) -> tuple[Column, list[Numbers]]:
    seen: set[Any] = set()
    for column in columns:
        for part in _slices(column):
            seen.update(column[part].tolist())
    distinct = sorted(seen)
    rank = {label: index for index, label in enumerate(distinct)}
    ranks = [
        _map_slices(column, lambda labels: list(map(rank.__getitem__, labels.tolist())))
        for column in columns
    ]
    return np.array(distinct, dtype=object), ranks


def _rank_by_table(columns: list[Column], low: int, span: int) -> tuple[Column, list[Numbers]]:
    present = np.zeros(span, dtype=bool)
    for column in columns:
        for part in _slices(column):
            present[column[part] - low] = True
    rank = np.cumsum(present, dtype=np.int32)
    ranks = [_map_slices(column, lambda labels: rank[labels - low] - 1) for column in columns]
    return np.flatnonzero(present) + low, ranks


def _rank_by_sorting(columns: list[Column]) -> tuple[Column, list[Numbers]]:
    ordered = np.concatenate(columns)
    ordered.sort()
    distinct = ordered[np.append(True, ordered[1:] != ordered[:-1])]

    def search(labels: Column) -> Column:
        order = labels.argsort()  # Searches in rising order stay in the cache.
        found = np.empty_like(order)
        found[order] = distinct.searchsorted(labels[order])
        return found

    return distinct, [_map_slices(column, search) for column in columns]


def _map_slices(column: Column, rank: Callable[[Column], ArrayLike]) -> Numbers:
    ranks = np.empty(len(column), dtype=np.int32)
    for part in _slices(column):
        ranks[part] = rank(column[part])
    return ranks


def _slices(column: Column) -> list[slice]:
    return [slice(start, start + _SLICE) for start in range(0, len(column), _SLICE)]
