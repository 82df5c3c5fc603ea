"""The warning about a map whose lines cross or nearly touch, but do not join.

That two lines meet without joining is no fault in itself, since one may be a bridge. So the map is
judged by what came of it: whether it fell apart, or has many dead ends that touch another line. A
*miss* is such a pair of lines. The kind of the misses then decides the remedy.
"""

from functools import cached_property
from typing import Any

import numpy as np

from .._common.warnings import warn
from .._graph.components import label_components
from .columns import Column, Floats, Mask
from .geometry import Geometry, load_shapely, rounding_noise
from .snap_advice import advise_snap, round_up, widest_usual
from .values import Namer

# An end nearly touches a line within these shares of the median line, and of its own line.
_OF_MEDIAN, _OF_OWN = 0.02, 0.1
# A map has fallen apart if this share of its lines is cut off from a piece that they touch.
_CUT_OFF_SHARE = 0.1
# Every real map has a few misses. Many are at least so many, and this share of the junctions.
_MANY, _MANY_SHARE = 3, 0.02
# Large maps are judged by samples, of at most these sizes.
_MOST_DRAWN, _MOST_SEARCHED, _MOST_PAIRS = 1000, 20_000, 20_000
# A kind of miss decides the remedy if it makes up this share of them.
_COMMON = 0.25
# A gap of this share of the reach is a hair, such as rounded coordinates leave.
_HAIR = 0.01


def warn_of_missed_junctions(geometry: Geometry, junctions: Column, name: Namer) -> None:
    survey = _Survey(geometry, junctions)
    if len(misses := survey.misses_between_pieces()):
        outcome = (
            f"the map has fallen into {len(survey.piece_sizes):,} pieces, the largest with "
            f"{survey.piece_sizes.max():,} of its {len(geometry.shapes):,} lines"
        )
    elif len(misses := survey.misses_at_dead_ends()):
        outcome = "many dead ends touch or nearly touch another line"
    else:
        return
    warn(f"lines join only at their ends, and {outcome}; {survey.remedy(misses, name)}")


def _split_call(lines: str, *, at_crossings: bool) -> str:
    if not at_crossings:
        return f"as by adaptivebc.split_lines({lines})"
    return f'as by adaptivebc.split_lines({lines}, at="crossings"), and name bridges by unlinks='


