"""Lengths and vertex weights as users have them, turned into float64."""

import math
import numbers
import operator
import reprlib
import struct
from array import array
from collections.abc import Callable, Iterable
from contextlib import suppress
from decimal import Decimal
from itertools import compress, count, repeat
from operator import is_
from typing import Any, TypeAlias

from .._common.chunks import chunks, pack

# Given a position, says whose value it is: "edge ('a', 'b')".
Namer: TypeAlias = Callable[[int], str]

# What None means, for the two kinds of value that an edge may have.
NO_EDGE = {"length": math.inf, "strength": 0.0}


class UnreadableError(TypeError):
    """Data of a type that no reader takes, although NetworkX might."""


class NegativeError(ValueError):
    """A value below 0, which some of NetworkX's methods take."""


class _Default(float):
    pass


# The value of an attribute that is not there. It converts as quickly as any float.
ABSENT = _Default(1)

_PLAIN_TYPES = frozenset({float, int, bool, _Default})


def to_float(value: Any) -> float:
    """Convert a real number or a numeric string. An error's text continues "... which"."""
    if type(value).__name__ == "ndarray" and value.shape == ():
        value = value[()]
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


def to_integer(name: str, value: Any) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"{name} is {value!r}; it must be an integer") from None


def to_number(name: str, value: object) -> float:
    try:
        return to_float(value)
    except (TypeError, ValueError) as error:
        raise type(error)(f"{name} is {value!r}, which {error}") from None


def parse_number(text: str) -> Any:
    """The number that the reader of a file would make of "07", "7.0" or "7e0"; or else the text."""
    for parse in int, float:
        with suppress(ValueError):
            return parse(text)
    return text


def to_floats(
    values: Iterable[Any],
    name: Namer,
    noun: str,
    absent: list[int] | None = None,
    onto: "array[float] | None" = None,
) -> "array[float]":
    """Convert, but check no range. The positions of the ABSENT values are added to absent."""
    none = NO_EDGE.get(noun)
    floats = array("d") if onto is None else onto
    for chunk in chunks(values):
        types = set(map(type, chunk))
        if _Default in types and absent is not None:
            absent += compress(count(len(floats)), map(is_, chunk, repeat(ABSENT)))
        if packed := _pack_at_once(chunk, types):
            floats.frombytes(packed)
            continue
        for value in chunk:
            try:
                floats.append(none if value is None and none is not None else to_float(value))
            except (TypeError, ValueError) as error:
                culprit = f"{name(len(floats))}: its {noun} is {reprlib.repr(value)}"
                kind = UnreadableError if isinstance(error, TypeError) else ValueError
                raise kind(f"{culprit}, which {error}") from None
    return floats


def out_of_range(culprit: str, noun: str, value: float) -> ValueError:
    if value > 0:
        return ValueError(f"{culprit}: its {noun} is {value}, whose reciprocal is beyond float64")
    rule = f"{noun}s must not be negative or NaN"
    if value < 0:
        return NegativeError(f"{culprit}: its {noun} is {value:g}; {rule}")
    message = f"{culprit}: its {noun} is NaN or missing; {rule}"
    if noun in NO_EDGE:  # pandas turns None, which would have closed the edge, into NaN.
        closed = "math.inf" if noun == "length" else "0"
        message += f"; if a gap means closed, fill it with {closed}, as by column.fillna({closed})"
    return ValueError(message)


def bad_amount(culprit: str, amount: float) -> ValueError:
    rule = "amounts must be finite and at least 0"
    if math.isnan(amount):
        remedy = "if a gap means no trips, fill it with 0"
        return ValueError(f"{culprit}: its amount is NaN or missing; {rule}; {remedy}")
    return ValueError(f"{culprit}: its amount is {amount:g}; {rule}")


def _pack_at_once(values: list[Any], types: set[type]) -> bytes | None:
    """Return None if some value needs a closer look."""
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
