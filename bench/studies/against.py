"""Studies of this checkout beside another commit."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np

from .. import commits
from ..contestants import Contestant, Ours, OursFromEdges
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


MEASURES: dict[str, type[Contestant]] = {
    "betweenness": Ours,
    "closeness": _OurFarness,
    "trips": OurTrips,
    "decay": _OurDecay,
}
_Summary = Callable[[list[float]], float]
_SUMMARIES: tuple[tuple[str, _Summary, _Summary], ...] = (
    ("geometric mean", geometric_mean, geometric_mean),
    ("worst", min, max),
)


def commit(settings: Settings) -> Rows:
    """time, memory and scores of the --measures beside those of the commit --against"""
    kinds = {measure: MEASURES[measure] for measure in settings.measures}
    return compare(kinds, settings.networks(), settings)


def commit_arrays(settings: Settings) -> Rows:
    """the same for betweenness through from_edges, which leaves out reading a NetworkX graph"""
    return compare({"betweenness": OursFromEdges}, settings.networks(), settings)


def commit_shapes(settings: Settings) -> Rows:
    """generated citations, a ladder and a grid without lengths, beside the commit --against"""
    return compare({"betweenness": Ours}, settings.hard_networks(), settings)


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
    for label, of_speeds, of_sizes in _SUMMARIES:
        for measure, column in outcomes.items():
            sizes = [outcome.larger for outcome in column if outcome.larger]
            faster = show_factor(of_speeds([outcome.faster for outcome in column]))
            larger = show_factor(of_sizes(sizes) if sizes else None)
            yield [label, measure, "", "", faster, "", "", larger, ""]
    if differing:
        raise SystemExit(f"The scores differ from those of {name} on: {', '.join(differing)}")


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


STUDIES = (commit, commit_arrays, commit_shapes)
