"""Finding the nodes that a call names."""

from array import array
from collections.abc import Iterable, Mapping
from typing import Any
from unicodedata import normalize

import networkx as nx

from .._common.warnings import warn
from .._graph.snapshot import Snapshot
from .values import parse_number

# How Arrow, and NumPy and pandas, hand out a column as Python's own values.
_TO_LIST = "to_pylist", "tolist"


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
    return ValueError(message if twin is None else f"{message}, although {twin!a} is")


def _plain(label: Any) -> Any:
    return parse_number(normalize("NFKC", str(label)).strip().casefold())


def read_zones(zones: Any, graph: Snapshot) -> "array[int] | None":
    """In the order given, which a matrix of trips follows."""
    if isinstance(zones, str | bytes) or not isinstance(zones, Iterable):
        raise TypeError(f"zones is {zones!r}; it must be a collection of nodes")
    listed = next((getattr(zones, to)() for to in _TO_LIST if hasattr(zones, to)), zones)
    index, vertices = graph.index, dict[int, None]()
    for place, zone in enumerate(listed):
        if type(zone).__name__ in ("bool", "bool_"):  # True would pass for the node 1.
            raise TypeError(f"zones[{place}] is {zone}; it must list the nodes, and not flag them")
        if not is_node(zone, index):
            raise unknown_node(f"zones[{place}]", "label", zone, index)
        if index[zone] in vertices:
            raise ValueError(f"zones holds {zone!r} more than once")
        vertices[index[zone]] = None
    return array("i", vertices) or None


def read_nbunch(nbunch: Any, graph: Snapshot, keyword: str, for_lengths: str) -> list[int] | None:
    """The numbers of the nodes that G.nbunch_iter gives, each once; or None for all.

    for_lengths is the keyword that a stray string was probably meant for.
    """
    if nbunch is None:
        return None
    index = graph.index
    if is_node(nbunch, index):
        return [index[nbunch]]
    if not isinstance(nbunch, Iterable):
        raise nx.NetworkXError(f"Node {nbunch} is not in the graph.")
    vertices, strangers = dict[int, None](), []
    for node in nbunch:
        try:
            if node in index:
                vertices[index[node]] = None
            else:
                strangers.append(node)
        except TypeError:
            raise nx.NetworkXError(f"Node {node} in sequence nbunch is not a valid node.") from None
    if strangers and isinstance(nbunch, str):
        warn(
            f"{keyword} is {nbunch!r}, which is no node, so each letter is taken for one; if it "
            f"names the lengths, pass {for_lengths}={nbunch!r}"
        )
    elif strangers and not vertices:
        warn(f"no node of {keyword} is in the graph; the first is {strangers[0]!r}")
    return list(vertices)
