"""A study of traffic assignment by the method of successive averages."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from .. import install, tntp
from ..network import Floats, Network
from ..report import show_factor, show_seconds
from ..settings import Settings
from ..timing import Rows, best_run, best_times
from ..tntp import City
from .trips import AequilibraE

_ITERATIONS, _ZONES = 20, 1000


def _cities(settings: Settings) -> Iterator[City]:
    """Those in transport/ beside the graphs, and one made of each directed road network."""
    for path in sorted(settings.graphs.glob("../transport/*_net.tntp")) if settings.graphs else ():
        yield tntp.read(path.parent, path.name.removesuffix("_net.tntp"))
    for network in settings.networks("road"):
        if network.directed and network.lengths is not None:
            yield _with_zones(network, settings.threads)


def _with_zones(network: Network, threads: int) -> City:
    """Random nodes are zones, with trips between all. At first a tenth of links are too full."""
    assert network.lengths is not None
    random, ones = np.random.default_rng(0), np.ones(len(network.tails))
    nodes = np.intersect1d(network.tails, network.heads) + 1
    zones = np.sort(random.permutation(nodes)[: min(_ZONES, len(nodes) // 10)])
    city = City(
        network.name,
        network.tails + 1,
        network.heads + 1,
        free_time=network.lengths.clip(min=network.median_length() / 100),  # The peer takes no 0.
        capacity=ones,
        alpha=0.15 * ones,
        beta=4 * ones,
        zones=zones,
        trips=random.uniform(0, 1, (len(zones), len(zones))),
    )
    return replace(city, capacity=ones * np.quantile(_ours(city, threads, iterations=1), 0.9))


def _ours(city: City, threads: int, iterations: int = _ITERATIONS) -> Floats:
    library, flows = import_module("adaptivebc"), np.zeros(len(city.tails))
    roads = library.Network.from_edges(city.tails, city.heads, directed=True, zones=city.zones)
    for step in range(1, iterations + 1):
        congested = roads.with_lengths(city.times(flows))
        loaded = library.route_trips(congested, city.trips, threads=threads, progress=False)
        flows += (roads.edge_array(loaded.edges) - flows) / step
    return flows


def _their_input(city: City) -> tuple[Any, Any]:
    library = import_module("aequilibrae")
    graph, matrix = library.Graph(), library.AequilibraeMatrix()
    graph.network = import_module("pandas").DataFrame(
        {
            "link_id": np.arange(len(city.tails)) + 1,
            "a_node": city.tails,
            "b_node": city.heads,
            "direction": np.ones(len(city.tails), np.int8),
            "time": city.free_time,
            "capacity": city.capacity,
            "alpha": city.alpha,
            "beta": city.beta.clip(min=1),  # It takes no 0, which comes only with an alpha of 0.
        }
    )
    graph.prepare_graph(city.zones)
    graph.set_graph("time")
    graph.set_blocked_centroid_flows(True)
    matrix.create_empty(zones=len(city.zones), matrix_names=["trips"], memory_only=True)
    matrix.index[:], matrix.matrices[:, :, 0] = city.zones, city.trips
    matrix.computational_view(["trips"])
    return graph, matrix


def _theirs(graph: Any, matrix: Any, threads: int) -> Floats:
    paths = import_module("aequilibrae.paths")
    assignment = paths.TrafficAssignment()
    assignment.set_classes([paths.TrafficClass("cars", graph, matrix)])
    assignment.set_vdf("BPR")
    assignment.set_vdf_parameters({"alpha": "alpha", "beta": "beta"})
    assignment.set_capacity_field("capacity")
    assignment.set_time_field("time")
    assignment.set_algorithm("msa")
    assignment.set_cores(threads)
    assignment.max_iter, assignment.rgap_target = _ITERATIONS, 0.0
    assignment.execute(log_specification=False)
    return np.asarray(assignment.results()["PCE_tot"].reindex(graph.network.link_id).fillna(0))


def averages(settings: Settings) -> Rows:
    """20 iterations of successive averages, beside AequilibraE, whose graph is ready"""
    install.require(AequilibraE)
    os.environ["AEQ_SHOW_PROGRESS"] = "FALSE"
    library = import_module("adaptivebc")
    snapshot_of = import_module("adaptivebc._network").snapshot_of
    read_trips = import_module("adaptivebc._read.trips").read_trips
    yield ["City", "Zones", "adaptivebc", "AequilibraE", "Faster", "Reading trips", "Vehicle time"]
    for city in _cities(settings):
        ours, flows = best_run(partial(_ours, city, settings.threads))
        theirs, their_flows = best_run(partial(_theirs, *_their_input(city), settings.threads))
        roads = library.Network.from_edges(city.tails, city.heads, directed=True, zones=city.zones)
        (reading,) = best_times(partial(read_trips, city.trips, snapshot_of(roads)))
        own_time, their_time = (each @ city.times(each) for each in (flows, their_flows))
        yield [
            city.name,
            f"{len(city.zones):,}",
            show_seconds(ours),
            show_seconds(theirs),
            show_factor(theirs / ours),
            f"{_ITERATIONS * reading / ours:.0%}",
            f"{own_time / their_time - 1:+.2%}",
        ]


STUDIES = (averages,)
