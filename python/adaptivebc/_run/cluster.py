"""Scoring on a Dask cluster: plan here, run and add up the shards there, finish here.

The work is an ordinary task graph, so Dask itself balances it, repeats what a dead worker took
with it, and frees everything once no future is left.
"""

import math
import pickle
import pkgutil
import time
import uuid
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from .._common.version import __version__
from .._native import Problem
from .job import Job, Report
from .options import Client

try:
    import dask.config
    import distributed
except ImportError as error:
    raise ImportError("client= needs Dask; install adaptivebc with its extra, [dask]") from error

from .worker import Capacity, Replica, Sums, capacity, check_version, run_shard

_Result = TypeVar("_Result")

_POLL_SECONDS = 0.02
_SHARDS_PER_SUM = 4
# There is one attempt for each of these waits, which comes before it. Workers need a moment to give
# back the memory of an earlier run.
_SETTLING_SECONDS = 0, 0.3, 2
# A worker receives the problem, holds it pickled, and unpickles it.
_COPIES_OF_PROBLEM = 3
# A plan gets a little less than the room, so that it still fits when the workers come to it.
_SHARE_OF_ROOM = 0.95
# Sending a shard's result and adding it takes about this long, and so much more for each number.
_SECONDS_PER_SHARD = 0.005
_SECONDS_PER_NUMBER = 5e-8
# With several shards for each thread, a thread that is done early finds more to do.
_LEAST_SHARDS_PER_THREAD = 4


def score(
    problem: Problem, client: Client, report: Report, read: Callable[[Job], _Result]
) -> _Result:
    """Run the problem on the client's workers, and return what read takes from the result."""
    _check_client(client)
    # At any time a smaller worker may join, and memory may be taken or freed. So a shortage is
    # worth another attempt even if the workers then report the same room as before.
    for seconds in _SETTLING_SECONDS:
        time.sleep(seconds)
        threads, room = _survey(client, problem, report)
        try:
            return _score_within(replace(problem, memory_limit=room), client, threads, report, read)
        except MemoryError as error:
            shortage = str(error)
    raise MemoryError(
        f"{shortage}; a plan must fit the client, and every worker below the share of its "
        "memory_limit at which Dask pauses it"
    )


def _survey(client: Client, problem: Problem, report: Report) -> tuple[int, int]:
    """Return the number of the workers' threads, and a memory limit that fits every worker.

    The limit is 0 if no worker has one.
    """
    while not (workers := _capacities(client)):
        # Only a waiting task makes an adaptive cluster start a worker.
        summons = client.submit(int, key=f"adaptivebc-summons-{uuid.uuid4().hex}")
        try:
            while not summons.done():
                report(0.0)
                time.sleep(_POLL_SECONDS)
        finally:
            summons.release()
    workers = [each for each in workers if not each.is_paused] or workers
    threads = sum(each.threads for each in workers)
    rooms = [each.room for each in workers if each.room is not None]
    if not rooms:
        return threads, 0
    room = int(_SHARE_OF_ROOM * min(rooms)) - _COPIES_OF_PROBLEM * problem.buffer_bytes()
    return threads, max(1, room)


def _capacities(client: Client) -> list[Capacity]:
    """Check that every worker has our version, and ask each what it has room for."""
    # The first question uses only the standard library, since a worker may lack adaptivebc.
    versions = _ask(client, pkgutil.resolve_name, "adaptivebc:__version__")
    for address, version in versions.items():
        check_version(address, version, __version__)
    answers = list(_ask(client, capacity).values())
    for answer in answers:
        if isinstance(answer, Exception):
            raise answer
    return answers


def _ask(client: Client, *call: object) -> dict[str, Any]:
    """Make a call on each worker, and return its answer or exception, unless it has just died."""
    answers = client.run(*call, on_error="return")
    return {address: each for address, each in answers.items() if not isinstance(each, OSError)}


