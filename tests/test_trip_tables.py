"""Which columns of a table are the origins, the destinations and the amounts."""

import io
import re
import warnings
from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyarrow import csv, parquet
from scipy import sparse

from adaptivebc import route_trips
from support import one_warning

pytestmark = pytest.mark.filterwarnings("error")

NUMBERS, NAMES = range(8), [f"zone {number}" for number in range(8)]


def as_read(trips, nodes=NUMBERS, **keywords):
    """Each pair has an edge of its own here, so the flows are the table as it was read."""
    edges = route_trips(nx.complete_graph(nodes, nx.DiGraph), trips, **keywords).edges
    return {pair: flow for pair, flow in edges.items() if flow}


def as_guessed(trips, nodes=NUMBERS, words="is taken for the"):
    """The keywords that the one warning shows must give the same reading, in silence."""
    with pytest.warns(UserWarning, match=words) as caught:
        guessed = as_read(trips, nodes)
    (warning,) = caught
    call = re.search("pass (origin=.*?);", str(warning.message))[1]
    assert as_read(trips, nodes, **eval(f"dict({call})")) == guessed
    return guessed


def totals(rows):
    sums = Counter()
    for origin, destination, amount in rows:
        sums[origin, destination] += amount * (origin != destination)
    return dict(+sums)


def table(headings, *rows):
    return pd.DataFrame(rows, columns=headings.split(","))


def read(text, **options):
    return pd.read_csv(io.StringIO(text), **options)


def saved(columns, index):
    return io.BytesIO(pd.DataFrame(columns).to_csv(index=index).encode())


LIBRARIES = {
    "pandas": pd.DataFrame,
    "pandas, nullable": lambda columns: pd.DataFrame(columns).convert_dtypes(),
    "pandas, categories": lambda columns: pd.DataFrame(columns, dtype="category"),
    "polars": pl.DataFrame,
    "Arrow": pa.table,
    "Arrow dictionaries": lambda columns: pa.table(
        {heading: pa.array(values).dictionary_encode() for heading, values in columns.items()}
    ),
    "pandas from a file": lambda columns: pd.read_csv(saved(columns, False)),
    "polars from a file": lambda columns: pl.read_csv(saved(columns, False)),
    "Arrow from a file": lambda columns: csv.read_csv(saved(columns, False)),
}
WITH_ROW_NUMBERS = {
    "pandas with row numbers": lambda columns: pd.read_csv(saved(columns, True)),
    "polars with row numbers": lambda columns: pl.read_csv(saved(columns, True)),
    "Arrow with row numbers": lambda columns: csv.read_csv(saved(columns, True)),
}
ENDS = [
    ("origin", "destination"),
    ("from", "to"),
    ("source", "target"),
    ("o", "d"),
    ("start", "end"),
    ("orig", "dest"),
    ("o_zone_id", "d_zone_id"),
    ("FromNodeID", "ToNodeID"),
    ("start station name", "end station name"),
    ("origin_county", "dest_county"),
]
AMOUNTS = ["amount", "flow", "trips", "demand", "count", "volume", "n_trips", "trip count"]
spellings = st.sampled_from([str, str.upper, str.title, " {} ".format])
libraries = st.sampled_from(list(LIBRARIES | WITH_ROW_NUMBERS))


def make(library, columns):
    return (LIBRARIES | WITH_ROW_NUMBERS)[library](columns)


@st.composite
def trips(draw):
    """Every amount is also a node, so that a column in the wrong role raises no error."""
    nodes = draw(st.sampled_from([NUMBERS, NAMES]))
    node = st.sampled_from(nodes)
    return nodes, draw(st.lists(st.tuples(node, node, st.integers(0, 7)), min_size=1, max_size=5))


