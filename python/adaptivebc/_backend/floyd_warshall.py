"""NetworkX's floyd_warshall_numpy for the backend, with NetworkX's way of reading lengths."""

import math
from numbers import Real
from typing import Any

import networkx as nx

from .._measures.matrix import distance_matrix
from .._network import Network
from .._run.options import Progress
from .lengths import LONGEST, SHORTEST


def floyd_warshall_numpy(
    G: "nx.Graph[Any]",
    nodelist: Any = None,
    weight: Any = "weight",
    *,
    progress: Progress = None,
    threads: int | None = None,
) -> Any:
    """An edge without the attribute has length 1, with no warning. Odd lengths are declined."""
    nodes = list(G if nodelist is None else nodelist)
    number = {node: i for i, node in enumerate(nodes)}
    if len(nodes) != len(G) or number.keys() != set(G):
        return nx.floyd_warshall_numpy(G, nodelist, weight, backend="networkx")  # It raises.
    tails, heads, lengths = [], [], []
    for u, v, length in G.edges(data=weight, default=1.0):
        is_real = type(length) in (float, int) or isinstance(length, Real)
        if not (is_real and (SHORTEST < float(length) < LONGEST or length in (0, math.inf))):
            raise NotImplementedError(f"edge {(u, v)!r} has the length {length!r}")
        tails.append(number[u])
        heads.append(number[v])
        lengths.append(float(length))
    network = Network.from_edges(
        tails, heads, lengths, directed=G.is_directed(), labels=range(len(nodes))
    )
    return distance_matrix(network, progress=progress, threads=threads)
