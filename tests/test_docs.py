"""The examples in the README, the docs and the notebook run as they are printed."""

import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parent.parent
PYTHON_BLOCK = re.compile(r"^```python\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def program_in(page):
    """The page's Python blocks, each on the lines it has there, so that tracebacks point at it."""
    text = page.read_text(encoding="utf-8")
    program = ""
    for block in PYTHON_BLOCK.finditer(text):
        program += "\n" * (text.count("\n", 0, block.start(1)) - program.count("\n")) + block[1]
    return program


PAGES = [ROOT / "README.md", *(p for p in sorted(ROOT.glob("docs/*.md")) if program_in(p))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page_runs_from_top_to_bottom(page, tmp_path):
    program = program_in(page)
    assert "adaptivebc" in program
    # Without a script file, as in a notebook, processes that an example spawns do not rerun it.
    run = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True, timeout=300
    )
    assert run.returncode == 0, run.stderr


def test_tour_runs_in_a_kernel(tmp_path, monkeypatch):
    # A "python3" kernel of the user's would belong to some other environment.
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    tour = nbformat.read(ROOT / "docs" / "tour.ipynb", as_version=4)
    NotebookClient(tour, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()

    outputs = [output for cell in tour.cells for output in cell.get("outputs", [])]
    shown = [output.get("data", {}) for output in outputs]
    assert sum("image/png" in data for data in shown) == 3
    assert any("<table" in data.get("text/html", "") for data in shown)
