"""A study of distance matrices, beside SciPy and igraph."""

from __future__ import annotations

import timeit
from collections.abc import Callable
from functools import partial
from importlib import import_module
from statistics import geometric_mean
from typing import Any

import numpy as np

from .. import install
from ..contestants import Igraph
from ..network import Floats, Ids, Network
from ..race import AGREEMENT
from ..report import show_factor, show_seconds
from ..settings import Settings
from ..timing import Rows, best_times

_NODES, _SAMPLE = 2000, 32

# From sources and targets, of which None is all, to their distances.
_Matrix = Callable[[Ids, Ids | None], Any]


def matrices(settings: Settings) -> Rows:
    """distances from 2,000 sources, and among 2,000 nodes, beside SciPy and igraph"""
    install.require(Igraph)
    both = [name for shape in ("From", "Among") for name in (shape, "SciPy", "igraph", "Faster")]
    yield ["Graph", *both, "Difference"]
    speeds: dict[str, list[list[float]]] = {}
    for network in settings.networks():
        ours, peers = _ours(network, settings), (_scipy(network), _igraph(network))
        nodes = np.random.default_rng(0).permutation(network.vertices)[:_NODES]
        cells, ratios, gap = [], [], 0.0
        for targets in None, nodes:
            (own,) = best_times(partial(ours, nodes, targets))
            got, theirs = ours(nodes, targets)[:_SAMPLE], []
            for peer in peers:
                seconds, want = _extrapolate(peer, nodes, targets)
                theirs.append(seconds)
                gap = max(gap, _difference(got, want))
            ratios.append(min(theirs) / own)
            cells += [show_seconds(own), *(f"~{show_seconds(t)}" for t in theirs)]
            cells.append(show_factor(ratios[-1]))
        if not gap <= AGREEMENT:
            raise SystemExit(f"The distances differ from a peer's on {network.name}, by {gap:.0e}")
        speeds.setdefault(network.family, []).append(ratios)
        yield [network.name, *cells, f"{gap:.0e}"]
    for family, rows in speeds.items():
        means = (show_factor(geometric_mean(column)) for column in zip(*rows, strict=True))
        cells = [cell for mean in means for cell in ("", "", "", mean)]
        yield [f"{family}: geometric mean", *cells, ""]


def _ours(network: Network, settings: Settings) -> _Matrix:
    """Like the peers, it starts from its own kind of graph."""
    library, graph = import_module("adaptivebc"), network.to_adaptivebc()
    return partial(library.distance_matrix, graph, threads=settings.threads, progress=False)


def _scipy(network: Network) -> _Matrix:
    """It takes no targets. It is fastest if it is given both directions of each edge."""
    from scipy.sparse import csgraph, csr_array

    tails, heads = network.tails, network.heads
    lengths = np.ones(len(tails)) if network.lengths is None else network.lengths
    if not network.directed:
        tails, heads, lengths = np.r_[tails, heads], np.r_[heads, tails], np.r_[lengths, lengths]
    ends = tails.astype(np.int32), heads.astype(np.int32)
    graph = csr_array((lengths, ends), shape=(network.vertices,) * 2)

    def matrix(sources: Ids, targets: Ids | None) -> Any:
        rows = csgraph.dijkstra(graph, indices=sources)
        return rows if targets is None else rows[:, targets]

    return matrix


def _igraph(network: Network) -> _Matrix:
    """It returns lists, which are not made into an array on its time."""
    peer = Igraph(network, 1)

    def matrix(sources: Ids, targets: Ids | None) -> Any:
        ends = None if targets is None else targets.tolist()
        return peer.graph.distances(sources.tolist(), ends, weights=peer.lengths)

    return matrix


def _extrapolate(peer: _Matrix, sources: Ids, targets: Ids | None) -> tuple[float, Floats]:
    """The time for all sources, from a sample and a call with none, and the sample's rows."""
    sample = sources[:_SAMPLE]
    fixed, sampled = (
        min(timeit.repeat(partial(peer, some, targets), number=1, repeat=2))
        for some in (sources[:0], sample)
    )
    seconds = fixed + max(0, sampled - fixed) * len(sources) / len(sample)
    return seconds, np.array(peer(sample, targets), np.float64)


def _difference(got: Floats, want: Floats) -> float:
    differs = got != want
    return float(np.max(abs(got[differs] / want[differs] - 1), initial=0))


STUDIES = (matrices,)
