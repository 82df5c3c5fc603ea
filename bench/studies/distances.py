"""A study of closeness centrality, beside the libraries that have it."""

from __future__ import annotations

from contextlib import ExitStack
from statistics import geometric_mean
from typing import Any

import numpy as np

from .. import install
from ..contestants import Contestant, Igraph, NetworKit, Ours, Peer, Rustworkx
from ..network import Floats, Network
from ..race import AGREEMENT, Rules, time_peers
from ..report import show_factor, show_time
from ..runner import NO_LIMIT, Runner, shuffled_vertices
from ..settings import Settings
from ..timing import Rows

_CHECKED_VERTICES = 32


class OurCloseness(Ours):
    """Starts from a NetworkX graph, so conversion is part of the time."""

    def score(self, **options: Any) -> Any:
        return self.library.closeness_centrality(
            self.graph, None, self.network.weight, False, threads=self.threads, progress=False
        )


class IgraphCloseness(Igraph):
    def score(self, **options: Any) -> Any:
        return self.graph.closeness(mode="in", weights=self.lengths, **options)

    def sample(self, sources: list[int]) -> Any:
        return self.score(vertices=sources)

    def to_array(self, scores: Any) -> Floats:
        """In the order of the sample. A vertex that nobody reaches has NaN."""
        return np.nan_to_num(np.array(scores, dtype=np.float64), posinf=np.inf)


class NetworKitCloseness(NetworKit):
    can_sample = False

    def build(self) -> None:
        super().build()
        if self.network.directed:  # It goes by outgoing distances.
            self.graph = self.library.graphtools.transpose(self.graph)

    def score(self, **options: Any) -> Any:
        centrality = self.library.centrality
        variant = centrality.ClosenessVariant.GENERALIZED
        return centrality.Closeness(self.graph, True, variant).run().scores()


class RustworkxCloseness(Rustworkx):
    """With lengths it takes their reciprocals, as strengths."""

    @staticmethod
    def supports(network: Network) -> bool:
        return network.lengths is None or bool(network.lengths.all())

    def build(self) -> None:
        super().build()
        if self.network.lengths is not None:
            for edge, length in enumerate(self.network.lengths.tolist()):
                self.graph.update_edge_by_index(edge, 1 / length)

    def score(self, **options: Any) -> Any:
        if self.network.lengths is None:
            return self.library.closeness_centrality(self.graph)
        return self.library.newman_weighted_closeness_centrality(self.graph, float)


def closeness(settings: Settings) -> Rows:
    """closeness centrality beside igraph, NetworKit and rustworkx"""
    ours: type[Contestant] = OurCloseness
    peers: list[type[Peer]] = [IgraphCloseness, NetworKitCloseness, RustworkxCloseness]
    for peer in peers:
        install.require(peer)
    rules = Rules(settings.threads, settings.limit, 0, peers, ())
    yield ["Graph", ours.name, *(peer.name for peer in peers), "Faster", "Difference"]
    speeds, differing = [], []
    for network in settings.networks():
        with ExitStack() as stack:
            runners = {
                kind.name: stack.enter_context(Runner(kind, network, settings.threads))
                for kind in (ours, *peers)
                if kind.supports(network)
            }
            for runner in runners.values():
                runner.wait()
            our_runner = runners.pop(ours.name)
            our_time = our_runner.measure(NO_LIMIT)
            if our_time.failure:
                raise SystemExit(f"Our run failed on {network.name}: {our_time.failure}")
            gap = _difference(our_runner, runners[Igraph.name])
            times = time_peers(runners, rules)
        speeds.append(min(t.seconds for t in times.values() if not t.failure) / our_time.seconds)
        if not gap <= AGREEMENT:
            differing.append(network.name)
        shown = [show_time(our_time), *(show_time(times.get(peer.name)) for peer in peers)]
        yield [network.name, *shown, show_factor(speeds[-1]), f"{gap:.0e}"]
    for label, speed in ("geometric mean", geometric_mean(speeds)), ("worst", min(speeds)):
        yield [label, "", *[""] * len(peers), show_factor(speed), ""]
    if differing:
        raise SystemExit(f"The scores differ from igraph's on: {', '.join(differing)}")


def _difference(ours: Runner, igraph: Runner) -> float:
    """The largest relative one on a sample. igraph's score is infinite where a distance is 0."""
    sample = shuffled_vertices(ours.network)[:_CHECKED_VERTICES]
    igraph.call("sample", sample)
    reference = igraph.scores()
    finite = np.isfinite(reference)
    scores, reference = ours.scores()[sample][finite], reference[finite]
    gaps = np.abs(scores - reference) / np.where(reference > 0, reference, 1)
    return float(gaps.max(initial=0))


STUDIES = (closeness,)
