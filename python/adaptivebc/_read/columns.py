"""Columns from lists, NumPy, pandas, polars and Arrow as NumPy arrays, with nulls made plain."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._native import check_size
from .containers import is_gap, refuse_table, to_python
from .values import Namer, out_of_range, to_floats

Column: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]

# From here on, float64 no longer holds every integer.
_EXACT_BELOW = 2.0**53


def to_column(values: Any, name: str) -> Column:
    """A flat array. A list keeps its objects: NumPy would turn [1, "a"] into strings."""
    if isinstance(values, range):
        check_size(max(0, (values.stop - values.start) // values.step), 0)
        return np.arange(values.start, values.stop, values.step)
    refuse_table(values, name)
    if hasattr(values, "__array__"):
        column = np.asarray(values)
        if _may_be_rounded(values, column):
            column = np.fromiter(to_python(values), dtype=object)
    elif isinstance(values, str | bytes | set | frozenset | dict) or not np.iterable(values):
        raise TypeError(f"{name} is a {type(values).__name__}; it must be a list or an array")
    else:
        column = np.fromiter(values, dtype=object)
    if column.ndim != 1:
        raise ValueError(f"{name} has the shape {column.shape}; it must have one dimension")
    return column


def _may_be_rounded(values: Any, column: Column) -> bool:
    """pandas, polars and Arrow turn integers into floats for NumPy if there is a null too."""
    if column.dtype.kind != "f" or isinstance(values, np.ndarray) or nulls_of(values) is None:
        return False
    return bool((np.abs(column.astype(np.float64)) >= _EXACT_BELOW).any())


def to_array(values: Any, name: str) -> Column:
    """Like to_column, but nulls are masked, so that they are still known in a part of the array."""
    column, nulls = to_column(values, name), nulls_of(values)
    return column if nulls is None else np.ma.array(column, mask=nulls)


def nulls_of(values: Any) -> Mask | None:
    """Ask the column itself: NumPy is handed a null as NaN, None, NA or an arbitrary value."""
    if isinstance(values, np.ma.MaskedArray):
        nulls = np.ma.getmaskarray(values)
    elif hasattr(values, "is_null"):  # polars and Arrow
        nulls = np.asarray(values.is_null())
    elif hasattr(values, "isna") and not isinstance(getattr(values, "dtype", None), np.dtype):
        nulls = np.asarray(values.isna())  # The types that pandas adds to NumPy's.
    else:
        return None
    return nulls if nulls.any() else None


def gaps_of(values: Any) -> Mask:
    """Return a new array that marks the empty cells: nulls, None, NaN and blank text."""
    column = to_column(values, "a column")
    gaps: Mask
    if column.dtype.kind in "fmM":
        gaps = column != column
    elif column.dtype.kind in "OUT":
        gaps = _gaps_among(column.tolist())
    else:
        gaps = np.zeros(len(column), dtype=bool)
    nulls = nulls_of(values)
    return gaps if nulls is None else gaps | nulls


def _gaps_among(cells: list[Any]) -> Mask:
    """Most columns have no gap, which shows without a call of ours for each cell."""
    types = set(map(type, cells))
    if types <= {int, tuple} or (types == {str} and all(map(str.strip, cells))):
        return np.zeros(len(cells), dtype=bool)
    return np.fromiter(map(is_gap, cells), bool, len(cells))


def factorize(values: Any) -> tuple[Column, list[Any]] | None:
    """Codes, with -1 for a null, and the distinct values; or None, to go through NumPy instead.

    A column's own library does this without making a Python object of each string.
    """
    if hasattr(values, "factorize") and values.dtype.kind not in "iu":  # pandas
        with suppress(TypeError):  # Some value cannot be hashed.
            codes, distinct = values.factorize()
            return codes, distinct.tolist()
    if hasattr(values, "combine_chunks") and "string" in str(values.type):  # Arrow
        coded = values.combine_chunks().dictionary_encode()
        return np.asarray(coded.indices.cast("int64").fill_null(-1)), coded.dictionary.to_pylist()
    if hasattr(values, "replace_strict") and str(values.dtype) == "String":  # polars
        distinct = values.drop_nulls().unique().to_list()
        codes = values.replace_strict(distinct, range(len(distinct)), default=-1)
        return np.asarray(codes), distinct
    return None


def item_of(values: Any, row: int) -> Any:
    """One value, as Python's own type, for a message. A null is None."""
    nulls = nulls_of(values)
    return None if nulls is not None and nulls[row] else to_column(values, "a column").item(row)


def to_numbers(
    values: Any, keyword: str, count: int, owners: str, name: Namer, noun: str
) -> Floats:
    """A new array of count numbers, in which a null is NaN. Their range is not checked."""
    if isinstance(values, Mapping):
        raise TypeError(f"{keyword} is a {type(values).__name__}; it must be a list or an array")
    column = to_column(values, keyword)
    if len(column) != count:
        raise ValueError(f"{keyword} has {len(column)} values but there are {count} {owners}")
    if column.dtype.kind in "mM":
        raise TypeError(f"{keyword} has the dtype {column.dtype}; convert it to numbers first")
    nulls = nulls_of(values)
    if np.can_cast(column.dtype, np.float64):
        floats = column.astype(np.float64, order="C")
        if nulls is not None:
            floats[nulls] = np.nan
        return floats
    if nulls is not None:
        column = np.where(nulls, np.nan, column.astype(object))
    return np.asarray(to_floats(column.tolist(), name, noun), dtype=np.float64)


def check_values(values: Floats, tails: Column, heads: Column, name: Namer, noun: str) -> None:
    """Refuse a length or strength that is out of range. A loop is on no path, so its becomes 1."""
    is_fine = values >= 0
    if noun == "strength":
        with np.errstate(all="ignore"):
            is_fine &= (values == 0) | (1 / values < np.inf)
    faults = np.flatnonzero(~is_fine)
    for edge in faults[tails[faults] != heads[faults]][:1].tolist():
        raise out_of_range(name(edge), noun, float(values[edge]))
    values[faults] = 1
