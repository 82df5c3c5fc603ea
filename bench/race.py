"""The comparison on one graph: adaptivebc at each SIMD level, then the peers.

Peers take minutes where we take a second, so each is predicted first and run only if it can
matter. A peer that is not run keeps its prediction, which still competes for the fastest time.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field

from . import exact
from .contestants import Igraph, NetworkX, Ours, Peer
from .network import Network
from .runner import NO_LIMIT, ContestantError, Runner, Timing, difference, shuffled_vertices

# The levels that a processor has, by its widest.
SIMD_LEVELS = {
    "avx512": ("avx512", "avx2", "none"),
    "avx2": ("avx2", "none"),
    "neon": ("neon", "none"),
    "none": ("none",),
}
AGREEMENT = 1e-9

_QUICK_SAMPLE_SECONDS = 0.1  # Enough to decide whether to run a peer.
_CAREFUL_SAMPLE_SECONDS = 1.0  # For a figure that a ratio rests on.
_PIECE_VERTICES = 1500
_CHECKED_SOURCES = 128
_DISPUTED_SOURCES = 8
_BENEFIT_OF_DOUBT = 1.4  # A peer predicted within this factor of the fastest still gets its turn.
_GRACE = 1.25  # A run that is nearly done at the limit is worth more than the seconds saved.
_ALWAYS_START_SECONDS = 2.0  # Below this a wrong guess costs more than the run.
_ALWAYS_FINISH_SECONDS = 0.5  # Short runs are noisy, so they get their repeats even when behind.


@dataclass(frozen=True)
class Rules:
    threads: int
    limit: float
    networkx_limit: float
    peers: Sequence[type[Peer]]
    simd_levels: Sequence[str]


@dataclass
class Result:
    name: str
    family: str
    vertices: int
    edges: int
    directed: bool
    weighted: bool
    ours: dict[str, Timing] = field(default_factory=dict)  # By SIMD level, widest first.
    peers: dict[str, Timing] = field(default_factory=dict)
    checked_on_sample: bool = False
    decided_exactly: bool = False  # Our differences are from the exact reference, not from igraph.

    @property
    def our_timing(self) -> Timing:
        return next(iter(self.ours.values()))

    @property
    def fastest_peer(self) -> str | None:
        """Estimates and lower bounds compete too, so that a cut-off cannot favour us."""
        timed = {name: t for name, t in self.peers.items() if t.status != "failed"}
        return min(
            timed, key=lambda n: (timed[n].seconds, timed[n].status != "finished"), default=None
        )

    @property
    def sound(self) -> bool:
        """Whether all our runs finished, and agreed with the reference where they were compared."""
        return all(
            t.status == "finished" and (t.difference is None or t.difference <= AGREEMENT)
            for t in self.ours.values()
        )


def race(network: Network, rules: Rules) -> Result:
    weighted = network.lengths is not None
    result = Result(
        network.name,
        network.family,
        network.vertices,
        len(network.tails),
        network.directed,
        weighted,
    )
    with ExitStack() as stack:
        ours = {
            level: stack.enter_context(Runner(Ours, network, rules.threads, level))
            for level in rules.simd_levels
        }
        peers = {
            peer.name: stack.enter_context(Runner(peer, network, rules.threads))
            for peer in rules.peers
            if peer.supports(network)
        }
        # All graphs are built side by side, and nothing is timed until the machine is quiet again.
        for runner in ours.values():
            runner.wait()
        for name, runner in list(peers.items()):
            try:
                runner.wait()
            except ContestantError as error:
                result.peers[name] = Timing("failed", failure=str(error))
                del peers[name]

        result.ours = {level: runner.measure(NO_LIMIT) for level, runner in ours.items()}
        result.peers |= time_peers(peers, rules)
        if Igraph.name in peers:
            _check(result, ours, peers, rules.threads)
    return result


def time_peers(peers: dict[str, Runner], rules: Rules) -> dict[str, Timing]:
    timings = _predict(peers)
    fastest = math.inf
    for name in sorted(timings, key=lambda name: timings[name].seconds):
        guess = timings[name]
        limit = rules.networkx_limit if name == NetworkX.name else rules.limit
        # igraph and NetworkX are wanted for their own sake; the others only if they might win.
        to_beat = math.inf if name in (Igraph.name, NetworkX.name) else fastest
        hopeless = guess.seconds > max(_ALWAYS_START_SECONDS, _BENEFIT_OF_DOUBT * to_beat)
        if guess.status == "failed" or guess.seconds > limit or hopeless:
            continue
        timing = peers[name].measure(min(_GRACE * limit, max(to_beat, _ALWAYS_FINISH_SECONDS)))
        timing.predicted = guess.seconds or None
        _revise(timings, name, timing)
        if timing.status == "finished":
            fastest = min(fastest, timing.seconds)

    for name, timing in timings.items():
        in_a_ratio = name == Igraph.name or (fastest == math.inf and name != NetworkX.name)
        if timing.status == "extrapolated" and in_a_ratio:
            seconds = peers[name].extrapolate(_CAREFUL_SAMPLE_SECONDS)
            _revise(timings, name, Timing("extrapolated", seconds))
    return timings


def _revise(timings: dict[str, Timing], name: str, better: Timing) -> None:
    """Replaces a guess. The guesses that were scaled from igraph's follow it."""
    if name == Igraph.name and better.status != "failed":
        for timing in timings.values():
            if timing.status == "scaled":
                timing.seconds *= better.seconds / timings[name].seconds
    timings[name] = better


