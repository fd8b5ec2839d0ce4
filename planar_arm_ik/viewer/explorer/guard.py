"""Who may use the page. It can move a robot, so other sites and other machines may not."""

from __future__ import annotations

import ipaddress
import secrets
import socket
import time
from collections.abc import Awaitable, Callable
from typing import Any
from urllib.parse import urlsplit

from aiohttp import web

Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]

MAX_MESSAGE_BYTES = 32_768
MAX_MESSAGE_RATE = 500  # a second, and as many in a burst
MAX_CONNECTIONS = 16
#: The cookies of every other app on this host come too, and can pass aiohttp's 8 KiB.
MAX_HEADER_BYTES = 2**18
HEADERS = {
    # No other site may frame the page, and so trick a click out of its user.
    'Content-Security-Policy': (
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    'X-Frame-Options': 'DENY',
    'X-Content-Type-Options': 'nosniff',
    'Referrer-Policy': 'no-referrer',
    'Cache-Control': 'no-cache',
}
_COOKIE = 'planar_arm_ik_token'


def token_for(host: str) -> str:
    """Return a new token if binding to this address goes beyond loopback, and else nothing."""
    try:
        is_loopback = ipaddress.ip_address(host).is_loopback
    except ValueError:
        is_loopback = host == 'localhost'
    return '' if is_loopback else secrets.token_urlsafe(24)


def guard(host: str, token: str) -> Any:
    """Return middleware that answers 403 to a foreign Host or Origin, or a missing token."""
    names = {'localhost', '127.0.0.1', '::1', host.lower()}
    if token:
        names |= {socket.gethostname().lower(), f'{socket.gethostname().lower()}.local'}

    @web.middleware
    async def check(request: web.Request, handler: Handler) -> web.StreamResponse:
        authority = request.headers.get('Host', '')
        address, port, *_ = request.get_extra_info('sockname', ('', 0))
        if _hostname(authority) not in (*names, address):
            raise web.HTTPForbidden(text='Foreign Host. Open the URL that the server printed.\n')
        if request.headers.get('Origin') not in (None, f'http://{authority}'):
            raise web.HTTPForbidden(text='Foreign Origin. Open the URL that the server printed.\n')
        cookie = f'{_COOKIE}_{port}'  # a host's ports share their cookies
        offers = request.query.get('token', ''), *_cookie_values(request, cookie)
        if token and not any(o.isascii() and secrets.compare_digest(o, token) for o in offers):
            raise web.HTTPForbidden(text='Wrong token. Open the URL that the server printed.\n')
        response = await handler(request)
        if token and not response.prepared:
            response.set_cookie(cookie, token, httponly=True, samesite='Strict')
        return response

    return check


def _cookie_values(request: web.Request, name: str) -> list[str]:
    """Return every value of one cookie.

    ``request.cookies`` parses other apps' cookies too, and fails or gives up at an odd one.
    """
    cookies = ';'.join(request.headers.getall('Cookie', ())).split(';')
    pairs = (cookie.strip().partition('=') for cookie in cookies)
    return [value for key, _, value in pairs if key == name]


def _hostname(authority: str) -> str | None:
    try:
        parts = urlsplit(f'//{authority}')
        _ = parts.port  # raises unless it is a number
    except ValueError:
        return None
    return parts.hostname if parts.netloc == authority and '@' not in authority else None


class RateLimit:
    """A token bucket for one connection's messages."""

    def __init__(self) -> None:
        self._allowance, self._checked = float(MAX_MESSAGE_RATE), time.monotonic()

    def allows(self) -> bool:
        """Count one message, and return whether it is within the rate."""
        now = time.monotonic()
        earned = (now - self._checked) * MAX_MESSAGE_RATE
        self._allowance, self._checked = min(self._allowance + earned, MAX_MESSAGE_RATE) - 1, now
        return self._allowance >= 0
