"""Signed URLs, which open one preview of a stored model to anyone who has them."""

from __future__ import annotations

import base64
import hmac
import re
from urllib.parse import quote

_PREVIEW = re.compile(r"(.*?)(/v1/assets/[0-9a-fA-F]{64}/preview(?:\?.*)?)", re.DOTALL)


def sign_url(url: str, key: str, *, expires: float | None = None) -> str:
    """The URL, or just the path, of a preview with its signature. `expires` is in seconds since 1970.

    `key` is the server's --url-key; of several with commas between them, the first signs.
    """
    parts = _PREVIEW.fullmatch(url)
    if not parts:
        raise ValueError(f"{url!r} cannot be signed; only /v1/assets/ID/preview can, with any query")
    secret = next(filter(None, (each.strip(" \t\r") for each in re.split("[,\n]", key))), None)
    if not secret:
        raise ValueError("the key is empty; give the server's --url-key")
    for name in ["signature"] if expires is None else ["signature", "expires"]:
        if re.search(f"[?&]{name}=", url):
            raise ValueError(f"the URL has `{name}` already; take it out")
    # A browser escapes spaces, quotes and the like before it sends a URL, which would break the signature.
    target = quote(parts[2], safe="/?&=%+:;@!$()*,")
    if expires is not None:
        target = _with_parameter(target, f"expires={int(expires)}")
    digest = hmac.digest(secret.encode(), target.encode(), "sha256")
    signature = base64.urlsafe_b64encode(digest).decode().rstrip("=")
    return parts[1] + _with_parameter(target, f"signature={signature}")


def _with_parameter(target: str, parameter: str) -> str:
    return target + ("&" if "?" in target else "?") + parameter
