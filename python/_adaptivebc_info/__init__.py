"""Describes the adaptivebc backend. Every `import networkx` runs this, so it stays light."""

import os
import re
from collections.abc import Callable

_BY_DISTANCE = {
    "cutoff : float, optional": "Count only pairs at most this far apart.",
    "decay : float, optional": "A pair counts exp(-decay * distance) times as much.",
}
_KEYWORDS = {
    "node_weight : attribute name or mapping, optional": "The pair (s, t) counts w(s) * w(t).",
    "source_weight, target_weight : attribute name or mapping, optional": (
        "Replace node_weight on one side of the pair."
    ),
    **_BY_DISTANCE,
}
_CUTOFF = {"cutoff : float, optional": "Count only the nodes at most this far away."}
_LENGTHS = {"weight : attribute name or callable, optional": "Edge lengths."}
_BY_BOUNDS = {"additional_docs": "Always uses bounds. Calls with e are left to NetworkX."}
_TIES = "Routes tie when their lengths agree to within rounding, so 0.1 + 0.2 ties with 0.3."


def _switch(text: str) -> bool:
    return ["0", "false", "no", "off", "1", "true", "yes", "on"].index(text) >= 4


def _read_environment() -> dict[str, object]:
    """Bad text stays text, for a call to refuse. An error here would break `import networkx`."""
    readers: dict[str, Callable[[str], object]]
    readers = {"threads": int, "engine": str, "tolerance": float, "progress": _switch}
    settings: dict[str, object] = {}
    for name, read in readers.items():
        if text := os.environ.get(f"ADAPTIVEBC_{name.upper()}", "").strip():
            try:
                settings[name] = read(text.lower())
            except ValueError:
                settings[name] = text
    return settings


FROM_ENVIRONMENT = _read_environment()


def _barycenter() -> str:
    """Its name for dispatch. NetworkX is not fully imported yet, but has its version."""
    from networkx import __version__

    return (
        "centroid"
        if tuple(map(int, re.findall(r"[0-9]+", __version__)[:2])) >= (3, 7)
        else "barycenter"
    )


def get_info() -> dict[str, object]:
    return {
        "backend_name": "adaptivebc",
        "project": "adaptivebc",
        "package": "adaptivebc",
        "short_summary": "Fast exact betweenness centrality.",
        "default_config": {
            "threads": None,
            "engine": "auto",
            "tolerance": None,
            "progress": None,
            "client": None,
            **FROM_ENVIRONMENT,
        },
        "functions": {
            "betweenness_centrality": {
                "additional_docs": _TIES,
                "additional_parameters": _KEYWORDS,
            },
            "edge_betweenness_centrality": {
                "additional_docs": _TIES,
                "additional_parameters": _KEYWORDS,
            },
            "betweenness_centrality_subset": {
                "additional_docs": _TIES,
                "additional_parameters": _BY_DISTANCE,
            },
            "edge_betweenness_centrality_subset": {
                "additional_docs": "Flow is split by the number of shortest paths at every node.",
                "additional_parameters": _BY_DISTANCE,
            },
            "percolation_centrality": {"additional_docs": _TIES},
            "bipartite_betweenness_centrality": {},
            "girvan_newman": {
                "additional_docs": "Ties go to the first edge in edge order.",
                "additional_parameters": _LENGTHS,
            },
            "group_betweenness_centrality": {"additional_docs": "Scales as NetworkX 3.7 does."},
            "prominent_group": {
                "additional_docs": "Only with greedy=True. The score is not rounded."
            },
            "closeness_centrality": {"additional_parameters": _CUTOFF},
            "harmonic_centrality": {"additional_parameters": _CUTOFF},
            "eccentricity": {"additional_docs": "Calls with sp are left to NetworkX."},
            "diameter": _BY_BOUNDS,
            "radius": _BY_BOUNDS,
            _barycenter(): {"additional_docs": "Calls with sp are left to NetworkX."},
            "wiener_index": {},
            "harmonic_diameter": {"additional_docs": "Calls with sp are left to NetworkX."},
            "global_efficiency": {"additional_parameters": _LENGTHS},
            "local_efficiency": {
                "additional_parameters": {
                    **_LENGTHS,
                    "by_node : bool, optional": "Give a dict of each node's value, not their mean.",
                }
            },
            "average_shortest_path_length": {
                "additional_docs": "Negative lengths are left to the methods that take them."
            },
            "floyd_warshall_numpy": {"additional_docs": "Negative lengths are left to NetworkX."},
        },
    }
