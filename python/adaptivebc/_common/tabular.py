"""Results as tables: a few rows to read in a terminal or a notebook, or all as a data frame."""

import heapq
import html
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

ROWS_SHOWN = 10
_LONGEST_LABEL = 60
_DIGITS = 5


class Preview:
    """The first of count rows. Each has so many labels, and then numbers or their text."""

    def __init__(
        self,
        caption: str,
        header: Sequence[str],
        rows: Iterable[Sequence[Any]],
        count: int,
        labels: int = 1,
    ) -> None:
        self._caption, self._labels = caption, labels
        shown = list(islice(rows, ROWS_SHOWN))
        columns = (
            map(_label, column) if at < labels else _numbers(column)
            for at, column in enumerate(zip(*shown, strict=True))
        )
        self._rows = [header, *zip(*columns, strict=True)]
        hidden = count - len(shown)
        self._footer = f"and {hidden:,} more" if hidden > 0 else ""

    def text(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self._rows, strict=True)]
        pads = [str.ljust if i < self._labels else str.rjust for i in range(len(widths))]
        lines = (
            "  ".join(pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True))
            for row in self._rows
        )
        return "\n".join([self._caption, *lines, self._footer]).rstrip()

    def html(self) -> str:
        """It sets no colour, so that it takes those of a light or a dark theme."""
        header, *rows = self._rows
        footer = f'<tfoot><tr><td colspan="{len(header)}">{self._footer}</td></tr></tfoot>'
        # The class keeps a notebook from typesetting what lies between two $ in labels.
        return (
            f"<p>{html.escape(self._caption)}</p>"
            f'<table class="tex2jax_ignore mathjax_ignore"><thead>{_html_row("th", header)}</thead>'
            f"<tbody>{''.join(_html_row('td', row) for row in rows)}</tbody>"
            f"{footer if self._footer else ''}</table>"
        )


class Tabular:
    """A result that prints as its previews."""

    def _previews(self) -> Iterable[Preview]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return "\n\n".join(preview.text() for preview in self._previews())

    def _repr_html_(self) -> str:
        return "".join(preview.html() for preview in self._previews())


def highest(scores: Mapping[Any, float]) -> list[Any]:
    """The keys to show, highest first."""
    return heapq.nlargest(ROWS_SHOWN, scores, key=scores.__getitem__)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _label(key: object) -> str:
    text = str(key)
    if not text.isprintable():
        text = repr(text)
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 3] + "..."


def _numbers(column: Sequence[Any]) -> Sequence[str]:
    """All get as many decimals, so that their points line up, unless some are extreme."""
    if isinstance(column[0], str):
        return column
    sizes = [abs(value) for value in column if value] or [1]
    if not all(1e-6 <= size < 1e15 for size in sizes):
        return [f"{value:.{_DIGITS}g}" for value in column]
    most = max(0, _DIGITS - 1 - math.floor(math.log10(min(sizes))))
    rounded = [round(float(value), most) for value in column]
    decimals = next(d for d in range(most + 1) if all(round(r, d) == r for r in rounded))
    return [f"{value:,.{decimals}f}" for value in column]


def _html_row(tag: str, texts: Iterable[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{html.escape(text)}</{tag}>' for text in texts)}</tr>"


def data_frame(columns: Mapping[str, Any], index: Any = None) -> Any:
    """A pandas DataFrame of copies of the columns, which are lists or arrays."""
    return _pandas().DataFrame(dict(columns), index=index)


def frame_of_dicts(
    columns: Mapping[str, Mapping[Any, float]],
    *,
    edges: bool = False,
    levels: Sequence[Any] | None = None,
) -> Any:
    """A row for each key of the first dict: for each edge, or for each node as in node_index."""
    keys = list(next(iter(columns.values())))
    numbers = {name: [column[key] for key in keys] for name, column in columns.items()}
    if edges:  # The levels are named as in OSMnx, so that the frame can be joined to its edges.
        index = _multi_index(keys, ("u", "v", "key")[: len(keys[0]) if keys else 2])
    else:
        index = node_index(keys, levels)
    return data_frame(numbers, index).astype(float)


def node_index(nodes: Collection[Any], levels: Sequence[Any] | None = None) -> Any:
    """levels has the names of the levels, if the nodes came as a MultiIndex."""
    return _flat_index(nodes, "node") if levels is None else _multi_index(nodes, levels)


def _flat_index(labels: Collection[Any], name: Any) -> Any:
    """Labels stay what they are: pandas would split tuples, and round ints that mix with floats."""
    plain = set(map(type, labels)) in ({int}, {str})
    return _pandas().Index(
        list(labels), dtype=None if plain else object, name=name, tupleize_cols=False
    )


def _multi_index(keys: Collection[Any], names: Sequence[Any]) -> Any:
    levels = [_flat_index([key[at] for key in keys], name) for at, name in enumerate(names)]
    codes, labels = zip(*(level.factorize() for level in levels), strict=True)
    return _pandas().MultiIndex(levels=labels, codes=codes, names=names)


def _pandas() -> Any:
    from importlib import import_module

    try:
        return import_module("pandas")
    except ModuleNotFoundError as error:
        raise ImportError("to_pandas needs pandas; run `pip install pandas`") from error
