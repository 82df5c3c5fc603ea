"""The traffic that a table of trips puts on the shortest routes."""

from collections.abc import Hashable, Iterator
from dataclasses import InitVar, dataclass
from operator import attrgetter
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _run
from .._common.chunks import to_dict
from .._common.tabular import Preview, Tabular, counted, frame_of_dicts, highest
from .._graph.snapshot import Snapshot
from .._native import Buffer, Trips
from .._network import Graph, snapshot_of
from .._read.edge_sets import find_edges
from .._read.graphs import Weight
from .._read.trips import read_trips
from .._run.options import Client, Engine, Options, Progress
from .._run.select_link import select_link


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
    pairs : dict or None
        With through=, from (origin, destination) to the amount that goes that way, for the pairs
        that have any. They come in the order in which the trips first list them.
    """

    __module__ = "adaptivebc"  # The name that pickles hold.

    nodes: dict[Any, float]
    edges: dict[Any, float]
    unrouted: float
    # Programs unpack the three fields above, as by dataclasses.astuple, so no other is a field.
    # _levels has the names of the levels, if the nodes came as a pandas MultiIndex.
    if TYPE_CHECKING:
        pairs: dict[Any, float] | None = None
        _levels: tuple[Any, ...] | None = None
    else:
        pairs: InitVar[dict[Any, float] | None] = None
        _levels: InitVar[tuple[Any, ...] | None] = None

        def __post_init__(self, pairs, _levels):
            given = {"pairs": pairs, "_levels": _levels}
            vars(self).update({name: value for name, value in given.items() if value is not None})

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Flows):
            return NotImplemented
        contents = attrgetter("nodes", "edges", "unrouted", "pairs")
        return contents(self) == contents(other)

    def to_pandas(self, *, edges: bool = False, pairs: bool = False) -> Any:
        """A data frame with the column flow: by node, by edge, or by origin and destination."""
        if not pairs:
            flows = self.edges if edges else self.nodes
            return frame_of_dicts({"flow": flows}, edges=edges, levels=self._levels)
        if edges:
            raise ValueError("a frame has either edges or pairs; ask for one at a time")
        if self.pairs is None:
            raise ValueError("these Flows have no pairs; pass through= to route_trips")
        return frame_of_dicts({"flow": self.pairs}, levels=("origin", "destination"))

    def _previews(self) -> Iterator[Preview]:
        unrouted = f"{self.unrouted:,.10g} unrouted"
        for noun, flows in ("node", self.nodes), ("edge", self.edges):
            caption = f"Trips on {counted(len(flows), noun)}, busiest first; {unrouted}"
            rows = ((key, flows[key]) for key in highest(flows))
            yield Preview(caption, (noun, "flow"), rows, len(flows))
        if self.pairs is not None:
            caption = f"Selected trips of {counted(len(self.pairs), 'pair')}, largest first"
            amounts = ((*pair, self.pairs[pair]) for pair in highest(self.pairs))
            header = "origin", "destination", "flow"
            yield Preview(caption, header, amounts, len(self.pairs), labels=2)


def route_trips(
    G: Graph,
    trips: Any,
    weight: Weight = None,
    *,
    origin: Hashable = None,
    destination: Hashable = None,
    amount: Hashable = None,
    through: Any = None,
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
    through : collection of edges or lines, optional
        Load only the routes that use at least one of these, as in a select-link analysis, and
        tell in `Flows.pairs` whose trips they are. (u, v) stands for all edges from u to v, and
        (u, v, key) for one edge of a multigraph. An undirected edge counts in both directions. A
        route uses the lines that it starts and ends on too. It takes no client.
    cutoff : float, optional
        Leave the trips that are longer than this unrouted.

    The other parameters are those of `betweenness_centrality`, but for the chain engine.

    Raises
    ------
    ValueError, TypeError
        For an unknown node, or an amount that is negative or missing; the message names the row.
        For a table that could be read in two ways; the message names the columns.
        For an edge or a line of through that is not in the graph.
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
    >>> trips = {("a", "c"): 100, ("c", "b"): 7}
    >>> selected = adaptivebc.route_trips(G, trips, weight="km", through=[("a", "b")])
    >>> selected.pairs
    {('a', 'c'): 100.0}
    >>> selected.edges
    {('a', 'b'): 100.0, ('a', 'c'): 0.0, ('b', 'c'): 100.0}
    """
    options = Options(
        threads=threads,
        engine=engine,
        cutoff=cutoff,
        tolerance=tolerance,
        progress=progress,
        client=client,
    )
    if through is not None and client is not None:
        raise ValueError(
            "through= takes no client, because workers send back only sums over all trips, and "
            "not the amount of each pair; leave client out"
        )
    graph = snapshot_of(G, weight, want_edges=True)
    problem = graph.problem(want_edges=True)
    problem.trips = read_trips(trips, graph, origin=origin, destination=destination, amount=amount)
    if through is None:
        raw = _run.score(problem, options, graph)
        pairs = None
    else:
        raw, amounts = select_link(problem, options, graph, find_edges(through, graph, "through"))
        pairs = _by_pair(problem.trips, amounts, graph)
    return Flows(
        nodes=graph.by_node(raw.vertices),
        edges=graph.by_edge(raw.edges),
        unrouted=raw.unrouted,
        pairs=pairs,
        _levels=graph.label_levels,
    )


def _by_pair(trips: Trips, amounts: Buffer, graph: Snapshot) -> dict[Any, float]:
    """Add up an amount for each trip by origin and destination, and leave out the pairs with 0."""
    rows = np.flatnonzero(amounts)
    codes = np.asarray(trips.origins)[rows].astype(np.int64) * len(graph)
    codes += np.asarray(trips.destinations)[rows]
    pairs, first_rows, pair_of_row = np.unique(codes, return_index=True, return_inverse=True)
    totals = np.bincount(pair_of_row, np.asarray(amounts)[rows], len(pairs))
    order = first_rows.argsort()
    origins, destinations = (
        map(graph.nodes.__getitem__, vertices.data) for vertices in divmod(pairs[order], len(graph))
    )
    return to_dict(zip(zip(origins, destinations, strict=True), totals[order].data, strict=True))
