"""The transport guide runs on a made-up town, and on Anaheim if its files lie beside GRAPHS."""

import itertools
from collections import defaultdict
from types import SimpleNamespace

import matplotlib
import networkx as nx
import numpy as np
import pytest

from pages import TRANSPORT_GUIDE, program_in
from published import TRANSPORT

pytestmark = pytest.mark.filterwarnings("error", "ignore:FigureCanvasAgg is non-interactive")

ZONES = range(1, 9)
CAPACITY, FEET_PER_MINUTE, ALPHA, BETA = 900, 2640, 0.15, 4


def make_town():
    """Return a grid of two-way streets with zones round it, and the trips between those."""
    random = np.random.default_rng(1)
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(6, 6), first_label=ZONES.stop)
    # The first zone has two connectors, and would be a short cut if routes could pass it.
    connected = [(1, 9), (1, 16), (2, 12), (3, 14), (4, 32), (5, 44), (6, 41), (7, 39), (8, 21)]
    grid.add_edges_from(connected)
    for u, v, street in grid.edges(data=True):
        street["feet"] = 1500 if min(u, v) in ZONES else int(random.integers(2200, 3000))
    trips = {pair: int(random.integers(20, 260)) for pair in itertools.permutations(ZONES, 2)}
    return grid.to_directed(), trips


def find_equilibrium(town, trips):
    """Return the flow on each link, by moving traffic from slow routes to the quickest.

    This is gradient projection, which shares neither the guide's method nor our library.
    """
    flow, on_route = defaultdict(float), {pair: defaultdict(float) for pair in trips}

    def minutes(link, extra=0):
        load = (flow[link] + extra) / CAPACITY
        return town.edges[link]["feet"] / FEET_PER_MINUTE * (1 + ALPHA * load**BETA)

    def move(pair, route, cars):
        on_route[pair][route] += cars
        for link in route:
            flow[link] += cars

    def quickest_route(origin, destination):
        def weight(u, v, _):
            return None if u in ZONES and u != origin else minutes((u, v))

        return frozenset(itertools.pairwise(nx.dijkstra_path(town, origin, destination, weight)))

    for pair, cars in trips.items():
        move(pair, quickest_route(*pair), cars)
    for pair in list(trips) * 40:
        quickest = quickest_route(*pair)
        for route in [route for route in on_route[pair] if route != quickest]:
            saving = sum(map(minutes, route)) - sum(map(minutes, quickest))
            slope = sum(minutes(link, 1) - minutes(link) for link in route ^ quickest)
            cars = np.clip(saving / slope, 0, on_route[pair][route])
            move(pair, route, -cars)
            move(pair, quickest, cars)
    return flow


def write_town(folder):
    """Write the made-up town under the names that the guide reads."""
    town, trips = make_town()
    flow = find_equilibrium(town, trips)
    net = [f"<FIRST THRU NODE> {ZONES.stop}", "<END OF METADATA>", "", "~\tinit_node\tterm_node\t;"]
    flows = ["From \tTo \tVolume"]
    for u, v, feet in town.edges(data="feet"):
        cells = u, v, CAPACITY, feet, feet / FEET_PER_MINUTE, ALPHA, BETA, FEET_PER_MINUTE, 0, 1
        net.append("".join(f"\t{cell}" for cell in cells) + "\t;")
        flows.append(f"{u} \t{v} \t{flow[u, v]}")
    table = [f"<NUMBER OF ZONES> {len(ZONES)}", "<END OF METADATA>"]
    for origin in ZONES:
        row = (f"{zone:5} : {trips[origin, zone]:9.2f};" for zone in ZONES if zone != origin)
        table += ["", f"Origin {origin} ", "".join(row)]
    for name, lines in {"net": net, "trips": table, "flow": flows}.items():
        (folder / f"Anaheim_{name}.tntp").write_text("\n".join(lines), encoding="ascii")


def run_guide():
    """Return the guide's variables, after it has run on the files in the working folder."""
    matplotlib.use("agg")
    variables = {}
    exec(compile(program_in(TRANSPORT_GUIDE), TRANSPORT_GUIDE, "exec"), variables)
    return SimpleNamespace(**variables)


@pytest.mark.parametrize("city", ["made up", "Anaheim"])
def test_the_guide_reaches_equilibrium_and_explains_it(city, tmp_path, monkeypatch):
    if city == "made up":
        write_town(tmp_path)
    elif not TRANSPORT.exists():
        pytest.skip("GRAPHS has no transport/ beside it")
    monkeypatch.chdir(tmp_path if city == "made up" else TRANSPORT)
    guide = run_guide()
    links, trips = guide.links, guide.trips

    def total_over_trips(skim):
        return sum(cars * skim[origin - 1, end - 1] for (origin, end), cars in trips.items())

    assert 0 < 1 - total_over_trips(guide.minutes) / (links.flow @ links.minutes) < 1.1e-5
    assert guide.difference < 0.0025
    assert abs(links.all_or_nothing - guide.published).sum() > 0.05 * guide.published.sum()
    if city == "Anaheim":
        assert 45 <= len(guide.rounds) <= 55

    quickest = guide.roads.edge_array(guide.adaptivebc.route_trips(guide.congested, trips).edges)
    assert total_over_trips(guide.miles) == pytest.approx(quickest @ links.feet / 5280)

    on_the_link = pytest.approx(links.flow[guide.row])
    assert links.selected[guide.row] == on_the_link
    assert guide.users.sum() == on_the_link
    assert links.selected[links.a.isin(guide.zones)].sum() == on_the_link
    assert (links.selected <= links.flow * (1 + 1e-9)).all()
