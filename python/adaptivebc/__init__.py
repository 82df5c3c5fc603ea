"""Fast exact betweenness centrality, as a drop-in for NetworkX."""

import sys as _sys
from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from ._common.version import __version__ as __version__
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
from ._measures.histogram import distance_histogram
from ._measures.load import load_centrality
from ._measures.subset import betweenness_centrality_subset, edge_betweenness_centrality_subset
from ._network import Network

if TYPE_CHECKING:
    from ._measures.accessibility import Accessibility, accessibility
    from ._measures.arrays import Scores, from_edges, from_sparse
    from ._measures.estimate import Estimate, estimate
    from ._measures.explain import Explanation, explain
    from ._measures.matrix import Pairs, distance_matrix, nearest, pairs_within
    from ._measures.percolation import percolation_centrality
    from ._measures.routes import Routes, shortest_routes
    from ._measures.space_syntax import SpaceSyntax, space_syntax
    from ._measures.trips import Flows, route_trips
    from ._measures.vitality import Vitality, vitality
    from ._read.split import split_lines

# Modules that load on first use. Importing NumPy takes longer than scoring most graphs, and each
# dataclass takes a millisecond.
_LAZY = {
    "Accessibility": "._measures.accessibility",
    "Block": "._measures.explain",  # Not exported, but pickles of an Explanation name it.
    "Estimate": "._measures.estimate",
    "Explanation": "._measures.explain",
    "Flows": "._measures.trips",
    "Pairs": "._measures.matrix",
    "Routes": "._measures.routes",
    "Scores": "._measures.arrays",
    "SpaceSyntax": "._measures.space_syntax",
    "Vitality": "._measures.vitality",
    "accessibility": "._measures.accessibility",
    "distance_matrix": "._measures.matrix",
    "estimate": "._measures.estimate",
    "explain": "._measures.explain",
    "from_edges": "._measures.arrays",
    "from_sparse": "._measures.arrays",
    "nearest": "._measures.matrix",
    "pairs_within": "._measures.matrix",
    "percolation_centrality": "._measures.percolation",
    "route_trips": "._measures.trips",
    "shortest_routes": "._measures.routes",
    "space_syntax": "._measures.space_syntax",
    "split_lines": "._read.split",
    "vitality": "._measures.vitality",
}

# Older pickles of Scores and Explanation look for their classes in these two modules.
_sys.modules[f"{__name__}._arrays"] = _sys.modules[__name__]
_sys.modules[f"{__name__}._explain"] = _sys.modules[__name__]

__all__ = [
    "Accessibility",
    "Estimate",
    "Explanation",
    "Flows",
    "Network",
    "Pairs",
    "Routes",
    "Scores",
    "SpaceSyntax",
    "Vitality",
    "accessibility",
    "average_shortest_path_length",
    "betweenness_centrality",
    "betweenness_centrality_subset",
    "bipartite_betweenness_centrality",
    "closeness_centrality",
    "diameter",
    "distance_histogram",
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
    "load_centrality",
    "local_efficiency",
    "nearest",
    "pairs_within",
    "percolation_centrality",
    "prominent_group",
    "radius",
    "route_trips",
    "shortest_routes",
    "space_syntax",
    "split_lines",
    "vitality",
]

if not TYPE_CHECKING:  # A type checker would take any misspelt name for a lazy one.

    def __getattr__(name):
        if name in _LAZY:
            return getattr(_import_module(_LAZY[name], __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__})
