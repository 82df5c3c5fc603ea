"""Studies of how a call uses its host: threads, Ctrl-C and Dask."""

from __future__ import annotations

import os
import signal
import threading
import time
from contextlib import suppress
from dataclasses import replace
from importlib import import_module

import numpy as np

from .. import generate
from ..contestants import Contestant, OursFromEdges
from ..report import show_seconds, show_time
from ..runner import NO_LIMIT, difference
from ..settings import Settings
from ..timing import Rows, ratio, take_turns, time_here


def threads(settings: Settings) -> Rows:
    """one thread against two"""
    yield ["Graph", "One thread", "Two threads", "Gain"]
    for network in settings.networks():
        one, two = take_turns(network, settings, NO_LIMIT, [{"threads": 1}, {"threads": 2}])
        yield [network.name, show_time(one), show_time(two), ratio(one, two)]


def interrupt(settings: Settings) -> Rows:
    """how long Ctrl-C takes to raise KeyboardInterrupt, early and late in a call"""
    yield ["Graph", "Engine", "Interrupts", "Median", "Worst"]
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
    streets = generate.streets(settings.size(1_000_000))
    cases = [(streets, engine) for engine in ("auto", "chain", "search", "sweep")]
    cases.append((replace(generate.social(settings.size(100_000)), name="social"), "auto"))
    cases.append((generate.path(settings.size(10_000_000)), "auto"))
    OursFromEdges(generate.path(3), settings.threads).score()
    for network, engine in cases:
        contestant = OursFromEdges(network, settings.threads)
        delays = (0.01, 0.03, 0.1, 0.2, 0.4, 0.8, 2.0)
        waits = [_interrupt_after(delay, contestant, engine) for delay in delays]
        landed = [wait for wait in waits if wait is not None]
        figures = [float(np.median(landed)), max(landed)] if landed else []
        shown = [show_seconds(figure) for figure in figures] or ["-", "-"]
        yield [network.name, engine, str(len(landed)), *shown]


def dask(settings: Settings) -> Rows:
    """two one-thread Dask workers on this machine against two local threads"""
    distributed = import_module("distributed")  # Slow to import, and only needed here.
    yield ["Vertices", "Two threads", "Two workers", "Speed kept", "Difference"]
    network = generate.social(settings.size(100_000))
    local, local_scores = time_here(OursFromEdges(network, 2))
    cluster = distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, distributed.Client(cluster) as client:
        OursFromEdges(generate.social(100), 1).score(client=client)
        spread, spread_scores = time_here(OursFromEdges(network, 1), client=client)
    yield [
        f"{network.vertices:,}",
        show_seconds(local),
        show_seconds(spread),
        f"{local / spread:.0%}",
        f"{difference(spread_scores, local_scores):.0e}",
    ]


def _interrupt_after(delay: float, contestant: Contestant, engine: str) -> float | None:
    """Seconds from a SIGINT to KeyboardInterrupt, or None if the call was over before it."""
    # Counting from when the signal is due includes any time that the timer waits for the GIL.
    timer = threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT))
    due = time.perf_counter() + delay
    try:
        timer.start()
        with suppress(MemoryError):  # A forced engine may refuse the graph.
            contestant.score(engine=engine)
        timer.cancel()
        timer.join()
    except KeyboardInterrupt:
        return time.perf_counter() - due
    return None


STUDIES = (threads, interrupt, dask)
