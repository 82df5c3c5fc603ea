"""docs/recipes.md runs, and what it says is true. `make test-clients` installs its libraries."""

import logging
import math
from types import SimpleNamespace

import igraph
import networkx as nx
import numpy as np
import pytest

import adaptivebc
from bench import tntp
from line_routes import find_routes
from pages import RECIPES, program_in
from published import LONDON, TRANSPORT, read_london

pytestmark = pytest.mark.clients

ORIGINAL = {"backend": "networkx"}


@pytest.fixture(scope="module")
def page():
    """The page's variables. Its priority for the backend holds until the last test."""
    import matplotlib

    matplotlib.use("agg")
    variables = {}
    exec(compile(program_in(RECIPES), RECIPES, "exec"), variables)
    yield SimpleNamespace(**variables)
    nx.config.backend_priority = []


def close_to(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-15)


def gap(scores, others):
    return max(abs(scores[key] - others[key]) for key in scores) / max(scores.values())


def with_tiny_zeros(graph):
    """Whole lengths, which NetworkX adds exactly, with 1 for a zero."""
    graph = graph.copy()
    for _, _, data in graph.edges(data=True):
        data["weight"] = round(data["weight"] * 1e6) * 1000 or 1
    return graph


def test_clients_reach_the_backend_and_networkx_logs_it(page, caplog):
    with caplog.at_level(logging.DEBUG, "networkx"):
        page.wntr.metrics.central_point_dominance(page.water.to_graph())
        page.momepy.betweenness_centrality(page.primal, mode="edges")
        page.momepy.closeness_centrality(page.primal)
    for name in ("betweenness_centrality", "edge_betweenness_centrality", "closeness_centrality"):
        assert f"Using backend 'adaptivebc' for call to '{name}'" in caplog.text


def test_osmnx_rows_get_their_scores(page):
    expected = nx.edge_betweenness_centrality(page.city, weight="length", **ORIGINAL)
    assert page.roads["betweenness"].to_dict() == close_to(expected)


def test_momepy_closeness(page):
    expected = nx.closeness_centrality(page.primal, distance="mm_len", **ORIGINAL)
    assert list(page.junctions["closeness"]) == close_to(list(expected.values()))


def test_momepy_radius_is_not_cutoff(page):
    cut = adaptivebc.betweenness_centrality(page.primal, None, False, "mm_len", cutoff=400)
    ego = page.momepy.betweenness_centrality(
        page.primal, name="ego", radius=400, distance="mm_len", normalized=False, verbose=False
    )
    assert gap(dict(ego.nodes(data="ego")), cut) > 0.3
    passed_on = adaptivebc.betweenness_centrality(
        page.primal, weight="mm_len", endpoints=True, cutoff=400
    )
    assert list(page.junctions["within_400"]) == close_to(list(passed_on.values()))


def test_momepy_angles_tie_as_in_igraph(page):
    dual = nx.Graph(page.momepy.gdf_to_nx(page.streets, approach="dual"))
    keywords = {"weight": "angle", "normalized": False}
    ours = nx.betweenness_centrality(dual, **keywords)
    original = nx.betweenness_centrality(dual, **keywords, **ORIGINAL)
    by_igraph = igraph.Graph.from_networkx(dual).betweenness(weights="angle")
    assert list(ours.values()) == close_to(by_igraph)
    assert round(gap(ours, original), 1) == 0.2
    assert nx.betweenness_centrality(dual, tolerance=0, **keywords) == close_to(original)


def test_space_syntax_follows_the_routes_of_least_turning(page):
    shapes = [list(line.coords) for line in page.streets.geometry]
    rules = {"angular": True, "oneway": None, "turns": {}, "zones": (), "cutoff": 400}
    choice, depth, count = (np.zeros(len(shapes)) for _ in range(3))
    for (s, _), (far, _, best) in find_routes(shapes, list(page.streets.length), **rules).items():
        depth[s] += far / 90
        count[s] += 1
        for route in best:
            choice[route[1:-1]] += 0.5 / len(best)
    assert list(page.syntax.choice) == close_to(list(choice))
    assert list(page.syntax.integration) == close_to(list((count + 1) ** 2 / depth))


