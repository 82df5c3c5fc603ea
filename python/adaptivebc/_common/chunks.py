"""Bulk work in pieces. Python sees Ctrl-C only between C calls, so none may span a whole graph."""

import struct
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeVar

T = TypeVar("T")

CHUNK = 16384


def chunks(items: Iterable[T], size: int = CHUNK) -> Iterator[list[T]]:
    iterator = iter(items)
    while chunk := list(islice(iterator, size)):
        yield chunk


def to_list(items: Iterable[T]) -> list[T]:
    whole: list[T] = []
    for chunk in chunks(items):
        whole += chunk
    return whole


def to_dict(pairs: Iterable[tuple[Any, T]]) -> dict[Any, T]:
    """The keys must be distinct."""
    whole: dict[Any, T] = {}
    iterator, size = iter(pairs), 0
    while len(whole) == size:
        whole.update(islice(iterator, CHUNK))
        size += CHUNK
    return whole


def pack(typecode: str, chunk: Sequence[Any]) -> bytes:
    """For array.frombytes, which with this is several times as fast as array.extend."""
    return struct.Struct(f"{len(chunk)}{typecode}").pack(*chunk)
