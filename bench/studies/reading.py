"""Studies of what Python spends on reading a graph, and on being imported."""

from __future__ import annotations

import os
import subprocess
import sys
import time
import timeit
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any
from unittest.mock import patch

from .. import commits
from ..contestants import Ours
from ..report import show_factor, show_seconds
from ..runner import Runner
from ..settings import Settings
from ..timing import Rows

_TURNS = 15

_TIMED_IMPORT = """
import time, networkx
start = time.perf_counter()
import adaptivebc
print(time.perf_counter() - start)
"""


def reading(settings: Settings) -> Rows:
    """making a Network, and the time in Python before a call's job starts"""
    library = import_module("adaptivebc")
    yield ["Graph", "from_networkx", "from_edges", "Before the job: NetworkX graph", "Network"]
    for network in settings.networks():
        graph, columns = network.to_networkx(), (network.tails, network.heads, network.lengths)
        makers = [
            partial(library.Network.from_networkx, graph, network.weight),
            partial(library.Network.from_edges, *columns, directed=network.directed),
        ]
        score = partial(library.betweenness_centrality, cutoff=1)
        seconds = [
            *(min(timeit.repeat(make, number=1, repeat=3)) for make in makers),
            _before_the_job(partial(score, graph, weight=network.weight)),
            max(_before_the_job(partial(score, make())) for make in makers),
        ]
        yield [network.name, *map(show_seconds, seconds)]


def _before_the_job(call: Callable[[], Any]) -> float:
    """The time of one call, so a Network has nothing cached from an earlier one."""
    with patch("adaptivebc._run.job._start_scores", side_effect=InterruptedError):
        start = time.perf_counter()
        try:
            call()
        except InterruptedError:
            return time.perf_counter() - start
    raise SystemExit("The call started no job.")


def commit_reading(settings: Settings) -> Rows:
    """the import, and calls with cutoff=0, which do little but read, beside the commit --against"""
    libraries = (None, commits.build(settings.against))
    yield ["Step", "Time", settings.against, "Faster"]
    yield _race("import, after NetworkX", [partial(_time_import, each) for each in libraries])
    for network in settings.networks():
        with ExitStack() as stack:
            runners = [
                stack.enter_context(Runner(Ours, network, settings.threads, library=library))
                for library in libraries
            ]
            for runner in runners:
                runner.wait()
            yield _race(network.name, [partial(_time_call, runner) for runner in runners])


def _race(name: str, timers: list[Callable[[], float]]) -> list[str]:
    turns = [[timer() for timer in timers] for _ in range(_TURNS)]
    ours, theirs = map(min, zip(*turns, strict=True))
    return [name, show_seconds(ours), show_seconds(theirs), show_factor(theirs / ours)]


def _time_call(runner: Runner) -> float:
    return float(runner.call("score", {"cutoff": 0})[0])


def _time_import(library: Path | None) -> float:
    # Compiled modules are kept, as they are for an installed package.
    environment = os.environ | {"PYTHONPATH": str(library or ""), "PYTHONDONTWRITEBYTECODE": ""}
    return float(subprocess.check_output([sys.executable, "-c", _TIMED_IMPORT], env=environment))


STUDIES = (reading, commit_reading)
