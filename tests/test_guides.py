"""The guides and the tour run beside other libraries, and what they say of those is true."""

import logging
import math
import warnings
from types import SimpleNamespace

import igraph
import networkx as nx
import numpy as np
import pytest

import adaptivebc
from line_routes import find_routes
from pages import CRITICAL_LINKS_GUIDE, DOCS, NETWORKX_GUIDE, STREETS_GUIDE, program_in
from street_maps import LONDON_UNLINKS, axial_map, needs_london, segment_map

pytestmark = pytest.mark.clients

ORIGINAL = {"backend": "networkx"}


def run(guide):
    """The guide's variables. The backend has priority until the last test."""
    import matplotlib

    matplotlib.use("agg")
    variables = {}
    exec(compile(program_in(guide), guide, "exec"), variables)
    yield SimpleNamespace(**variables)
    nx.config.backend_priority = []


@pytest.fixture(scope="module")
def utilities():
    yield from run(NETWORKX_GUIDE)


@pytest.fixture(scope="module")
def town():
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)  # No map of the guide may get a warning.
        warnings.filterwarnings("ignore", "FigureCanvasAgg is non-interactive")
        guide = run(STREETS_GUIDE)
        variables = next(guide)
    yield variables
    next(guide, None)


@pytest.fixture(scope="module")
def closures():
    yield from run(CRITICAL_LINKS_GUIDE)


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


def test_clients_reach_the_backend_and_networkx_logs_it(utilities, town, caplog):
    with caplog.at_level(logging.DEBUG, "networkx"):
        utilities.wntr.metrics.central_point_dominance(utilities.water.to_graph())
        town.momepy.betweenness_centrality(town.primal, mode="edges")
        town.momepy.closeness_centrality(town.primal)
    for name in ("betweenness_centrality", "edge_betweenness_centrality", "closeness_centrality"):
        assert f"Using backend 'adaptivebc' for call to '{name}'" in caplog.text


def test_osmnx_rows_get_their_scores(town):
    expected = nx.edge_betweenness_centrality(town.city, weight="length", **ORIGINAL)
    assert town.roads["betweenness"].to_dict() == close_to(expected)


def test_the_guide_scores_every_street_in_true_metres(town):
    streets = town.streets
    assert streets[["nach_800", "through", "buildings_near"]].notna().all(axis=None)
    assert len(streets) > len(town.ways)
    on_ground = streets.to_crs(4326).geometry.map(streets.crs.get_geod().geometry_length)
    assert streets.length.sum() == pytest.approx(on_ground.sum(), rel=1e-3)
    assert streets.through.to_dict() == adaptivebc.betweenness_centrality(town.walks, cutoff=400)


@pytest.mark.parametrize("kind", ["plain", "filtered", "shuffled", "by id", "by two levels"])
def test_buildings_are_counted_within_a_walk(town, kind):
    buildings = town.gpd.read_file(town.momepy.datasets.get_path("bubenec"), layer="buildings")
    ids = [f"street {number}" for number in town.prague.index]
    streets = {
        "plain": town.prague,
        "filtered": town.prague[town.prague.index % 7 != 0],
        "shuffled": town.prague.sample(frac=1, random_state=0),
        "by id": town.prague.set_axis(ids),
        "by two levels": town.prague.assign(id=ids).set_index("id", append=True),
    }[kind]
    centres = buildings.to_crs(streets.crs).centroid
    nearest = [streets.distance(centre).argmin() for centre in centres]
    walks = adaptivebc.Network.from_lines(streets)
    is_near = adaptivebc.distance_matrix(walks, list(walks), list(walks)) <= 400
    counted = streets.assign(near=town.count_near(streets, buildings, 400)).near
    assert len(nearest) == 144
    assert counted.tolist() == is_near[:, nearest].sum(axis=1).tolist()


def test_momepy_closeness(town):
    expected = nx.closeness_centrality(town.primal, distance="mm_len", **ORIGINAL)
    assert list(town.junctions["closeness"]) == close_to(list(expected.values()))


