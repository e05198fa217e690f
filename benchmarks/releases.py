"""An earlier release as a peer. It is built from the history, and runs the same code in a process of its own."""

import os
import pickle
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmarks.setting import needs

ROOT = Path(__file__).parent.parent
COMMITS = {"0.1.0": "1af50b8", "0.2.0": "3e0c42f"}
_RUN = """
import pickle, sys
sys.path[:0] = sys.argv[2:]
work, arguments = pickle.load(sys.stdin.buffer)
with open(sys.argv[1], "wb") as answer:
    pickle.dump(work(*arguments), answer)
"""


def built(version: str) -> Path | None:
    """The release's source, with its kernel compiled. The first call takes minutes. None without the history."""
    folder = ROOT / "build" / "releases" / version
    if (folder / "lca" / "app").exists():
        return folder
    with tempfile.TemporaryFile() as archive:
        words = ["git", "archive", COMMITS[version], "lca", "app", "setup.py", "pyproject.toml", "README.md", "LICENSE"]
        found = subprocess.run(words, cwd=ROOT, stdout=archive, stderr=subprocess.DEVNULL).returncode == 0
        if not needs(found, f"the commit {COMMITS[version]} in a clone's history"):
            return None
        archive.seek(0)
        with tarfile.open(fileobj=archive) as source:
            source.extraction_filter = getattr(tarfile, "data_filter", None)
            source.extractall(folder)
    print(f"Compiling release {version}, once.", file=sys.stderr)
    subprocess.run([sys.executable, "setup.py", "build_ext", "--inplace"], cwd=folder, check=True, capture_output=True)
    (folder / "lca" / "app").symlink_to(Path("..", "app"))
    return folder


def run_in(source: Path, work: Callable[..., Any], *arguments: object) -> Any:
    """In a new process, in which `lca` is the one in `source`: `ROOT`, or what `built` gave.

    The module of `work` may import only what both have.
    """
    with tempfile.NamedTemporaryFile() as answer:
        words = [sys.executable, "-c", _RUN, answer.name, os.fspath(source), os.fspath(ROOT)]
        subprocess.run(words, input=pickle.dumps((work, arguments)), check=True)
        return pickle.load(answer)
