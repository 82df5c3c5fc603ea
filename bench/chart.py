"""The charts for the docs: how many times faster than the fastest peer, by graph and by size."""

from __future__ import annotations

from pathlib import Path

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.transforms import blended_transform_factory

from .race import Result
from .report import SPARSE_FAMILIES, Run, show_time, speedup

_SPARSE_COLOUR, _OTHER_COLOUR = "#1f6fb2", "#e08a1e"
# The columns left of the bars: heading, side on which the text is aligned, and inches to that side.
_COLUMNS = (
    ("Graph", "left", 0.1),
    ("Nodes", "right", 2.9),
    ("Edges", "right", 3.7),
    ("Our time", "right", 4.5),
    ("Fastest peer", "left", 4.7),
)
_WIDTH, _TABLE_WIDTH, _ROW_HEIGHT, _ABOVE, _BELOW = 10, 5.8, 0.22, 0.7, 0.9


def draw(run: Run, path: Path) -> None:
    """Writes nothing if no graph has a ratio."""
    bars = [(factor, r) for r in run.results if (factor := speedup(r, r.fastest_peer))]
    if not bars:
        return
    bars.sort(key=lambda bar: bar[0])
    height = _ABOVE + _ROW_HEIGHT * len(bars) + _BELOW
    figure = Figure(figsize=(_WIDTH, height))
    figure.subplots_adjust(_TABLE_WIDTH / _WIDTH, _BELOW / height, 0.98, 1 - _ABOVE / height)
    axes = figure.subplots()
    _write_table(axes, [result for _, result in bars])
    for row, (factor, result) in enumerate(bars):
        measured = result.peers[result.fastest_peer or ""].status == "finished"
        colour = _SPARSE_COLOUR if result.family in SPARSE_FAMILIES else _OTHER_COLOUR
        axes.barh(row, factor - 1, left=1, height=0.72, color=colour)
        label = ("" if measured else "~") + (f"{factor:,.0f}" if factor >= 10 else f"{factor:.1f}")
        axes.text(max(factor, 1) * 1.06, row, label, va="center", fontsize=9)

    axes.set_yticks([])
    axes.set_xscale("log")
    axes.set_xlim(min(1, bars[0][0]), max(10, 3 * bars[-1][0]))
    axes.set_ylim(-0.5, len(bars) - 0.5)
    axes.xaxis.set_major_formatter("{x:,g}x")
    axes.tick_params(which="minor", labelbottom=False)
    axes.grid(axis="x", color="#dddddd")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    title = f"Exact betweenness on {run.threads} thread{'s' * (run.threads != 1)}"
    figure.suptitle(title, x=0.1 / _WIDTH, y=1 - 0.1 / height, ha="left", fontweight="bold")
    axes.set_xlabel("Log scale. ~ is against an estimated time.", fontsize=9)
    legend = [
        Patch(color=_SPARSE_COLOUR, label=", ".join(SPARSE_FAMILIES)),
        Patch(color=_OTHER_COLOUR, label="all others"),
    ]
    figure.legend(handles=legend, loc="lower right", ncols=2, frameon=False, fontsize=9)
    _save(figure, path)


def draw_by_size(run: Run, path: Path) -> None:
    """A dot for each graph, at its number of nodes. Writes nothing if no graph has a ratio."""
    dots = [(factor, r) for r in run.results if (factor := speedup(r, r.fastest_peer))]
    if not dots:
        return
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for is_sparse, colour, label in (
        (True, _SPARSE_COLOUR, ", ".join(SPARSE_FAMILIES)),
        (False, _OTHER_COLOUR, "all others"),
    ):
        chosen = [(factor, r) for factor, r in dots if (r.family in SPARSE_FAMILIES) == is_sparse]
        sizes = [result.vertices for _, result in chosen]
        axes.scatter(sizes, [factor for factor, _ in chosen], color=colour, label=label)
    axes.set(xscale="log", xlabel="Nodes")
    axes.set(yscale="log", ylabel="Times faster than the fastest peer")
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_formatter("{x:,.0f}")
    axes.grid(color="#dddddd")
    axes.set_axisbelow(True)
    figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=9)
    _save(figure, path)


def _save(figure: Figure, path: Path) -> None:
    # Text stays text, which keeps the file small, and the same results give the same file.
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "adaptivebc"}):
        figure.savefig(path, metadata={"Date": None})


def _write_table(axes: Axes, results: list[Result]) -> None:
    """A row for each bar, from the bottom up, under the headings."""
    place = blended_transform_factory(axes.figure.dpi_scale_trans, axes.transData)
    rows = [
        (r.name, f"{r.vertices:,}", f"{r.edges:,}", show_time(r.our_timing), r.fastest_peer or "")
        for r in results
    ]
    columns = [*_COLUMNS, ("Times faster than that peer", "left", _TABLE_WIDTH)]
    for row, cells in enumerate([*rows, [heading for heading, _, _ in columns]]):
        weight = "bold" if row == len(rows) else "normal"
        for text, (_, side, inches) in zip(cells, columns, strict=False):
            axes.text(
                inches, row, text, transform=place, ha=side, va="center", size=9, weight=weight
            )
