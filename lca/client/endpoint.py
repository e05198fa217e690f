"""Where a service is, how to reach it, and how long to wait for it."""

import base64
import contextlib
import math
import numbers
import ssl
from collections.abc import Mapping
from urllib.parse import quote_plus

import httpx

from lca import __version__
from lca.errors import InvalidRequestError, TooLargeError
from lca.labels import show

ANSWER_SECONDS = 300.0
LONG_ANSWER_SECONDS = 7200.0

PATIENCE_SECONDS = 30.0
MOST_QUERY_BYTES = 65_000


class Endpoint:
    """`origin` is the scheme, host and port. `address` is how a message names the service. `headers` go everywhere."""

    def __init__(self, url: str, api_key: str | None, timeout: float | None, patience: float) -> None:
        parsed = _parse(url)
        self.headers = {"User-Agent": f"lca/{__version__}", "Accept": "*/*", "Accept-Encoding": "gzip, deflate"}
        self.headers |= _authorization(parsed, api_key)
        self._timeout = None if timeout is None else _seconds("timeout", timeout)
        if self._timeout == 0:
            raise InvalidRequestError("timeout must be more than 0 seconds.")
        self.patience = _seconds("patience", patience)
        self.address = str(parsed.copy_with(userinfo=b"")).rstrip("/")
        self.origin = httpx.URL(scheme=parsed.scheme, netloc=parsed.netloc)
        self._prefix = parsed.raw_path.decode().rstrip("/?")

    def silence(self, seconds: float) -> float:
        """The longest silence: `seconds`, unless the user chose."""
        return self._timeout or seconds

    def target(self, path: str, parameters: Mapping[str, object]) -> str:
        """A request's path and query. A parameter that is None is left out, and a list is repeated."""
        try:
            query = "&".join(
                f"{name}={quote_plus(str(item).lower() if isinstance(item, bool) else str(item))}"
                for name, value in parameters.items()
                if value is not None
                for item in (value if isinstance(value, list | tuple) else [value])
            )
        except ValueError:
            raise InvalidRequestError("an option is not valid Unicode, or has too many digits to write down.") from None
        if len(query) > MOST_QUERY_BYTES:
            raise TooLargeError("a label or option is far longer than the limit (LCA_MAX_LABEL_BYTES).")
        return f"{self._prefix}{path}?{query}" if query else self._prefix + path

    def certificates(self) -> ssl.SSLContext | None:
        """Redirects are not followed, so an http:// client meets no certificate, and is spared reading any."""
        if self.origin.scheme == "http":
            return None
        try:
            return httpx.create_ssl_context()
        except OSError as error:
            raise InvalidRequestError(f"the certificates in SSL_CERT_FILE cannot be read: {error}.") from error


def _parse(url: str) -> httpx.URL:
    with contextlib.suppress(httpx.InvalidURL, TypeError, ValueError):
        parsed = httpx.URL(url)
        parsed.raw_host.decode().encode("idna")
        if parsed.scheme in ("http", "https") and parsed.host and not parsed.query and 0 <= (parsed.port or 0) < 2**16:
            return parsed.copy_with(fragment=None)
    # What comes before an @ may be a password.
    shown = show(str(url).rpartition("@")[2])
    raise InvalidRequestError(f"{shown} is not the address of a service. Give one like http://127.0.0.1:8000.")


def _authorization(url: httpx.URL, api_key: str | None) -> dict[str, str]:
    if api_key is not None and not (isinstance(api_key, str) and api_key.strip().isprintable()):
        raise InvalidRequestError("the API key must be one line of text.")
    if key := (api_key or "").strip():
        if url.userinfo:
            raise InvalidRequestError("a request cannot carry both an API key and the password in the URL. Drop one.")
        return {"Authorization": f"Bearer {key}"}
    if url.username or url.password:
        return {"Authorization": f"Basic {base64.b64encode(f'{url.username}:{url.password}'.encode()).decode()}"}
    return {}


def _seconds(name: str, value: float) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 <= value < math.inf:
        raise InvalidRequestError(f"{name} must be a number of seconds, not {show(value)}.")
    return float(value)