class _Survey:
    """A map as it was joined. Its misses are arrays with a pair of lines in each row."""

    def __init__(self, geometry: Geometry, junctions: Column) -> None:
        self.shapely = load_shapely()
        self.random = np.random.default_rng(0)
        self.geometry = geometry
        self.junctions = junctions
        degrees = np.bincount(junctions)
        self.junction_count = len(degrees)
        self.is_dead_end = degrees[junctions] == 1
        self.pieces = label_components(len(degrees), junctions[::2], junctions[1::2])[
            junctions[::2]
        ]
        self.piece_sizes = np.bincount(self.pieces)
        # For each line, how far from its ends another line is still nearly touched.
        self.reach = np.minimum(
            _OF_MEDIAN * np.median(geometry.lengths), _OF_OWN * geometry.lengths
        )

    @cached_property
    def tree(self) -> Any:
        return self.shapely.STRtree(self.geometry.shapes)

    def misses_between_pieces(self) -> Column:
        """Return the misses that cut the map apart, or none if they cut little off."""
        nothing = np.empty((0, 2), dtype=np.intp)
        sizes = self.piece_sizes[self.pieces]
        outside_largest = np.flatnonzero(self.pieces != self.piece_sizes.argmax())
        share_outside = len(outside_largest) / len(sizes)
        if share_outside < _CUT_OFF_SHARE:
            return nothing
        drawn_pieces = self.pieces[self._sample(outside_largest, _MOST_DRAWN)]
        pairs = self._pairs_nearby(self._lines_to_search(drawn_pieces))
        line, other = pairs.T
        # A large piece is not cut off by a scrap that lies beside it.
        is_apart = (self.pieces[line] != self.pieces[other]) & (sizes[line] <= sizes[other])
        pairs = self._sample(pairs[is_apart], _MOST_PAIRS)

        is_near = np.isfinite(self._gaps_to_lines(pairs))
        is_miss = is_near | self.shapely.intersects(*self.geometry.shapes[pairs.T])
        misses: Column = pairs[is_miss]
        share_cut_off = share_outside * np.isin(drawn_pieces, self.pieces[misses[:, 0]]).mean()
        if share_cut_off < _CUT_OFF_SHARE:
            return nothing
        is_few = len(np.unique(np.sort(misses), axis=0)) < _MANY
        if is_few and not is_near.any() and not self._share_a_point(misses).any():
            return nothing  # These may well be bridges.
        return misses

    def misses_at_dead_ends(self) -> Column:
        """Return the misses of dead ends, or none if those are few."""
        nothing = np.empty((0, 2), dtype=np.intp)
        dead_ends = np.flatnonzero(self.is_dead_end)
        many = max(_MANY, _MANY_SHARE * self.junction_count)
        if len(dead_ends) < many:
            return nothing
        drawn = self._sample(dead_ends, 4 * _MOST_DRAWN)
        points = self.shapely.points(self.geometry.ends[drawn])
        found, others = self.tree.query(
            points, predicate="dwithin", distance=self.reach[drawn // 2]
        )
        pairs = np.column_stack([drawn[found] // 2, others])
        ends = self.junctions.reshape(-1, 2)[pairs]
        is_miss = (ends[:, 0, :, None] != ends[:, 1, None, :]).all(axis=(1, 2))
        share_missing = len(np.unique(found[is_miss])) / len(drawn)
        return pairs[is_miss] if share_missing * len(dead_ends) >= many else nothing

    def remedy(self, misses: Column, name: Namer) -> str:
        """Give an example and the remedy, for the first common kind of miss.

        The kinds come in the order of what their remedies risk. The last would join bridges.
        """
        misses = self._sample(misses, _MOST_DRAWN)
        to_ends, to_lines = self._gaps_to_ends(misses), self._gaps_to_lines(misses)
        noise = rounding_noise(self.geometry.ends, self.geometry.lengths)
        apart = self.shapely.distance(*self.geometry.shapes[misses.T])
        shares_a_point = self._share_a_point(misses)
        is_gap = ~shares_a_point & np.isfinite(to_ends)
        stops_short = ~shares_a_point & ~is_gap & (apart > noise)
        crosses = ~shares_a_point & ~is_gap & ~stops_short

        def example(is_of_kind: Mask) -> str:
            return " and ".join(map(name, misses[is_of_kind.argmax()]))

        if shares_a_point.mean() >= _COMMON:
            return (
                f"{example(shares_a_point)} share a point that is not an end of both: split the "
                "lines at such points, " + _split_call("lines", at_crossings=False)
            )
        if is_gap.mean() >= _COMMON:
            # The sample may have missed the widest gaps.
            widest = min(10 * max(to_ends[is_gap].max(), noise), 1.001 * self.reach.max())
            return (
                f"{example(is_gap)} have ends {to_ends[is_gap][0]:.2g} apart: "
                f"{advise_snap(self.geometry, self.junctions, widest, name)}"
            )
        if stops_short.mean() < _COMMON:
            # Among lines that cross, some end near another by chance, but not within a hair of it.
            stops_short &= to_lines < _HAIR * self.reach.max()
        if stops_short.mean() >= _MANY_SHARE:
            tolerance = widest_usual(round_up(1.5 * to_lines[stops_short]))
            drawn_together = f"lines.snap(lines.boundary.union_all(), {tolerance:g})"
            cross_too = bool(np.mean(crosses & (to_lines > tolerance)) >= _COMMON)
            return (
                f"of {example(stops_short)}, one stops {to_lines[stops_short][0]:.2g} short of the "
                "other's side: draw the lines to the ends beside them, and split them, "
                + _split_call(f"lines.set_geometry({drawn_together})", at_crossings=cross_too)
            )
        return (
            f"{example(crosses)} meet without a shared point: split the lines wherever they meet, "
            + _split_call("lines", at_crossings=True)
        )

    def _sample(self, values: Column, most: int) -> Column:
        if len(values) <= most:
            return values
        return values[np.sort(self.random.choice(len(values), most, replace=False))]

    def _lines_to_search(self, pieces: Column) -> Column:
        """Return the lines of the pieces. Of too many, prefer those with a dead end."""
        lines = np.flatnonzero(np.isin(self.pieces, pieces))
        if len(lines) <= _MOST_SEARCHED:
            return lines
        with_dead_end = lines[self.is_dead_end.reshape(-1, 2)[lines].any(axis=1)]
        half = _MOST_SEARCHED // 2
        return np.union1d(self._sample(with_dead_end, half), self._sample(lines, half))

    def _pairs_nearby(self, lines: Column) -> Column:
        """Pair each of the lines with all whose bounding boxes are within reach of its own."""
        margins = self.reach.max() * np.array([-1, -1, 1, 1])
        boxes = self.shapely.box(*(self.shapely.bounds(self.geometry.shapes[lines]) + margins).T)
        found, others = self.tree.query(boxes)
        return np.column_stack([lines[found], others])

    def _share_a_point(self, pairs: Column) -> Mask:
        points = self.shapely.extract_unique_points(self.geometry.shapes[pairs.T])
        shares: Mask = self.shapely.intersects(*points)
        return shares

    def _gaps_to_lines(self, pairs: Column) -> Floats:
        """Return the least distance from an end of one line to the other, or inf out of reach."""
        ends = self.shapely.points(self.geometry.ends.reshape(-1, 2, 2)[pairs])
        gaps = self.shapely.distance(ends, self.geometry.shapes[pairs[:, ::-1, None]])
        least: Floats = np.where(gaps <= self.reach[pairs, None], gaps, np.inf).min(axis=(1, 2))
        return least

    def _gaps_to_ends(self, pairs: Column) -> Floats:
        """Return the least distance between ends of the two lines, or inf out of reach."""
        ends = self.geometry.ends.reshape(-1, 2, 2)[pairs]
        gaps = np.linalg.norm(ends[:, 0, :, None] - ends[:, 1, None, :], axis=3).min(axis=(1, 2))
        return np.where(gaps <= self.reach[pairs].max(axis=1), gaps, np.inf)
