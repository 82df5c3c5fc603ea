"""The one reader for a set of nodes, such as sources, targets or zones. It needs no NumPy."""

from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any
from unicodedata import normalize

import networkx as nx

from .._common.warnings import warn
from .._graph.snapshot import Snapshot
from .containers import is_collection, is_flag, is_series, refuse_table, to_python
from .values import UnreadableError, parse_number


def list_nodes(given: Any, graph: Snapshot, keyword: str, noun: str = "nodes") -> list[Any]:
    """List the labels in any collection, in its order and with its repeats.

    A Series lists its values, and a mapping its keys. The labels need not be in the graph, because
    NetworkX's functions differ in what they do about that. As in those, text lists its letters.
    noun is what the refusal of a mask calls the labels.
    """
    refuse_table(given, keyword)
    if not (is_collection(given) or isinstance(given, str | bytes) or _is_old_sequence(given)):
        raise UnreadableError(f"{keyword} is {given!r}; it must be a collection of nodes")
    labels = to_python(given)
    one_of_each_type = dict(zip(map(type, labels), labels, strict=True)).values()
    if any(map(is_flag, one_of_each_type)) and not any(map(is_flag, graph.nodes)):
        raise _mask_error(given, keyword, noun)
    if isinstance(given, Mapping) and all(map(is_flag, given.values())) and not all(given.values()):
        raise _mask_error(given, keyword, noun)
    if any(hasattr(label, "as_py") for label in one_of_each_type):  # As in list(arrow_array).
        unwrapped = [label.as_py() if hasattr(label, "as_py") else label for label in labels]
        return list_nodes(unwrapped, graph, keyword, noun)
    if _looks_like_flags(labels, graph):
        warn(
            f"{keyword} has a 0 or a 1 for each node, but is read as the {noun} 0 and 1; if those "
            f"are flags, pass itertools.compress({noun}, numpy.asarray(flags))"
        )
    return labels


def find_nodes(
    given: Any,
    graph: Snapshot,
    keyword: str,
    *,
    may_be_one: bool = True,
    error: Callable[[str], Exception] = ValueError,
) -> list[int]:
    """Return the vertex of each label in a collection, and raise error for one that is no node.

    With may_be_one, a single node stands for a collection of itself.
    """
    index = graph.index
    if may_be_one and is_node(given, index):
        given = [given]
    elif may_be_one and not is_collection(given):
        hint = f"; if it names the lengths, pass weight={given!r}" if isinstance(given, str) else ""
        raise error(f"{keyword} is {given!r}, which is not in the graph{_twin(given, index)}{hint}")
    elif not is_collection(given):
        raise TypeError(f"{keyword} is {given!r}; it must be a collection of nodes")
    labels = list_nodes(given, graph, keyword)
    try:
        return list(map(index.__getitem__, labels))
    except (KeyError, TypeError):
        place = first_stranger(labels, index)
        fault = unknown_node(f"{keyword}[{place}]", "label", labels[place], index)
        raise error(str(fault)) from None


def read_zones(zones: Any, graph: Snapshot) -> "array[int] | None":
    """Keep the order given, which a matrix of trips follows."""
    vertices = find_nodes(zones, graph, "zones", may_be_one=False)
    seen = set()
    for vertex in vertices:
        if vertex in seen:
            raise ValueError(f"zones holds {graph.nodes[vertex]!r} more than once")
        seen.add(vertex)
    return array("i", vertices) or None


def read_nbunch(nbunch: Any, graph: Snapshot, keyword: str, for_lengths: str) -> list[int] | None:
    """Return the vertices of the nodes that G.nbunch_iter gives, each once; or None for all.

    for_lengths is the keyword that a stray string was probably meant for.
    """
    if nbunch is None:
        return None
    index = graph.index
    if is_node(nbunch, index):
        nbunch = [nbunch]
    if not (isinstance(nbunch, Iterable) or is_collection(nbunch)):
        raise nx.NetworkXError(f"Node {nbunch} is not in the graph.")
    vertices: dict[int, None] = {}
    strangers = []
    for node in list_nodes(nbunch, graph, keyword):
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


def is_node(label: Any, index: Mapping[Any, Any]) -> bool:
    """As in NetworkX, what cannot be hashed is no node, and no error."""
    try:
        return label in index
    except TypeError:
        return False


def first_stranger(labels: Sequence[Any], index: Mapping[Any, int]) -> int:
    """Return the position of the label to blame, given that some label is no node.

    One word such as "Total" makes a file's reader take a whole column of numbers for text. So a
    label that only spells a node is blamed last.
    """
    strangers = [place for place, label in enumerate(labels) if not is_node(label, index)]
    for place in strangers:
        label = labels[place]
        if not (isinstance(label, str) and parse_number(label) in index):
            return place
    return strangers[0]


def unknown_node(culprit: str, noun: str, label: Any, index: Mapping[Any, int]) -> ValueError:
    if label is None:
        return ValueError(f"{culprit}: its {noun} is null: a label is missing")
    return ValueError(f"{culprit}: its {noun} {label!r} is not in the graph{_twin(label, index)}")


def _twin(label: Any, index: Mapping[Any, int]) -> str:
    """Point to a node that is spelt alike, as a file's reader may have typed or padded it."""
    plain = _plain(label)
    twin = next((node for node in index if _plain(node) == plain), None)
    return "" if twin is None else f", although {twin!a} is"


def _plain(label: Any) -> Any:
    return parse_number(normalize("NFKC", str(label)).strip().casefold())


def _looks_like_flags(labels: list[Any], graph: Snapshot) -> bool:
    """Files keep a mask as a column of 0 and 1. With two nodes, that may simply list both."""
    if len(labels) != len(graph) or len(labels) <= 2:
        return False
    are_bits = all(type(label) in (int, float) and label in (0, 1) for label in labels)
    return are_bits and len(set(labels)) == 2


def _is_old_sequence(given: Any) -> bool:
    """Python also iterates over an object that has only __getitem__. NumPy's scalars fail at it."""
    return hasattr(given, "__getitem__") and not hasattr(given, "ndim")


def _mask_error(mask: Any, keyword: str, noun: str) -> UnreadableError:
    """True and False would pass for the nodes 1 and 0, and a mapping's keys for marked nodes."""
    if is_series(mask):
        remedy = "mask.index[mask]"
    elif isinstance(mask, Mapping):
        remedy = "[key for key in mask if mask[key]]"
    else:
        remedy = f"itertools.compress({noun}, numpy.asarray(mask))"
    return UnreadableError(
        f"{keyword} has True or False; it must list the {noun}, and not flag them as a mask does; "
        f"pass {remedy}"
    )
