"""The traffic that a table of trips puts on the shortest routes."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any

from .. import _run
from .._common.tabular import Preview, Tabular, counted, frame_of_dicts, highest
from .._network import Graph, snapshot_of
from .._read.graphs import Weight
from .._read.trips import read_trips
from .._run.options import Client, Engine, Options, Progress


@dataclass(frozen=True, kw_only=True, repr=False)
class Flows(Tabular):
    """What `route_trips` returns.

    Attributes
    ----------
    nodes : dict
        From node to the traffic that passes through it, without what starts or ends there.
    edges : dict
        From (u, v), or (u, v, key) in a multigraph, to its traffic. That of an undirected edge is
        the sum of both directions.
    unrouted : float
        The total of the trips that have no route, or none within the cutoff.
    """

    __module__ = "adaptivebc"  # The name that pickles hold.

    nodes: dict[Any, float]
    edges: dict[Any, float]
    unrouted: float
    # The names of the levels, if the nodes came as a pandas MultiIndex.
    _levels: tuple[Any, ...] | None = field(default=None, compare=False, repr=False)

    def to_pandas(self, *, edges: bool = False) -> Any:
        """A data frame with the column flow: by node, or with edges=True by edge."""
        flows = self.edges if edges else self.nodes
        return frame_of_dicts({"flow": flows}, edges=edges, levels=self._levels)

    def _previews(self) -> Iterator[Preview]:
        unrouted = f"{self.unrouted:,.10g} unrouted"
        for noun, flows in ("node", self.nodes), ("edge", self.edges):
            caption = f"Trips on {counted(len(flows), noun)}, busiest first; {unrouted}"
            rows = ((key, flows[key]) for key in highest(flows))
            yield Preview(caption, (noun, "flow"), rows, len(flows))


def route_trips(
    G: Graph,
    trips: Any,
    weight: Weight = None,
    *,
    origin: Hashable = None,
    destination: Hashable = None,
    amount: Hashable = None,
    cutoff: float | None = None,
    tolerance: float | None = None,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
    engine: Engine = "auto",
) -> Flows:
    """Send each trip along its shortest routes, split evenly among those that tie.

    A trip goes one way, and nothing is halved or normalised. Repeated pairs add up, and a trip
    from a node to itself loads nothing.

    Parameters
    ----------
    trips : table, mapping or matrix
        A data frame, a dict of columns or a list of rows, with a row for each trip or pair; a
        mapping from (origin, destination) to an amount, or from origin to destination to amount;
        or a data frame with a row for each origin and a column for each destination. The rows and
        columns of a NumPy or sparse matrix follow the zones as they were given, or else the nodes.
    origin, destination, amount : column names, optional
        The columns of a table, or levels of its pandas index; positions, if it has no headings.
        amount=1 makes each row one trip. A role that you leave out is found by usual headings such
        as "from", "to" and "trips", or else by position, with a warning where that is a guess.
    cutoff : float, optional
        Leave the trips that are longer than this unrouted.

    The other parameters are those of `betweenness_centrality`, but for the chain engine.

    Raises
    ------
    ValueError, TypeError
        For an unknown node, or an amount that is negative or missing; the message names the row.
        For a table that could be read in two ways; the message names the columns.
    MemoryError
        If the work would not fit.

    Examples
    --------
    >>> G = nx.Graph()
    >>> G.add_weighted_edges_from([("a", "b", 2), ("b", "c", 3), ("a", "c", 9)], weight="km")
    >>> trips = {"home": ["a", "c"], "work": ["c", "b"], "people": [100, 7]}
    >>> flows = adaptivebc.route_trips(
    ...     G, trips, weight="km", origin="home", destination="work", amount="people"
    ... )
    >>> flows.edges
    {('a', 'b'): 100.0, ('a', 'c'): 0.0, ('b', 'c'): 107.0}
    """
    options = Options(
        threads=threads,
        engine=engine,
        cutoff=cutoff,
        tolerance=tolerance,
        progress=progress,
        client=client,
    )
    graph = snapshot_of(G, weight, want_edges=True)
    problem = graph.problem(want_edges=True)
    problem.trips = read_trips(trips, graph, origin=origin, destination=destination, amount=amount)
    raw = _run.score(problem, options, graph)
    return Flows(
        nodes=graph.by_node(raw.vertices),
        edges=graph.by_edge(raw.edges),
        unrouted=raw.unrouted,
        _levels=graph.label_levels,
    )
