"""A real PostgreSQL on a free loopback port, a SQLite file, and tables of pairs in either."""

import copy
import itertools
import os
import shutil
import signal
import sqlite3
import subprocess
import tempfile
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from tests.needs import require
from tests.redis_servers import HOST, free_ports, wait_until

PASSWORD = "s3cret-pw"
_names = (f"pairs_{number}" for number in itertools.count())


class Tables:
    """A subclass can `connect`, `execute` a statement and `insert` rows."""

    def create(self, rows, columns="a bigint, b bigint", name=None):
        name = name or next(_names)
        self.execute(f"CREATE TABLE {name} ({columns})")
        self.insert(name, list(rows))
        return name

    def of_graph(self, graph):
        """A vertex without edges is in a row as both ends."""
        kind = "bigint" if all(isinstance(v, int) for v in graph) else "text"
        rows = [*graph.edges(data="weight", default=1), *((v, v, 1) for v in graph if not graph[v])]
        name = self.create(rows, f"a {kind}, b {kind}, weight double precision")
        for column in "ab":
            self.execute(f"CREATE INDEX {name}_{column} ON {name} ({column})")
        return name


class SqliteFile(Tables):
    def __init__(self, path):
        self.path, self.url = path, f"sqlite:///{path}"
        self.execute("PRAGMA journal_mode = WAL")

    @contextmanager
    def connect(self):
        with closing(sqlite3.connect(self.path, isolation_level=None)) as connection:
            connection.execute("PRAGMA synchronous = OFF")
            yield connection

    def execute(self, statement):
        with self.connect() as connection:
            return connection.execute(statement).fetchall()

    def insert(self, name, rows):
        with self.connect() as connection:
            connection.execute("BEGIN")
            for row in rows:
                connection.execute(f"INSERT INTO {name} VALUES ({', '.join('?' * len(row))})", row)
            connection.execute("COMMIT")


class Postgres(Tables):
    """Debian's build. PostgreSQL refuses to run as root, so then it runs as nobody."""

    def __init__(self, folder):
        found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")), *filter(None, [shutil.which("initdb")])]
        self.programs, self.folder = Path(require(found, "PostgreSQL")[0]).resolve().parent, Path(folder)
        self.user = "nobody" if os.geteuid() == 0 else None
        (self.port,), self.process = free_ports(1), None
        self.url = self.url_for("lca")
        if self.user:
            shutil.chown(folder, self.user)
        (self.folder / "password").write_text(PASSWORD)
        (self.folder / "password").chmod(0o644)
        options = ["-U", "lca", "--pwfile", "password", "-A", "password", "-E", "UTF8", "--no-locale", "--no-sync"]
        assert self._run("initdb", "-D", "data", *options).wait() == 0, self.log

    def url_for(self, role, database="postgres"):
        return f"postgresql://{role}:{PASSWORD}@{HOST}:{self.port}/{database}"

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def _run(self, program, *arguments):
        with (self.folder / "log").open("a") as log:
            return subprocess.Popen(
                [self.programs / program, *arguments], cwd=self.folder, user=self.user, stdout=log, stderr=log
            )

    def start(self, **settings):
        settings = {
            "listen_addresses": HOST,
            "port": self.port,
            "unix_socket_directories": "",
            "fsync": "off",
        } | settings
        self.process = self._run("postgres", "-D", "data", *(f"--{name}={value}" for name, value in settings.items()))
        wait_until(self._ready, "PostgreSQL to start")

    def _ready(self):
        """The server writes this file once it has bound its port."""
        assert self.process.poll() is None, self.log
        with suppress(FileNotFoundError):
            words = (self.folder / "data" / "postmaster.pid").read_text().split()
            return words[:1] == [str(self.process.pid)] and words[-1] == "ready"
        return False

    def stop(self):
        if self.process and self.process.poll() is None:
            self.process.send_signal(signal.SIGINT)
            self.process.wait()

    @contextmanager
    def hung(self):
        """The server and all its sessions stand still."""
        sessions = self.execute("SELECT pid FROM pg_stat_activity WHERE application_name = 'lca'")
        processes = [self.process.pid, *(pid for (pid,) in sessions)]
        try:
            for pid in processes:
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGSTOP)
            yield
        finally:
            for pid in processes:
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGCONT)

    def new_database(self, encoding):
        """The same server, with a database in this encoding in place of the usual one."""
        name, other = next(_names), copy.copy(self)
        self.execute(f"CREATE DATABASE {name} ENCODING '{encoding}' TEMPLATE template0")
        other.url = self.url_for("lca", name) + "?client_encoding=utf8"
        return other

    def connect(self):
        import psycopg

        return psycopg.connect(self.url, autocommit=True)

    def execute(self, statement):
        with self.connect() as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else []

    def insert(self, name, rows):
        with self.connect() as connection, connection.cursor().copy(f"COPY {name} FROM STDIN") as copying:
            for row in rows:
                copying.write_row(row)


@contextmanager
def running_postgres(**settings):
    # Not under pytest's own folder, which only its owner may enter.
    with tempfile.TemporaryDirectory(prefix="lca-postgres-") as folder:
        server = Postgres(folder)
        try:
            server.start(**settings)
            yield server
        finally:
            server.stop()


@contextmanager
def running_pgbouncer(postgres, sessions):
    """Gives the URL of a PgBouncer in transaction mode, whose clients share so many sessions of the server."""
    program = require(shutil.which("pgbouncer") or shutil.which("pgbouncer", path="/usr/sbin"), "PgBouncer")
    (port,), folder = free_ports(1), postgres.folder
    settings = {
        "listen_addr": HOST,
        "listen_port": port,
        "unix_socket_dir": "",
        "auth_type": "any",
        "pool_mode": "transaction",
        "default_pool_size": sessions,
        "server_round_robin": 1,
    }
    server = f"postgres = host={HOST} port={postgres.port} user=lca password={PASSWORD}"
    lines = ["[databases]", server, "[pgbouncer]", *(f"{name} = {value}" for name, value in settings.items())]
    (configuration := folder / f"pgbouncer-{port}.ini").write_text("\n".join(lines) + "\n")
    configuration.chmod(0o644)
    log = configuration.with_suffix(".log")

    def is_listening():
        assert process.poll() is None, log.read_text()
        return f"listening on {HOST}:{port}" in log.read_text()

    with log.open("w") as file, subprocess.Popen([program, configuration], user=postgres.user, stderr=file) as process:
        try:
            wait_until(is_listening, "PgBouncer to start")
            yield f"postgresql://lca@{HOST}:{port}/postgres"
        finally:
            process.kill()
