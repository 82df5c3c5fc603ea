"""A pytest plugin for NetworkX's own tests: records how each ended, and what it reached."""

import json
import os

import pytest

from _adaptivebc_info import get_info
from adaptivebc import _backend
from adaptivebc._run.job import Job

FUNCTIONS = list(get_info()["functions"])

records = {}


def counted(function, calls, name):
    def call(*args, **kwargs):
        calls.append(name)
        return function(*args, **kwargs)

    return call


@pytest.fixture(autouse=True)
def count_calls(request, monkeypatch):
    calls = records.setdefault(request.node.nodeid, {"calls": []})["calls"]
    for start in "start", "start_filling":
        monkeypatch.setattr(Job, start, counted(getattr(Job, start), calls, "library"))
    for name in FUNCTIONS:
        monkeypatch.setattr(_backend, name, counted(getattr(_backend, name), calls, name))


def pytest_runtest_logreport(report):
    if report.when == "call" or not report.passed:
        records.setdefault(report.nodeid, {"calls": []})["outcome"] = report.outcome


def pytest_sessionfinish():
    with open(os.environ["UPSTREAM_RECORDS"], "w") as file:
        json.dump(records, file)
