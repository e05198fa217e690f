"""Starts `lca` commands and Python scripts by forking a process that has done the imports.

Importing takes a second, and most commands a few hundredths of one. The child takes the caller's streams, folder and
environment, so it can stand in a shell's pipe.
"""

import contextlib
import importlib
import json
import os
import signal
import socket
import sys
import tempfile
import traceback
from pathlib import Path

from tests.forks import CONTEXT

# It is run without `site`, and imports next to nothing.
CALLER = """#!{python} -IS
import json, os, socket, sys
caller = socket.socket(socket.AF_UNIX)
caller.connect({address!r})
socket.send_fds(caller, [b"."], [0, 1, 2])
caller.sendall(json.dumps([sys.argv, os.getcwd(), dict(os.environ)]).encode())
caller.shutdown(socket.SHUT_WR)
sys.exit(int(caller.recv(8) or 1))
"""


@contextlib.contextmanager
def warm_programs():
    """Gives a folder for PATH, with the programs `lca` and `warm-python`, which takes a script and its arguments."""
    with tempfile.TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address := f"{folder}/socket")
        listener.listen()
        for name in "lca", "warm-python":
            Path(folder, name).write_text(CALLER.format(python=sys.executable, address=address))
            Path(folder, name).chmod(0o700)
        parent = CONTEXT.Process(target=serve, args=(listener,))
        parent.start()
        listener.close()
        try:
            yield folder
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(parent.pid, signal.SIGKILL)
            parent.kill()
            parent.join()


def serve(listener):
    os.setsid()
    for module in "lca.app.cli", "lca.client.database", "lca.formats.answer_files", "lca.sensitivity":
        importlib.import_module(module)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while True:
        with listener.accept()[0] as caller:
            if not os.fork():
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                caller.sendall(b"%d" % run_for(caller))
                os._exit(0)


def run_for(caller):
    for number, stream in enumerate(socket.recv_fds(caller, 1, 3)[1]):
        os.dup2(stream, number)
        os.close(stream)
    sys.stdin, sys.stdout, sys.stderr = (open(number, mode, closefd=False) for number, mode in enumerate("rww"))  # noqa: SIM115
    sys.argv, folder, environment = json.load(caller.makefile())
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    try:
        if Path(sys.argv[0]).name == "lca":
            return sys.modules["lca.app.cli"].main()
        del sys.argv[0]
        exec(sys.argv[0], {"__name__": "__main__"})
        return 0
    except BaseException:
        traceback.print_exc()
        return 1
    finally:
        sys.stdout.flush()
        sys.stderr.flush()
