"""Warnings about lines that count twice, or not at all."""

from collections import defaultdict

import numpy as np

from .._common.warnings import warn
from .columns import Column, Mask
from .geometry import Geometry, load_shapely
from .junctions import swallowed_lines
from .values import Namer

_MOST_COMPARED = 2000


def warn_if_swallowed(geometry: Geometry, junctions: Column, snap: float, name: Namer) -> None:
    if not snap:
        return
    swallowed = np.flatnonzero(swallowed_lines(geometry, junctions))
    for row in swallowed[:1].tolist():
        warn(
            f"snap={snap:g} joins the two ends of {len(swallowed):,} of the lines, such as "
            f"{name(row)}, which is {geometry.lengths[row]:.2g} long, so routes pass them by; pass "
            f"a smaller snap, or drop them, as by lines[lines.length > {snap:g}]"
        )


def warn_if_drawn_twice(
    geometry: Geometry, junctions: Column, is_one_way: Mask, name: Namer
) -> None:
    """Warn if most lines have a copy. One-way lines in opposite directions are no copies."""
    first, last = junctions[::2].astype(np.int64), junctions[1::2]
    links = np.minimum(first, last) * len(junctions) + np.maximum(first, last)
    # Only lines between the same two junctions can be copies, and most maps have few of those.
    in_order = np.sort(links)
    repeated_links = in_order[1:][in_order[1:] == in_order[:-1]]
    if 4 * len(repeated_links) <= len(links):
        return
    if len(links) > _MOST_COMPARED:
        drawn = np.random.default_rng(0).choice(links, _MOST_COMPARED // 2)
        rows = np.flatnonzero(np.isin(links, drawn))
    else:
        drawn, rows = links, np.arange(len(links))

    copies = _group_copies(geometry.shapes, is_one_way, rows)
    # A link was drawn as often as it has lines, so each draw counts with its share of copies.
    copied_links = np.sort([links[row] for group in copies for row in group])
    share = np.mean(_occurrences(drawn, copied_links) / _occurrences(drawn, in_order))
    if share <= 0.5:
        return
    if is_one_way.all():
        remedy = "keep one of each, as by lines[~lines.geometry.duplicated()]"
    else:
        remedy = (
            "keep one of each, as by lines[~lines.normalize().duplicated()], or if each row is one "
            "direction of travel, as in OSMnx, pass oneway=True"
        )
    row, copy = copies[0][:2]
    warn(
        f"{share:.0%} of the lines are drawn twice, such as {name(row)} and {name(copy)}, so "
        f"their streets count twice; {remedy}"
    )


def _group_copies(shapes: Column, is_one_way: Mask, rows: Column) -> list[list[int]]:
    """Return the groups of two or more among the rows that have the same points."""
    shapely = load_shapely()
    # Normalising gives a line and its reverse the same direction.
    directed = np.where(is_one_way[rows], shapes[rows], shapely.normalize(shapes[rows]))
    groups = defaultdict(list)
    for row, points in zip(rows.tolist(), shapely.to_wkb(directed), strict=True):
        groups[points, is_one_way[row]].append(row)
    return [group for group in groups.values() if len(group) > 1]


def _occurrences(values: Column, in_order: Column) -> Column:
    counts: Column = in_order.searchsorted(values, "right") - in_order.searchsorted(values, "left")
    return counts
