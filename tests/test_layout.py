"""The package's modules import each other one way."""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import adaptivebc

PACKAGE = Path(adaptivebc.__file__).parent


def imports_by_module(folder):
    """Every import of the package's own modules counts, also inside a function or for types."""
    paths = {}
    for path in folder.rglob("*.py"):
        parts = path.relative_to(folder.parent).with_suffix("").parts
        paths[".".join(parts).removesuffix(".__init__")] = path
    imports = {module: set() for module in paths}
    for module, path in paths.items():
        package = ".".join(path.parent.relative_to(folder.parent).parts)
        for statement in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(statement, ast.Import):
                imports[module].update(alias.name for alias in statement.names)
            elif isinstance(statement, ast.ImportFrom):
                origin = resolve_name("." * statement.level + (statement.module or ""), package)
                for alias in statement.names:
                    submodule = f"{origin}.{alias.name}"
                    imports[module].add(submodule if submodule in paths else origin)
    return {module: imported & paths.keys() for module, imported in imports.items()}


def test_no_modules_import_each_other_in_a_circle():
    imports = imports_by_module(PACKAGE)
    assert "adaptivebc._network" in imports["adaptivebc._measures.betweenness"]
    TopologicalSorter(imports).prepare()


def test_a_circle_through_a_function_and_a_type_would_be_found(tmp_path):
    (tmp_path / "first.py").write_text("def late():\n    from . import second\n")
    (tmp_path / "second.py").write_text("if TYPE_CHECKING:\n    from .first import late\n")
    with pytest.raises(CycleError):
        TopologicalSorter(imports_by_module(tmp_path)).prepare()


def test_imports_point_down_the_layers():
    layers = ["_common", "_graph", "_read", "_network", "_run", "_measures", "_backend"]
    height = {f"adaptivebc.{layer}": at for at, layer in enumerate(layers)}

    def height_of(module):
        return height.get(".".join(module.split(".")[:2]))

    for module, imported in imports_by_module(PACKAGE).items():
        for other in imported:
            if height_of(module) is not None and height_of(other) is not None:
                assert height_of(other) <= height_of(module), f"{module} imports {other}"
