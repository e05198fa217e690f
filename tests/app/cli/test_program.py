"""The installed program, with real pipes, terminals and signals."""

import contextlib
import io
import itertools
import json
import os
import pty
import re
import shlex
import signal
import socket
from pathlib import Path

import httpx
import typer
from lca.app.cli.program import program

import lca as library
from tests.app.cli.program import call, run, started
from tests.needs import require
from tests.servers import ROOT


def test_the_main_job_works_through_pipes(place):
    loaded = run("load", "g", "-", *place, given="source,target\nZoë,名前\n")
    assert loaded.lines == ["g: 2 vertices, 1 edge, version 0"]
    assert "\x1b" not in loaded.err
    assert run("solve", "g", *place, env={"PYTHONIOENCODING": "ascii"}).lines == ["u,v", "Zoë,名前"]


def test_a_follower_prints_each_change_as_it_comes_until_ctrl_c(place, lca, load):
    load("1,2\n")
    with started("changes", "g", "--follow", "--json", *place) as follower:
        for pair in [3, 4], [5, 6]:
            lca("edit", "g", "--add", *pair)
            assert json.loads(follower.stdout.readline())["added"] == [pair]
        follower.send_signal(signal.SIGINT)
        assert (follower.wait(60), follower.stderr.read().strip()) == (130, "")


def test_a_reader_that_leaves_or_a_full_disk_gives_no_traceback():
    with library.open() as db:
        db.create_graph("g", library.Torus([300, 300]))
    with started("solve", "g") as solver:
        assert solver.stdout.readline() == "u,v\n"
        solver.stdout.close()
        assert solver.stderr.read() == ""
    require(Path("/dev/full").exists(), "/dev/full")
    with Path("/dev/full").open("w") as full:
        assert "No space" in run("solve", "g", stdout=full).failure()


def test_a_terminal_gets_a_progress_bar_and_no_control_character_of_a_label():
    with library.open() as db:
        db.create_graph("g", [("a", "b\x07")])
    screen, terminal = pty.openpty()
    with started("solve", "g", stdout=terminal, stderr=terminal, env={"TERM": "xterm"}), io.FileIO(screen) as shown:
        os.close(terminal)
        text = b""
        with contextlib.suppress(OSError):
            while chunk := shown.read(4096):
                text += chunk
    assert (b"Solving" in text, rb"a,b\x07" in text, b"\x07" in text) == (True, True, False)


def test_a_closed_stream_gives_no_traceback():
    with library.open() as db:
        db.create_graph("g", [(1, 2)])
    assert run("solve", "g", preexec_fn=lambda: os.close(1)).lines == []
    assert "empty" in run("load", "h", "-", preexec_fn=lambda: os.close(0)).failure()


def test_serve_shares_its_store_with_the_commands():
    Path("edges.txt").write_text("1 2\n")
    with started("serve", "--port", 0, "--json", env={"LCA_STORE": "data"}) as server:
        url = json.loads(server.stdout.readline())["url"]
        assert call("list", "--url", url).lines == []
        call("load", "g", "edges.txt", "--store", "data")
        assert call("ask", "g", 1, "--url", url, "--json").json["partner"] == 2
        server.terminate()
        assert server.wait(60) == 0


def test_what_the_demo_shows_can_be_repeated():
    with started("demo", "--port", 0) as demo:
        lines = [line.rstrip("\n") for line in itertools.takewhile(lambda line: "Ctrl-C" not in line, demo.stdout)]
        assert "power-law: 1,000,000 edges" in re.sub(r"\S+ vertices, ", "", "\n".join(lines))
        (curl,) = (shlex.split(line) for line in lines if "curl" in line)
        assert httpx.get(curl[1], timeout=60, trust_env=False).json()["probes"] > 0
        shown = [(line, after) for line, after in itertools.pairwise(lines) if line.startswith("$ lca ")]
        assert len(shown) == 9
        for command, answer in shown:
            assert answer in call(*shlex.split(command)[2:]).lines
        demo.send_signal(signal.SIGINT)
        assert demo.wait(60) == 0
        assert "Traceback" not in demo.stderr.read()


def test_a_demo_that_has_no_port_says_so_before_it_loads():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "--port" in call("demo", "--port", taken.getsockname()[1]).failure()
    assert list(Path().iterdir()) == []


def test_the_help_and_the_manual_have_each_command_and_option():
    manual = (ROOT / "docs/command-line.md").read_text()
    rows = dict(re.findall(r"^\| `lca ([\w-]+)(.*)", manual, re.MULTILINE))
    assert rows.keys() == typer.main.get_command(program).commands.keys()
    groups = dict(re.findall(r"^\| (\*\w+\*)(.*)", manual, re.MULTILINE))
    for name, row in rows.items():
        listed = row + "".join(options for group, options in groups.items() if group in row)
        options = call(name, "--help").out.partition("Options:")[2].partition("Algorithms:")[0]
        own = set(re.findall(r"^  (--[\w-]+)", options, re.MULTILINE)) - {"--store", "--url", "--api-key", "--json"}
        assert own <= set(re.findall(r"--[\w-]+", listed)), name
    assert call("--version").lines == [f"lca {library.__version__}"]
