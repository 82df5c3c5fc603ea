"""What `explain` returns. Pickles name this module, so it stays where it is."""

import html
from dataclasses import dataclass, fields
from typing import Any

from ._tabular import data_frame

_BLOCK_COLUMNS = ("nodes", "edges", "time", "engine", "method")
_VECTOR_UNITS = {"avx512": " with AVX-512", "avx2": " with AVX2", "neon": " with NEON"}

_Rows = list[tuple[str, ...]]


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
    """The plan for a graph. It prints its cost and then tables, in a terminal or a notebook.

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

    def to_pandas(self) -> Any:
        """A data frame of largest_blocks, with a column for each of their attributes."""
        names = [field.name for field in fields(Block)]
        return data_frame({name: [getattr(b, name) for b in self.largest_blocks] for name in names})

    def __repr__(self) -> str:
        facts = self._facts()
        every_fact = [row for rows in facts.values() for row in rows]
        lines = [self._cost()]
        for title, rows in facts.items():
            lines += ["", title, *_aligned(rows, "<>", like=every_fact)]
        if rows := self._block_rows():
            rows.insert(0, _BLOCK_COLUMNS)
            lines += ["", "Largest parts", *_aligned(rows, ">>><<", like=rows)]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        facts = "".join(
            _html_row("th", (title, ""), "<>") + "".join(_html_row("td", row, "<>") for row in rows)
            for title, rows in self._facts().items()
        )
        page = f"<p><b>{html.escape(self._cost())}</b></p><table>{facts}</table>"
        if rows := self._block_rows():
            page += (
                '<table><tr><th colspan="5" style="text-align:left">Largest parts</th></tr>'
                + _html_row("th", _BLOCK_COLUMNS, ">>><<")
                + "".join(_html_row("td", row, ">>><<") for row in rows)
                + "</table>"
            )
        return page

    def _cost(self) -> str:
        threads = f"{self.threads:,} thread{'s' * (self.threads != 1)}"
        return (
            f"Estimated: {_duration(self.seconds)} and {_size(self.bytes)} of memory, "
            f"on {threads}{_VECTOR_UNITS.get(self.simd, '')}"
        )

    def _facts(self) -> dict[str, _Rows]:
        """Terms of graph theory are avoided: to a street analyst, a bridge crosses a river."""
        graph = {
            "Nodes": self.vertices,
            "Edges": self.edges,
            "Unconnected pieces": self.components,
            "Independent cycles": self.feedback_edges,
        }
        savings = {
            "Nodes on dead-end branches": self.tree_vertices,
            "Edges with no way round them": self.bridges,
            "Nodes with the same neighbours as another": self.twins,
            "Parts that are scored one by one": self.blocks if self.blocks > 1 else 0,
        }
        sections: dict[str, _Rows] = {
            "The graph": [(name, f"{count:,}") for name, count in graph.items()],
            "What saves work": [(name, f"{count:,}") for name, count in savings.items() if count],
        }
        return {title: rows for title, rows in sections.items() if rows}

    def _block_rows(self) -> _Rows:
        return [
            (f"{b.vertices:,}", f"{b.edges:,}", _duration(b.seconds), b.engine, b.method)
            for b in self.largest_blocks
        ]


def _aligned(rows: _Rows, sides: str, like: _Rows) -> list[str]:
    """sides has < or > for each column, and like has the rows that set the widths."""
    widths = [max(map(len, column)) for column in zip(*like, strict=True)]
    layout = "".join(f"  {{:{side}{width}}}" for side, width in zip(sides, widths, strict=True))
    return [layout.format(*row).rstrip() for row in rows]


def _html_row(tag: str, texts: tuple[str, ...], sides: str) -> str:
    cells = (
        f'<{tag} style="text-align:{"left" if side == "<" else "right"}">'
        f"{html.escape(text)}</{tag}>"
        for text, side in zip(texts, sides, strict=True)
    )
    return f"<tr>{''.join(cells)}</tr>"


def _duration(seconds: float) -> str:
    for unit, name in ((86400, "days"), (3600, "h"), (60, "min"), (1, "s")):
        if seconds >= unit:
            return f"{seconds / unit:,.1f} {name}"
    return f"{seconds * 1000:.0f} ms" if seconds >= 0.001 else "< 1 ms"


def _size(count: int) -> str:
    for unit, name in ((1 << 30, "GiB"), (1 << 20, "MiB")):
        if count >= unit:
            return f"{count / unit:,.1f} {name}"
    return "< 1 MiB"
