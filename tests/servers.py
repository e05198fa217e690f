"""Real server processes, on free loopback ports."""

import contextlib
import os
import re
import signal
import ssl
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import httpx

from tests.forks import ForkedProgram

ROOT = Path(__file__).parent.parent
# The servers speak plain HTTP, and httpx would take a tenth of a second to load certificates for each client.
NO_CERTIFICATES = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
SERVE = (
    "import sys; from lca.app.server.serve import serve; "
    "serve(sys.argv[1], port=int(sys.argv[2]), workers=int(sys.argv[3]))"
)


@dataclass
class Server:
    process: subprocess.Popen | ForkedProgram
    log_file: Path
    port: int = 0

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    @property
    def log(self):
        return self.log_file.read_text(errors="replace")

    def kill(self):
        """SIGKILL, for the workers too."""
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


@contextlib.contextmanager
def running_server(store, *, workers=1, port=None, env=None, fresh=False):
    """A server over `store`. `env` adds to its environment, from which the caller's own settings are left out.

    In a test, a server with one worker is a fork, unless it must be a `fresh` interpreter.
    """
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("LCA_")}
    with tempfile.TemporaryDirectory(prefix="lca-server-") as folder:
        (log_file := Path(folder, "log")).touch()
        arguments = [str(store), str(port or 0), str(workers)]
        env = {**inherited, "PYTHONPATH": str(ROOT), "TMPDIR": folder, **(env or {})}
        if fresh or workers > 1 or "PYTEST_VERSION" not in env:
            with log_file.open("wb") as log:
                streams = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
                words = [sys.executable, "-c", SERVE, *arguments]
                process = subprocess.Popen(words, env=env, start_new_session=True, **streams)
        else:
            process = ForkedProgram(SERVE, arguments, env, log_file)
        server = Server(process, log_file)
        try:
            _wait_until_ready(server, workers)
            yield server
        finally:
            process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(20)
            server.kill()


def _wait_until_ready(server, workers):
    deadline = time.monotonic() + 120
    while server.log.count("Application startup complete") < workers:
        if server.process.poll() is not None or time.monotonic() > deadline:
            raise RuntimeError(f"the server did not start:\n{server.log}")
        time.sleep(0.02)
    server.port = int(re.search(r"Serving http://127\.0\.0\.1:(\d+)", server.log)[1])
    httpx.get(f"{server.url}/health", timeout=60, trust_env=False, verify=NO_CERTIFICATES)
