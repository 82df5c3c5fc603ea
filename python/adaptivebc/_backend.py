"""What NetworkX's dispatcher calls. It finds each function here by its dispatch name."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any

import networkx as nx

import adaptivebc
from _adaptivebc_info import FROM_ENVIRONMENT

from . import _declining
from ._declining import should_run as should_run
from ._measures import distance_sums
from ._measures.floyd_warshall import floyd_warshall_numpy as _floyd_warshall_numpy
from ._read.values import UnreadableError
from ._run.options import Options


class _NoCache(dict[Any, Any]):
    """Stands where the dispatcher caches our conversions, and keeps none.

    A cached graph would be a reference for copy.copy(G) to inherit, and cause a warning next time.
    Removing it afterwards would leave a moment in which another thread finds it.
    """

    def __setitem__(self, key: Any, value: Any) -> None:
        pass

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, ()  # A pickled graph must open where adaptivebc is not installed.


_NO_CACHE = _NoCache()


def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """Every call comes here before the dispatcher looks at the graph's cache."""
    cache = getattr(args[0] if args else kwargs["G"], "__networkx_cache__", None)
    if cache is not None:
        cache.setdefault("backends", {})["adaptivebc"] = _NO_CACHE
    return _declining.can_run(name, args, kwargs)


def convert_from_nx(G: Any, *_args: Any, **_kwargs: Any) -> Any:
    """Convert nothing: each call reads the graph afresh, so no edit can leave a stale answer."""
    return G


def convert_to_nx(obj: Any, *, name: str | None = None) -> Any:
    return obj


def _is_preferred() -> bool:
    """Tell whether calls come here without asking for it."""
    priorities: Any = nx.config.backend_priority
    return any("adaptivebc" in names for names in priorities.values())


def _check_environment(defaults: dict[str, Any]) -> None:
    """Blame the variable for a bad default, as the code that made the call never mentions it."""
    for name, value in FROM_ENVIRONMENT.items():
        if name in defaults and defaults[name] is value:
            try:
                Options(**{name: defaults[name]})
            except (TypeError, ValueError) as error:
                reason = "it must be 1 or 0" if name == "progress" else error
                raise ValueError(f"ADAPTIVEBC_{name.upper()} is {value!r}: {reason}") from None


def _networkx_defaults(name: str) -> dict[str, Any]:
    elsewhere: dict[str, Callable[..., Any]] = {
        "bipartite_betweenness_centrality": nx.bipartite.betweenness_centrality,
        "girvan_newman": nx.community.girvan_newman,
    }
    parameters = inspect.signature(elsewhere.get(name) or getattr(nx, name)).parameters
    return {keyword: parameter.default for keyword, parameter in parameters.items()}


def _configured(function: Callable[..., Any]) -> Callable[..., Any]:
    """Take the keywords that a call leaves out from nx.config.backends.adaptivebc.

    Decline data that we cannot read, unless the call has keywords that NetworkX would refuse.
    The dispatcher passes all of NetworkX's keywords. One that we lack may only have its default.
    """
    accepted = inspect.signature(function).parameters
    theirs = _networkx_defaults(function.__name__)
    ours = {name for name, each in accepted.items() if each.kind is each.KEYWORD_ONLY} - {*theirs}

    @wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        for name in (kwargs.keys() & theirs.keys()) - accepted.keys():
            if kwargs.pop(name) is not theirs[name]:
                raise NotImplementedError(f"adaptivebc does not have NetworkX's keyword {name}")
        config = nx.config.backends["adaptivebc"]
        defaults = {
            name: config[name] for name in config if name in accepted and name not in kwargs
        }
        _check_environment(defaults)
        try:
            return function(*args, **(defaults | kwargs))
        except UnreadableError as error:
            if _is_preferred() and kwargs.keys().isdisjoint(ours):
                raise NotImplementedError(str(error)) from error  # NetworkX then runs its own.
            raise

    return call


betweenness_centrality = _configured(adaptivebc.betweenness_centrality)
edge_betweenness_centrality = _configured(adaptivebc.edge_betweenness_centrality)
betweenness_centrality_subset = _configured(adaptivebc.betweenness_centrality_subset)
edge_betweenness_centrality_subset = _configured(adaptivebc.edge_betweenness_centrality_subset)
percolation_centrality = _configured(adaptivebc.percolation_centrality)
bipartite_betweenness_centrality = _configured(adaptivebc.bipartite_betweenness_centrality)
girvan_newman = _configured(adaptivebc.girvan_newman)
closeness_centrality = _configured(adaptivebc.closeness_centrality)
eccentricity = _configured(adaptivebc.eccentricity)
global_efficiency = _configured(adaptivebc.global_efficiency)
local_efficiency = _configured(adaptivebc.local_efficiency)
diameter = _configured(adaptivebc.diameter)
radius = _configured(adaptivebc.radius)
wiener_index = _declining.checked_as_in_networkx(_configured(distance_sums.wiener_index))
harmonic_diameter = _configured(distance_sums.harmonic_diameter)
globals()[_declining.BARYCENTER] = _configured(distance_sums.barycenter)
harmonic_centrality = _configured(adaptivebc.harmonic_centrality)
average_shortest_path_length = _configured(
    _declining.declining_negatives(adaptivebc.average_shortest_path_length)
)
floyd_warshall_numpy = _configured(_floyd_warshall_numpy)
group_betweenness_centrality = _configured(adaptivebc.group_betweenness_centrality)
_greedy_group = _configured(adaptivebc.prominent_group)


def prominent_group(
    G: Any,
    k: int,
    weight: Any = None,
    C: Any = None,
    endpoints: bool = False,
    normalized: bool = True,
    greedy: bool = False,
    **keywords: Any,
) -> Any:
    """NetworkX's default is the exhaustive search, which this declines."""
    return _greedy_group(G, k, weight, C, endpoints, normalized, greedy, **keywords)
