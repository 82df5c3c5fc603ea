"""space_syntax, against every route, against separate calls, and against depthmapX."""

import math
import pickle
import random
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely
from shapely import LineString

import adaptivebc
from adaptivebc import Network, space_syntax
from line_routes import find_routes
from published import LONDON, read_london
from test_lines import ROW, random_map

pytestmark = pytest.mark.filterwarnings("error")

MEASURES = "choice", "count", "depth", "integration", "nach", "nain"


def angular(lines, **rules):
    return Network.from_lines(lines, angular=True, **rules)


def town(side):
    """A grid with gaps, whose junctions are out of line."""
    draw = np.random.default_rng(side)
    junctions = 100 * np.indices((side, side)).transpose(1, 2, 0) + draw.normal(
        0, 15, (side, side, 2)
    )
    streets = [edge for edge in nx.grid_2d_graph(side, side).edges if draw.random() < 0.9]
    return shapely.linestrings([[junctions[u], junctions[v]] for u, v in streets])


@pytest.mark.parametrize("seed", range(20))
def test_against_every_route(seed):
    draw = random.Random(seed)
    shapes = random_map(draw)
    lines = range(len(shapes))
    lengths = draw.choices([4, 4, 4, 4, 2, 7, math.inf], k=len(shapes))
    rules = {
        "oneway": [draw.random() < 0.3 for _ in lines] if seed % 2 else None,
        "zones": draw.sample(lines, draw.choice([0, 0, 2])),
    }
    people = draw.choices([0, 1, 2.5], k=len(shapes)) if seed % 3 else [1] * len(shapes)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The map may be in pieces that cross.
        network = angular(list(map(LineString, shapes)), **rules).with_lengths(lengths)
    radii = {"0": 0, "7.5": 7.5, "12": 12, "1000000": 1e6, "n": math.inf}
    result = space_syntax(network, radii.values(), node_weight=people if seed % 3 else None)

    for name, radius in radii.items():
        choice, count, depth = [0] * len(lines), list(people), [0] * len(lines)
        routes = find_routes(shapes, lengths, angular=True, turns={}, cutoff=radius, **rules)
        for (source, target), (degrees, _, best) in routes.items():
            count[source] += people[target]
            depth[source] += people[target] * degrees / 90
            for route in best:
                for line in route[1:-1]:
                    choice[line] += people[source] * people[target] / len(best)
        for measure, expected in ("choice", choice), ("count", count), ("depth", depth):
            assert result.columns[f"{measure}_{name}"] == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("radius", [300, 900, None])
def test_a_town_as_separate_calls_score_it(radius):
    network = angular(town(24))
    halved = adaptivebc.betweenness_centrality(network, normalized=False, cutoff=radius)
    near = adaptivebc.accessibility(network, cutoff=radius).to_pandas()
    choice, count, depth = 2 * pd.Series(halved), near.reach + 1, near.farness / 90
    expected = [
        choice,
        count,
        depth,
        count**2 / depth.where(depth > 0),
        np.log(choice + 1) / np.log(depth + 3),
        count**1.2 / (depth + 2),
    ]
    table = space_syntax(network, radius).to_pandas()
    assert list(table) == [f"{measure}_{radius or 'n'}" for measure in MEASURES]
    np.testing.assert_allclose(table, np.column_stack(expected), rtol=1e-12)
    assert table.equals(space_syntax(network, radius, threads=1).to_pandas())


def test_each_radius_has_one_name():
    radii = [400.0, np.int32(400), 0.1, -0.0, 0, 400.25, 1e16, None, math.inf]
    names = [name for name in space_syntax(angular(ROW), radii).columns if "nach" in name]
    assert names == [f"nach_{radius}" for radius in ("400", 0.1, 0, 400.25, 10**16, "n")]
    assert list(space_syntax(angular(ROW)).columns) == [f"{measure}_n" for measure in MEASURES]


@pytest.mark.parametrize("radius", [150, None])
def test_a_line_that_reaches_nothing_counts_itself(radius):
    far_away = LineString([(0, 9000), (100, 9000)])
    network = angular([*ROW[:2], far_away], oneway=True)
    table = space_syntax(network, [radius], node_weight=[2, 3, 5]).to_pandas()
    choice, count, depth, integration, nach, nain = table.to_numpy().T
    assert count.tolist() == [5, 3, 5]
    assert choice.tolist() == depth.tolist() == nach.tolist() == [0, 0, 0]
    assert np.isnan(integration).all()
    assert nain == pytest.approx(count**1.2 / 2)


def test_the_result_joins_its_lines_and_shows_their_labels_as_text():
    index = pd.MultiIndex.from_tuples([("<b>", 1), ("x", 1), ("x", 0)], names=["u", "v"])
    lines = pd.DataFrame({"geometry": ROW}, index=index)
    people = pd.Series([1, 10, 100], index).iloc[::-1]
    result = space_syntax(angular(lines), [100, None], node_weight=people)
    result = pickle.loads(pickle.dumps(result))
    assert lines.join(result.to_pandas()).count_100.tolist() == [11, 111, 110]
    assert "<b>" not in result._repr_html_()
    assert "&lt;b&gt;" in result._repr_html_()
    assert "3 lines, within a radius of 100" in repr(result)
    assert "3 lines, without a radius" in repr(result)


def test_progress_rises_once_over_all_radii():
    fractions = []
    space_syntax(angular(town(24)), [300, 900, None], progress=fractions.append)
    assert fractions == sorted(fractions)
    assert fractions.index(1) == len(fractions) - 1


def test_an_exception_from_progress_stops_the_call():
    def interrupt(_fraction):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        space_syntax(angular(town(24)), [300, 900], progress=interrupt)


@pytest.mark.parametrize(
    ("network", "radii", "error", "message"),
    [
        (nx.path_graph(3), None, TypeError, "is a Graph.*angular=True"),
        (ROW, None, TypeError, "is a list.*angular=True"),
        (Network.from_lines(ROW), None, ValueError, "angular=True"),
        (Network.from_edges([0], [1]), None, ValueError, "angular=True"),
        (angular(ROW), [], ValueError, "radii is empty"),
        (angular(ROW), [400, -1], ValueError, "a radius is -1.0"),
        (angular(ROW), [math.nan], ValueError, "a radius is nan"),
        (angular(ROW), [400, "n"], (TypeError, ValueError), "a radius is 'n'.*None for no radius"),
    ],
)
def test_bad_arguments(network, radii, error, message):
    with pytest.raises(error, match=message):
        space_syntax(network, radii)


@pytest.mark.skipif(not LONDON.exists(), reason="GRAPHS has no streets/london.csv.gz beside it")
def test_london_as_depthmapx_published_it():
    published, lines = read_london()
    ours = space_syntax(angular(lines), [400, 800, 2000, None]).to_pandas()
    for radius, theirs in (400, 400), (800, 800), (2000, 2000), ("n", "all"):
        assert ours[f"choice_{radius}"].corr(published[f"choice_{theirs}"]) >= 0.985
        assert (ours[f"count_{radius}"] == published[f"count_{theirs}"]).mean() >= 0.9
        total_depth = published[f"depth_{theirs}"].sum()
        assert ours[f"depth_{radius}"].sum() == pytest.approx(total_depth, rel=0.02)
        # Both sum over ordered pairs, but depthmapX leaves out some destinations.
        assert 1 < ours[f"choice_{radius}"].sum() / published[f"choice_{theirs}"].sum() < 2
