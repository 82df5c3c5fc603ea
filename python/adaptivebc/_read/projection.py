"""A map's coordinate reference system (CRS), and what it does to lengths."""

from importlib import import_module
from typing import Any

import numpy as np

from .._common.warnings import warn
from .columns import Floats

TO_UTM = "lines.to_crs(lines.estimate_utm_crs())"

# National grids and UTM zones stay well within this share. Web Mercator exceeds it from 14° on.
_MOST_STRETCH = 0.03
_PLACES_MEASURED = 100
_STEP_IN_METRES = 10
_STEP_HEADINGS = np.radians([0, 45, 90, 135])


def crs_of(column: Any) -> Any:
    """A plain pandas Series has no CRS, but the array that GeoPandas left in it still does."""
    return getattr(getattr(column, "array", column), "crs", None)


def warn_if_stretched(points: Floats, crs: Any) -> None:
    """Warn if lengths on the map are not those on the ground, about the given points."""
    if not getattr(crs, "is_projected", False):
        return
    stride = -(-len(points) // _PLACES_MEASURED)
    scales = _scales_at(points[::stride], crs)
    if not len(scales):
        return
    # A tenth of the steps must be off, so that a stray line far away does not count.
    lowest, highest = np.quantile(scales, [0.1, 0.9])
    scale = highest if highest - 1 > 1 - lowest else lowest
    if abs(scale - 1) > _MOST_STRETCH:
        warn(
            f"the projection {crs.name!r} distorts lengths where these lines lie: 100 m on the "
            f"ground measure {100 * scale:.0f} m on the map, so distances and cutoffs are off; "
            f"project the lines anew, as by {TO_UTM}, or on a map too wide for that, pass their "
            "true lengths as lengths="
        )


def _scales_at(points: Floats, crs: Any) -> Floats:
    """Take short steps from the points, and divide their length on the map by that on the Earth."""
    pyproj = import_module("pyproj")  # The CRS is one of its objects, so it is installed.
    try:
        to_angles = pyproj.Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True)
    except pyproj.exceptions.ProjError:  # A few projections have no inverse.
        return np.empty(0)
    metres_per_unit = crs.axis_info[0].unit_conversion_factor
    radians_per_unit = crs.geodetic_crs.axis_info[0].unit_conversion_factor
    directions = np.column_stack([np.cos(_STEP_HEADINGS), np.sin(_STEP_HEADINGS)])
    starts = points.repeat(len(directions), axis=0)
    stops = starts + np.tile(directions, (len(points), 1)) * _STEP_IN_METRES / metres_per_unit
    angles = np.array([*to_angles.transform(*starts.T), *to_angles.transform(*stops.T)])
    _, _, on_ground = crs.get_geod().inv(*(angles * radians_per_unit), radians=True)
    # A point outside the projection's range gives NaN.
    scales: Floats = _STEP_IN_METRES / on_ground[on_ground > 0]
    return scales
