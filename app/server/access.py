"""Who may ask, and who may change things: by key, or without keys by where the request comes from."""

import hashlib
import hmac
import ipaddress
import re
import socket
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from pydantic import SecretStr
from starlette.types import Scope

from lca.errors import ForbiddenError, UnauthorizedError
from lca.labels import show

from .settings import ServerSettings

# Anything not listed needs a key, so that a new route cannot be left open by mistake.
PUBLIC = re.compile(r"/(|health|docs|openapi\.json|favicon\.ico|(static|docs)/.*)")
HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9_.-]+?)\.?)(?::[0-9]*)?")

Headers = Mapping[bytes, bytes]


class Caller(NamedTuple):
    """`key_name` is None unless the request has a named key."""

    may_write: bool
    key_name: str | None = None


READER, WRITER = Caller(may_write=False), Caller(may_write=True)


class Access:
    def __init__(self, settings: ServerSettings) -> None:
        # A key in both lists is a write key, and one that also has a name keeps it.
        self._keys = {_digest(key): READER for key in settings.read_keys}
        self._keys |= {_digest(key): WRITER for key in settings.write_keys}
        self._keys |= {_digest(key): Caller(True, name) for name, key in settings.named_keys.items()}
        self._open = settings.allow_open
        self._names = {
            "localhost",
            "*.localhost",
            *(_host_name(name) or name.lower() for name in settings.allowed_hosts),
        }
        if settings.allow_open:
            self._names.add(socket.gethostname().lower())
        self._answers_to = lru_cache(256)(self._is_own_host)

    def admit(self, scope: Scope) -> Caller:
        """Raise unless the request may go on, and tell whose it is."""
        headers = dict(scope["headers"])
        if self._keys:
            return READER if _is_public(scope) else self._check_key(headers)
        if (host := headers.get(b"host")) is not None and not self._answers_to(host):
            raise ForbiddenError(
                f"a service without keys does not answer to the host name {show(host.decode('latin-1'))}. "
                "Add the name to LCA_ALLOWED_HOSTS, or set LCA_WRITE_KEYS."
            )
        if _is_from_elsewhere(headers) and not _is_link_to_page(scope, headers):
            raise ForbiddenError("a service without keys refuses requests that a page of another origin makes.")
        return WRITER

    def _check_key(self, headers: Headers) -> Caller:
        scheme, _, key = headers.get(b"authorization", b"").partition(b" ")
        if scheme.lower() != b"bearer":
            raise UnauthorizedError(
                "this service needs a key. Send it as the header 'Authorization: Bearer KEY', "
                "as api_key in Python, or in LCA_API_KEY on the command line."
            )
        # Digests are of one length, and every one is compared: the time taken says nothing about any key.
        given = hashlib.sha256(key.strip()).digest()
        found = [caller for known, caller in self._keys.items() if hmac.compare_digest(known, given)]
        if not found:
            raise UnauthorizedError(
                "the key is not one of LCA_WRITE_KEYS or LCA_READ_KEYS, nor an LCA_WRITE_KEY_<NAME>."
            )
        return found[0]

    def _is_own_host(self, header: bytes) -> bool:
        """False for any name that a stranger's DNS could point at this machine."""
        name = _host_name(header.decode("latin-1"))
        if name is None:
            return False
        if name in self._names or any(own[:1] == "*" and name.endswith(own[1:]) for own in self._names):
            return True
        try:
            ipaddress.ip_address(name)
        except ValueError:
            # Only the local network resolves a name without a dot, such as that of a container.
            return self._open and "." not in name
        return True


def _digest(key: SecretStr) -> bytes:
    return hashlib.sha256(key.get_secret_value().encode()).digest()


def _host_name(host: str) -> str | None:
    found = HOST.fullmatch(host.lower())
    return found[1] or found[2] if found else None


def _is_public(scope: Scope) -> bool:
    return PUBLIC.fullmatch(scope["path"].removeprefix(scope.get("root_path", ""))) is not None


def _is_from_elsewhere(headers: Headers) -> bool:
    # Browsers send Sec-Fetch-Site to loopback and over TLS. It stays right behind a proxy that rewrites Host.
    if (site := headers.get(b"sec-fetch-site")) is not None:
        return site not in (b"same-origin", b"none")
    origin = headers.get(b"origin")
    return origin is not None and origin.partition(b"://")[2].lower() != headers.get(b"host", b"?").lower()


def _is_link_to_page(scope: Scope, headers: Headers) -> bool:
    return scope["method"] == "GET" and headers.get(b"sec-fetch-dest") == b"document" and _is_public(scope)
