"""An argument whose order could be read in two ways gets a warning, whose remedy works."""

import itertools
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import adaptivebc as bc
from adaptivebc import Network

pytestmark = pytest.mark.filterwarnings("error")


def test_a_set_gives_a_matrix_no_order():
    street, targets = nx.path_graph(10), {1, 8}
    with pytest.warns(UserWarning, match=r"targets is a set.*sorted\(targets\)"):
        bc.distance_matrix(street, [0], targets)
    assert bc.distance_matrix(street, [0], sorted(targets)).tolist() == [[1, 8]]


def test_a_set_of_zones_gives_a_matrix_of_trips_no_order():
    def one_way(zones):
        network = Network.from_edges([1, 5], [5, 8], directed=True, zones=zones)
        return pickle.loads(pickle.dumps(network)).with_lengths([1, 1])

    trips = np.array([[0, 7], [0, 0]])
    with pytest.warns(UserWarning, match="the zones came as a set"):
        bc.route_trips(one_way({1, 8}), trips)
    assert bc.route_trips(one_way([1, 8]), trips).nodes[5] == 7
    assert bc.route_trips(one_way({1, 8}), {(1, 8): 7}).nodes[5] == 7


def test_of_a_set_of_equally_near_targets_the_first_node_wins():
    street = nx.path_graph([1, 5, 8])
    assert bc.nearest(street, {8, 1}, sources=[5]).targets.tolist() == [1]


def test_a_series_whose_index_only_counts_rows_may_be_meant_by_position():
    table = pd.DataFrame({"id": [3, 2, 1, 0], "people": [100, 1, 1, 0]})
    network = Network.from_edges([3, 2, 1], [2, 1, 0], labels=table.id)
    with pytest.warns(UserWarning, match="only counts from 0"):
        by_index = bc.vitality(network, node_weight=table.people).stranded
    assert by_index == bc.vitality(network, node_weight=table.people.to_dict()).stranded
    by_position = dict(zip(network, table.people, strict=True))
    assert bc.vitality(network, node_weight=by_position).stranded == {3: 0, 2: 200, 1: 0, 0: 0}


def pair_as_edges(starts, ends):
    return list(bc.edge_betweenness_centrality(Network.from_edges(starts, ends)))


def pair_as_routes(starts, ends):
    routes = bc.shortest_routes(nx.complete_graph("abcd"), starts, ends, paths=True)
    return list(map(tuple, routes.paths))


def pair_as_trips(starts, ends):
    flows = bc.route_trips(nx.complete_graph("abcd"), {"origin": starts, "destination": ends})
    return [edge for edge, flow in flows.edges.items() if flow]


@pytest.mark.parametrize("pair_up", [pair_as_edges, pair_as_routes, pair_as_trips])
def test_two_series_with_one_index_in_different_orders(pair_up):
    table = pd.DataFrame({"start": ["a", "b"], "end": ["d", "c"]})
    sorted_ends = table.end.sort_values()
    with pytest.warns(UserWarning, match="paired by position"):
        pair_up(table.start, sorted_ends)
    assert pair_up(table.start, sorted_ends.to_numpy()) == [("a", "c"), ("b", "d")]
    assert pair_up(table.start, table.end) == [("a", "d"), ("b", "c")]


def test_a_column_of_0_and_1_is_probably_a_mask():
    street, flags = nx.path_graph(6), pd.Series([0, 0, 0, 1, 0, 1])
    with pytest.warns(UserWarning, match="a 0 or a 1 for each node"):
        bc.nearest(street, flags)
    schools = itertools.compress(street, np.asarray(flags))
    assert bc.nearest(street, schools).targets.tolist() == [3, 3, 3, 3, 3, 5]


def test_vitality_takes_no_list_of_edges():
    with pytest.raises(TypeError, match="edges must be True or False"):
        bc.vitality(nx.path_graph(3), edges=[(0, 1)])
