"""What happens on a Dask worker: how much it has room for, and its shards of a problem."""

import asyncio
import pickle
import threading
import time
import traceback
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import distributed
import numpy as np
from numpy.typing import NDArray

from .. import _library
from .._common.version import __version__
from .job import Job

Sums: TypeAlias = NDArray[np.float64]

_POLL_SECONDS = 0.05
# A worker waits this long for room. Dask resumes a paused worker as soon as its memory is below the
# threshold, when it may still be falling.
_PATIENCE_SECONDS = 3
# Dask pauses a worker at this share of its limit by default. A worker that is set never to pause is
# held to it too, since it may still be killed.
_PAUSE_FRACTION = 0.8
# The plan gets this share of the free memory. The rest holds results that wait to be added.
_SHARE_FOR_PLAN = 0.85


class Capacity(NamedTuple):
    """What one worker can take on."""

    threads: int
    room: int | None  # The bytes that a plan may take, if there is a limit.
    is_paused: bool


def capacity(dask_worker: Any) -> Capacity:
    """Measure a worker, which Dask passes in for a parameter of this name.

    Dask counts the whole process, and starts no task once that passes a share of the limit.
    """
    _library.load()  # The library's own memory must be part of what is counted.
    manager = dask_worker.memory_manager
    room = None
    if manager.memory_limit:
        ceiling = manager.memory_limit * (manager.memory_pause_fraction or _PAUSE_FRACTION)
        room = max(1, int(_SHARE_FOR_PLAN * (ceiling - dask_worker.monitor.get_process_memory())))
    return Capacity(dask_worker.state.nthreads, room, _is_paused(dask_worker))


def check_version(address: str, theirs: object, ours: str) -> None:
    """Raise unless the versions agree. For a worker without adaptivebc, theirs is an exception."""
    if theirs != ours:
        found = f"has version {theirs} of" if isinstance(theirs, str) else "cannot import"
        raise RuntimeError(
            f"the worker at {address} {found} adaptivebc; install version {ours} on every worker"
        )


@dataclass(frozen=True)
class Replica:
    """A problem in the form in which it travels to the workers. Dask holds it under the key."""

    key: str
    version: str
    pickled_problem: bytes
    needed: int  # The bytes that the plan takes on the client.


class _Slot:
    """Holds a worker's plan for a replica, and a semaphore for the threads that fit in memory.

    Inside the replica, the plan would be lost whenever Dask spills that to disk.
    """

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.planned: tuple[Job, threading.Semaphore] | None = None


# The key is the worker's address, since workers may share a process, and the replica's key.
_slots: dict[tuple[str, str], _Slot] = {}


def run_shard(replica: Replica, index: int, count: int) -> Sums:
    """Return the partial sums of one of count shards. This is the task that Dask runs."""
    try:
        return _run_shard(replica, index, count)
    except Exception as failure:
        # The variables of its frames would keep the plan until garbage is next collected.
        traceback.clear_frames(failure.__traceback__)
        raise


def _run_shard(replica: Replica, index: int, count: int) -> Sums:
    """Use one thread, as that is what Dask grants a task."""
    worker = distributed.get_worker()
    fresh = _Slot()
    slot = _slots.setdefault((worker.address, replica.key), fresh)
    if slot is fresh:
        worker.loop.add_callback(_free_when_done, worker, replica.key)
    with slot.lock:
        if slot.planned is None:
            slot.planned = _plan(worker, replica)
        plan, threads_that_fit = slot.planned
    with threads_that_fit, plan.start_shard(index, count, threads=1) as shard:
        shard.wait(_stop_if_unwanted)
        return np.frombuffer(shard.partial_sums(), dtype=np.float64)


def _plan(worker: Any, replica: Replica) -> tuple[Job, threading.Semaphore]:
    """Repeat the client's plan on this worker."""
    # The worker may have joined after the client checked the versions.
    check_version(worker.address, __version__, replica.version)
    problem = pickle.loads(replica.pickled_problem)
    # The recipe makes planning take as much as it did on the client, whatever the limit here.
    problem.memory_limit = _await_room(worker, replica.needed)
    problem.threads = worker.state.nthreads
    plan = Job.start_plan(problem)
    try:
        plan.wait(_stop_if_unwanted)
        return plan, threading.Semaphore(plan.describe()["threads"])
    except BaseException:
        plan.release()
        raise


def _await_room(worker: Any, needed: int) -> int:
    """Wait until the needed bytes are free, and return the room, or 0 if there is no limit.

    A short wait is worthwhile, because a failure costs the run all its finished shards.
    """
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while (room := capacity(worker).room) is not None and room < needed:
        if time.monotonic() >= deadline:
            raise MemoryError(
                f"the plan needs about {needed / 2**20:.1f} MiB of memory, but the worker "
                f"at {worker.address} has room for only {room / 2**20:.1f} MiB"
            )
        _stop_if_unwanted(0.0)
        time.sleep(_POLL_SECONDS)
    return room or 0


async def _free_when_done(worker: Any, key: str) -> None:
    """Free the worker's plan once Dask has dropped the replica.

    Free it also if the worker is stuck: paused for lack of memory, with no task that will free any.
    """
    try:
        while key in worker.data and worker.status != distributed.Status.closed:
            if _is_paused(worker) and not worker.active_keys:
                break
            await asyncio.sleep(_POLL_SECONDS)
    finally:
        del _slots[worker.address, key]


def _is_paused(worker: Any) -> bool:
    return bool(worker.status == distributed.Status.paused)


def _stop_if_unwanted(_fraction: float) -> None:
    """End the current task if it is cancelled. Dask only marks a running task as such."""
    worker = distributed.get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    if task is None or task.state == "cancelled":
        # Unlike an error, this does no harm if the task is wanted again later.
        raise distributed.Reschedule
