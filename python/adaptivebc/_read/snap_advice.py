"""Choosing the snap that closes a map's gaps, and does no more."""

from bisect import bisect_left
from functools import cache

import numpy as np

from .._graph.components import label_components
from .columns import Column, Floats
from .geometry import Geometry, rounding_noise
from .junctions import find_places, pairs_nearby, swallowed_lines
from .values import Namer

# A snap is worth naming if it closes this share of the gaps. The others may be no slips at all.
_MOST = 0.9
# Those others are left open if they are this many times as wide.
_LEAP = 10


def advise_snap(geometry: Geometry, junctions: Column, widest: float, name: Namer) -> str:
    """Name the least snap that closes the gaps between ends, of up to widest, and swallows no line.

    The ends are at the given junctions now, which an earlier snap may have made.
    """
    places, place_of_end = find_places(geometry.ends)
    junction_at = np.empty(len(places), dtype=junctions.dtype)
    junction_at[place_of_end] = junctions
    first, second = pairs_nearby(places, widest)
    is_open = junction_at[first] != junction_at[second]
    first, second = first[is_open], second[is_open]
    gaps = np.hypot(*(places[first] - places[second]).T)
    # Gaps that stem from rounding are all alike, and round up to the noise itself.
    gaps = round_up(np.maximum(gaps, 0.99 * rounding_noise(places, geometry.lengths)))
    snaps = [0.0, *np.unique(gaps).tolist()]
    count = junctions.max() + 1
    was_swallowed = swallowed_lines(geometry, junctions)

    @cache
    def outcome(snap: float) -> tuple[int, Column]:
        """Return how many gaps that snap closes, and the lines that it swallows."""
        is_closed = gaps <= snap
        merged = label_components(count, *junction_at[[first[is_closed], second[is_closed]]])
        swallowed = np.flatnonzero(swallowed_lines(geometry, merged[junctions]) & ~was_swallowed)
        # Each merger of two junctions closes a gap, unless a line lay between them.
        mergers = count - (merged.max() + 1)
        return mergers - len(swallowed), swallowed

    def closed(snap: float) -> int:
        return outcome(snap)[0]

    def swallows(snap: float) -> bool:
        return len(outcome(snap)[1]) > 0

    def least_that_closes(gap_count: float, most: float) -> float:
        return snaps[bisect_left(snaps, gap_count, lo=1, hi=snaps.index(most), key=closed)]

    snap = widest_usual(gaps)
    if swallows(snap):
        needed = least_that_closes(_MOST * closed(snap), snap)
        if swallows(needed):
            slivers = outcome(needed)[1]
            longest = round_up(geometry.lengths[slivers]).max()
            return (
                f"no snap closes such gaps without shrinking {name(slivers[0])} to a point, so "
                f"first drop the shortest lines, as by lines[lines.length > {longest:g}]"
            )
        first_unsafe = snaps[bisect_left(snaps, True, key=swallows)]
        snap = widest_usual(gaps[gaps < first_unsafe])
    return f"pass snap={least_that_closes(closed(snap), snap):g} to close such gaps"


def widest_usual(gaps: Floats) -> float:
    """Return the widest gap, apart from a few that are far wider than all the rest."""
    gaps = np.sort(gaps)
    widest = gaps[int(np.ceil(_MOST * len(gaps))) - 1 :]
    is_before_leap = np.append(widest[1:] >= _LEAP * widest[:-1], True)
    return float(widest[is_before_leap.argmax()])


def round_up(distances: Floats) -> Floats:
    """Return the next greater numbers of two digits, which are fit to be printed and typed."""
    unit = 10.0 ** (np.floor(np.log10(distances)) - 1)
    # The margin keeps a distance that is itself round from landing a hair above its bound.
    rounded: Floats = np.ceil(distances / unit + 1e-6) * unit
    return rounded
