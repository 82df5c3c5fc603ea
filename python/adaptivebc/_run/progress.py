"""Shows a run's progress as the keyword `progress` asks.

A callable gets the fraction that is done. True shows a bar, and False shows nothing. None shows a
bar only if the run is long and somebody is likely to be watching.
"""

import sys
import time
from typing import Any

from .job import Report
from .options import Progress

_SECONDS_BEFORE_BAR = 2.0


class Meter:
    """Shows one run. Leaving its with statement reports 1, or closes the bar after a failure."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._started = time.monotonic()
        self._fraction = 0.0
        self._bar: Any = None

    def __enter__(self) -> Report:
        return self._report

    def __exit__(self, failure: type[BaseException] | None, *details: object) -> None:
        try:
            if failure is None:
                self._show(1.0)
        finally:
            if self._bar is not None:
                self._bar.close()

    def pause(self) -> None:
        """Clear the bar while the user's own code runs. It returns when it is due again."""
        if self._bar is not None:
            self._bar.leave = False
            self._bar.close()
            self._bar = None

    def resume(self) -> None:
        """Start the wait for the bar afresh, since the pause was not our time."""
        self._started = time.monotonic()

    def _report(self, fraction: float) -> None:
        """Show a fraction. What is shown never falls, and reaches 1 only when the run has ended."""
        if fraction < 1:
            self._fraction = max(self._fraction, fraction)
        self._show(self._fraction)

    def _show(self, fraction: float) -> None:
        if callable(self._progress):
            self._progress(fraction)
        elif self._bar is not None:
            # Increments might add up to just under 1, which tqdm would show as a failure.
            self._bar.n = fraction
            self._bar.update(0)
        elif sys.stderr is not None and self._is_bar_due(fraction):
            self._bar = _open_bar(fraction, self._started, leave=bool(self._progress))

    def _is_bar_due(self, fraction: float) -> bool:
        if self._progress is not None:
            return bool(self._progress)
        is_long = time.monotonic() - self._started >= _SECONDS_BEFORE_BAR
        return is_long and fraction < 1 and _is_watched()


def _is_watched() -> bool:
    """Tell whether standard error is a terminal or a notebook."""
    if _is_notebook():
        return True
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):  # It may be closed, or a logger's stand-in.
        return False


def _is_notebook() -> bool:
    return type(sys.stderr).__module__.startswith("ipykernel.")


def _can_show_widget() -> bool:
    """A process forked from a kernel can write text to the notebook, but nothing else."""
    if not _is_notebook():
        return False
    from multiprocessing import parent_process

    from tqdm import notebook

    has_ipywidgets = getattr(notebook, "IProgress", None) is not None
    return has_ipywidgets and parent_process() is None


def _open_bar(fraction: float, started: float, leave: bool) -> Any:
    from tqdm import std

    base: Any = std.tqdm
    if is_widget := _can_show_widget():
        from tqdm.notebook import tqdm as base

    class Bar(base):  # type: ignore[misc]
        monitor_interval = 0  # The monitor would be a thread left running in the user's process.

        @property
        def format_dict(self) -> Any:
            """Add the age of the run, which started before its bar did."""
            return super().format_dict | {"age": self.format_interval(time.monotonic() - started)}

        def close(self) -> None:
            super().close()
            if is_widget and not self.leave:
                self.container.close()  # tqdm would keep one that is unfinished.

    # Use only tqdm's lock for threads. Making its lock for processes would settle the start method
    # of multiprocessing, which the user could then no longer choose.
    Bar.set_lock(std.TqdmDefaultWriteLock.th_lock)  # type: ignore[attr-defined]
    return Bar(
        desc="adaptivebc",
        total=1.0,
        initial=fraction,
        leave=leave,
        miniters=0,
        smoothing=0,
        bar_format="{l_bar}{bar}| {age} elapsed, {remaining} left",
    )
