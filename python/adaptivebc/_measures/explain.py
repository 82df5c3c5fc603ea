"""What scoring a graph would involve, without scoring it."""

import time
from typing import Any

from .. import _run
from .._explain import Block, Explanation
from .._network import Graph, snapshot_of
from .._read.attributes import NodeWeight
from .._read.graphs import Weight
from .._run.options import Engine, Options
from ._sums import pose
from .betweenness import weight_reader

# What Python adds to the library's own figures: its lists and the result, and the flat buffers.
_SECONDS_PER_NODE = 1e-7
_BYTES_PER_NODE = 100
_BYTES_PER_ARC = 12
_SECONDS_PER_SCORED_EDGE = 4e-7
_BYTES_PER_SCORED_EDGE = 180  # A tuple, a float, and their place in a growing dict.
# What a first call adds whatever the graph: threads, code, and huge pages that it only begins.
_BYTES_OF_RUNTIME = 6 << 20


def explain(
    G: Graph,
    weight: Weight = None,
    *,
    edges: bool = False,
    k: int | None = None,
    seed: Any = None,
    endpoints: bool = False,
    node_weight: NodeWeight = None,
    source_weight: NodeWeight = None,
    target_weight: NodeWeight = None,
    cutoff: float | None = None,
    decay: float | None = None,
    tolerance: float | None = None,
    threads: int | None = None,
    engine: Engine = "auto",
) -> Explanation:
    """Say how `betweenness_centrality` would score G with these arguments, and at what cost.

    With edges=True, the call explained is `edge_betweenness_centrality`.
    """
    if edges and endpoints:
        raise ValueError("endpoints applies to the scores of nodes, not with edges=True")
    options = Options(
        threads=threads,
        engine=engine,
        cutoff=cutoff,
        decay=decay,
        tolerance=tolerance,
        progress=False,
    )
    started = time.perf_counter()
    graph = snapshot_of(G, weight, want_edges=edges)
    problem, _, _ = pose(
        graph,
        (node_weight, source_weight, target_weight),
        weight_reader(G, graph),
        k=k,
        seed=seed,
        normalized=True,
        endpoints=endpoints,
        want_edges=edges,
    )
    conversion = time.perf_counter() - started
    plan = _run.describe(problem, options, graph)
    nodes, arcs = len(graph), len(graph.heads)
    scored_edges = graph.edge_count if edges else 0
    seconds = conversion + _SECONDS_PER_NODE * nodes + _SECONDS_PER_SCORED_EDGE * scored_edges
    own_bytes = (
        _BYTES_PER_NODE * nodes + _BYTES_PER_ARC * arcs + _BYTES_PER_SCORED_EDGE * scored_edges
    )
    return Explanation(
        vertices=plan["vertices"],
        edges=plan["edges"],
        feedback_edges=plan["feedback_edges"],
        components=plan["components"],
        tree_vertices=plan["tree_vertices"],
        bridges=plan["bridges"],
        twins=plan["twins"],
        blocks=plan["blocks"],
        largest_blocks=tuple(
            Block(**{field: block[field] for field in Block.__annotations__})
            for block in plan["largest_blocks"]
        ),
        threads=plan["threads"],
        simd=plan["simd"],
        seconds=plan["seconds"] + seconds,
        bytes=plan["bytes"] + _BYTES_OF_RUNTIME + own_bytes,
        slow_path=plan["slow_path"],
    )
