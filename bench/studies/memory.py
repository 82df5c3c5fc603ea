"""A study that holds the memory estimate against measured peaks. A peak above it fails the run."""

from __future__ import annotations

from typing import Any

from ..contestants import Contestant, Ours
from ..network import Network
from ..report import show_factor
from ..runner import NO_LIMIT, Runner
from ..settings import Settings
from ..timing import Rows

_MIB = 1 << 20


class _Planning(Ours):
    def score(self, **options: Any) -> Any:
        return self.explain()


def memory(settings: Settings) -> Rows:
    """the estimate of explain against the peaks of planning and of the whole call"""
    yield ["Graph", "Estimate", "Peak of planning", "Peak of the call", "Peak / estimate"]
    exceeded = []
    for network in settings.networks():
        estimate = Ours(network, settings.threads).explain().bytes
        peaks = [_peak(kind, network, settings) for kind in (_Planning, Ours)]
        exceeded += [network.name] * (max(peaks) > estimate)
        yield [network.name, *map(_show, [estimate, *peaks]), show_factor(max(peaks) / estimate)]
    if exceeded:
        raise SystemExit(f"The peak is above the estimate on: {', '.join(exceeded)}")


def _peak(kind: type[Contestant], network: Network, settings: Settings) -> int:
    """The resident memory that the first call adds to a fresh process."""
    with Runner(kind, network, settings.threads) as runner:
        timing = runner.measure(NO_LIMIT, repeats=1)
    if timing.added_bytes is None:
        raise SystemExit(timing.failure or "This study needs Linux's record of peak memory.")
    return timing.added_bytes


def _show(size: int) -> str:
    return f"{size / _MIB:,.0f} MiB"


STUDIES = (memory,)
