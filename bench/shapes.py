"""Seeded generators of odd shapes, without lengths. Each takes roughly the number of vertices."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from . import generate
from .network import Ids, Network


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
    tree = generate.tree(vertices)
    return replace(tree, tails=tree.heads, heads=tree.tails, directed=True)


def one_way_grid(vertices: int) -> Network:
    return replace(generate.grid(vertices), directed=True)


def one_way_cycle(vertices: int) -> Network:
    return replace(generate.cycle(vertices), directed=True)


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


def mutual_citations(vertices: int) -> Network:
    return returned(citations(vertices))


def returned(acyclic: Network) -> Network:
    """Forty citations are returned. Each closes a cycle with every route beside it."""
    arcs = np.random.default_rng(13).permutation(len(acyclic.tails))[:40]
    return replace(
        acyclic,
        tails=np.append(acyclic.tails, acyclic.heads[arcs]),
        heads=np.append(acyclic.heads, acyclic.tails[arcs]),
    )


ALL = (
    *(cube, band, wheel, caves, small_world, sparse_random, customers, islands),
    *(one_way_random, layers, papers, river, one_way_grid, one_way_cycle),
    *(ladder, citations, mutual_citations),
)


def _simple(tails: Ids, heads: Ids, *, directed: bool = False) -> Network:
    """Leaves out loops and repeated edges."""
    ends = np.stack([tails.ravel(), heads.ravel()])
    ends = np.unique(ends if directed else np.sort(ends, axis=0), axis=1)
    tails, heads = ends[:, ends[0] != ends[1]]
    return Network("shape", "shape", int(ends.max()) + 1, tails, heads, directed=directed)