@given(trips(), libraries, st.sampled_from(ENDS), st.sampled_from([None, *AMOUNTS]), st.data())
def test_headings_decide_in_any_order(trips, library, ends, amount, data):
    nodes, rows = trips
    others = ["trip_id", "ID", *(["mode", "start_time", "year"] if amount else [])]
    columns = dict(zip([*ends, amount], map(list, zip(*rows, strict=True)), strict=True))
    columns |= {other: [3] * len(rows) for other in data.draw(st.sets(st.sampled_from(others)))}
    spell, order = data.draw(spellings), data.draw(st.permutations(sorted(filter(None, columns))))
    frame = make(library, {spell(heading): columns[heading] for heading in order})
    expected = totals(rows if amount else [(s, t, 1) for s, t, _ in rows])
    stated = {"origin": spell(ends[0]), "destination": spell(ends[1])}
    stated["amount"] = spell(amount) if amount else 1
    assert as_read(frame, nodes, **stated) == expected
    has_rivals = not columns.keys().isdisjoint(["mode", "start_time", "year"])
    in_part = amount in ("n_trips", "trip count") or ("county" in ends[0] and nodes is NUMBERS)
    assert (as_guessed if has_rivals and in_part else as_read)(frame, nodes) == expected
    if library == "pandas":
        indexed = frame.set_index(list(frame)[:-1][:2])
        assert as_read(indexed, nodes, **stated) == expected
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".* by a part of its heading")
            assert as_read(indexed, nodes) == expected


@given(trips(), libraries, st.sampled_from(["a b c", "s t d", "id1 id2 n", "0 1 2", "from x y"]))
def test_position_decides_where_headings_say_nothing(trips, library, headings):
    nodes, rows = trips
    rows = [*rows, *[(nodes[5], nodes[6], 1)] * 3]  # Three rows of 0, 1 and 2 could be a matrix.
    columns = dict(zip(headings.split(), map(list, zip(*rows, strict=True)), strict=True))
    read_table = as_read if headings == "0 1 2" else as_guessed
    assert read_table(make(library, columns), nodes) == totals(rows)


@given(trips(), st.sampled_from(list(LIBRARIES)), st.sampled_from(ENDS), st.booleans())
def test_a_matrix_goes_by_the_titles_of_its_axes(trips, library, ends, is_transposed):
    nodes, rows = trips
    rows = [*rows, *[(node, node, 1) for node in nodes[:3]]]
    down, across = ends[::-1] if is_transposed else ends
    matrix = pd.DataFrame(rows, columns=[*ends, "n"]).pivot_table("n", down, across, "sum", 0)
    assert as_read(matrix, nodes) == as_read(matrix.stack(), nodes) == totals(rows)
    columns = matrix.rename(columns=str).reset_index().to_dict("list")
    assert as_read(make(library, columns), nodes) == totals(rows)


@pytest.mark.parametrize(
    ("trips", "amount"),
    [
        (table("flow,from,to", (5, 0, 2)), 5),
        (table("to,from,trips", (2, 0, 5)), 5),
        (table("ID,d,amount,o,trip_id", (3, 2, 5, 0, 3)).set_index(["ID", "d"]), 5),
        (table("dest,orig,flow", (2, 0, 5)), 5),
        (table("trips,home,work", (5, 0, 2)), 5),
        (table("index,variable,value", (0, 2, 5)), 5),
        (table("source,count,destination,amount,origin", (1, 1, 2, 5, 0)), 5),
        (table("trip_id,origin,destination", (1001, 0, 2)), 1),
        (table("origin,destination,flow_id", (0, 2, 1001)), 1),
        (table("Unnamed: 0,origin,destination", (1001, 0, 2)), 1),
        (table("home,work", (0, 2), (0, 2)), 2),
        (table("d,o,cars", (2, 0, 2), (2, 0, 3)).groupby(["d", "o"]).cars.sum(), 5),
        (table("to,mode,from", (2, "bus", 0), (2, "car", 0)).value_counts(), 2),
        (pd.DataFrame([[0, 0, 5]]).rename_axis("zone_id"), 5),
        (read("tract_id,0,1,2\n0,0,0,5", index_col=0), 5),
        (read("trip_id,0,1,2\n7,0,2,5", index_col=0), 5),
        (read(",,0\n0,2,5"), 5),
        (read("origin,destination,\n0,2,5"), 5),
        (read("to;from;trips;;\n2;0;2,5;;\n;;;;\n2;0;2,5;;\n;;;;", sep=";", decimal=","), 5),
        (pl.read_csv(b"to,from,trips,,\n2,0,5,,\n,,,,\n"), 5),
        (read("\ufeffTo ,From\xa0, Trips\r\n2,0,5\r\n"), 5),
        (read(",0,1,2,3\n0,0,0,5,0\n1,0,0,0,0"), 5),
        (read("zone,1,2,3\n,,,\n0,0,5,0\n,,,"), 5),
        (read("zone,1,2,3\n,,,\n0,0,5,0\n,,,", index_col=0), 5),
        (pl.read_csv(b"zone,1,2,3\n0,0,5,0\n\n"), 5),
        (read("From/To, 2, 3,\n0,5,0,\n1,0,0,", index_col=0), 5),
        (pd.DataFrame([[0, 0], [5, 0]], *[pd.Index([2, 0], name="dest")] * 2), 5),
    ],
)
def test_tables_of_one_pair(trips, amount):
    assert as_read(trips) == {(0, 2): amount}


