"""Lengths and vertex weights as users have them, turned into float64."""

import math
import numbers
import reprlib
import struct
from array import array
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any, TypeAlias

from ._chunks import chunks, pack

# Given a position, says whose value it is: "edge ('a', 'b')".
Namer: TypeAlias = Callable[[int], str]

_PLAIN_TYPES = frozenset({float, int, bool})


def to_float(value: Any) -> float:
    """Convert a real number or a numeric string. An error's text continues "... which"."""
    if not _is_numeric(type(value)):
        raise TypeError(f"is not a real number but of type {type(value).__name__}")
    try:
        number = float(value)
    except ValueError:
        raise ValueError("is not a number") from None
    except OverflowError:
        raise ValueError("is too large for float64") from None
    if math.isinf(number):
        meant = "inf" in value.lower() if isinstance(value, str) else value == number
        if not meant:
            raise ValueError("is too large for float64")
    return number


def to_lengths(values: Iterable[Any], name: Namer) -> "array[float]":
    """None becomes infinity. Negative and NaN lengths are left for the library to find."""
    return _to_floats(values, name, "length", none=math.inf)


def to_weights(values: Iterable[Any], name: Namer, noun: str = "weight") -> "array[float]":
    """Convert vertex weights, whose range is checked by PairWeights."""
    return _to_floats(values, name, noun, none=None)


def _to_floats(values: Iterable[Any], name: Namer, noun: str, none: float | None) -> "array[float]":
    floats = array("d")
    for chunk in chunks(values):
        if packed := _pack_at_once(chunk):
            floats.frombytes(packed)
            continue
        for value in chunk:
            try:
                floats.append(none if value is None and none is not None else to_float(value))
            except (TypeError, ValueError) as error:
                culprit = f"{name(len(floats))}: its {noun} is {reprlib.repr(value)}"
                raise type(error)(f"{culprit}, which {error}") from None
    return floats


def _pack_at_once(values: list[Any]) -> bytes | None:
    """Return None if some value needs a closer look."""
    types = set(map(type, values))
    try:
        if not types <= _PLAIN_TYPES:
            if not all(map(_is_numeric, types)):
                return None
            values = list(map(float, values))
            if math.inf in values:  # It may be an overflow, which must not close an edge.
                return None
        return pack("d", values)
    except (ValueError, OverflowError, struct.error):
        return None


def _is_numeric(kind: type) -> bool:
    """Having __float__ is not enough: so do arrays, and NumPy's complex numbers and durations."""
    if kind.__module__ == "numpy" and kind.__name__ in ("bool", "bool_", "timedelta64"):
        return kind.__name__ != "timedelta64"
    return issubclass(kind, (float, int, str, Decimal, numbers.Real))