def _score_within(
    problem: Problem, client: Client, threads: int, report: Report, read: Callable[[Job], _Result]
) -> _Result:
    """Make one attempt, within the problem's memory limit."""
    with Job.start_plan(problem) as plan:
        plan.wait(lambda _: report(0.0))
        description = plan.describe()
        count = _shard_count(description, threads)
        replica = Replica(
            f"adaptivebc-problem-{uuid.uuid4().hex}",
            __version__,
            pickle.dumps(replace(problem, recipe=description["recipe"])),
            description["bytes"],
        )
        with _Run(client, replica, count) as run:
            # Finishing needs the preprocessing too. A shard beyond the last task does only that.
            tasks = description["tasks"]
            with plan.start_shard(tasks, tasks + 1, problem.threads) as empty:
                empty.wait(lambda _: report(run.fraction()))
            sums = run.result(report)
        with plan.start_finish(sums) as finish:
            finish.wait(lambda _: report(1.0))
            return read(finish)


def _check_client(client: Client) -> None:
    if not isinstance(client, distributed.Client):
        raise TypeError(f"client is {client!r}; it must be a dask.distributed.Client, or None")
    if client.asynchronous:
        raise ValueError("client is asynchronous; pass one made without asynchronous=True")
    if client.status != "running":
        raise ValueError(f"client is {client.status}; pass one that is connected")


def _shard_count(description: dict[str, Any], threads: int) -> int:
    """Balance the wait for the last shard against the cost of sending and adding each result.

    The wait takes work / count, and the results take overhead * count / threads. The sum of the two
    is least at the count for which they are equal.
    """
    work = description["seconds"] * description["threads"]
    numbers = description["vertices"] + description["edges"]
    overhead = _SECONDS_PER_SHARD + _SECONDS_PER_NUMBER * numbers
    balanced = int(math.sqrt(work * threads / overhead))
    tasks: int = description["tasks"]
    return max(1, min(tasks, max(_LEAST_SHARDS_PER_THREAD * threads, balanced)))


class _Run:
    """The shards of one problem on the cluster. The end of a with statement stops them."""

    def __init__(self, client: Client, replica: Replica, count: int) -> None:
        graph, total, shards = _task_graph(replica, count)
        # The problem travels inside the graph, whatever its size, because the scheduler can then
        # restore it. Scattered data would die with the workers that hold it.
        with dask.config.set({"distributed.admin.large-graph-warning-threshold": 2**63}):
            self._total, *self._pending = client.get(graph, [total, *shards], sync=False)
        self._count = count

    def __enter__(self) -> "_Run":
        return self

    def __exit__(self, *exception: object) -> None:
        for future in (self._total, *self._pending):
            future.release()

    def fraction(self) -> float:
        """Return the fraction done, and drop finished shards so that workers can free them."""
        self._pending = [shard for shard in self._pending if not shard.done()]
        return 1 - len(self._pending) / self._count

    def result(self, report: Report) -> Sums:
        """Wait for the total of all shards."""
        while not self._total.done():
            report(self.fraction())
            time.sleep(_POLL_SECONDS)
        return np.ascontiguousarray(self._total.result())


def _task_graph(
    replica: Replica, count: int
) -> tuple[dict[Hashable, object], Hashable, list[Hashable]]:
    """Return the graph, the key of the total, and the keys of the shards.

    Results are added in a tree. That spreads the traffic over the workers, and fixes the order of
    the additions whatever the order of arrival.
    """
    token = uuid.uuid4().hex
    shards: list[Hashable] = [(f"adaptivebc-shard-{token}", index) for index in range(count)]
    # As the result of a task, the replica is copied between workers, not sent with every shard.
    graph: dict[Hashable, object] = {replica.key: (partial(replace, replica),)}
    for index, shard in enumerate(shards):
        graph[shard] = (run_shard, replica.key, index, count)
    level = shards
    while level is shards or len(level) > 1:  # Even a single shard gets a sum above it.
        terms = level
        level = []
        for first in range(0, len(terms), _SHARDS_PER_SUM):
            level.append((f"adaptivebc-sum-{token}", len(graph)))
            graph[level[-1]] = (_add, *terms[first : first + _SHARDS_PER_SUM])
    return graph, level[0], shards


def _add(first: Sums, *others: Sums) -> Sums:
    total = first.copy()
    for other in others:
        total += other
    return total
