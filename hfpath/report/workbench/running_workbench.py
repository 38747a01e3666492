"""Starting and stopping the workbench."""

from __future__ import annotations

import asyncio
import contextlib
import os
import socket
import sys
import threading
import time
import webbrowser
from concurrent.futures import Future

from tornado.httpserver import HTTPServer
from tornado.netutil import bind_sockets

from hfpath.description.roots import Path
from hfpath.description.xml_files import load
from hfpath.errors import InputError, option, quote
from hfpath.files import FileName
from hfpath.report.workbench.bench_session import BenchSession
from hfpath.report.workbench.local_server import LARGEST_REQUEST, LOOPBACK, ServedBench

_HIGHEST_PORT = 65535
_WAKING = 0.5  # s; Windows takes no Ctrl-C during an endless wait


class Workbench:
    """A workbench that is being served. ``view`` makes it, and a ``with`` block closes it.

    Parameters
    ----------
    path, port
        As for ``view``.

    Attributes
    ----------
    url : str
        The page's address, with its token.
    path : Path
        With the page's last good state and values.

    Examples
    --------
    >>> import hfpath as hf
    >>> with hf.view("examples/bare-line.xml", browser=False, block=False) as workbench:
    ...     len(workbench.path.ports)
    2
    """

    def __init__(self, path: Path | None, port: int = 0) -> None:
        if type(port) is not int or not 0 <= port <= _HIGHEST_PORT:
            raise InputError(f"there is no port {quote(port)}", f"Give 0 to {_HIGHEST_PORT}.")
        session = BenchSession(path)
        try:
            sockets = bind_sockets(port, LOOPBACK, socket.AF_INET)
        except OSError as error:
            session.close()
            raise InputError(
                f"port {port} cannot be used: {error.strerror}",
                f"Give another with {option('port')}, or leave that out.",
            ) from None
        self._bench = ServedBench(session, sockets[0].getsockname()[1])
        self.url = f"http://{LOOPBACK}:{self._bench.port}/{self._bench.token}/"
        self._stop: Future[None] = Future()
        self._thread = threading.Thread(
            target=lambda: asyncio.run(self._serve(sockets)), name="hfpath view", daemon=True
        )
        self._thread.start()

    async def _serve(self, sockets: list[socket.socket]) -> None:
        server = HTTPServer(self._bench.application(), max_body_size=LARGEST_REQUEST)
        server.add_sockets(sockets)
        await asyncio.wrap_future(self._stop)
        server.stop()
        await server.close_all_connections()

    @property
    def path(self) -> Path:
        """The path with the last good values and state of the page."""
        return self._bench.session.latest.path

    def close(self) -> None:
        """Stop serving the page, and remove the copies of the files that were dropped on it."""
        if not self._stop.done():
            self._stop.set_result(None)
        self._thread.join()
        for pool in (self._bench.quick, self._bench.slow):
            pool.shutdown(cancel_futures=True)
        self._bench.session.close()

    def __enter__(self) -> Workbench:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Workbench of {self.path.name!r}: {'closed' if self._stop.done() else self.url}>"


def open_browser(workbench: Workbench) -> None:
    """In a thread, since some browsers return only when they are closed."""
    threading.Thread(target=webbrowser.open, args=(workbench.url,), daemon=True).start()


def serve_until_interrupted(workbench: Workbench) -> None:
    with workbench, contextlib.suppress(KeyboardInterrupt):
        while workbench._thread.is_alive():
            time.sleep(_WAKING)
    if workbench._bench.session.recovery.file.exists():
        print("Your unsaved edits are kept, and are offered at the next start.", file=sys.stderr)


def view(
    path: Path | FileName | None = None,
    *,
    port: int = 0,
    browser: bool = True,
    block: bool | None = None,
) -> Workbench:
    """Open the workbench: a local page on which a path is built and edited as its curves follow.

    The page is served to this computer only, and a file is written only when you save.

    Parameters
    ----------
    path : Path or str, optional
        A path, or the name of its file. One that came from a file is read again when that is
        saved. Without one, the page offers a few paths to start from.
    port : int
        The port on 127.0.0.1. By default any that is free.
    browser : bool
        False opens no browser; the address is the ``url`` of what is returned.
    block : bool, optional
        True prints the address and serves until Ctrl-C. False returns at once, and the page is
        served until it is closed or Python ends. By default a script blocks, and a notebook or
        an interactive prompt does not.

    Returns
    -------
    Workbench
        Its ``url`` is the page's address, with the token. Its ``path`` is the ``Path`` with the
        page's last good state and values. ``close()``, or the end of a ``with`` block, stops it.

    Examples
    --------
    >>> import hfpath as hf
    >>> workbench = hf.view(hf.load("examples/book-5-2.xml"), browser=False, block=False)
    >>> workbench.url.startswith("http://127.0.0.1:")
    True
    >>> workbench.close()
    """
    path = load(path) if isinstance(path, str | os.PathLike) else path
    if not (path is None or isinstance(path, Path)):
        raise InputError(
            f"{quote(path)} has no description", "Make one with hfpath.Path, or with hfpath.load."
        )
    workbench = Workbench(path, port)
    if browser:
        open_browser(workbench)
    interactive = hasattr(sys, "ps1") or sys.flags.interactive or "ipykernel" in sys.modules
    if block or (block is None and not interactive):
        print(announcement(workbench), flush=True)
        serve_until_interrupted(workbench)
    return workbench


def announcement(workbench: Workbench) -> str:
    return f"The workbench is at {workbench.url}\nPress Ctrl-C to stop it."
