"""Two ways to run `lca`: its entry point in this process, which is quick, and the installed program."""

import contextlib
import io
import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from lca.app.cli import main

PROGRAM = Path(sys.executable).with_name("lca")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def lines(self):
        assert self.status == 0, self.err
        return self.out.splitlines()

    @property
    def json(self):
        (line,) = self.lines
        return json.loads(line)

    def failure(self, status=1):
        """The one line that a mistake gives."""
        assert (self.status, self.out) == (status, ""), self
        (line,) = self.err.splitlines()
        assert line.startswith("error")
        return line


def call(*words):
    out, err = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main(list(map(str, words)))
    return Outcome(status, out.buffer.getvalue().decode(), err.getvalue())


@contextlib.contextmanager
def started(*words, env=None, **streams):
    streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    with subprocess.Popen([PROGRAM, *map(str, words)], env=os.environ | (env or {}), text=True, **streams) as process:
        try:
            yield process
        finally:
            process.kill()


def run(*words, given=None, **options):
    with started(*words, **options) as process:
        out, err = process.communicate(given, timeout=120)
    return Outcome(process.returncode, out or "", err or "")
