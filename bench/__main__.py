"""The command line."""

from __future__ import annotations

import argparse
import os
import sys
from dataclasses import replace
from pathlib import Path

from . import chart, generate, install, report
from .contestants import PEERS, Ours
from .race import SIMD_LEVELS, Rules, race
from .settings import Settings
from .studies import STUDIES
from .studies.against import MEASURES

_PEER_NAMES = [peer.name.lower() for peer in PEERS]


def main() -> int:
    arguments = _parser().parse_args()
    settings = Settings(
        arguments.graphs,
        arguments.only,
        arguments.threads,
        arguments.limit,
        arguments.scale,
        arguments.against,
        arguments.measures,
        arguments.patience,
        range(*arguments.draws),
    )
    arguments.out.mkdir(parents=True, exist_ok=True)
    if arguments.command in STUDIES:
        _study(arguments.command, settings, arguments.out)
        return 0
    if arguments.command == "peers":
        run = _compare(arguments, settings)
    else:
        run = report.Run.load(arguments.out / "results.json")
    _write_reports(run, arguments.beside, arguments.out)
    if unsound := [result.name for result in run.results if not result.sound]:
        print(f"We failed, or differ from igraph, on: {', '.join(unsound)}", file=sys.stderr)
    return 1 if unsound else 0


def _compare(arguments: argparse.Namespace, settings: Settings) -> report.Run:
    wanted = [p for p in PEERS if not {"all", p.name.lower()} & set(arguments.skip)]
    versions = {peer.name: install.ensure(peer) for peer in wanted}
    widest = Ours(generate.karate(), settings.threads).explain().simd
    levels = SIMD_LEVELS[widest]
    rules = Rules(
        settings.threads,
        settings.limit,
        arguments.networkx_limit,
        peers=[peer for peer in wanted if versions[peer.name]],
        simd_levels=levels[:1] if arguments.widest_only else levels,
    )
    run = report.Run(report.describe_machine(), settings.threads, versions)
    for network in settings.networks():
        run.results.append(race(network, rules))
        print(report.one_line(run.results[-1]), file=sys.stderr)
        run.save(arguments.out / "results.json")  # An interrupted run keeps what it has.
    return run


def _write_reports(run: report.Run, beside: Path | None, out: Path) -> None:
    others = report.Run.load(beside / "results.json").results if beside else []
    text = report.markdown(run)
    (out / "results.md").write_text(text, encoding="utf-8")
    (out / "summary.md").write_text(report.summary(run), encoding="utf-8")
    report.write_csv(out / "speedup.csv", report.data_rows(run.results, others))
    with_others = replace(run, results=run.results + others)
    chart.draw(with_others, out / "speedup.svg")
    chart.draw_by_size(with_others, out / "speedup-by-size.svg")
    print(text)


def _study(name: str, settings: Settings, out: Path) -> None:
    study = STUDIES[name](settings)
    rows = [next(study)]
    print(report.table(rows[0], []), flush=True)
    for row in study:
        rows.append(row)
        print(report.table_row(row), flush=True)
    report.write_csv(out / f"{name}.csv", rows)


def _parser() -> argparse.ArgumentParser:
    commands = {
        "peers": "adaptivebc beside the other libraries (the default)",
        "report": "the tables, data and chart again, from the results.json in --out",
        **{name: study.__doc__ for name, study in STUDIES.items()},
    }
    parser = argparse.ArgumentParser(
        prog="python -m bench",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="commands:\n" + "\n".join(f"  {name:18} {text}" for name, text in commands.items()),
    )
    add = parser.add_argument
    add("command", nargs="?", default="peers", choices=commands, metavar="command")
    add("--graphs", type=Path, metavar="DIR", help="a folder of NAME.edges.gz (default: generated)")
    add("--only", nargs="+", default=["*"], metavar="NAME", help="graph names, globs or families")
    add(
        "--skip",
        nargs="+",
        default=[],
        type=str.lower,
        choices=[*_PEER_NAMES, "all"],
        metavar="PEER",
        help=f"peers to leave out: {', '.join(_PEER_NAMES)} or all",
    )
    add("--widest-only", action="store_true", help="leave out our runs at narrower SIMD levels")
    add("--threads", type=int, default=os.cpu_count() or 1, help="for everyone (default: all)")
    add("--limit", type=float, default=30, metavar="SECONDS", help="for one run (default: 30)")
    add("--networkx-limit", type=float, default=60, metavar="SECONDS", help="(default: 60)")
    add("--scale", type=float, default=1, help="multiplies the size of generated graphs")
    add("--against", default="HEAD", metavar="COMMIT", help="the commit to race (default: HEAD)")
    add(
        "--measures",
        nargs="+",
        default=list(MEASURES),
        choices=MEASURES,
        metavar="NAME",
        help=f"what `commit` compares: {', '.join(MEASURES)} (default: all)",
    )
    add(
        "--patience",
        type=float,
        default=1,
        metavar="SECONDS",
        help="for how long `commit` repeats a call, and `survey` waits for one (default: 1)",
    )
    add(
        "--draws",
        type=int,
        nargs=2,
        default=[0, 40],
        metavar=("FIRST", "END"),
        help="the seeds of `survey` (default: 0 40)",
    )
    add(
        "--beside",
        type=Path,
        metavar="DIR",
        help="the --out of another run, whose graphs join the data and the chart but not the means",
    )
    add(
        "--out",
        type=Path,
        default=Path("build/bench"),
        metavar="DIR",
        help="(default: %(default)s)",
    )
    return parser


if __name__ == "__main__":
    sys.exit(main())
