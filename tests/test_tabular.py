"""Every result as a data frame, and as a table in a notebook."""

import dataclasses
import re
import sys
from xml.etree import ElementTree

import networkx as nx
import pytest

import adaptivebc

HOSTILE = "<script>alert('&')</script>"
PATH = nx.path_graph(["a", HOSTILE, "c"])

RESULTS = {
    "Accessibility": adaptivebc.accessibility,
    "Estimate": adaptivebc.estimate,
    "Explanation": adaptivebc.explain,
    "Flows": lambda G: adaptivebc.route_trips(G, dict.fromkeys(G.edges, 2)),
    "Pairs": lambda G: adaptivebc.pairs_within(G, 1),
    "Routes": lambda G: adaptivebc.shortest_routes(G, list(G), list(G)[::-1], paths=True),
    "Scores": lambda G: adaptivebc.from_edges(
        [u for u, _ in G.edges], [v for _, v in G.edges], edges=True
    ),
    "Vitality": adaptivebc.vitality,
}
every_result = pytest.mark.parametrize("name", RESULTS)


def cells(result):
    page = ElementTree.fromstring(f"<div>{result._repr_html_()}</div>")
    return [[cell.text for cell in row] for row in page.iter("tr")]


def test_no_result_is_left_out():
    exported = {name: getattr(adaptivebc, name) for name in adaptivebc.__all__}
    results = {name: kind for name, kind in exported.items() if dataclasses.is_dataclass(kind)}
    assert results.keys() >= RESULTS.keys()
    for kind in results.values():
        assert {"to_pandas", "_repr_html_"} <= set(dir(kind))


@every_result
def test_labels_stay_text_and_colours_are_the_theme_s(name):
    result = RESULTS[name](PATH)
    assert "<script" not in result._repr_html_()
    assert not re.search("background|color:(?!inherit)", result._repr_html_())
    assert name == "Explanation" or any(HOSTILE in row for row in cells(result))


@every_result
def test_tables_are_short_and_may_be_empty(name):
    assert len(cells(RESULTS[name](nx.cycle_graph(200)))) <= 24
    nothing = RESULTS[name](nx.Graph())
    assert cells(nothing)
    assert list(nothing.to_pandas()) == list(RESULTS[name](PATH).to_pandas())
    assert len(nothing.to_pandas()) == 0


@every_result
def test_pandas_is_optional(name, monkeypatch):
    result = RESULTS[name](PATH)
    monkeypatch.setitem(sys.modules, "pandas", None)
    assert cells(result)
    with pytest.raises(ImportError, match="pip install pandas"):
        result.to_pandas()


def test_scores():
    scores = adaptivebc.from_edges(range(20), range(1, 21), edges=True, normalized=False)
    assert scores.to_pandas()["score"].to_dict() == {v: v * (20 - v) for v in range(21)}
    assert scores.to_pandas(edges=True)["score"].tolist() == scores.edges.tolist()
    assert cells(scores)[:3] == [["node", "score"], ["10", "100"], ["9", "99"]]
    assert ["and 11 more"] in cells(scores)
    frame = scores.to_pandas()
    frame.iloc[0, 0] = 7
    assert scores.nodes[0] == 0
    with pytest.raises(ValueError, match="edges=True"):
        adaptivebc.from_edges([0], [1]).to_pandas(edges=True)


@pytest.mark.parametrize(
    ("lengths", "shown"),
    [
        ([2, 1500], ["2", "1,500"]),
        ([0.5, 378.25], ["0.50", "378.25"]),
        ([1 / 3, 20], ["0.33333", "20.00000"]),
        ([1e-9, 1e20], ["1e-09", "1e+20"]),
    ],
)
def test_a_column_has_one_number_of_decimals(lengths, shown):
    network = adaptivebc.Network.from_edges([0, 2], [1, 3], lengths, directed=True)
    assert [row[2] for row in cells(adaptivebc.pairs_within(network, None))[1:]] == shown


def test_flows():
    graph = nx.MultiGraph([(0, 1), (0, 1), (1, 2**60 + 1), (0, 0.5)])
    flows = adaptivebc.route_trips(graph, {(0, 2**60 + 1): 4})
    assert flows.to_pandas()["flow"].to_dict() == flows.nodes
    edges = flows.to_pandas(edges=True)
    assert (edges.index.names, edges["flow"].to_dict()) == (["u", "v", "key"], flows.edges)
    assert cells(flows)[1] == ["1", "4"]
    assert repr(flows).startswith("Trips on 4 nodes, busiest first; 0 unrouted\n")


@pytest.mark.parametrize(("edges", "levels"), [(False, ["node"]), (True, ["u", "v"])])
def test_estimates_of_nodes_that_are_tuples(edges, levels):
    estimate = adaptivebc.estimate(nx.grid_2d_graph(2, 3), edges=edges)
    frame = estimate.to_pandas()
    assert frame.index.names == levels
    assert frame.to_dict() == {"score": estimate.scores, "low": estimate.low, "high": estimate.high}


def test_pairs_and_explanations():
    pairs = adaptivebc.pairs_within(nx.path_graph("ab", nx.DiGraph), 1)
    assert pairs.to_pandas().to_dict("records") == [{"source": "a", "target": "b", "distance": 1}]
    assert repr(pairs) == "1 pair\nsource  target  distance\na       b              1"
    blocks = adaptivebc.explain(nx.cycle_graph(9)).to_pandas()
    assert blocks[["vertices", "edges"]].to_numpy().tolist() == [[9, 9]]
