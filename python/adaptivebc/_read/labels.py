"""From columns of labels to vertex numbers."""

import numbers
import reprlib
import unicodedata
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._common.warnings import warn
from .columns import Column, factorize, nulls_of, to_column
from .containers import is_gap
from .nodes import is_node
from .values import parse_number

Numbers: TypeAlias = NDArray[np.int32]

# NumPy cannot be interrupted within a call, so slow steps go a slice at a time.
_SLICE = 1 << 19
# Integers that fill at least this share of their range are numbered by a table, with no sorting.
_DENSE = 1 / 4
# A byte-order mark and a space of no width, which str.strip leaves.
_UNSEEN = "\ufeff\u200b"
# More nodes than reprlib shows.
_FEW = 10
_KINDS = "labels must be integers or strings, or hashable objects that are not numbers"


class _Name(NamedTuple):
    """How messages refer to a column, from which empty rows may have been left out."""

    keyword: str
    # For each value, its row in the user's column. None if that is its position.
    rows: Any = None

    def cell(self, place: int) -> str:
        return f"{self.keyword}[{place if self.rows is None else self.rows[place]}]"


_LABELS = _Name("labels")


def number_vertices(
    tails: Column, heads: Column, labels: Any, rows: Any, *, sort: bool
) -> tuple[Column, Numbers, Numbers]:
    """Return the labels, and the positions of tails and heads among them.

    Labels that are not given are sorted, or else come as the edges first name them. rows has the
    number by which messages refer to each edge.
    """
    given = [(_Name("tails", rows), tails), (_Name("heads", rows), heads)]
    if labels is not None:
        given.append((_LABELS, labels))
    columns = [_to_labels(_without_nulls(values, name), name) for name, values in given]
    distinct, ranks = _rank(columns)
    if distinct.dtype == object:
        if labels is None:
            _check_kinds(distinct, *columns)
        _warn_of_lookalikes(distinct)
    if labels is None and sort:
        return distinct, ranks[0], ranks[1]

    wanted = _as_first_named(len(distinct), *ranks) if labels is None else ranks[2]
    position = _positions(distinct, wanted)
    ends = position[ranks[0]], position[ranks[1]]
    for (name, _), column, found in zip(given, columns, ends, strict=False):
        if len(absent := np.flatnonzero(found < 0)):
            label = column.item(absent[0])
            raise ValueError(f"{name.cell(absent[0])} is {label!r}, not in labels")
    return distinct[wanted], *ends


def find_vertices(labels: Any, index: Mapping[Any, int], name: str) -> Numbers:
    """The number that index has for each label, or -1. A null is no node."""
    if (coded := factorize(labels)) is not None:
        codes, values = coded
        found = _look_up(np.fromiter(values, object), index)
        return np.asarray(np.append(found, np.int32(-1))[codes])  # The code of a null is -1.
    column, nulls = to_column(labels, name), nulls_of(labels)
    if column.dtype.kind in "iuf":
        with suppress(TypeError, ValueError):  # Some label is not whole.
            column = _to_labels(column, _Name(name))
    if column.dtype == np.int64:
        distinct, (ranks,) = _rank([column])
        vertices = _look_up(distinct, index).take(ranks)
    else:
        vertices = _look_up(column, index)
    if nulls is not None:
        vertices[nulls] = -1
    return vertices


def _look_up(column: Column, index: Mapping[Any, int]) -> Numbers:
    def look_up(part: Column) -> ArrayLike:
        labels = part.tolist()
        try:
            return np.fromiter(map(index.__getitem__, labels), np.int32, len(labels))
        except (KeyError, TypeError):
            return [index[label] if is_node(label, index) else -1 for label in labels]

    return _map_slices(column, look_up)


def to_row_labels(labels: Any) -> Column:
    """The names of a matrix's rows, as a new array. No edge refers to them, so any will do."""
    column = _without_nulls(labels, _LABELS)
    try:
        column = _to_labels(column, _LABELS)
    except TypeError:
        column = np.fromiter(labels if column.dtype.kind in "mM" else column.tolist(), object)
        for row, label in enumerate(column):
            if _is_missing(label):
                raise _bad_label(_LABELS, row, label) from None
    distinct, (ranks,) = _rank([column])
    _positions(distinct, ranks)
    return column.copy()


def warn_of_shuffled_numbers(nodes: Any, subject: str, remedy: str) -> None:
    """Warn where positions follow nodes such as 1, 3, 2, which a user may expect to be sorted."""
    if not (isinstance(nodes, np.ndarray) and nodes.dtype.kind == "i"):
        if not all(issubclass(kind, numbers.Integral) for kind in set(map(type, nodes))):
            return
        nodes = np.array(nodes)
    if (nodes[1:] < nodes[:-1]).any() and int(nodes.max()) - int(nodes.min()) == len(nodes) - 1:
        warn(
            f"{subject} in the order of the nodes, {reprlib.repr(nodes[:_FEW].tolist())}, although "
            f"their labels could be its positions; {remedy}"
        )


def _without_nulls(values: Any, name: _Name) -> Column:
    column, nulls = to_column(values, name.keyword), nulls_of(values)
    if nulls is not None:
        raise ValueError(f"{name.cell(int(nulls.argmax()))} is null: a label is missing")
    return column


