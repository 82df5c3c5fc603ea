"""NetworkX's measures disagree on the keyword for lengths, so a call easily has the other one."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")


def lengths_as(keyword: str) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Make the TypeError for the other keyword name this one."""
    (other,) = {"weight", "distance"} - {keyword}

    def decorate(measure: Callable[P, R]) -> Callable[P, R]:
        @wraps(measure)
        def call(*args: P.args, **kwargs: P.kwargs) -> R:
            if other in kwargs:
                raise TypeError(
                    f"{measure.__name__}() got an unexpected keyword argument {other!r}; as in "
                    f"NetworkX, it takes the lengths as {keyword}="
                )
            return measure(*args, **kwargs)

        return call

    return decorate
