"""Which of the calls that come by priority we take.

We take a call unless NetworkX would be about as quick, or would rightly give another answer. The
promise is that no call takes over 1.5 times NetworkX's own time plus a millisecond, and the time to
decide is part of that. Each function named decline_* returns its reason to decline, or None.
"""

import networkx as nx

from . import config, connectivity, lengths, size
from .call import Call

_NETWORKX_KNOWS_TREES = hasattr(nx.tree, "centroid")

_TOO_SMALL = "NetworkX is as fast for so little work"
_HAS_A_SHORTCUT = "NetworkX may need only a few searches"


def needs_us(call: Call) -> bool:
    """Tell whether NetworkX cannot do what is asked, so that the size of the call is no matter."""
    if call.own_keywords:
        return True
    if not isinstance(call.graph, nx.Graph):
        return True  # Only our reader can judge this object, and it declines what it cannot read.
    if call.weight is None:
        return False
    if config.has_tolerance() and "tolerance" in call.accepted:
        return True
    return lengths.first_is_text(call.graph, call.weight)


def decline_at_a_glance(call: Call) -> str | None:
    """Judge a call by what takes no longer to see than the quickest answer of NetworkX would."""
    if call.arguments.get("sp") is not None:
        return "sp has the distances already"
    if call.uses_bounds:
        # With lengths, NetworkX's loop may never end, however small the graph is.
        return _HAS_A_SHORTCUT if call.weight is None else None
    if size.is_tiny(call):
        return _TOO_SMALL
    is_quick_on_trees = call.entry.is_quick_on_trees and _NETWORKX_KNOWS_TREES
    if is_quick_on_trees and call.weight is None and size.may_be_a_tree(call.graph):
        return _HAS_A_SHORTCUT
    return None


def decline_if_lazy(call: Call) -> str | None:
    """Judge a call for a generator, which judges any larger graph by itself."""
    may_decline = isinstance(call.graph, nx.Graph) and not call.own_keywords
    return _TOO_SMALL if may_decline and size.has_few_nodes(call.graph) else None


def decline_by_size(call: Call) -> str | None:
    try:
        return None if size.covers_graph(call) else _TOO_SMALL
    except (TypeError, ValueError):
        return None  # NetworkX cannot use these lengths. Our reader either can, or names the fault.


def decline_if_connected(call: Call) -> str | None:
    """Judge a call that needs a connected graph, and raise NetworkX's error if it has none.

    NetworkX may find that out in its first search. To decline such a call would have it repeat the
    search, which would double the time. So this runs within the call, and not within should_run.
    """
    assert call.entry.connectivity_check is not None
    try:
        getattr(connectivity, call.entry.connectivity_check)(call)
        if call.uses_bounds:
            # NetworkX searches until each node's bounds are equal, which rounding can prevent.
            return None if lengths.may_round(call.graph, call.weight) else _HAS_A_SHORTCUT
        if reason := decline_by_size(call):
            return reason
        if call.weight is not None and not lengths.add_up_as_in_networkx(call.graph, call.weight):
            return "NetworkX would add up these lengths otherwise"
    except (TypeError, ValueError):
        pass  # NetworkX cannot use these lengths. Our reader either can, or names the fault.
    return None
