"""The headers that tell a browser what it may do with an answer."""

import base64
import hashlib
import re

CSP_HEADER = b"content-security-policy"
# These keep another origin's page from loading an answer as a script or an image.
CROSS_ORIGIN_HEADERS = [(b"x-content-type-options", b"nosniff"), (b"cross-origin-resource-policy", b"same-origin")]
# plotly and Swagger UI write styles into the page, and draw some images as data.
DEFAULT_CSP = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)

Headers = list[tuple[bytes, bytes]]


def with_security_headers(headers: Headers) -> Headers:
    """An answer's headers, with the default Content-Security-Policy unless it has its own."""
    has_csp = any(name == CSP_HEADER for name, _ in headers)
    return [*headers, *CROSS_ORIGIN_HEADERS, *([] if has_csp else [(CSP_HEADER, DEFAULT_CSP.encode())])]


def csp_for_page(page: bytes) -> str:
    """The default Content-Security-Policy, which also allows this page's inline scripts. They must be our own."""
    digests = [hashlib.sha256(script).digest() for script in re.findall(rb"<script>(.*?)</script>", page, re.DOTALL)]
    sources = [f"'sha256-{base64.b64encode(digest).decode()}'" for digest in digests]
    return f"{DEFAULT_CSP}; script-src 'self' {' '.join(sources)}"
