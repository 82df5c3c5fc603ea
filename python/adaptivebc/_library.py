"""Loads the Go library on its first use, and again in a forked child.

A fork copies only the thread that calls it, so the Go runtime that a child inherits has lost its
threads and cannot run anything.
"""

import ctypes
import os
import sys
import threading

from ._header import ABI_REVISION

_SUFFIX = {"darwin": "dylib", "win32": "dll"}.get(sys.platform, "so")
PATH = os.path.join(os.path.dirname(os.path.abspath(__file__)), f"libadaptivebc.{_SUFFIX}")

_MIB = 1 << 20
# As it starts, the Go runtime maps nearly this much address space and data, and also the stacks of
# its first threads. If it cannot, it ends the whole process, so the limits are checked beforehand.
_ADDRESS_SPACE_TO_START = 1808 * _MIB
_DATA_TO_START = 64 * _MIB
_THREADS_TO_START = 6
# A thread is assumed to get a stack of this size if `ulimit -s` sets no limit.
_USUAL_STACK = 8 * _MIB

_REINSTALL = (
    "Reinstall adaptivebc with pip on this machine, which builds the library; "
    "in a checkout, run `pip install ./python`."
)

_lock = threading.Lock()
_library: ctypes.CDLL | None = None
# This tells whether this process, or one that it was forked from, has opened the file at PATH.
_original_is_taken = False


def load() -> ctypes.CDLL:
    """Return the library whose runtime lives in this process."""
    global _library
    if _library is None:
        with _lock:
            if _library is None:
                _library = _open()
    return _library


def is_alive(library: ctypes.CDLL) -> bool:
    """Tell whether the library was loaded here, rather than inherited through a fork."""
    return library is _library


def _forget_parent() -> None:
    global _library, _lock
    _library, _lock = None, threading.Lock()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_forget_parent)


def _open() -> ctypes.CDLL:
    """Open the library, or raise an error that says what to do about it."""
    global _original_is_taken
    if not os.path.exists(PATH):
        raise ImportError(f"adaptivebc's library {PATH} is missing. {_REINSTALL}")
    _check_limits()
    needs_copy = _original_is_taken
    _original_is_taken = True
    try:
        library = _open_copy() if needs_copy else ctypes.CDLL(PATH)
        revision = library.adaptivebc_abi_revision()
    except (OSError, AttributeError) as error:
        _original_is_taken = needs_copy
        raise ImportError(
            f"adaptivebc cannot load its library {PATH}: {error}. {_advice(error)}"
        ) from error
    if revision < ABI_REVISION:
        raise ImportError(
            f"adaptivebc needs revision {ABI_REVISION} of its library, "
            f"but {PATH} has revision {revision}. {_REINSTALL}"
        )
    return library


def _open_copy() -> ctypes.CDLL:
    """Start a second Go runtime, since the threads of the parent's did not survive the fork.

    For the same file the system's loader would return the dead runtime, so this opens a copy.
    """
    import shutil
    import tempfile

    def open_in(folder: str | None) -> ctypes.CDLL:
        with (
            open(PATH, "rb") as original,
            tempfile.NamedTemporaryFile(prefix="libadaptivebc-", dir=folder) as copy,
        ):
            shutil.copyfileobj(original, copy)
            copy.flush()
            return ctypes.CDLL(copy.name)

    try:
        return open_in(None)
    except OSError:  # The temporary folder may be full, or mounted noexec.
        return open_in(os.path.dirname(PATH))


def _advice(error: Exception) -> str:
    if _original_is_taken:
        return (
            "A forked process loads a temporary copy of it: set TMPDIR to a writable folder that "
            "allows execution, or start processes with the 'spawn' method."
        )
    if "initial-exec TLS" in str(error):
        return "Go libraries cannot be loaded on musl (Alpine); use a system with glibc."
    return f"It may be damaged, or built for another system. {_REINSTALL}"


def _check_limits() -> None:
    """Raise MemoryError if a `ulimit` leaves the Go runtime too little room to start."""
    if sys.platform == "linux":
        import resource

        stack, _ = resource.getrlimit(resource.RLIMIT_STACK)
        stacks = _THREADS_TO_START * (_USUAL_STACK if stack == resource.RLIM_INFINITY else stack)
        for kind, ulimit_flag, noun, status_field, needed in (
            (resource.RLIMIT_AS, "-v", "address space", b"VmSize:", _ADDRESS_SPACE_TO_START),
            (resource.RLIMIT_DATA, "-d", "data segment", b"VmData:", _DATA_TO_START),
        ):
            limit, _ = resource.getrlimit(kind)
            if limit == resource.RLIM_INFINITY:
                continue
            used = _bytes_in_use(status_field)
            if limit - used < needed + stacks:
                raise MemoryError(
                    f"adaptivebc needs {(needed + stacks) // _MIB} MiB of {noun} to load, but "
                    f"`ulimit {ulimit_flag}` allows {limit // _MIB} MiB "
                    f"and {used // _MIB} MiB are in use. "
                    "Raise the limit; little of that space is ever backed by memory."
                )


def _bytes_in_use(status_field: bytes) -> int:
    """Read a size from Linux's status of this process, which has lines like "VmSize: 9000 kB"."""
    try:
        with open("/proc/self/status", "rb") as lines:
            sizes = [line.split()[1] for line in lines if line.startswith(status_field)]
    except OSError:
        return 0
    return 1024 * sum(map(int, sizes))
