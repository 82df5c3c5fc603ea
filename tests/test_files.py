"""Real files, loaded as their users would. Set GRAPHS to a folder that holds files/."""

import os
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
import scipy.io

import adaptivebc
from support import ORIGINAL, assert_same

FILES = sorted(Path(os.environ["GRAPHS"]).glob("files/*")) if os.environ.get("GRAPHS") else []

READERS = {
    ".csv": lambda path: nx.from_pandas_edgelist(pd.read_csv(path), "Source", "Target", True),
    ".gexf": nx.read_gexf,
    ".graphml": nx.read_graphml,
    ".konect": lambda path: nx.read_weighted_edgelist(path, comments="%", create_using=nx.DiGraph),
    ".mtx": lambda path: nx.from_scipy_sparse_array(scipy.io.mmread(path), create_using=nx.DiGraph),
    ".net": nx.read_pajek,
}


def assert_scored(graph):
    present = {name for *_, data in graph.edges(data=True) for name in data}
    weight = next((name for name in ("length", "weight", "Weight") if name in present), None)

    # Whole numbers keep NetworkX's ties exact, and are far quicker than fractions.
    exact = graph.copy()
    for *_, data in exact.edges(data=True):
        data["exact"] = round(Fraction(str(data.get(weight, 1))) * 10**30)
    for name in ("betweenness_centrality", "edge_betweenness_centrality"):
        expected = getattr(nx, name)(exact, weight="exact", **ORIGINAL)
        assert_same(getattr(adaptivebc, name)(graph, weight=weight), expected)


@pytest.mark.parametrize(
    "path", [path for path in FILES if path.name != "INDEX.tsv"], ids=lambda path: path.name
)
def test_file(path):
    assert_scored(READERS[path.suffix](path))


@pytest.mark.parametrize("path", [p for p in FILES if p.suffix == ".csv"], ids=lambda p: p.name)
def test_edge_scores_join_their_table(path):
    table = pd.read_csv(path)
    network = adaptivebc.Network.from_edges(table.Source, table.Target)
    joined = network.edge_array(adaptivebc.edge_betweenness_centrality(network))
    expected = adaptivebc.from_edges(table.Source, table.Target, edges=True).edges
    assert joined == pytest.approx(expected, rel=1e-9)


def test_graphml_with_lengths_as_strings(tmp_path):
    streets = nx.MultiDiGraph(nx.grid_2d_graph(4, 4))
    for u, v, data in streets.edges(data=True):
        data["length"] = "10.1" if u[0] == v[0] else "30.3"
    nx.write_graphml(streets, tmp_path / "streets.graphml")
    assert_scored(nx.read_graphml(tmp_path / "streets.graphml"))
