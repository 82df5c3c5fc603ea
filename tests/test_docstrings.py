"""Every public function has an example in its docstring, and each example runs as it is printed."""

import doctest
import inspect

import networkx as nx
import pytest

import adaptivebc

# These methods of a Network only mirror those of a NetworkX graph.
AS_IN_NETWORKX = {"is_directed", "is_multigraph", "number_of_edges"}

EXPORTED = [getattr(adaptivebc, name) for name in adaptivebc.__all__]
FUNCTIONS = [item for item in EXPORTED if inspect.isfunction(item)]
METHODS = [
    method
    for name, method in inspect.getmembers(adaptivebc.Network, inspect.isroutine)
    if not name.startswith("_") and name not in AS_IN_NETWORKX
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("function", FUNCTIONS + METHODS, ids=lambda item: item.__qualname__)
def test_example_runs_as_printed(function):
    # As in the docstrings of NetworkX and SciPy, the examples take the two imports for granted.
    imports = {"adaptivebc": adaptivebc, "nx": nx}
    example = doctest.DocTestParser().get_doctest(
        inspect.getdoc(function), imports, function.__qualname__, filename=None, lineno=0
    )
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert outcome.attempted > 0
    assert outcome.failed == 0
