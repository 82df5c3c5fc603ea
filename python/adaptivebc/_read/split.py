"""Splitting the lines of a map into pieces that meet at their ends."""

import reprlib
from dataclasses import replace
from importlib import import_module
from itertools import chain, count
from typing import Any, Literal

import numpy as np

from .._common.warnings import warn
from .columns import Column, Floats, Mask, item_of
from .containers import is_collection, is_table, to_python
from .crossings import Strokes, add_crossings
from .geometry import (
    check_finite,
    check_lines,
    check_not_points,
    load_shapely,
    merge_parts,
    rounding_noise,
)
from .junctions import find_places
from .lines import read_shapes
from .projection import crs_of
from .values import Namer, to_number

_LABEL_COLUMN = "source_line"


def split_lines(
    lines: Any,
    at: Literal["vertices", "crossings"] = "vertices",
    *,
    unlinks: Any = None,
    stubs: float = 0,
) -> Any:
    """Split lines where they meet, into pieces that `Network.from_lines` joins at their ends.

    Parameters
    ----------
    lines : GeoDataFrame, GeoSeries or sequence of Shapely lines
        Lines or multi-lines, in any CRS. Heights are kept, but play no part.
    at : "vertices" or "crossings"
        "vertices" splits where lines share a point of their geometry, as OpenStreetMap's ways do,
        so a bridge stays unjoined. "crossings" splits wherever they cross or touch, as an axial map
        needs. Either also splits a line where it meets itself.
    unlinks : GeoDataFrame, GeoSeries, or sequence of Shapely points or of (x, y), optional
        Each point names the nearest crossing as one to leave alone, such as a bridge. Points
        without a CRS are in that of the lines. It needs at="crossings".
    stubs : float
        A piece with a dead end is dropped if it is shorter than this share of its line.

    Returns
    -------
    GeoDataFrame
        A row for each piece, in the order and direction of the lines, with a fresh index. It has
        the CRS and the columns of the lines, so a column of lengths still holds those of the whole
        lines. The new column "source_line" has the label of each piece's line. If that name is
        taken, it is "source_line_2", and so on. Where lines overlap, each keeps its own piece.

    Examples
    --------
    >>> from shapely import LineString
    >>> street, lane = LineString([(0, 0), (100, 0)]), LineString([(60, -5), (60, 45)])
    >>> adaptivebc.split_lines([street, lane], at="crossings", stubs=0.25)
                       geometry  source_line
    0    LINESTRING (0 0, 60 0)            0
    1  LINESTRING (60 0, 100 0)            0
    2  LINESTRING (60 0, 60 45)            1
    """
    if not (isinstance(at, str) and at in ("vertices", "crossings")):
        raise ValueError(f"at is {reprlib.repr(at)}; it must be 'vertices' or 'crossings'")
    stubs = to_number("stubs", stubs)
    if not 0 <= stubs <= 1:
        raise ValueError(f"stubs is {stubs:g}; it is a share of a line's length, from 0 to 1")
    table, shapes = _read_table(lines)
    unlinks = _read_unlinks(unlinks, table.crs)
    if len(unlinks) and at == "vertices":
        raise ValueError("unlinks name crossings to leave alone, so they need at='crossings'")
    if not len(shapes):
        return _table_of_pieces(table, np.arange(0), shapes)

    strokes = _to_strokes(shapes, lambda row: f"row {item_of(table.index, row)!r}")
    line_lengths = load_shapely().length(shapes)
    if at == "crossings":
        strokes = add_crossings(strokes, rounding_noise(strokes.points, line_lengths))
    # This makes a unit east as long as a unit north, so that distances can be compared.
    aspect = np.ones(2)
    if getattr(table.crs, "is_geographic", False):
        aspect[0] = np.cos(np.radians(np.median(strokes.points[:, 1])))

    places, place_of = find_places(strokes.points)
    is_shared = np.bincount(place_of)[place_of] > 1
    is_cut = is_shared & ~strokes.is_end()
    if len(unlinks):
        crossings, meetings = np.unique(place_of[is_cut]), np.unique(place_of[is_shared])
        places, unlinks = places * aspect, unlinks * aspect
        if not len(crossings):
            raise ValueError("unlinks name crossings to leave alone, but no lines cross")
        nearest, to_crossings = _find_nearest(places[crossings], unlinks)
        _, to_meetings = _find_nearest(places[meetings], unlinks)
        _warn_of_stray_unlinks(to_crossings, to_meetings, np.median(line_lengths))
        is_cut &= ~np.isin(place_of, crossings[nearest])
    is_needed = is_cut | ~strokes.is_added
    pieces = _cut(strokes.take(is_needed), is_cut[is_needed])
    if stubs:
        pieces = pieces.take(~_is_in_stub(pieces, stubs, aspect))
    return _table_of_pieces(table, pieces.rows[pieces.is_end()][::2], _to_shapes(pieces))


def _read_table(lines: Any) -> tuple[Any, Column]:
    """Return the rows that are not wholly empty, as a GeoDataFrame, and their shapes."""
    try:
        geopandas = import_module("geopandas")
    except ModuleNotFoundError as error:
        raise ImportError("split_lines needs GeoPandas; run `pip install geopandas`") from error
    shapes, is_empty, crs = read_shapes(lines)
    shapes = shapes[~is_empty]
    labels = lines.index[~is_empty] if hasattr(lines, "iloc") else np.arange(len(shapes))
    check_lines(shapes, lambda row: f"row {item_of(labels, row)!r}")
    if not (hasattr(lines, "iloc") and is_table(lines)):
        table = geopandas.GeoDataFrame(geometry=shapes, crs=crs).set_axis(labels)
    elif isinstance(lines, geopandas.GeoDataFrame):
        table = lines[~is_empty]
    else:
        table = geopandas.GeoDataFrame(lines[~is_empty], geometry="geometry")
    return table, shapes


