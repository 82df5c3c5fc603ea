"""The chart for the docs: how many times faster than the fastest peer, graph by graph."""

from __future__ import annotations

from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from .report import SPARSE_FAMILIES, Run, speedup

_SPARSE_COLOUR, _OTHER_COLOUR = "#1f6fb2", "#e08a1e"


def draw(run: Run, path: Path) -> None:
    """Writes nothing if no graph has a ratio."""
    bars = [(factor, r) for r in run.results if (factor := speedup(r, r.fastest_peer))]
    if not bars:
        return
    bars.sort(key=lambda bar: bar[0])
    figure = Figure(figsize=(8, 1.5 + 0.22 * len(bars)), layout="constrained")
    axes = figure.subplots()
    for row, (factor, result) in enumerate(bars):
        measured = result.peers[result.fastest_peer or ""].status == "finished"
        colour = _SPARSE_COLOUR if result.family in SPARSE_FAMILIES else _OTHER_COLOUR
        axes.barh(row, factor - 1, left=1, height=0.72, color=colour)
        label = ("" if measured else "~") + (f"{factor:,.0f}" if factor >= 10 else f"{factor:.1f}")
        axes.text(max(factor, 1) * 1.06, row, label, va="center", fontsize=9)

    axes.set_yticks(range(len(bars)), [result.name for _, result in bars], fontsize=9)
    axes.set_xscale("log")
    axes.set_xlim(min(1, bars[0][0]), max(10, 2 * bars[-1][0]))
    axes.set_ylim(-0.7, len(bars) - 0.3)
    axes.xaxis.set_major_formatter("{x:,g}x")
    axes.tick_params(which="minor", labelbottom=False)
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x", color="#dddddd")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_title("Times faster than the fastest peer", loc="left", fontweight="bold")
    axes.set_xlabel(f"Log scale. Thread limit {run.threads}. ~ is against an estimated time.")
    legend = [
        Patch(color=_SPARSE_COLOUR, label=", ".join(SPARSE_FAMILIES)),
        Patch(color=_OTHER_COLOUR, label="all others"),
    ]
    figure.legend(handles=legend, loc="outside lower center", ncols=2, frameon=False)
    # Text stays text, which keeps the file small, and the same results give the same file.
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "adaptivebc"}):
        figure.savefig(path, metadata={"Date": None})
