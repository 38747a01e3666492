"""Headless Firefox, driven by Marionette. It is found on PATH, and never downloaded."""

import contextlib
import gc
import shutil
import socket

from marionette_driver.marionette import Marionette


class Firefox(Marionette):
    """With the two calls that Selenium names otherwise."""

    def get(self, url):
        self.navigate(url)

    def set_script_timeout(self, seconds):
        self.timeout.script = seconds


@contextlib.contextmanager
def start(folder):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    assert program, "Firefox is not on PATH (Debian: firefox-esr)"
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    driver = Firefox(
        bin=program,
        port=port,
        headless=True,
        workspace=str(folder),
        gecko_log=str(folder / "firefox.log"),
        prefs={"network.dns.disabled": True},  # it asks nothing of any other computer
    )
    try:
        driver.start_session()
        driver.set_window_rect(width=1366, height=850)
        yield driver
    finally:
        driver.cleanup()
        driver.instance = None
        gc.collect()  # its profiles cannot clean up after themselves once Python is ending
