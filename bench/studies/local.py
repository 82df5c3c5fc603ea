"""Studies of the measures within a cutoff, beside igraph and cityseer."""

from __future__ import annotations

from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np

from ..contestants import Igraph, Ours, Peer
from ..network import Floats, Network
from ..settings import Settings
from ..timing import Rows, duel

_RADII = 400, 800, 1600, 5000
# As in cityseer, a pair at the radius counts exp(-4).
FALL = 4


def cutoff(settings: Settings) -> Rows:
    """cutoffs of 10, 30 and 100 median edge lengths on the road graphs, against igraph"""
    yield ["Graph", "Cutoff", "adaptivebc", "igraph", "Ratio", "Difference"]
    for network in settings.networks("road"):
        median = network.median_length()
        # No route is exactly this long: at the very cutoff, igraph goes by rounding.
        for radius in (steps * median * (1 + 1e-8) for steps in (10, 30, 100)):
            yield [network.name, f"{radius:.4g}", *duel(Igraph, network, settings, cutoff=radius)]


def _for_walking(network: Network) -> Network:
    """Without directions, and in metres. A median length below 10 is taken for kilometres.

    The peer adds in float32, and ties routes that differ by a ten-thousandth. With lengths in steps
    of 3 m both libraries find the same ties, and no pair is exactly a radius apart.
    """
    assert network.lengths is not None
    lengths = network.lengths * (1000 if network.median_length() < 10 else 1)
    lengths = 3 * np.maximum(1, (lengths / 3).round())
    by_length = lengths.argsort()
    ends = np.sort(np.column_stack([network.tails, network.heads])[by_length])
    ends, kept = np.unique(ends, axis=0, return_index=True)
    tails, heads = ends.T
    return replace(
        network, tails=tails, heads=heads, lengths=lengths[by_length][kept], directed=False
    )


class _OurStreets(Ours):
    """Like the peer, it has read the graph."""

    def build(self) -> None:
        super().build()
        self.graph = self.library.Network.from_networkx(self.graph, self.network.weight)

    def score(self, measure: str = "betweenness", radius: int = 1, **options: Any) -> Any:
        options = {"cutoff": radius, "threads": self.threads, "progress": False}
        if measure == "harmonic closeness":
            return self.library.harmonic_centrality(self.graph, **options)
        rate = FALL / radius if measure == "with decay" else None
        return self.library.betweenness_centrality(
            self.graph, normalized=False, decay=rate, **options
        )


_EXPRESSIONS = {
    "betweenness": ("betweenness_exprs", "1"),
    "with decay": ("betweenness_exprs", f"exp(-{FALL} * p)"),
    "harmonic closeness": ("closeness_exprs", "1 / c"),
}


class Cityseer(Peer):
    """Its Rust core, asked for one measure, without the data frame that its Python layer fills."""

    name, module, distribution = "cityseer", "cityseer", "cityseer"

    def weights(self) -> Floats:
        return np.ones(self.network.vertices)

    def build(self) -> None:
        self.graph = import_module("cityseer.rustalgos").graph.NetworkStructure()
        for v, weight in enumerate(self.weights().tolist()):
            self.graph.add_street_node(str(v), 0, 0, True, weight)
        for u, v, length in self.network.triples():
            line = f"LINESTRING (0 0, {length} 0)"  # It takes lengths from geometry.
            self.graph.add_street_edge(u, v, 0, str(u), str(v), line)
            self.graph.add_street_edge(v, u, 0, str(v), str(u), line)

    def score(self, measure: str = "betweenness", radius: int = 1, **options: Any) -> Any:
        kind, expression = _EXPRESSIONS[measure]
        options = {"closeness_exprs": [], "betweenness_exprs": [], kind: [("score", expression)]}
        result = self.graph.centrality_shortest(
            [radius], compute_cycles=False, pbar_disabled=True, **options
        )
        return result.metrics["score"][radius]

    def to_array(self, scores: Any) -> Floats:
        return np.asarray(scores, dtype=np.float64)


def cityseer(settings: Settings) -> Rows:
    """betweenness with and without decay, and closeness, within four radii, beside cityseer"""
    yield ["Graph", "Measure", "Metres", "adaptivebc", "cityseer", "Faster", "Difference"]
    for network in settings.networks("road"):
        if network.lengths is None:
            continue
        streets = _for_walking(network)
        for measure in _EXPRESSIONS:
            for radius in _RADII:
                cells = duel(
                    Cityseer, streets, settings, ours=_OurStreets, measure=measure, radius=radius
                )
                yield [network.name, measure, f"{radius:,}", *cells]


STUDIES = (cutoff, cityseer)
