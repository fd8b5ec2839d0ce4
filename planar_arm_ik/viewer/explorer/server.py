"""Serve the page, and a WebSocket for each open copy of it."""

from __future__ import annotations

import asyncio
import json
import signal
import socket
import threading
import webbrowser
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from aiohttp import WSCloseCode, WSMessage, web

from ...errors import PlanarArmError
from .guard import (
    HEADERS,
    MAX_CONNECTIONS,
    MAX_HEADER_BYTES,
    MAX_MESSAGE_BYTES,
    RateLimit,
    guard,
    token_for,
)
from .requests import Message
from .session import REQUESTS, SLOW_REQUESTS, Session

DEFAULT_PORT = 8765
#: Requests are served at most this often. Of those that wait, the newest of each kind wins.
_FRAME = 1 / 120
#: Every page's slow requests queue here, so that they never take the threads of the quick ones.
_SLOW_LANE = ThreadPoolExecutor(1, 'slow_lane')
_PAGE = Path(__file__).parents[1] / 'page'
_TYPES = {
    '.html': 'text/html',
    '.css': 'text/css',
    '.js': 'text/javascript',
    '.svg': 'image/svg+xml',
}


def make_app(new_session: Callable[[], Session], host: str, token: str) -> web.Application:
    """Return the application, with every route behind the guard."""
    files = {path.name: path for path in _PAGE.iterdir() if path.suffix in _TYPES}
    sockets: set[web.WebSocketResponse] = set()

    async def page(request: web.Request) -> web.Response:
        if (path := files.get(request.match_info['name'] or 'index.html')) is None:
            raise web.HTTPNotFound
        return web.Response(
            body=path.read_bytes(), content_type=_TYPES[path.suffix], headers=HEADERS
        )

    async def connect(request: web.Request) -> web.WebSocketResponse:
        if len(sockets) >= MAX_CONNECTIONS:
            raise web.HTTPServiceUnavailable(text=f'{MAX_CONNECTIONS} pages are open; close one.\n')
        ws = web.WebSocketResponse(max_msg_size=MAX_MESSAGE_BYTES, heartbeat=10, compress=False)
        sockets.add(ws)
        try:
            await ws.prepare(request)
            await _converse(ws, new_session())
        finally:
            sockets.discard(ws)
        return ws

    async def close_all(_: web.Application) -> None:
        await asyncio.gather(*(ws.close(code=WSCloseCode.GOING_AWAY) for ws in list(sockets)))

    app = web.Application(
        middlewares=[guard(host, token)],
        client_max_size=MAX_MESSAGE_BYTES,
        handler_args={'max_field_size': MAX_HEADER_BYTES},
    )
    app.add_routes([web.get('/ws', connect), web.get('/{name:.*}', page)])
    app.on_shutdown.append(close_all)  # type: ignore[arg-type]  # as aiohttp 3.8 types it
    return app


def serve(new_session: Callable[[], Session], host: str, port: int | None, browse: bool) -> None:
    """Print the URL, and serve until SIGINT or SIGTERM."""
    listener, token = _listen(host, port), token_for(host)
    name = socket.gethostname() if host in ('0.0.0.0', '::', '') else host
    url = f'http://{f"[{name}]" if ":" in name else name}:{listener.getsockname()[1]}/'
    url += f'?token={token}' if token else ''

    def announce(_: str) -> None:
        print(f'The explorer is at {url}', flush=True)
        if browse:  # a text browser would not return
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()

    web.run_app(
        make_app(new_session, host, token), sock=listener, print=announce, shutdown_timeout=1
    )
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # a second Ctrl-C must not cut the clean-up short


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ':' in host else socket.AF_INET
    if port is None:
        with suppress(OSError):
            return socket.create_server((host, DEFAULT_PORT), family=family)
    try:
        return socket.create_server((host, port or 0), family=family)
    except OSError as error:
        raise PlanarArmError(
            f'cannot listen on {host}, port {port or 0}: {error.strerror}; '
            'choose another --port or --host'
        ) from None


async def _converse(ws: web.WebSocketResponse, session: Session) -> None:
    waiting: dict[str, Message] = {}
    worker = asyncio.create_task(_work(ws, session, waiting))
    rate = RateLimit()
    try:
        async for message in ws:
            if not rate.allows():
                await ws.close(code=WSCloseCode.POLICY_VIOLATION, message=b'too many messages')
            elif request := _parsed(message):
                waiting[request['type']] = request
            elif not ws.closed:
                problem = f'a request is a JSON object whose type is one of {", ".join(REQUESTS)}'
                await ws.send_json({'type': 'error', 'message': problem})
    finally:
        worker.cancel()
        session.close()


def _parsed(message: WSMessage) -> Message | None:
    with suppress(ValueError, TypeError, KeyError, RecursionError):
        request = json.loads(message.data, parse_int=float)
        if request['type'] in REQUESTS:
            return dict(request)
    return None


async def _work(ws: web.WebSocketResponse, session: Session, waiting: dict[str, Message]) -> None:
    """Serve the waiting requests off the event loop, and keep the page sure of the connection."""
    loop = asyncio.get_running_loop()
    slow: asyncio.Future[Message] | None = None  # one at a time, the oldest kind first
    try:
        await ws.send_json(await asyncio.to_thread(session.greeting))
        spoke = loop.time()
        while True:
            quick = [waiting.pop(k) for k in REQUESTS if k in waiting and k not in SLOW_REQUESTS]
            replies = [await asyncio.to_thread(session.handle, request) for request in quick]
            if slow and slow.done():
                replies.append(slow.result())
                slow = None
            if not slow and (kind := next((k for k in waiting if k in SLOW_REQUESTS), None)):
                slow = loop.run_in_executor(_SLOW_LANE, session.handle, waiting.pop(kind))
            if session.has_news:
                replies += await asyncio.to_thread(session.news)
            for reply in replies or [{'type': 'alive'}] * (loop.time() - spoke > 1):
                await ws.send_json(reply)
                spoke = loop.time()
            await asyncio.sleep(_FRAME)
    except ConnectionError:
        pass
    finally:
        if slow:
            slow.cancel()
        await ws.close()