def test_momepy_radius_is_not_cutoff(town):
    cut = adaptivebc.betweenness_centrality(town.primal, None, False, "mm_len", cutoff=400)
    ego = town.momepy.betweenness_centrality(
        town.primal, name="ego", radius=400, distance="mm_len", normalized=False, verbose=False
    )
    assert gap(dict(ego.nodes(data="ego")), cut) > 0.3
    passed_on = adaptivebc.betweenness_centrality(
        town.primal, weight="mm_len", endpoints=True, cutoff=400
    )
    assert list(town.junctions["within_400"]) == close_to(list(passed_on.values()))


def test_momepy_angles_tie_as_in_igraph(town):
    dual = nx.Graph(town.momepy.gdf_to_nx(town.prague, approach="dual"))
    keywords = {"weight": "angle", "normalized": False}
    ours = nx.betweenness_centrality(dual, **keywords)
    original = nx.betweenness_centrality(dual, **keywords, **ORIGINAL)
    by_igraph = igraph.Graph.from_networkx(dual).betweenness(weights="angle")
    assert list(ours.values()) == close_to(by_igraph)
    assert round(gap(ours, original), 1) == 0.2
    assert nx.betweenness_centrality(dual, tolerance=0, **keywords) == close_to(original)


def test_space_syntax_follows_the_routes_of_least_turning(town):
    shapes = [list(line.coords) for line in town.prague.geometry]
    rules = {"angular": True, "oneway": None, "turns": {}, "zones": (), "cutoff": 400}
    choice, depth, count = (np.zeros(len(shapes)) for _ in range(3))
    for (s, _), (far, _, best) in find_routes(shapes, list(town.prague.length), **rules).items():
        depth[s] += far / 90
        count[s] += 1
        for route in best:
            choice[route[1:-1]] += 1 / len(best)
    network = adaptivebc.Network.from_lines(town.prague, angular=True)
    syntax = adaptivebc.space_syntax(network, [400]).to_pandas()
    assert list(syntax.choice_400) == close_to(list(choice))
    assert list(syntax.integration_400) == close_to(list((count + 1) ** 2 / depth))


@needs_london
def test_space_syntax_agrees_with_depthmapx():
    table = segment_map(real=True)
    network = adaptivebc.Network.from_lines(table, angular=True)
    ours = adaptivebc.space_syntax(network, [400, 800, None]).to_pandas()

    def their_nach(radius):
        return np.log(table[f"choice_{radius}"] + 1) / np.log(table[f"depth_{radius}"] + 3)

    count, depth = table.count_800, table.depth_800
    assert ours.integration_800.corr(count**2 / depth) > 0.999
    assert ours.nain_800.corr(count**1.2 / (depth + 2)) > 0.999
    assert ours.nach_800.corr(their_nach(800)) > 0.98
    assert round((ours.nach_400 - their_nach(400)).median(), 2) == 0.02
    assert round((ours.nach_n - their_nach("all")).median(), 2) == 0.05


def test_the_small_axial_map(town):
    assert town.segments.source_line.value_counts(sort=False).tolist() == [2, 2, 2, 2, 3, 3, 2]
    scored = town.axial_analysis(town.axial.set_axis(list("gfedcba")), town.unlinks)
    assert scored.connectivity.tolist() == [3, 3, 2, 3, 4, 4, 3]
    assert scored.total_depth.tolist() == [9, 9, 11, 10, 8, 8, 9]


@needs_london
def test_axial_analysis_gives_the_published_values(town):
    published = axial_map(real=True)
    ours = town.axial_analysis(published[["geometry"]], town.shapely.points(LONDON_UNLINKS))
    assert ours.connectivity.tolist() == published.connectivity.tolist()
    assert ours.total_depth.tolist() == published.total_depth.tolist()
    assert ours.integration.tolist() == pytest.approx(published.integration.tolist(), abs=5.5e-6)


def test_lines_from_geopandas(town):
    roads = town.ox.graph_to_gdfs(town.ox.convert.to_undirected(town.city), nodes=False).to_crs(
        4326
    )
    for geographic in roads, roads.geometry, list(roads.geometry):
        with pytest.raises(ValueError, match="to_crs"):
            adaptivebc.Network.from_lines(geographic)
    roads = roads.to_crs(roads.estimate_utm_crs()).rename_geometry("shape")
    scores = adaptivebc.betweenness_centrality(adaptivebc.Network.from_lines(roads))
    assert roads.assign(score=town.pd.Series(scores)).score.tolist() == list(scores.values())
    assert max(scores.values()) > 0


