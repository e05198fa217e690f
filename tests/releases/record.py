"""Record what the installed `lca` promises. To guard a release, check it out and run

    python -m tests.releases.record tests/releases/records/VERSION.json

`test_releases.py` holds every record against the current code. A record is never edited.
"""

import contextlib
import json
import os
import subprocess
import sys
from pathlib import Path

from tests.releases import answers, python_surface, service_surface


@contextlib.contextmanager
def _service():
    """The URL of `lca serve`, on a free port and with default settings."""
    command = [sys.executable, "-m", service_surface.CLI, "serve", "--store", ":memory:", "--port", "0", "--json"]
    environment = {name: value for name, value in os.environ.items() if not name.startswith("LCA_")}
    with subprocess.Popen(command, env=environment | {"LCA_LOG_LEVEL": "error"}, stdout=subprocess.PIPE) as process:
        try:
            yield json.loads(process.stdout.readline())["url"]
        finally:
            process.kill()


def record():
    with _service() as url:
        parts = {"python": python_surface.facts(url), "service": service_surface.facts(url)}
    return json.loads(json.dumps(parts | {"answers": answers.facts()}))


def as_text(parts):
    """JSON with one fact on each line."""

    def compact(value):
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))

    def section(facts):
        return ",\n".join(f"{compact(title)}: {compact(fact)}" for title, fact in facts.items())

    return "{\n" + ",\n".join(f'"{name}": {{\n{section(facts)}\n}}' for name, facts in parts.items()) + "\n}\n"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(as_text(record()), encoding="utf-8")