def _read_unlinks(unlinks: Any, crs: Any) -> Floats:
    """Return the x and y of each point, in the CRS of the lines."""
    if unlinks is None:
        return np.empty((0, 2))
    column = getattr(unlinks, "geometry", unlinks)
    if is_table(column) or not is_collection(column):
        raise TypeError(
            f"unlinks is a {type(unlinks).__name__}; it must be a GeoDataFrame, or a list of "
            "Shapely points or of pairs (x, y)"
        )
    if crs is not None and crs_of(column) is not None:
        column = getattr(column, "array", column).to_crs(crs)
    points = [_read_unlink(point, at) for at, point in enumerate(to_python(column))]
    return np.array(points).reshape(-1, 2)


def _read_unlink(point: Any, at: int) -> Floats:
    is_shapely_point = getattr(point, "geom_type", None) == "Point"
    try:
        place = np.array(point.coords).ravel()[:2] if is_shapely_point else np.array(point, float)
    except (TypeError, ValueError):
        place = np.empty(0)
    if place.shape != (2,) or not np.isfinite(place).all():
        raise ValueError(
            f"unlinks[{at}] is {reprlib.repr(point)}; each unlink must be a Shapely point or a "
            "pair (x, y) of finite numbers"
        )
    return place


def _to_strokes(shapes: Column, name: Namer) -> Strokes:
    shapely = load_shapely()
    # Any line may be one-way, so no part is turned round.
    lines = merge_parts(shapes, is_one_way=np.ones(len(shapes), dtype=bool), snap=0)
    parts, row_of_part = shapely.get_parts(lines, return_index=True)
    points, part_of = shapely.get_coordinates(parts, include_z=True, return_index=True)
    strokes = Strokes(
        points=points[:, :2],
        heights=points[:, 2],
        strokes=part_of,
        rows=row_of_part[part_of],
        is_added=np.zeros(len(points), dtype=bool),
    )
    check_finite(strokes.points, strokes.rows, name)
    strokes = strokes.without_repeats()
    check_not_points(np.bincount(strokes.rows, minlength=len(shapes)), name)
    return strokes


def _find_nearest(places: Floats, points: Floats) -> tuple[Column, Floats]:
    """Return for each point the number of the nearest place, and its distance."""
    shapely = load_shapely()
    (_, nearest), distances = shapely.STRtree(shapely.points(places)).query_nearest(
        shapely.points(points), return_distance=True, all_matches=False
    )
    return nearest, distances


def _warn_of_stray_unlinks(to_crossings: Floats, to_meetings: Floats, usual_length: float) -> None:
    """Warn of the first unlink that was probably not meant for its nearest crossing."""
    is_far = to_crossings > usual_length
    for at in np.flatnonzero(is_far | (to_meetings < to_crossings))[:1].tolist():
        if to_meetings[at] < min(to_crossings[at], usual_length):
            doubt = "lines that meet at their ends are nearer to it, and those stay joined"
        else:
            doubt = "check that it is in the coordinates of the lines"
        warn(f"unlinks[{at}] names a crossing that is {to_crossings[at]:.3g} away; {doubt}")


def _cut(strokes: Strokes, is_cut: Mask) -> Strokes:
    """Return a stroke for each piece. The point at a cut ends one piece and starts the next."""
    sources = np.arange(len(is_cut)).repeat(1 + is_cut)
    doubled = strokes.take(sources)
    starts_piece = (np.diff(sources, prepend=-1) == 0) | (np.diff(doubled.strokes, prepend=-1) != 0)
    return replace(doubled, strokes=starts_piece.cumsum() - 1)


def _is_in_stub(pieces: Strokes, share: float, aspect: Floats) -> Mask:
    """Mark the points of the dead-end pieces that are shorter than that share of their line."""
    steps = pieces.steps()
    spans = np.hypot(*((pieces.points[steps + 1] - pieces.points[steps]) * aspect).T)
    piece_lengths = np.bincount(pieces.strokes[steps], spans)
    line_lengths = np.bincount(pieces.rows[steps], spans)
    _, junctions = find_places(pieces.points[pieces.is_end()])
    has_dead_end = (np.bincount(junctions)[junctions] == 1).reshape(-1, 2).any(axis=1)
    # A piece of just that share stays, however its length was rounded.
    is_short = piece_lengths[pieces.strokes] < share * line_lengths[pieces.rows] * (1 - 1e-9)
    is_in_stub: Mask = has_dead_end[pieces.strokes] & is_short
    return is_in_stub


def _to_shapes(pieces: Strokes) -> Column:
    shapely = load_shapely()
    numbers, piece_of = np.unique(pieces.strokes, return_inverse=True)
    shapes = np.empty(len(numbers), dtype=object)
    has_height = np.isin(piece_of, piece_of[~np.isnan(pieces.heights)])
    in_space = np.column_stack([pieces.points, pieces.heights])
    for points, is_chosen in (pieces.points, ~has_height), (in_space, has_height):
        if is_chosen.any():
            shapely.linestrings(points[is_chosen], indices=piece_of[is_chosen], out=shapes)
    return shapes


def _table_of_pieces(table: Any, rows: Column, shapes: Column) -> Any:
    pieces = table.iloc[rows].reset_index(drop=True)
    pieces[table.geometry.name] = import_module("geopandas").GeoSeries(shapes, crs=table.crs)
    headings = chain([_LABEL_COLUMN], (f"{_LABEL_COLUMN}_{number}" for number in count(2)))
    free_heading = next(heading for heading in headings if heading not in table.columns)
    pieces[free_heading] = table.index.to_flat_index()[rows]
    return pieces