def test_nodes_that_are_called_like_headings():
    nodes = ["start", "end", "East End", "West End"]
    assert as_read(table("end,start,trips", ("start", "end", 5)), nodes) == {("end", "start"): 5}
    assert as_read(table("end,start", ("start", "end")), nodes) == {("end", "start"): 1}
    matrix = pd.DataFrame([[0, 5, 0, 0]], ["start"], nodes)
    assert as_read(matrix, nodes) == {("start", "end"): 5}


def test_nodes_that_are_tuples():
    nodes = a, b, c = (0, 0), (0, 1), (1, 1)
    matrix = pd.DataFrame([[0, 5, 0], [0, 0, 0], [0, 0, 0]], nodes, nodes)
    for trips in {a: {b: 5}}, {(a, b): 5}, [(a, b, 5)], table("to,from,trips", (b, a, 5)), matrix:
        assert as_read(trips, [c, b, a]) == {(a, b): 5}


@pytest.mark.parametrize(
    ("trips", "amount"),
    [
        (table("to,home,cars", (2, 0, 5)), 5),
        (table("trips_per_day,start_hour,from,to", (5, 7, 0, 2)), 5),
        (table("row,col,data", (0, 2, 5)), 5),
        (table("home,work,journeys_to_work", (0, 2, 5)), 5),
        (table("d,o,cars", (2, 0, 2), (2, 0, 3)).groupby(["d", "o"]).sum(), 5),
        (table("year,a,b,c", (7, 0, 2, 5)).set_index("year"), 5),
        (table("cars,destination,origin", (5, 2, 0)), 5),
        (table("destination,origin,year", (2, 0, 5)), 5),
        (table("origin,destination,start_time", (0, 2, 5)), 5),
        (table("start_charge,end_charge,home,work,trips", (0, 2, 3, 4, 5)), 5),
    ],
)
def test_a_guess_is_read_with_a_warning(trips, amount):
    assert as_guessed(trips) == {(0, 2): amount}


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize(
    ("meant", "taken"), [("passengers", "vehicle_weight"), ("commuters", "house_value")]
)
def test_a_part_of_a_heading_beats_another_number_only_with_a_warning(library, meant, taken):
    trips = make(library, {"origin": [0], "destination": [2], meant: [3], taken: [1500]})
    assert as_guessed(trips, words=f"'{taken}' .* rather than '{meant}'") == {(0, 2): 1500}
    assert as_read(trips, amount=meant) == {(0, 2): 3}


@pytest.mark.parametrize("heading", ["fare", "age", "minutes"])
def test_an_unknown_heading_is_the_amount_only_with_a_warning(heading):
    trips = table(f"origin,destination,{heading}", (0, 2, 30), (0, 2, 40))
    with one_warning(f"'{heading}' of trips is taken for the amount.*amount=1"):
        assert as_read(trips) == {(0, 2): 70}
    assert as_read(trips, amount=1) == {(0, 2): 2}


def test_text_is_no_rival_for_the_amount():
    assert as_read(table("o,d,n_trips,mode", (0, 2, 5, "bus"))) == {(0, 2): 5}


