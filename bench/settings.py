"""The choices made on the command line, and the graphs they select."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatch
from pathlib import Path

from . import generate
from .network import Network, list_folder, read


@dataclass(frozen=True)
class Settings:
    graphs: Path | None
    only: Sequence[str]
    threads: int
    limit: float
    scale: float
    against: str  # A commit, in any form that git knows.
    measures: Sequence[str]  # Those to compare with that commit.
    patience: float  # The seconds for which a call is repeated in that comparison.
    draws: range  # The seeds of the survey.

    def size(self, vertices: int) -> int:
        return max(20, round(vertices * self.scale))

    def networks(self, family: str | None = None) -> Iterator[Network]:
        """The selected graphs, each loaded when its turn comes."""
        if self.graphs is None:
            families = {name: entry[0] for name, entry in generate.DEFAULTS.items()}
        else:
            families = list_folder(self.graphs)
        chosen = [
            name
            for name, its_family in families.items()
            if family in (None, its_family)
            and any(fnmatch(name, pattern) or pattern == its_family for pattern in self.only)
        ]
        if not chosen:
            raise SystemExit(f"No graph selected. There are: {', '.join(families) or 'none'}.")
        for name in chosen:
            if self.graphs is None:
                _, generator, vertices = generate.DEFAULTS[name]
                yield replace(generator(self.size(vertices)), name=name, family=families[name])
            else:
                yield read(self.graphs, name, families[name])

    def hard_networks(self) -> Iterator[Network]:
        """Generated shapes that suit neither the sweep nor breadth-first lanes well."""
        for make, vertices in (
            (generate.citations, 40_000),
            (generate.mutual_citations, 40_000),
            (generate.ladder, 60_000),
            (generate.grid, 250 * 250),
        ):
            yield replace(make(self.size(vertices)), name=make.__name__)
