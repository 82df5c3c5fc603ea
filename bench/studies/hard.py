"""Studies of inputs that suit neither the sweep nor breadth-first lanes well."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib import import_module
from itertools import chain
from typing import Any, ClassVar

from .. import generate, shapes
from ..contestants import Ours, OursFromEdges
from ..network import Network
from ..report import show_factor, show_seconds
from ..settings import Settings
from ..timing import Rows, best_times
from .against import compare


def _hard_shapes(settings: Settings) -> Iterator[Network]:
    for make, vertices in (
        (shapes.citations, 40_000),
        (shapes.mutual_citations, 40_000),
        (shapes.ladder, 60_000),
        (generate.grid, 250 * 250),
    ):
        yield replace(make(settings.size(vertices)), name=make.__name__)


def commit_shapes(settings: Settings) -> Rows:
    """generated citations, a ladder and a grid without lengths, beside the commit --against"""
    return compare({"betweenness": Ours}, _hard_shapes(settings), settings)


class _WithinFive(OursFromEdges):
    edges: ClassVar[int] = 5

    def build(self) -> None:
        super().build()
        self.cutoff = self.edges * self.network.median_length()

    def score(self, **options: Any) -> Any:
        return super().score(cutoff=self.cutoff, **options)


class _WithinTen(_WithinFive):
    edges = 10


def commit_cutoffs(settings: Settings) -> Rows:
    """cutoffs of 5 and 10 median edges on the road graphs, beside the commit --against"""
    kinds = {f"within {kind.edges}": kind for kind in (_WithinFive, _WithinTen)}
    return compare(kinds, settings.networks("road"), settings)


def forecast(settings: Settings) -> Rows:
    """the time that explain gives for a Network against the real one, also on those inputs"""
    library = import_module("adaptivebc")
    yield ["Graph", "Cutoff in median edges", "Estimate", "Time", "Estimate / real"]
    for network in chain(settings.networks(), _hard_shapes(settings)):
        graph = network.to_adaptivebc()
        for edges in (None, 5, 10) if network.family == "road" else (None,):
            options = {"cutoff": edges and edges * network.median_length()}
            options["threads"] = settings.threads
            estimate = library.explain(graph, **options).seconds
            call = partial(library.betweenness_centrality, graph, progress=False, **options)
            (seconds,) = best_times(call)
            times = show_seconds(estimate), show_seconds(seconds), show_factor(estimate / seconds)
            yield [network.name, str(edges or ""), *times]


STUDIES = (commit_shapes, commit_cutoffs, forecast)
