"""Measure the NEON kernels without an arm64 processor. The figures are counts, not times.

Run it in the repository's root. It needs qemu-user for `calls`, and LLVM for `loops`.
"""

import argparse
import os
import re
import subprocess
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

CORES = ("neoverse-n1", "neoverse-v1", "neoverse-v2")


def run(*command: str | Path, text: str | None = None, **environment: str) -> str:
    return subprocess.check_output(command, input=text, text=True, env=os.environ | environment)


def instructions(tests: Path, plugin: Path, graph: Path, level: str) -> Counter[str]:
    """Count the instructions of one call on one thread, by function."""
    name = re.escape(graph.name.removesuffix(".edges.gz"))
    output = run(
        *("qemu-aarch64", "-d", "plugin", "-plugin", plugin, tests),
        *("-test.run=^$", f"-test.bench=^BenchmarkGraphs$/^{name}$", "-test.benchtime=1x"),
        GRAPHS=str(graph.parent),
        GOMAXPROCS="1",
        ADAPTIVEBC_SIMD=level,
    )
    if "ns/op" not in output:
        raise SystemExit(f"{graph} is no file named *.edges.gz")
    counts: Counter[str] = Counter()
    for count, function in re.findall(r"^ran\t(\d+)\t(.*)", output, re.MULTILINE):
        counts[function] += int(count)
    return counts


def print_calls(tests: Path, graphs: list[Path], functions: int) -> None:
    plugin = tests.with_name("count.so")
    run("cc", "-O2", "-shared", "-fPIC", "-o", plugin, "scripts/count-instructions.c")
    print("Millions of instructions: plain Go, NEON, ratio")
    for graph in graphs:
        plain, neon = (instructions(tests, plugin, graph, level) for level in ("none", "neon"))
        before, after = plain.total() / 1e6, neon.total() / 1e6
        print(f"{graph.name:44} {before:8.0f} {after:8.0f} {before / after:6.2f}", flush=True)
        for function, count in neon.most_common(functions):
            print(f"  {count / neon.total():6.1%} {function}")


def inner_loops(listing: str) -> Iterator[list[str]]:
    """Yield the loops of a disassembled function that have no other inside."""
    code = re.findall(r"^ *([0-9a-f]+):\s+(.*?)(?: <.*)?$", listing, re.MULTILINE)
    places = {f"0x{address}": place for place, (address, _) in enumerate(code)}
    last_end = -1
    for end, (_, instruction) in enumerate(code):
        start = places.get(instruction.split()[-1], end)
        if last_end < start < end:
            yield [re.sub(r"0x[0-9a-f]{5,}$", "0", line) for _, line in code[start : end + 1]]
            last_end = end


def print_loops(tests: Path, pattern: str, llvm: str) -> None:
    print("One pass of each inner loop: instructions, and cycles on", ", ".join(CORES))
    for symbol in re.findall(r"\S+NEON\.abi0", run("go", "tool", "nm", tests)):
        name = symbol.split(".")[-2]
        if not re.search(pattern, name):
            continue
        options = "--no-show-raw-insn", f"--disassemble-symbols={symbol}"
        for loop in inner_loops(run(f"llvm-objdump-{llvm}", *options, tests)):
            print(f"{name:32} {len(loop):5}", *(f"{cycles(loop, c, llvm):7.1f}" for c in CORES))


def cycles(loop: list[str], core: str, llvm: str) -> float:
    passes = 100
    options = "-mtriple=aarch64", f"-mcpu={core}", f"-iterations={passes}"
    report = run(f"llvm-mca-{llvm}", *options, text="\n".join(loop))
    return int(re.findall(r"Total Cycles: +(\d+)", report)[0]) / passes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    calls = commands.add_parser("calls", help="instructions of betweenness, under QEMU")
    calls.add_argument("graphs", nargs="+", type=Path, help="files named *.edges.gz")
    calls.add_argument("--functions", type=int, default=0, help="list so many of the busiest")
    loops = commands.add_parser("loops", help="cycles of the inner loops, by llvm-mca")
    loops.add_argument("kernels", nargs="?", default="", help="a regular expression")
    loops.add_argument("--llvm", default="22", help="the version in the names of LLVM's programs")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        tests = Path(folder, "tests")
        run("go", "test", "-c", "-o", tests, "./bc", GOOS="linux", GOARCH="arm64", CGO_ENABLED="0")
        if arguments.command == "calls":
            print_calls(tests, arguments.graphs, arguments.functions)
        else:
            print_loops(tests, arguments.kernels, arguments.llvm)


if __name__ == "__main__":
    main()
