"""The ways in which studies time a contestant."""

from __future__ import annotations

import sys
import time
import timeit
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from . import install
from .contestants import Contestant, Ours, Peer
from .network import Floats, Network
from .report import show_factor, show_time
from .runner import NO_LIMIT, Runner, Timing, difference
from .settings import Settings

Rows = Iterator[list[str]]
Call = tuple[Network, dict[str, Any]]  # A graph, and the options to score it with.

_TURNS, _TURN_SECONDS = 15, 1.0
_LEAST_STEPS = 8  # of progress, before a call is extrapolated
_ONCE = 30  # A run of so many times the patience averages the noise out by itself.


def time_apart(
    kind: type[Contestant], network: Network, settings: Settings, **options: Any
) -> Timing:
    with Runner(kind, network, settings.threads) as runner:
        timing = runner.measure(settings.limit, **options)
    if timing.failure:
        print(f"{kind.name} failed on {network.name}: {timing.failure}", file=sys.stderr)
    return timing


def time_here(contestant: Contestant, **options: Any) -> tuple[float, Floats]:
    start = time.perf_counter()
    scores = contestant.score(**options)
    return time.perf_counter() - start, contestant.to_array(scores)


def take_turns(
    network: Network, settings: Settings, limit: float, variants: list[dict[str, Any]]
) -> list[Timing]:
    """The best time of our call with each variant of options."""
    return time_calls([(network, options) for options in variants], settings, limit)


def time_calls(calls: list[Call], settings: Settings, limit: float) -> list[Timing]:
    """The best time of each call. Taking turns lets a noisy machine slow them all alike."""
    with ExitStack() as stack:
        runners = [stack.enter_context(Runner(Ours, graph, settings.threads)) for graph, _ in calls]
        return time_runners(runners, [options for _, options in calls], limit)


def time_runners(
    runners: list[Runner],
    variants: list[dict[str, Any]],
    limit: float,
    patience: float = _TURN_SECONDS,
) -> list[Timing]:
    """The best time of each runner with its options, and the memory of its first run."""
    for runner in runners:
        runner.wait()
    best = [
        runner.measure(limit, repeats=1, **options)
        for runner, options in zip(runners, variants, strict=True)
    ]
    if max(timing.seconds * (timing.status == "finished") for timing in best) > _ONCE * patience:
        return best
    for turn in range(1, _TURNS):
        for i, (runner, options) in enumerate(zip(runners, variants, strict=True)):
            if best[i].status == "finished":
                timing = runner.measure(NO_LIMIT, repeats=1, **options)
                if timing.seconds < best[i].seconds:
                    best[i] = replace(timing, added_bytes=best[i].added_bytes)
        if turn >= 2 and best[0].seconds * turn > patience:
            break
    return best


def duel(
    peer: type[Peer],
    network: Network,
    settings: Settings,
    *,
    ours: type[Ours] = Ours,
    **options: Any,
) -> list[str]:
    """Our time, the peer's, their ratio, and the difference between the scores."""
    install.require(peer)
    timings, scores = [], []
    for kind in (ours, peer):
        with Runner(kind, network, settings.threads) as runner:
            timings.append(runner.measure(settings.limit, **options))
            if timings[-1].status == "finished":
                scores.append(runner.scores())
    own, theirs = timings
    agreement = f"{difference(*scores):.0e}" if len(scores) == 2 else "unchecked"
    return [show_time(own), show_time(theirs), ratio(theirs, own), agreement]


def best_times(*calls: Callable[[], object]) -> list[float]:
    """The best time of each call in this process, taking turns."""
    turns: list[list[float]] = []
    while len(turns) < 3 or (len(turns) < _TURNS and sum(map(sum, turns)) < _TURN_SECONDS):
        turns.append([timeit.timeit(call, number=1) for call in calls])
    return list(map(min, zip(*turns, strict=True)))


def best_run(call: Callable[[], Any]) -> tuple[float, Any]:
    """The best time of a call in this process, and its result. A long one is not repeated."""
    times: list[float] = []
    while len(times) < _TURNS and sum(times) < 2 * _TURN_SECONDS:
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return min(times), result


class _LongEnoughError(Exception):
    """Ends a call, with the time that all of it would take."""


def extrapolated_time(call: Callable[..., object], patience: float) -> float:
    """The time of a function of the library. If it outlasts the patience, its progress tells."""

    def watch(fraction: float) -> None:
        elapsed = time.perf_counter() - start
        if fraction > (steps[-1][1] if steps else 0):
            steps.append((elapsed, fraction))
        if elapsed > patience and len(steps) >= _LEAST_STEPS and fraction < 1:
            (before, earlier), (after, later) = steps[len(steps) // 2], steps[-1]
            raise _LongEnoughError(after + (1 - later) * (after - before) / (later - earlier))

    times: list[float] = []
    while len(times) < 3 and sum(times) < patience / 4:
        steps: list[tuple[float, float]] = []
        start = time.perf_counter()
        try:
            call(progress=watch)
        except _LongEnoughError as stop:
            return float(stop.args[0])
        times.append(time.perf_counter() - start)
    return min(times)


def ratio(above: Timing, below: Timing) -> str:
    if below.status != "finished" or above.status == "failed":
        return "-"
    return "> " * (above.status == "stopped") + show_factor(above.seconds / below.seconds)
