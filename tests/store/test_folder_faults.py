"""Whatever happens to a folder, the engine gives a clear error or the right answer, and loses nothing."""

import os
import random
import resource
import shutil
import signal
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
import pytest

import lca
from lca.algorithms.local import batches, queries
from lca.algorithms.table import Definition
from lca.engine.history import differences
from lca.engine.writes import edits
from tests.store.sample import EDITS

NOBODY = 65534
LARGE = np.arange(4000).reshape(-1, 2)
FILES = {
    "base": "bases/*.base",
    "index": "bases/*.index",
    "catalogue": "catalogue.sqlite",
    "wal": "catalogue.sqlite-wal",
    "shm": "catalogue.sqlite-shm",
    "revision": "revision",
}


def overwrite(path, start, size):
    with path.open("r+b") as file:
        file.seek(start)
        file.write(random.Random(start).randbytes(size))


def size_of(path):
    return path.stat().st_size


DAMAGE = {
    "removed": Path.unlink,
    "emptied": lambda path: os.truncate(path, 0),
    "halved": lambda path: os.truncate(path, size_of(path) // 2),
    "overwritten": lambda path: overwrite(path, 0, size_of(path)),
    "scratched": lambda path: overwrite(path, size_of(path) // 2, 8),
}


@pytest.fixture(autouse=True)
def _map_small_files_too(monkeypatch):
    monkeypatch.setattr("lca.store.embedded.arrayfile.MAP_FROM_BYTES", 0)


@pytest.fixture(scope="module")
def original(sample, tmp_path_factory):
    """As a killed process leaves it: the graph is in the catalogue, and its edits are in the write-ahead log."""
    live, left = tmp_path_factory.mktemp("live"), tmp_path_factory.mktemp("left") / "store"
    with lca.open(live) as db:
        db.create_graph("other", [(1, 2)]).compact()
        sample.create(db)
        db.delete_graph("other")
        subprocess.run(["cp", "-R", live, left], check=True)
    return left


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original, tmp_path / "store")


def file_of(folder, kind):
    (path,) = folder.glob(FILES[kind])
    return path


def refusals_on_opening(sample, folder):
    try:
        db = lca.open(folder)
    except lca.StoreUnavailableError as error:
        return {"open": str(error)}
    with db:
        return sample.refusals(db)


def contents(folder):
    return {path.name: path.read_bytes() for path in (folder / "bases").iterdir()}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("kind", FILES)
def test_a_file_damaged_before_opening_is_named_and_no_other_is_lost(sample, folder, kind, damage):
    DAMAGE[damage](path := file_of(folder, kind))
    before = contents(folder)
    refused = refusals_on_opening(sample, folder)
    assert all(str(folder) in message for message in refused.values())
    if kind in ("base", "wal"):
        assert refused
        assert all(path.name in message for message in refused.values())
    if kind in ("shm", "revision") or (kind == "index" and damage != "scratched"):
        assert not refused
    assert before.keys() <= contents(folder).keys()


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("kind", FILES)
def test_a_file_damaged_while_open_gives_no_wrong_answer(sample, folder, open_db, kind, damage):
    db = open_db(folder)
    assert db.graph("g").view("indexed").vertex(0).version == len(EDITS)
    DAMAGE[damage](file_of(folder, kind))
    refused = sample.refusals(db)
    assert all(str(folder) in message for message in refused.values())
    if kind == "base":
        assert refused or damage == "removed"


def test_shared_memory_that_grows_while_it_is_checked_is_not_taken_for_damaged(folder, open_db, monkeypatch):
    db, shared, stat = open_db(folder), file_of(folder, "shm"), Path.stat

    def overtaken(path, **named):
        found = stat(path, **named)
        if path == shared:
            # As SQLite does when its log grows long. Another thread then sees the new size first.
            monkeypatch.setattr(Path, "stat", stat)
            os.truncate(shared, 2 * found.st_size)
            db.graphs()
            monkeypatch.setattr(os, "truncate", lambda *_: pytest.fail("a file in use was emptied"))
        return found

    monkeypatch.setattr(Path, "stat", overtaken)
    db.graphs()
    assert Path.stat is stat


def test_the_shared_memory_of_a_store_that_took_the_folders_place_is_left_alone(folder):
    with lca.open(folder) as db:
        shared = file_of(folder, "shm")
        shutil.rmtree(folder)
        folder.mkdir()
        shared.write_bytes(b"another store's")
        with pytest.raises(lca.StoreUnavailableError, match="removed, emptied or replaced"):
            db.graphs()
    assert shared.read_bytes() == b"another store's"


def test_no_edit_is_made_once_the_shared_memory_is_not_the_one_that_others_see(folder, open_db):
    graph, shared = open_db(folder).graph("g"), file_of(folder, "shm")
    Path(shutil.copy(shared, folder / "copy")).replace(shared)
    with pytest.raises(lca.StoreUnavailableError, match="removed, emptied or replaced"):
        graph.edit(add=[("new", "edge")])


def test_closing_after_the_shared_memory_was_removed_loses_no_edit_of_another_process(folder, open_db):
    script = "import lca, sys; db = lca.open(sys.argv[1]); db.graph('g').edit(add=[('new', 'edge')]); db.close()"
    with lca.open(folder) as db:
        version = db.graph("g").edit(add=[("own", "edge")]).version
        file_of(folder, "shm").unlink()
        subprocess.run([sys.executable, "-c", script, folder], timeout=120, check=True)
    assert open_db(folder).graph("g").version == version + 1


@pytest.mark.parametrize("has_new_log", [False, True])
def test_closing_after_the_log_was_removed_too_saves_its_edits(folder, open_db, has_new_log):
    with lca.open(folder) as db:
        version, log = db.graph("g").edit(add=[("own", "edge")]).version, file_of(folder, "wal")
        file_of(folder, "shm").unlink()
        log.unlink()
        if has_new_log:
            # As a process leaves it that tried to open the store.
            log.touch()
    assert open_db(folder).graph("g").version == version


@pytest.mark.parametrize("damage", ["emptied", "overwritten"])
@pytest.mark.parametrize(
    ("owner", "step", "question"),
    [
        (queries, "ask", "vertex"),
        (batches, "ask_many", "batch"),
        (edits, "resolve", "dry run"),
        (differences, "walk_difference", "feed"),
    ],
)
def test_a_base_damaged_in_the_middle_of_a_query_is_an_error_until_it_is_restored(
    sample, folder, original, open_db, monkeypatch, owner, step, question, damage
):
    db, path, carry_on = open_db(folder), file_of(folder, "base"), getattr(owner, step)
    ask, answer = sample.questions(db)[question]
    # Every block has passed its checksum by now.
    db.graph("g").view().solution()
    with monkeypatch.context() as patch:
        patch.setattr(owner, step, lambda *given, **named: (DAMAGE[damage](path), carry_on(*given, **named))[1])
        with pytest.raises(lca.StoreUnavailableError, match=f"{path.name} is damaged"):
            ask()
    shutil.copy(file_of(original, "base"), path)
    assert ask() == answer


@pytest.mark.parametrize("damage", ["emptied", "overwritten"])
def test_a_solve_outlives_damage_to_its_base(sample, folder, open_db, monkeypatch, damage):
    view, solve = open_db(folder).graph("g").view(), Definition.solve
    spoil = DAMAGE[damage]
    monkeypatch.setattr(Definition, "solve", lambda *given: (spoil(file_of(folder, "base")), solve(*given))[1])
    assert view.solution(version=0).elements == sample.solution("matching", 0)


def test_a_fault_in_a_mapping_that_is_not_ours_still_ends_the_process(folder):
    script = (
        "import lca, mmap, sys, tempfile; view = lca.open(sys.argv[1]).graph('g').view(); view.vertex(0);"
        "file = tempfile.TemporaryFile(); file.truncate(8); mapped = mmap.mmap(file.fileno(), 8); file.truncate(0);"
        "import resource; resource.setrlimit(resource.RLIMIT_CORE, (0, 0)); mapped[0]"
    )
    assert subprocess.run([sys.executable, "-c", script, folder], timeout=120).returncode == -signal.SIGBUS


def test_a_base_that_was_only_touched_is_still_believed(sample, folder, open_db):
    db = open_db(folder)
    db.graph("g").view().vertex(0)
    os.utime(file_of(folder, "base"), (0, 0))
    assert sample.refusals(db) == {}


@pytest.mark.parametrize("mend", ["replace", "delete"])
def test_a_graph_with_a_damaged_base_can_be_replaced_or_deleted(folder, open_db, mend):
    DAMAGE["overwritten"](path := file_of(folder, "base"))
    db = open_db(folder)
    if mend == "delete":
        db.delete_graph("g")
    assert db.create_graph("g", [(1, 2)], replace=mend == "replace").view().solution().elements == [(1, 2)]
    assert not path.exists()


@contextmanager
def files_limited_to(size):
    """What a full disk does to a write, without the rights that mounting a small one needs."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


WRITES = {
    "load": lambda db: db.create_graph("more", LARGE),
    "replace": lambda db: db.create_graph("g", LARGE, replace=True),
    "edit": lambda db: db.graph("g").edit(add=[("a", "b")]),
    "view": lambda db: db.graph("g").create_view("more", "greedy-matching", seed=9, index=True),
    "compact": lambda db: db.graph("g").compact(),
}


@pytest.mark.parametrize("write", WRITES)
def test_a_full_disk_refuses_writes_and_answers_queries(sample, folder, open_db, write):
    db, before = open_db(folder), contents(folder)
    with files_limited_to(4096):
        with pytest.raises(lca.StoreUnavailableError, match="full"):
            WRITES[write](db)
        assert sample.refusals(db) == {}
    assert [(each.name, each.views) for each in open_db(folder).graphs()] == [("g", ["indexed", "matching"])]
    assert contents(folder) == before
    WRITES[write](db)


@contextmanager
def read_only(folder):
    """Permissions do not bind root, so root stands in for another user."""
    modes = {path: path.stat().st_mode for path in (folder, *folder.rglob("*"))}
    for path in modes:
        path.chmod(0o555 if path.is_dir() else 0o444)
    user = os.geteuid()
    os.seteuid(user or NOBODY)
    try:
        yield
    finally:
        os.seteuid(user)
        for path in filter(Path.exists, modes):
            path.chmod(modes[path])


@pytest.fixture
def public_folder(original):
    """Other users cannot reach pytest's own folders."""
    with tempfile.TemporaryDirectory() as folder:
        yield Path(shutil.copytree(original, folder, dirs_exist_ok=True))


@pytest.mark.parametrize("closed_cleanly", [False, True])
def test_a_read_only_folder_is_refused_and_loses_nothing(sample, public_folder, closed_cleanly):
    if closed_cleanly:
        lca.open(public_folder).close()
    with read_only(public_folder):
        for place in (public_folder, public_folder / "new"):
            with pytest.raises(lca.StoreUnavailableError, match="read-only"):
                lca.open(place)
    assert refusals_on_opening(sample, public_folder) == {}


def test_a_folder_that_becomes_read_only_refuses_writes_and_answers_queries(sample, public_folder):
    with lca.open(public_folder) as db:
        # Loads what Python would otherwise import as the other user.
        db.create_graph("first", LARGE).delete()
        assert sample.refusals(db) == {}
        with read_only(public_folder):
            for write in WRITES.values():
                with pytest.raises(lca.StoreUnavailableError, match="read-only"):
                    write(db)
            assert sample.refusals(db) == {}
        assert WRITES["edit"](db).version == len(EDITS) + 1


def test_a_catalogue_of_a_newer_format_is_refused_by_name_and_left_alone(sample, folder, open_db):
    def set_format(version):
        with closing(sqlite3.connect(file_of(folder, "catalogue"))) as catalogue:
            catalogue.execute(f"PRAGMA user_version = {version}")

    db = open_db(folder)
    set_format(4)
    for use in (lambda: lca.open(folder), *(lambda write=write: write(db) for write in WRITES.values())):
        with pytest.raises(lca.StoreUnavailableError, match="format version 4, from a newer release"):
            use()
    set_format(3)
    assert sample.refusals(db) == {}


def test_a_base_of_a_newer_format_is_refused_by_name(sample, folder):
    path = file_of(folder, "base")
    path.write_bytes(b"lcaarray\4" + path.read_bytes()[9:])
    assert "format version 4, from a newer release" in refusals_on_opening(sample, folder)["vertex"]


def test_another_programs_database_and_a_plain_file_are_left_alone(tmp_path):
    with closing(sqlite3.connect(path := tmp_path / "catalogue.sqlite")) as other:
        other.execute("CREATE TABLE books (title)")
    before = path.read_bytes()
    for place, cause in ((tmp_path, "not the catalogue of an lca store"), (path, "A store is a folder")):
        with pytest.raises(lca.StoreUnavailableError, match=cause):
            lca.open(place)
    assert path.read_bytes() == before
