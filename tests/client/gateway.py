"""A proxy before a real service, which does to each request what a test has planned for it."""

import contextlib
import json
import threading
from collections import deque
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx


class Gateway(ThreadingHTTPServer):
    """Each request takes the next of `plan`. When there is none, it is passed on."""

    def __init__(self, target, tls):
        super().__init__(("127.0.0.1", 0), Exchange)
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.server_port}"
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.upstream = httpx.Client(base_url=target, timeout=60, trust_env=False, verify=False)
        self.plan, self.seen = deque(), []

    def expect(self, *plan):
        self.seen.clear()
        self.plan = deque(plan)


class Exchange(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def _handle(self):
        self.body = self._read_body()
        self.server.seen.append(self)
        self.close_connection = True
        with contextlib.suppress(ConnectionError, httpx.TransportError):
            (self.server.plan.popleft() if self.server.plan else pass_on)(self)

    do_GET = do_PUT = do_POST = do_DELETE = _handle

    def _read_body(self):
        if "Transfer-Encoding" not in self.headers:
            return self.rfile.read(int(self.headers.get("Content-Length", 0)))
        body = b""
        while size := int(self.rfile.readline(), 16):
            body += self.rfile.read(size + 2)[:-2]
        self.rfile.readline()
        return body

    def forwarded(self):
        headers = {name: value for name, value in self.headers.items() if name != "Transfer-Encoding"}
        return self.server.upstream.stream(self.command, self.path, headers=headers, content=self.body)

    def begin(self, status, headers):
        self.send_response_only(status)
        for name, value in {**headers, "connection": "close"}.items():
            if name != "transfer-encoding":
                self.send_header(name, value)
        self.end_headers()

    def log_message(self, *_):
        pass


def pass_on(exchange):
    with exchange.forwarded() as response:
        exchange.begin(response.status_code, response.headers)
        for chunk in response.iter_raw():
            exchange.wfile.write(chunk)


def lose_answer(exchange):
    """The service does the work, and the client never hears of it."""
    with exchange.forwarded() as response:
        response.read()


def keep_silent(exchange):
    """Until the client goes."""
    exchange.rfile.read(1)


def cut_at(marker, occurrence=1):
    """Ends the answer just after `marker` has come so many times."""

    def cut(exchange):
        with exchange.forwarded() as response:
            exchange.begin(response.status_code, {**response.headers, "content-length": str(2**30)})
            come = b""
            for chunk in response.iter_raw():
                if len(parts := (come := come + chunk).split(marker)) > occurrence:
                    exchange.wfile.write(marker.join(parts[:occurrence]) + marker)
                    return

    return cut


def answer(status, body=b"", **headers):
    def respond(exchange):
        exchange.begin(status, {name.replace("_", "-"): value for name, value in headers.items()})
        exchange.wfile.write(body)

    return respond


def keep_alive(body):
    def respond(exchange):
        exchange.close_connection = False
        exchange.wfile.write(b"HTTP/1.1 200 OK\r\nContent-Length: %d\r\n\r\n%s" % (len(body), body))

    return respond


def problem(status, code, **headers):
    return answer(status, json.dumps({"code": code, "detail": "as planned."}).encode(), **headers)


@contextlib.contextmanager
def running_gateway(target, tls=None):
    with Gateway(target, tls) as gateway, gateway.upstream:
        threading.Thread(target=gateway.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield gateway
        finally:
            gateway.shutdown()
