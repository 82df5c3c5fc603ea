"""Finding the attributes and mappings that keywords refer to."""

import reprlib
from array import array
from collections.abc import Hashable, Iterable, Mapping, Sequence
from operator import ne
from typing import Any, TypeAlias

from .._common.warnings import warn
from .values import ABSENT, Namer, UnreadableError, to_floats

NodeWeight: TypeAlias = Hashable | Mapping[Any, Any] | Iterable[Any] | None

_MOST_NAMES_LISTED = 30


def find_attribute(
    attribute: Hashable, owners: Iterable[Mapping[Any, Any]], owner: str, noun: str
) -> bool:
    """Tell whether any node or edge has the attribute. If none does, warn: it may be misspelt."""
    present: dict[Any, Any] = {}
    any_owner = False
    for attributes in owners:
        if attribute in attributes:
            return True
        present.update(attributes)
        any_owner = True
    if any_owner:
        names = sorted(map(repr, present))
        if len(names) > _MOST_NAMES_LISTED:
            names[_MOST_NAMES_LISTED:] = ["..."]
        warn(
            f"no {owner} has the attribute {attribute!r}, so every {noun} is 1; "
            f"the {owner} attributes present are: {', '.join(names) or 'none'}"
        )
    return False


def warn_of_gaps(attribute: object, count: int, owner: str, example: str, noun: str) -> None:
    who = f"1 {owner} lacks" if count == 1 else f"{count:,} {owner}s lack"
    warn(f"{who} the attribute {attribute!r}, so the {noun} there is 1; see {example}")


def node_values(
    graph: Any, nodes: Sequence[Any], keyword: str, source: NodeWeight, noun: str
) -> "array[float]":
    """Read one number per node from a mapping, or from an attribute whose default is 1.

    graph is the NetworkX graph that holds the attributes. A Network has None, and takes a column
    in the order of its nodes instead.
    """

    def name(number: int) -> str:
        return f"node {nodes[number]!r}"

    if hasattr(source, "items"):
        mapping = as_mapping(source)
        return to_floats((look_up(mapping, node, keyword) for node in nodes), name, noun)
    if graph is None:
        if isinstance(source, str) or not isinstance(source, Iterable):
            raise TypeError(
                f"{keyword} must be a mapping, a Series or an array, not {type(source).__name__}, "
                "because a Network keeps no node attributes"
            )
        return _in_order_of(nodes, source, keyword, name, noun)
    if not isinstance(source, Hashable) or callable(source):
        raise UnreadableError(
            f"{keyword} must be an attribute name or a mapping, not {type(source).__name__}"
        )
    attributes_of, gaps = graph.nodes.__getitem__, list[int]()
    values = to_floats((attributes_of(v).get(source, ABSENT) for v in nodes), name, noun, gaps)
    if gaps and find_attribute(source, map(attributes_of, nodes), "node", noun):
        warn_of_gaps(source, len(gaps), "node", name(gaps[0]), noun)
    return values


def _in_order_of(
    nodes: Sequence[Any], values: Any, keyword: str, name: Namer, noun: str
) -> "array[float]":
    from .columns import to_numbers  # Only now is NumPy needed.

    floats = to_numbers(values, keyword, len(nodes), "nodes", name, noun)
    numbers = range(len(nodes))
    if any(map(ne, nodes, numbers)) and set(nodes) == set(numbers):
        warn(
            f"{keyword} is read in the order of the nodes, {reprlib.repr(nodes)}, although their "
            "labels could be its positions; pass a mapping to say which is meant"
        )
    return array("d", floats.tobytes())


def as_mapping(source: Any) -> Mapping[Any, Any]:
    """A pandas Series is no Mapping, and indexing one may go by position."""
    if isinstance(source, Mapping):
        return source
    if hasattr(source, "columns"):
        raise TypeError(f"the node weights are a whole {type(source).__name__}; pass one column")
    mapping = dict(source.items())
    if len(mapping) != len(source):
        raise ValueError(f"the {type(source).__name__} of node weights lists some node twice")
    return mapping


def look_up(mapping: Mapping[Any, Any], node: Any, keyword: str) -> Any:
    try:
        return mapping[node]
    except KeyError:
        raise KeyError(f"{keyword} has no entry for node {node!r}") from None
