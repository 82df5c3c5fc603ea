"""The manual's examples run as they are printed, and its links lead somewhere."""

import re

import pytest

from pages import (
    CRITICAL_LINKS_GUIDE,
    DOCS,
    NETWORKX_GUIDE,
    ROOT,
    STREETS_GUIDE,
    TRANSPORT_GUIDE,
    program_in,
)
from support import run_python

PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
# test_guides.py and test_transport_guide.py run these.
RUN_ELSEWHERE = CRITICAL_LINKS_GUIDE, NETWORKX_GUIDE, STREETS_GUIDE, TRANSPORT_GUIDE
RUNNABLE = [page for page in PAGES if program_in(page) and page not in RUN_ELSEWHERE]


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_page_runs_from_top_to_bottom(page):
    # Without a script file, as in a notebook, processes that an example spawns do not rerun it.
    run_python(program_in(page), MPLBACKEND="agg")


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    broken = []
    for page in [*PAGES, DOCS / "tour.ipynb"]:
        text = page.read_text(encoding="utf-8")
        for path, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", text):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []
