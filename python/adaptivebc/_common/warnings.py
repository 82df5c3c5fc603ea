"""Warnings about likely slips."""

import inspect
import warnings


def warn(message: str) -> None:
    """Attribute it to the first caller outside this package and NetworkX."""
    frame, level = inspect.currentframe(), 1
    while frame is not None:
        # NetworkX compiles its decorators at run time, into frames that belong to no module.
        package = frame.f_globals.get("__name__", "networkx").partition(".")[0]
        if package not in ("adaptivebc", "networkx"):
            break
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
