"""What scoring a graph would involve, without scoring it."""

import html
import textwrap
import time
from dataclasses import dataclass, fields
from typing import Any

from .. import _run
from .._common.tabular import counted, data_frame
from .._network import Graph, attributes_of, snapshot_of
from .._read.attributes import NodeWeight
from .._read.graphs import Weight
from .._run.options import Engine, Options
from ._sums import pose

# What Python adds to the library's own figures: its lists and the result, and the flat buffers.
_SECONDS_PER_NODE = 1e-7
_BYTES_PER_NODE = 100
_BYTES_PER_ARC = 12
_SECONDS_PER_SCORED_EDGE = 4e-7
_BYTES_PER_SCORED_EDGE = 180  # A tuple, a float, and their place in a growing dict.
# What a first call adds whatever the graph: threads, code, and huge pages that it only begins.
_BYTES_OF_RUNTIME = 6 << 20

_SHORTEST_TIME = 0.001  # A part that takes less is not worth a row.

_Rows = list[tuple[str, str]]


@dataclass(frozen=True, kw_only=True)
class Block:
    """A part of the graph that an engine scores by itself. method is for people, and may change."""

    __module__ = "adaptivebc"  # The name that pickles hold. A new field needs a default.

    vertices: int
    edges: int
    engine: str
    method: str
    seconds: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Explanation:
    """The plan for a graph. It prints its cost and then a table, in a terminal or a notebook.

    Attributes
    ----------
    vertices, edges : int
        n and m. Loops and closed edges are left out, and parallel edges count once.
    feedback_edges : int
        How many edges must go to leave a forest, directions ignored.
    components : int
    tree_vertices, bridges, twins : int
        What the reductions remove: vertices in pending trees, edges settled without an engine,
        and vertices merged into one with the same neighbours.
    blocks : int
        Biconnected blocks of three or more vertices; 0 if the graph is kept whole.
    largest_blocks : tuple
        Each has vertices, edges, engine, method and seconds.
    threads : int
    simd : str
        The vector instructions in use: "avx512", "avx2", "neon" or "none".
    seconds : float
        Estimated wall time of the call, conversion included.
    bytes : int
        Estimated peak memory on top of the graph itself.
    slow_path : str
        Empty, or why the call will be slow, and which lengths or options would avoid that.
    """

    __module__ = "adaptivebc"  # The name that pickles hold. A new field needs a default.

    vertices: int
    edges: int
    feedback_edges: int
    components: int
    tree_vertices: int
    bridges: int
    twins: int
    blocks: int
    largest_blocks: tuple[Block, ...]
    threads: int
    simd: str
    seconds: float
    bytes: int
    slow_path: str = ""

    def to_pandas(self) -> Any:
        """A data frame of largest_blocks, with a column for each of their attributes."""
        names = [field.name for field in fields(Block)]
        return data_frame({name: [getattr(b, name) for b in self.largest_blocks] for name in names})

    def __repr__(self) -> str:
        sections = self._sections()
        every_row = [row for rows in sections.values() for row in rows]
        left, right = (max(map(len, column)) for column in zip(*every_row, strict=True))
        lines = [self._cost(), *textwrap.wrap(self.slow_path, 80)]
        for title, rows in sections.items():
            lines += ["", title, *(f"  {name:<{left}}  {value:>{right}}" for name, value in rows)]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        table = "".join(
            _html_row("th", title, "") + "".join(_html_row("td", *row) for row in rows)
            for title, rows in self._sections().items()
        )
        slow_path = self.slow_path and f"<p>{html.escape(self.slow_path)}</p>"
        return f"<p><b>{html.escape(self._cost())}</b></p>{slow_path}<table>{table}</table>"

    def _cost(self) -> str:
        return (
            f"Estimated: {_duration(self.seconds)} and {_size(self.bytes)} of memory, "
            f"on {counted(self.threads, 'thread')}"
        )

    def _sections(self) -> dict[str, _Rows]:
        """Terms of the trade are avoided: to a street analyst, a bridge crosses a river."""
        graph = {"Nodes": self.vertices, "Edges": self.edges, "Unconnected pieces": self.components}
        savings = {
            "Nodes on dead-end branches": self.tree_vertices,
            "Edges with no way round them": self.bridges,
            "Nodes with the same neighbours as another": self.twins,
            "Parts that are scored one by one": self.blocks if self.blocks > 1 else 0,
        }
        sections = {
            "The graph": [(name, f"{count:,}") for name, count in graph.items()],
            "What saves work": [(name, f"{count:,}") for name, count in savings.items() if count],
            "Where the time goes": [
                (f"A part of {b.vertices:,} nodes and {b.edges:,} edges", _duration(b.seconds))
                for b in self.largest_blocks
                if b.seconds >= _SHORTEST_TIME
            ],
        }
        return {title: rows for title, rows in sections.items() if rows}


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

    Examples
    --------
    >>> report = adaptivebc.explain(nx.lollipop_graph(10, 90))
    >>> report.feedback_edges, report.seconds < 1
    (36, True)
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
        attributes_of(G),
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


def _html_row(tag: str, name: str, value: str) -> str:
    return (
        f'<tr><{tag} style="text-align:left">{html.escape(name)}</{tag}>'
        f'<{tag} style="text-align:right">{html.escape(value)}</{tag}></tr>'
    )


def _duration(seconds: float) -> str:
    for unit, name in ((86400, "days"), (3600, "h"), (60, "min"), (1, "s")):
        if seconds >= unit:
            return f"{seconds / unit:,.1f} {name}"
    return f"{seconds * 1000:.0f} ms" if seconds >= _SHORTEST_TIME else "under 1 ms"


def _size(count: int) -> str:
    for unit, name in ((1 << 30, "GiB"), (1 << 20, "MiB")):
        if count >= unit:
            return f"{count / unit:,.1f} {name}"
    return "under 1 MiB"
