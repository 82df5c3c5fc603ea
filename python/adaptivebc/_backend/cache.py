"""Keeps the dispatcher from caching our "converted" graphs, which are the user's own graphs.

A cached graph would be a reference for copy.copy(G) to inherit, and would cause a warning on the
next call. Removing it after each call would leave a moment in which another thread finds it.
"""

from typing import Any


class _NoCache(dict[Any, Any]):
    """A dict that stays empty."""

    def __setitem__(self, key: Any, value: Any) -> None:
        pass

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, ()  # A pickled graph must open where adaptivebc is not installed.


_NO_CACHE = _NoCache()


def disable_for(graph: Any) -> None:
    """Call this before the dispatcher looks at the graph's cache."""
    cache = getattr(graph, "__networkx_cache__", None)
    if cache is not None:
        cache.setdefault("backends", {})["adaptivebc"] = _NO_CACHE
