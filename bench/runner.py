"""Runs a contestant in a process of its own, which can be stopped at a time limit."""

from __future__ import annotations

import multiprocessing
import os
import sys
from dataclasses import dataclass
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, Literal

import numpy as np

from .contestants import Contestant
from .network import Floats, Network
from .stopwatch import Stopwatch

# A run is repeated, and the best time kept, until either of these is reached.
REPEATS = 7
REPEAT_SECONDS = 1.0

NO_LIMIT = 86_400.0  # Waiting on a pipe needs a finite number.


@dataclass
class Timing:
    """How long a contestant takes.

    `finished` is a measurement. `stopped` is a lower bound. `extrapolated` comes from a sample of
    sources, and `scaled` from the contestant's ratio to igraph on a piece of the graph.
    """

    status: Literal["finished", "stopped", "extrapolated", "scaled", "failed"]
    seconds: float = 0.0
    added_bytes: int | None = None
    predicted: float | None = None  # Only for results.json, to judge the predictions by.
    difference: float | None = None  # From igraph's scores.
    failure: str | None = None


class ContestantError(Exception):
    """The contestant raised an exception, or its process died."""


class Runner:
    """Starts building the contestant's graph at once; `wait` or the first call waits for that.

    `library` is a folder with another build of adaptivebc, to use in place of the installed one.
    """

    def __init__(
        self,
        kind: type[Contestant],
        network: Network,
        threads: int,
        simd: str | None = None,
        library: Path | None = None,
    ) -> None:
        self.kind, self.network = kind, network
        environment = dict.fromkeys(["OMP_NUM_THREADS", "RAYON_NUM_THREADS"], str(threads))
        if simd:
            environment["ADAPTIVEBC_SIMD"] = simd
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self._process = context.Process(
            target=_serve, args=(far_end, environment, library, kind, network, threads), daemon=True
        )
        self._process.start()
        far_end.close()
        self._ready = False

    def __enter__(self) -> Runner:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def stop(self) -> None:
        self._process.kill()
        self._process.join()

    def wait(self) -> None:
        if not self._ready:
            self._receive(None)
            self._ready = True

    def call(self, method: str, *arguments: Any, limit: float | None = None) -> Any:
        """Calls a method of the Stopwatch. At the limit, ends the process: TimeoutError."""
        self.wait()
        try:
            self._pipe.send((method, arguments))
        except OSError:
            raise ContestantError("its process died") from None
        return self._receive(limit)

    def measure(self, limit: float, repeats: int = REPEATS, **options: Any) -> Timing:
        """The best time of a few runs, and the memory that the first one added."""
        try:
            seconds, added_bytes = self.call("score", options, limit=limit)
            times = [seconds]
            while len(times) < repeats and sum(times) < REPEAT_SECONDS:
                times.append(self.call("score", options)[0])
        except TimeoutError:
            return Timing("stopped", limit)
        except ContestantError as error:
            return Timing("failed", failure=str(error))
        return Timing("finished", min(times), added_bytes)

    def extrapolate(self, budget: float) -> float:
        """Predicts the time of a whole run from a sample that takes about `budget` seconds."""
        vertices = self.network.vertices
        sources = shuffled_vertices(self.network)
        # A call's fixed cost must not be multiplied up: that would slow the peer on paper.
        base = min(4, vertices)
        fixed = min(self.call("sample", sources[:base]) for _ in range(2))
        count, seconds = base, fixed
        while count < vertices and seconds < max(budget / 2, 2 * fixed):
            count = min(vertices, count * max(2, min(8, int(budget / seconds))))
            seconds = self.call("sample", sources[:count])
        seconds = min(seconds, self.call("sample", sources[:count]))
        if count == vertices:
            return float(seconds)
        return float(fixed + (seconds - fixed) * (vertices - base) / (count - base))

    def scores(self) -> Floats:
        return np.asarray(self.call("scores"))

    def _receive(self, limit: float | None) -> Any:
        try:
            answered = self._pipe.poll(limit)
            answer = self._pipe.recv() if answered else None
        except (EOFError, OSError):
            raise ContestantError("its process died") from None
        if not answered:
            self.stop()
            raise TimeoutError
        if isinstance(answer, ContestantError):
            raise answer
        return answer


def shuffled_vertices(network: Network) -> list[int]:
    """In runs of consecutive vertices, as a whole run takes them.

    Similar searches in a row train the branch predictor: on a river network, single random sources
    would make igraph look three times as slow as it is.
    """
    run, vertices = 16, network.vertices
    firsts = np.random.default_rng(0).permutation(range(0, vertices, run))
    return [v for first in firsts for v in range(first, min(first + run, vertices))]


def difference(scores: Floats, reference: Floats) -> float:
    """The largest relative difference; absolute for scores below one path."""
    return float(np.max(np.abs(scores - reference) / np.maximum(np.abs(reference), 1), initial=0))


def _serve(
    pipe: Connection,
    environment: dict[str, str],
    library: Path | None,
    kind: type[Contestant],
    network: Network,
    threads: int,
) -> None:
    os.environ.update(environment)
    try:
        if library:
            sys.path.insert(0, str(library))
            if library not in Path(str(import_module("adaptivebc").__file__)).parents:
                raise ImportError(f"adaptivebc was not imported from {library}")
        stopwatch = Stopwatch(kind, network, threads)
        pipe.send(None)
        while True:
            method, arguments = pipe.recv()
            pipe.send(getattr(stopwatch, method)(*arguments))
    except (EOFError, KeyboardInterrupt):
        return
    except Exception as error:
        pipe.send(ContestantError(f"{type(error).__name__}: {error}"))
