"""Fast exact betweenness centrality, as a drop-in for NetworkX."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._arrays import Scores, from_edges, from_sparse

__version__ = "0.1.0"

__all__ = ["Scores", "from_edges", "from_sparse"]

if not TYPE_CHECKING:  # A type checker would take any misspelt name for a lazy one.

    def __getattr__(name):
        """Put off importing NumPy, which takes longer than scoring most graphs."""
        if name in ("Scores", "from_edges", "from_sparse"):
            from . import _arrays

            return getattr(_arrays, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__})
