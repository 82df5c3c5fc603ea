"""The study of vitality, against loops that make one whole run for each closure."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from statistics import geometric_mean

import numpy as np

from .. import install, tntp
from ..contestants import Igraph
from ..network import Network
from ..report import show_factor, show_seconds
from ..settings import Settings
from ..timing import Rows, best_run

_MOST_VERTICES = 37_000
_INFRASTRUCTURE = "water", "power", "river", "road"
_NEITHER = "mesh", "genealogy", "ownership"  # All other families are small worlds.
# igraph's runs are extrapolated from this many sources.
_SOURCES = 32
# A run of vitality is extrapolated from a shard that is forecast to take this long.
_SHARD_SECONDS = 1.0


def vitality(settings: Settings) -> Rows:
    """all closures in one run, beside loops over our own functions and igraph; ~ is extrapolated"""
    install.require(Igraph)
    yield ["Graph", "Closing", "vitality", "Our loop", "igraph's loop", "Faster", "Than igraph"]
    yield from _all_pairs(settings)
    yield from _trips(settings)


def _all_pairs(settings: Settings) -> Rows:
    """Yield the rows of each graph, whose loops are over the global efficiency, and their means."""
    leads: dict[tuple[str, str], list[float]] = {}
    for network in settings.networks():
        if network.vertices > _MOST_VERTICES:
            continue
        ours_each, igraph_each = _our_run(network, settings), _igraph_run(network)
        for closing, closures in ("nodes", network.vertices), ("edges", len(network.tails)):
            seconds, is_whole = _one_run(network, closing == "edges", settings)
            loops = closures * ours_each, closures * igraph_each
            leads.setdefault((_kind(network), closing), []).append(loops[0] / seconds)
            yield [
                network.name,
                closing,
                ("" if is_whole else "~") + show_seconds(seconds),
                *("~" + show_seconds(loop) for loop in loops),
                *(show_factor(loop / seconds) for loop in loops),
            ]
    for (kind, closing), factors in sorted(leads.items()):
        mean = show_factor(geometric_mean(factors))
        yield [f"geometric mean, {kind}", closing, "", "", "", mean, ""]
    yield ["worst", "", "", "", "", show_factor(min(map(min, leads.values()))), ""]


def _kind(network: Network) -> str:
    if network.family in _INFRASTRUCTURE:
        return "infrastructure"
    return "others" if network.family in _NEITHER else "small worlds"


def _seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def _one_run(network: Network, edges: bool, settings: Settings) -> tuple[float, bool]:
    """Return the time of vitality, and whether it ran whole.

    A long run is extrapolated from one shard, which takes every n-th task.
    """
    problem = import_module("adaptivebc._native").Problem(
        vertex_count=network.vertices,
        tails=network.tails.astype(np.int32),
        heads=network.heads.astype(np.int32),
        lengths=network.lengths,
        directed=network.directed,
        want_edges=edges,
        want_vitality=True,
        threads=settings.threads,
    )
    with import_module("adaptivebc._run.job").Job.start_plan(problem) as plan:
        planning = _seconds(plan.wait)
        shards = math.ceil(plan.describe()["seconds"] / min(_SHARD_SECONDS, settings.limit))
        if shards > 1:
            with plan.start_shard(shards // 2, shards, settings.threads) as shard:
                return planning + shards * _seconds(shard.wait), False
    run = partial(
        import_module("adaptivebc").vitality,
        network.to_adaptivebc(),
        edges=edges,
        threads=settings.threads,
        progress=False,
    )
    return best_run(run)[0], True


def _our_run(network: Network, settings: Settings) -> float:
    """Return the time of one turn of our loop, without that of making the changed graph."""
    efficiency = import_module("adaptivebc").global_efficiency
    graph = network.to_adaptivebc()
    return best_run(partial(efficiency, graph, threads=settings.threads, progress=False))[0]


def _igraph_run(network: Network) -> float:
    """Return the time of one turn of igraph's loop, which has no threads."""
    peer = Igraph(network, 1)
    peer.build()
    sources = np.random.default_rng(0).integers(network.vertices, size=_SOURCES).tolist()
    run = partial(peer.graph.harmonic_centrality, sources, mode="out", weights=peer.lengths)
    return _seconds(run) * network.vertices / _SOURCES


def _trips(settings: Settings) -> Rows:
    """Yield a row for each city with a table of trips, whose loop is over route_trips."""
    library = import_module("adaptivebc")
    files = settings.graphs.glob("../transport/*_net.tntp") if settings.graphs else ()
    for path in sorted(files):
        city = tntp.read(path.parent, path.name.removesuffix("_net.tntp"))
        roads = library.Network.from_edges(
            city.tails, city.heads, city.free_time, directed=True, zones=city.zones
        )
        options = {"trips": city.trips, "threads": settings.threads, "progress": False}
        seconds, _ = best_run(partial(library.vitality, roads, edges=True, **options))
        loop = len(city.tails) * best_run(partial(library.route_trips, roads, **options))[0]
        times = show_seconds(seconds), "~" + show_seconds(loop), ""
        yield [f"{city.name}'s trips", "edges", *times, show_factor(loop / seconds), ""]


STUDIES = (vitality,)
