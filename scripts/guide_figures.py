"""Runs pages of the manual, and saves the pictures that they show. `make figures` calls it.

A Python block that is followed by an image has drawn that image.
"""

from __future__ import annotations

import re
import sys
from pathlib import Path
from typing import Any

import matplotlib
import matplotlib.pyplot as plt

BLOCK_AND_IMAGE = re.compile(
    r"^```python\n(?P<code>.*?)^```$(?:\s*!\[[^\]]*\]\((?P<image>[^)]+)\))?",
    re.MULTILINE | re.DOTALL,
)
DOTS_PER_INCH = 100


def draw_figures(page: Path) -> None:
    """Runs the page's blocks in order, with shared variables."""
    variables: dict[str, Any] = {"__name__": page.stem}
    for block in BLOCK_AND_IMAGE.finditer(page.read_text(encoding="utf-8")):
        exec(compile(block["code"], page, "exec"), variables)
        if block["image"]:
            plt.savefig(page.parent / block["image"], dpi=DOTS_PER_INCH, bbox_inches="tight")
        plt.close("all")


if __name__ == "__main__":
    matplotlib.use("agg")
    for name in sys.argv[1:]:
        draw_figures(Path(name))
