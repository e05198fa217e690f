"""The headers that tell a browser what it may do with an answer."""

import base64
import hashlib
import re

CONTENT_POLICY = b"content-security-policy"
# These keep another origin's page from loading an answer as a script or an image.
GUARDS = [(b"x-content-type-options", b"nosniff"), (b"cross-origin-resource-policy", b"same-origin")]
# plotly and Swagger UI write styles into the page, and draw some images as data.
POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)

Headers = list[tuple[bytes, bytes]]


def guarded(headers: Headers) -> Headers:
    """An answer's headers, with the policy unless it has its own."""
    has_policy = any(name == CONTENT_POLICY for name, _ in headers)
    return [*headers, *GUARDS, *([] if has_policy else [(CONTENT_POLICY, POLICY.encode())])]


def policy_for(page: bytes) -> str:
    """The policy, with leave to run the inline scripts of a page that holds no user's text."""
    digests = [hashlib.sha256(script).digest() for script in re.findall(rb"<script>(.*?)</script>", page, re.DOTALL)]
    sources = [f"'sha256-{base64.b64encode(digest).decode()}'" for digest in digests]
    return f"{POLICY}; script-src 'self' {' '.join(sources)}"
