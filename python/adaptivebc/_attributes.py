"""Finding the attributes and mappings that keywords refer to."""

import inspect
import warnings
from array import array
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from ._values import to_weights

NodeWeight: TypeAlias = Hashable | Mapping[Any, Any] | None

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
        warnings.warn(
            f"no {owner} has the attribute {attribute!r}, so every {noun} is 1; "
            f"the {owner} attributes present are: {', '.join(names) or 'none'}",
            stacklevel=_depth_of_user(),
        )
    return False


def node_values(
    graph: Any, nodes: Sequence[Any], keyword: str, source: NodeWeight, noun: str
) -> "array[float]":
    """Read one number per node from a mapping, or from an attribute whose default is 1."""
    values: Iterable[Any]
    if hasattr(source, "items"):
        mapping = as_mapping(source)
        values = (_look_up(mapping, node, keyword) for node in nodes)
    elif isinstance(source, Hashable) and not callable(source):
        attributes_of = graph.nodes.__getitem__
        find_attribute(source, map(attributes_of, nodes), "node", noun)
        values = (attributes_of(node).get(source, 1) for node in nodes)
    else:
        raise TypeError(
            f"{keyword} must be an attribute name or a mapping, not {type(source).__name__}"
        )
    return to_weights(values, lambda number: f"node {nodes[number]!r}", noun)


def as_mapping(source: Any) -> Mapping[Any, Any]:
    """A pandas Series is no Mapping, and indexing one may go by position."""
    if isinstance(source, Mapping):
        return source
    mapping = dict(source.items())
    if len(mapping) != len(source):
        raise ValueError(f"the {type(source).__name__} of node weights lists some node twice")
    return mapping


def _look_up(mapping: Mapping[Any, Any], node: Any, keyword: str) -> Any:
    try:
        return mapping[node]
    except KeyError:
        raise KeyError(f"{keyword} has no entry for node {node!r}") from None


def _depth_of_user() -> int:
    """The stacklevel of the first caller outside this package and NetworkX's dispatcher."""
    frame, depth = inspect.currentframe(), 0
    while frame is not None:
        # NetworkX compiles its decorators at run time, into frames that belong to no module.
        package = frame.f_globals.get("__name__", "networkx").partition(".")[0]
        if package not in ("adaptivebc", "networkx"):
            break
        frame, depth = frame.f_back, depth + 1
    return depth
