"""A study of estimate, beside NetworKit at equal error and confidence."""

from __future__ import annotations

from importlib import import_module
from typing import Any

import numpy as np

from .. import install
from ..contestants import Contestant, NetworKit
from ..network import Floats, Network
from ..report import show_memory, show_time
from ..runner import NO_LIMIT, Runner, Timing
from ..settings import Settings
from ..timing import Rows, ratio

_CONFIDENCE = 0.95


class Estimating(Contestant):
    """Starts from the library's own kind of graph, as the peer does."""

    name = "adaptivebc.estimate"

    def build(self) -> None:
        self.library, self.graph = import_module("adaptivebc"), self.network.to_adaptivebc()

    def score(self, **goal: Any) -> Any:
        options = {"threads": self.threads, "progress": False}
        return self.library.estimate(
            self.graph, confidence=_CONFIDENCE, seed=0, **goal, **options
        ).scores


class Kadabra(NetworKit):
    name = "KADABRA"

    def score(self, error: float = 0.5, **_: Any) -> Any:
        estimator = self.library.centrality.KadabraBetweenness
        return estimator(self.graph, error, 1 - _CONFIDENCE).run().scores()

    def to_array(self, scores: Any) -> Floats:
        # It doubles them last, so its error is that of the halves.
        return np.array([score / 2 for score in scores], dtype=np.float64)


class ApproxBetweenness(NetworKit):
    name = "ApproxBetweenness"

    def score(self, error: float = 0.5, **_: Any) -> Any:
        estimator = self.library.centrality.ApproxBetweenness
        return estimator(self.graph, error, 1 - _CONFIDENCE).run().scores()


def estimates(settings: Settings) -> Rows:
    """estimate against KADABRA, or with lengths or directions against ApproxBetweenness"""
    install.require(NetworKit)
    yield ["Graph", "Error", "Time", "Memory added", "Peer", "Time", "Ratio", "Difference"]
    for network in settings.networks():
        is_plain = network.lengths is None and not network.directed
        peer, theirs = Kadabra if is_plain else ApproxBetweenness, Timing("finished")
        for error in (0.01, 0.001) if is_plain else (0.01,):
            own, scores = _measure(Estimating, network, settings, error)
            gap = "-"
            if not is_plain:
                theirs = _extrapolate(network, settings, error)
            elif theirs.status != "stopped":  # A smaller error would only take longer.
                theirs, their_scores = _measure(peer, network, settings, error)
                if scores is not None and their_scores is not None:
                    gap = f"{np.abs(scores - their_scores).max():.2g}"
            against = [peer.name, show_time(theirs), ratio(theirs, own), gap]
            yield [network.name, f"{error}", show_time(own), show_memory(own), *against]


def _measure(
    kind: type[Contestant], network: Network, settings: Settings, error: float
) -> tuple[Timing, Floats | None]:
    with Runner(kind, network, settings.threads) as runner:
        timing = runner.measure(settings.limit, error=error)
        return timing, runner.scores() if timing.status == "finished" else None


def _extrapolate(network: Network, settings: Settings, error: float) -> Timing:
    """ApproxBetweenness draws a number of samples that is fixed, and goes with 1 / error²."""
    rough, finer = 0.6, 0.2
    with Runner(ApproxBetweenness, network, settings.threads) as runner:
        few, more = (runner.measure(NO_LIMIT, error=e).seconds for e in (rough, finer))
    slope = (more - few) / (finer**-2 - rough**-2)
    return Timing("extrapolated", few + slope * (error**-2 - rough**-2))


STUDIES = (estimates,)
