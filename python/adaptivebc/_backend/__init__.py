"""The NetworkX backend. NetworkX's dispatcher looks up what it needs as attributes of this module.

For each call the dispatcher asks can_run. If the user did not name the backend, so that the call
comes by priority, it also asks should_run. It then converts the graph, and calls the attribute that
has the function's name. If that raises NotImplementedError, a call by priority goes to NetworkX.

The table of the functions is in _adaptivebc_info/functions.py. docs/internals/backend.md has the
rules by which calls are declined.
"""

import threading
from functools import partial
from typing import Any

from _adaptivebc_info.functions import entries

from .._read.values import UnreadableError
from . import cache, config, priority
from .call import Call


class _CurrentCall(threading.local):
    """What should_run leaves for _serve, since the dispatcher does not say how a call came."""

    awaits_verdict = False
    is_lazy_by_priority = False


_current_call = _CurrentCall()


def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """Return True, or the reason why we cannot serve the call. Every call comes here first."""
    if name not in entries():
        return False  # The dispatcher took a submodule, such as floyd_warshall, for a function.
    _current_call.awaits_verdict = False
    _current_call.is_lazy_by_priority = False
    cache.disable_for(args[0] if args else kwargs["G"])
    known = entries()[name].known_distances
    if known is not None and Call(name, args, kwargs).arguments[known] is not None:
        return f"{known} has the distances already"
    return True


def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """Return True, or the reason why a call that comes by priority is better left to NetworkX."""
    call = Call(name, args, kwargs)
    if call.entry.is_lazy:
        _current_call.is_lazy_by_priority = True
        return priority.decline_if_lazy(call) or True
    if priority.needs_us(call):
        return True
    if reason := priority.decline_at_a_glance(call):
        return reason
    if call.entry.connectivity_check is not None:
        # Any look at the whole graph must wait for that check, which may raise.
        _current_call.awaits_verdict = True
        return True
    return priority.decline_by_size(call) or True


def convert_from_nx(G: Any, *_args: Any, **_kwargs: Any) -> Any:
    """Convert nothing: each call reads the graph afresh, so no edit can leave a stale answer."""
    return G


def convert_to_nx(obj: Any, *, name: str | None = None) -> Any:
    """Convert nothing, as our results have NetworkX's types already."""
    return obj


def _serve(name: str, /, *args: Any, **kwargs: Any) -> Any:
    """Run our implementation of one of NetworkX's functions."""
    call = Call(name, args, kwargs)
    if _current_call.awaits_verdict:
        _current_call.awaits_verdict = False
        if reason := priority.decline_if_connected(call):
            raise NotImplementedError(reason)
    keywords = call.keywords_for_implementation()
    if _current_call.is_lazy_by_priority:
        _current_call.is_lazy_by_priority = False
        keywords["by_priority"] = True
    defaults = config.defaults_for(call.accepted - keywords.keys())
    try:
        return call.implementation(**defaults, **keywords)
    except UnreadableError as error:
        # NetworkX may be able to read these data, but it would refuse a keyword of ours.
        if config.has_priority() and not call.own_keywords:
            raise NotImplementedError(str(error)) from error
        raise


globals().update({name: partial(_serve, name) for name in entries()})
