"""Seeded generators. Each takes the number of vertices, which grids and rings meet only roughly."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import Any

import networkx as nx
import numpy as np

from .network import Ids, Network


def streets(vertices: int, bends: int = 0) -> Network:
    """A jittered grid of 100 m blocks that lacks 30% of its streets, with lengths in metres.

    Each street has `bends` vertices of degree two, like the shape points of OpenStreetMap.
    """
    random = np.random.default_rng(1)
    kept = 0.7
    side = max(3, round(math.sqrt(vertices / (1 + 2 * kept * bends))))
    tails, heads = _grid_edges(side)
    present = random.random(len(tails)) < kept
    tails, heads = tails[present], heads[present]
    places = np.stack(np.divmod(np.arange(side * side), side), axis=1)
    places = 100 * (places + random.uniform(-0.3, 0.3, places.shape))
    spans = np.linalg.norm(places[tails] - places[heads], axis=1)
    junctions = Network("streets", "road", side * side, tails, heads)
    shares = random.uniform(0.8, 1.4, (len(spans), bends + 1)) / (bends + 1)
    return replace(_subdivide(junctions, bends), lengths=(spans[:, None] * shares).ravel().round(3))


def one_way_streets(vertices: int) -> Network:
    """Directed `streets`, of which a fifth run one way only."""
    both = streets(vertices)
    assert both.lengths is not None
    draw = np.random.default_rng(2).random(len(both.tails))
    forward, backward = draw >= 0.1, draw < 0.9
    return replace(
        both,
        tails=np.concatenate([both.tails[forward], both.heads[backward]]),
        heads=np.concatenate([both.heads[forward], both.tails[backward]]),
        lengths=np.concatenate([both.lengths[forward], both.lengths[backward]]),
        directed=True,
    )


def grid(vertices: int) -> Network:
    """A square grid. From 516 vertices a side, its path counts overflow float64."""
    side = max(2, math.isqrt(vertices))
    return Network("grid", "mesh", side * side, *_grid_edges(side))


def tree(vertices: int) -> Network:
    """A deep random tree: each vertex hangs from one of the 50 before it."""
    children = np.arange(1, vertices)
    steps = np.random.default_rng(3).integers(1, 51, len(children))
    return Network("tree", "river", vertices, np.maximum(children - steps, 0), children)


def feeder(vertices: int) -> Network:
    """A `tree` with one extra edge for every 100 vertices, like a distribution grid."""
    base = tree(vertices)
    random = np.random.default_rng(4)
    starts = random.choice(vertices, vertices // 100, replace=False)
    ends = starts + random.integers(51, 500, len(starts))  # Too far to repeat an edge of the tree.
    fits = ends < vertices
    return replace(
        base,
        tails=np.concatenate([base.tails, starts[fits]]),
        heads=np.concatenate([base.heads, ends[fits]]),
    )


def chains(vertices: int) -> Network:
    """One cubic graph of feedback edge number 100, its edges stretched into ever longer chains."""
    cubic = _from_networkx(nx.random_regular_graph(3, 198, seed=5))
    return _subdivide(cubic, max(0, round((vertices - cubic.vertices) / len(cubic.tails))))


def path(vertices: int) -> Network:
    return Network("path", "shape", vertices, np.arange(vertices - 1), np.arange(1, vertices))


def cycle(vertices: int) -> Network:
    ids = np.arange(vertices)
    return Network("cycle", "shape", vertices, ids, np.roll(ids, -1))


def star(vertices: int) -> Network:
    leaves = np.arange(1, vertices)
    return Network("star", "shape", vertices, np.zeros_like(leaves), leaves)


def caterpillar(vertices: int) -> Network:
    """A path on the even vertices, each with the next odd one as its leaf."""
    children = np.arange(1, vertices)
    return Network("caterpillar", "shape", vertices, (children - 1) // 2 * 2, children)


def isolated(vertices: int) -> Network:
    return Network("isolated", "shape", vertices, np.arange(0), np.arange(0))


def cactus(vertices: int) -> Network:
    """Rings of ten, each attached at a random earlier vertex."""
    firsts = np.arange(1, vertices - 8, 9)
    return _rings(np.random.default_rng(6).integers(0, firsts), 10)


def windmill(vertices: int) -> Network:
    """Triangles that share one vertex."""
    return _rings(np.zeros(vertices // 2, dtype=np.int64), 3)


def diamonds(vertices: int) -> Network:
    """Rings of four in a row, joined at opposite corners: each doubles the number of paths."""
    return _rings(np.maximum(3 * np.arange(vertices // 3) - 1, 0), 4)


def social(vertices: int) -> Network:
    """Preferential attachment with many triangles."""
    return _from_networkx(nx.powerlaw_cluster_graph(vertices, 5, 0.5, seed=7))


def links(vertices: int) -> Network:
    """A directed scale-free graph, like the web."""
    graph: Any = nx.DiGraph(nx.scale_free_graph(vertices, alpha=0.1, beta=0.8, gamma=0.1, seed=8))
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    return _from_networkx(graph)


def dense(vertices: int) -> Network:
    """A random graph with 100 edges to a vertex and random lengths."""
    return _with_random_lengths(nx.gnm_random_graph(vertices, 100 * vertices, seed=9))


def attachment(vertices: int) -> Network:
    """Preferential attachment with random lengths."""
    return _with_random_lengths(nx.barabasi_albert_graph(vertices, 5, seed=10))


def karate() -> Network:
    return replace(_from_networkx(nx.karate_club_graph()), name="karate")


def cube(vertices: int) -> Network:
    side = round(vertices ** (1 / 3))
    ids = np.arange(side**3).reshape(side, side, side)
    turned = [np.moveaxis(ids, axis, 0) for axis in range(3)]
    return _simple(
        np.array([each[:-1] for each in turned]), np.array([each[1:] for each in turned])
    )


def band(vertices: int) -> Network:
    """Each vertex is joined to the next three."""
    tails = np.repeat(np.arange(vertices - 3), 3)
    return _simple(tails, tails + 1 + np.arange(len(tails)) % 3)


def wheel(vertices: int) -> Network:
    rim = np.arange(1, vertices)
    return _simple(np.append(rim, rim), np.append(np.roll(rim, 1), 0 * rim))


def caves(vertices: int) -> Network:
    """A ring of cliques of twelve."""
    firsts, (low, high) = np.arange(0, vertices - 11, 12), np.triu_indices(12, 1)
    tails, heads = np.add.outer(firsts, low), np.add.outer(firsts, high)
    return _simple(np.append(tails, firsts), np.append(heads, np.roll(firsts, 1) + 1))


def small_world(vertices: int) -> Network:
    """A band with one far edge for every twenty vertices."""
    near = band(vertices)
    tails, heads = np.random.default_rng(1).integers(0, vertices, (2, vertices // 20))
    return _simple(np.append(near.tails, tails), np.append(near.heads, heads))


def sparse_random(vertices: int) -> Network:
    return _simple(*np.random.default_rng(2).integers(0, vertices, (2, 3 * vertices // 2)))


def customers(vertices: int) -> Network:
    """Each vertex is joined to three of forty hubs."""
    tails = np.repeat(np.arange(40, vertices), 3)
    return _simple(tails, np.random.default_rng(3).integers(0, 40, len(tails)))


def islands(vertices: int) -> Network:
    """Random graphs of fifty vertices, side by side."""
    tails = np.repeat(np.arange(vertices // 50 * 50), 2)
    return _simple(tails, tails // 50 * 50 + np.random.default_rng(4).integers(0, 50, len(tails)))


def one_way_random(vertices: int) -> Network:
    ends = np.random.default_rng(5).integers(0, vertices, (2, 2 * vertices))
    return _simple(ends[0], ends[1], directed=True)


def layers(vertices: int) -> Network:
    """Each vertex leads to three of the next layer."""
    width = math.isqrt(vertices)
    tails = np.repeat(np.arange(width * (width - 1)), 3)
    steps = np.random.default_rng(6).integers(0, width, len(tails))
    return _simple(tails, (tails // width + 1) * width + steps, directed=True)


def papers(vertices: int) -> Network:
    """Each vertex cites four earlier ones, drawn evenly."""
    tails = np.repeat(np.arange(1, vertices), 4)
    return _simple(tails, np.random.default_rng(7).integers(0, tails), directed=True)


def river(vertices: int) -> Network:
    upstream = tree(vertices)
    return replace(upstream, tails=upstream.heads, heads=upstream.tails, directed=True)


def one_way_grid(vertices: int) -> Network:
    return replace(grid(vertices), directed=True)


def one_way_cycle(vertices: int) -> Network:
    return replace(cycle(vertices), directed=True)


def ladder(vertices: int) -> Network:
    rails = np.arange(vertices // 2 * 2).reshape(-1, 2)
    return _simple(np.append(rails[:-1], rails[:, 0]), np.append(rails[1:], rails[:, 1]))


def citations(vertices: int, seed: int = 12) -> Network:
    """Each vertex cites 1 to 15 earlier ones, by their degrees so far. Shuffled."""
    random = np.random.default_rng(seed)
    ends, arcs = [0], []
    for paper in range(1, vertices):
        draws = random.integers(len(ends), size=random.integers(1, 16))
        for earlier in sorted({ends[draw] for draw in draws}):
            arcs.append((paper, earlier))
            ends += paper, earlier
    tails, heads = random.permutation(vertices)[random.permutation(arcs).T]
    return Network("shape", "shape", vertices, tails, heads, directed=True)


def complete(vertices: int) -> Network:
    return _simple(*np.triu_indices(vertices, 1))


def lines_of_grid(grid: Network) -> Any:
    """A grid's edges as streets of about 100 m. Consecutive ones touch, except at its rim."""
    places = 100.0 * np.column_stack(np.divmod(np.arange(grid.vertices), math.isqrt(grid.vertices)))
    places += np.random.default_rng(9).uniform(-20, 20, places.shape)
    ends = np.stack([places[grid.tails], places[grid.heads]], axis=1)
    return import_module("shapely").linestrings(ends)


