import dataclasses
import re
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

import adaptivebc
from adaptivebc import _run


@pytest.fixture
def graph():
    """A ring and a grid joined by a bridge, with a tail of three and an isolated vertex."""
    graph = nx.disjoint_union(nx.cycle_graph(1000), nx.grid_2d_graph(5, 5))
    nx.add_path(graph, ["tip", "b", "a", 0, 1000])
    graph.add_node("alone")
    return graph


def test_structure(graph):
    plan = adaptivebc.explain(graph, engine="chain")
    assert (plan.vertices, plan.edges) == (len(graph), graph.number_of_edges())
    assert plan.feedback_edges == len(nx.cycle_basis(graph))
    assert (plan.components, plan.tree_vertices, plan.bridges, plan.blocks) == (2, 3, 4, 2)
    blocks = [(block.vertices, block.edges, block.engine) for block in plan.largest_blocks]
    assert blocks == [(1000, 1000, "chain"), (25, 40, "chain")]
    assert plan.seconds > 0
    assert plan.bytes > 0


def test_loops_parallel_and_closed_edges_do_not_count():
    graph = nx.MultiGraph([(0, 0), (0, 1), (0, 1), (1, 2)])
    nx.set_edge_attributes(graph, dict.fromkeys(graph.edges, 1) | {(1, 2, 0): None}, "length")
    assert adaptivebc.explain(graph, "length").edges == 1


def test_arguments_reach_the_plan(graph):
    plan = adaptivebc.explain(graph, cutoff=2, threads=1)
    assert plan.threads == 1
    assert {block.engine for block in plan.largest_blocks} == {"search"}


def test_bad_length_is_named():
    with pytest.raises(ValueError, match=r"\('a', 'b'\)"):
        adaptivebc.explain(nx.Graph([("a", "b", {"length": -1})]), "length")


@pytest.mark.parametrize("keyword", ["k", "source_weight", "node_weight"])
def test_fewer_sources_make_a_cheaper_plan(keyword):
    graph = nx.random_regular_graph(6, 5000, seed=1)
    few = 10 if keyword == "k" else {node: node < 10 for node in graph}
    whole, part = adaptivebc.explain(graph), adaptivebc.explain(graph, **{keyword: few})
    assert part.largest_blocks[0].seconds < whole.largest_blocks[0].seconds / 5


@pytest.mark.parametrize(
    ("function", "edges", "own"),
    [
        (adaptivebc.betweenness_centrality, False, {"endpoints": True}),
        (adaptivebc.edge_betweenness_centrality, True, {}),
    ],
)
def test_problem_is_that_of_the_call(graph, monkeypatch, function, edges, own):
    problems, running = [], _run.running
    monkeypatch.setattr(_run, "running", lambda *a: (problems.append(a[0]), running(*a))[1])
    people = {node: 1 + i % 3 for i, node in enumerate(graph)}
    keywords = {"k": 7, "seed": 1, "target_weight": people, "cutoff": 9, "decay": 0.1, **own}
    function(graph, **keywords)
    adaptivebc.explain(graph, edges=edges, **keywords)
    np.testing.assert_equal(*map(dataclasses.asdict, problems))


def test_bad_keywords_are_refused(graph):
    with pytest.raises(ValueError, match="k is 5000"):
        adaptivebc.explain(graph, k=5000)
    with pytest.raises(ValueError, match="endpoints"):
        adaptivebc.explain(graph, edges=True, endpoints=True)


def with_seconds(plan, total, *of_blocks):
    timed = zip(plan.largest_blocks, of_blocks, strict=True)
    blocks = tuple(dataclasses.replace(block, seconds=seconds) for block, seconds in timed)
    return dataclasses.replace(plan, seconds=total, largest_blocks=blocks)


def test_text_leads_with_the_cost_and_leaves_out_jargon_and_quick_parts(graph):
    plan = with_seconds(adaptivebc.explain(graph, threads=1), 5400, 2, 0.0009)
    text = str(dataclasses.replace(plan, bytes=3 << 29))
    lines = [" ".join(line.split()) for line in text.splitlines()]
    assert lines[0] == "Estimated: 1.5 h and 1.5 GiB of memory, on 1 thread"
    assert {"Nodes 1,029", "Edges with no way round them 4"} <= set(lines)
    assert lines[-2:] == ["Where the time goes", "A part of 1,000 nodes and 1,000 edges 2.0 s"]
    assert not re.search("bridge|block|engine|chain|sweep|lane", text.lower())
    assert repr(adaptivebc.explain(nx.Graph())).split()[-3:] == ["Unconnected", "pieces", "0"]


def test_html_leads_with_the_cost(graph):
    plan = with_seconds(adaptivebc.explain(graph), 0, 0, 0)
    page = ElementTree.fromstring(f"<div>{plan._repr_html_()}</div>")
    assert next(page.itertext()).startswith("Estimated: under 1 ms and ")
    rows = [[cell.text for cell in row] for row in page.iter("tr")]
    assert ["Nodes on dead-end branches", "3"] in rows
    assert rows[-1] == ["Parts that are scored one by one", "2"]


def test_a_slow_path_is_explained():
    G = nx.grid_2d_graph(20, 20)
    for number, (_, _, data) in enumerate(G.edges(data=True)):
        data["weight"] = 0.5 + number % 7
    assert not adaptivebc.explain(G, weight="weight").slow_path
    plan = adaptivebc.explain(G, weight="weight", tolerance=0.01)
    assert "the tolerance is 0.01" in plan.slow_path
    assert plan.slow_path in " ".join(repr(plan).split())
    assert plan.slow_path in plan._repr_html_()
