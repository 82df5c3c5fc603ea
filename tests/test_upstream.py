"""NetworkX's own test modules, run against the backend."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from support import NETWORKX

MODULES = [
    "centrality.tests.test_betweenness_centrality",
    "centrality.tests.test_betweenness_centrality_subset",
    "centrality.tests.test_percolation_centrality",
    "bipartite.tests.test_centrality",
    "community.tests.test_centrality",
    "community.tests.test_divisive",
    "centrality.tests.test_closeness_centrality",
    "centrality.tests.test_harmonic_centrality",
    "centrality.tests.test_load_centrality",
    "shortest_paths.tests.test_generic",
    "shortest_paths.tests.test_unweighted",
    "shortest_paths.tests.test_weighted::TestWeightedPath",
    "shortest_paths.tests.test_dense_numpy",
    "tests.test_distance_measures::TestDistance",
    "tests.test_distance_measures::TestWeightedDistance",
    "tests.test_distance_measures::TestBarycenter"
    if NETWORKX < (3, 7)
    else "tests.test_distance_measures::TestCentroid",
    "tests.test_efficiency",
    "tests.test_vitality",
    "tests.test_wiener",
]

# This one pins NetworkX's fault: it wants flow split by predecessor rather than by path.
EXPECTED_FAILURES = {"TestEdgeSubsetBetweennessCentrality::test_diamond_multi_path"}
if NETWORKX < (3, 5):  # It pins the scaling of samples that NetworkX has since corrected.
    EXPECTED_FAILURES.add("TestBetweennessCentrality::test_sample_from_P3")


@pytest.fixture(scope="module")
def records(tmp_path_factory):
    folder = tmp_path_factory.mktemp("upstream")
    search_path = [str(Path(__file__).parent), *filter(None, [os.environ.get("PYTHONPATH")])]
    environment = {
        "NETWORKX_TEST_BACKEND": "adaptivebc",
        "NETWORKX_FALLBACK_TO_NX": "True",
        "UPSTREAM_RECORDS": str(folder / "records.json"),
        "PYTHONPATH": os.pathsep.join(search_path),
    }
    modules = [f"networkx.algorithms.{module}" for module in MODULES]
    options = ["-p", "upstream_plugin", "-k", "not use_bounds"]  # Those are many, and not ours.
    run = subprocess.run(
        [sys.executable, "-m", "pytest", *options, "--pyargs", *modules],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert run.returncode == pytest.ExitCode.TESTS_FAILED, run.stdout + run.stderr
    return json.loads((folder / "records.json").read_text())


def test_only_the_expected_tests_fail(records):
    failures = {test for test, record in records.items() if record["outcome"] != "passed"}
    assert {test.partition("::")[2] for test in failures} == EXPECTED_FAILURES


def test_every_test_of_betweenness_or_percolation_reached_the_library(records):
    """With fallback on, a pass alone would prove nothing."""
    concerned = [test for test in records if "Betweenness" in test or "ercolation" in test]
    assert len(concerned) >= 60
    assert [test for test in concerned if "library" not in records[test]["calls"]] == []


@pytest.mark.parametrize(
    "function",
    [
        "betweenness_centrality",
        "edge_betweenness_centrality",
        "betweenness_centrality_subset",
        "edge_betweenness_centrality_subset",
        "percolation_centrality",
        "bipartite_betweenness_centrality",
        "girvan_newman",
        "closeness_centrality",
        "harmonic_centrality",
        "eccentricity",
        "diameter",
        "radius",
        "center",
        "periphery",
        "wiener_index",
        "closeness_vitality",
        "harmonic_diameter",
        "global_efficiency",
        "local_efficiency",
        "average_shortest_path_length",
        "floyd_warshall_numpy",
        "newman_betweenness_centrality",
        "all_pairs_shortest_path_length",
        "all_pairs_dijkstra_path_length",
    ],
)
def test_each_function_was_reached(records, function):
    assert any({function, "library"} <= set(record["calls"]) for record in records.values())
