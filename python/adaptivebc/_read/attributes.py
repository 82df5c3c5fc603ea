"""Finding the attributes and mappings that keywords refer to."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

from .._common.warnings import warn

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


def look_up(mapping: Mapping[Any, Any], node: Any, keyword: str) -> Any:
    try:
        return mapping[node]
    except KeyError:
        raise KeyError(f"{keyword} has no entry for node {node!r}") from None