def test_osmnx_rows_that_list_each_street_twice(town):
    once = town.ox.convert.to_undirected(town.ox.project_graph(town.city))
    roads = town.ox.graph_to_gdfs(once.to_directed(), nodes=False)
    with pytest.warns(UserWarning, match="drawn twice"):
        adaptivebc.Network.from_lines(roads)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        network = adaptivebc.Network.from_lines(roads[~roads.normalize().duplicated()])
    assert len(network) == once.number_of_edges()


def test_pandapower_zero_lengths(utilities):
    ours = utilities.net.bus["betweenness"].to_dict()
    original = nx.betweenness_centrality(utilities.grid, weight="weight", **ORIGINAL)
    assert (round(max(original.values()), 2), round(max(ours.values()), 2)) == (2.05, 0.46)
    expected = nx.betweenness_centrality(
        with_tiny_zeros(utilities.grid), weight="weight", **ORIGINAL
    )
    assert ours == close_to(expected)


def test_wntr_links_get_their_scores(utilities):
    pipes = with_tiny_zeros(utilities.pipes)
    expected = nx.edge_betweenness_centrality(pipes, weight="weight", **ORIGINAL)
    assert utilities.by_link.to_dict() == close_to(
        {key[2]: score for key, score in expected.items()}
    )
    assert set(utilities.by_link.index) == set(utilities.water.link_name_list)
    with nx.config.backend_priority(algos=[]):
        original = utilities.wntr.metrics.central_point_dominance(utilities.water.to_graph())
    assert math.isclose(utilities.dominance, original)


def test_robustness_curve_falls(utilities):
    assert (np.diff(utilities.curve) < 0).all()
    ends = [nx.global_efficiency(graph, **ORIGINAL) for graph in (utilities.pipes, utilities.left)]
    assert [utilities.curve[0], utilities.curve[-1]] == close_to(ends)


def test_the_worst_pipes_lose_what_the_guide_maps(closures):
    pipes, links = closures.pipes, closures.links
    worst = links.detour.idxmax()
    without = nx.restricted_view(pipes, [], [worst])
    before, after = (nx.wiener_index(each, "weight", **ORIGINAL) for each in (pipes, without))
    assert links.detour[worst] == close_to(2 * (after - before))
    sides = nx.connected_components(nx.restricted_view(pipes, [], [links.stranded.idxmax()]))
    assert links.stranded.max() == 2 * math.prod(map(len, sides))
    assert closures.supply.stranded.max() == close_to(sum(closures.demand.values()))


def test_netswans_losses_on_a_ring_with_a_tail(closures):
    assert closures.losses.harmonic == close_to({0: 0, 1: 0, 2: 8 / 3, 3: 0, 4: 0})
    assert not any(closures.losses.detour.values())


def test_vulnerability_is_that_of_deleting_each_node(closures):
    graph = nx.karate_club_graph()
    before = nx.global_efficiency(graph, **ORIGINAL)
    after = {v: nx.global_efficiency(nx.restricted_view(graph, [v], []), **ORIGINAL) for v in graph}
    expected = {v: 1 - after[v] / before for v in graph}
    assert closures.vulnerability(graph).to_dict() == close_to(expected)
    assert min(expected.values()) < 0


def test_dpc_of_three_patches_in_a_row(closures):
    parts = closures.dpc(nx.path_graph(3), None, {0: 2, 1: 1, 2: 3}, decay=math.log(2))
    assert (22 * parts.loc[1]).to_dict() == close_to(
        {"intra": 1, "flux": 5, "connector": 3, "dPC": 9}
    )


def test_tour_runs_in_a_kernel(tmp_path, monkeypatch):
    import nbformat
    from nbclient import NotebookClient

    # A "python3" kernel of the user's would belong to some other environment.
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    tour = nbformat.read(DOCS / "tour.ipynb", as_version=4)
    NotebookClient(tour, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()

    outputs = [output for cell in tour.cells for output in cell.get("outputs", [])]
    assert not [output.text for output in outputs if output.get("name") == "stderr"]
    shown = [output.get("data", {}) for output in outputs]
    assert sum("image/png" in data for data in shown) == 4
    assert any("<table" in data.get("text/html", "") for data in shown)
