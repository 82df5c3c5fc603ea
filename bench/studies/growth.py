"""Studies of how the time and the memory of an exact run grow with the size of the graph."""

from __future__ import annotations

import math
from contextlib import ExitStack
from dataclasses import replace

from .. import generate
from ..contestants import OursFromEdges
from ..report import show_memory, show_time
from ..runner import NO_LIMIT, Runner
from ..settings import Settings
from ..timing import Rows, ratio, time_apart, time_runners

_PIECES = (16_000, 64_000)

# These would expose a recursion or a quadratic step. The chains have a feedback edge number of 100.
_LINEAR_SHAPES = (
    generate.chains,
    generate.tree,
    generate.path,
    generate.star,
    generate.caterpillar,
    generate.cycle,
    generate.cactus,
    generate.windmill,
    generate.isolated,
)


def growth(settings: Settings) -> Rows:
    """time on pieces of 16,000 and 64,000 vertices of each road graph, and on the whole"""
    yield ["Graph", "Vertices", "Time", "Memory added", "Exponent from the smallest"]
    for whole in settings.networks("road"):
        sizes = [size for size in map(settings.size, _PIECES) if 2 * size <= whole.vertices]
        networks = [*map(whole.piece, sizes), whole]
        with ExitStack() as stack:
            runners = [
                stack.enter_context(Runner(OursFromEdges, network, settings.threads))
                for network in networks
            ]
            timings = time_runners(runners, [{} for _ in runners], NO_LIMIT)
        for network, timing in zip(networks, timings, strict=True):
            if timing.failure:
                raise SystemExit(f"A run failed on {whole.name}: {timing.failure}")
            larger = math.log(network.vertices / networks[0].vertices)
            slower = math.log(timing.seconds / timings[0].seconds)
            figures = [show_time(timing), show_memory(timing)]
            exponent = f"{slower / larger:.2f}" if larger else "-"
            yield [whole.name, f"{network.vertices:,}", *figures, exponent]


def scaling(settings: Settings) -> Rows:
    """a million vertices against a tenth of that, in shapes that should take linear time"""
    yield ["Shape", "Vertices", "Time", "Memory added", "Against a tenth of the size"]
    vertices = settings.size(1_000_000)
    for shape in _LINEAR_SHAPES:
        network = shape(vertices)
        whole = time_apart(OursFromEdges, network, settings)
        tenth = time_apart(OursFromEdges, shape(settings.size(100_000)), settings)
        figures = [show_time(whole), show_memory(whole), ratio(whole, tenth)]
        yield [shape.__name__, f"{network.vertices:,}", *figures]


def million(settings: Settings) -> Rows:
    """a street network of a million vertices, shape points included, through from_edges"""
    yield ["Vertices", "Edges", "Time", "Memory added"]
    network = generate.streets(settings.size(1_000_000), bends=6)
    timing = time_apart(OursFromEdges, network, replace(settings, limit=NO_LIMIT))
    yield [
        f"{network.vertices:,}",
        f"{len(network.tails):,}",
        show_time(timing),
        show_memory(timing),
    ]


STUDIES = (growth, scaling, million)
