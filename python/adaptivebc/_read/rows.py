"""Lining a column up with the rows of the table of edges or lines that a Network is made from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np

from .._common.warnings import warn
from .attributes import look_up
from .columns import Column, Floats, Mask, item_of, to_array, to_numbers
from .containers import is_series, only_counts_rows, refuse_table
from .values import Namer, to_float

_BY_POSITION = "to go by position, pass its .to_numpy()"


def index_of(*columns: Any) -> range | Column | None:
    """Copy the index of the first pandas object, in a form that unpickles without pandas."""
    for column in columns:
        if hasattr(column, "iloc"):
            index = column.index
            if type(index).__name__ == "RangeIndex":
                return range(index.start, index.stop, index.step)
            return np.array(index)
    return None


@dataclass(frozen=True, kw_only=True)
class InputRows:
    """The rows of the user's table. The methods give a value for each row that is not empty."""

    # What messages call the rows, in the plural.
    noun: str
    # For each row, whether it is wholly empty.
    is_empty: Mask
    # The table's pandas index, as index_of gives it.
    labels: range | Column | None
    # If the rows are lines, the label of each that is not empty.
    lines: Sequence[Any] | None = None

    def column(self, given: Any, keyword: str) -> Any:
        """A Series goes by its index, a mapping by the lines' labels, and the rest by position."""
        refuse_table(given, keyword)
        if isinstance(given, Mapping):
            if self.lines is None:
                raise TypeError(f"{keyword} is a {type(given).__name__}; it must be a column")
            return [look_up(given, line, keyword) for line in self.lines]
        if is_series(given) and not self.has_index(given.index):
            positions = self._positions_in(given.index, keyword)
            if positions is not None:
                return given.iloc[positions]
        column = to_array(given, keyword)
        if len(column) != len(self.is_empty):
            raise ValueError(
                f"{keyword} has {len(column)} values but there are {len(self.is_empty)} {self.noun}"
            )
        return column[~self.is_empty] if self.is_empty.any() else column

    def numbers(self, given: Any, keyword: str, name: Namer, noun: str) -> Floats:
        """Return a new array, in which a null is NaN. The range is not checked."""
        column = self.column(given, keyword)
        return to_numbers(column, keyword, len(column), self.noun, name, noun)

    def flags(self, given: Any, keyword: str, name: Namer, advice: str = "") -> Mask:
        """Take True and False, or 1 and 0. Codes are refused, as "yes" and "no" are both true."""
        column = self.column(given, keyword)
        try:
            numbers = to_numbers(column, keyword, len(column), self.noun, name, keyword)
        except (TypeError, ValueError):
            numbers = np.fromiter(map(_number_or_nan, np.asarray(column, object)), float)
        for row in np.flatnonzero((numbers != 0) & (numbers != 1))[:1].tolist():
            value = item_of(column, row)
            if isinstance(value, str):
                advice = "; turn codes into those, as by column.isin(['yes', 'T'])"
            raise ValueError(
                f"{name(row)}: its {keyword} is {value!r}; it must be True or False{advice}"
            )
        return numbers.astype(bool)

    def has_index(self, index: Any) -> bool:
        """Tell whether a pandas index is that of the rows, in their order."""
        return self.labels is not None and bool(index.to_flat_index().equals(self._index()))

    def _index(self) -> Any:
        return import_module("pandas").Index(self.labels, tupleize_cols=False)

    def _positions_in(self, index: Any, keyword: str) -> Column | None:
        """Find each row in a Series' index. Return None if the Series has to go by position."""
        is_as_long = len(index) == len(self.is_empty)
        if self.labels is None:
            if is_as_long and _suggests_an_order(index):
                warn(
                    f"{keyword} is read by position, because the {self.noun} came without an index "
                    f"to match its own to; {_BY_POSITION}"
                )
            return None

        # pandas gives this index to a Series that is made of bare values, so it may mean nothing.
        is_default = only_counts_rows(index)
        wanted = self._index()[~self.is_empty]
        if index.is_unique and wanted.is_unique:
            positions: Column = index.to_flat_index().get_indexer(wanted)
            if (positions >= 0).all():
                if is_default and is_as_long:
                    warn(
                        f"{keyword} is matched to the {self.noun} by its index, which only counts "
                        f"from 0, while theirs is in another order; {_BY_POSITION}"
                    )
                return positions
        if self.lines is not None and not is_default:
            raise ValueError(f"the index of {keyword} does not name each line once; {_BY_POSITION}")
        if is_as_long:
            warn(
                f"{keyword} is read by position, because its index does not name each of the "
                f"{self.noun} once; {_BY_POSITION}"
            )
        return None


def _suggests_an_order(index: Any) -> bool:
    """Tell whether an index could name edges, or is that of a column that has been sorted."""
    if index.nlevels > 1:
        return True
    is_shuffled = index.dtype.kind in "iu" and not index.is_monotonic_increasing
    return is_shuffled and np.array_equal(np.sort(index), np.arange(len(index)))


def _number_or_nan(value: Any) -> float:
    try:
        return to_float(value)
    except (TypeError, ValueError):
        return np.nan