def _predict(peers: dict[str, Runner]) -> dict[str, Timing]:
    """A guess for each peer. It is 0 seconds where there is nothing to go by."""
    guesses: dict[str, Timing] = {}
    piece, whole_per_piece = None, 0.0
    for name in sorted(peers, key=lambda name: name != Igraph.name):
        runner = peers[name]
        try:
            if runner.kind.can_sample:
                guesses[name] = Timing("extrapolated", runner.extrapolate(_QUICK_SAMPLE_SECONDS))
            elif piece is None:
                guesses[name] = Timing("scaled")
            else:
                guesses[name] = Timing(
                    "scaled", whole_per_piece * runner.call("score_other", piece)
                )
            if name == Igraph.name and not all(r.kind.can_sample for r in peers.values()):
                piece = runner.network.piece(_PIECE_VERTICES)
                whole_per_piece = guesses[name].seconds / runner.call("score_other", piece)
        except ContestantError as error:
            guesses[name] = Timing("failed", failure=str(error))
    return guesses


def _check(result: Result, ours: dict[str, Runner], peers: dict[str, Runner], threads: int) -> None:
    """Records how far each finished run's scores are from igraph's."""
    finished = [(t, ours[level]) for level, t in result.ours.items() if t.status == "finished"]
    igraph = peers[Igraph.name]
    if result.peers[Igraph.name].status == "finished":
        finished += [(t, peers[n]) for n, t in result.peers.items() if t.status == "finished"]
        reference = igraph.scores()
    elif result.peers[Igraph.name].status == "failed":
        return
    else:
        result.checked_on_sample = True
        sources = shuffled_vertices(igraph.network)[:_CHECKED_SOURCES]
        with Runner(Igraph, igraph.network, threads) as fresh:  # The first may have been stopped.
            fresh.call("sample", sources)
            reference = fresh.scores()
        for _, runner in finished:
            runner.call("sample", sources)
    for timing, runner in finished:
        timing.difference = difference(runner.scores(), reference)
    for level, timing in result.ours.items():
        if (timing.difference or 0) > AGREEMENT and (sources := _disputed(ours[level], threads)):
            ours[level].call("sample", sources)
            truth = exact.scores(igraph.network, sources)
            timing.difference = difference(ours[level].scores(), truth)
            result.decided_exactly = True


def _disputed(ours: Runner, threads: int) -> list[int]:
    """A few sources on which we differ from igraph, whose tolerance for ties is wider than ours.

    If there are none, it was our whole run that went wrong.
    """
    with Runner(Igraph, ours.network, threads) as igraph:

        def differ(sources: list[int]) -> bool:
            ours.call("sample", sources)
            igraph.call("sample", sources)
            return difference(ours.scores(), igraph.scores()) > AGREEMENT

        suspects = shuffled_vertices(ours.network)
        for size in (_CHECKED_SOURCES, _DISPUTED_SOURCES):
            groups = (suspects[first : first + size] for first in range(0, len(suspects), size))
            suspects = next(filter(differ, groups), [])
    return suspects
