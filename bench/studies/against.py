"""Studies of this checkout beside another commit."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np

from .. import commits
from ..contestants import Contestant, Ours
from ..network import Floats, Network
from ..race import AGREEMENT
from ..report import show_factor, show_memory, show_time
from ..runner import NO_LIMIT, Runner, Timing, difference
from ..settings import Settings
from ..timing import Rows, time_runners
from .distances import OurCloseness
from .local import FALL
from .trips import OurTrips


class _OurFarness(OurCloseness):
    def to_array(self, scores: Any) -> Floats:
        """Reciprocals, since a difference between scores below 1 is not taken as relative."""
        closeness = super().to_array(scores)
        return 1 / np.where(closeness > 0, closeness, np.inf)


class _OurDecay(Ours):
    """Without a cutoff, so that every pair counts. The decay suits a radius of 30 median edges."""

    def build(self) -> None:
        super().build()
        self.rate = FALL / (30 * self.network.median_length())

    def score(self, **options: Any) -> Any:
        return super().score(decay=self.rate, **options)


class _OurNodeScores(Contestant):
    """Starts from the library's own Network, so no reading of the graph is timed."""

    name = "adaptivebc"
    function = "betweenness_centrality"

    def build(self) -> None:
        self.library = import_module("adaptivebc")
        self.graph = self.network.to_adaptivebc()

    def score(self, **options: Any) -> Any:
        function = getattr(self.library, self.function)
        return function(
            self.graph, normalized=False, threads=self.threads, progress=False, **options
        )


class _OurEdgeScores(_OurNodeScores):
    function = "edge_betweenness_centrality"

    def to_array(self, scores: Any) -> Floats:
        return np.array([scores[edge] for edge in sorted(scores)])


MEASURES: dict[str, type[Contestant]] = {
    "betweenness": Ours,
    "closeness": _OurFarness,
    "trips": OurTrips,
    "decay": _OurDecay,
}
_LEAST_VERTICES, _MOST_MEAN_HOPS = 9000, 8  # of a small world in `commit_hops`
_Summary = Callable[[list[float]], float]
_SUMMARIES: tuple[tuple[str, _Summary, _Summary], ...] = (
    ("geometric mean", geometric_mean, geometric_mean),
    ("worst", min, max),
)


def commit(settings: Settings) -> Rows:
    """time, memory and scores of the --measures beside those of the commit --against"""
    kinds = {measure: MEASURES[measure] for measure in settings.measures}
    return compare(kinds, settings.networks(), settings)


def commit_shapes(settings: Settings) -> Rows:
    """generated citations, a ladder and a grid without lengths, beside the commit --against"""
    return compare({"betweenness": Ours}, settings.hard_networks(), settings)


def commit_hops(settings: Settings) -> Rows:
    """small worlds and directed graphs without lengths, from a Network, beside --against"""
    name, other = settings.against, commits.build(settings.against)
    yield ["Graph", "Group", "Time", name, "Faster", "Memory added", name, "Larger", "Difference"]
    outcomes: dict[str, list[_Outcome]] = {}
    for network in _with_large_networks(settings):
        for group, kind in _groups_of(network).items():
            outcome = _race(kind, network, other, settings)
            if not outcome.difference <= AGREEMENT:
                raise SystemExit(f"The scores differ from those of {name} on {network.name}.")
            outcomes.setdefault(group, []).append(outcome)
            yield [network.name, group, *outcome.cells()]
    yield from _summarise(outcomes)


def _with_large_networks(settings: Settings) -> Iterator[Network]:
    """The selected graphs. Unless --only chooses, those in the subfolder `large` follow."""
    yield from settings.networks()
    if settings.graphs and list(settings.only) == ["*"] and (settings.graphs / "large").is_dir():
        yield from replace(settings, graphs=settings.graphs / "large").networks()


def _groups_of(network: Network) -> dict[str, type[Contestant]]:
    """The groups of `commit_hops` that a graph belongs to, each with the call that it times."""
    if network.lengths is not None:
        return {}
    if network.directed:
        return {"directed": _OurNodeScores}
    if network.vertices >= _LEAST_VERTICES and _is_small_world(network):
        return {"small world": _OurNodeScores, "small world, edges": _OurEdgeScores}
    return {}


def _is_small_world(network: Network) -> bool:
    """Whether the vertex of the highest degree is only a few edges from those that it reaches."""
    # Slow to import, and the contestants' processes never need it.
    from scipy.sparse import coo_array, csgraph

    entries = (np.ones(len(network.tails)), (network.tails, network.heads))
    matrix = coo_array(entries, shape=(network.vertices, network.vertices)).tocsr()
    hub = np.bincount(np.concatenate([network.tails, network.heads])).argmax()
    hops = csgraph.shortest_path(matrix, directed=False, unweighted=True, indices=hub)
    return bool(hops[np.isfinite(hops)].mean() <= _MOST_MEAN_HOPS)


@dataclass(frozen=True)
class _Outcome:
    ours: Timing
    theirs: Timing
    difference: float

    @property
    def faster(self) -> float:
        return self.theirs.seconds / self.ours.seconds

    @property
    def larger(self) -> float | None:
        ours, theirs = self.ours.added_bytes, self.theirs.added_bytes
        return ours / theirs if ours and theirs else None

    def cells(self) -> list[str]:
        times = show_time(self.ours), show_time(self.theirs), show_factor(self.faster)
        memory = show_memory(self.ours), show_memory(self.theirs), show_factor(self.larger)
        return [*times, *memory, f"{self.difference:.0e}"]


def compare(
    kinds: Mapping[str, type[Contestant]], networks: Iterable[Network], settings: Settings
) -> Rows:
    name, other = settings.against, commits.build(settings.against)
    yield ["Graph", "Measure", "Time", name, "Faster", "Memory added", name, "Larger", "Difference"]
    outcomes: dict[str, list[_Outcome]] = {measure: [] for measure in kinds}
    differing = []
    for network in networks:
        for measure, kind in kinds.items():
            outcome = _race(kind, network, other, settings)
            outcomes[measure].append(outcome)
            if not outcome.difference <= AGREEMENT:
                differing.append(f"{network.name} ({measure})")
            yield [network.name, measure, *outcome.cells()]
    yield from _summarise(outcomes)
    if differing:
        raise SystemExit(f"The scores differ from those of {name} on: {', '.join(differing)}")


def _summarise(outcomes: Mapping[str, list[_Outcome]]) -> Rows:
    for label, of_speeds, of_sizes in _SUMMARIES:
        for heading, column in outcomes.items():
            sizes = [outcome.larger for outcome in column if outcome.larger]
            faster = show_factor(of_speeds([outcome.faster for outcome in column]))
            larger = show_factor(of_sizes(sizes) if sizes else None)
            yield [label, heading, "", "", faster, "", "", larger, ""]


def _race(kind: type[Contestant], network: Network, other: Path, settings: Settings) -> _Outcome:
    """In new processes, so that no measure finds memory that an earlier one has left."""
    with ExitStack() as stack:
        runners = [
            stack.enter_context(Runner(kind, network, settings.threads, library=library))
            for library in (None, other)
        ]
        ours, theirs = time_runners(runners, [{}, {}], NO_LIMIT, settings.patience)
        if failure := ours.failure or theirs.failure:
            raise SystemExit(f"A run failed on {network.name}: {failure}")
        return _Outcome(ours, theirs, difference(*(runner.scores() for runner in runners)))


STUDIES = (commit, commit_shapes, commit_hops)
