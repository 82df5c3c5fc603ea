"""Studies of vitality, against loops that make one whole run for each closure."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from statistics import geometric_mean
from typing import Any

import numpy as np

from .. import install, tntp
from ..contestants import Igraph
from ..network import Floats, Network
from ..report import show_factor, show_seconds
from ..settings import Settings
from ..timing import Rows, best_run

_MOST_VERTICES = 37_000
_INFRASTRUCTURE = "water", "power", "river", "road"
_NEITHER = "mesh", "genealogy", "ownership"  # All other families are small worlds.
# The loops are extrapolated from this many closures, and igraph's runs from this many sources.
_CLOSURES = 3
_SOURCES = 32


def vitality(settings: Settings) -> Rows:
    """all closures in one run, beside loops over our global_efficiency and over igraph"""
    install.require(Igraph)
    yield ["Graph", "Closing", "vitality", "Our loop", "igraph's loop", "Faster", "Than igraph"]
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

    A run that would pass the limit is extrapolated from one shard, which takes every n-th task.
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
        shards = math.ceil(plan.describe()["seconds"] / settings.limit)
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


def _closing(lengths: Floats, edge: int) -> Floats:
    return np.where(np.arange(len(lengths)) == edge, np.inf, lengths)


def _our_run(network: Network, settings: Settings) -> float:
    """Return the time of one turn of our loop. A closed node takes as long as a closed edge."""
    efficiency = partial(
        import_module("adaptivebc").global_efficiency, threads=settings.threads, progress=False
    )
    graph = network.to_adaptivebc()
    lengths = np.ones(len(network.tails)) if network.lengths is None else network.lengths
    closed = np.random.default_rng(0).integers(len(lengths), size=_CLOSURES)
    without = [graph.with_lengths(_closing(lengths, edge)) for edge in closed]
    return min(_seconds(partial(efficiency, each)) for each in without)


def _igraph_run(network: Network) -> float:
    """Return the time of one turn of igraph's loop, which has no threads."""
    peer = Igraph(network, 1)
    peer.build()
    sources = np.random.default_rng(0).integers(network.vertices, size=_SOURCES).tolist()
    run = partial(peer.graph.harmonic_centrality, sources, mode="out", weights=peer.lengths)
    return _seconds(run) * network.vertices / _SOURCES


def vitality_trips(settings: Settings) -> Rows:
    """all links under a city's trips in one run, beside a loop over our route_trips"""
    library = import_module("adaptivebc")
    yield ["City", "Links", "vitality", "Our loop", "Faster", "Difference"]
    files = settings.graphs.glob("../transport/*_net.tntp") if settings.graphs else ()
    for path in sorted(files):
        city = tntp.read(path.parent, path.name.removesuffix("_net.tntp"))
        roads = library.Network.from_edges(
            city.tails, city.heads, city.free_time, directed=True, zones=city.zones
        )
        options = {"trips": city.trips, "threads": settings.threads, "progress": False}
        seconds, losses = best_run(partial(library.vitality, roads, edges=True, **options))
        start = time.perf_counter()
        rises = _rises_in_cost(partial(library.route_trips, **options), roads, city.free_time)
        loop = time.perf_counter() - start
        # Stranded trips lower the cost, so only the other links can be compared.
        strands_none = roads.edge_array(losses.stranded) == 0
        detours = roads.edge_array(losses.detour)
        gap = np.abs(detours - rises)[strands_none].max() / detours.max()
        shown = show_seconds(seconds), show_seconds(loop), show_factor(loop / seconds)
        yield [city.name, f"{len(city.tails):,}", *shown, f"{gap:.0e}"]


def _rises_in_cost(route: Callable[[Any], Any], roads: Any, minutes: Floats) -> Floats:
    """Close each link in turn, and return the rise in the total cost of the trips."""

    def cost(lengths: Floats) -> float:
        return float(roads.edge_array(route(roads.with_lengths(lengths)).edges) @ minutes)

    before = cost(minutes)
    return np.array([cost(_closing(minutes, link)) - before for link in range(len(minutes))])


STUDIES = (vitality, vitality_trips)
