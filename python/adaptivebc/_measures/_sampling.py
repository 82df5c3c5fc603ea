"""The k keyword: which sources are drawn, and how their sum is scaled up."""

import math
from array import array
from typing import Any

from networkx.utils import create_py_random_state

from .._native import Problem
from .._read.values import to_integer


class Sample:
    """The vertices that NetworkX would draw. Without k, every vertex is a source."""

    def __init__(self, size: int, k: int | None, seed: Any) -> None:
        generator: Any = create_py_random_state(seed)
        self._size = size
        self._sources: list[int] | None = None
        if k is None:
            return
        k = to_integer("k", k)
        if k < 0:
            raise ValueError(f"k is {k}; the size of a sample cannot be negative")
        if k > size:
            raise ValueError(f"k is {k}, which is larger than the number of nodes, {size}")
        # Positions draw like the nodes themselves, and NumPy cannot mistake them for rows.
        positions = generator.sample(range(size), k)
        if k < size:
            self._sources = list(map(int, positions))

    def restrict(self, problem: Problem) -> None:
        """Let only the sample send."""
        if self._sources is not None:
            weights = problem.send
            problem.send = send = array("d", (0.0,)) * self._size
            for source in self._sources:
                send[source] = 1.0 if weights is None else weights[source]

    def factor(self, *, endpoints: bool) -> float:
        """What makes the sample's sum an unbiased estimate. For edges, pass endpoints=True."""
        candidates = self._size if endpoints else self._size - 1
        if self._sources is None or candidates < 2:
            return 1.0
        if not self._sources:
            raise ZeroDivisionError("k is 0; scaling a sample takes at least one source")
        return candidates / len(self._sources)

    def corrections(self, *, endpoints: bool) -> dict[int, float]:
        """A further factor for each source, whose paths come from the k - 1 others.

        With no other, there is no estimate.
        """
        if not self._sources or endpoints or self._size <= 2:
            return {}
        k = len(self._sources)
        return dict.fromkeys(self._sources, k / (k - 1) if k > 1 else math.nan)
