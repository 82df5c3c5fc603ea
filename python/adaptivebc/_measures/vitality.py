"""What if it closes? The loss from each node or each edge, from one run."""

from array import array
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from math import inf
from typing import Any

from .._common.tabular import Preview, Tabular, counted, frame_of_dicts, highest
from .._graph.snapshot import Lines, Rows, Snapshot
from .._native import FLOAT64, Problem
from .._network import Graph, attributes_of, snapshot_of
from .._read.attributes import NodeWeight
from .._read.containers import is_collection
from .._read.graphs import Weight
from .._read.trips import read_trips
from .._run.losses import losses
from .._run.options import Client, Options, Progress
from ._keywords import lengths_as
from ._pairs import read_pair_weights


@dataclass(frozen=True, kw_only=True, repr=False)
class Vitality(Tabular):
    """Dicts by node or by edge, of what the pairs lose when that one is closed.

    Each value is a sum over the ordered pairs that had a route, each by its weight. Nothing is
    halved or normalised.

    Attributes
    ----------
    stranded : dict
        The weight of the pairs that no longer have a route within the cutoff.
    detour : dict
        The extra distance of the pairs that still have one.
    harmonic : dict
        The fall in the sum of 1 / d, stranded pairs included. This is the loss of efficiency.
        Pairs that were at the distance 0 have no part in it.
    gravity : dict or None
        The fall in the sum of exp(-decay * d), stranded pairs included, if a decay was given.
    """

    __module__ = "adaptivebc"  # The name that pickles hold. A new field needs a default.

    stranded: dict[Any, float]
    detour: dict[Any, float]
    harmonic: dict[Any, float]
    gravity: dict[Any, float] | None
    _of_edges: bool = field(default=False, repr=False)
    # The names of the levels, if the nodes came as a pandas MultiIndex.
    _levels: tuple[Any, ...] | None = field(default=None, compare=False, repr=False)

    def to_pandas(self) -> Any:
        """Return a DataFrame with a row for each node or edge, and a column for each loss."""
        return frame_of_dicts(self._columns(), edges=self._of_edges, levels=self._levels)

    def _columns(self) -> dict[str, dict[Any, float]]:
        columns = {"stranded": self.stranded, "detour": self.detour, "harmonic": self.harmonic}
        return columns if self.gravity is None else columns | {"gravity": self.gravity}

    def _previews(self) -> list[Preview]:
        noun = "edge" if self._of_edges else "node"
        columns = self._columns()
        count = len(self.harmonic)
        worst = highest(self.harmonic)
        rows = ([key, *(column[key] for column in columns.values())] for key in worst)
        caption = f"Vitality of {counted(count, noun)}, greatest harmonic loss first"
        return [Preview(caption, [noun, *columns], rows, count)]


