"""Where the ends of lines meet."""

import numpy as np

from .._graph.components import label_components
from .._native import check_size
from .columns import Column, Floats, Mask
from .geometry import Geometry, load_shapely


def find_junctions(geometry: Geometry, snap: float) -> Column:
    """Number the junction of each end. Ends join if steps of up to snap lead between them."""
    places, junctions = find_places(geometry.ends)
    if not (snap and len(places)):
        return junctions
    if snap >= (median := np.median(geometry.lengths)):
        raise ValueError(
            f"snap is {snap:g}, but half of the lines are no longer than {median:g}, and would "
            "shrink to points; it is in the unit of the coordinates"
        )
    groups: Column = label_components(len(places), *pairs_nearby(places, snap))[junctions]
    return groups


def find_places(points: Floats) -> tuple[Floats, Column]:
    """Return the distinct points, and for each given point its number among those."""
    as_complex = np.ascontiguousarray(points).view(np.complex128).ravel()
    places, numbers = np.unique(as_complex, return_inverse=True)
    return np.column_stack([places.real, places.imag]), numbers


def pairs_nearby(places: Floats, distance: float) -> tuple[Column, Column]:
    """Return each two places that are at most that far apart, the lower first."""
    shapely = load_shapely()
    points = shapely.points(places)
    first, second = shapely.STRtree(points).query(points, predicate="dwithin", distance=distance)
    return first[first < second], second[first < second]


def swallowed_lines(geometry: Geometry, junctions: Column) -> Mask:
    """Mark the lines whose two ends were snapped together, although they are far from a ring."""
    between_ends = np.hypot(*(geometry.ends[::2] - geometry.ends[1::2]).T)
    is_swallowed: Mask = (junctions[::2] == junctions[1::2]) & (between_ends > geometry.lengths / 2)
    return is_swallowed


def pair_ends(junctions: Column) -> tuple[Column, Column]:
    """Each two ends of different lines that meet, the lower first."""
    ends = junctions.argsort(kind="stable")
    places = np.arange(len(ends))
    later = np.bincount(junctions).cumsum()[junctions[ends]] - places - 1
    check_size(len(ends) // 2, int(later.sum()))
    first = places.repeat(later)
    second = first + 1 + np.arange(len(first)) - (later.cumsum() - later)[first]
    is_turn = ends[first] // 2 != ends[second] // 2
    return ends[first[is_turn]], ends[second[is_turn]]
