"""Our dealings with the cache that NetworkX keeps on each graph.

The dispatcher must not cache our "converted" graphs, which are the user's own graphs.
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


class Watch:
    """Sees whether a method such as add_edge has changed a graph, or a graph that it is a view of.

    Every such method empties the graph's cache, and with it the entry that is noted here.
    """

    def __init__(self, graph: Any) -> None:
        self._entries = []
        while graph is not None:
            cache = getattr(graph, "__networkx_cache__", None)
            if cache is not None:
                self._entries.append((cache, cache.setdefault("backends", {})))
            graph = getattr(graph, "_graph", None)

    def has_seen_a_change(self) -> bool:
        return any(cache.get("backends") is not entry for cache, entry in self._entries)
