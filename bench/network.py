"""A graph as plain arrays, from which every contestant builds its own kind."""

from __future__ import annotations

import csv
import gzip
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

Ids = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]

_SUFFIX = ".edges.gz"


@dataclass(frozen=True)
class Network:
    """A simple graph on the vertices 0 to `vertices` - 1."""

    name: str
    family: str
    vertices: int
    tails: Ids
    heads: Ids
    lengths: Floats | None = None
    directed: bool = False

    @property
    def weight(self) -> str | None:
        """The `weight` argument that goes with `to_networkx`."""
        return None if self.lengths is None else "weight"

    def median_length(self) -> float:
        return 1.0 if self.lengths is None else float(np.median(self.lengths))

    def pairs(self) -> list[tuple[int, int]]:
        return list(zip(self.tails.tolist(), self.heads.tolist(), strict=True))

    def triples(self) -> list[tuple[int, int, float]]:
        lengths = np.ones(len(self.tails)) if self.lengths is None else self.lengths
        return list(zip(self.tails.tolist(), self.heads.tolist(), lengths.tolist(), strict=True))

    def to_networkx(self) -> Any:
        graph: Any = nx.DiGraph() if self.directed else nx.Graph()
        graph.add_nodes_from(range(self.vertices))
        if self.lengths is None:
            graph.add_edges_from(self.pairs())
        else:
            graph.add_weighted_edges_from(self.triples())
        return graph

    def to_adaptivebc(self) -> Any:
        """The library's own kind of graph, read from columns."""
        read, labels = import_module("adaptivebc").Network.from_edges, range(self.vertices)
        return read(self.tails, self.heads, self.lengths, directed=self.directed, labels=labels)

    def piece(self, size: int) -> Network:
        """The subgraph on up to `size` vertices nearest to the middle of the largest component."""
        # Slow to import, and the contestants' processes never need it.
        from scipy.sparse import coo_array, csgraph

        entries = (np.ones(len(self.tails)), (self.tails, self.heads))
        matrix = coo_array(entries, shape=(self.vertices, self.vertices)).tocsr()
        _, component = csgraph.connected_components(matrix, directed=False)
        largest = np.flatnonzero(component == np.bincount(component).argmax())
        order, _ = csgraph.breadth_first_order(matrix, largest[len(largest) // 2], directed=False)
        members = np.sort(order[:size])
        position = np.full(self.vertices, -1)
        position[members] = np.arange(len(members))
        inside = (position[self.tails] >= 0) & (position[self.heads] >= 0)
        return replace(
            self,
            vertices=len(members),
            tails=position[self.tails[inside]],
            heads=position[self.heads[inside]],
            lengths=None if self.lengths is None else self.lengths[inside],
        )


def list_folder(folder: Path) -> dict[str, str]:
    """The name and family of each NAME.edges.gz; families come from INDEX.tsv, if there is one."""
    families = {}
    if (index := folder / "INDEX.tsv").exists():
        with index.open(encoding="utf-8", newline="") as lines:
            families = {row["name"]: row["family"] for row in csv.DictReader(lines, delimiter="\t")}
    names = sorted(path.name.removesuffix(_SUFFIX) for path in folder.glob("*" + _SUFFIX))
    return {name: families.get(name, "other") for name in names}


def read(folder: Path, name: str, family: str) -> Network:
    """Reads `# n= m= directed= weighted=`, then one `tail head [length]` a line."""
    with gzip.open(folder / (name + _SUFFIX), "rt") as lines:
        header = dict(field.split("=") for field in lines.readline().lstrip("#").split())
        table = np.loadtxt(lines, ndmin=2)
    if len(table) != int(header["m"]):
        raise ValueError(f"{name}: the header promises {header['m']} edges, found {len(table)}")
    return Network(
        name,
        family,
        int(header["n"]),
        tails=table[:, 0].astype(np.int64),
        heads=table[:, 1].astype(np.int64),
        lengths=table[:, 2].copy() if header["weighted"] == "1" else None,
        directed=header["directed"] == "1",
    )
