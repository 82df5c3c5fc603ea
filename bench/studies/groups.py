"""Studies of scoring and picking groups."""

from __future__ import annotations

from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from ..contestants import Ours, Rustworkx
from ..network import Floats, Network
from ..report import show_factor, show_seconds
from ..settings import Settings
from ..timing import Rows, best_times, duel

_SIZE = 10


def _hubs(network: Network) -> list[int]:
    degrees = np.bincount(np.append(network.tails, network.heads))
    hubs: list[int] = degrees.argsort(kind="stable")[-_SIZE:].tolist()
    return hubs


class _OurGroup(Ours):
    def score(self, **options: Any) -> Any:
        return self.library.group_betweenness_centrality(
            self.graph, _hubs(self.network), False, threads=self.threads, progress=False
        )

    def to_array(self, scores: Any) -> Floats:
        return np.array([scores])


class _RustworkxGroup(Rustworkx):
    def score(self, **options: Any) -> Any:
        return self.library.group_betweenness_centrality(
            self.graph, _hubs(self.network), normalized=False
        )

    def to_array(self, scores: Any) -> Floats:
        return np.array([scores])


def groups(settings: Settings) -> Rows:
    """the score of the ten vertices of highest degree, beside rustworkx's"""
    yield ["Graph", "adaptivebc", "rustworkx", "Faster", "Difference"]
    for network in filter(Rustworkx.supports, settings.networks()):
        yield [network.name, *duel(_RustworkxGroup, network, settings, ours=_OurGroup)]


def prominent(settings: Settings) -> Rows:
    """picking a group of ten, beside one plain call"""
    library = import_module("adaptivebc")
    yield ["Graph", "Given as", "prominent_group", "Plain call", "Ratio"]
    for network in settings.networks():
        for name, given, weight in network.both_inputs():
            options = {"weight": weight, "threads": settings.threads, "progress": False}
            picked, plain = best_times(
                partial(library.prominent_group, given, _SIZE, **options),
                partial(library.betweenness_centrality, given, **options),
            )
            shown = show_seconds(picked), show_seconds(plain), show_factor(picked / plain)
            yield [network.name, name, *shown]


STUDIES = (groups, prominent)
