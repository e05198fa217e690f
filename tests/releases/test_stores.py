"""A store that release 0.2.0 wrote answers as it did then: as it is, after an upgrade, and in a copy."""

import contextlib

import pytest

import lca
from lca.settings import Settings
from lca.store import open_store
from lca.store.copy import copy_graphs
from tests.redis_servers import running_redis
from tests.releases.comparison import assert_kept
from tests.releases.stores import contents
from tests.releases.stores.saved import unpack


@pytest.fixture(params=["folder", "redis"])
def saved(request, tmp_path):
    with running_redis(tmp_path / "redis") if request.param == "redis" else contextlib.nullcontext() as server:
        yield unpack(request.param, tmp_path, server)


def assert_answers(location, answers):
    with lca.open(location) as db:
        assert_kept(answers["versions"], contents.versions(db))
        assert_kept(answers["retries"], contents.retries(db))
        assert_kept(answers["graphs"], contents.graphs(db))


def test_it_answers_as_it_did(saved):
    assert_answers(*saved)


def test_a_copy_answers_the_same(saved, tmp_path):
    location, answers = saved
    with (
        contextlib.closing(open_store(location, Settings())) as source,
        contextlib.closing(open_store(tmp_path / "copy", Settings())) as target,
    ):
        copy_graphs(source, target)
    assert_answers(tmp_path / "copy", answers)


def test_new_versions_and_bases_leave_the_old_versions_and_their_keys(saved):
    location, answers = saved
    graphs = answers["graphs"]
    # Each edit brings on a new base, which closing waits for.
    with lca.open(location, compact_after=1) as db:
        for name, info in graphs.items():
            result = db.graph(name).edit(add=[("left:new", "right:new")], if_version=info["cursor"])
            assert result.version == info["version"] + 1
    # The keys of expired versions were kept for five minutes, until the next write.
    lasting = {
        key: answer
        for key, answer in answers["retries"].items()
        if answer["version"] >= graphs[contents.WRITES[key][0]]["oldest_version"]
    }
    with lca.open(location) as db:
        assert_kept(answers["versions"], contents.versions(db))
        assert_kept(lasting, contents.retries(db, lasting))
        for name, info in graphs.items():
            graph = db.graph(name)
            assert (graph.vertices, graph.edges) == (info["vertices"] + 2, info["edges"] + 1)
            if name != "huge-torus":
                assert_only_the_new_pair_came(graph, answers["versions"], info["version"])


def assert_only_the_new_pair_came(graph, saved_versions, version):
    before, export = saved_versions[f"{graph.name}, version {version}: export"], graph.export()
    assert {*export.edges} == {*map(tuple, before["edges"]), ("left:new", "right:new", 1.0)}
    parts = "vertices", "pinned", "forbidden", "capacities"
    assert {part: before[part] for part in parts} == contents.as_json((part, getattr(export, part)) for part in parts)