SURVEY = table("source,home,work,people,count", (7, 0, 2, 2, 9), (7, 0, 2, 3, 9))
STATED = {"origin": "home", "destination": "work", "amount": "people"}


@pytest.mark.parametrize(
    ("trips", "keywords"),
    [
        (SURVEY, STATED),
        (SURVEY.set_index("work"), STATED),
        (SURVEY.groupby(["work", "home"]).sum(), STATED),
        (SURVEY.groupby(["work", "home"]).people.sum(), STATED),
        (SURVEY.to_dict("list"), STATED),
        (SURVEY.to_dict("records"), STATED),
        (SURVEY.to_records(), STATED),
        (SURVEY.to_numpy(), {"origin": 1, "destination": 2, "amount": 3}),
        (table("from,to,trips", (2, 0, 5)), {"origin": "to", "destination": "from"}),
        (table("people,home,work", (5, 0, 2)), {"amount": "people"}),
        (table("work,home", *[(2, 0)] * 5), {"origin": "home"}),
        (table("o,d,cars,vans", (0, 2, 5, 1)), {"amount": "cars"}),
        (table("from,source,to,trips", (1, 0, 2, 5)), {"origin": "source"}),
        (table("from,to,mode", *[(0, 2, "bus")] * 5), {"amount": 1}),
        ([(0, 2, 9)] * 5, {"origin": 0, "destination": 1, "amount": 1}),
        (read("9,0,2,5", header=None), {"origin": 1, "destination": 2, "amount": 3}),
    ],
)
def test_keywords_outrank_headings(trips, keywords):
    assert as_read(trips, **keywords) == {(0, 2): 5}


@pytest.mark.parametrize(
    ("trips", "keywords", "words"),
    [
        (SURVEY, {"origin": "Home"}, "no such column; its columns are 'source', 'home'"),
        (SURVEY, STATED | {"amount": 2}, "amount is 2, but trips has no such column"),
        (SURVEY, STATED | {"origin": "work"}, "origin and destination both name"),
        (SURVEY, {"amount": SURVEY.people}, "must be the name of a column"),
        (table("a,a,b", (0, 1, 2)), {"origin": "a"}, "several columns of that name"),
        (read("home;work;people\n0;2;5"), STATED, "its own separator"),
        ([(0, 5, 2)], {"origin": 0, "destination": 2, "amount": 1}, "could mean the column 1"),
        ({(0, 2): 5}, {"amount": 1}, "this dict of trips has none"),
    ],
)
def test_a_bad_keyword_is_named(trips, keywords, words):
    with pytest.raises((ValueError, TypeError), match=words):
        as_read(trips, **keywords)


@pytest.mark.parametrize("reader", [pd.read_parquet, pl.read_parquet, parquet.read_table])
@pytest.mark.parametrize("index_name", [None, "__null_dask_index__"])
@pytest.mark.parametrize("headings", ["origin,destination", "home,work"])
def test_an_index_that_parquet_saved_is_no_amount(tmp_path, reader, index_name, headings):
    rides = table(headings, *[(0, 2)] * 9).iloc[[1, 2, 7]].rename_axis(index_name)
    rides.to_parquet(tmp_path / "rides.parquet", index=True)
    assert as_read(reader(tmp_path / "rides.parquet")) == {(0, 2): 3}


def test_a_matrix_keeps_its_labels_through_parquet():
    matrix = pd.DataFrame([[0, 0, 5, 0], [0, 0, 0, 0]], NAMES[:2], NAMES[:4])
    assert as_read(pa.table(matrix), NAMES) == {(NAMES[0], NAMES[2]): 5}


