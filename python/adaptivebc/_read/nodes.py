"""Finding the nodes that a call names."""

from collections.abc import Iterable, Mapping
from typing import Any

import networkx as nx

from .._snapshot import Snapshot


def is_node(label: Any, index: Mapping[Any, int]) -> bool:
    """As in NetworkX, what cannot be hashed is no node, and no error."""
    try:
        return label in index
    except TypeError:
        return False


def read_nbunch(nbunch: Any, graph: Snapshot) -> list[int] | None:
    """The numbers of the nodes that G.nbunch_iter gives, each once; or None for all."""
    if nbunch is None:
        return None
    index = graph.index
    if is_node(nbunch, index):
        return [index[nbunch]]
    if not isinstance(nbunch, Iterable):
        raise nx.NetworkXError(f"Node {nbunch} is not in the graph.")
    vertices = dict[int, None]()
    for node in nbunch:
        try:
            if node in index:
                vertices[index[node]] = None
        except TypeError:
            raise nx.NetworkXError(f"Node {node} in sequence nbunch is not a valid node.") from None
    return list(vertices)
