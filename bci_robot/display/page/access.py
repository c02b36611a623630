"""Who may talk to the server."""

import hmac
import ipaddress
import secrets
import socket
from urllib.parse import urlsplit

from aiohttp import web

_LOOPBACK_NAMES = {"localhost", "127.0.0.1", "::1"}

PAGE_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'"
)
FILE_POLICY = (
    "sandbox; default-src 'none'; img-src data:; style-src 'unsafe-inline'; frame-ancestors 'none'"
)
"""For reports and photos: they may draw, but not run or fetch anything."""
HEADERS = {
    "Content-Security-Policy": PAGE_POLICY,
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


class Access:
    """Refuses other web sites, names that are not this machine's, and a missing token."""

    def __init__(self, listening_on: str, token: str = "") -> None:
        self.token = token or secrets.token_urlsafe(18)
        self._names = _LOOPBACK_NAMES | {listening_on.lower()}
        if not is_loopback(listening_on):
            name = socket.gethostname().lower()
            self._names |= {name, f"{name}.local"}

    def check_site(self, request: web.Request) -> None:
        host = request.headers.get("Host", "")
        local = request.transport.get_extra_info("sockname") if request.transport else None
        if _name_in(host) not in self._names | {local[0] if local else "localhost"}:
            raise web.HTTPForbidden(text="Unknown host. Open the address that bci-robot printed.")
        if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            raise web.HTTPForbidden(text="Other web sites may not use this server.")

    def check_token(self, request: web.Request) -> None:
        given = request.query.get("token", "").encode(errors="replace")
        if not hmac.compare_digest(given, self.token.encode()):
            raise web.HTTPForbidden(text="Wrong token. Open the address that bci-robot printed.")


def _name_in(host: str) -> str | None:
    try:
        parts = urlsplit(f"//{host}")
    except ValueError:
        return None
    return parts.hostname if parts.netloc == host and "@" not in host else None
