"""Studies of estimate: beside NetworKit at equal error and confidence, and beside the exact run."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np

from .. import generate, install
from ..contestants import Contestant, NetworKit, Ours
from ..network import Floats, Network
from ..report import show_factor, show_memory, show_time
from ..runner import NO_LIMIT, Runner, Timing
from ..settings import Settings
from ..timing import Rows, ratio, time_apart

_CONFIDENCE = 0.95


class Estimating(Contestant):
    """Starts from the library's own kind of graph, as the peer does."""

    name = "adaptivebc.estimate"

    def build(self) -> None:
        self.library, self.graph = import_module("adaptivebc"), self.network.to_adaptivebc()

    def score(self, **goal: Any) -> Any:
        """Without a goal, the exact scores."""
        options = {"threads": self.threads, "progress": False}
        if not goal:
            return self.library.betweenness_centrality(self.graph, **options)
        return self.library.estimate(
            self.graph, confidence=_CONFIDENCE, seed=0, **goal, **options
        ).scores


class EstimatingFromNetworkX(Ours):
    def score(self, **goal: Any) -> Any:
        options = {"confidence": _CONFIDENCE, "seed": 0, "threads": self.threads, "progress": False}
        return self.library.estimate(self.graph, self.network.weight, **goal, **options).scores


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
    return _race(settings.networks(), settings, [Estimating, EstimatingFromNetworkX])


def estimates_million(settings: Settings) -> Rows:
    """the same on a social graph of a million vertices"""
    social = replace(generate.social(settings.size(1_000_000)), name="social")
    return _race([social], settings, [Estimating])


def _race(networks: Iterable[Network], settings: Settings, ours: list[type[Contestant]]) -> Rows:
    install.require(NetworKit)
    others = ["From NetworkX"] * (len(ours) - 1)
    yield ["Graph", "Error", "Time", "Memory added", *others, "Peer", "Time", "Ratio", "Difference"]
    for network in networks:
        is_plain = network.lengths is None and not network.directed
        peer, theirs = Kadabra if is_plain else ApproxBetweenness, Timing("finished")
        for error in (0.01, 0.001) if is_plain else (0.01,):
            own, scores = _measure(ours[0], network, settings, error)
            rest = [show_time(time_apart(k, network, settings, error=error)) for k in ours[1:]]
            gap = "-"
            if not is_plain:
                theirs = _extrapolate(network, settings, error)
            elif theirs.status != "stopped":  # A smaller error would only take longer.
                theirs, their_scores = _measure(peer, network, settings, error)
                if scores is not None and their_scores is not None:
                    gap = f"{np.abs(scores - their_scores).max():.2g}"
            against = [peer.name, show_time(theirs), ratio(theirs, own), gap]
            yield [network.name, f"{error}", show_time(own), show_memory(own), *rest, *against]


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


def estimate_goals(settings: Settings) -> Rows:
    """the time of each kind of goal, as a multiple of the exact run's or of the seconds given"""
    goals: list[dict[str, Any]] = [{"error": e} for e in (0.03, 0.01, 0.003, 0.001)]
    goals += [{"top": 10}, {"seconds": 10}]
    names = [f"{name}={value}" for goal in goals for name, value in goal.items()]
    yield ["Graph", "Exact", *names, "Half its time as seconds"]
    for network in settings.networks():
        with Runner(Estimating, network, settings.threads) as runner:
            exact = runner.measure(NO_LIMIT, repeats=2)
            timings = [runner.measure(NO_LIMIT, repeats=2, **goal) for goal in goals]
            limited = runner.measure(NO_LIMIT, repeats=1, seconds=exact.seconds / 2)
        overrun = show_factor(limited.seconds / (exact.seconds / 2))
        yield [network.name, show_time(exact), *(ratio(t, exact) for t in timings), overrun]


STUDIES = (estimates, estimates_million, estimate_goals)
