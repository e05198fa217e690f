"""Running the service: the address, the workers, the log and the way out."""

import contextlib
import errno
import gc
import ipaddress
import logging
import multiprocessing
import os
import signal
import socket
import sys
import threading
from collections.abc import Callable
from functools import partial
from typing import Any

import uvicorn
from fastapi import FastAPI
from uvicorn.config import STARTUP_FAILURE
from uvicorn.supervisors import Multiprocess

from lca.engine.database import Database
from lca.errors import InvalidRequestError, StoreUnavailableError
from lca.labels import show
from lca.settings import usable_cores

from .main import create_app
from .protocol import LimitedHttpProtocol
from .service import open_database
from .settings import ServerSettings
from .shared_counters import CountersFile, new_counters_file

logger = logging.getLogger("lca.server")

# How long a heavy thread may keep the GIL from the event loop. Python's default is 5 ms.
SWITCH_INTERVAL = 0.0001
# The first is more than the objects of the requests under way, which a collection would otherwise all keep.
# The product is Python's own, so a full collection comes as often.
COLLECTOR_THRESHOLDS = 5000, 2, 7

Prepare = Callable[[Database, str], None]


class Supervisor(Multiprocess):
    def keep_subprocess_alive(self) -> None:
        # While this copy of its pipe is open, a worker that dies during a health check is waited for as if only slow.
        for worker in self.processes:
            worker.child_conn.close()
        super().keep_subprocess_alive()

    def terminate_all(self) -> None:
        # While this copy of the socket is open, new clients would wait for workers that no longer accept any.
        for listener in self.sockets:
            listener.close()
        super().terminate_all()


def serve(
    store: str,
    host: str = "127.0.0.1",
    port: int = 8000,
    workers: int = 1,
    allow_open: bool = False,
    prepare: Prepare | None = None,
) -> None:
    """Serve until SIGTERM or SIGINT. Port 0 takes a free port, which the log names.

    `prepare` is first called with the database and the URL, once the port is certain.
    """
    settings = ServerSettings.read(store=str(store), **({"allow_open": True} if allow_open else {}))
    settings = settings.model_copy(update={"allowed_hosts": (*settings.allowed_hosts, host)})
    if workers < 1:
        raise InvalidRequestError(f"--workers must be at least 1, not {workers}.")
    if workers > 1 and settings.store == ":memory:":
        raise InvalidRequestError("workers cannot share the store :memory:. Give a folder, or use one worker.")
    settings = settings.model_copy(update={"threads": settings.threads or max(1, usable_cores() // workers)})
    with _bind(host, port, settings) as listener:
        if workers == 1:
            _run_alone(listener, settings, prepare)
        else:
            _run_workers(listener, settings, workers, prepare)
    logger.info("Stopped")


def _bind(host: str, port: int, settings: ServerSettings) -> socket.socket:
    if not 0 <= port < 2**16:
        raise InvalidRequestError(f"{port} is not a port. Give a number up to 65535.")
    try:
        # IPv4 comes first, where a name has both kinds of address.
        family, kind, protocol, _, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
    except (OSError, UnicodeError):
        raise InvalidRequestError(f"the host {show(host)} is not known. Give an address of this machine.") from None
    if not (ipaddress.ip_address(address[0]).is_loopback or settings.has_keys or settings.allow_open):
        raise InvalidRequestError(
            f"anyone who can reach {host} could read and change every graph. Set LCA_WRITE_KEYS, or pass --allow-open."
        )
    listener = socket.socket(family, kind, protocol)
    try:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
        listener.listen()
    except OSError as error:
        listener.close()
        advice = "Choose another with --port." if error.errno == errno.EADDRINUSE else "Check --host and --port."
        raise InvalidRequestError(f"cannot listen on port {port} of {host}: {error.strerror}. {advice}") from None
    return listener


def _run_alone(listener: socket.socket, settings: ServerSettings, prepare: Prepare | None) -> None:
    with open_database(settings) as db:
        if prepare is not None:
            prepare(db, _url(listener))
        app = _tuned_app(db, settings)
        server = uvicorn.Server(_configure(lambda: app, settings, 1))
        _announce(listener, settings, 1)
        # After a clean stop, uvicorn raises the signal again. This turns that into a plain return.
        before = signal.signal(signal.SIGTERM, signal.default_int_handler)
        with contextlib.suppress(KeyboardInterrupt):
            server.run([listener])
        signal.signal(signal.SIGTERM, before)
    if any(threads.busy for threads in app.state.service.threads()):
        # Python would wait for the threads. The store loses nothing to work that is cut short.
        logger.warning("Stopped with work unfinished (LCA_SHUTDOWN_TIME)")
        os._exit(0)


def _run_workers(listener: socket.socket, settings: ServerSettings, workers: int, prepare: Prepare | None) -> None:
    # A store that cannot be opened gives one plain error here, and a new one is laid out once.
    with open_database(settings) as db:
        if prepare is not None:
            prepare(db, _url(listener))
    with new_counters_file() as counters:
        supervisor = Supervisor(_configure(partial(_worker_app, settings, counters), settings, workers), [listener])
        _announce(listener, settings, workers)
        supervisor.run()
    if any(worker.exitcode == STARTUP_FAILURE for worker in supervisor.processes):
        raise StoreUnavailableError("a worker could not start. The log has the cause.")


def _worker_app(settings: ServerSettings, counters: CountersFile) -> FastAPI:
    threading.Thread(target=_stop_with_parent, daemon=True).start()
    return _tuned_app(None, settings, counters)


def _stop_with_parent() -> None:
    """A worker that outlived a killed supervisor would keep the port from the next server."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)


def _tuned_app(db: Database | None, settings: ServerSettings, counters: CountersFile | None = None) -> FastAPI:
    app = create_app(db, settings, counters)
    sys.setswitchinterval(SWITCH_INTERVAL)
    # A full collection stops every thread, and would spend most of its time on what was imported.
    gc.freeze()
    gc.set_threshold(*COLLECTOR_THRESHOLDS)
    return app


def _configure(factory: Callable[[], FastAPI], settings: ServerSettings, workers: int) -> uvicorn.Config:
    return uvicorn.Config(
        factory,
        factory=True,
        workers=workers,
        http=partial(LimitedHttpProtocol, settings),  # type: ignore[arg-type]
        ws="none",
        lifespan="on",
        log_config=_log_config(settings),
        access_log=False,
        proxy_headers=False,
        server_header=False,
        timeout_keep_alive=settings.idle_time,
        timeout_graceful_shutdown=settings.shutdown_time,
        # A worker that is only slow, on a busy machine, must not be taken for hung and killed.
        timeout_worker_healthcheck=60,
    )


def _log_config(settings: ServerSettings) -> dict[str, Any]:
    level = settings.log_level.upper()
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"plain": {"format": "%(asctime)s %(levelname)s [%(process)d] %(message)s"}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
        "loggers": {
            "lca": {"handlers": ["stderr"], "level": level, "propagate": False},
            "uvicorn": {"handlers": ["stderr"], "level": level, "propagate": False},
        },
    }


def _url(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _announce(listener: socket.socket, settings: ServerSettings, workers: int) -> None:
    scheme, is_url, _ = settings.store.partition("://")
    logger.info(
        "Serving %s (store: %s, workers: %d, keys: %s)",
        _url(listener),
        scheme if is_url else settings.store,  # The rest of a URL may hold a password.
        workers,
        "required" if settings.has_keys else "none",
    )
