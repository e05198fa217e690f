"""Requests made from the OpenAPI document, valid and not, against a graph that exists."""

import subprocess
import sys

import pytest

from tests.app.server.talk import connect, load, ok
from tests.servers import running_server

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
# The strategies are a great many small objects, which the collector would keep going through.
PROGRAM = "import gc; gc.set_threshold(500_000); from schemathesis.cli import schemathesis; schemathesis()"


def fuzz(server, folder, examples, *options):
    command = [sys.executable, "-c", PROGRAM, "run", "--generation-database", "none"]
    command += [f"{server.url}/openapi.json", "--checks", CHECKS, "--max-examples", str(examples), "--seed", "1"]
    run = subprocess.run([*command, *options], cwd=folder, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + run.stderr


@pytest.mark.parametrize(
    ("examples", "phases"),
    [
        (5, "examples,fuzzing"),
        pytest.param(150, "examples,coverage,fuzzing", marks=[pytest.mark.soak, pytest.mark.timeout(3600)]),
    ],
)
def test_no_request_gets_a_500_or_an_undocumented_answer(tmp_path, karate, examples, phases):
    (tmp_path / "schemathesis.toml").write_text('[parameters]\n"path.graph" = "friends"\n"path.view" = "matching"\n')
    with running_server(":memory:", env={"LCA_TIME_LIMIT": "1"}) as server, connect(server) as client:
        load(client, "/v1/graphs/friends", karate.edges)
        fuzz(
            server,
            tmp_path,
            examples,
            "--phases",
            phases,
            "--exclude-method",
            "DELETE",
            "--exclude-operation-id",
            "load_graph",
        )
        assert ok(client.get("/v1/graphs/friends/views/matching/stats"))["queries"] > 0
        if examples > 5:
            (tmp_path / "schemathesis.toml").unlink()
            fuzz(server, tmp_path, examples)
        assert "Traceback" not in server.log