def test_the_gaps_of_a_pivot_table_are_no_trips_once_it_is_stacked_or_filled():
    pivot = table("o,d,n", (0, 2, 5), (1, 3, 4)).pivot(index="o", columns="d", values="n")
    with pytest.raises(ValueError, match="fill it with 0"):
        as_read(pivot)
    assert as_read(pivot.stack()) == as_read(pivot.fillna(0)) == {(0, 2): 5, (1, 3): 4}
    with pytest.raises(ValueError, match="missing"):
        as_read(table("o,d,trips", (0, 2, np.nan)).set_index(["o", "d"]).trips)


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_row_of_totals_under_a_matrix_is_blamed(library):
    text = "zone,0,1,2,3\n0,0,0,5,0\n1,0,0,0,0\nTotal,0,0,5,0"
    trips = read(text, index_col=0) if library == "pandas" else pl.read_csv(text.encode())
    with pytest.raises(ValueError, match=r"origin 'Total' is not in the graph; .* leave it out"):
        as_read(trips)
    assert as_read(trips[:-1]) == {(0, 2): 5}


def test_a_row_of_totals_under_a_list_is_blamed():
    text = "from,to,trips\n0,2,5\nTotal,,5"
    with pytest.raises(ValueError, match=r"origin 'Total' is not in the graph; .* skipfooter=1"):
        as_read(read(text))
    assert as_read(read(text, skipfooter=1, engine="python")) == {(0, 2): 5}


FILE = "9,0,4,5\n9,1,3,2\n9,2,5,1\n9,3,0,4"


@pytest.mark.parametrize(
    ("trips", "words"),
    [
        (table("from,source,to,n", (0, 1, 2, 5)), "'from' and 'source' could each be the origin"),
        (table("o,d,flow,demand", (0, 1, 2, 5)), "'flow' and 'demand' could each be the amount"),
        (table("o,d,cars,vans", (0, 1, 2, 5)), "'cars' and 'vans' could each be the amount"),
        (table("a,b,c,e", (0, 1, 2, 5)), "'a', 'b', 'c' and 'e', whose headings do not tell"),
        (table("trip_id,a,b", (0, 1, 2)), "'trip_id', 'a' and 'b', whose headings"),
        (table("a,b,person_id", (0, 1, 2)), "'person_id', whose headings"),
        (table("trip_id,to,trips", (0, 1, 2)), "do not tell the origin;"),
        (table("origin,trips", (0, 1)), "do not tell the destination;"),
        (table("from,to,mode", (0, 1, "bus")), "not a number .* amount from 'mode'"),
        (read(FILE, header=None, usecols=[1, 2, 3]), "columns 1, 2 and 3 of trips could be"),
        (read(FILE, header=None, usecols=[1, 2, 3]).iloc[2:], "columns 1, 2 and 3"),
        (read(FILE, header=None, usecols=[1, 2]), "columns 1 and 2"),
        (read("7,0,4,5\n6,1,3,2", header=None, index_col=0), "columns 1, 2 and 3"),
        (read("origin,4,5\n0,1,2"), "columns 'origin', '4' and '5'"),
        (read("0,4,5\n1,3,2"), "columns '0', '4' and '5'"),
        (read("0,4,2.5\n1,3,2"), "look like a trip"),
        (pl.read_csv(b"0,4,5\n1,3,2"), "look like a trip"),
        (read("0,4,5"), "look like a trip"),
        (pl.DataFrame(schema=["from", "to", "trips\r0", "2", "5"]), "line ends in its headings"),
        (read("zone,1,2,3\n0,0,5,0\n1,,,", index_col=0), "row 1, column 1: .* missing"),
        (read("zone,1,2,3\n0,0,5,0\n,1,,"), "its origin nan is not"),
        (read("from;to;trips\n0;2;5"), "its own separator"),
        (read("Morning peak,,\nfrom,to,trips\n0,2,5"), "skip the lines above"),
        (pd.DataFrame(1, [4, 5], ["total", 0, 1, 2]), "destination 'total' is not in the graph"),
        (pd.crosstab(pd.Series([5, 6, 6]), pd.Series([1, 2, 99])), "destination 99 is not"),
    ],
)
def test_a_refusal_names_the_columns(trips, words):
    with pytest.raises(ValueError, match=words):
        as_read(trips)


def test_a_matrix_without_labels_is_not_taken_for_rows():
    cells = [[0, 0, 2], [1, 0, 0], [0, 0, 0]]
    assert as_read(np.array(cells), range(3)) == {(0, 2): 2, (1, 0): 1}
    assert as_read(np.ones((2, 2)), range(2)) == {(0, 1): 1, (1, 0): 1}
    with pytest.raises(ValueError, match="no labels"):
        as_read(cells, range(3))


