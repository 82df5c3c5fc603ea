"""Other people's data with their results. They are used only if they lie beside GRAPHS."""

import os
from pathlib import Path

import pandas as pd
import shapely

_BESIDE = Path(os.environ["GRAPHS"]).parent if os.environ.get("GRAPHS") else Path(os.devnull)
LONDON, TRANSPORT = _BESIDE / "streets" / "london.csv.gz", _BESIDE / "transport"


def read_london():
    """depthmapX's results, and the segments."""
    table = pd.read_csv(LONDON)
    return table, shapely.linestrings(table[["x1", "y1", "x2", "y2"]].to_numpy().reshape(-1, 2, 2))
