"""A city to assign traffic in, and the text files of Transportation Networks for Research."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .network import Floats, Ids


@dataclass(frozen=True)
class City:
    """One-way links between nodes that are numbered from 1, and the trips between its zones."""

    name: str
    tails: Ids
    heads: Ids
    free_time: Floats
    capacity: Floats
    alpha: Floats
    beta: Floats
    zones: Ids
    trips: Floats

    def times(self, flows: Floats) -> Floats:
        """The delay function of the Bureau of Public Roads."""
        return self.free_time * (1 + self.alpha * (flows / self.capacity) ** self.beta)


def read(folder: Path, name: str) -> City:
    """Reads NAME_net.tntp and NAME_trips.tntp. The zones are the first nodes."""
    links = np.loadtxt(folder / f"{name}_net.tntp", comments=["<", "~", ";"], usecols=range(7))
    header, *origins = (folder / f"{name}_trips.tntp").read_text(encoding="utf-8").split("Origin")
    count = int(re.findall(r"<NUMBER OF ZONES>\s*(\d+)", header)[0])
    trips = np.zeros((count, count))
    for text in origins:
        origin, *cells = re.split(r"[\s:;]+", text.strip("; \t\r\n"))
        trips[int(origin) - 1, np.array(cells[::2], int) - 1] = np.array(cells[1::2], float)
    tails, heads, capacity, _, free_time, alpha, beta = links.T
    ends = tails.astype(np.int64), heads.astype(np.int64)
    return City(name, *ends, free_time, capacity, alpha, beta, np.arange(count) + 1, trips)
