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
        raise ImportError("from_lines needs Shapely; run `pip install shapely`") from error
    if shapely.__version__.startswith("1."):
        raise ImportError(
            f"from_lines needs Shapely 2.0 or later, but {shapely.__version__} is installed; run "
            "`pip install --upgrade shapely`"
        )
    return shapely


class Geometry:
    """Checked lines, as the straight pieces between their points. Heights are ignored."""

    def __init__(self, shapes: Column, is_one_way: Mask, name: Namer) -> None:
        self.shapes = _to_lines(shapes, is_one_way, name)
        points, owners = load_shapely().get_coordinates(self.shapes, return_index=True)
        for at in np.flatnonzero(~np.isfinite(points).all(axis=1))[:1].tolist():
            raise ValueError(f"{name(owners[at])}: its line has the point {points[at].tolist()}")
        steps = np.diff(points, axis=0)
        starts = np.flatnonzero((np.diff(owners) == 0) & steps.any(axis=1))
        self._steps, self._owners = steps[starts], owners[starts]
        self._spans = np.hypot(*self._steps.T)
        counts = np.bincount(self._owners, minlength=len(shapes))
        for row in np.flatnonzero(counts == 0)[:1].tolist():
            raise ValueError(f"{name(row)}: its line has no length, so it is a point")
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


def _to_lines(shapes: Column, is_one_way: Mask, name: Namer) -> Column:
    """A new array, in which the parts of each multi-line are merged."""
    shapely = load_shapely()
    for row in np.flatnonzero(~shapely.is_geometry(shapes))[:1].tolist():
        if is_gap(shapes[row]):
            raise ValueError(f"{name(row)}: its geometry is missing")
        advice = "; read text with shapely.from_wkt" * isinstance(shapes[row], str)
        raise TypeError(f"{name(row)}: {reprlib.repr(shapes[row])} is no Shapely line{advice}")
    for row in np.flatnonzero(shapely.is_empty(shapes))[:1].tolist():
        raise ValueError(f"{name(row)}: its geometry is empty")
    lines = shapes.copy()
    # Parts that point different ways merge only where the direction does not matter.
    for is_allowed, directed in (True, True), (~is_one_way, False):
        is_multi = (shapely.get_type_id(lines) == _MULTI_LINE_STRING) & is_allowed
        lines[is_multi] = shapely.line_merge(lines[is_multi], directed=directed)
    is_line = np.isin(shapely.get_type_id(lines), (_LINE_STRING, _LINEAR_RING))
    for row in np.flatnonzero(~is_line)[:1].tolist():
        kind = shapes[row].geom_type
        if kind != "MultiLineString":
            raise ValueError(f"{name(row)}: its geometry is a {kind}, and not a line")
        raise ValueError(
            f"{name(row)}: the parts of its MultiLineString do not merge into one "
            f"{'one-way ' * bool(is_one_way[row])}line; give each a row, as by "
            "lines.explode(ignore_index=True)"
        )
    return lines
