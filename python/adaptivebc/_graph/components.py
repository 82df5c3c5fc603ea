"""The connected pieces of a graph, without regard to directions."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .snapshot import Snapshot


def label_components(count: int, tails: NDArray[Any], heads: NDArray[Any]) -> NDArray[Any]:
    """Give each of count vertices the number of its piece, in the order of their first vertices.

    This is hooking and pointer jumping, after Shiloach and Vishkin. Each round hangs the root of
    every tree on the lowest root beside it, and then flattens the trees.
    """
    roots = np.arange(count)
    while len(tails):
        np.minimum.at(roots, np.maximum(tails, heads), np.minimum(tails, heads))
        while not np.array_equal(roots, above := roots[roots]):
            roots = above
        tails, heads = roots[tails], roots[heads]
        is_between_trees = tails != heads
        tails, heads = tails[is_between_trees], heads[is_between_trees]
    numbers: NDArray[Any] = np.cumsum(roots == np.arange(count))[roots] - 1
    return numbers


def components_by_size(graph: Snapshot) -> NDArray[Any]:
    """Give each vertex the number of its piece, the largest first. A closed edge joins nothing."""
    arcs = graph.problem()
    heads = np.asarray(arcs.heads)
    if arcs.degrees is None:
        tails = np.asarray(arcs.tails)
    else:
        tails = np.arange(len(graph)).repeat(np.asarray(arcs.degrees))
    if arcs.lengths is not None:
        is_open = np.asarray(arcs.lengths) != np.inf
        tails, heads = tails[is_open], heads[is_open]
    pieces = label_components(len(graph), tails, heads)
    largest_first = np.argsort(-np.bincount(pieces), kind="stable")
    ranks: NDArray[Any] = largest_first.argsort()[pieces]
    return ranks
