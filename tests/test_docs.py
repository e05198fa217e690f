"""Runs every Python and shell block of the README and the docs, as a reader would: in order, in an empty folder.

A block must print what the page shows: a text or JSON block just below it, or the comments just below each `print`.
"""

import contextlib
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from tests.servers import running_server
from tests.warm_processes import warm_programs

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
OUTPUT_BLOCK = re.compile(r"\n\n```(?:text|json)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
OUTPUT_COMMENTS = re.compile(r"^ *print\(.*\n((?: *# .*\n)+)", re.MULTILINE)
TIME = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d")
SERVICE = "http://127.0.0.1:8000"
END_OF_BLOCK = "\x1e"

# The blocks of a page share their variables: one interpreter runs the Python, and each shell hands on to the next.
READER = f"""
import pathlib, subprocess, sys
names, variables = {{"__name__": "__main__"}}, None
for language, code in zip(sys.argv[1::2], sys.argv[2::2]):
    if language == "python":
        exec(compile(code, code, "exec"), names)
    else:
        subprocess.run(["bash", "-aeo", "pipefail", "-c", code + "env -0 > .variables"], env=variables, check=True)
        variables = dict(pair.split("=", 1) for pair in pathlib.Path(".variables").read_text().split("\\0")[:-1])
    print(end={END_OF_BLOCK!r}, flush=True)
"""


class Block(NamedTuple):
    language: str
    code: str
    output: str | None


def blocks(page):
    text = page.read_text()
    return [
        Block(*found.groups(), shown_output(found, text))
        for found in BLOCK.finditer(text)
        if found[1] in ("python", "sh")
    ]


def shown_output(block, text):
    if below := OUTPUT_BLOCK.match(text, block.end()):
        return below[1]
    comments = "".join(OUTPUT_COMMENTS.findall(block[2]))
    return re.sub(r"^ *# ", "", comments, flags=re.MULTILINE) or None


def words_of(output):
    """A page wraps long lines, spaces its JSON, and was written at another time."""
    return re.sub(r'(?<=[":,\w\]])([:,]) ?(?=["\w\[{])', r"\1 ", TIME.sub("TIME", output)).split()


@pytest.fixture(scope="module")
def environment():
    variables = {name: value for name, value in os.environ.items() if not name.startswith("LCA_")}
    with warm_programs() as folder:
        yield variables | {"PATH": os.pathsep.join([folder, str(Path(sys.executable).parent), variables["PATH"]])}


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_code_of_a_page_runs_and_prints_what_it_shows(page, tmp_path, environment):
    its_blocks = blocks(page)
    needs_service = any(SERVICE in block.code for block in its_blocks)
    with running_server(":memory:") if needs_service else contextlib.nullcontext() as server:
        words = [word.replace(SERVICE, server.url) if server else word for block in its_blocks for word in block[:2]]
        run = subprocess.run(
            ["warm-python", READER, *words],
            cwd=tmp_path,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
    assert run.returncode == 0, run.stderr
    for block, printed in zip(its_blocks, run.stdout.split(END_OF_BLOCK)[:-1], strict=True):
        assert block.output is None or words_of(printed) == words_of(block.output), f"{block.code}\n{printed}"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text())):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in PAGES[0].read_text()] == []
