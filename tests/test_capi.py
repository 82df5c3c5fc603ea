"""The C ABI, as a C program sees it."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import adaptivebc

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="links as on Linux")

TESTS = Path(__file__).parent
CAPI = TESTS.parent / "capi"
LIBRARY = Path(adaptivebc.__file__).with_name("libadaptivebc.so")
SOURCE = TESTS / "capi_client.c"
FUNCTIONS = re.findall(r"^int32_t (\w+)\(", (CAPI / "adaptivebc.h").read_text(), re.MULTILINE)
SCENARIOS = re.findall(r"^static void (\w+)\(void\)", SOURCE.read_text(), re.MULTILINE)


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    path = tmp_path_factory.mktemp("capi") / "client"
    compiler = shlex.split(os.environ.get("CC", "cc"))
    strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
    subprocess.run([*compiler, *strict, "-I", CAPI, SOURCE, LIBRARY, "-lm", "-o", path], check=True)
    return path


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_c_program(program, scenario):
    run = subprocess.run([program, scenario], capture_output=True, text=True, timeout=120)
    assert (run.returncode, run.stderr) == (0, "")


def test_c_program_calls_every_function():
    assert [name for name in FUNCTIONS if f"{name}(" not in SOURCE.read_text()] == []


def test_exports_are_the_functions_of_the_header():
    # Their signatures are compared by the C compiler, when the library is built.
    symbols = subprocess.check_output(["nm", "-D", "--defined-only", LIBRARY], text=True)
    assert sorted(re.findall(r" T (adaptivebc_\w+)", symbols)) == sorted(FUNCTIONS) != []


def test_simd_setting_is_read_when_the_library_loads():
    program = """
import os, networkx, adaptivebc
os.environ["ADAPTIVEBC_SIMD"] = "avx9"
adaptivebc.betweenness_centrality(networkx.path_graph(3))
"""
    environment = {name: value for name, value in os.environ.items() if name != "ADAPTIVEBC_SIMD"}
    run = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True)
    assert b'ValueError: ADAPTIVEBC_SIMD is "avx9"' in run.stderr
