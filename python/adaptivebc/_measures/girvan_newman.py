"""Communities by repeated removal of the most central edge (Girvan and Newman, 2002)."""

import math
from array import array
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any, TypeAlias

import networkx as nx

from .. import _run
from .._graph.snapshot import Lines, Snapshot
from .._native import Problem
from .._network import Graph, attributes_of, snapshot_of
from .._read.graphs import Weight
from .._run.job import Report
from .._run.options import Engine, Options, Progress
from .._run.progress import Meter

Partition: TypeAlias = tuple[set[Any], ...]
Edge: TypeAlias = tuple[int, int]

# Scores this close are taken as equal. Rounding noise is far smaller.
_TIE = 1e-11


def girvan_newman(
    G: Graph,
    most_valuable_edge: Callable[[Any], tuple[Any, ...]] | None = None,
    *,
    weight: Weight = None,
    progress: Progress = None,
    threads: int | None = None,
    engine: Engine = "auto",
) -> Iterator[Partition]:
    """Yield ever finer partitions of G, each a tuple of sets with one more than the last.

    Directions and loops are ignored. By default the edge of highest betweenness is removed at each
    step, and among equals the first in edge order. weight gives the edges lengths, as a Network's
    own do: of two opposite edges the shorter counts, and a closed edge is no edge.

    most_valuable_edge, if given, is called with what is left of a copy of the graph, and returns
    the edge to remove. For a Network that is a NetworkX graph, with any lengths in the attribute
    "weight". progress goes by the share of the edges that have been removed, so it reaches 1 only
    after the last partition. The other parameters are those of `betweenness_centrality`.

    Examples
    --------
    >>> G = nx.barbell_graph(3, 0)
    >>> next(adaptivebc.girvan_newman(G))
    ({0, 1, 2}, {3, 4, 5})
    """
    options = Options(threads=threads, engine=engine, progress=progress)
    if weight is not None and most_valuable_edge is not None:
        raise ValueError("weight has no effect beside most_valuable_edge, which picks the edges")
    graph = snapshot_of(G, weight, want_edges=True)
    if graph.one_way and most_valuable_edge is None:
        raise ValueError("an edge's length depends on its direction, and this ignores directions")
    if isinstance(graph, Lines) and most_valuable_edge is None:
        raise ValueError(
            "girvan_newman cannot split a Network of lines, whose edges are turns and not streets; "
            "make one whose nodes are the junctions"
        )
    if not len(graph.heads) or (most_valuable_edge is None and _is_all_closed(graph)):
        return _metered(lambda _: iter([tuple({node} for node in graph.nodes)]), progress)
    if most_valuable_edge is None:
        return _metered(partial(_split_by_betweenness, graph, options), progress)
    whole = attributes_of(G) or _to_networkx(graph)
    return _metered(partial(_split_by_choice, whole, most_valuable_edge), progress)


def _is_all_closed(graph: Snapshot) -> bool:
    return graph.lengths is not None and all(length == math.inf for length in graph.lengths)


def _metered(
    split: Callable[[Report], Iterator[Partition]], progress: Progress
) -> Iterator[Partition]:
    meter = Meter(progress)
    with meter as report:
        for partition in split(report):
            meter.pause()
            yield partition
            meter.resume()


def _to_networkx(graph: Snapshot) -> Any:
    kinds: Any = (nx.MultiGraph, nx.MultiDiGraph) if graph.is_multigraph else (nx.Graph, nx.DiGraph)
    nodes, lengths, made = graph.nodes, graph.lengths, kinds[graph.directed]()
    made.add_nodes_from(nodes)
    for u, v, key, arc in graph.edges():
        data = {} if lengths is None else {"weight": float(lengths[arc])}
        made.add_edge(nodes[u], nodes[v], *[key] * made.is_multigraph(), **data)
    return made


def _split_by_choice(
    graph: Any, choose: Callable[[Any], tuple[Any, ...]], report: Report
) -> Iterator[Partition]:
    rest = graph.to_undirected()
    rest.remove_edges_from(list(nx.selfloop_edges(rest)))
    total = rest.number_of_edges()
    for removed in count():
        if nx.is_empty(rest):
            return
        report(removed / total)
        edge = tuple(choose(rest))
        rest.remove_edge(*edge)
        if not nx.has_path(rest, edge[0], edge[1]):
            yield tuple(nx.connected_components(rest))


