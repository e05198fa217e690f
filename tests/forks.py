"""Processes that start at once, because each is a fork of one that has done the imports."""

import multiprocessing
import os
import subprocess
import sys
import tempfile

CONTEXT = multiprocessing.get_context("forkserver")
CONTEXT.set_forkserver_preload(
    [
        *("lca.engine.database", "lca.formats.read", "lca.store.redis.store", "lca.app.server.serve"),
        *("pandas", "pyarrow.compute", "pytest", "tests.forks", "tests.store.test_processes"),
    ]
)


class ForkedProgram:
    """As `subprocess.Popen` of `python -c`, in a session of its own, with all its output going to `log_file`."""

    def __init__(self, code, arguments, env, log_file):
        self._process = CONTEXT.Process(target=_run, args=(code, arguments, env, log_file))
        self._process.start()
        self.pid, self.kill, self.terminate = self._process.pid, self._process.kill, self._process.terminate

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired("python", timeout)
        return self.poll()

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)


def _run(code, arguments, env, log_file):
    os.setsid()
    os.environ.clear()
    os.environ.update(env)
    sys.argv, tempfile.tempdir = ["-c", *arguments], None
    with log_file.open("ab") as log:
        os.dup2(log.fileno(), 1)
        os.dup2(log.fileno(), 2)
    exec(code, {})
