"""Loading the Go library: on first use, and afresh in a forked child."""

import ctypes
import os
import sys
import threading

ABI_REVISION = 3

_SUFFIX = {"darwin": "dylib", "win32": "dll"}.get(sys.platform, "so")
PATH = os.path.join(os.path.dirname(os.path.abspath(__file__)), f"libadaptivebc.{_SUFFIX}")

# The Go runtime maps most of this as it starts, beside the stacks of its first threads, and ends
# the process if it cannot.
_ADDRESS_SPACE, _DATA, _FIRST_THREADS = 1808 << 20, 64 << 20, 6
_USUAL_STACK = 8 << 20

_REINSTALL = (
    "Reinstall adaptivebc with pip on this machine, which builds the library; "
    "in a checkout, run `pip install ./python`."
)

_lock = threading.Lock()
_library: ctypes.CDLL | None = None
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
    global _original_is_taken
    if not os.path.exists(PATH):
        raise ImportError(f"adaptivebc's library {PATH} is missing. {_REINSTALL}")
    _check_limits()
    needs_copy, _original_is_taken = _original_is_taken, True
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

    The loader hands back the dead one for the same file, so this takes another.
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
    if sys.platform == "linux":
        import resource

        stack, _ = resource.getrlimit(resource.RLIMIT_STACK)
        stacks = _FIRST_THREADS * (_USUAL_STACK if stack == resource.RLIM_INFINITY else stack)
        for kind, flag, noun, field, needed in (
            (resource.RLIMIT_AS, "-v", "address space", b"VmSize:", _ADDRESS_SPACE + stacks),
            (resource.RLIMIT_DATA, "-d", "data segment", b"VmData:", _DATA + stacks),
        ):
            limit, _ = resource.getrlimit(kind)
            if limit != resource.RLIM_INFINITY and limit - (used := _mapped(field)) < needed:
                raise MemoryError(
                    f"adaptivebc needs {needed >> 20} MiB of {noun} to load, but "
                    f"`ulimit {flag}` allows {limit >> 20} MiB and {used >> 20} MiB are in use. "
                    "Raise the limit; little of that space is ever backed by memory."
                )


def _mapped(field: bytes) -> int:
    try:
        with open("/proc/self/status", "rb") as lines:
            return sum(int(line.split()[1]) << 10 for line in lines if line.startswith(field))
    except OSError:
        return 0
