"""Chromium, started so that it costs little."""

import contextlib
import shutil

from playwright.sync_api import sync_playwright

from tests.needs import require

# Without a graphics card, Chromium would imitate one.
NO_GPU = ["--disable-gpu", "--disable-software-rasterizer"]


@contextlib.contextmanager
def running_browser():
    """Playwright keeps an event loop running in this thread, so this must end before another test starts its own."""
    # The shell is the same engine without the windows and toolbars.
    program = require(shutil.which("chromium-headless-shell") or shutil.which("chromium"), "chromium")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=program, args=NO_GPU) as browser:
        yield browser