def mutual_citations(vertices: int) -> Network:
    return returned(citations(vertices))


def returned(acyclic: Network) -> Network:
    """Forty citations are returned. Each closes a cycle with every route beside it."""
    arcs = np.random.default_rng(13).permutation(len(acyclic.tails))[:40]
    lengths = acyclic.lengths
    return replace(
        acyclic,
        tails=np.append(acyclic.tails, acyclic.heads[arcs]),
        heads=np.append(acyclic.heads, acyclic.tails[arcs]),
        lengths=None if lengths is None else np.append(lengths, lengths[arcs]),
    )


# The shapes without lengths that `survey` draws from, besides the default graphs.
ODD_SHAPES = (
    *(cube, band, wheel, caves, small_world, sparse_random, customers, islands),
    *(one_way_random, layers, papers, river, one_way_grid, one_way_cycle),
    *(ladder, citations, mutual_citations),
)


# The default graphs by name: family, generator and number of vertices.
DEFAULTS: dict[str, tuple[str, Callable[[int], Network], int]] = {
    "streets": ("road", streets, 10_000),
    "streets-one-way": ("road", one_way_streets, 10_000),
    "streets-with-bends": ("road", lambda vertices: streets(vertices, bends=6), 15_000),
    "feeder": ("power", feeder, 15_000),
    "social": ("social", social, 10_000),
    "links": ("internet", links, 15_000),
    "dense-weighted": ("dense", dense, 2_000),
    "attachment-weighted": ("dense", attachment, 20_000),
}


