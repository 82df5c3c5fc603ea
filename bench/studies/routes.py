"""A study of the calls that show routes, each beside the plainer call that it should stay near."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from ..network import Network
from ..report import show_factor, show_seconds
from ..settings import Settings
from ..timing import Rows, best_times
from .trips import zone_table

_SOURCES, _PAIRS, _TARGETS = 2000, 1_000_000, 1000

Call = Callable[[], Any]
# Each comparison is a call with its name, and then the other call with its name.
Comparisons = Iterator[tuple[str, Call, str, Call]]


def routes(settings: Settings) -> Rows:
    """along, listed pairs, through and nearest from a Network, each beside a plainer call"""
    yield ["Graph", "Call", "Time", "Beside", "Its time", "Ratio"]
    options = {"threads": settings.threads, "progress": False}
    for network in settings.networks("road"):
        graph = network.to_adaptivebc()
        for comparisons in _along, _listed_pairs, _through, _nearest:
            for name, call, other_name, other in comparisons(network, graph, options):
                seconds, other_seconds = best_times(call, other)
                beside = other_name, show_seconds(other_seconds)
                ratio = show_factor(seconds / other_seconds)
                yield [network.name, name, show_seconds(seconds), *beside, ratio]


def _along(network: Network, graph: Any, options: dict[str, Any]) -> Comparisons:
    random = np.random.default_rng(0)
    values = random.uniform(1, 100, len(network.tails))
    sources = random.permutation(network.vertices)[:_SOURCES]
    plain = partial(import_module("adaptivebc").distance_matrix, graph, sources, **options)
    yield "A matrix of 2,000 sources with `along`", partial(plain, along=values), "Without", plain


def _listed_pairs(network: Network, graph: Any, options: dict[str, Any]) -> Comparisons:
    library = import_module("adaptivebc")
    sources, targets = np.random.default_rng(0).integers(network.vertices, size=(2, _PAIRS))
    table = {"origin": sources, "destination": targets}
    listed = partial(library.shortest_routes, graph, sources, targets, **options)
    trips = partial(library.route_trips, graph, table, amount=1, **options)
    yield "`shortest_routes` of a million pairs", listed, "`route_trips`", trips


def _through(network: Network, graph: Any, options: dict[str, Any]) -> Comparisons:
    zones, amounts = zone_table(network)
    table = import_module("pandas").DataFrame(amounts, zones, zones)
    plain = partial(import_module("adaptivebc").route_trips, graph, table, **options)
    flows = plain().edges
    selections = {
        "the busiest edge": [max(flows, key=flows.get)],
        "every hundredth edge": list(flows)[::100],
    }
    for name, edges in selections.items():
        yield f"Trips `through` {name}", partial(plain, through=edges), "Without", plain


def _nearest(network: Network, graph: Any, options: dict[str, Any]) -> Comparisons:
    targets = np.random.default_rng(0).permutation(network.vertices)[:_TARGETS]
    ours = partial(import_module("adaptivebc").nearest, graph, targets, **options)
    dijkstra = import_module("scipy.sparse.csgraph").dijkstra
    theirs = partial(dijkstra, _backward_matrix(network), indices=targets, min_only=True)
    expected = theirs()
    if not np.allclose(ours().distances, expected[expected < np.inf], rtol=1e-11, atol=0):
        raise SystemExit(f"On {network.name}, the nearest targets differ from SciPy's.")
    yield "`nearest` of 1,000 targets", ours, "SciPy's `dijkstra(min_only=True)`", theirs
    yield "The 10 `nearest`", partial(ours, 10), "The nearest one", ours


def _backward_matrix(network: Network) -> Any:
    """SciPy searches from the targets, so it gets the arcs reversed."""
    tails, heads = network.tails, network.heads
    lengths = np.ones(len(tails)) if network.lengths is None else network.lengths
    if not network.directed:
        tails, heads, lengths = np.r_[tails, heads], np.r_[heads, tails], np.r_[lengths, lengths]
    ends = heads.astype(np.int32), tails.astype(np.int32)
    shape = network.vertices, network.vertices
    return import_module("scipy.sparse").csr_array((lengths, ends), shape)


STUDIES = (routes,)
