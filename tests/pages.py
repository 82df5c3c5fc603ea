"""The programs in the Markdown pages."""

import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
# These need the libraries that `make test-clients` installs.
NETWORKX_GUIDE, STREETS_GUIDE = DOCS / "networkx.md", DOCS / "streets.md"
CRITICAL_LINKS_GUIDE = DOCS / "critical-links.md"
# This one reads files, which test_transport_guide.py provides.
TRANSPORT_GUIDE = DOCS / "transport.md"
PYTHON_BLOCK = re.compile(r"^```python\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def program_in(page):
    """The page's Python blocks, each on the lines it has there, so that tracebacks point at it."""
    text = page.read_text(encoding="utf-8")
    program = ""
    for block in PYTHON_BLOCK.finditer(text):
        program += "\n" * (text.count("\n", 0, block.start(1)) - program.count("\n")) + block[1]
    return program
