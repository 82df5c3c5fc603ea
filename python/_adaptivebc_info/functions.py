"""The one table of the functions that the backend serves. Adding a function takes one entry here.

NetworkX reads the table while it is itself being imported, for the notes in its docstrings. That is
why the table lies outside the package adaptivebc, and names its code by strings.
"""

import re
from functools import cache
from typing import Literal, NamedTuple


class Entry(NamedTuple):
    """One function. Its parameters are not listed, as they are read from the two signatures."""

    # Our function, as "module:name". It takes NetworkX's parameters by name, and may have more.
    implementation: str

    # The next fields say what NetworkX would do, for adaptivebc._backend.size to judge a call by.
    algorithm: Literal["brandes", "distances", "floyd-warshall"]
    # These parameters restrict the nodes that NetworkX searches from. Without them it takes all.
    sources: tuple[str, ...] = ()
    # NetworkX copies the whole of a directed graph, however few the sources are.
    copies_directed_graph: bool = False
    # From 3.6 on, NetworkX needs only linear time for an undirected tree without lengths.
    is_quick_on_trees: bool = False
    # NetworkX gives up early if the graph is not connected. This function, in
    # adaptivebc._backend.connectivity, gives up as early and with the same error.
    connectivity_check: str | None = None
    # The result is a generator, of which a caller may take only a part. So our function is told if
    # the call came by_priority, and judges the work as it goes.
    is_lazy: bool = False

    # We cannot serve a call that gives this parameter, which holds distances known already.
    known_distances: str | None = None

    # NetworkX adds this note, and these keywords of ours, to the docstring of its function.
    note: str | None = None
    keywords: dict[str, str] | None = None


_TIES = "Routes tie when their lengths agree to within rounding, so 0.1 + 0.2 ties with 0.3."
_NOT_WITH_E = "Calls with e are left to NetworkX."
_NOT_WITH_SP = "Calls with sp are left to NetworkX."
_TIED_NODES = "Nodes at the same distance may come in another order."

_BY_DISTANCE = {
    "cutoff : float, optional": "Count only pairs at most this far apart.",
    "decay : float, optional": "A pair counts exp(-decay * distance) times as much.",
}
_BY_WEIGHT_AND_DISTANCE = {
    "node_weight : attribute name or mapping, optional": "The pair (s, t) counts w(s) * w(t).",
    "source_weight, target_weight : attribute name or mapping, optional": (
        "Replace node_weight on one side of the pair."
    ),
    **_BY_DISTANCE,
}
_CUTOFF = {"cutoff : float, optional": "Count only the nodes at most this far away."}
_LENGTHS = {"weight : attribute name or callable, optional": "Edge lengths."}
_BY_NODE = {"by_node : bool, optional": "Give a dict of each node's value, not their mean."}

