"""Records in a folder: erasure, a kill, and writes that meet."""

import multiprocessing
import os
import re
import runpy
import signal
from pathlib import Path

import pytest

import lca
from lca.engine.records import loading
from lca.engine.sync import to_data
from lca.store.embedded import items

MANY = loading.FEW_RECORDS + 1


def table(count, word):
    return "".join(["id,name\n", *(f"{i},{word}-{i}\n" for i in range(count))]).encode()


def files_with(folder, text):
    return [path.name for path in folder.rglob("*") if path.is_file() and text in path.read_bytes()]


@pytest.mark.parametrize("count", [3, MANY])
def test_the_record_of_an_erased_vertex_is_in_no_file(tmp_path, count):
    with lca.open(tmp_path) as db:
        graph = db.create_graph("g", [(0, 1)])
        graph.load_records(table(count, "old") + b"zed,Zelda's first\n")
        graph.load_records(table(count, "new") + b"zed,Zelda's second\n")
        graph.edit(remove_vertices=["zed"])
        graph.compact(keep=2)
        assert files_with(tmp_path, b"Zelda's second")
        graph.compact()
        assert files_with(tmp_path, b"Zelda") == files_with(tmp_path, b"zed") == []
        graph.edit(add_vertices=["zed"])
        assert graph.records(["zed", count - 1]) == [None, {"name": f"new-{count - 1}"}]


def load_until_killed(folder):
    change, steps = items.change, []

    def change_and_then_die(*arguments):
        change(*arguments)
        steps.append(None)
        if len(steps) == 3:
            os.kill(os.getpid(), signal.SIGKILL)

    items.change = change_and_then_die
    lca.open(folder).graph("g").load_records(table(MANY, "killed"))


def test_a_load_that_is_killed_changes_nothing(tmp_path):
    with lca.open(tmp_path) as db:
        db.create_graph("g", [(0, 1)]).load_records(table(2, "first"))
    process = multiprocessing.get_context("spawn").Process(target=load_until_killed, args=[tmp_path])
    process.start()
    process.join()
    assert process.exitcode == -signal.SIGKILL
    with lca.open(tmp_path) as db:
        graph = db.graph("g")
        assert (graph.version, graph.records([0, 1, 2])) == (0, [{"name": "first-0"}, {"name": "first-1"}, None])
        graph.compact()
        assert files_with(tmp_path, b"killed") == []


def test_a_record_that_comes_during_a_large_load_or_a_sync_is_kept(tmp_path, overtake):
    with lca.open(tmp_path) as db:
        graph = db.create_graph("g", [("a", "b"), ("b", "c")])
        overtake(loading, "_vertices_for", lambda: graph.load_records([{"id": "a", "n": 1}]), after=True)
        graph.load_records(table(MANY, "large"))
        overtake(to_data, "_propose", lambda: graph.load_records([{"id": "c", "n": 3}]), after=True)
        graph.sync([("a", "b")])
        assert graph.records(["a", "c", 0]) == [{"n": 1}, {"n": 3}, {"name": "large-0"}]


def test_the_example_finds_mistakes_and_raises_its_f1(capsys):
    runpy.run_path(str(Path(__file__).parents[2] / "examples" / "review_links.py"), run_name="__main__")
    printed = capsys.readouterr().out
    before, after = map(float, re.findall(r"F1 (?:of|is) ([\d.]+)\.", printed))
    assert after > before + 0.02
    assert printed.count("are different") > 30 * (1 - before)
