"""One adapter per library. Building the graph is never timed; `score` and `sample` are.

Each adapter imports its library when it is built, which happens in a process of its own.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any, ClassVar

import networkx as nx
import numpy as np

from .network import Floats, Network


class Contestant:
    name: ClassVar[str]
    can_sample: ClassVar[bool] = True

    def __init__(self, network: Network, threads: int) -> None:
        self.network = network
        self.threads = threads
        self.build()

    @staticmethod
    def supports(network: Network) -> bool:
        return True

    def build(self) -> None:
        raise NotImplementedError

    def score(self, **options: Any) -> Any:
        """Unnormalised vertex scores, in the library's own container."""
        raise NotImplementedError

    def sample(self, sources: list[int]) -> Any:
        """The part of `score` that is due to these sources."""
        raise NotImplementedError

    def to_array(self, scores: Any) -> Floats:
        """What `score` returned, in vertex order and scaled as NetworkX does."""
        return np.array([scores[v] for v in range(self.network.vertices)], dtype=np.float64)


class Ours(Contestant):
    """Starts from a NetworkX graph, so conversion is part of the time."""

    name = "adaptivebc"

    def build(self) -> None:
        self.library = import_module("adaptivebc")
        self.graph = self.network.to_networkx()

    def score(self, **options: Any) -> Any:
        options = {"threads": self.threads, "progress": False, **options}
        return self.library.betweenness_centrality(
            self.graph, normalized=False, weight=self.network.weight, **options
        )

    def sample(self, sources: list[int]) -> Any:
        # Left to itself the planner might pick another engine for a few sources, and the sample
        # would then say nothing about the code that scored the whole graph.
        blocks = self.explain().largest_blocks
        engine = blocks[0].engine if blocks else "auto"
        sending = dict.fromkeys(self.graph, 0) | dict.fromkeys(sources, 1)
        return self.score(source_weight=sending, engine=engine)

    def explain(self) -> Any:
        return self.library.explain(self.graph, weight=self.network.weight, threads=self.threads)


class OursFromEdges(Contestant):
    name = "adaptivebc.from_edges"
    can_sample = False

    def build(self) -> None:
        self.library = import_module("adaptivebc")

    def score(self, **options: Any) -> Any:
        network = self.network
        return self.library.from_edges(
            network.tails,
            network.heads,
            network.lengths,
            labels=range(network.vertices),
            directed=network.directed,
            normalized=False,
            threads=self.threads,
            progress=False,
            **options,
        )

    def to_array(self, scores: Any) -> Floats:
        return np.asarray(scores.nodes)


class Peer(Contestant):
    module: ClassVar[str]
    distribution: ClassVar[str]
    pip_options: ClassVar[tuple[str, ...]] = ()

    def __init__(self, network: Network, threads: int) -> None:
        self.library = import_module(self.module)
        super().__init__(network, threads)


class Igraph(Peer):
    name = module = distribution = "igraph"

    def build(self) -> None:
        network = self.network
        self.graph = self.library.Graph(network.vertices, network.pairs(), network.directed)
        self.lengths = None if network.lengths is None else network.lengths.tolist()

    def score(self, **options: Any) -> Any:
        return self.graph.betweenness(weights=self.lengths, **options)

    def sample(self, sources: list[int]) -> Any:
        return self.score(sources=sources)


class EasyGraph(Peer):
    name, module, distribution = "EasyGraph", "cpp_easygraph", "python-easygraph"
    pip_options = ("--no-deps",)  # It would pull in PyTorch, which its C++ module does not need.

    @staticmethod
    def supports(network: Network) -> bool:
        # Its scores are wrong with fractional lengths.
        return network.lengths is None or not np.any(network.lengths % 1)

    def build(self) -> None:
        network = self.network
        self.graph = self.library.DiGraph() if network.directed else self.library.Graph()
        self.graph.add_nodes(list(range(network.vertices)))
        lengths = [] if network.lengths is None else network.lengths.tolist()
        self.graph.add_edges(network.pairs(), [{"weight": length} for length in lengths])

    def score(self, **options: Any) -> Any:
        return self.library.cpp_betweenness_centrality(
            self.graph, weight=self.network.weight, normalized=False, **options
        )

    def sample(self, sources: list[int]) -> Any:
        return self.score(sources=sources)


class Graphrs(Peer):
    name, module, distribution = "graphrs", "graphrs_python", "graphrs-python"
    can_sample = False

    def build(self) -> None:
        network = self.network
        self.graph = self.library.create_graph_from_nodes_and_edges(
            list(range(network.vertices)), network.triples(), network.directed
        )

    def score(self, **options: Any) -> Any:
        weighted = self.network.lengths is not None
        return self.library.betweenness_centrality(self.graph, weighted, False, **options)


class NetworKit(Peer):
    name, module, distribution = "NetworKit", "networkit", "networkit"

    def build(self) -> None:
        network = self.network
        self.library.setNumberOfThreads(self.threads)
        self.graph = self.library.Graph(
            network.vertices, weighted=network.lengths is not None, directed=network.directed
        )
        for edge in network.triples():
            self.graph.addEdge(*edge)

    def score(self, **options: Any) -> Any:
        return self.library.centrality.Betweenness(self.graph, **options).run().scores()

    def sample(self, sources: list[int]) -> Any:
        # It draws its own sources, which serves as well for timing.
        estimator = self.library.centrality.EstimateBetweenness
        return estimator(self.graph, len(sources), False, True).run().scores()

    def to_array(self, scores: Any) -> Floats:
        return super().to_array(scores) / (1 if self.network.directed else 2)


class Rustworkx(Peer):
    name = module = distribution = "rustworkx"
    can_sample = False

    @staticmethod
    def supports(network: Network) -> bool:
        return network.lengths is None

    def build(self) -> None:
        self.graph = self.library.PyDiGraph() if self.network.directed else self.library.PyGraph()
        self.graph.add_nodes_from(range(self.network.vertices))
        self.graph.add_edges_from_no_data(self.network.pairs())

    def score(self, **options: Any) -> Any:
        return self.library.betweenness_centrality(self.graph, normalized=False, **options)


class NetworkX(Peer):
    name, module, distribution = "NetworkX", "networkx", "networkx"

    def build(self) -> None:
        self.graph = self.network.to_networkx()

    def score(self, **options: Any) -> Any:
        # Naming the backend keeps a priority in the environment from handing the call to us.
        return nx.betweenness_centrality(
            self.graph, normalized=False, weight=self.network.weight, backend="networkx", **options
        )

    def sample(self, sources: list[int]) -> Any:
        return self.score(k=len(sources), seed=0)


PEERS: tuple[type[Peer], ...] = (Igraph, EasyGraph, Graphrs, NetworKit, Rustworkx, NetworkX)
