"""A study of traffic assignment beside AequilibraE, and the table of trips that others use too."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from .. import install, tntp
from ..contestants import Ours, Peer
from ..network import Floats, Ids, Network
from ..report import show_factor, show_seconds
from ..settings import Settings
from ..timing import Rows, best_times
from ..tntp import City

_ZONES = 300
# Each task has its rounds of successive averages. One round is an all-or-nothing assignment.
_TASKS = {"All or nothing": 1, "5 rounds of averages": 5}


def zone_table(network: Network) -> tuple[Ids, Floats]:
    """Zones scattered over the graph, and an amount for every pair of them."""
    random = np.random.default_rng(0)
    zones = np.sort(random.permutation(np.intersect1d(network.tails, network.heads))[:_ZONES])
    return zones, random.uniform(1, 100, (len(zones), len(zones)))


class OurTrips(Ours):
    """It has read the graph, and holds the trips as a matrix."""

    def build(self) -> None:
        super().build()
        zones, amounts = zone_table(self.network)
        self.graph = self.library.Network.from_networkx(self.graph, self.network.weight)
        self.table = import_module("pandas").DataFrame(amounts, zones, zones)

    def score(self, **options: Any) -> Any:
        options = {"threads": self.threads, "progress": False}
        return self.library.route_trips(self.graph, self.table, **options).edges

    def to_array(self, scores: Any) -> Floats:
        return np.array([scores.get((u, v), scores.get((v, u))) for u, v in self.network.pairs()])


class AequilibraE(Peer):
    """The study uses the interface of version 2.0."""

    name, module, distribution = "AequilibraE", "aequilibrae", "aequilibrae"


def assignment(settings: Settings) -> Rows:
    """all-or-nothing assignment and successive averages, beside AequilibraE"""
    peer = f"AequilibraE {install.require(AequilibraE)}"
    yield ["City", "Zones", "Task", "adaptivebc", peer, "Faster", "Difference in vehicle time"]
    for city in _cities(settings):
        roads, their_input = _our_network(city), _their_input(city)
        for task, rounds in _TASKS.items():
            ours = partial(_our_flows, city, roads, rounds, settings.threads)
            theirs = partial(_their_flows, city, their_input, rounds, settings.threads)
            own_total, their_total = (_vehicle_time(city, run(), rounds) for run in (ours, theirs))
            seconds, their_seconds = best_times(ours, theirs)
            times = show_seconds(seconds), show_seconds(their_seconds)
            faster, difference = show_factor(their_seconds / seconds), own_total / their_total - 1
            yield [city.name, str(len(city.zones)), task, *times, faster, f"{difference:.0e}"]


def _vehicle_time(city: City, flows: Floats, rounds: int) -> float:
    """On empty roads, this does not depend on which of several tied routes is taken."""
    return float(flows @ (city.free_time if rounds == 1 else city.times(flows)))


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
    zones, amounts = zone_table(network)
    ones = np.ones(len(network.tails))
    city = City(
        network.name,
        network.tails + 1,
        network.heads + 1,
        free_time=network.lengths.clip(min=network.median_length() / 100),  # The peer takes no 0.
        capacity=ones,
        alpha=0.15 * ones,
        beta=4 * ones,
        zones=zones + 1,
        trips=amounts,
    )
    on_empty_roads = _our_flows(city, _our_network(city), rounds=1, threads=threads)
    return replace(city, capacity=ones * np.quantile(on_empty_roads, 0.9))


def _our_network(city: City) -> Any:
    from_edges = import_module("adaptivebc").Network.from_edges
    return from_edges(city.tails, city.heads, directed=True, zones=city.zones)


def _our_flows(city: City, roads: Any, rounds: int, threads: int) -> Floats:
    """As in AequilibraE, the last of several rounds loads the trips but moves no flow."""
    library, flows = import_module("adaptivebc"), np.zeros(len(city.tails))
    for step in range(1, rounds + 1):
        congested = roads.with_lengths(city.times(flows))
        loaded = library.route_trips(congested, city.trips, threads=threads, progress=False)
        on_quickest_routes = roads.edge_array(loaded.edges)
        if step == 1 or step < rounds:
            flows += (on_quickest_routes - flows) / step
    return flows


def _their_input(city: City) -> dict[str, Any]:
    """The network and the one class of traffic, as keywords of a TrafficAssignment."""
    os.environ["AEQ_SHOW_PROGRESS"] = "FALSE"
    # It would report in each round that some random zones have no route between them.
    logging.getLogger("aequilibrae").setLevel(logging.CRITICAL)
    links = {
        "link_id": np.arange(len(city.tails)) + 1,
        "a_node": city.tails,
        "b_node": city.heads,
        "direction": np.int8(1),
        "modes": "c",
        "time": city.free_time,
        "capacity": city.capacity,
        "alpha": city.alpha,
        "beta": city.beta.clip(min=1),  # It takes no 0, which comes only with an alpha of 0.
    }
    table = import_module("pandas").DataFrame(links)
    network = import_module("aequilibrae.routing.network").Network(table, centroids=city.zones)
    demand = import_module("aequilibrae.matrix").AequilibraeMatrix(city.zones)
    demand["trips"] = city.trips
    cars = import_module("aequilibrae.traffic").TrafficClass(
        mode="c", cost="time", demand=demand, graph_options={"block_centroid_flows": True}
    )
    return {"network": network, "classes": [cars]}


def _their_flows(city: City, their_input: dict[str, Any], rounds: int, threads: int) -> Floats:
    """Each assignment first compresses the graph for its zones."""
    assignment = import_module("aequilibrae.traffic").TrafficAssignment(
        **their_input,
        time_field="time",
        capacity_field="capacity",
        vdf=import_module("aequilibrae.traffic.vdf").bpr,
        name_mapping={"alpha": "alpha", "beta": "beta"},
        algorithm="msa" if rounds > 1 else "all-or-nothing",
    )
    results = assignment.execute(
        max_iterations=rounds, rgap=0.0, cores=threads, log_specification=False
    )
    return np.asarray(results["PCE_tot"].reindex(np.arange(len(city.tails)) + 1).fillna(0))


STUDIES = (assignment,)
