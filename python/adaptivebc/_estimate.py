"""What `estimate` returns."""

import math
from dataclasses import dataclass, field
from typing import Any

from ._tabular import ROWS_SHOWN, Preview, Tabular, counted, frame_of_dicts, highest


@dataclass(frozen=True, kw_only=True, repr=False)
class Estimate(Tabular):
    """Normalised betweenness with intervals. It prints as a table, in a terminal or a notebook.

    Attributes
    ----------
    scores, low, high : dict
        By node, or by edge. With the confidence, every exact score lies from its low to its high.
    top : list
        The nodes or edges with the highest scores, best first: as many as `top` asked for.
    error : float
        The largest distance from a score to an end of its interval.
    confidence : float
    samples : int
        How many pairs or sources were drawn.
    exact : bool
        The scores are exact. Then error and samples are 0.
    """

    __module__ = "adaptivebc"  # The name that pickles hold. A new field needs a default.

    scores: dict[Any, float]
    low: dict[Any, float]
    high: dict[Any, float]
    top: list[Any]
    error: float
    confidence: float
    samples: int
    exact: bool
    # The keys cannot tell, since a node may be a tuple too. It is None in the oldest pickles.
    _of_edges: bool | None = field(default=None, compare=False)

    def to_pandas(self) -> Any:
        """A data frame with the columns score, low and high, by node or by edge."""
        columns = {"score": self.scores, "low": self.low, "high": self.high}
        return frame_of_dicts(columns, edges=bool(self._of_edges))

    def _previews(self) -> list[Preview]:
        noun = {False: "node", True: "edge", None: "key"}[self._of_edges]
        caption = f"Betweenness of {counted(len(self.scores), noun)}"
        columns = {"score": self.scores}
        if self.exact:
            caption += ", exact"
        elif self.samples:
            caption += (
                f", within {self.error:.3g} at {100 * self.confidence:.12g}% confidence, "
                f"from {counted(self.samples, 'sample')}"
            )
            columns |= {"low": self.low, "high": self.high}
        else:
            return [Preview(f"{caption}: no samples were drawn, so nothing is ranked", (), (), 0)]
        shown = self.top[:ROWS_SHOWN] or highest(self.scores)
        scale = self.error or max((self.scores[key] / 100 for key in shown), default=0) or 1
        decimals = 2 - math.floor(math.log10(scale))
        rows = ((key, *(f"{c[key]:.{decimals}f}" for c in columns.values())) for key in shown)
        return [Preview(caption, (noun, *columns), rows, len(self.scores))]