def _positions(distinct: Column, wanted: Column) -> Numbers:
    """For each of the distinct labels, where wanted has its rank, or -1."""
    order = np.arange(len(wanted), dtype=np.int32)
    position = np.full(len(distinct), -1, dtype=np.int32)
    position[wanted] = order
    if len(repeats := np.flatnonzero(position[wanted] != order)):
        raise ValueError(f"labels holds {distinct.item(wanted[repeats[0]])!r} more than once")
    return position


def _as_first_named(count: int, tails: Numbers, heads: Numbers) -> Column:
    ends = np.column_stack([tails, heads]).ravel()
    first = np.full(count, len(ends))
    for part in _slices(ends):
        np.minimum.at(first, ends[part], np.arange(*part.indices(len(ends))))
    return first.argsort()


def _to_labels(column: Column, name: _Name) -> Column:
    """Return int64, or objects among which every number is an int."""
    kind = column.dtype.kind
    if kind in "iu" or not len(column):
        too_large = kind == "u" and int(column.max(initial=0)) >= 2**63
        return column.astype(object if too_large else np.int64, copy=False)
    if kind == "f":  # As np.loadtxt gives them, and pandas where one is missing.
        exact_below = 2.0 ** min(np.finfo(column.dtype).nmant + 1, 63)
        faults = np.flatnonzero(~((np.trunc(column) == column) & (np.abs(column) < exact_below)))
        if len(faults):
            raise _bad_label(name, faults[0], column[faults[0]].item())
        return column.astype(np.int64)
    if kind not in "OUT":
        raise TypeError(f"{name.keyword} has the dtype {column.dtype}; {_KINDS}")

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
    column = np.fromiter((_to_label(name, *item) for item in enumerate(column)), dtype=object)
    return _to_labels(column, name) if set(map(type, column)) == {int} else column


def _to_label(name: _Name, index: int, label: Any) -> Hashable:
    if isinstance(label, numbers.Integral):
        return int(label)
    if isinstance(label, float | np.floating):
        if float(label).is_integer() and abs(np.spacing(label)) <= 1:
            return int(label)
    elif isinstance(label, Hashable) and not _is_missing(label):
        return label
    raise _bad_label(name, index, label)


def _bad_label(name: _Name, index: int, label: object) -> Exception:
    culprit = f"{name.cell(index)} is {reprlib.repr(label)}"
    if _is_missing(label):
        return ValueError(f"{culprit}: a label is missing")
    return TypeError(f"{culprit}; {_KINDS}")


def _is_missing(label: object) -> bool:
    return not isinstance(label, str) and is_gap(label)


def _check_kinds(distinct: Column, tails: Column, heads: Column) -> None:
    """Kinds of label may mix, except in the ways that are far more often a slip."""
    if len(set(map(type, distinct))) < 2:
        return
    advice = "if that is meant, list all the nodes in labels"
    if heads.dtype != object and all(isinstance(label, tuple) for label in tails):
        raise TypeError(
            f"tails[0] is {reprlib.repr(tails[0])} and heads are numbers, as if they were the "
            f"edges and their lengths; {advice}"
        )
    integers = {label for label in distinct if isinstance(label, int)}
    for text in distinct if integers else ():
        if isinstance(text, str) and (number := parse_number(text)) in integers:
            cause = "some columns hold integer labels and others strings"
            for name, column in ("heads", heads), ("tails", tails):
                if len({isinstance(label, str) for label in column}) > 1:
                    cause = f"{name} mixes integers and strings"
            raise TypeError(f"{cause}, so {int(number)} and {text!r} would be two nodes; {advice}")


def _warn_of_lookalikes(distinct: Column) -> None:
    seen: dict[str, str] = {}
    pairs = []
    for label in distinct.tolist():
        if isinstance(label, str):
            plain = unicodedata.normalize("NFKC", label).strip(_UNSEEN)
            first = seen.setdefault(plain.strip().casefold(), label)
            if first is not label:
                pairs.append((first, label))
    if pairs:
        more = f", and so are {len(pairs) - 1:,} more such" * (len(pairs) > 1)
        warn(
            f"the labels {pairs[0][0]!a} and {pairs[0][1]!a} differ only in outer spaces, letter "
            f"case or Unicode form; they are kept as separate nodes{more}"
        )


def _rank(columns: list[Column]) -> tuple[Column, list[Numbers]]:
    """Return the distinct labels in order, and for each column the positions of its labels."""
    filled = [column for column in columns if len(column)]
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
    distinct = _in_order(seen)
    rank = {label: index for index, label in enumerate(distinct)}
    ranks = [
        _map_slices(column, lambda labels: list(map(rank.__getitem__, labels.tolist())))
        for column in columns
    ]
    return np.fromiter(distinct, dtype=object), ranks


def _in_order(labels: set[Any]) -> list[Any]:
    """Labels that cannot be compared go by their type first, and failing that by their repr."""
    try:
        return sorted(labels)
    except TypeError:
        pass
    try:
        return sorted(labels, key=lambda label: (type(label).__name__, label))
    except TypeError:
        return sorted(labels, key=repr)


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
