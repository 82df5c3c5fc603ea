"""Studies of routing a table of trips."""

from __future__ import annotations

import os
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from ..contestants import Ours, Peer
from ..network import Floats, Ids, Network
from ..report import show_factor, show_seconds
from ..settings import Settings
from ..timing import Rows, best_times, duel

_ZONES = 300


def zone_table(network: Network) -> tuple[Ids, Floats]:
    """Zones scattered over the graph, and an amount for every pair of them."""
    random = np.random.default_rng(0)
    zones = np.sort(random.permutation(np.intersect1d(network.tails, network.heads))[:_ZONES])
    return zones, random.uniform(1, 100, (len(zones), len(zones)))


def _as_mapping(zones: Ids, amounts: Floats) -> dict[tuple[int, int], float]:
    pairs = ((origin, destination) for origin in zones.tolist() for destination in zones.tolist())
    return dict(zip(pairs, amounts.ravel().tolist(), strict=True))


def trips(settings: Settings) -> Rows:
    """all pairs of 300 zones as a mapping, beside the edge subset call on those zones"""
    library = import_module("adaptivebc")
    yield ["Graph", "Given as", "route_trips", "Edge subset", "Ratio"]
    for network in settings.networks("road"):
        zones, amounts = zone_table(network)
        table, ends = _as_mapping(zones, amounts), [zones.tolist()] * 2
        for name, given, weight in network.both_inputs():
            options = {"weight": weight, "threads": settings.threads, "progress": False}
            routed, subset = best_times(
                partial(library.route_trips, given, table, **options),
                partial(library.edge_betweenness_centrality_subset, given, *ends, **options),
            )
            shown = show_seconds(routed), show_seconds(subset), show_factor(routed / subset)
            yield [network.name, name, *shown]


def _travelled(network: Network, flows: Floats) -> Floats:
    """Unlike the flows, this does not depend on which of several tied routes is taken."""
    return np.array([flows.sum() if network.lengths is None else flows @ network.lengths])


class OurTrips(Ours):
    """Like AequilibraE, it has read the graph and holds the trips as a matrix."""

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


class _OurAssignment(OurTrips):
    def to_array(self, scores: Any) -> Floats:
        return _travelled(self.network, super().to_array(scores))


class AequilibraE(Peer):
    """Only the assignment is timed, and not the compression of the graph for these zones."""

    name, module, distribution = "AequilibraE", "aequilibrae", "aequilibrae"

    def __init__(self, network: Network, threads: int) -> None:
        os.environ["AEQ_SHOW_PROGRESS"] = "FALSE"
        super().__init__(network, threads)

    def build(self) -> None:
        network, (zones, amounts) = self.network, zone_table(self.network)
        count = len(network.tails)
        self.graph = self.library.Graph()
        self.graph.network = import_module("pandas").DataFrame(
            {
                "link_id": np.arange(count) + 1,
                "a_node": network.tails + 1,
                "b_node": network.heads + 1,
                "direction": np.full(count, network.directed, np.int8),
                "length": np.ones(count) if network.lengths is None else network.lengths,
            }
        )
        self.graph.prepare_graph(zones + 1)
        self.graph.set_graph("length")
        self.graph.set_blocked_centroid_flows(False)
        self.matrix = self.library.AequilibraeMatrix()
        self.matrix.create_empty(zones=len(zones), matrix_names=["trips"], memory_only=True)
        self.matrix.index[:], self.matrix.matrices[:, :, 0] = zones + 1, amounts
        self.matrix.computational_view(["trips"])

    def score(self, **options: Any) -> Any:
        paths = import_module("aequilibrae.paths")
        results = paths.AssignmentResults()
        results.set_cores(self.threads)
        results.prepare(self.graph, self.matrix)
        paths.allOrNothing("trips", self.matrix, self.graph, results).execute()
        return results

    def to_array(self, scores: Any) -> Floats:
        links = np.arange(len(self.network.tails)) + 1
        flows = scores.get_load_results()["trips_tot"].reindex(links).fillna(0)
        return _travelled(self.network, flows.to_numpy())


def assignment(settings: Settings) -> Rows:
    """all pairs of 300 zones, beside AequilibraE's all-or-nothing assignment"""
    yield ["Graph", "adaptivebc", "AequilibraE", "Faster", "Difference in distance travelled"]
    for network in settings.networks("road"):
        yield [network.name, *duel(AequilibraE, network, settings, ours=_OurAssignment)]


STUDIES = (trips, assignment)
