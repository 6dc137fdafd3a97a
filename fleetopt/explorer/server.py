"""Bokeh's server, for this machine's own browser alone."""

import asyncio
import re
import secrets
import socket
import sys
import webbrowser
from contextlib import suppress
from functools import partial
from threading import Thread
from typing import Any

from bokeh.resources import Resources
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from bokeh.server.views.static_handler import StaticHandler
from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPHeaders, HTTPServerRequest
from tornado.ioloop import IOLoop
from tornado.web import ErrorHandler, OutputTransform

from fleetopt import InputError, Study
from fleetopt.explorer.choices import Choices, Subject
from fleetopt.explorer.opening import opening_choices
from fleetopt.explorer.page import Page

ADDRESS = "127.0.0.1"
PATHS = re.compile(r"/|/ws|/favicon\.ico|/static/js/bokeh(-widgets)?\.min\.js")
"""Bokeh has more, such as ``/autoload.js``, which hands a session to any site that asks."""
HEADERS = {
    # Bokeh starts from an inline script, and compiles a callback's code in the page.
    "Content-Security-Policy": "default-src 'self'; script-src 'self' 'unsafe-inline' 'unsafe-eval'; "
    "style-src 'unsafe-inline'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
}


def serve(study: Study, port: int, open_browser: bool) -> None:
    """Until Ctrl-C. Port 0 is any free one."""
    try:
        listener = socket.create_server((ADDRESS, port))
    except OSError as error:
        raise InputError(f"--port {port}: it is in use, or not allowed. Give another, or leave it out.") from error
    with listener, suppress(KeyboardInterrupt):
        print("Finding the optimum to start from. Ctrl-C starts from the best design so far.", file=sys.stderr)
        subject = Subject(study)
        asyncio.run(_run(listener, subject, *opening_choices(subject), open_browser))


async def _run(listener: socket.socket, subject: Subject, first: Choices, message: str, open_browser: bool) -> None:
    port, pages = listener.getsockname()[1], set[Page]()
    application = _Application(partial(_open_page, pages, subject, first, message), port)
    http = HTTPServer(application)
    listener.setblocking(False)
    http.add_socket(listener)
    server = BaseServer(IOLoop.current(), application, http)
    server.start()
    print(address := f"http://{ADDRESS}:{port}/", flush=True)
    print("The explorer is at that address. Ctrl-C ends it.", file=sys.stderr)
    if open_browser:  # A browser in the terminal would not return until it is closed.
        Thread(target=webbrowser.open, args=[address], daemon=True).start()
    try:
        await asyncio.Event().wait()
    finally:
        for page in pages:
            page.close()
        server.stop()


def _open_page(pages: set[Page], subject: Subject, first: Choices, message: str, document: Any) -> None:
    pages.add(page := Page(document, subject, first, message))

    def forget(_: object) -> None:
        page.close()
        pages.discard(page)

    document.on_session_destroyed(forget)


class _Application(BokehTornado):
    """Bokeh checks only a WebSocket's origin, and its environment variables can lift that or send a page to a CDN."""

    def __init__(self, open_page: Any, port: int) -> None:
        # A browser leaves out the default port.
        self._hosts = [f"{name}:{port}".removesuffix(":80") for name in (ADDRESS, "localhost")]
        super().__init__(
            lambda document: open_page(document),
            extra_websocket_origins=[f"{name}:{port}" for name in (ADDRESS, "localhost")],
            secret_key=secrets.token_bytes(32),
            sign_sessions=True,
            include_headers=[],
            include_cookies=[],
            transforms=[_Headers],
        )

    def find_handler(self, request: HTTPServerRequest, **kwargs: Any) -> Any:
        if self._is_ours(request.headers) and PATHS.fullmatch(request.path):
            return super().find_handler(request, **kwargs)
        status = 404 if self._is_ours(request.headers) else 403
        return self.get_handler_delegate(request, ErrorHandler, {"status_code": status})

    def _is_ours(self, headers: HTTPHeaders) -> bool:
        """Another site may link to the page, and no more. Host gives away a site that resolves to this machine."""
        host = headers.get("Host", "").lower()
        is_foreign = headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
        return (
            host in self._hosts
            and headers.get("Origin") in (None, f"http://{host}")
            and not (is_foreign and headers.get("Sec-Fetch-Dest") != "document")
        )

    def resources(self, absolute_url: str | bool | None = None) -> Resources:
        return Resources(
            mode="server",
            root_url="/",
            minified=True,
            log_level="warn",
            components=["bokeh", "bokeh-widgets"],
            path_versioner=StaticHandler.append_version,
        )


class _Headers(OutputTransform):
    def transform_first_chunk(
        self, status_code: int, headers: HTTPHeaders, chunk: bytes, finishing: bool
    ) -> tuple[int, HTTPHeaders, bytes]:
        headers.update(HEADERS)
        return status_code, headers, chunk
