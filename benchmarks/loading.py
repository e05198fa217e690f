"""Loading files, opening a store, and starting up."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks import apart, files, peers
from benchmarks.apart import apart as run_apart
from benchmarks.figures import Figure, Row, in_turn, seconds, timed
from benchmarks.setting import Setting, size_name

# How many times smaller than the largest graph a format's file is, where that is not five.
SMALLER = {"edges.csv": 1, "graph.gml": 20, "graph.graphml": 20}


def _loads(rounds: int, path: Path, **options: object) -> tuple[Figure, int, int]:
    """The time, the peak memory and the size on disk."""
    runs = [run_apart(apart.load, path, options) for _ in range(rounds)]
    return Figure([cost.seconds for cost, _ in runs]), max(cost.peak for cost, _ in runs), runs[0][1]


def _per_edge(work: str, size: float, edges: int, limit: int) -> Row:
    return Row(work, Figure([size / edges], "B/edge"), "limit", Figure([limit], "B/edge"), within=1)


def _beside_networkx(work: str, path: Path, size: int, kind: type, gain: int) -> Row:
    """On the smaller graph, since networkx takes over a minute for the larger."""
    peer = Figure([run_apart(apart.load_in_networkx, path, kind).seconds])
    return Row(f"{work}, random {size_name(size)}", _loads(3, path)[0], "networkx", peer, gain=gain)


def integers(setting: Setting) -> Iterator[Row]:
    size, rounds = setting.large, 1 if setting.quick else 3
    for kind in ("random", "power-law", "grid"):
        path = setting.file(kind, size)
        ours, peak, stored = _loads(rounds, path)
        networkit = Figure([run_apart(apart.load_in_networkit, path) for _ in range(rounds)])
        yield Row(f"import, {kind} {size_name(size)}", ours, "NetworKit's reader", networkit, gain=1)
        yield _per_edge(f"size on disk, {kind} {size_name(size)}", stored, size, 24)
        yield _per_edge(f"memory at peak of an import, {kind} {size_name(size)}", peak, size, 80)
    yield _beside_networkx("import", setting.file("random", setting.small), setting.small, int, gain=10)
    path = setting.file("random", size)
    found, told = in_turn(
        setting.rounds,
        lambda _: _loads(1, path)[0].median,
        lambda _: _loads(1, path, format="edgelist", delimiter=" ", header=False, encoding="utf-8")[0].median,
    )
    yield Row("import with the format sniffed", found, "with every option given", told, within=1.1)


def text_labels(setting: Setting) -> Iterator[Row]:
    path = setting.folder / "text.txt"
    files.write_edge_list(path, setting.edges("random", setting.small), "record-")
    yield _beside_networkx("import with text labels", path, setting.small, str, gain=5)
    files.write_edge_list(path, setting.edges("random", setting.large), "record-")
    yield _per_edge(
        f"memory at peak of an import with text labels, random {size_name(setting.large)}",
        _loads(1, path)[1],
        setting.large,
        150,
    )


def growth(setting: Setting) -> Iterator[Row]:
    """The formats that take the most time for an edge are measured on smaller graphs."""
    for name, write in files.WRITERS.items():
        large = setting.large // SMALLER.get(name, 5)
        paths = [setting.folder / f"{size}-{name}" for size in (large, large // 10)]
        for path, size in zip(paths, (large, large // 10), strict=True):
            write(path, setting.edges("random", size))
        rounds = [[run_apart(apart.load, path, {})[0] for path in paths] for _ in range(1 if setting.quick else 3)]
        times = [Figure([cost.seconds for cost in costs]) for costs in zip(*rounds, strict=True)]
        peaks = [Figure([max(cost.peak for cost in costs) / 2**20], "MiB") for costs in zip(*rounds, strict=True)]
        tenth = f"at {size_name(large // 10)}"
        yield Row(f"{name}, {size_name(large)}", times[0], tenth, times[1], within=12)
        yield Row(f"memory at peak for {name}, {size_name(large)}", peaks[0], tenth, peaks[1], within=12)
        for path in paths:
            path.unlink()


def opening(setting: Setting) -> Iterator[Row]:
    size = setting.large
    for kind in ("random", "power-law", "grid"):
        name, path, asked = setting.graph(kind, size).name, setting.file(kind, size), setting.edges(kind, size)
        ours, peer = in_turn(
            3,
            lambda i, name=name, asked=asked: run_apart(apart.first_answer, setting.store, name, *asked[i].tolist()),
            lambda _, path=path: seconds(peers.read_and_solve, path),
        )
        yield Row(
            f"open and first answer, {kind} {size_name(size)}", ours, "NetworKit's load and solve", peer, gain=100
        )


def starting(setting: Setting) -> Iterator[Row]:
    commands = (
        [sys.executable, "-c", "import lca"],
        [Path(sys.executable).with_name("lca"), "--help"],
        [sys.executable, "-c", "import networkx"],
    )
    works = (lambda _, words=words: subprocess.run(words, check=True, capture_output=True) for words in commands)
    library, program, peer = timed(2 * setting.rounds, *works)
    yield Row("`import lca`", library, "`import networkx`", peer, within=2)
    yield Row("`lca --help`", program, "`import networkx`", peer, within=2)
