"""Studies of citation networks, which have few cycles or none."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..contestants import Ours
from ..network import Network
from ..settings import Settings
from ..timing import Rows
from .against import compare


def citations(settings: Settings) -> Rows:
    """generated papers, without cycles and with a few, beside the commit --against"""
    acyclic = papers(settings.size(40_000))
    return compare({"betweenness": Ours}, [acyclic, with_mutual_pairs(acyclic, 40)], settings)


def papers(count: int) -> Network:
    """Each cites 1 to 15 earlier ones, by their degrees so far. Shuffled."""
    random = np.random.default_rng(12)
    ends, arcs = [0], []
    for paper in range(1, count):
        draws = random.integers(len(ends), size=random.integers(1, 16))
        for earlier in sorted({ends[draw] for draw in draws}):
            arcs.append((paper, earlier))
            ends += paper, earlier
    tails, heads = random.permutation(count)[random.permutation(arcs).T]
    return Network("papers", "citation", count, tails, heads, directed=True)


def with_mutual_pairs(network: Network, pairs: int) -> Network:
    """So many random citations are returned. Each closes a cycle with every route beside it."""
    returned = np.random.default_rng(13).permutation(len(network.tails))[:pairs]
    return replace(
        network,
        name="papers, some citing each other",
        tails=np.append(network.tails, network.heads[returned]),
        heads=np.append(network.heads, network.tails[returned]),
    )


STUDIES = (citations,)
