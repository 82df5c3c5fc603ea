"""Results as Markdown, CSV and JSON."""

from __future__ import annotations

import csv
import json
import os
import platform
import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from statistics import geometric_mean

from .contestants import PEERS, Igraph
from .race import Result
from .runner import Timing

# Nearly planar or nearly a tree: the graphs that the reductions and the sweep are made for.
SPARSE_FAMILIES = ("road", "rail", "water", "power", "river", "genealogy", "ownership")

_MARKS = {"finished": "", "stopped": "> ", "extrapolated": "~", "scaled": "~~"}
_LEGEND = """\
`> t`: stopped at t. `~`: extrapolated from a sample of sources. `~~`: igraph's extrapolated time,
scaled by the peer's ratio to igraph on a piece of the graph. A ratio carries the mark of the time
it is against. `-`: not run, or the peer does not support the graph. The difference is the largest
relative one from igraph's scores at any SIMD level; `*` means on a sample of sources, and `†` from
exact arithmetic, on sources where igraph and we differ."""


@dataclass
class Run:
    machine: str
    threads: int
    versions: dict[str, str | None]  # None for a peer that could not be installed.
    results: list[Result] = field(default_factory=list)

    def heading(self) -> str:
        versions = (f"{name} {number or 'not installed'}" for name, number in self.versions.items())
        return f"{self.machine}. Thread limit {self.threads}. {', '.join(versions)}."

    def save(self, path: Path) -> None:
        path.write_text(json.dumps(asdict(self), indent=1) + "\n", encoding="utf-8")

    @staticmethod
    def load(path: Path) -> Run:
        fields = json.loads(path.read_text(encoding="utf-8"))
        for result in fields["results"]:
            for side in ("ours", "peers"):
                result[side] = {name: Timing(**timing) for name, timing in result[side].items()}
        return Run(**fields | {"results": [Result(**result) for result in fields["results"]]})


def describe_machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else []
    processor = names[0] if names else platform.machine()
    system = f"{platform.system()}, Python {platform.python_version()}"
    return f"{processor}, {os.cpu_count()} logical cores, {system}"


def speedup(result: Result, peer: str | None, level: str | None = None) -> float | None:
    ours = result.ours.get(level) if level else result.our_timing
    theirs = result.peers.get(peer) if peer else None
    if ours is None or theirs is None or ours.status != "finished" or theirs.status == "failed":
        return None
    return theirs.seconds / ours.seconds


def markdown(run: Run) -> str:
    failures = [
        f"{name} failed on {result.name}: {timing.failure}"
        for result in run.results
        for name, timing in (result.ours | result.peers).items()
        if timing.failure
    ]
    families = sorted({result.family for result in run.results})
    by_family = {family: [r for r in run.results if r.family == family] for family in families}
    means = _means(run.results, _halves(run.results) | by_family)
    tables = [means, _ratios(run.results), _times(run.results)]
    return "\n\n".join([run.heading(), *tables, _LEGEND, *failures]) + "\n"


def summary(run: Run) -> str:
    """The table for docs/performance.md, under the machine and the versions."""
    return f"{run.heading()}\n\n{_means(run.results, _halves(run.results))}\n"


def data_rows(in_means: list[Result], others: list[Result]) -> list[list[object]]:
    """A header, and for each graph the numbers that the summary and the chart come from."""
    levels = _levels(in_means + others)
    records = [_record(r, levels, in_means=True) for r in in_means]
    records += [_record(r, levels, in_means=False) for r in others]
    return [list(records[0]), *(list(record.values()) for record in records)]


