"""Angular segment analysis: choice, node count and total depth within each of some radii."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._common.tabular import Preview, Tabular, counted, data_frame, node_index
from .._graph.snapshot import Lines
from .._network import Network, snapshot_of
from .._read.attributes import NodeWeight
from .._read.columns import Floats
from .._read.containers import is_collection
from .._read.node_values import read_node_values
from .._read.values import to_number
from .._run.options import Options, Progress
from .._run.space_syntax import analyse_segments

_HOW_TO_MAKE = "make one by Network.from_lines(lines, angular=True)"


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class SpaceSyntax(Tabular):
    """Six measures of each line, within each radius.

    Attributes
    ----------
    nodes : list
        The labels of the lines.
    columns : dict
        From a name such as "nach_400" to an array in the order of nodes. A name ends in the
        radius, or in "n" for no radius, and begins with one of these:

        choice
            The routes that pass along the line, summed over ordered pairs of other lines.
        count
            The lines in reach, with the line itself.
        depth
            The total turning on the routes to those lines, in which 90 degrees are 1.
        integration
            count**2 / depth, or NaN where the depth is 0.
        nach
            Normalised angular choice: log(choice + 1) / log(depth + 3).
        nain
            Normalised angular integration: count**1.2 / (depth + 2).
    """

    __module__ = "adaptivebc"  # The name that pickles hold. A new field needs a default.

    nodes: list[Any]
    columns: dict[str, Floats]
    # The names of the levels, if the lines came with a pandas MultiIndex.
    _levels: tuple[Any, ...] | None = field(default=None)

    def to_pandas(self) -> Any:
        """Return a DataFrame of the columns, which can be joined to the table of lines."""
        return data_frame(self.columns, node_index(self.nodes, self._levels))

    def _previews(self) -> list[Preview]:
        """Each radius has a table of its own, since all columns together would be too wide."""
        names_by_radius: dict[str, list[str]] = {}
        for name in self.columns:
            _measure, radius = name.split("_")
            names_by_radius.setdefault(radius, []).append(name)
        return [self._preview(radius, names) for radius, names in names_by_radius.items()]

    def _preview(self, radius: str, names: list[str]) -> Preview:
        count = len(self.nodes)
        within = "without a radius" if radius == "n" else f"within a radius of {radius}"
        caption = f"Space syntax of {counted(count, 'line')}, {within}"
        rows = zip(self.nodes, *(self.columns[name] for name in names), strict=True)
        return Preview(caption, ["node", *names], rows, count)


def space_syntax(
    network: Network,
    radii: Any = (None,),
    *,
    node_weight: NodeWeight = None,
    progress: Progress = None,
    threads: int | None = None,
) -> SpaceSyntax:
    """Find the choice, integration, NACH and NAIN of each line, along routes of least turning.

    Parameters
    ----------
    network : Network
        From `Network.from_lines` with angular=True.
    radii : number, None, or an iterable of those
        How far a route may run along the lines, in the unit of their lengths. None or infinity is
        no radius. A radius that is repeated counts once.
    node_weight : mapping, Series or array, optional
        How many times each line counts, such as its length; 1 by default. In choice, the pair
        (s, t) counts w(s) * w(t) times. In the count and depth of a line, t counts w(t) times.
    progress, threads
        As for `betweenness_centrality`.

    Returns
    -------
    SpaceSyntax

    Examples
    --------
    Three streets of 100 m form a U, so that a route turns by 90 degrees at each corner.

    >>> import adaptivebc, shapely
    >>> corners = [(0, 100), (0, 0), (100, 0), (100, 100)]
    >>> streets = [shapely.LineString(corners[at : at + 2]) for at in range(3)]
    >>> network = adaptivebc.Network.from_lines(streets, angular=True)
    >>> table = adaptivebc.space_syntax(network, [150, None]).to_pandas()
    >>> table[["count_150", "count_n", "depth_n", "choice_n"]].to_numpy()
    array([[2., 3., 3., 0.],
           [3., 3., 2., 2.],
           [2., 3., 3., 0.]])
    """
    options = Options(threads=threads, progress=progress)
    graph = _angular_lines_of(network)
    distinct_radii = _read_radii(radii)
    weights = None
    if node_weight is not None:
        weights = read_node_values(node_weight, graph.nodes, "node_weight")

    columns: dict[str, Floats] = {}
    results = analyse_segments(graph, distinct_radii, weights, options)
    for radius, totals in zip(distinct_radii, results, strict=True):
        for measure, column in _measures_from(*map(np.asarray, totals)).items():
            columns[f"{measure}_{_name_radius(radius)}"] = column
    return SpaceSyntax(nodes=list(graph.nodes), columns=columns, _levels=graph.label_levels)


def _angular_lines_of(network: Any) -> Lines:
    if not isinstance(network, Network):
        raise TypeError(
            f"network is a {type(network).__name__}; it must be a Network of angular lines, so "
            f"{_HOW_TO_MAKE}"
        )
    graph = snapshot_of(network)
    if not (isinstance(graph, Lines) and graph.angular):
        raise ValueError(f"space syntax needs a Network of angular lines; {_HOW_TO_MAKE}")
    return graph


def _read_radii(radii: Any) -> Sequence[float]:
    """Return each radius once, in the order given, and with infinity for None."""
    distinct: dict[float, None] = {}
    for given in radii if is_collection(radii) else [radii]:
        try:
            radius = math.inf if given is None else to_number("a radius", given)
        except (TypeError, ValueError) as error:
            raise type(error)(f"{error}; give a number, or None for no radius") from None
        if not radius >= 0:
            raise ValueError(f"a radius is {radius}; it must be at least 0, or None for no radius")
        distinct[abs(radius)] = None  # The absolute value turns -0.0 into 0.0.
    if not distinct:
        raise ValueError("radii is empty; give at least one radius, or None for no radius")
    return list(distinct)


def _name_radius(radius: float) -> str:
    """Different radii get different names, since no digit is dropped."""
    return "n" if radius == math.inf else np.format_float_positional(radius, trim="-")


def _measures_from(choice: Floats, count: Floats, depth: Floats) -> dict[str, Floats]:
    """NACH and NAIN are those of Hillier, Yang and Turner (2012)."""
    undefined = np.full(len(depth), np.nan)
    return {
        "choice": choice,
        "count": count,
        "depth": depth,
        "integration": np.divide(count**2, depth, out=undefined, where=depth > 0),
        "nach": np.log1p(choice) / np.log(depth + 3),
        "nain": count**1.2 / (depth + 2),
    }
