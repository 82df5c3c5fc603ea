"""The shapes of lines, and how they bend. Line i has the ends 2i, its first point, and 2i + 1."""

import reprlib
from importlib import import_module
from typing import Any

import numpy as np

from .columns import Column, Floats, Mask
from .containers import is_gap
from .values import Namer

# Headings are whole numbers of this unit, so routes that turn equally tie exactly.
UNITS_PER_DEGREE = 100
_HALF_TURN = 180 * UNITS_PER_DEGREE
# A bend within this share of its line's length from the middle is at the middle.
_AT_MIDDLE = 1e-6
# As degrees, this is a kilometre. In any unit of length, few maps have lines so short.
_SHORT = 0.01
_LINE_STRING, _LINEAR_RING, _MULTI_LINE_STRING = 1, 2, 5  # Shapely's numbers for its types.


def load_shapely() -> Any:
    try:
        shapely = import_module("shapely")
    except ModuleNotFoundError as error:
        raise ImportError("a map of lines needs Shapely; run `pip install shapely`") from error
    if shapely.__version__.startswith("1."):
        raise ImportError(
            f"a map of lines needs Shapely 2.0 or later, but {shapely.__version__} is installed; "
            "run `pip install --upgrade shapely`"
        )
    return shapely


class Geometry:
    """Checked lines, as the straight pieces between their points. Heights are ignored."""

    def __init__(self, shapes: Column, is_one_way: Mask, snap: float, name: Namer) -> None:
        self.shapes = _to_lines(shapes, is_one_way, snap, name)
        points, owners = load_shapely().get_coordinates(self.shapes, return_index=True)
        check_finite(points, owners, name)
        steps = np.diff(points, axis=0)
        starts = np.flatnonzero((np.diff(owners) == 0) & steps.any(axis=1))
        self._steps, self._owners = steps[starts], owners[starts]
        self._spans = np.hypot(*self._steps.T)
        counts = np.bincount(self._owners, minlength=len(shapes))
        check_not_points(counts, name)
        self._last = counts.cumsum() - 1
        self._first = self._last - counts + 1
        noise = 8 * np.spacing(np.abs(points).max(initial=0))
        self.lengths = _rounded(self._by_line(self._spans), noise)
        self.ends: Floats = points[_by_end(starts[self._first], starts[self._last] + 1)]

    def looks_geographic(self) -> bool:
        """Drawings lie about the origin, where the Earth has only sea."""
        if not len(self.ends):
            return False
        size = np.abs(self.ends)
        is_on_land = (size <= (360, 90)).all() and size.max(axis=1).min() > 1
        return bool(is_on_land and np.median(self.lengths) < _SHORT)

    def turning(self, exits: Column, entries: Column) -> Floats:
        """The degrees from the middle of a line, through two ends that meet, to the next middle."""
        degrees = np.degrees(np.arctan2(self._steps[:, 1], self._steps[:, 0]))
        headings = np.rint(degrees * UNITS_PER_DEGREE).astype(np.int64)
        inward = _by_end(headings[self._first], headings[self._last] + _HALF_TURN)
        at_junction = _angle(inward[exits] + _HALF_TURN, inward[entries])
        bends = self._bends_by_end(headings)
        total: Floats = (bends[exits] + at_junction + bends[entries]) / UNITS_PER_DEGREE
        return total

    def _bends_by_end(self, headings: Column) -> Column:
        """Between each end and the middle. A bend at the middle is shared by the two halves."""
        bends = _angle(np.roll(headings, 1), headings)  # At the start of each piece.
        bends[self._first] = 0
        shares = self._spans / self.lengths[self._owners]
        before = shares.cumsum() - shares
        past_middle = before - before[self._first][self._owners] - 0.5
        late = np.where(np.abs(past_middle) <= _AT_MIDDLE, bends // 2, bends * (past_middle > 0))
        return _by_end(self._by_line(bends - late), self._by_line(late))

    def _by_line(self, values: Column) -> Column:
        return np.add.reduceat(values, self._first)


def _rounded(lengths: Floats, noise: float) -> Floats:
    """Far from the origin a block of 100 m comes out a hair longer, which would break ties.

    So a length that is within the noise of a round number becomes that number.
    """
    round_numbers = lengths.round(min(int(-np.log10(noise)) - 3, 15))
    is_round = (np.abs(lengths - round_numbers) <= noise) & (round_numbers > 0)
    return np.where(is_round, round_numbers, lengths)


def _by_end(first: Column, last: Column) -> Column:
    return np.column_stack([first, last]).ravel()


def _angle(heading: Column, other: Column) -> Column:
    signed: Column = (other - heading + _HALF_TURN) % (2 * _HALF_TURN) - _HALF_TURN
    return np.abs(signed)


def rounding_noise(points: Floats, lengths: Floats) -> float:
    """Return the distance within which two points of a map differ only by rounding.

    It is about a micrometre on a map of streets. A point that was computed, as where two lines
    cross at a shallow angle, can be off by many times the precision of its coordinates.
    """
    return float(max(1024 * np.spacing(np.abs(points).max()), 1e-8 * np.median(lengths)))


def check_lines(shapes: Column, name: Namer) -> None:
    """Refuse all but lines and multi-lines."""
    shapely = load_shapely()
    for row in np.flatnonzero(~shapely.is_geometry(shapes))[:1].tolist():
        if is_gap(shapes[row]):
            raise ValueError(f"{name(row)}: its geometry is missing")
        advice = "; read text with shapely.from_wkt" * isinstance(shapes[row], str)
        raise TypeError(f"{name(row)}: {reprlib.repr(shapes[row])} is no Shapely line{advice}")
    for row in np.flatnonzero(shapely.is_empty(shapes))[:1].tolist():
        raise ValueError(f"{name(row)}: its geometry is empty")
    kinds = shapely.get_type_id(shapes)
    is_line = np.isin(kinds, (_LINE_STRING, _LINEAR_RING, _MULTI_LINE_STRING))
    for row in np.flatnonzero(~is_line)[:1].tolist():
        raise ValueError(f"{name(row)}: its geometry is a {shapes[row].geom_type}, and not a line")


def check_finite(points: Floats, owners: Column, name: Namer) -> None:
    for at in np.flatnonzero(~np.isfinite(points).all(axis=1))[:1].tolist():
        raise ValueError(f"{name(owners[at])}: its line has the point {points[at].tolist()}")


def check_not_points(counts: Column, name: Namer) -> None:
    """Refuse a line that has no straight pieces, given their count for each line."""
    for row in np.flatnonzero(counts == 0)[:1].tolist():
        raise ValueError(f"{name(row)}: its line has no length, so it is a point")


def merge_parts(shapes: Column, is_one_way: Mask, snap: float) -> Column:
    """Return a new array, in which the parts of each multi-line are merged where they can be."""
    shapely = load_shapely()
    lines = shapes.copy()
    multi_lines = np.flatnonzero(shapely.get_type_id(lines) == _MULTI_LINE_STRING)
    lines[multi_lines] = shapely.line_merge(lines[multi_lines], directed=True)
    # Parts that point different ways merge only where the direction does not matter.
    is_in_parts = shapely.get_type_id(lines[multi_lines]) == _MULTI_LINE_STRING
    two_way = multi_lines[is_in_parts & ~is_one_way[multi_lines]]
    lines[two_way] = shapely.line_merge(lines[two_way])

    merged = multi_lines[shapely.get_type_id(lines[multi_lines]) == _LINE_STRING]
    rings = merged[shapely.is_closed(lines[merged])]
    if len(rings):
        tree = shapely.STRtree(shapes)
        for row in rings.tolist():
            lines[row] = _ring_from(lines[row], _start_of_ring(tree, row, snap))
    return lines


def _start_of_ring(tree: Any, row: int, snap: float) -> Floats:
    """Choose the first end of a part at which another line arrives, or else the very first.

    A ring joins other lines only at its start, and Shapely starts a merged ring where it likes.
    """
    shapely = load_shapely()
    parts = shapely.get_parts(tree.geometries[row])
    parts = parts[shapely.length(parts) > 0]
    joints = _by_end(shapely.get_point(parts, 0), shapely.get_point(parts, -1))
    found, lines = tree.query(joints, predicate="dwithin", distance=snap)
    start: Floats = shapely.get_coordinates(joints[min(found[lines != row], default=0)])[0]
    return start


def _ring_from(ring: Any, start: Floats) -> Any:
    points = np.array(ring.coords)
    at = (points[:, :2] == start).all(axis=1).argmax()
    return load_shapely().linestrings(np.concatenate([points[at:-1], points[: at + 1]]))


def _to_lines(shapes: Column, is_one_way: Mask, snap: float, name: Namer) -> Column:
    """Return a new array of single lines."""
    check_lines(shapes, name)
    lines = merge_parts(shapes, is_one_way, snap)
    is_single = np.isin(load_shapely().get_type_id(lines), (_LINE_STRING, _LINEAR_RING))
    for row in np.flatnonzero(~is_single)[:1].tolist():
        raise ValueError(
            f"{name(row)}: the parts of its MultiLineString do not merge into one "
            f"{'one-way ' * bool(is_one_way[row])}line; give each a row, as by "
            "lines.explode(ignore_index=True)"
        )
    return lines
