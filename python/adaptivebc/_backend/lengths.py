"""Questions about a NetworkX graph's lengths, where their type decides who should add them up.

NetworkX adds lengths in their own type, and we add them in float64.
"""

import math
from numbers import Integral, Rational, Real
from types import NoneType
from typing import Any

import networkx as nx

# Up to here, float64 has every whole number.
LARGEST_EXACT = 2**53
# Beyond these we may refuse lengths or their sums, whereas NetworkX rounds or overflows.
SHORTEST, LONGEST = 1e-200, 1e200


def first_is_text(graph: Any, weight: Any) -> bool:
    """Tell whether the first edge's length is text, as all are in a graph read from some files."""
    neighbours: Any = next(iter(graph._adj.values()), {})
    edge: Any = next(iter(neighbours.values()), {})
    if graph.is_multigraph():
        edge = next(iter(edge.values()), {})
    return isinstance(edge.get(weight), str)


def add_up_as_in_networkx(graph: Any, weight: Any) -> bool:
    """Tell whether our sums would be NetworkX's, which matters since it compares them with ==.

    They would not be for a type such as Decimal or float32, for whole numbers beyond float64, or
    for an infinite length, which to us closes the edge.
    """
    lengths = _all_lengths(graph, weight)
    kinds = set(map(type, lengths))
    if not all(issubclass(kind, (float, Integral, str, NoneType)) for kind in kinds):
        return False
    if math.inf in lengths:
        return False
    whole_kinds = {kind for kind in kinds if issubclass(kind, Integral)}
    if not whole_kinds:
        return True
    return sum(int(length) for length in lengths if type(length) in whole_kinds) < LARGEST_EXACT


def may_round(graph: Any, weight: Any) -> bool:
    """Tell whether a sum of lengths in NetworkX may depend on the order in which it is added."""
    lengths = _all_lengths(graph, weight)
    kinds = set(map(type, lengths))
    # Integers and fractions are exact, and a Decimal, which is no Real, has digits to spare.
    if all(issubclass(kind, Rational) or not issubclass(kind, Real) for kind in kinds):
        return False
    if not all(issubclass(kind, (float, int)) for kind in kinds):
        return True
    are_whole = all(length % 1 == 0 for length in set(lengths))
    return not (are_whole and sum(lengths) < LARGEST_EXACT)


def may_have_negative_loop(graph: Any, weight: Any) -> bool:
    """Our reader ignores the length of a loop, but to NetworkX a negative one is an error."""
    for _, _, edge in nx.selfloop_edges(graph, data=True):
        if callable(weight):
            return True
        length = edge.get(weight)
        if isinstance(length, Real) and length < 0:
            return True
    return False


def _all_lengths(graph: Any, weight: Any) -> list[Any]:
    """Return the length of each arc. An undirected edge is two arcs."""
    rows = graph._adj
    if callable(weight):
        return [weight(u, v, edge) for u, row in rows.items() for v, edge in row.items()]
    edges = [edge for row in rows.values() for edge in row.values()]
    if graph.is_multigraph():
        edges = [edge for parallel in edges for edge in parallel.values()]
    return [edge.get(weight, 1) for edge in edges]
