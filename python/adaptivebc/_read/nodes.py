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


def unknown_node(culprit: str, noun: str, label: Any, index: Mapping[Any, int]) -> ValueError:
    """Point to a node that is spelt alike, as a file's reader may have typed or padded it."""
    if label is None:
        return ValueError(f"{culprit}: its {noun} is null: a label is missing")
    message, plain = f"{culprit}: its {noun} {label!r} is not in the graph", _plain(label)
    twin = next((node for node in index if _plain(node) == plain), None)
    return ValueError(message if twin is None else f"{message}, although {twin!r} is")


def _plain(label: Any) -> str:
    return str(label).strip().casefold().removesuffix(".0").lstrip("0")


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
