"""What goes over the wire: connections, proxies, certificates and silences. Every server here is the test's own."""

import base64
import contextlib
import gzip
import io
import shutil
import socket
import ssl
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

import lca
from lca.client.transports import proxied
from tests.client.gateway import answer, keep_alive, keep_silent, lose_answer, running_gateway
from tests.needs import require
from tests.redis_servers import wait_until

NO_GRAPHS = b'{"graphs": []}'


@pytest.fixture(autouse=True)
def _no_proxies(monkeypatch):
    for name in "http_proxy", "https_proxy", "all_proxy", "no_proxy", "ssl_cert_file", "ssl_cert_dir":
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.upper(), raising=False)


@pytest.fixture
def remote(monkeypatch):
    """Loopback counts as another machine, so that proxies apply."""
    monkeypatch.setattr(proxied, "_is_loopback", lambda host: False)


def client_ports(gateway):
    return [exchange.client_address[1] for exchange in gateway.seen]


def test_a_connection_is_kept_until_the_other_end_closes_it(connect, gateway):
    with connect(gateway.url, patience=0) as db:
        gateway.expect(*[keep_alive(NO_GRAPHS)] * 3)
        assert db.graphs() == db.graphs() == []
        gateway.seen[0].connection.shutdown(socket.SHUT_RDWR)
        wait_until(lambda: gateway.seen[0].connection.fileno() < 0, "the gateway to close the connection")
        assert db.graphs() == []
    first, second, third = client_ports(gateway)
    assert first == second != third


def test_a_deletion_is_not_repeated_when_a_kept_connection_breaks(gateway, db, graph):
    gateway.expect(keep_alive(NO_GRAPHS), lose_answer)
    db.graphs()
    with pytest.raises(lca.StoreUnavailableError, match="may have been done"):
        graph.delete()
    first, second = client_ports(gateway)
    assert first == second


def test_an_answer_that_a_gateway_compressed_is_read(gateway, db):
    gateway.expect(answer(200, gzip.compress(NO_GRAPHS), content_encoding="gzip"))
    assert db.graphs() == []
    assert "gzip" in gateway.seen[0].headers["Accept-Encoding"]


def test_a_key_or_the_password_in_the_address_is_sent(connect, gateway):
    gateway.expect(*[answer(200, NO_GRAPHS)] * 2)
    with connect(gateway.url.replace("//", "//me:p%40ss@")) as one, connect(gateway.url, api_key=" clé ") as other:
        assert one.graphs() == other.graphs() == []
    sent = [exchange.headers["Authorization"].encode("latin-1") for exchange in gateway.seen]
    assert sent == [b"Basic " + base64.b64encode(b"me:p@ss"), "Bearer clé".encode()]


def test_a_large_body_arrives_whole(db):
    view = db.create_graph("g", [(v, v + 1) for v in range(0, 40_000, 2)]).view()
    assert view.vertices(range(40_000)).partner.tolist() == [v ^ 1 for v in range(40_000)]


def test_an_upload_that_nobody_reads_ends_at_the_timeout(connect):
    with socket.create_server(("127.0.0.1", 0)) as deaf:
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        with connect(url, timeout=0.2) as db, pytest.raises(lca.StoreUnavailableError, match="client's timeout"):
            db.create_graph("g", io.BytesIO(bytes(2**25)))


def test_an_error_of_the_progress_function_is_not_the_connections(db):
    def progress(*_):
        raise BrokenPipeError("the terminal has gone")

    with pytest.raises(BrokenPipeError, match="terminal"):
        db.create_graph("g", io.BytesIO(b"1 2\n" * 2**19), progress=progress)


def test_closing_a_client_ends_the_calls_that_wait(connect, gateway):
    gateway.expect(keep_silent)
    with ThreadPoolExecutor(1) as pool, connect(gateway.url) as db:
        waiting = pool.submit(db.graphs)
        wait_until(lambda: gateway.seen, "the request")
        db.close()
        assert "closed" in str(waiting.exception(30))


