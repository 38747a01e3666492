"""The workbench over HTTP, for this computer alone.

Every address begins with a secret token. It is no cookie, since browsers send those to every port
of a host. Host and Origin are checked, so that no other site can reach it through the browser.
"""

from __future__ import annotations

import asyncio
import json
import logging
import secrets
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from importlib import resources
from typing import Any

from tornado import web

from hfpath.report.workbench import request_modules  # noqa: F401  (enters their requests)
from hfpath.report.workbench.bench_session import BenchSession
from hfpath.report.workbench.dropped_files import LARGEST_UPLOAD
from hfpath.report.workbench.requests import REQUESTS, Call

LOOPBACK = "127.0.0.1"
LARGEST_SETTINGS = 2**18
LARGEST_REQUEST = LARGEST_UPLOAD * 4 // 3 + LARGEST_SETTINGS  # with a file in base 64

_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
_HEADERS = {
    # Drawings carry styles of their own. No script does.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "style-src 'self' 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def _assets() -> dict[str, bytes]:
    """All that is ever served from disk, read once. Drawings have the report's styles."""
    own, report = (
        sorted((resources.files(f"hfpath.report.{name}") / "assets").iterdir(), key=str)
        for name in ("workbench", "html")
    )
    # The page's own come after the report's, and those of its panels last.
    own.sort(key=lambda file: file.name != "workbench.css")
    styles = b"\n".join(file.read_bytes() for file in report + own if file.name.endswith(".css"))
    return {file.name: file.read_bytes() for file in own} | {"styles.css": styles}


@dataclass
class ServedBench:
    """Slow jobs have a thread of their own, so that the curves go on following."""

    session: BenchSession
    port: int
    token: str = field(default_factory=lambda: secrets.token_urlsafe(24))
    assets: dict[str, bytes] = field(default_factory=_assets)
    quick: ThreadPoolExecutor = field(default_factory=lambda: ThreadPoolExecutor(1))
    slow: ThreadPoolExecutor = field(default_factory=lambda: ThreadPoolExecutor(1))

    def application(self) -> web.Application:
        # A log of requests would hold the token.
        return web.Application([(r".*", _Handler, {"bench": self})], log_function=lambda _: None)


@web.stream_request_body
class _Handler(web.RequestHandler):
    def initialize(self, bench: ServedBench) -> None:
        self._bench, self._name, self._body = bench, "", bytearray()

    def set_default_headers(self) -> None:
        self.clear_header("Server")
        for name, value in _HEADERS.items():
            self.set_header(name, value)

    def prepare(self) -> None:
        """Before any of the body is read."""
        headers, bench = self.request.headers, self._bench
        # Browsers leave out port 80, which is HTTP's own.
        hosts = [f"{name}:{bench.port}".removesuffix(":80") for name in (LOOPBACK, "localhost")]
        host = headers.get("Host", "").removesuffix(":80")
        origin = headers.get("Origin", f"http://{host}").removesuffix(":80")
        token, slash, self._name = self.request.path[1:].partition("/")
        if host not in hosts or origin != f"http://{host}":
            self._refuse(403, "Only the workbench's own page may ask.")
        if not (secrets.compare_digest(token.encode(), bench.token.encode()) and slash):
            self._refuse(403, "Open the whole address that hfpath printed.")
        size = headers.get("Content-Length", "0")
        large = self._name in REQUESTS and REQUESTS[self._name].large
        most = LARGEST_REQUEST if large else LARGEST_SETTINGS
        most = LARGEST_UPLOAD if self._name == "upload" else most
        if "Transfer-Encoding" in headers or not size.isdecimal() or int(size[:20]) > most:
            self._refuse(413, f"A request states its length, which is at most {most} bytes.")

    def _refuse(self, status: int, reason: str) -> None:
        self.set_status(status)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        raise web.Finish(reason)

    def data_received(self, chunk: bytes) -> None:
        self._body += chunk

    def get(self) -> None:
        session, name = self._bench.session, self._name or "workbench.html"
        if name == "stamp":
            self._answer({"stamp": session.stamp()})
        elif name == "start":
            self._answer(session.start())
        elif name in self._bench.assets:
            self.set_header("Content-Type", f"{_TYPES[name.rpartition('.')[2]]}; charset=utf-8")
            self.write(self._bench.assets[name])
        else:
            self._refuse(404, "The workbench serves no other file.")

    async def post(self) -> None:
        if self._name not in REQUESTS:
            self._refuse(404, "The workbench does nothing of that name.")
        call = Call(bytes(self._body), self.get_query_argument("name", ""))
        pool = self._bench.slow if REQUESTS[self._name].slow else self._bench.quick
        answering = self._bench.session.answer
        try:
            answer = await asyncio.get_running_loop().run_in_executor(
                pool, answering, self._name, call
            )
        except Exception as error:
            logging.getLogger("hfpath").exception("The workbench failed.")
            answer = {"error": f"hfpath failed ({error!r}). Its terminal has the details."}
        self._answer(answer)

    def _answer(self, answer: dict[str, Any]) -> None:
        self.set_header("Content-Type", "application/json")
        self.write(json.dumps(answer))
