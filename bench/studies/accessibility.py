"""Studies of accessibility, beside our harmonic centrality and beside cityseer."""

from __future__ import annotations

from functools import partial
from importlib import import_module
from statistics import geometric_mean
from typing import Any

import numpy as np

from ..network import Floats, Network
from ..report import show_factor, show_seconds
from ..settings import Settings
from ..timing import Rows, best_times, duel
from .decay import FALL, Cityseer, OurStreets, for_walking

_RADII = 1600, 5000
_TOTALS = [
    ("reach", "1"),
    ("farness", "c"),
    ("harmonic", "1 / c"),
    ("gravity", f"exp(-{FALL} * p)"),
]


def _weights(network: Network) -> Floats:
    """With fractions, which are the slower kind."""
    return np.random.default_rng(1).lognormal(3, 1, network.vertices)


def accessibility(settings: Settings) -> Rows:
    """all five totals, with weights and decay, against our harmonic centrality"""
    library = import_module("adaptivebc")
    yield ["Graph", "Harmonic", "Accessibility", "Ratio"]
    ratios = []
    for network in settings.networks():
        graph, weights = network.to_networkx(), dict(enumerate(_weights(network).tolist()))
        options = {"threads": settings.threads, "progress": False}
        rate = FALL / (30 * network.median_length())
        harmonic, totals = best_times(
            partial(library.harmonic_centrality, graph, distance=network.weight, **options),
            partial(
                library.accessibility,
                graph,
                network.weight,
                node_weight=weights,
                decay=rate,
                **options,
            ),
        )
        ratios.append(totals / harmonic)
        yield [network.name, show_seconds(harmonic), show_seconds(totals), show_factor(ratios[-1])]
    yield ["geometric mean", "", "", show_factor(geometric_mean(ratios))]


class _OurAccessibility(OurStreets):
    def build(self) -> None:
        super().build()
        self.weights = _weights(self.network)

    def score(self, measure: str = "", radius: int = 1, **options: Any) -> Any:
        options = {"node_weight": self.weights, "threads": self.threads, "progress": False}
        totals = self.library.accessibility(
            self.graph, cutoff=radius, decay=FALL / radius, **options
        )
        return totals.gravity


class _CityseerAccessibility(Cityseer):
    def weights(self) -> Floats:
        return _weights(self.network)

    def score(self, measure: str = "", radius: int = 1, **options: Any) -> Any:
        options = {"closeness_exprs": _TOTALS, "betweenness_exprs": [], "compute_cycles": False}
        result = self.graph.centrality_shortest([radius], pbar_disabled=True, **options)
        return result.metrics["gravity"][radius]


def gravity(settings: Settings) -> Rows:
    """weighted reach, farness, harmonic closeness and gravity within two radii, beside cityseer"""
    yield ["Graph", "Metres", "adaptivebc", "cityseer", "Faster", "Difference"]
    for network in settings.networks("road"):
        if network.lengths is not None:
            race = partial(duel, _CityseerAccessibility, for_walking(network), settings)
            for radius in _RADII:
                yield [network.name, f"{radius:,}", *race(ours=_OurAccessibility, radius=radius)]


STUDIES = (accessibility, gravity)
