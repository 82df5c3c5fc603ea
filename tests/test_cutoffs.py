"""A cutoff is local: other components and the unit of length change nothing that is in reach."""

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import squareform

import adaptivebc
from adaptivebc import Network

ROW = shapely.linestrings([[(x, 0), (x + 100, 0)] for x in (0, 100, 200, 300)])


def town(side, offset=0):
    """A grid of streets of 100 m, whose junctions are moved by up to 20 m."""
    junctions = np.stack(np.meshgrid(np.arange(side), np.arange(side)), axis=-1) * 100.0 + offset
    junctions += np.random.default_rng(side).uniform(-20, 20, junctions.shape)
    streets = [
        np.stack([junctions[:-1], junctions[1:]], axis=2),
        np.stack([junctions[:, :-1], junctions[:, 1:]], axis=2),
    ]
    return shapely.linestrings(np.concatenate([some.reshape(-1, 2, 2) for some in streets]))


def reach(network, cutoff, **options):
    return list(adaptivebc.accessibility(network, cutoff=cutoff, **options).reach.values())


def choice(network, cutoff):
    scores = adaptivebc.betweenness_centrality(network, normalized=False, cutoff=cutoff)
    return list(scores.values())


def test_a_large_angular_map_takes_a_radius():
    lines = town(235)
    corner = np.flatnonzero(shapely.distance(lines, lines[0]) < 1000)
    whole = reach(Network.from_lines(lines, angular=True), 400)
    assert len(whole) == 109_980
    assert whole[0] == reach(Network.from_lines(lines[corner], angular=True), 400)[0] > 10


def test_a_distant_town_changes_no_reach():
    near = town(25)
    both = Network.from_lines(np.concatenate([near, town(232, offset=1e5)]), angular=True)
    alone = reach(Network.from_lines(near, angular=True), 2000)
    assert reach(both, 2000, sources=range(len(near))) == alone


@pytest.mark.parametrize("angular", [False, True])
@pytest.mark.parametrize("unit", [1, 1 / 3, 1 / 0.3048, np.pi * 1e-7])
@pytest.mark.parametrize(
    ("lengths", "expected"),
    [([100 / 3] * 4, [3, 3, 3, 3]), ([100, 0, 100, 100], [2, 2, 3, 1])],
)
def test_a_target_at_the_cutoff_is_in_reach(angular, unit, lengths, expected):
    network = Network.from_lines(ROW, angular=angular, lengths=np.multiply(lengths, unit))
    assert reach(network, 100 * unit) == expected
    assert sum(reach(network, 100 * unit * (1 - 1e-9))) < sum(expected)


@pytest.mark.parametrize("seed", range(10))
def test_an_angular_radius_reaches_its_end_without_a_common_unit(seed):
    lengths = np.random.default_rng(seed).uniform(10, 200, 4)
    network = Network.from_lines(ROW, angular=True, lengths=lengths)
    end_to_end = lengths.sum() - (lengths[0] + lengths[3]) / 2
    assert reach(network, end_to_end) == [3, 3, 3, 3]
    assert reach(network, end_to_end - 0.01) == [2, 3, 3, 2]


@pytest.mark.parametrize("angular", [False, True])
def test_distant_slivers_change_no_score(angular):
    far = shapely.linestrings([[(0, 900), (100, 900)], [(100, 900), (200, 900)]])
    lengths = [100] * 4 + [1e-10] * 2
    network = Network.from_lines(np.concatenate([ROW, far]), angular=angular, lengths=lengths)
    assert choice(network, 200) == [0, 1, 1, 0, 0, 0]


def test_the_remedies_for_too_much_turning():
    def banned(cost):
        turns = {(0, 30): cost, (30, 0): cost}
        return Network.from_lines(town(30), angular=True, turns=turns, lengths=[100] * 1740)

    with pytest.raises(ValueError, match=r"infinite cost rather than a huge one.*smaller cutoff"):
        reach(banned(1e9), None)
    assert set(reach(banned(np.inf), None)) == {1739}
    assert reach(banned(1e9), 200)[1000:] == reach(banned(np.inf), 200)[1000:]


def test_zeros_do_not_move_the_cutoff_of_a_trip():
    lengths = np.random.default_rng(0).uniform(1, 2, 2000)
    lengths[::2] = 0
    network = Network.from_edges(np.arange(2000), np.arange(1, 2001), lengths)
    for cutoff, unrouted in (lengths.sum() * (1 - 1e-9), 1), (lengths.sum(), 0):
        assert adaptivebc.route_trips(network, {(0, 2000): 1}, cutoff=cutoff).unrouted == unrouted
        distance = adaptivebc.distance_matrix(network, [0], [2000], cutoff=cutoff)
        assert np.isinf(distance).sum() == unrouted


@pytest.mark.parametrize(
    "network",
    [
        Network.from_edges([0, 1, 2], [1, 2, 3], [0.1, 0.2, 0.3]),
        Network.from_lines(town(13)),
        Network.from_lines(town(13), zones=[5, 70]),
    ],
)
def test_the_matrix_of_an_undirected_graph_is_symmetric(network):
    whole = adaptivebc.distance_matrix(network)
    np.testing.assert_array_equal(squareform(squareform(whole)), whole)
    nodes = [3, 0, 2, 3]
    some = adaptivebc.distance_matrix(network, nodes, nodes)
    np.testing.assert_array_equal(some, some.T)
    rows = adaptivebc.distance_matrix(network, nodes)
    np.testing.assert_allclose(whole[nodes], rows, rtol=1e-14)
    np.testing.assert_allclose(some, rows[:, nodes], rtol=1e-14)
