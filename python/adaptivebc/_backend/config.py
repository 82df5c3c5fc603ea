"""What the user has set in nx.config."""

from collections.abc import Collection
from typing import Any

import networkx as nx

from _adaptivebc_info import FROM_ENVIRONMENT

from .._run.options import Options


def has_priority() -> bool:
    """Tell whether calls can come to the backend without naming it."""
    priorities: Any = nx.config.backend_priority
    return any("adaptivebc" in backends for backends in priorities.values())


def has_tolerance() -> bool:
    return nx.config.backends["adaptivebc"].tolerance is not None


def defaults_for(keywords: Collection[str]) -> dict[str, Any]:
    """Return the values that nx.config.backends.adaptivebc has for any of these keywords."""
    config = nx.config.backends["adaptivebc"]
    defaults = {name: config[name] for name in config if name in keywords}
    for name, value in FROM_ENVIRONMENT.items():
        if name in defaults and defaults[name] is value:
            _check_variable(name, value)
    return defaults


def _check_variable(name: str, value: Any) -> None:
    """Blame the environment for a bad default, since the code of the call never mentions it."""
    try:
        Options(**{name: value})
    except (TypeError, ValueError) as error:
        reason = "it must be 1 or 0" if name == "progress" else error
        raise ValueError(f"ADAPTIVEBC_{name.upper()} is {value!r}: {reason}") from None
