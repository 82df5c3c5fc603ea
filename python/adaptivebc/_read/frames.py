"""Tables of any library, and lists of rows, as headings with their columns."""

import re
import reprlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import numpy as np

from .._common.chunks import to_list
from .columns import Mask, gaps_of
from .containers import warn_of_reordered_series

# As pandas and polars head a column whose heading is empty.
_BLANK = re.compile(r"\s*|Unnamed: [\d.]+|_duplicated_\d+|None")
# As pandas and Dask head an index without a name when they save it, as in __index_level_0__.
_SAVED_INDEX = re.compile(r"__\w+__")
# pandas turns a second heading "2.5" into "2.5.1".
_NUMBER = re.compile(r"\s*-?\d+(?:\.\d+)*(?:[eE][-+]?\d+(?:\.\d+)?)?\s*")


def spells_a_number(heading: Any) -> bool:
    return _NUMBER.fullmatch(str(heading)) is not None


def is_blank(heading: Any) -> bool:
    """Tell whether a column had no heading before some library made one up."""
    return _BLANK.fullmatch(str(heading)) is not None or is_saved_index(heading)


def is_saved_index(heading: Any) -> bool:
    return _SAVED_INDEX.fullmatch(str(heading)) is not None


@dataclass(frozen=True)
class Frame:
    headings: list[Any]
    # Given a position. A wide pandas frame takes long to hand out all its columns.
    column: Callable[[int], Any]
    height: int
    # The table itself if it is of pandas, where rows have labels too.
    pandas: Any = None

    @classmethod
    def of_columns(cls, headings: Iterable[Any], columns: list[Any]) -> "Frame":
        return cls(list(headings), columns.__getitem__, len(columns[0]) if columns else 0)

    @classmethod
    def of_pandas(cls, table: Any) -> "Frame":
        return cls(table.columns.tolist(), lambda at: table.iloc[:, at], len(table), table)

    def take(self, places: list[int]) -> "Frame":
        """Return a frame of the columns at these positions."""
        if places == list(range(len(self.headings))):
            return self
        if self.pandas is not None:
            return Frame.of_pandas(self.pandas.iloc[:, places])
        headings = [self.headings[at] for at in places]
        return Frame(headings, lambda at: self.column(places[at]), self.height)

    def empty_rows(self) -> Mask:
        """Spreadsheets save some between and below the others."""
        is_empty = np.ones(self.height, dtype=bool)
        for at in range(len(self.headings)):
            is_empty &= gaps_of(self.column(at))
            if not is_empty.any():
                break
        return is_empty

    def without_empty_columns(self) -> "Frame":
        """Spreadsheets also save columns that have neither a heading nor a value."""
        return self.take(
            [
                at
                for at, heading in enumerate(self.headings)
                if not (is_blank(heading) and gaps_of(self.column(at)).all())
            ]
        )


def to_frame(table: Any, keyword: str) -> Frame | None:
    """Return None for what is no table. Columns without headings are headed by their positions."""
    if hasattr(table, "iloc"):
        return Frame.of_pandas(table)
    if hasattr(table, "column_names"):  # Arrow
        return Frame.of_columns(table.column_names, table.columns)
    if hasattr(table, "get_columns"):  # polars
        return Frame.of_columns(table.columns, table.get_columns())
    if isinstance(table, Mapping):
        if len(set(map(len, table.values()))) > 1:
            raise ValueError(f"the columns of {keyword} differ in length")
        warn_of_reordered_series(table)
        return Frame.of_columns(table, list(table.values()))
    if isinstance(table, np.ndarray) and table.dtype.names:
        return Frame.of_columns(table.dtype.names, [table[name] for name in table.dtype.names])
    if isinstance(table, np.ndarray) and table.ndim == 2:
        cells = np.asarray(table) if isinstance(table, np.matrix) else table
        return Frame.of_columns(range(cells.shape[1]), list(cells.T))
    if isinstance(table, str | bytes) or not isinstance(table, Iterable):
        return None
    return _of_rows(to_list(table), keyword)


def _of_rows(rows: list[Any], keyword: str) -> Frame | None:
    if not rows:
        return Frame.of_columns([], [])
    first = rows[0]
    kind: Any = Mapping if isinstance(first, Mapping) else tuple | list | np.ndarray
    if not isinstance(first, kind):
        return None
    keys = list(first) if kind is Mapping else range(len(first))
    if kind is Mapping or len(set(map(type, rows))) > 1 or len(set(map(len, rows))) > 1:
        for at, row in enumerate(rows):
            is_alike = isinstance(row, kind) and len(row) == len(first)
            if not is_alike or (kind is Mapping and row.keys() != first.keys()):
                raise ValueError(
                    f"row {at} of {keyword} is {reprlib.repr(row)}; it must have the columns of "
                    f"the first, {reprlib.repr(first)}"
                )
    headings = getattr(first, "_fields", keys)  # Those of a named tuple.
    return Frame(list(headings), lambda at: to_list(map(itemgetter(keys[at]), rows)), len(rows))
