"""The Python client of each release works against the current service, and reads what the current client reads.

Each archive in `clients/` has the Python files of one release. To add one, at that release's commit:

    git archive HEAD ':(glob)lca/**/*.py' | xz -9 > tests/releases/clients/VERSION.tar.xz
"""

import io
import json
import subprocess
import sys
from pathlib import Path

import pytest

import lca
from tests.archives import extract
from tests.releases.answers import VIEWS
from tests.releases.clients import program
from tests.releases.comparison import assert_kept
from tests.releases.test_releases import RECORDS

# They differ between two runs of the same calls.
UNSTABLE = {"cursor", "time", "seconds", "next"}


def make_newest(db):
    """Use here whatever puts something new into an answer that a released client reads."""
    bids, words = io.BytesIO(program.SIDES + b"4,ben,yes\n4,ana,no\n"), {"yes": 2, "no": None}
    graph = db.create_graph("newest", bids, weight="bid", bipartite=True, weight_words=words)
    for name, (algorithm, parameters) in VIEWS.items():
        terminals = {"s": "left:1", "t": "right:ben"} if "s" in parameters else {}
        graph.create_view(name, algorithm, **parameters | terminals)
    graph.edit(add=[("left:3", "right:ana", 0.5)], pin=[("left:2", "right:ben")], capacities={"right:ana": 2})
    graph.edit(hold=[("left:1", "right:ana")], forbid=[("left:4", "right:ana")], by="ana", comment="a conflict")


def stable(value):
    if isinstance(value, dict):
        return {key: stable(each) for key, each in value.items() if key not in UNSTABLE}
    return [stable(each) for each in value] if isinstance(value, list) else value


@pytest.mark.parametrize("release", RECORDS)
def test_a_released_client_reads_what_the_current_one_does(release, empty_service, tmp_path):
    extract(Path(program.__file__).with_name(f"{release}.tar.xz"), tmp_path)
    with lca.Client(url := empty_service()) as db:
        make_newest(db)
    finished = subprocess.run([sys.executable, program.__file__, tmp_path, url], capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
    report = json.loads(finished.stdout)
    assert (report["release"], report["file"]) == (release, str(tmp_path / "lca" / "__init__.py"))
    results = report["results"]
    refusals = [results[title] for title in ("expired", "missing", "conflict")]
    assert refusals == ["VersionExpiredError", "VertexNotFoundError", "VersionConflictError"]
    assert_kept(stable(results), stable(program.run(url, release)))
