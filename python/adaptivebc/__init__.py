"""Fast exact betweenness centrality, as a drop-in for NetworkX."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from ._measures.betweenness import betweenness_centrality, edge_betweenness_centrality
from ._measures.bipartite import bipartite_betweenness_centrality
from ._measures.distances import (
    average_shortest_path_length,
    closeness_centrality,
    harmonic_centrality,
)
from ._measures.eccentricity import diameter, eccentricity, radius
from ._measures.efficiency import global_efficiency, local_efficiency
from ._measures.girvan_newman import girvan_newman
from ._measures.group import group_betweenness_centrality, prominent_group
from ._measures.percolation import percolation_centrality
from ._measures.subset import betweenness_centrality_subset, edge_betweenness_centrality_subset
from ._network import Network

if TYPE_CHECKING:
    from ._arrays import Scores, from_edges, from_sparse
    from ._estimate import Estimate
    from ._explain import Explanation
    from ._measures.accessibility import Accessibility, accessibility
    from ._measures.estimate import estimate
    from ._measures.explain import explain
    from ._measures.matrix import Pairs, distance_matrix, pairs_within
    from ._measures.trips import Flows, route_trips

# Modules that load on first use. Importing NumPy takes longer than scoring most graphs, and each
# dataclass takes a millisecond.
_LAZY = {
    "Accessibility": "._measures.accessibility",
    "Estimate": "._estimate",
    "Explanation": "._explain",
    "Flows": "._measures.trips",
    "Pairs": "._measures.matrix",
    "Scores": "._arrays",
    "accessibility": "._measures.accessibility",
    "distance_matrix": "._measures.matrix",
    "estimate": "._measures.estimate",
    "explain": "._measures.explain",
    "from_edges": "._arrays",
    "from_sparse": "._arrays",
    "pairs_within": "._measures.matrix",
    "route_trips": "._measures.trips",
}

__version__ = "0.3.0"

__all__ = [
    "Accessibility",
    "Estimate",
    "Explanation",
    "Flows",
    "Network",
    "Pairs",
    "Scores",
    "accessibility",
    "average_shortest_path_length",
    "betweenness_centrality",
    "betweenness_centrality_subset",
    "bipartite_betweenness_centrality",
    "closeness_centrality",
    "diameter",
    "distance_matrix",
    "eccentricity",
    "edge_betweenness_centrality",
    "edge_betweenness_centrality_subset",
    "estimate",
    "explain",
    "from_edges",
    "from_sparse",
    "girvan_newman",
    "global_efficiency",
    "group_betweenness_centrality",
    "harmonic_centrality",
    "local_efficiency",
    "pairs_within",
    "percolation_centrality",
    "prominent_group",
    "radius",
    "route_trips",
]

if not TYPE_CHECKING:  # A type checker would take any misspelt name for a lazy one.

    def __getattr__(name):
        if name in _LAZY:
            return getattr(_import_module(_LAZY[name], __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__})
