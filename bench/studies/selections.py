"""Studies of select-link analysis, and of finding the nearest targets."""

from __future__ import annotations

from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from ..network import Network
from ..report import show_factor, show_seconds
from ..settings import Settings
from ..timing import Rows, best_times
from .trips import zone_table

_TARGETS = 1000


def through(settings: Settings) -> Rows:
    """trips among 300 zones through selected edges, beside plain route_trips, from a Network"""
    library = import_module("adaptivebc")
    yield ["Graph", "Selected", "Pairs", "With through", "Plain", "Ratio"]
    for network in settings.networks("road"):
        zones, amounts = zone_table(network)
        table = import_module("pandas").DataFrame(amounts, zones, zones)
        options = {"threads": settings.threads, "progress": False}
        plain = partial(library.route_trips, network.to_adaptivebc(), table, **options)
        flows = plain().edges
        selections = {
            "The busiest edge": [max(flows, key=flows.get)],
            "Every hundredth edge": list(flows)[::100],
        }
        for name, edges in selections.items():
            selected = partial(plain, through=edges)
            ours, theirs = best_times(selected, plain)
            times = show_seconds(ours), show_seconds(theirs), show_factor(ours / theirs)
            yield [network.name, name, f"{len(selected().pairs):,}", *times]


def _backward_matrix(network: Network) -> Any:
    """SciPy searches from the targets, so it gets the arcs reversed."""
    tails, heads = network.tails, network.heads
    lengths = np.ones(len(tails)) if network.lengths is None else network.lengths
    if not network.directed:
        tails, heads, lengths = np.r_[tails, heads], np.r_[heads, tails], np.r_[lengths, lengths]
    ends = heads.astype(np.int32), tails.astype(np.int32)
    shape = network.vertices, network.vertices
    return import_module("scipy.sparse").csr_array((lengths, ends), shape)


def nearest(settings: Settings) -> Rows:
    """the nearest of 1,000 targets from a Network, beside SciPy's dijkstra with min_only"""
    library, csgraph = import_module("adaptivebc"), import_module("scipy.sparse.csgraph")
    yield ["Graph", "k = 1", "SciPy", "Ratio", "k = 10", "Ratio to k = 1", "Distances"]
    for network in settings.networks("road"):
        targets = np.random.default_rng(0).permutation(network.vertices)[:_TARGETS]
        options = {"threads": settings.threads, "progress": False}
        ours = partial(library.nearest, network.to_adaptivebc(), targets, **options)
        theirs = partial(
            csgraph.dijkstra, _backward_matrix(network), indices=targets, min_only=True
        )
        one, peer, ten = best_times(ours, theirs, partial(ours, 10))
        expected = theirs()
        agree = np.allclose(ours().distances, expected[expected < np.inf], rtol=1e-11, atol=0)
        yield [
            network.name,
            show_seconds(one),
            show_seconds(peer),
            show_factor(one / peer),
            show_seconds(ten),
            show_factor(ten / one),
            "agree" if agree else "differ",
        ]


STUDIES = (through, nearest)
