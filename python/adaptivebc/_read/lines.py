"""Reading a map of lines, such as streets: each is a node, and each turn between two an edge."""

import math
import reprlib
from typing import Any

import numpy as np

from .._graph.snapshot import Lines, Snapshot
from .columns import Column, Floats, Mask, item_of, to_column
from .containers import is_collection, is_empty_entry, is_flag, is_table, level_names
from .edge_values import read_edge_values
from .frames import Frame
from .geometry import Geometry
from .junctions import find_junctions, pair_ends
from .labels import to_row_labels
from .map_checks import warn_if_drawn_twice, warn_if_swallowed
from .missed_junctions import warn_of_missed_junctions
from .nodes import is_node, unknown_node
from .projection import TO_UTM, crs_of, warn_if_stretched
from .rows import InputRows, index_of
from .values import out_of_range, to_floats, to_number

# A line shorter than this share of the longest might be lost in the rounding of a route's length.
_SLIVER = 1e-9


def read_lines(
    lines: Any, *, angular: bool, lengths: Any, oneway: Any, turns: Any, snap: Any
) -> Snapshot:
    snap = to_number("snap", snap)
    if not 0 <= snap < math.inf:
        raise ValueError(f"snap is {snap}; it must be finite and at least 0")
    shapes, labels, rows, crs = _read_table(lines)

    def name(row: int) -> str:
        return f"row {labels.item(row)!r}"

    if is_flag(oneway):
        oneway = np.ones(len(rows.is_empty), dtype=bool) if oneway else None
    is_one_way = np.zeros(len(labels), dtype=bool)
    if oneway is not None:
        advice = ", and a one-way line must be drawn in the direction of travel"
        is_one_way = rows.flags(_column_of(lines, oneway, "oneway"), "oneway", name, advice)
    geometry = Geometry(shapes, is_one_way, snap, name)
    if crs is None and geometry.looks_geographic():
        raise ValueError(
            "the coordinates look like longitude and latitude; give the lines their CRS with "
            f"set_crs, and project them, as by {TO_UTM}"
        )
    junctions = find_junctions(geometry, snap)
    exits, entries = pair_ends(junctions)
    extras = {} if turns is None else _read_turns(turns, labels, junctions)
    directed = oneway is not None or any(extras.get((b, a)) != x for (a, b), x in extras.items())
    if directed:
        exits, entries = np.append(exits, entries), np.append(entries, exits)
        may_leave = np.column_stack([~is_one_way, np.ones_like(is_one_way)]).ravel()
        is_allowed = may_leave[exits] & may_leave[entries ^ 1]
        exits, entries = exits[is_allowed], entries[is_allowed]

    tails, heads = (exits // 2).astype(np.int32), (entries // 2).astype(np.int32)
    costs = geometry.turning(exits, entries) if angular else None
    if extras:
        costs = _by_turn(extras, tails, heads, len(labels)) + (0 if costs is None else costs)
    graph = Lines(
        labels=labels,
        directed=directed,
        tails=tails,
        heads=heads,
        lengths=None,
        ends=(exits % 2 + 2 * (entries % 2)).astype(np.int32),
        turn_costs=costs,
        angular=bool(angular),
        empty_rows=rows.is_empty.tobytes() if rows.is_empty.any() else None,
        row_labels=rows.labels,
        label_levels=level_names(lines.index) if hasattr(lines, "iloc") else None,
    )
    if lengths is None:
        values = np.zeros(len(rows.is_empty))
        values[~rows.is_empty] = geometry.lengths
    else:
        values = _column_of(lines, lengths, "lengths")
    line_lengths = read_edge_values(values, graph, "lengths", "length")
    measured = _measured(graph, line_lengths.copy())
    if len(labels):
        # Lengths of the user's own do not suffer from the projection, unless they were read off it.
        if np.allclose(line_lengths, geometry.lengths):
            warn_if_stretched(geometry.ends, crs)
        warn_if_swallowed(geometry, junctions, snap, name)
        warn_of_missed_junctions(geometry, junctions, name)
        warn_if_drawn_twice(geometry, junctions, is_one_way, name)
    return measured


def with_line_lengths(graph: Lines, values: Any, keyword: str) -> Snapshot:
    """Take the lengths as the user gave them. A line of infinite length is closed."""
    return _measured(graph, read_edge_values(values, graph, keyword, "length"))


def _measured(graph: Lines, lengths: Floats) -> Snapshot:
    """Give each turn its length, from those of the lines, which it may overwrite."""
    for row in np.flatnonzero(~(lengths >= 0))[:1].tolist():
        raise out_of_range(graph.name_line(row), "length", lengths[row])
    between_middles = lengths[np.asarray(graph.tails)] / 2 + lengths[np.asarray(graph.heads)] / 2
    lengths[lengths == np.inf] = np.nan
    if graph.angular:
        degrees = np.where(between_middles < np.inf, np.asarray(graph.turn_costs), np.inf)
        return graph.changed(lengths=degrees, line_lengths=np.nan_to_num(lengths))
    if graph.turn_costs is not None:
        return graph.changed(lengths=between_middles + graph.turn_costs)
    has_slivers = (lengths <= _SLIVER * np.nanmax(lengths, initial=0)).any()
    return graph.changed(lengths=between_middles, is_plain=not has_slivers)


def read_shapes(lines: Any) -> tuple[Column, Mask, Any]:
    """Return each row's shape, whether the row is wholly empty, and the CRS if there is one."""
    if hasattr(lines, "columns") and not hasattr(lines, "geometry"):
        raise TypeError(f"lines is a {type(lines).__name__} without a column of geometry")
    column = getattr(lines, "geometry", lines)
    shapes = to_column(column, "lines").astype(object, copy=False)
    is_empty = np.zeros(len(shapes), dtype=bool)
    if hasattr(lines, "iloc") and is_table(lines) and column.isna().any():
        is_empty = Frame.of_pandas(lines).empty_rows()
    return shapes, is_empty, crs_of(column)


def _read_table(lines: Any) -> tuple[Column, Column, InputRows, Any]:
    """Return the lines' shapes and labels, the table's rows, and its CRS if it has one."""
    shapes, is_empty, crs = read_shapes(lines)
    if getattr(crs, "is_geographic", False):
        raise ValueError(f"the lines are in longitude and latitude; project them, as by {TO_UTM}")
    labels = np.arange(len(shapes))
    if hasattr(lines, "iloc"):
        index = lines.index[~is_empty]
        for row in np.flatnonzero(index.duplicated())[:1].tolist():
            raise ValueError(
                f"row {item_of(index, row)!r}: the index has that label more than once; number "
                "the lines, as by lines.reset_index(drop=True)"
            )
        labels = to_row_labels(index)
    rows = InputRows(noun="lines", is_empty=is_empty, labels=index_of(lines), lines=labels.tolist())
    return shapes[~is_empty], labels, rows, crs


def _column_of(lines: Any, given: Any, keyword: str) -> Any:
    """Return the column that given names. Anything that is no name is returned as it is."""
    headings = list(lines.columns) if is_table(lines) else []
    if (isinstance(given, tuple) or not is_collection(given)) and given in headings:
        return lines[given]
    if isinstance(given, str):
        names = ", ".join(map(repr, headings)) or "none"
        raise ValueError(f"{keyword} is {given!r}, but the columns of lines are: {names}")
    return given


def _read_turns(turns: Any, labels: Column, junctions: Column) -> dict[tuple[int, int], float]:
    """The extra costs that are not 0, by the numbers of the line left and the line entered."""
    if is_table(turns):
        raise TypeError(
            f"turns is a whole {type(turns).__name__}; it must map (line left, line entered) to a "
            "cost, as turns.set_index(['left', 'entered'])['cost'] does in pandas"
        )
    if not hasattr(turns, "items"):
        raise TypeError(
            f"turns is a {type(turns).__name__}; it must map (line left, line entered) to a cost"
        )
    index = {label: row for row, label in enumerate(labels.tolist())}
    entries = [entry for entry in turns.items() if not is_empty_entry(*entry)]
    pairs = [pair for pair, _ in entries]
    extras: dict[tuple[int, int], float] = {}

    def name(at: int) -> str:
        return f"turn {reprlib.repr(pairs[at])}"

    costs = to_floats((cost for _, cost in entries), name, "cost")
    junctions_of = junctions.reshape(-1, 2).tolist()
    for at, (pair, cost) in enumerate(zip(pairs, costs, strict=True)):
        if not (isinstance(pair, tuple) and len(pair) == 2):
            raise TypeError(f"{name(at)}: a key must be a pair (line left, line entered)")
        for label in pair:
            if not is_node(label, index):
                raise unknown_node(name(at), "line", label, index)
        left, entered = index[pair[0]], index[pair[1]]
        if not cost >= 0:
            raise out_of_range(name(at), "cost", cost)
        if set(junctions_of[left]).isdisjoint(junctions_of[entered]):
            raise ValueError(f"{name(at)}: those lines share no end")
        if left == entered and cost < math.inf:
            raise ValueError(f"{name(at)}: no route turns back along its own line, at any cost")
        if (left, entered) in extras:
            raise ValueError(f"{name(at)} is in turns more than once")
        extras[left, entered] = cost
    return {pair: cost for pair, cost in extras.items() if cost}


def _by_turn(
    extras: dict[tuple[int, int], float], tails: Column, heads: Column, size: int
) -> Floats:
    pairs, costs = map(np.array, zip(*sorted(extras.items()), strict=True))
    known, wanted = pairs @ (size, 1), tails.astype(np.int64) * size + heads
    places = known.searchsorted(wanted).clip(max=len(known) - 1)
    return np.where(known[places] == wanted, costs[places], 0.0)
