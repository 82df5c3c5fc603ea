"""The Network, and the one door through which every measure gets its graph."""

from collections.abc import Iterator
from dataclasses import fields
from typing import TYPE_CHECKING, Any, TypeAlias

import networkx as nx

from ._graph.snapshot import Lines, Rows, Snapshot, Table
from ._read.containers import is_unordered
from ._read.graphs import Weight, read_graph
from ._read.nodes import is_node, read_zones

if TYPE_CHECKING:
    from ._read.columns import Floats

Graph: TypeAlias = "nx.Graph[Any] | Network"

# A pickle holds the version, the layout's name and its fields. A new field needs a default, and any
# other change a new version, with __setstate__ converting the older ones.
_STATE_VERSION = 1
_LAYOUTS: dict[str, type[Snapshot]] = {"rows": Rows, "table": Table, "lines": Lines}


class Network:
    """A graph with its lengths, read once, that every function takes in place of G.

    Make one with `from_networkx`, `from_edges`, `from_matrix` or `from_lines`. It never changes,
    not even with the data it came from, and it can be pickled. len, iteration and `in` go by its
    nodes.
    """

    __module__ = "adaptivebc"  # The name that pickles hold.
    __slots__ = ("_snapshot",)
    _snapshot: Snapshot

    def __init__(self, *_arguments: object, **_keywords: object) -> None:
        raise TypeError("use Network.from_networkx, from_edges, from_matrix or from_lines")

    @classmethod
    def from_networkx(
        cls,
        G: "nx.Graph[Any]",
        weight: Weight = None,
        *,
        strengths: bool = False,
        zones: Any = None,
    ) -> "Network":
        """Read a NetworkX graph of any kind, or a view.

        Parameters
        ----------
        weight : attribute name or callable(u, v, data), optional
            Edge lengths, as for `betweenness_centrality`.
        strengths : bool
            A larger value is a closer tie: the length is its reciprocal, and 0 is no edge.
        zones : collection of nodes, optional
            Routes may start or end at these, but never pass them.

        Examples
        --------
        >>> G = nx.Graph()
        >>> G.add_weighted_edges_from([("a", "b", 2), ("b", "c", 3), ("a", "c", 9)], weight="km")
        >>> network = adaptivebc.Network.from_networkx(G, weight="km")
        >>> adaptivebc.diameter(network)
        5
        """
        if isinstance(G, Network):
            raise TypeError("G is a Network already")
        if strengths and weight is None:
            raise ValueError("strengths=True needs weight, to say where the strengths are")
        snapshot = read_graph(G, weight, want_edges=True, strengths=strengths)
        snapshot.node_attributes = frozenset(
            name for name in set().union(*G.nodes.values()) if type(name) is str
        )
        return cls._of(snapshot, zones)

    @classmethod
    def from_edges(
        cls,
        tails: Any,
        heads: Any,
        lengths: Any = None,
        *,
        directed: Any = False,
        labels: Any = None,
        strengths: bool = False,
        zones: Any = None,
    ) -> "Network":
        """Read the graph that has an edge from tails[i] to heads[i] for each i.

        Parameters
        ----------
        tails, heads : list, or column from NumPy, pandas, polars or Arrow
            Node labels. If an edge is repeated, the graph is a multigraph. Wholly empty rows are
            skipped.
        lengths : list or column, optional
            One per row, at least 0. A Series goes by its index. Infinity closes an edge, and so
            does None in a list; NaN or a null is an error.
        directed : bool, or a list or column of them
            A column says of each row whether it is one-way. The Network is then directed, and each
            other row is two edges, one in each direction.
        labels : list, range or column, optional
            All the nodes, in the order wanted, including those with no edge. By default they come
            as the edges first name them, as in NetworkX.
        strengths : bool
            A larger value is a closer tie: the length is its reciprocal, and 0 is no edge.
        zones : collection of nodes, optional
            Routes may start or end at these, but never pass them.

        Examples
        --------
        >>> network = adaptivebc.Network.from_edges(["a", "b", "a"], ["b", "c", "c"], [2, 3, 9])
        >>> adaptivebc.betweenness_centrality(network)
        {'a': 0.0, 'b': 1.0, 'c': 0.0}
        """
        from ._read.tables import read_edges, without_closed_edges

        table = read_edges(
            tails, heads, lengths, labels, directed=directed, strengths=strengths, sort=False
        )
        return cls._of(without_closed_edges(table) if strengths else table, zones)

    @classmethod
    def from_matrix(
        cls,
        matrix: Any,
        *,
        directed: bool | None = None,
        labels: Any = None,
        strengths: bool = False,
        zones: Any = None,
    ) -> "Network":
        """Read the graph whose edge from i to j has the length matrix[i, j].

        Parameters
        ----------
        matrix : square NumPy array, data frame or SciPy sparse array
            In a dense one 0 or a masked cell is no edge, and the diagonal is ignored. In a sparse
            one every stored entry is an edge. A frame's columns are matched to its rows by their
            labels.
        directed : bool, optional
            By default the graph is directed unless the matrix is symmetric up to rounding. If
            False, (i, j) and (j, i) are one edge, of the lesser length.
        labels : list or column, optional
            Names for the rows. The default is a frame's own labels, or else the rows' numbers.
        strengths : bool
            A larger value is a closer tie: the length is its reciprocal, and 0 is no edge.
        zones : collection of nodes, optional
            Routes may start or end at these, but never pass them.

        Examples
        --------
        >>> lengths = [[0, 2, 9], [2, 0, 3], [9, 3, 0]]
        >>> network = adaptivebc.Network.from_matrix(lengths, labels=["a", "b", "c"])
        >>> adaptivebc.eccentricity(network)
        {'a': 5, 'b': 3, 'c': 5}
        """
        from ._read.matrices import read_matrix

        return cls._of(read_matrix(matrix, labels, directed=directed, strengths=strengths), zones)

    @classmethod
    def from_lines(
        cls,
        lines: Any,
        *,
        angular: bool = False,
        lengths: Any = None,
        oneway: Any = None,
        turns: Any = None,
        snap: float = 0,
        zones: Any = None,
    ) -> "Network":
        """Read a map whose lines are the nodes, and whose routes run from middle to middle.

        Parameters
        ----------
        lines : GeoDataFrame, GeoSeries or sequence of Shapely lines
            In projected coordinates. The index labels them. They join where they share an end,
            so pass OpenStreetMap's ways or an axial map through `split_lines` first.
        angular : bool
            A route turns as little as it can, and of equals is the shortest. Distances are then
            degrees, but cutoff and decay stay in the unit of the lengths.
        lengths : column, its name, or mapping, optional
            In place of the geometry's. A Series goes by its index. Infinity closes a line; NaN,
            which pandas makes of None, is an error.
        oneway : bool, or a column of them, its name, or a mapping, optional
            Where true, routes run only from the line's first point to its last. Anything but a
            plain False makes the Network directed.
        turns : mapping, optional
            From (line left, line entered) to an extra cost, in degrees if angular; infinity bans
            the turn. The Network is directed unless each turn back costs the same.
        snap : float
            Ends at most this far apart join too.
        zones : collection of lines' labels, optional
            Routes may start or end on these, but never pass them.

        Examples
        --------
        >>> from shapely import LineString
        >>> lines = [LineString([(x, 0), (x + 100, 0)]) for x in (0, 100, 200)]
        >>> network = adaptivebc.Network.from_lines(lines)
        >>> adaptivebc.accessibility(network, cutoff=100).reach
        {0: 1.0, 1: 2.0, 2: 1.0}
        """
        from ._read.lines import read_lines

        snapshot = read_lines(
            lines, angular=angular, lengths=lengths, oneway=oneway, turns=turns, snap=snap
        )
        return cls._of(snapshot, zones)

    def with_lengths(self, values: Any) -> "Network":
        """Return the same Network with new lengths, far sooner than it could be read again.

        Parameters
        ----------
        values : list, column or mapping
            A length for each row of the input, or for each of G.edges; for a matrix, for its edges
            row by row, and if undirected those with i <= j. They are lengths even if the input had
            strengths, and a row of strength 0 must get infinity. A mapping goes by edge, or
            by line. A Series goes by its index, which has the edges or is that of the input's rows.

        Examples
        --------
        >>> network = adaptivebc.Network.from_edges(["a", "b", "a"], ["b", "c", "c"], [2, 3, 9])
        >>> jammed = network.with_lengths([8, 3, 9])
        >>> adaptivebc.diameter(network), adaptivebc.diameter(jammed)
        (5, 9)
        """
        from ._read.lengths import with_lengths

        return self._of(with_lengths(self._snapshot, values))

    def edge_array(self, scores: Any) -> "Floats":
        """Put a dict of edge scores in the order of the input's rows, or of G.edges.

        A row that is no edge, as it was empty or its strength was 0, gets 0. A two-way row among
        one-way rows gets the sum of its two directions.

        Examples
        --------
        >>> network = adaptivebc.Network.from_edges(["a", "b", "a"], ["b", "c", "c"], [2, 3, 9])
        >>> scores = adaptivebc.edge_betweenness_centrality(network, normalized=False)
        >>> network.edge_array(scores)
        array([2., 2., 0.])
        """
        if isinstance(self._snapshot, Lines):
            raise ValueError(
                "the edges of a Network of lines are turns, which have no rows; the lines are its "
                "nodes, so take node scores, which pandas.Series(scores) aligns with them"
            )
        from ._read.edge_values import scores_by_row

        return scores_by_row(scores, self._snapshot)

    def components(self) -> dict[Any, int]:
        """Give each node the number of its connected piece: 0 for the largest, then 1, and so on.

        Pieces of equal size come in the order of their first nodes. Directions and zones are
        ignored, so these are the weakly connected components. A closed edge or line, or a turn that
        is banned both ways, joins nothing.

        Examples
        --------
        >>> adaptivebc.Network.from_edges(["a", "c", "d"], ["b", "d", "e"]).components()
        {'a': 1, 'b': 1, 'c': 0, 'd': 0, 'e': 0}
        """
        from ._graph.components import components_by_size

        numbers = components_by_size(self._snapshot).tolist()
        return dict(zip(self._snapshot.nodes, numbers, strict=True))

    def is_directed(self) -> bool:
        return self._snapshot.directed

    def is_multigraph(self) -> bool:
        """Tell whether edges have the keys (u, v, key) rather than (u, v)."""
        return self._snapshot.is_multigraph

    def number_of_edges(self) -> int:
        return self._snapshot.edge_count

    def __len__(self) -> int:
        return len(self._snapshot)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._snapshot.nodes)

    def __contains__(self, node: object) -> bool:
        return is_node(node, self._snapshot.index)

    def __repr__(self) -> str:
        counts = {"node": len(self), "edge": self.number_of_edges()}
        if self._snapshot.zones:
            counts["zone"] = len(self._snapshot.zones)
        facts = [
            "directed" if self.is_directed() else "undirected",
            *(f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in counts.items()),
            "no lengths" if self._snapshot.lengths is None else "with lengths",
        ]
        if isinstance(self._snapshot, Lines):
            facts.append("angular lines" if self._snapshot.angular else "lines")
        return f"<Network: {', '.join(facts)}>"

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Network cannot be changed; make another")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __getstate__(self) -> tuple[int, str, dict[str, Any]]:
        snapshot = self._snapshot
        layout = next(name for name, kind in _LAYOUTS.items() if type(snapshot) is kind)
        # Without the fields that it does not use, it also opens in releases that lack them.
        values = {
            field.name: value
            for field in fields(snapshot)
            if (value := getattr(snapshot, field.name)) is not None or field.default is not None
        }
        return _STATE_VERSION, layout, values

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if not _is_known(state):
            raise ValueError("this Network was pickled by a later adaptivebc; upgrade to open it")
        _, layout, values = state
        object.__setattr__(self, "_snapshot", _LAYOUTS[layout](**values))

    @classmethod
    def _of(cls, snapshot: Snapshot, zones: Any = None) -> "Network":
        if zones is not None:
            snapshot.zones = read_zones(zones, snapshot)
            snapshot.zones_are_unordered = True if is_unordered(zones) else None
        network = object.__new__(cls)
        object.__setattr__(network, "_snapshot", snapshot)
        return network


def _is_known(state: tuple[Any, ...]) -> bool:
    """A later release may add a layout or a field, and keep the version."""
    if state[0] > _STATE_VERSION or state[1] not in _LAYOUTS:
        return False
    return set(state[2]) <= {field.name for field in fields(_LAYOUTS[state[1]])}


def snapshot_of(graph: Graph, weight: Weight = None, *, want_edges: bool = False) -> Snapshot:
    """Without want_edges, the snapshot may be good for scoring nodes only."""
    if not isinstance(graph, Network):
        return read_graph(graph, weight, want_edges=want_edges)
    if weight is not None:
        raise ValueError(
            f"{weight!r} was given for the lengths, but a Network has its lengths already; "
            "leave it out, or give it to Network.from_networkx"
        )
    return graph._snapshot


def attributes_of(graph: Graph) -> "nx.Graph[Any] | None":
    """What holds the graph's attributes. A Network has none."""
    return None if isinstance(graph, Network) else graph