@lengths_as("weight")
def vitality(
    G: Graph,
    weight: Weight = None,
    *,
    edges: bool = False,
    trips: Any = None,
    origin: Hashable = None,
    destination: Hashable = None,
    amount: Hashable = None,
    node_weight: NodeWeight = None,
    source_weight: NodeWeight = None,
    target_weight: NodeWeight = None,
    decay: float | None = None,
    cutoff: float | None = None,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
) -> Vitality:
    """Close each node in turn, or each edge, and total what the pairs of nodes lose.

    A closed node passes no traffic, and the pairs with an end at it are left out. A node or an edge
    that has a tied way round loses exactly 0, and so does one of two equal parallel edges.

    Parameters
    ----------
    G : NetworkX graph or Network
        It need not be connected.
    weight : attribute name or callable(u, v, data), optional
        Edge lengths, as for `betweenness_centrality`.
    edges : bool
        Close the edges instead of the nodes. An undirected edge closes in both directions.
    trips, origin, destination, amount : optional
        Count only these trips, each by its amount. They are read as by `route_trips`.
    node_weight, source_weight, target_weight : attribute name, mapping or Series, optional
        In place of trips, the pair (s, t) counts w(s) * w(t), as for `betweenness_centrality`.
    decay : float, optional
        Also give the loss of gravity, in which a pair at distance d counts exp(-decay * d).
    cutoff : float, optional
        A pair that is further apart than this has no route. Angular lines take no cutoff.
    progress, client, threads
        As for `betweenness_centrality`.

    Returns
    -------
    Vitality

    Examples
    --------
    >>> G = nx.Graph()
    >>> roads = [("a", "b", 2), ("b", "c", 3), ("a", "c", 9), ("c", "d", 1)]
    >>> G.add_weighted_edges_from(roads, weight="km")
    >>> losses = adaptivebc.vitality(G, weight="km", edges=True, trips={("a", "d"): 100})
    >>> losses.detour
    {('a', 'b'): 400.0, ('a', 'c'): 0.0, ('b', 'c'): 400.0, ('c', 'd'): 0.0}
    >>> losses.stranded
    {('a', 'b'): 0.0, ('a', 'c'): 0.0, ('b', 'c'): 0.0, ('c', 'd'): 100.0}
    """
    options = Options(threads=threads, cutoff=cutoff, decay=decay, progress=progress, client=client)
    weights = _given(
        node_weight=node_weight, source_weight=source_weight, target_weight=target_weight
    )
    columns = _given(origin=origin, destination=destination, amount=amount)
    if trips is not None and weights:
        raise ValueError(f"trips have their own amounts, so {min(weights)} cannot go with them")
    if trips is None and columns:
        raise ValueError(f"{min(columns)} names a column of trips, but there are no trips")

    if is_collection(edges):
        raise TypeError("edges must be True or False; with True, every edge is closed in turn")
    edges = bool(edges)
    graph = snapshot_of(G, weight, want_edges=edges)
    problem = _problem_of_edges(graph) if edges else graph.problem()
    if trips is not None:
        problem.trips = read_trips(trips, graph, **columns)
    else:
        problem.send, problem.receive = read_pair_weights(graph, weights, attributes_of(G))
    raw = losses(problem, options)

    def by_key(column: Iterable[float]) -> dict[Any, float]:
        if not edges:
            return graph.by_node(column)
        # by_edge would take each of two equal arcs to have half of their edge's score.
        return graph.by_edge(column, 0.5 if _lists_edges_twice(graph) else 1.0)

    return Vitality(
        stranded=by_key(raw.stranded),
        detour=by_key(raw.detour),
        harmonic=by_key(raw.harmonic),
        gravity=None if raw.gravity is None else by_key(raw.gravity),
        _of_edges=edges,
        _levels=graph.label_levels,
    )


def _given(**keywords: Any) -> dict[str, Any]:
    return {keyword: value for keyword, value in keywords.items() if value is not None}


def _lists_edges_twice(graph: Snapshot) -> bool:
    """Tell whether the graph's problem has two undirected edges for each of the user's edges."""
    return isinstance(graph, Rows) and not graph.directed and not graph.one_way


def _problem_of_edges(graph: Snapshot) -> Problem:
    """Return a problem in which no edge has a way round that the user's graph lacks.

    If an undirected edge has another length in each direction, the two arcs are closed in turn.
    Their losses add up, because no shortest route, before or after, needs both.
    """
    if isinstance(graph, Lines) and graph.lengths is not None:
        # Without the ends, a route could avoid a closed turn by touching a third line there.
        graph = graph.changed(is_plain=False)
    problem = graph.problem(want_edges=True)
    if _lists_edges_twice(graph):
        # The copy of an edge would be a way round that edge, so all copies are closed for good.
        lengths = array(FLOAT64, (inf,)) * len(graph.heads)
        for _, _, _, arc in graph.edges():
            lengths[arc] = 1.0 if graph.lengths is None else graph.lengths[arc]
        problem.lengths = lengths
    return problem
