"""Where a service is, how to reach it, and how long to wait for it."""

import contextlib
import ipaddress
import math
import numbers
from typing import Any

import httpx

from lca import __version__
from lca.errors import InvalidRequestError
from lca.labels import show

CONNECT_SECONDS = 5.0
ANSWER_SECONDS = 300.0
LONG_ANSWER_SECONDS = 7200.0

PATIENCE_SECONDS = 30.0

# With no cap on connections, followers cannot starve queries.
LIMITS = httpx.Limits(max_connections=None, max_keepalive_connections=None)


class Endpoint:
    def __init__(self, url: str, api_key: str | None, timeout: float | None, patience: float) -> None:
        self._url = _parse(url)
        self._headers = {b"User-Agent": f"lca/{__version__}".encode()} | _authorization(api_key)
        self._timeout = None if timeout is None else _seconds("timeout", timeout)
        if self._timeout == 0:
            raise InvalidRequestError("timeout must be more than 0 seconds.")
        if self._url.userinfo and b"Authorization" in self._headers:
            raise InvalidRequestError("a request cannot carry both an API key and the password in the URL. Drop one.")
        self.patience = _seconds("patience", patience)
        self.address = str(self._url.copy_with(userinfo=b"")).rstrip("/")

    def timeout(self, seconds: float) -> httpx.Timeout:
        """The longest silence: `seconds`, unless the user chose."""
        seconds = self._timeout or seconds
        return httpx.Timeout(seconds, connect=min(seconds, CONNECT_SECONDS))

    def connect(self, client: Any, transport: Any) -> Any:
        """An httpx client of the given class."""
        # Redirects are not followed, so an http:// client meets no certificate, and is spared reading the authorities.
        options = {"limits": LIMITS, "verify": self._url.scheme == "https"}
        try:
            # httpx sends even loopback requests to HTTP_PROXY, unless it is given a transport.
            direct = transport(**options) if _is_loopback(self._url.host) else None
            return client(base_url=self._url, headers=self._headers, transport=direct, **options)
        except OSError as error:
            raise InvalidRequestError(f"the certificates in SSL_CERT_FILE cannot be read: {error}.") from error
        except (ImportError, ValueError, httpx.InvalidURL) as error:
            raise InvalidRequestError(
                "the proxy in HTTP_PROXY, HTTPS_PROXY or ALL_PROXY cannot be used. Give an http:// or https:// "
                "proxy, or install httpx[socks] for a SOCKS one."
            ) from error


def _parse(url: str) -> httpx.URL:
    with contextlib.suppress(httpx.InvalidURL, TypeError, ValueError):
        parsed = httpx.URL(url)
        parsed.raw_host.decode().encode("idna")
        if parsed.scheme in ("http", "https") and parsed.host and not parsed.query and 0 <= (parsed.port or 0) < 2**16:
            return parsed.copy_with(fragment=None)
    # What comes before an @ may be a password.
    shown = show(str(url).rpartition("@")[2])
    raise InvalidRequestError(f"{shown} is not the address of a service. Give one like http://127.0.0.1:8000.")


def _authorization(api_key: str | None) -> dict[bytes, bytes]:
    if api_key is None:
        return {}
    if not isinstance(api_key, str) or not api_key.strip().isprintable():
        raise InvalidRequestError("the API key must be one line of text.")
    return {b"Authorization": b"Bearer " + api_key.strip().encode()} if api_key.strip() else {}


def _seconds(name: str, value: float) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 <= value < math.inf:
        raise InvalidRequestError(f"{name} must be a number of seconds, not {show(value)}.")
    return float(value)


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
