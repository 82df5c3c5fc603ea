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
# Dask resumes a worker as soon as its memory is below the pause, though it may still be falling.
_PATIENCE_SECONDS = 3
# Dask's default, for a worker that never pauses but may still be killed.
_PAUSE_FRACTION = 0.8
# The rest is for the results of shards, while they wait to be added.
_SHARE_FOR_PLAN = 0.85


class Capacity(NamedTuple):
    threads: int
    room: int | None  # The bytes that a plan may take, if there is a limit.
    is_paused: bool


def capacity(dask_worker: Any) -> Capacity:
    """Dask counts the whole process, and starts no task once that passes a share of the limit."""
    _library.load()
    manager, room = dask_worker.memory_manager, None
    if manager.memory_limit:
        ceiling = manager.memory_limit * (manager.memory_pause_fraction or _PAUSE_FRACTION)
        room = max(1, int(_SHARE_FOR_PLAN * (ceiling - dask_worker.monitor.get_process_memory())))
    return Capacity(dask_worker.state.nthreads, room, _is_paused(dask_worker))


def check_version(address: str, theirs: object, ours: str) -> None:
    if theirs != ours:
        found = f"has version {theirs} of" if isinstance(theirs, str) else "cannot import"
        raise RuntimeError(
            f"the worker at {address} {found} adaptivebc; install version {ours} on every worker"
        )


@dataclass(frozen=True)
class Replica:
    """The problem as it travels, and as Dask holds it under the key."""

    key: str
    version: str
    pickled_problem: bytes
    needed: int  # The bytes that the plan takes on the client.


class _Slot:
    """A worker's plan for a replica. Inside the replica, it would be lost whenever Dask spills."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.planned: tuple[Job, threading.Semaphore] | None = None


# By the worker's address, as several may share a process, and the replica's key.
_slots: dict[tuple[str, str], _Slot] = {}


def run_shard(replica: Replica, index: int, count: int) -> Sums:
    try:
        return _run_shard(replica, index, count)
    except Exception as failure:
        # The variables of its frames would keep the plan until garbage is next collected.
        traceback.clear_frames(failure.__traceback__)
        raise


def _run_shard(replica: Replica, index: int, count: int) -> Sums:
    """Use one thread, as that is what Dask grants a task."""
    worker, fresh = distributed.get_worker(), _Slot()
    slot = _slots.setdefault((worker.address, replica.key), fresh)
    if slot is fresh:
        worker.loop.add_callback(_free_when_done, worker, replica.key)
    with slot.lock:
        plan, threads_that_fit = slot.planned = slot.planned or _plan(worker, replica)
    with threads_that_fit, plan.start_shard(index, count, threads=1) as shard:
        shard.wait(_stop_if_unwanted)
        return np.frombuffer(shard.partial_sums(), dtype=np.float64)


def _plan(worker: Any, replica: Replica) -> tuple[Job, threading.Semaphore]:
    check_version(worker.address, __version__, replica.version)  # It may be new.
    problem = pickle.loads(replica.pickled_problem)
    # The recipe makes planning take as much as it did on the client, whatever the limit here.
    problem.threads, problem.memory_limit = (
        worker.state.nthreads,
        _await_room(worker, replica.needed),
    )
    plan = Job.start_plan(problem)
    try:
        plan.wait(_stop_if_unwanted)
        return plan, threading.Semaphore(plan.describe()["threads"])
    except BaseException:
        plan.release()
        raise


def _await_room(worker: Any, needed: int) -> int:
    """Return the room, or 0 if there is no limit. To fail costs the run all its finished shards."""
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
    """Or when the worker is stuck: paused for lack of memory, with nothing running to free any."""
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
    """Dask cannot stop a running task, but marks it as cancelled."""
    worker = distributed.get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    if task is None or task.state == "cancelled":
        raise distributed.Reschedule  # Unlike an error, harmless should it be wanted again.
