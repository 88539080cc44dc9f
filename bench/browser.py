"""Drives `oscillon-view` in headless Chromium, for its benchmark and its tests."""

import os
import shutil
import subprocess
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

# A container's /dev/shm is often too small for a page.
_FLAGS = ("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
          "--disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1500,1100").split()
PATIENCE_SECONDS = 120
#: Calls back once nothing matches the selector, and that state has been painted.
_UNTIL_NONE = """
const [selector, done] = arguments;
const check = () => {
  if (document.querySelector(selector)) return;
  observer.disconnect();
  requestAnimationFrame(() => setTimeout(done));
};
const observer = new MutationObserver(check);
observer.observe(document, { subtree: true, attributeFilter: ["aria-busy", "class"] });
check();
"""


class NoBrowser(Exception):
    """Something that is needed to drive one is not installed."""


@contextmanager
def chromium() -> Iterator[Any]:
    """A driver of Selenium's."""
    try:
        from selenium import webdriver
        from selenium.webdriver.chrome.service import Service
    except ImportError as error:
        raise NoBrowser("the Python package selenium is not installed") from error
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    driver = shutil.which("chromedriver")
    if not (browser and driver):
        raise NoBrowser("chromium and chromedriver must be on PATH")
    options: Any = webdriver.ChromeOptions()
    options.binary_location = browser
    # Chromium refuses to start its sandbox as root.
    for flag in _FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "WARNING"})
    with webdriver.Chrome(service=Service(driver), options=options) as page:
        page.set_script_timeout(PATIENCE_SECONDS)
        yield page


@contextmanager
def serving(command: Sequence[object],
            environment: Mapping[str, str] | None = None) -> Iterator[tuple[str, int]]:
    """The address that the viewer printed, and the id of its process."""
    words = [*map(str, command), "--no-browser"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, env=environment) as process:
        try:
            assert process.stdout
            if not (address := process.stdout.readline().strip()):
                raise ChildProcessError("oscillon-view printed no address")
            yield address, process.pid
        finally:
            process.terminate()


def settle(page: Any, unfinished: str = "[aria-busy=true]") -> None:
    """Waits until every panel has drawn its whole answer, or else until nothing matches this selector."""
    page.execute_async_script(_UNTIL_NONE, unfinished)
