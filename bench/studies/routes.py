"""Studies of the routes of listed pairs, and of sums along routes."""

from __future__ import annotations

from functools import partial
from importlib import import_module

import numpy as np

from ..report import show_factor, show_seconds
from ..settings import Settings
from ..timing import Rows, best_times

_SOURCES, _PAIRS = 2000, 1_000_000


def routes(settings: Settings) -> Rows:
    """a matrix with along beside the plain one, and a million listed pairs beside route_trips"""
    library = import_module("adaptivebc")
    options = {"threads": settings.threads, "progress": False}
    yield ["Graph", "Call", "Time", "Beside", "Its time", "Ratio"]
    for network in settings.networks("road"):
        graph, random = network.to_adaptivebc(), np.random.default_rng(0)
        values = random.uniform(1, 100, len(network.tails))
        some = random.permutation(network.vertices)[:_SOURCES]
        sources, targets = random.integers(network.vertices, size=(2, _PAIRS))

        from_some = partial(library.distance_matrix, graph, some, **options)
        among_some = partial(from_some, some)
        listed = partial(library.shortest_routes, graph, sources, targets, **options)
        table = {"origin": sources, "destination": targets}
        trips = partial(library.route_trips, graph, table, amount=1, **options)
        for name, call, other_name, other in (
            ("From 2,000, with along", partial(from_some, along=values), "Without", from_some),
            ("Among 2,000, with along", partial(among_some, along=values), "Without", among_some),
            ("A million pairs", listed, "route_trips", trips),
            ("A million pairs, with along", partial(listed, along=values), "route_trips", trips),
        ):
            seconds, other_seconds = best_times(call, other)
            yield [
                network.name,
                name,
                show_seconds(seconds),
                other_name,
                show_seconds(other_seconds),
                show_factor(seconds / other_seconds),
            ]


STUDIES = (routes,)