def test_three_rows_on_three_nodes_are_not_taken_for_a_matrix():
    with pytest.raises(ValueError, match="could be a matrix"):
        as_read(np.array([[0, 2, 5], [1, 1, 3], [2, 0, 1]]), range(3))
    rows = np.array([["a", "c", 5], ["b", "a", 3], ["c", "a", 1]], dtype=object)
    assert as_read(rows, "abc") == {("a", "c"): 5, ("b", "a"): 3, ("c", "a"): 1}


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize("nodes", [NUMBERS, NAMES])
def test_a_null_names_its_row(library, nodes):
    columns = {"from": [nodes[0], None], "to": [nodes[1], nodes[2]], "trips": [1, 1]}
    with pytest.raises(ValueError, match=r"row 1 .*its origin (is null|nan|'')"):
        as_read(make(library, columns), nodes)


@pytest.mark.parametrize(
    "origins",
    [
        pa.chunked_array([pa.array([name]).dictionary_encode() for name in ("b", "a")]),
        pa.chunked_array([pa.DictionaryArray.from_arrays(np.uint8([1, 0]), ["a", "b", None])]),
        pa.array(["b", "a"], pa.string_view()),
        pa.array(["b", "a"], pa.large_string()),
    ],
    ids=lambda origins: str(origins.type),
)
def test_kinds_of_text_in_arrow(origins):
    trips = pa.table({"from": origins, "to": ["c", "b"]})
    assert as_read(trips, "abc") == {("b", "c"): 1, ("a", "b"): 1}


def test_a_matrix_of_several_blocks():
    cells = np.zeros((800, 800))
    cells[0, 799], cells[799, 700] = 5, 2
    path, matrix = nx.path_graph(800, nx.DiGraph), pd.DataFrame(cells)
    flows = route_trips(path, matrix)
    assert (set(flows.edges.values()), flows.unrouted) == ({5}, 2)
    matrix.loc[3, 790] = -1
    with pytest.raises(ValueError, match="row 3, column 790: its amount is -1"):
        route_trips(path, matrix)


SQUARE = [[0, 2, 4], [1, 0, 9], [0, 0, 0]]
AS_ROWS, AS_MATRIX = {(0, 2): 4, (1, 0): 9}, {(0, 1): 2, (0, 2): 4, (1, 0): 1, (1, 2): 9}


def test_the_remedies_for_a_table_that_could_be_a_matrix():
    frame, nodes = pd.DataFrame(SQUARE), range(3)
    with pytest.raises(ValueError, match=r"origin=, destination= and amount=, or pass trips.stack"):
        as_read(frame, nodes)
    assert as_read(frame, nodes, origin=0, destination=1, amount=2) == AS_ROWS
    assert as_read(frame.stack(), nodes) == AS_MATRIX
    with pytest.raises(ValueError, match=r"numpy.array\(trips\), and rows as a list of tuples"):
        as_read(SQUARE, nodes)
    assert as_read(np.array(SQUARE), nodes) == AS_MATRIX
    assert as_read(list(map(tuple, SQUARE)), nodes) == AS_ROWS
    cells = np.array(SQUARE) + np.diag([0, 0, 1])
    with pytest.raises(ValueError, match=r"coo_array\(trips\)"):
        as_read(cells, nodes)
    assert as_read(sparse.coo_array(cells), nodes) == AS_MATRIX


@pytest.mark.parametrize(
    ("text", "words", "remedy"),
    [
        ("0,2,2.5\n0,2,2.5", "header=None", {"header": None}),
        ("from;to;trips\n0;2;5", "its own separator", {"sep": ";"}),
        ("Morning peak,,\nfrom,to,trips\n0,2,5", "skip the lines above", {"skiprows": 1}),
    ],
)
def test_the_remedies_for_a_file_that_was_read_wrongly(text, words, remedy):
    with pytest.raises(ValueError, match=words):
        as_read(read(text))
    assert as_read(read(text, **remedy)) == {(0, 2): 5}
