"""What is within reach of each node: five totals over its distances, from one run."""

from array import array
from dataclasses import dataclass, field, fields
from typing import Any

from .._common.tabular import Preview, Tabular, counted, frame_of_dicts
from .._network import Graph, attributes_of, snapshot_of
from .._read.attributes import NodeWeight
from .._read.graphs import Weight
from .._read.node_values import read_node_values
from .._read.nodes import find_nodes
from .._run.distances import Total, totals
from .._run.options import Client, Options, Progress
from ._keywords import lengths_as


@dataclass(frozen=True, kw_only=True, repr=False)
class Accessibility(Tabular):
    """Dicts by node, of totals over the other nodes in reach, each at distance d and of weight w.

    Attributes
    ----------
    reach : dict
        The sum of w.
    farness : dict
        The sum of w * d. Divided by reach, it is the mean distance.
    harmonic : dict
        The sum of w / d, where d is not 0.
    gravity : dict or None
        The sum of w * exp(-decay * d), if a decay was given.
    farthest : dict
        The largest d where w is not 0, or 0 if there is none.
    """

    __module__ = "adaptivebc"  # The name that pickles hold. A new field needs a default.

    reach: dict[Any, float]
    farness: dict[Any, float]
    harmonic: dict[Any, float]
    gravity: dict[Any, float] | None
    farthest: dict[Any, float]
    # The names of the levels, if the nodes came as a pandas MultiIndex.
    _levels: tuple[Any, ...] | None = field(default=None, compare=False, repr=False)

    def to_pandas(self) -> Any:
        """Return a DataFrame with a row for each node, and a column for each total."""
        return frame_of_dicts(self._columns(), levels=self._levels)

    def _columns(self) -> dict[str, dict[Any, float]]:
        names = [each.name for each in fields(self) if not each.name.startswith("_")]
        columns = {name: getattr(self, name) for name in names}
        return {name: column for name, column in columns.items() if column is not None}

    def _previews(self) -> list[Preview]:
        columns, count = self._columns(), len(self.reach)
        rows = ([node, *(column[node] for column in columns.values())] for node in self.reach)
        caption = f"Accessibility of {counted(count, 'node')}"
        return [Preview(caption, ["node", *columns], rows, count)]


@lengths_as("weight")
def accessibility(
    G: Graph,
    weight: Weight = None,
    *,
    cutoff: float | None = None,
    decay: float | None = None,
    node_weight: NodeWeight = None,
    sources: Any = None,
    incoming: bool = False,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
) -> Accessibility:
    """Total, for each node, the weights of the other nodes that it reaches, and how far they are.

    Parameters
    ----------
    G : NetworkX graph or Network
        It need not be connected.
    weight : attribute name or callable(u, v, data), optional
        Edge lengths, as for `betweenness_centrality`.
    cutoff : float, optional
        A node that is further away than this is out of reach.
    decay : float, optional
        Also total the gravity, in which a node at distance d counts exp(-decay * d) times as much.
    node_weight : attribute name, mapping or Series, optional
        What there is to reach at each node, such as jobs; 1 by default. A Network also takes an
        array in the order of its nodes.
    sources : node or iterable of nodes, optional
        Give the totals of only these, in this order. All nodes still count in them.
    incoming : bool
        Total the nodes that reach each node instead, by their distances to it.
    progress, client, threads
        As for `betweenness_centrality`.

    Returns
    -------
    Accessibility

    Examples
    --------
    >>> G = nx.Graph()
    >>> G.add_weighted_edges_from([("a", "b", 2), ("b", "c", 3), ("a", "c", 9)], weight="km")
    >>> jobs = {"a": 10, "b": 200, "c": 3000}
    >>> adaptivebc.accessibility(G, weight="km", cutoff=4, node_weight=jobs).reach
    {'a': 200.0, 'b': 3010.0, 'c': 200.0}
    """
    options = Options(threads=threads, cutoff=cutoff, decay=decay, progress=progress, client=client)
    graph = snapshot_of(G, weight)
    chosen = None if sources is None else find_nodes(sources, graph, "sources")
    weights = None
    if node_weight is not None:
        attributes = attributes_of(G)
        values = read_node_values(node_weight, graph.nodes, "node_weight", attributes=attributes)
        weights = array("d", values.tobytes())
    wanted = [total for total in Total if total != Total.GRAVITY or decay is not None]
    columns = totals(
        graph.problem(), options, wanted, incoming=bool(incoming), of=chosen, weights=weights
    )
    reach, farness, harmonic, farthest, *gravity = (
        dict(zip(graph.nodes, column, strict=True))
        if chosen is None
        else {graph.nodes[v]: column[v] for v in chosen}
        for column in columns
    )
    return Accessibility(
        reach=reach,
        farness=farness,
        harmonic=harmonic,
        gravity=gravity[0] if gravity else None,
        farthest=farthest,
        _levels=graph.label_levels,
    )
