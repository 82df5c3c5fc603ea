"""Tables of any library, and lists of rows, as headings with their columns."""

import reprlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import numpy as np

from .._common.chunks import to_list
from .columns import Mask, gaps_of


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

    def empty_rows(self) -> Mask:
        """Spreadsheets save some between and below the others."""
        is_empty = np.ones(self.height, dtype=bool)
        for at in range(len(self.headings)):
            is_empty &= gaps_of(self.column(at))
        return is_empty


def to_frame(table: Any, keyword: str) -> Frame | None:
    """Return None for what is no table. Columns without headings are headed by their positions."""
    if hasattr(table, "iloc"):
        return Frame(table.columns.tolist(), lambda at: table.iloc[:, at], len(table), table)
    if hasattr(table, "column_names"):  # Arrow
        return Frame.of_columns(table.column_names, table.columns)
    if hasattr(table, "get_columns"):  # polars
        return Frame.of_columns(table.columns, table.get_columns())
    if isinstance(table, Mapping):
        if len(set(map(len, table.values()))) > 1:
            raise ValueError(f"the columns of {keyword} differ in length")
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