@pytest.mark.skipif(not LONDON.exists(), reason="GRAPHS has no streets/london.csv.gz beside it")
def test_space_syntax_agrees_with_depthmapx(page):
    table, lines = read_london()
    ours = page.space_syntax(page.gpd.GeoDataFrame(geometry=lines, crs=27700), 800)
    choice, count, depth = table.choice_800, table.count_800, table.depth_800
    assert ours.integration.corr(count**2 / depth) > 0.999
    assert ours.NAIN.corr(count**1.2 / (depth + 2)) > 0.999
    assert ours.NACH.corr(np.log(choice + 1) / np.log(depth + 3)) > 0.98


def test_lines_from_geopandas(page):
    roads = page.ox.graph_to_gdfs(page.ox.convert.to_undirected(page.city), nodes=False).to_crs(
        4326
    )
    for geographic in roads, roads.geometry, list(roads.geometry):
        with pytest.raises(ValueError, match="to_crs"):
            adaptivebc.Network.from_lines(geographic)
    roads = roads.to_crs(roads.estimate_utm_crs()).rename_geometry("shape")
    scores = adaptivebc.betweenness_centrality(adaptivebc.Network.from_lines(roads))
    assert roads.assign(score=page.pd.Series(scores)).score.tolist() == list(scores.values())
    assert max(scores.values()) > 0


def test_assignment_levels_the_times_of_the_open_routes(page):
    direct, first, second, *through_the_zone = page.traffic.itertuples()
    assert direct.flow + first.flow == pytest.approx(3000)
    assert direct.congested == pytest.approx(first.congested + second.congested, rel=0.02)
    assert not any(link.flow for link in through_the_zone)


@pytest.mark.skipif(not TRANSPORT.exists(), reason="GRAPHS has no transport/ beside it")
def test_assignment_nears_the_published_equilibrium(page):
    city = tntp.read(TRANSPORT, "Anaheim")
    links = {"a": city.tails, "b": city.heads, "minutes": city.free_time, "capacity": city.capacity}
    flows = page.assign(page.pd.DataFrame(links), city.zones, city.trips).flow
    published = np.loadtxt(TRANSPORT / "Anaheim_flow.tntp", skiprows=1)[:, 2]
    assert abs(flows - published).sum() < 0.01 * published.sum()


def test_pandapower_zero_lengths(page):
    ours = page.net.bus["betweenness"].to_dict()
    original = nx.betweenness_centrality(page.grid, weight="weight", **ORIGINAL)
    assert (round(max(original.values()), 2), round(max(ours.values()), 2)) == (2.05, 0.46)
    expected = nx.betweenness_centrality(with_tiny_zeros(page.grid), weight="weight", **ORIGINAL)
    assert ours == close_to(expected)


def test_wntr_links_get_their_scores(page):
    pipes = with_tiny_zeros(page.pipes)
    expected = nx.edge_betweenness_centrality(pipes, weight="weight", **ORIGINAL)
    assert page.by_link.to_dict() == close_to({key[2]: score for key, score in expected.items()})
    assert set(page.by_link.index) == set(page.water.link_name_list)
    with nx.config.backend_priority(algos=[]):
        original = page.wntr.metrics.central_point_dominance(page.water.to_graph())
    assert math.isclose(page.dominance, original)


def test_signals_that_share_noise_with_their_neighbours_form_a_path(page):
    assert page.hubs.to_dict() == nx.betweenness_centrality(nx.path_graph("abcdef"), **ORIGINAL)


def test_robustness_curve_falls(page):
    assert (np.diff(page.curve) < 0).all()
    ends = [nx.global_efficiency(graph, **ORIGINAL) for graph in (page.pipes, page.left)]
    assert [page.curve[0], page.curve[-1]] == close_to(ends)