def test_an_async_client_that_is_never_closed_leaves_in_silence(empty_service):
    program = "import asyncio, sys, lca; db = lca.AsyncClient(sys.argv[1]); [asyncio.run(db.graphs()) for _ in 'abc']"
    finished = subprocess.run([sys.executable, "-c", program, empty_service()], capture_output=True, text=True)
    assert (finished.returncode, finished.stderr) == (0, "")


@pytest.mark.parametrize("variable", ["HTTP_PROXY", "all_proxy"])
def test_another_machine_is_reached_through_the_proxy(connect, gateway, empty_service, monkeypatch, remote, variable):
    monkeypatch.setenv(variable, gateway.url)
    with connect(url := empty_service()) as db:
        gateway.expect()
        graph = db.create_graph("g", [("a b&c", "é+")])
        graph.edit(add=[(1, 2)])
        view = graph.view()
        assert view.vertex("a b&c").partner == "é+"
        assert next(view.changes(follow=True)).added == [(1, 2)]
    assert len(gateway.seen) == 5
    assert all(exchange.path.startswith(f"{url}/v1/") for exchange in gateway.seen)


@pytest.mark.parametrize("exempt", ["*", "other.invalid, 127.0.0.1", "http://127.0.0.1"])
def test_no_proxy_exempts_a_machine(connect, gateway, empty_service, monkeypatch, remote, exempt):
    monkeypatch.setenv("HTTP_PROXY", gateway.url)
    monkeypatch.setenv("NO_PROXY", exempt)
    with connect(empty_service()) as db:
        gateway.expect()
        assert (db.graphs(), gateway.seen) == ([], [])


@pytest.mark.parametrize(
    ("exempt", "is_direct"),
    [
        ("", False),
        ("shop.invalid", True),
        (".shop.invalid", True),
        ("hop.invalid", False),
        (".lca.shop.invalid", False),
    ],
)
def test_a_name_in_no_proxy_covers_the_names_under_it(monkeypatch, exempt, is_direct):
    monkeypatch.setenv("HTTP_PROXY", "http://proxy.invalid")
    monkeypatch.setenv("NO_PROXY", exempt)
    assert proxied.may_use_proxy(httpx.URL("http://lca.shop.invalid")) != is_direct
    assert not proxied.may_use_proxy(httpx.URL("https://lca.shop.invalid"))


def test_a_proxy_that_cannot_be_used_is_named(connect, gateway, monkeypatch, remote):
    monkeypatch.setenv("HTTP_PROXY", gateway.url.replace("http", "gopher"))
    with pytest.raises(lca.InvalidRequestError, match="HTTP_PROXY"), connect(gateway.url) as db:
        db.graphs()


def make_certificate(path, address):
    """Signed by itself. The file has the key too."""
    words = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=lca"
    options = ["-addext", f"subjectAltName=IP:{address}", "-keyout", path, "-out", path]
    openssl = require(shutil.which("openssl"), "openssl")
    subprocess.run([openssl, *words.split(), *options], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(path)
    return context


@pytest.mark.parametrize(
    ("address", "trusted", "refusal"),
    [
        ("127.0.0.1", "service.pem", None),
        ("127.0.0.1", None, "cannot reach.*CERTIFICATE_VERIFY_FAILED"),
        ("127.0.0.2", "service.pem", "cannot reach.*mismatch"),
        ("127.0.0.1", "absent.pem", "SSL_CERT_FILE cannot be read"),
    ],
)
def test_a_certificate_must_be_trusted_and_name_the_machine(
    connect, empty_service, monkeypatch, tmp_path, address, trusted, refusal
):
    with running_gateway(empty_service(), make_certificate(tmp_path / "service.pem", address)) as gateway:
        if trusted:
            monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / trusted))
        refused = pytest.raises(lca.Error, match=refusal) if refusal else contextlib.nullcontext()
        with refused, connect(gateway.url, patience=0) as db:
            assert db.create_graph("g", [(1, 2)]).edges == 1


def test_a_header_may_be_as_long_as_a_next_with_long_labels(connect, gateway):
    def reply(exchange):
        exchange.begin(200, {"LCA-Next": "n" * 20_000, "Content-Length": str(len(NO_GRAPHS))})
        exchange.wfile.write(NO_GRAPHS)

    with connect(gateway.url, patience=0) as db:
        gateway.expect(reply)
        assert db.graphs() == []
