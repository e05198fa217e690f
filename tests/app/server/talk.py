"""Talking to a test's own server: through httpx, or byte by byte."""

import contextlib
import http.client
import json
import socket
import time

import httpx
import pyarrow as pa
from prometheus_client.parser import text_string_to_metric_families

from tests.servers import NO_CERTIFICATES

ARROW = "application/vnd.apache.arrow.stream"


def connect(server, key=None):
    headers = {"Authorization": f"Bearer {key}"} if key else {}
    return httpx.Client(base_url=server.url, headers=headers, timeout=60, trust_env=False, verify=NO_CERTIFICATES)


def ok(response, status=200):
    assert response.status_code == status, response.text
    return response.json()


def refused(response, status, code):
    """The `detail` of a problem document."""
    problem = ok(response, status)
    assert response.headers["content-type"] == "application/problem+json"
    assert (problem["status"], problem["code"]) == (status, code), problem
    return problem["detail"]


def load(client, path, edges):
    return ok(client.put(path, json={"edges": list(edges)}), 201)


def pairs(elements):
    return {frozenset(element) for element in elements}


def arrow_stream(table, **options):
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
        writer.write_table(table)
    return sink.getvalue().to_pybytes()


def post_arrow(client, path, table, **options):
    return client.post(path, content=arrow_stream(table, **options), headers={"Content-Type": ARROW})


def metrics(client):
    """Each sample, under its name and the values of its labels."""
    families = text_string_to_metric_families(client.get("/metrics").text)
    return {
        (sample.name, *(sample.labels[name] for name in sorted(sample.labels))): sample.value
        for family in families
        for sample in family.samples
    }


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.05)


@contextlib.contextmanager
def following(client, view, since=None, **headers):
    """The events of a view's feed, each as a dict of its fields. A comment has the field ""."""

    def events(response):
        fields = {}
        for line in response.iter_lines():
            if line:
                name, _, value = line.partition(": ")
                fields[name] = json.loads(value) if name == "data" else value
            else:
                yield fields
                fields = {}

    params = {} if since is None else {"since": since}
    with client.stream(
        "GET", f"{view}/changes", params=params, headers={"Accept": "text/event-stream", **headers}
    ) as r:
        assert r.status_code == 200, r.read()
        assert r.headers["content-type"].startswith("text/event-stream")
        yield events(r)


def next_with(field, events):
    deadline = time.monotonic() + 60
    while field not in (event := next(events)):
        assert time.monotonic() < deadline, f"no event had {field!r}"
    return event


class Wire(contextlib.AbstractContextManager):
    """One connection, for requests that a client library would not send, or would not leave half sent."""

    def __init__(self, server):
        self.socket = socket.create_connection(("127.0.0.1", server.port), timeout=60)

    def __exit__(self, *_):
        self.socket.close()

    def send(self, data):
        self.socket.sendall(data.encode() if isinstance(data, str) else data)
        return self

    def head(self, method, path, *headers):
        return self.send("\r\n".join([f"{method} {path} HTTP/1.1", "Host: localhost", *headers, "", ""]))

    def begin_body(self, method, path, length):
        """Returns once the route asks for the body, which it does when it has its place."""
        self.head(method, path, f"Content-Length: {length}", "Expect: 100-continue")
        expected = b"HTTP/1.1 100 Continue\r\n\r\n"
        assert self.socket.recv(len(expected), socket.MSG_WAITALL) == expected
        return self

    def answer(self, method=None):
        with http.client.HTTPResponse(self.socket, method=method) as response:
            response.begin()
            return httpx.Response(response.status, headers=response.getheaders(), content=response.read())

    def is_closed(self):
        try:
            return self.socket.recv(1) == b""
        except ConnectionResetError:
            return True
