"""Giving other lengths to a graph that has been read."""

import math
from typing import Any

import numpy as np

from .._graph.snapshot import Lines, Snapshot
from .columns import check_values
from .edge_values import read_edge_values, spread_over_arcs
from .lines import with_line_lengths


def with_lengths(graph: Snapshot, given: Any) -> Snapshot:
    if isinstance(graph, Lines):
        return with_line_lengths(graph, given, "values")
    order = graph.edge_order
    lengths = read_edge_values(given, graph, "values", "length", if_left_out=math.inf)
    check_values(lengths, order.tails, order.heads, order.name_edge, "length")
    by_arc = spread_over_arcs(lengths, graph, 1.0 if graph.lengths is None else graph.lengths)
    if order.edge_of_arc is None:
        return graph.changed(lengths=by_arc)
    # Both arcs of an edge now have one length, so only a missing arc leaves the graph lopsided.
    arcs_if_paired = len(lengths) + np.count_nonzero(order.tails != order.heads)
    is_paired = (order.edge_of_arc >= 0).all() and len(by_arc) == arcs_if_paired
    return graph.changed(lengths=by_arc, one_way=graph.one_way and not is_paired)
