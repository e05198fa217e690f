"""`help()` is enough to use the package: its examples run, and it describes each parameter, result and field."""

import dataclasses
import doctest
import importlib
import inspect
import pydoc
import re
import typing
from pathlib import Path

import pytest
from pydantic import BaseModel

import lca
from lca.algorithms.table import ALGORITHMS
from lca.engine.view_attributes import ViewAttributes
from tests.client.awaited import CLIENTS
from tests.servers import ROOT

HANDLES = {
    lca.Database: (lca.Client, lca.AsyncClient),
    lca.Graph: (lca.RemoteGraph, lca.AsyncGraph),
    lca.View: (lca.RemoteView, lca.AsyncView),
}


def public_members(kind):
    return {name: inspect.getattr_static(kind, name) for name in dir(kind) if not name.startswith("_")}


MEMBERS = {f"{kind.__name__}.{name}": each for kind in HANDLES for name, each in public_members(kind).items()}


def modules_with_examples():
    for folder, package in ("lca", "lca"), ("app", "lca.app"):
        for path in sorted((ROOT / folder).rglob("*.py*")):
            if path.suffix in (".py", ".pyx") and ">>> " in path.read_text():
                parts = path.relative_to(ROOT / folder).with_suffix("").parts
                yield ".".join([package, *parts]).removesuffix(".__init__")


def run(example, db):
    """An example may use `lca`, and `db`, an empty database."""
    example.globs |= {"lca": lca, "db": db}
    report = []
    assert not doctest.DocTestRunner().run(example, out=report.append).failed, "".join(report)


@pytest.mark.parametrize("name", list(modules_with_examples()))
def test_the_examples_of_a_module_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    module = importlib.import_module(name)
    examples = [found for found in doctest.DocTestFinder().find(module) if found.examples]
    source = Path(module.__file__).with_name(Path(module.__file__).name.split(".")[0])
    text = next(path for path in (source.with_suffix(".py"), source.with_suffix(".pyx")) if path.exists()).read_text()
    assert sum(len(found.examples) for found in examples) >= len(re.findall(r"^ *>>> ", text, re.MULTILINE))
    for example in examples:
        with lca.open(":memory:") as db:
            run(example, db)


@pytest.mark.parametrize("client", CLIENTS)
def test_the_examples_hold_for_a_client_too(client, empty_service):
    for name, member in MEMBERS.items():
        with CLIENTS[client](empty_service()) as db:
            run(doctest.DocTestParser().get_doctest(member.__doc__, {}, name, None, 0), db)


def section(doc, heading):
    """The names that a section of a docstring describes."""
    found = re.search(rf"^{heading}:\n((?: .*\n?)+)", inspect.cleandoc(doc or ""), re.MULTILINE)
    entries = re.findall(r"^    \**([\w, ]+): \S", found[1], re.MULTILINE) if found else []
    return [name for entry in entries for name in entry.split(", ")]


@pytest.mark.parametrize("name", [*MEMBERS, "open"])
def test_a_member_has_its_parameters_its_result_its_errors_and_an_example(name):
    member = MEMBERS.get(name, lca.open)
    assert ">>> " in member.__doc__
    assert set(section(member.__doc__, "Raises")) <= set(lca.__all__)
    if inspect.isfunction(member):
        signature = inspect.signature(member)
        assert section(member.__doc__, "Args") == [each for each in signature.parameters if each != "self"]
        assert section(member.__doc__, "Raises") or name == "Database.close"
        assert ("Returns:" in member.__doc__) == (signature.return_annotation is not None)


@pytest.mark.parametrize(("kind", "client"), [(kind, client) for kind in HANDLES for client in HANDLES[kind]])
def test_a_client_shows_the_same_documentation_and_real_return_types(kind, client):
    twins = {local: remote[client.__name__.startswith("Async")] for local, remote in HANDLES.items()}
    for name, member in public_members(kind).items():
        remote = getattr(client, name)
        assert remote.__doc__ == member.__doc__
        if inspect.isfunction(member) and name != "changes":
            result = inspect.signature(member).return_annotation
            wanted = twins[lca.Graph] | lca.Preview if name == "create_graph" else twins.get(result, result)
            assert inspect.signature(remote).return_annotation == wanted
    assert "Call[" not in pydoc.render_doc(client)


def classes_in(annotation):
    if inspect.isclass(annotation) and annotation.__module__.startswith("lca."):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from classes_in(argument)


def field_types(kind):
    if issubclass(kind, BaseModel):
        return {name: field.annotation for name, field in kind.model_fields.items()}
    return {field.name: field.type for field in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else {}


def own_members(kind):
    inherited = dir(BaseModel) if issubclass(kind, BaseModel) else ()
    members = public_members(kind).items()
    return {name: each for name, each in members if name not in inherited and name not in field_types(kind)}


def returned_types():
    """Every class of the package that a user can get from a call, an attribute or a field."""
    found, waiting = set(), [lca.Database, lca.Client, lca.AsyncClient, lca.Table, lca.Torus]
    while waiting:
        if (kind := waiting.pop()) in found:
            continue
        found.add(kind)
        functions = [getattr(each, "fget", getattr(each, "func", each)) for each in own_members(kind).values()]
        results = [function.__annotations__.get("return") for function in functions if inspect.isfunction(function)]
        waiting += [each for annotation in (*results, *field_types(kind).values()) for each in classes_in(annotation)]
    return sorted(found, key=lambda kind: kind.__name__)


def test_every_exported_class_is_one_that_a_user_meets():
    exported = {each for name in lca.__all__ if inspect.isclass(each := getattr(lca, name))}
    assert {kind for kind in exported if not issubclass(kind, lca.Error)} == set(returned_types())


@pytest.mark.parametrize("kind", returned_types(), ids=lambda kind: kind.__name__)
def test_a_returned_type_describes_each_of_its_fields(kind):
    assert kind.__doc__
    assert set(field_types(kind)) - set(section(kind.__doc__, "Attributes")) == set()
    assert [name for name, member in own_members(kind).items() if not member.__doc__] == []


def test_a_schema_does_not_repeat_the_fields_in_its_description():
    assert "oldest_version: " in lca.GraphInfo.__doc__
    assert lca.GraphInfo.model_json_schema()["description"] == "A graph, as of one moment."


def test_an_editor_knows_every_parameter_of_a_view():
    parameters = {name for algorithm in ALGORITHMS.values() for name in algorithm.parameters.model_fields}
    assert parameters - {*ViewAttributes.__annotations__, *dir(ViewAttributes)} == set()
