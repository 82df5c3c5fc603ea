"""The one reader for a number on each node, such as a weight or a state."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._common.warnings import warn
from .attributes import find_attribute, look_up, warn_of_gaps
from .columns import Floats, to_numbers
from .containers import (
    is_collection,
    is_series,
    is_table,
    only_counts_rows,
    refuse_table,
    to_mapping,
)
from .labels import warn_of_shuffled_numbers
from .values import ABSENT, Namer, UnreadableError, to_floats


@dataclass(frozen=True)
class InNodeOrder:
    """A column that is known to follow the nodes, whatever its index or their labels suggest."""

    column: Any


def read_node_values(
    given: Any, nodes: Sequence[Any], keyword: str, *, attributes: Any = None, noun: str = ""
) -> Floats:
    """Return a finite number of at least 0 for each node, in a new array.

    A mapping or a Series goes by its labels. attributes is the NetworkX graph, if the user gave
    one, and anything else is then the name of a node attribute. Without it, anything else is a
    column in the order of the nodes. noun is what messages call one value; by default, keyword.
    """
    noun = noun or keyword

    def name(vertex: int) -> str:
        return f"node {nodes[vertex]!r}"

    refuse_table(given, keyword)
    if isinstance(given, InNodeOrder):
        values = to_numbers(given.column, keyword, len(nodes), "nodes", name, noun)
    elif hasattr(given, "items"):
        values = to_numbers(
            _by_label(given, nodes, keyword), keyword, len(nodes), "nodes", name, noun
        )
        has_default_index = is_series(given) and only_counts_rows(given.index)
        if attributes is None and has_default_index and len(given) == len(nodes):
            _warn_of_default_index(nodes, keyword)
    elif attributes is not None:
        values = _from_attribute(given, attributes, nodes, keyword, name, noun)
    elif is_collection(given):
        values = to_numbers(given, keyword, len(nodes), "nodes", name, noun)
        warn_of_shuffled_numbers(
            nodes, f"{keyword} is read", "pass a mapping to say which is meant"
        )
    else:
        raise TypeError(
            f"{keyword} is a {type(given).__name__}; it must be a mapping, a Series or an array, "
            "because a Network or an edge list keeps no node attributes"
        )
    for vertex in np.flatnonzero(~(np.isfinite(values) & (values >= 0)))[:1].tolist():
        raise ValueError(
            f"{name(vertex)}: its {noun} is {values[vertex]}; it must be finite and at least 0"
        )
    return values


def beside_labels(given: Any, labels: Any, keyword: str) -> Any:
    """Mark a column as following the labels that the user gave in the same call, if it does."""
    if labels is None or not is_collection(given) or is_table(given):
        return given
    if hasattr(given, "items") and not _goes_by_row(given, labels, keyword):
        return given
    return InNodeOrder(given)


def _by_label(given: Any, nodes: Sequence[Any], keyword: str) -> Any:
    """Return the values of a mapping or a Series as a column in the order of the nodes."""
    if is_series(given) and given.index.is_unique:  # pandas looks them up sooner than a loop.
        positions = given.index.to_flat_index().get_indexer(np.fromiter(nodes, object, len(nodes)))
        if (positions >= 0).all():
            return given.iloc[positions]
    mapping = to_mapping(given, keyword)
    return (look_up(mapping, node, keyword) for node in nodes)


def _warn_of_default_index(nodes: Sequence[Any], keyword: str) -> None:
    """A Network also takes a column in the order of its nodes, and this Series may be one."""
    if any(node != position for position, node in enumerate(nodes)):
        warn(
            f"{keyword} is matched to the nodes by its index, which only counts from 0, while the "
            "nodes are in another order; pass its .to_dict() to say by index, or "
            "dict(zip(network, values)) to say by position"
        )


def _goes_by_row(weights: Any, labels: Any, keyword: str) -> bool:
    """Two columns of one table line up by row; their index says nothing about the nodes.

    An index that only holds the same numbers, as that of a groupby may, still names nodes.
    """
    if not (is_series(weights) and is_series(labels)):
        return False
    index = weights.index
    if not index.equals(labels.index):
        return False
    if index.name == labels.index.name and index.is_(labels.index):
        return True
    if not (index.is_unique and labels.isin(index).all()) or list(index) == list(labels):
        return True
    if not index.identical(labels.index):
        return False
    warn(
        f"{keyword} has the same index as labels, so it is read by row, although that index "
        "could be the nodes; pass its .to_numpy() to say by row, or .to_dict() to say by label"
    )
    return True


def _from_attribute(
    attribute: Any, graph: Any, nodes: Sequence[Any], keyword: str, name: Namer, noun: str
) -> Floats:
    """A node without the attribute has the value 1."""
    data_of = graph.nodes.__getitem__
    if not _is_attribute_name(attribute, map(data_of, nodes)):
        remedy = "; for values in the order of G, pass dict(zip(G, numpy.asarray(values)))"
        raise UnreadableError(
            f"{keyword} must be an attribute name or a mapping, not {type(attribute).__name__}"
            f"{remedy if is_collection(attribute) else ''}"
        )
    gaps: list[int] = []
    values = to_floats((data_of(node).get(attribute, ABSENT) for node in nodes), name, noun, gaps)
    if gaps and find_attribute(attribute, map(data_of, nodes), "node", noun):
        warn_of_gaps(attribute, len(gaps), "node", name(gaps[0]), noun)
    return np.array(values)


def _is_attribute_name(given: Any, node_data: Iterable[Any]) -> bool:
    """A tuple, a range or a generator can be hashed too, but is a name only if some node has it."""
    if not isinstance(given, Hashable) or callable(given):
        return False
    try:
        return not is_collection(given) or any(given in data for data in node_data)
    except TypeError:  # It claims to be hashable, and is not.
        return False
