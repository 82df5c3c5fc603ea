"""What `explain` returns. Pickles name this module, so it stays where it is."""

import html
import textwrap
from dataclasses import dataclass, fields
from typing import Any

from ._tabular import counted, data_frame

_SHORTEST_TIME = 0.001  # A part that takes less is not worth a row.

_Rows = list[tuple[str, str]]


@dataclass(frozen=True, kw_only=True)
class Block:
    """A part of the graph that an engine scores by itself. method is for people, and may change."""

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
