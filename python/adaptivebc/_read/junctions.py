"""Where the ends of lines meet, and where they were probably meant to."""

import numpy as np

from .._common.warnings import warn
from .._native import check_size
from .columns import Column
from .geometry import Geometry, load_shapely
from .values import Namer

# A junction nearly touches a line within these shares of the median line, and of its own shortest.
_OF_MEDIAN, _OF_OWN = 0.02, 0.1
# Every real map has a few such junctions. Many are at least so many, and this share of all.
_MANY, _MANY_SHARE = 3, 0.02
_MOST_INSPECTED = 4000


def find_junctions(geometry: Geometry, snap: float) -> Column:
    """Number the junction of each end. Ends join if steps of up to snap lead between them."""
    places, junctions = np.unique(geometry.ends.view(np.complex128).ravel(), return_inverse=True)
    if not (snap and len(places)):
        return junctions
    if snap >= (median := np.median(geometry.lengths)):
        raise ValueError(
            f"snap is {snap:g}, but half of the lines are no longer than {median:g}, and would "
            "shrink to points; it is in the unit of the coordinates"
        )
    shapely = load_shapely()
    points = shapely.points(places.real, places.imag)
    near = shapely.STRtree(points).query(points, predicate="dwithin", distance=snap)
    return _components(len(places), *near)[junctions]


def _components(count: int, tails: Column, heads: Column) -> Column:
    """Number those of a graph that has each edge in both directions."""
    roots = np.arange(count)
    while (roots[tails] != roots[heads]).any():
        np.minimum.at(roots, roots[tails], roots[heads])
        while (roots != roots[roots]).any():
            roots = roots[roots]
    return np.unique(roots, return_inverse=True)[1]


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


def warn_of_near_misses(geometry: Geometry, junctions: Column, name: Namer) -> None:
    if not len(junctions):
        return
    shapely, (_, ends) = load_shapely(), np.unique(junctions, return_index=True)
    reach = np.full(len(ends), _OF_MEDIAN * np.median(geometry.lengths))
    np.minimum.at(reach, junctions, _OF_OWN * geometry.lengths.repeat(2))
    if len(ends) > _MOST_INSPECTED:
        ends = np.random.default_rng(0).choice(ends, _MOST_INSPECTED, replace=False)
    reach, places = reach[junctions[ends]], geometry.ends[ends]
    found, lines = shapely.STRtree(geometry.shapes).query(
        shapely.points(places), predicate="dwithin", distance=reach
    )
    is_joined = (junctions.reshape(-1, 2)[lines] == junctions[ends[found], None]).any(axis=1)
    found, lines = found[~is_joined], lines[~is_joined]
    count = len(np.unique(found))
    if count < max(_MANY, _MANY_SHARE * len(ends)):
        return

    gaps = np.linalg.norm(geometry.ends.reshape(-1, 2, 2)[lines] - places[found, None], axis=2)
    gaps = gaps.min(axis=1)
    is_short = gaps <= reach[found]
    faults = []
    for at in np.flatnonzero(~is_short)[:1].tolist():
        faults.append(
            f"{name(ends[found[at]] // 2)} ends on the middle of {name(lines[at])}: split the "
            "lines where they meet, as by shapely.get_parts(shapely.union_all(lines))"
        )
    for at in np.flatnonzero(is_short)[:1].tolist():
        faults.append(
            f"{name(ends[found[at]] // 2)} stops {gaps[at]:.2g} short of an end of "
            f"{name(lines[at])}: pass snap={1.1 * gaps[is_short].max():.2g} to close such gaps"
        )
    warn(
        f"lines join only at their ends, and {count / len(ends):.0%} of the places where lines end "
        f"touch or nearly touch another line that they do not join; {'; and '.join(faults)}"
    )