def write_csv(path: Path, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def one_line(result: Result) -> str:
    peer = result.fastest_peer
    against = f", {_ratio(result, peer)} {peer}" if peer else ""
    return (
        f"{result.name}: {show_time(result.our_timing)}{against}, difference {_agreement(result)}"
    )


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---", *["--:"] * (len(header) - 1)], *rows]
    return "\n".join(table_row(line) for line in lines)


def table_row(cells: Sequence[str]) -> str:
    return f"| {' | '.join(cells)} |"


def show_seconds(seconds: float) -> str:
    return f"{_three_digits(1000 * seconds)} ms" if seconds < 1 else f"{_three_digits(seconds)} s"


def show_time(timing: Timing | None) -> str:
    if timing is None:
        return "-"
    if timing.status == "failed":
        return "failed"
    return _MARKS[timing.status] + show_seconds(timing.seconds)


def show_memory(timing: Timing) -> str:
    return "-" if timing.added_bytes is None else f"{timing.added_bytes / 1e6:,.1f} MB"


def show_factor(factor: float | None) -> str:
    return "-" if factor is None else f"{_three_digits(factor)}x"


def _three_digits(number: float) -> str:
    return f"{number:,.0f}" if number >= 99.95 else f"{number:#.3g}"


def _levels(results: list[Result]) -> list[str]:
    return list(dict.fromkeys(level for result in results for level in result.ours))


def _halves(results: list[Result]) -> dict[str, list[Result]]:
    return {
        ", ".join(SPARSE_FAMILIES): [r for r in results if r.family in SPARSE_FAMILIES],
        "all others": [r for r in results if r.family not in SPARSE_FAMILIES],
    }


def _record(result: Result, levels: list[str], *, in_means: bool) -> dict[str, object]:
    def seconds(timing: Timing | None) -> str:
        return f"{timing.seconds:.3g}" if timing and timing.status != "failed" else ""

    added = result.our_timing.added_bytes
    record: dict[str, object] = {
        "graph": result.name,
        "family": result.family,
        "vertices": result.vertices,
        "edges": result.edges,
        "directed": result.directed,
        "weighted": result.weighted,
        "in_means": in_means,
        **{f"seconds_{level}": seconds(result.ours.get(level)) for level in levels},
        "megabytes_added": None if added is None else round(added / 1e6, 1),
        "fastest_peer": result.fastest_peer,
    }
    for column, peer in (("peer", result.fastest_peer), ("igraph", Igraph.name)):
        timing, factor = result.peers.get(peer or ""), speedup(result, peer)
        record[f"times_faster_than_{column}"] = factor and float(f"{factor:.4g}")
        record[f"{column}_run"] = timing and timing.status
    return record | {"difference": _agreement(result)}


def _means(results: list[Result], groups: dict[str, list[Result]]) -> str:
    """Geometric means of the ratio to the fastest peer, at each SIMD level."""
    levels = _levels(results)

    def columns(members: list[Result]) -> list[list[float]]:
        ratios = [[speedup(r, r.fastest_peer, level) for r in members] for level in levels]
        ratios.append([speedup(r, Igraph.name) for r in members])
        return [[ratio for ratio in column if ratio] for column in ratios]

    rows = [
        [name, str(len(members))]
        + [show_factor(geometric_mean(column) if column else None) for column in columns(members)]
        for name, members in groups.items()
        if members
    ]
    worst = [show_factor(min(column, default=None)) for column in columns(results)]
    header = ["Geometric mean", "Graphs", *(f"Fastest peer, {x}" for x in levels), "igraph"]
    return table(header, [*rows, ["worst single graph", "1", *worst]])


def _ratios(results: list[Result]) -> str:
    header = ["Graph", "Vertices", "Edges", "Kind", "Time", "Memory added", "Fastest peer"]
    rows = [
        [
            r.name,
            f"{r.vertices:,}",
            f"{r.edges:,}",
            ", ".join([r.family] + ["directed"] * r.directed + ["weighted"] * r.weighted),
            show_time(r.our_timing),
            show_memory(r.our_timing),
            r.fastest_peer or "-",
            _ratio(r, r.fastest_peer),
            _ratio(r, Igraph.name),
            _agreement(r),
        ]
        for r in results
    ]
    return table([*header, "Ratio to it", "Ratio to igraph", "Difference"], rows)


def _times(results: list[Result]) -> str:
    levels = _levels(results)
    peers = [peer.name for peer in PEERS if any(peer.name in r.peers for r in results)]
    rows = [
        [
            r.name,
            *(show_time(r.ours.get(level)) for level in levels),
            *(show_time(r.peers.get(peer)) for peer in peers),
        ]
        for r in results
    ]
    return table(["Graph", *(f"adaptivebc, {level}" for level in levels), *peers], rows)


def _ratio(result: Result, peer: str | None) -> str:
    factor = speedup(result, peer)
    if peer is None or factor is None:
        return "-"
    return _MARKS[result.peers[peer].status] + show_factor(factor)


def _agreement(result: Result) -> str:
    differences = [t.difference for t in result.ours.values() if t.difference is not None]
    if not differences:
        return "unchecked"
    mark = "†" if result.decided_exactly else "*" * result.checked_on_sample
    text = f"{max(differences):.0e}{mark}"
    return text if result.sound else f"**{text} FAILED**"