# The key is the name by which NetworkX dispatches the function.
_TABLE = {
    "betweenness_centrality": Entry(
        "adaptivebc:betweenness_centrality",
        algorithm="brandes",
        sources=("k",),
        note=_TIES,
        keywords=_BY_WEIGHT_AND_DISTANCE,
    ),
    "edge_betweenness_centrality": Entry(
        "adaptivebc:edge_betweenness_centrality",
        algorithm="brandes",
        sources=("k",),
        note=_TIES,
        keywords=_BY_WEIGHT_AND_DISTANCE,
    ),
    "betweenness_centrality_subset": Entry(
        "adaptivebc:betweenness_centrality_subset",
        algorithm="brandes",
        sources=("sources",),
        note=_TIES,
        keywords=_BY_DISTANCE,
    ),
    "edge_betweenness_centrality_subset": Entry(
        "adaptivebc:edge_betweenness_centrality_subset",
        algorithm="brandes",
        sources=("sources",),
        note="Flow is split by the number of shortest paths at every node.",
        keywords=_BY_DISTANCE,
    ),
    "percolation_centrality": Entry(
        "adaptivebc:percolation_centrality",
        algorithm="brandes",
        note=_TIES,
    ),
    "bipartite_betweenness_centrality": Entry(
        "adaptivebc:bipartite_betweenness_centrality",
        algorithm="brandes",
    ),
    "girvan_newman": Entry(
        "adaptivebc:girvan_newman",
        algorithm="brandes",
        note="Ties go to the first edge in edge order.",
        keywords=_LENGTHS,
    ),
    "group_betweenness_centrality": Entry(
        "adaptivebc:group_betweenness_centrality",
        algorithm="brandes",
        note="Scales as NetworkX 3.7 does.",
    ),
    "prominent_group": Entry(
        "adaptivebc:prominent_group",
        algorithm="brandes",
        note="Only with greedy=True. The score is not rounded.",
    ),
    "newman_betweenness_centrality": Entry(  # This is load_centrality.
        "adaptivebc:load_centrality",
        algorithm="distances",
        note=_TIES,
    ),
    "all_pairs_shortest_path_length": Entry(
        "adaptivebc._backend.all_pairs:all_pairs_shortest_path_length",
        algorithm="distances",
        is_lazy=True,
        note=_TIED_NODES,
    ),
    "all_pairs_dijkstra_path_length": Entry(
        "adaptivebc._backend.all_pairs:all_pairs_dijkstra_path_length",
        algorithm="distances",
        is_lazy=True,
        note=_TIED_NODES,
    ),
    "closeness_centrality": Entry(
        "adaptivebc:closeness_centrality",
        algorithm="distances",
        sources=("u",),
        copies_directed_graph=True,
        keywords=_CUTOFF,
    ),
    "harmonic_centrality": Entry(
        "adaptivebc:harmonic_centrality",
        algorithm="distances",
        sources=("sources", "nbunch"),
        keywords=_CUTOFF,
    ),
    "eccentricity": Entry(
        "adaptivebc:eccentricity",
        algorithm="distances",
        sources=("v",),
        connectivity_check="as_in_eccentricity",
        known_distances="sp",
        note=_NOT_WITH_SP,
    ),
    "diameter": Entry(
        "adaptivebc:diameter",
        algorithm="distances",
        connectivity_check="as_in_eccentricity",
        known_distances="e",
        note=f"Always uses bounds. {_NOT_WITH_E}",
    ),
    "radius": Entry(
        "adaptivebc:radius",
        algorithm="distances",
        connectivity_check="as_in_eccentricity",
        known_distances="e",
        note=f"Always uses bounds. {_NOT_WITH_E}",
    ),
    "center": Entry(
        "adaptivebc._backend.extremes:center",
        algorithm="distances",
        is_quick_on_trees=True,
        connectivity_check="as_in_eccentricity",
        known_distances="e",
        note=f"Never uses bounds. {_NOT_WITH_E}",
    ),
    "periphery": Entry(
        "adaptivebc._backend.extremes:periphery",
        algorithm="distances",
        connectivity_check="as_in_eccentricity",
        known_distances="e",
        note=f"Never uses bounds. {_NOT_WITH_E}",
    ),
    "barycenter": Entry(
        "adaptivebc._backend.distance_sums:barycenter",
        algorithm="distances",
        is_quick_on_trees=True,
        connectivity_check="as_in_barycenter",
        known_distances="sp",
        note=_NOT_WITH_SP,
    ),
    "wiener_index": Entry(
        "adaptivebc._backend.distance_sums:wiener_index",
        algorithm="distances",
    ),
    "closeness_vitality": Entry(
        "adaptivebc._backend.vitality:closeness_vitality",
        algorithm="distances",
        sources=("node",),
        note="Closes all nodes in one run.",
    ),
    "harmonic_diameter": Entry(
        "adaptivebc._backend.distance_sums:harmonic_diameter",
        algorithm="distances",
        known_distances="sp",
        note=_NOT_WITH_SP,
    ),
    "average_shortest_path_length": Entry(
        "adaptivebc._backend.distance_sums:average_shortest_path_length",
        algorithm="distances",
        connectivity_check="as_in_average_shortest_path_length",
        note="Negative lengths are left to the methods that take them.",
    ),
    "global_efficiency": Entry(
        "adaptivebc:global_efficiency",
        algorithm="distances",
        keywords=_LENGTHS,
    ),
    "local_efficiency": Entry(
        "adaptivebc:local_efficiency",
        algorithm="distances",
        keywords=_LENGTHS | _BY_NODE,
    ),
    "floyd_warshall_numpy": Entry(
        "adaptivebc._backend.floyd_warshall:floyd_warshall_numpy",
        algorithm="floyd-warshall",
        note="Negative lengths are left to NetworkX.",
    ),
}


@cache
def entries() -> dict[str, Entry]:
    """Return the table, under the names that the installed NetworkX has for the functions."""
    # NetworkX may be only partly imported at this point, but it has its version.
    from networkx import __version__

    table = dict(_TABLE)
    major, minor = map(int, re.findall(r"[0-9]+", __version__)[:2])
    if (major, minor) >= (3, 7):  # Before that, centroid was the name of another function.
        table["centroid"] = table.pop("barycenter")
    return table