def _split_by_betweenness(graph: Snapshot, options: Options, report: Report) -> Iterator[Partition]:
    nodes, (edges, lengths), removed = graph.nodes, _undirected_edges(graph), 0
    options = replace(options, progress=lambda done: report((removed + done) / len(edges)))
    rest: Any = nx.empty_graph(len(nodes), nx.MultiGraph)
    rest.add_edges_from(edges)

    zones = set(graph.zones or ())

    def component_of(vertices: set[int], ranks: list[int]) -> _Component:
        return _Component(sorted(vertices), vertices & zones, ranks, edges, lengths, options)

    parts = list(nx.connected_components(rest))
    part_of = {vertex: number for number, part in enumerate(parts) for vertex in part}
    ranks: list[list[int]] = [[] for _ in parts]
    for rank, (u, _) in enumerate(edges):
        ranks[part_of[u]].append(rank)
    components = list(map(component_of, parts, ranks))

    while removed < len(edges):
        rank, component = _most_central(components)
        removed += 1
        component.remove(rank)
        rest.remove_edge(*edges[rank])
        if nx.has_path(rest, *edges[rank]):
            continue
        components.remove(component)
        for end in edges[rank]:
            side = nx.node_connected_component(rest, end)
            components.append(
                component_of(side, [r for r in component.ranks if edges[r][0] in side])
            )
        components.sort(key=lambda each: each.vertices[0])
        yield tuple({nodes[vertex] for vertex in each.vertices} for each in components)


def _undirected_edges(graph: Snapshot) -> tuple[list[Edge], list[float] | None]:
    """The open edges in the order that NetworkX's to_undirected gives them, and their lengths."""
    bare: Any = nx.empty_graph(len(graph), nx.MultiGraph)
    least: dict[tuple[int, int, Any], float] = {}
    for u, v, key, arc in graph.edges():
        length = 1.0 if graph.lengths is None else float(graph.lengths[arc])
        if u != v and length < math.inf:
            edge = min(u, v), max(u, v), bare.add_edge(u, v, 0 if key is None else key)
            least[edge] = min(length, least.get(edge, length))
    lengths = None if graph.lengths is None else [least[edge] for edge in bare.edges(keys=True)]
    return list(bare.edges()), lengths


class _Component:
    """Keeps its best edges until it loses one. An edge's rank is its place in the edge order."""

    def __init__(
        self,
        vertices: list[int],
        zones: set[int],
        ranks: list[int],
        edges: list[Edge],
        lengths: list[float] | None,
        options: Options,
    ) -> None:
        self.vertices, self.ranks, self._options = vertices, ranks, options
        local = {vertex: number for number, vertex in enumerate(vertices)}
        self._zones = array("i", map(local.__getitem__, zones)) or None
        self._tails = array("i", [local[edges[rank][0]] for rank in ranks])
        self._heads = array("i", [local[edges[rank][1]] for rank in ranks])
        self._lengths = None if lengths is None else array("d", [lengths[rank] for rank in ranks])
        self._leaders: list[tuple[int, float]] | None = None if ranks else []

    def leaders(self) -> list[tuple[int, float]]:
        """The rank and score of each edge that ties for the top."""
        if self._leaders is None:
            problem = Problem(
                vertex_count=len(self.vertices),
                tails=self._tails,
                heads=self._heads,
                lengths=self._lengths,
                zones=self._zones,
                want_edges=True,
            )
            scores = _run.score(problem, self._options).edges
            floor = max(scores) * (1 - _TIE)
            self._leaders = [
                (rank, score)
                for rank, score in zip(self.ranks, scores, strict=True)
                if score >= floor
            ]
        return self._leaders

    def remove(self, rank: int) -> None:
        place = self.ranks.index(rank)
        del self.ranks[place], self._tails[place], self._heads[place]
        if self._lengths is not None:
            del self._lengths[place]
        self._leaders = None


def _most_central(components: list[_Component]) -> tuple[int, _Component]:
    leaders = [(rank, score, each) for each in components for rank, score in each.leaders()]
    floor = max(score for _, score, _ in leaders) * (1 - _TIE)
    return min((rank, each) for rank, score, each in leaders if score >= floor)
