"""A call of one of NetworkX's functions, with its arguments known by name."""

import inspect
import pkgutil
from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

import networkx as nx

from _adaptivebc_info.functions import entries


class Call:
    """Reads the arguments by the signature of the NetworkX that is installed."""

    def __init__(self, name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> None:
        self.entry = entries()[name]
        self._signature = _networkx_signature(name)
        theirs = {key: kwargs[key] for key in kwargs if key in self._signature.parameters}
        bound = self._signature.bind(*args, **theirs)
        bound.apply_defaults()
        # Each of NetworkX's parameters has a value here, which may be its default.
        self.arguments: dict[str, Any] = bound.arguments
        # These are the keywords that NetworkX does not have, such as threads.
        self.own_keywords = {key: kwargs[key] for key in kwargs if key not in theirs}
        self.graph: Any = self.arguments["G"]

    @property
    def implementation(self) -> Callable[..., Any]:
        return _load(self.entry.implementation)

    @property
    def accepted(self) -> frozenset[str]:
        """The names of the parameters of our implementation."""
        return _parameter_names(self.implementation)

    @cached_property
    def node_count(self) -> int:
        """A view counts its nodes anew each time that it is asked, so it is asked only once."""
        return len(self.graph)

    @property
    def weight(self) -> Any:
        """The attribute or the callable that gives the lengths, or None if edges are counted."""
        if self.arguments.get("method") == "unweighted":
            return None
        return self.arguments.get("weight", self.arguments.get("distance"))

    @property
    def uses_bounds(self) -> bool:
        """Whether NetworkX would bound the eccentricities, in place of finding them all."""
        return self.arguments.get("usebounds") is True and not self.graph.is_directed()

    def keywords_for_implementation(self) -> dict[str, Any]:
        """Return all the arguments by name.

        A later NetworkX may have a parameter that we lack. It is left out if it has its default,
        and otherwise the call is declined.
        """
        keywords = dict(self.own_keywords)
        accepted = self.accepted
        for name, value in self.arguments.items():
            if name in accepted:
                keywords[name] = value
            elif value is not self._signature.parameters[name].default:
                raise NotImplementedError(f"adaptivebc does not have NetworkX's keyword {name}")
        return keywords


@cache
def _networkx_signature(name: str) -> inspect.Signature:
    # Only the dispatcher's registry has each function under the name by which it is dispatched.
    dispatcher: Any = nx.utils.backends
    return inspect.signature(inspect.unwrap(dispatcher._registered_algorithms[name]))


@cache
def _load(implementation: str) -> Callable[..., Any]:
    function: Callable[..., Any] = pkgutil.resolve_name(implementation)
    return function


@cache
def _parameter_names(function: Callable[..., Any]) -> frozenset[str]:
    return frozenset(inspect.signature(function).parameters)
