"""Fits the constants from which the engines estimate their times.

The Go command timejobs runs each engine on each graph, and tells how each estimate depends on each
constant of the engine's table, which is the file times.go in its package.
"""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from ..network import Floats, Network
from ..report import show_factor
from ..settings import Settings
from ..timing import Rows

_ROOT = Path(__file__).resolve().parents[2]
# A constant's present value counts as much as this many jobs whose time is all due to it. That
# holds a constant in place if the jobs say little about it.
_PRIOR_JOBS = 1.0
_NOTABLE_SHARE = 0.1

_Job = dict[str, Any]  # An observation of timejobs.


def fit(settings: Settings) -> Rows:
    """the constants of the engines' estimates, fitted again to the graphs; needs Go"""
    yield ["Engine", "Constant", "Now", "Fitted", "Jobs that depend on it"]
    with tempfile.TemporaryDirectory() as folder:
        command = Path(folder, "timejobs.exe")  # Windows needs the suffix, and others allow it.
        build = ["go", "build", "-o", str(command), "./bc/internal/cmd/timejobs"]
        subprocess.run(build, cwd=_ROOT, check=True)
        # Each job is planned again for every constant, so the hard shapes must be small.
        small = replace(settings, scale=settings.scale / 4)
        networks = chain(settings.networks(), small.hard_networks())
        jobs = [job for network in networks for job in _observe(command, network)]

    # The planner relies only on ratios, so the speed of this machine must not enter the tables.
    slowness = float(np.median([job["time"] / job["estimate"] for job in jobs]))
    print(f"This machine takes {show_factor(slowness)} the estimated time.", file=sys.stderr)
    for engine in sorted({job["engine"] for job in jobs}):
        yield from _fit_engine(engine, [job for job in jobs if job["engine"] == engine], slowness)


def _observe(command: Path, network: Network) -> list[_Job]:
    edges = {
        "N": network.vertices,
        "Directed": network.directed,
        "Tails": network.tails.tolist(),
        "Heads": network.heads.tolist(),
        "Lengths": None if network.lengths is None else network.lengths.tolist(),
    }
    lines = subprocess.check_output([command], input=json.dumps(edges), text=True).splitlines()
    return [json.loads(line) for line in lines]


def _fit_engine(engine: str, jobs: list[_Job], slowness: float) -> Rows:
    """One step of ridge regression on logarithms. After large changes, fit again."""
    elasticities = np.array([[each["elasticity"] for each in job["constants"]] for job in jobs])
    errors = np.log([job["time"] / slowness / job["estimate"] for job in jobs])
    constants = jobs[0]["constants"]
    normal_matrix = elasticities.T @ elasticities + _PRIOR_JOBS * np.eye(len(constants))
    changes = np.linalg.solve(normal_matrix, elasticities.T @ errors)

    dependents = (abs(elasticities) > _NOTABLE_SHARE).sum(axis=0)
    for constant, change, count in zip(constants, changes, dependents, strict=True):
        now, fitted = constant["value"], constant["value"] * np.exp(change)
        yield [engine, constant["name"], f"{now:g}", f"{float(f'{fitted:.2g}'):g}", str(count)]
    before, after = _typical_factor(errors), _typical_factor(errors - elasticities @ changes)
    yield [engine, "(typical error)", before, after, str(len(jobs))]


def _typical_factor(log_errors: Floats) -> str:
    return show_factor(float(np.exp(np.sqrt(np.mean(log_errors**2)))))


STUDIES = (fit,)
