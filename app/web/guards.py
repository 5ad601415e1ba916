"""Whom the server answers, and what its page may load."""

from __future__ import annotations

from flask import Response, abort, request

LOOPBACK = "127.0.0.1"
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def refuse_strangers() -> None:
    """Another site can aim its own name at loopback, or post to us from its own page."""
    port = request.environ["SERVER_PORT"]
    host = request.headers.get("Host", "").lower()
    if (host if ":" in host else f"{host}:80") not in (f"{LOOPBACK}:{port}", f"localhost:{port}"):
        abort(403, f"This page is served only as http://{LOOPBACK}:{port}/.")
    is_ours = request.headers.get("Origin") in (None, f"http://{host}")
    is_from_elsewhere = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
    is_link = request.method == "GET" and request.headers.get("Sec-Fetch-Dest") == "document"
    if not is_ours or (is_from_elsewhere and not is_link):
        abort(403, "Requests from other pages are refused.")


def confine(response: Response) -> Response:
    response.headers.update(HEADERS)
    return response
