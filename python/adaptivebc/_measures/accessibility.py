"""What is within reach of each node: five totals over its distances, from one run."""

import math
from array import array
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any

from .._common.tabular import Preview, Tabular, counted, frame_of_dicts
from .._graph.snapshot import Snapshot
from .._network import Graph, attributes_of, snapshot_of
from .._read.attributes import NodeWeight, node_values
from .._read.graphs import Weight
from .._read.nodes import is_node, unknown_node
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

    def to_pandas(self) -> Any:
        """Return a DataFrame with a row for each node, and a column for each total."""
        return frame_of_dicts(self._columns())

    def _columns(self) -> dict[str, dict[Any, float]]:
        columns = {field.name: getattr(self, field.name) for field in fields(self)}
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
    node_weight : attribute name or mapping, optional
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
    """
    options = Options(threads=threads, cutoff=cutoff, decay=decay, progress=progress, client=client)
    graph = snapshot_of(G, weight)
    chosen = None if sources is None else _read_sources(sources, graph)
    weights = None if node_weight is None else _read_weights(G, graph, node_weight)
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
    )


def _read_sources(sources: Any, graph: Snapshot) -> list[int]:
    index = graph.index
    is_one = is_node(sources, index) or isinstance(sources, str)
    nodes = list(sources) if isinstance(sources, Iterable) and not is_one else [sources]
    for node in nodes:
        if not is_node(node, index):
            raise unknown_node("sources", "node", node, index)
    return [index[node] for node in nodes]


def _read_weights(G: Graph, graph: Snapshot, node_weight: NodeWeight) -> "array[float]":
    weights = node_values(attributes_of(G), graph.nodes, "node_weight", node_weight, "node_weight")
    if not math.isfinite(sum(weights)) or min(weights, default=0) < 0:
        for vertex, weight in enumerate(weights):
            if not 0 <= weight < math.inf:
                raise ValueError(
                    f"{graph.name_node(vertex)}: its node_weight is {weight}; "
                    "it must be finite and at least 0"
                )
    return weights