def _simple(tails: Ids, heads: Ids, *, directed: bool = False) -> Network:
    """Leaves out loops and repeated edges."""
    ends = np.stack([tails.ravel(), heads.ravel()])
    ends = np.unique(ends if directed else np.sort(ends, axis=0), axis=1)
    tails, heads = ends[:, ends[0] != ends[1]]
    return Network("shape", "shape", int(ends.max()) + 1, tails, heads, directed=directed)


def _grid_edges(side: int) -> tuple[Ids, Ids]:
    ids = np.arange(side * side).reshape(side, side)
    return np.append(ids[:, :-1], ids[:-1]), np.append(ids[:, 1:], ids[1:])


def _subdivide(network: Network, inner: int) -> Network:
    """Puts `inner` new vertices on every edge. The parts of an edge stay next to each other."""
    count = len(network.tails)
    middles = network.vertices + np.arange(count * inner).reshape(count, inner)
    walks = np.column_stack([network.tails, middles, network.heads])
    return replace(
        network,
        vertices=network.vertices + middles.size,
        tails=walks[:, :-1].ravel(),
        heads=walks[:, 1:].ravel(),
    )


def _rings(anchors: Ids, size: int) -> Network:
    """One ring of `size` through each anchor, on new vertices that are numbered from 1."""
    return _subdivide(Network("rings", "shape", 1, anchors, anchors), size - 1)


def _from_networkx(graph: Any) -> Network:
    tails, heads = np.array(list(graph.edges)).T
    return Network("generated", "other", len(graph), tails, heads, directed=graph.is_directed())


def _with_random_lengths(graph: Any) -> Network:
    lengths = np.random.default_rng(11).uniform(0.01, 1, graph.number_of_edges())
    return replace(_from_networkx(graph), lengths=lengths)
