"""What the URL of a Redis store says. No message repeats a part of it that could be a password."""

import math
import os
import re
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl, unquote

from lca.errors import InvalidRequestError

DEFAULT_PORT = 6379
DEFAULT_PREFIX = "lca"
TIMEOUT_SECONDS = 5.0
TLS_FILES = ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile")
TLS_OPTIONS = (*TLS_FILES, "ssl_check_hostname")
OPTIONS = ("prefix", "socket_timeout", *TLS_OPTIONS)

_PLACE = re.compile(r"(?P<nodes>[^/?#]+)(?:/(?P<db>[0-9]{0,9}))?(?:\?(?P<query>[^#]*))?")
_NODE = re.compile(r"(?:\[([0-9A-Fa-f:.]+)\]|((?:[A-Za-z0-9_-]{1,63}\.)*[A-Za-z0-9_-]{1,63}\.?))(?::([0-9]{1,5}))?")
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_PREFIX = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.:-]{0,63}")


@dataclass(frozen=True)
class Address:
    """`options` are those of redis-py's clients."""

    nodes: list[tuple[str, int]]
    cluster: bool
    prefix: str
    options: dict[str, Any] = field(repr=False)

    def __str__(self) -> str:
        nodes = ",".join(f"[{host}]:{port}" if ":" in host else f"{host}:{port}" for host, port in self.nodes)
        return f"{'Redis Cluster' if self.cluster else 'Redis'} at {nodes}"


def parse_address(url: str) -> Address:
    scheme, _, rest = url.partition("://")
    tls, cluster = scheme.lower().startswith("rediss"), scheme.lower().endswith("+cluster")
    credentials, _, place = rest.rpartition("@")
    if not (parts := _PLACE.fullmatch(place)):
        raise _wrong("it must look like redis://[[user]:password@]host[:port][/database][?prefix=name]")
    nodes = [_parse_node(node) for node in parts["nodes"].split(",")]
    if len(nodes) > 1 and not cluster:
        raise _wrong("it has several hosts. For a cluster, start it with redis+cluster://")
    query = _parse_query(parts["query"] or "", tls)
    prefix = query.pop("prefix", DEFAULT_PREFIX).removesuffix(":")
    if not _PREFIX.fullmatch(prefix):
        raise _wrong("a prefix has 1 to 64 letters, digits, '_', '-', '.' and ':', and starts with a letter or digit")
    seconds = _parse_seconds(query.pop("socket_timeout", TIMEOUT_SECONDS))
    user, _, password = map(unquote, credentials.partition(":"))
    options = {"username": user or None, "password": password or None, "ssl": tls, **query}
    options |= {"socket_timeout": seconds, "socket_connect_timeout": seconds}
    if db := int(parts["db"] or 0):
        if cluster:
            raise _wrong("a cluster has only database 0. Keep stores apart with ?prefix=name")
        options["db"] = db
    return Address(nodes, cluster, prefix, options)


def _parse_node(node: str) -> tuple[str, int]:
    parts = _NODE.fullmatch(node)
    if not parts or not 0 < (port := int(parts[3] or DEFAULT_PORT)) < 2**16:
        raise _wrong("its host or port cannot be read. Write host:port, with a port up to 65535")
    return parts[1] or parts[2], port


def _parse_query(query: str, tls: bool) -> dict[str, Any]:
    given: dict[str, Any] = dict(parse_qsl(query, keep_blank_values=True))
    if given.keys() - OPTIONS:
        raise _wrong(f"it has an unknown option. The options are {', '.join(OPTIONS)}")
    if not tls and given.keys() & TLS_OPTIONS:
        raise _wrong("it has options for TLS, so it must start with rediss")
    for option in given.keys() & TLS_FILES:
        # redis-py would report it as a failure to connect.
        if "\0" in given[option] or not os.access(given[option], os.R_OK):
            raise _wrong(f"the file that {option} names cannot be read")
    if "ssl_check_hostname" in given:
        given["ssl_check_hostname"] = _parse_flag("ssl_check_hostname", given["ssl_check_hostname"])
    return given


def _parse_flag(option: str, text: str) -> bool:
    if (flag := _FLAGS.get(text.lower())) is None:
        raise _wrong(f"{option} is true or false")
    return flag


def _parse_seconds(text: str | float) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds <= 3600:
        raise _wrong("socket_timeout is a number of seconds, above 0 and up to 3600")
    return seconds


def _wrong(why: str) -> InvalidRequestError:
    return InvalidRequestError(f"the store's URL is wrong: {why}.")
