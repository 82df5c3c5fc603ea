"""Telling the containers of NumPy, pandas, polars and Arrow apart, without importing any."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

from .._common.warnings import warn
from .values import UnreadableError

# How Arrow, NumPy and pandas, and polars hand out a column as Python's own values.
_TO_LIST = "to_pylist", "tolist", "to_list"


def is_series(values: Any) -> bool:
    """Tell whether it is a pandas Series, the one kind of column whose values have labels."""
    return hasattr(values, "iloc") and values.ndim == 1


def only_counts_rows(index: Any) -> bool:
    """Tell whether a pandas index is the one that a Series of bare values gets."""
    return type(index).__name__ == "RangeIndex" and (index.start, index.step) == (0, 1)


def is_table(values: Any) -> bool:
    """Tell whether it is a data frame of pandas or polars, or a table of Arrow."""
    return hasattr(type(values), "columns")


def is_collection(values: Any) -> bool:
    """Text is one value here, and so is an array of no dimensions."""
    if isinstance(values, str | bytes) or getattr(values, "ndim", None) == 0:
        return False
    return isinstance(values, Iterable) or is_table(values)


def is_unordered(values: Any) -> bool:
    """Tell whether it is a set. The keys of a dict and the nodes of a graph do have an order."""
    return isinstance(values, set | frozenset)


def is_flag(value: Any) -> bool:
    """Tell whether it is True or False, of Python or of NumPy."""
    return type(value).__name__ in ("bool", "bool_")


def is_gap(cell: Any) -> bool:
    """Tell whether it is what some reader of files makes of an empty cell."""
    if isinstance(cell, str):
        return not cell.strip()
    return not isinstance(cell, int | tuple) and str(cell) in ("None", "nan", "<NA>", "NaT")


def to_python(values: Any) -> list[Any]:
    """List the items as Python's own values, which a dict of nodes can look up."""
    # NumPy would list its dates and durations as integers.
    if getattr(getattr(values, "dtype", None), "kind", None) not in ("m", "M"):
        for method in _TO_LIST:
            if hasattr(values, method):
                return list(getattr(values, method)())
    return list(values)


def refuse_table(values: Any, keyword: str) -> None:
    """Iterating over a table gives its headings or its columns, which nobody means."""
    if is_table(values):
        raise UnreadableError(f"{keyword} is a whole {type(values).__name__}; pass one column")


def warn_of_reordered_series(columns: Mapping[Any, Any]) -> None:
    """Warn where columns are paired by position, although pandas would pair them otherwise."""
    indexes = [(name, column.index) for name, column in columns.items() if is_series(column)]
    for (name, index), (next_name, next_index) in pairwise(indexes):
        if len(index) != len(next_index) or index.equals(next_index):
            continue
        if index.to_flat_index().isin(next_index.to_flat_index()).all():
            warn(
                f"{name} and {next_name} are paired by position, although they have the same index "
                "in another order; take them from one table, or pass .to_numpy() to say by position"
            )
            return


def to_mapping(values: Any, keyword: str) -> Mapping[Any, Any]:
    """Take a mapping or a Series. Indexing a Series itself might go by position."""
    if isinstance(values, Mapping):
        return values
    refuse_table(values, keyword)
    entries = list(values.items())
    if is_series(values) and values.hasnans:
        entries = [entry for entry in entries if not is_empty_entry(*entry)]
    mapping = dict(entries)
    if len(mapping) < len(entries):
        ((label, _),) = Counter(label for label, _ in entries).most_common(1)
        raise ValueError(f"{keyword} lists {label!r} twice or more")
    return mapping


def is_empty_entry(label: Any, value: Any) -> bool:
    """Tell whether an entry of a Series stems from a wholly empty row of its table."""
    parts = label if isinstance(label, tuple) else (label,)
    return all(map(is_gap, parts)) and is_gap(value)


def level_names(labels: Any) -> tuple[Any, ...] | None:
    """Return the names of the levels if labels is a pandas MultiIndex."""
    return tuple(labels.names) if getattr(labels, "nlevels", 1) > 1 else None
