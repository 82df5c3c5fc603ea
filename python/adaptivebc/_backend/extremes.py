"""NetworkX's center and periphery, which only the backend offers.

With usebounds, NetworkX's own would not call eccentricity, and on float lengths might never end.
"""

from collections.abc import Callable, Iterable
from typing import Any

import networkx as nx

from .._measures.eccentricity import eccentricity, no_bounds
from .._read.graphs import Weight
from .._run.options import Client, Progress


def center(
    G: Any,
    usebounds: bool = False,
    weight: Weight = None,
    *,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
) -> list[Any]:
    """Return the nodes of the least eccentricity."""
    return _nodes_at(min, G, usebounds, weight, progress=progress, client=client, threads=threads)


def periphery(
    G: Any,
    usebounds: bool = False,
    weight: Weight = None,
    *,
    progress: Progress = None,
    client: Client = None,
    threads: int | None = None,
) -> list[Any]:
    """Return the nodes of the largest eccentricity."""
    return _nodes_at(max, G, usebounds, weight, progress=progress, client=client, threads=threads)


def _nodes_at(
    extreme: Callable[[Iterable[float]], float],
    G: Any,
    usebounds: bool,
    weight: Weight,
    **options: Any,
) -> list[Any]:
    if len(G) == 0:  # NetworkX's versions differ on the error.
        original = nx.center if extreme is min else nx.periphery
        return list(original(nx.Graph(), None, usebounds, weight, backend="networkx"))
    try:
        by_node = eccentricity(G, weight=weight, **options)
    except nx.NetworkXError:
        if usebounds is True and not G.is_directed():
            raise no_bounds() from None
        raise
    distance = extreme(by_node.values())
    return [node for node in by_node if by_node[node] == distance]
