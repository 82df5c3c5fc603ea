"""The number of pairs of nodes at each distance."""

import math
from numbers import Integral
from typing import Any

from .._network import Graph, snapshot_of
from .._read.graphs import Weight
from .._read.values import to_number
from .._run.options import Options, Progress
from .._run.plain import pairs_by_bin
from ._keywords import lengths_as


@lengths_as("weight")
def distance_histogram(
    G: Graph,
    weight: Weight = None,
    *,
    width: float | None = None,
    progress: Progress = None,
    threads: int | None = None,
) -> dict[float, int]:
    """Count the ordered pairs of different nodes at each distance.

    Parameters
    ----------
    G : NetworkX graph or Network
        If it is undirected, each pair counts twice: once in each direction.
    weight : attribute name or callable(u, v, data), optional
        Edge lengths, as for `betweenness_centrality`.
    width : float, optional
        Count in bins of this width, which start at 0. A bin includes its lower end, and not its
        upper end. Lengths that are not whole numbers need a width, and so do angular lines.
    progress, threads
        As for `betweenness_centrality`.

    Returns
    -------
    dict
        From each distance, or each bin's lower end, to its number of pairs, in rising order. The
        key `math.inf` has the pairs without a path. A key that would have no pairs is left out.

    Examples
    --------
    >>> G = nx.Graph([("a", "b", {"km": 0.3}), ("b", "c", {"km": 1.4})])
    >>> G.add_node("island")
    >>> adaptivebc.distance_histogram(G)
    {1: 4, 2: 2, inf: 6}
    >>> adaptivebc.distance_histogram(G, "km", width=0.5)
    {0.0: 2, 1.0: 2, 1.5: 2, inf: 6}
    """
    options = Options(threads=threads, progress=progress)
    float_width = None if width is None else to_number("width", width)
    if float_width is not None and not 0 < float_width < math.inf:
        raise ValueError(f"width is {width}; it must be finite and above 0, or None")
    graph = snapshot_of(G, weight)
    by_bin = pairs_by_bin(graph, options, float_width)

    histogram = _by_lower_end(by_bin, width)
    if without_path := len(graph) * (len(graph) - 1) - sum(by_bin.values()):
        histogram[math.inf] = without_path
    return histogram


def _by_lower_end(by_bin: dict[int, int], width: Any) -> dict[float, int]:
    """Replace the bins' numbers by their lower ends, which are ints unless the width is a float."""
    if width is None or isinstance(width, Integral):
        step = int(width or 1)
        return {number * step: pairs for number, pairs in by_bin.items()}
    from decimal import Decimal  # Importing this would slow the import of the package.

    # The width counts as the decimal that it prints as, so that 3 bins of 0.1 end at 0.3.
    numerator, denominator = Decimal(repr(float(width))).as_integer_ratio()
    return {number * numerator / denominator: pairs for number, pairs in by_bin.items()}
