"""Installs peers into the running environment."""

from __future__ import annotations

import importlib
import importlib.util
import subprocess
import sys
from importlib import metadata

from .contestants import Peer


def ensure(peer: type[Peer]) -> str | None:
    """Returns the peer's version, installing it if need be; or says why not and returns None."""
    if importlib.util.find_spec(peer.module) is None:
        print(f"Installing {peer.distribution}", file=sys.stderr)
        command = [sys.executable, "-m", "pip", "install", "--quiet", *peer.pip_options]
        pip = subprocess.run(
            [*command, peer.distribution], capture_output=True, text=True, check=False
        )
        if pip.returncode != 0:
            print(f"Skipping {peer.name}: pip failed.\n{pip.stderr.strip()}", file=sys.stderr)
            return None
        importlib.invalidate_caches()
    return metadata.version(peer.distribution)


def require(peer: type[Peer]) -> str:
    """Returns the peer's version, for a study that says nothing without the peer."""
    version = ensure(peer)
    if version is None:
        raise SystemExit(f"This study needs {peer.name}.")
    return version
