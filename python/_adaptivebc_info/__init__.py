"""Describes the adaptivebc backend. Every `import networkx` runs this, so it stays light.

It must not import the package adaptivebc, which imports NetworkX in turn.
"""

import os
from collections.abc import Callable

from .functions import entries

_OFF = "0", "false", "no", "off"
_ON = "1", "true", "yes", "on"


def _read_switch(text: str) -> bool:
    if text not in _OFF + _ON:
        raise ValueError(f"{text!r} is neither on nor off")
    return text in _ON


def _read_environment() -> dict[str, object]:
    """Read the ADAPTIVEBC_* variables that are set.

    An error here would break `import networkx`, so a bad value stays text, for a call to refuse.
    """
    readers: dict[str, Callable[[str], object]]
    readers = {"threads": int, "engine": str, "tolerance": float, "progress": _read_switch}
    settings: dict[str, object] = {}
    for name, read in readers.items():
        if text := os.environ.get(f"ADAPTIVEBC_{name.upper()}", "").strip():
            try:
                settings[name] = read(text.lower())
            except ValueError:
                settings[name] = text
    return settings


FROM_ENVIRONMENT = _read_environment()


def get_info() -> dict[str, object]:
    """Return the description that NetworkX asks each backend for."""
    return {
        "backend_name": "adaptivebc",
        "project": "adaptivebc",
        "package": "adaptivebc",
        "short_summary": "Fast exact betweenness centrality.",
        "default_config": {
            "threads": None,
            "engine": "auto",
            "tolerance": None,
            "progress": None,
            "client": None,
            **FROM_ENVIRONMENT,
        },
        "functions": {
            name: {"additional_docs": entry.note, "additional_parameters": entry.keywords}
            for name, entry in entries().items()
        },
    }
