"""Studies of the diameter and the radius: beside NetworKit, and where bounds help least."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any

import networkx as nx
import numpy as np

from .. import install
from ..contestants import NetworKit, Ours
from ..network import Floats, Network
from ..report import show_factor, show_seconds, show_time
from ..runner import Runner
from ..settings import Settings
from ..timing import Rows, best_times, ratio, time_runners


class _OurDiameter(Ours):
    def build(self) -> None:
        super().build()
        self.read = self.network.to_adaptivebc()

    def score(self, is_read: bool = True, **options: Any) -> Any:
        graph = self.read if is_read else self.graph
        return self.library.diameter(graph, threads=self.threads, progress=False)

    def to_array(self, scores: Any) -> Floats:
        return np.array([scores], dtype=np.float64)


class _NetworKitDiameter(NetworKit):
    def score(self, **options: Any) -> Any:
        distance = self.library.distance
        return distance.Diameter(self.graph, distance.DiameterAlgo.EXACT).run().getDiameter()[0]

    def to_array(self, scores: Any) -> Floats:
        return np.array([scores], dtype=np.float64)


def _largest_component(network: Network) -> Network:
    """Without lengths, as NetworKit has no bounds with them."""
    return replace(network, lengths=None).piece(network.vertices)


def diameter(settings: Settings) -> Rows:
    """the diameter of each undirected graph's largest component, in edges, beside NetworKit"""
    install.require(_NetworKitDiameter)
    yield ["Graph", "Diameter", "Network", "NetworkX graph", "NetworKit", "Faster"]
    for network in settings.networks():
        if network.directed:
            continue
        whole, threads = _largest_component(network), settings.threads
        with (
            Runner(_OurDiameter, whole, threads) as ours,
            Runner(_NetworKitDiameter, whole, threads) as peer,
        ):
            variants: list[dict[str, Any]] = [{}, {"is_read": False}, {}]
            times = time_runners([ours, ours, peer], variants, settings.limit)
            (value,) = ours.scores()
            if times[2].status == "finished" and peer.scores()[0] != value:
                raise SystemExit(f"The diameter of {network.name} differs from NetworKit's.")
        yield [network.name, f"{value:,.0f}", *map(show_time, times), ratio(times[2], times[0])]


def bounds(settings: Settings) -> Rows:
    """diameter and radius against all eccentricities, on shapes where bounds rule out little"""
    library, size = import_module("adaptivebc"), settings.size(10_000)
    side, rng = round(size**0.5), np.random.default_rng(1)
    torus = nx.grid_2d_graph(side, side, periodic=True)
    yield ["Graph", "All eccentricities", "Diameter", "Radius", "Worse ratio"]
    for name, graph, lengths in (
        ("Cycle", nx.cycle_graph(size), None),
        ("One-way cycle", nx.cycle_graph(size, nx.DiGraph), None),
        ("Torus", torus, None),
        ("Torus, lengths 0.1, 0.2 and 0.3", torus, [0.1, 0.2, 0.3]),
        ("Hypercube", nx.hypercube_graph(size.bit_length() - 1), None),
        ("Random, of degree 4", nx.random_regular_graph(4, size, seed=1), None),
    ):
        for *_, data in graph.edges(data=True):
            data["length"] = lengths and rng.choice(lengths)
        network = library.Network.from_networkx(graph, lengths and "length")
        functions = library.eccentricity, library.diameter, library.radius
        times = best_times(
            *(
                partial(each, network, threads=settings.threads, progress=False)
                for each in functions
            )
        )
        yield [name, *map(show_seconds, times), show_factor(max(times[1:]) / times[0])]


STUDIES = (diameter, bounds)
