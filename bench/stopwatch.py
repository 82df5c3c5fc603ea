"""What happens inside a contestant's process: timed calls, and the memory they add."""

from __future__ import annotations

import ctypes
import gc
import re
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

from .contestants import Contestant, Ours
from .network import Floats, Network


class Stopwatch:
    def __init__(self, kind: type[Contestant], network: Network, threads: int) -> None:
        kind(_tiny_like(network), threads).score()  # Loads libraries and starts thread pools.
        self.contestant = kind(network, threads)
        self.result: Any = None
        gc.collect()

    def score(self, options: dict[str, Any]) -> tuple[float, int | None]:
        """One run: its seconds, and the bytes it added at its peak where the system tells."""
        self.result = None
        before = _reset_peak_memory()
        start = time.perf_counter()
        self.result = self.contestant.score(**options)
        seconds = time.perf_counter() - start
        return seconds, None if before is None else max(0, _peak_memory() - before)

    def sample(self, sources: list[int]) -> float:
        start = time.perf_counter()
        self.result = self.contestant.sample(sources)
        return time.perf_counter() - start

    def score_other(self, network: Network) -> float:
        """The best of two times on another graph."""
        other = type(self.contestant)(network, self.contestant.threads)
        times = []
        for _ in range(2):
            start = time.perf_counter()
            other.score()
            times.append(time.perf_counter() - start)
        return min(times)

    def scores(self) -> Floats:
        """The result of the latest `score` or `sample`."""
        return self.contestant.to_array(self.result)

    def explain(self) -> Any:
        assert isinstance(self.contestant, Ours)
        return self.contestant.explain()


def _tiny_like(network: Network) -> Network:
    ids = np.arange(100)  # Some peers start no threads for fewer vertices.
    lengths = None if network.lengths is None else np.ones(len(ids))
    return Network("warm-up", "", len(ids), ids, np.roll(ids, 1), lengths, network.directed)


def _reset_peak_memory() -> int | None:
    if sys.platform != "linux":
        return None
    # Memory that building the graph left free would otherwise hide what the run takes.
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
    try:
        Path("/proc/self/clear_refs").write_text("5")
    except OSError:
        return None
    return _peak_memory()


def _peak_memory() -> int:
    kilobytes = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return 1024 * int(kilobytes[0])
