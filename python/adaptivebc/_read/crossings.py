"""Giving lines a shared point wherever they meet, so that they can be split there."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._graph.components import label_components
from .columns import Column, Floats, Mask
from .geometry import load_shapely
from .junctions import find_places, pairs_nearby


@dataclass(frozen=True)
class Strokes:
    """The points of a map, in order. A stroke is a line, or an unbroken part of a multi-line.

    Each field has an entry for each point. A step leads from a point to the next of its stroke, and
    has the number of the first.
    """

    points: Floats
    # NaN in a line that has none.
    heights: Floats
    strokes: Column
    # The row of the line.
    rows: Column
    # Whether the point was put in where lines meet, and is not the user's.
    is_added: Mask

    def take(self, which: Column) -> "Strokes":
        return Strokes(**{field: values[which] for field, values in vars(self).items()})

    def steps(self) -> Column:
        return np.flatnonzero(self.strokes[1:] == self.strokes[:-1])

    def is_end(self) -> Mask:
        is_first = np.diff(self.strokes, prepend=-1) != 0
        is_last = np.diff(self.strokes, append=-1) != 0
        is_end: Mask = is_first | is_last
        return is_end

    def without_repeats(self) -> "Strokes":
        """Drop each point that repeats the one before it, and each stroke that is only a point."""
        steps = self.steps()
        is_kept = np.ones(len(self.points), dtype=bool)
        is_kept[steps + 1] = (self.points[steps] != self.points[steps + 1]).any(axis=1)
        counts = np.bincount(self.strokes[is_kept])
        return self.take(is_kept & (counts[self.strokes] > 1))

    def with_points(self, steps: Column, points: Floats) -> "Strokes":
        """Put each of the points into its step, at the height that the step has there."""
        along = self.points[steps + 1] - self.points[steps]
        shares = ((points - self.points[steps]) * along).sum(axis=1) / (along**2).sum(axis=1)
        heights = self.heights[steps] + shares * (self.heights[steps + 1] - self.heights[steps])
        order = np.lexsort([shares, steps])
        steps = steps[order]
        return Strokes(
            points=np.insert(self.points, steps + 1, points[order], axis=0),
            heights=np.insert(self.heights, steps + 1, heights[order]),
            strokes=np.insert(self.strokes, steps + 1, self.strokes[steps]),
            rows=np.insert(self.rows, steps + 1, self.rows[steps]),
            is_added=np.insert(self.is_added, steps + 1, True),
        ).without_repeats()


def add_crossings(strokes: Strokes, noise: float) -> Strokes:
    """Return strokes that share a point wherever they cross or touch, to within the noise.

    Points that lie on a step go in first. After that, steps that touch or overlap share an end, and
    what remains are clean crossings, at which Shapely finds one point.
    """
    strokes = replace(strokes, points=_unified(strokes.points, noise)).without_repeats()
    strokes = strokes.with_points(*_points_on_steps(strokes, noise))
    steps, crossings = _crossings_of_steps(strokes)
    return strokes.with_points(steps.ravel(), _unified(crossings, noise).repeat(2, axis=0))


def _unified(points: Floats, noise: float) -> Floats:
    """Move points that are within the noise of each other onto the first of them."""
    # Where many lines cross at one place, rounding first leaves only a few pairs to look at.
    cell = noise / 4
    places, place_of = find_places(np.round(points / cell) * cell)
    groups = label_components(len(places), *pairs_nearby(places, noise))[place_of]
    _, firsts = np.unique(groups, return_index=True)
    unified: Floats = points[firsts[groups]]
    return unified


def _points_on_steps(strokes: Strokes, noise: float) -> tuple[Column, Floats]:
    """Return the steps that have a point of the map between their ends, and those points."""
    shapely = load_shapely()
    steps = strokes.steps()
    places, place_of = find_places(strokes.points)
    tree = _tree_of(strokes, steps)
    near, found = tree.query(shapely.points(places), predicate="dwithin", distance=noise)
    steps = steps[found]
    is_between = (near != place_of[steps]) & (near != place_of[steps + 1])
    return steps[is_between], places[near[is_between]]


def _crossings_of_steps(strokes: Strokes) -> tuple[Column, Floats]:
    """Return the pairs of steps that cross and share no end, and the point where each does."""
    shapely = load_shapely()
    steps = strokes.steps()
    tree = _tree_of(strokes, steps)
    pairs = tree.query(tree.geometries).T
    pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    _, place_of = find_places(strokes.points)
    ends = np.column_stack([place_of[steps], place_of[steps + 1]])[pairs]
    pairs = pairs[(ends[:, 0, :, None] != ends[:, 1, None, :]).all(axis=(1, 2))]
    pairs = pairs[shapely.intersects(*tree.geometries[pairs.T])]
    crossings = shapely.intersection(*tree.geometries[pairs.T])
    points, found = shapely.get_coordinates(crossings, return_index=True)
    return steps[pairs[found]], points


def _tree_of(strokes: Strokes, steps: Column) -> Any:
    shapely = load_shapely()
    ends = np.stack([strokes.points[steps], strokes.points[steps + 1]], axis=1)
    return shapely.STRtree(shapely.linestrings(ends))
