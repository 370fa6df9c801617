"""The examples in the docstrings and in the manual run, and the stub matches the extension."""

import ast
import dataclasses
import doctest
import importlib
import pathlib
import pkgutil

import pytest

import hypercircle as hc


def test_docstrings():
    names = [module.name for module in pkgutil.iter_modules(hc.__path__, "hypercircle.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in ["hypercircle", *names]]
    assert sum(r.failed for r in results) == 0 and sum(r.attempted for r in results) > 40
    assert all(getattr(hc, name).__doc__ for name in hc.__all__)


@pytest.mark.parametrize("name", ["python.md", "learning.md", "embedding.md"])
def test_the_manual(name):
    page = pathlib.Path(__file__).parents[2] / "doc" / name
    examples = doctest.DocTestParser().get_doctest(
        page.read_text().replace("```", ""), {}, page.name, str(page), 0)
    result = doctest.DocTestRunner().run(examples)
    assert result.failed == 0 and result.attempted > 10


def test_the_stub_has_the_names_of_the_extension():
    def declared(node):
        names = {part.name if hasattr(part, "name") else part.target.id for part in node.body
                 if isinstance(part, (ast.ClassDef, ast.FunctionDef, ast.AnnAssign))}
        return {name for name in names if not name.startswith("_")}

    def present(thing):
        return {name for name in dir(thing) if not name.startswith("_")}

    stub = ast.parse((pathlib.Path(hc.__file__).parent / "_core.pyi").read_text())
    assert declared(stub) == present(hc._core)
    for node in stub.body:
        if isinstance(node, ast.ClassDef):
            assert declared(node) == present(getattr(hc._core, node.name)), node.name


def test_help_describes_every_field_of_a_result():
    for kind in filter(dataclasses.is_dataclass, map(vars(hc).get, hc.__all__)):
        for field in dataclasses.fields(kind):
            assert field.name.startswith("_") or field.name in map(
                str.strip, kind.__doc__.splitlines()), (kind, field.name)
