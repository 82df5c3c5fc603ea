"""A study of weighted local efficiency, on graphs of the size and density of brain networks."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from importlib import import_module

import networkx as nx
import numpy as np

from ..network import Floats
from ..report import show_factor, show_seconds
from ..settings import Settings
from ..timing import Rows, best_times

_REGIONS, _DENSITY = 400, 0.15


def _connectomes(size: int) -> Iterator[tuple[str, Floats]]:
    """Matrices of strengths, of which the strongest are kept."""
    rng = np.random.default_rng(1)
    places = rng.random((size, 3))
    apart = np.linalg.norm(places[:, None] - places, axis=2)
    for name, fall in ("Strengths at random", 0), ("Strengths that fall with distance", 10):
        strengths = np.triu(rng.lognormal(-fall * apart, 1), 1)
        strengths += strengths.T
        yield name, strengths * (strengths > np.quantile(strengths, 1 - _DENSITY))


def _by_scipy(strengths: Floats, method: str) -> Floats:
    """The formula of the Brain Connectivity Toolbox."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import shortest_path

    roots, values = np.cbrt(strengths), np.zeros(len(strengths))
    lengths = np.divide(1, roots, out=np.zeros_like(roots), where=roots > 0)
    for v, row in enumerate(roots):
        (near,) = row.nonzero()
        if len(near) > 1:
            distances = shortest_path(csr_array(lengths[np.ix_(near, near)]), method)
            np.fill_diagonal(distances, np.inf)
            values[v] = row[near] @ (1 / distances) @ row[near] / (len(near) * (len(near) - 1))
    return values


def efficiency(settings: Settings) -> Rows:
    """weighted local efficiency of 400 regions at 15% density, beside loops over SciPy"""
    library = import_module("adaptivebc")
    peers = ["SciPy, Dijkstra", "SciPy, Floyd-Warshall"]
    yield ["Graph", "Network", "NetworkX graph", *peers, "Faster", "Difference"]
    for name, strengths in _connectomes(settings.size(_REGIONS)):
        graph = nx.from_numpy_array(np.divide(1, strengths, out=0 * strengths, where=strengths > 0))
        ours = partial(
            library.local_efficiency, by_node=True, threads=settings.threads, progress=False
        )
        on_network = partial(ours, library.Network.from_networkx(graph, "weight"))
        loops = [partial(_by_scipy, strengths, method) for method in ("D", "FW")]
        times = best_times(on_network, partial(ours, graph, weight="weight"), *loops)
        expected = loops[1]()
        gap = np.abs([*on_network().values()] - expected).max() / (expected.max() or 1)
        yield [
            name,
            *map(show_seconds, times),
            show_factor(min(times[2:]) / times[0]),
            f"{gap:.0e}",
        ]


STUDIES = (efficiency,)
