"""A served page in Chromium, for the benchmarks that time what a reader waits for."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager

CHROMIUM = os.environ.get("BENCHDB_CHROMIUM") or shutil.which("chromium")
QUIET = "background-networking component-update sync quic"


@contextmanager
def served(*arguments, **options):
    """The address that `python ARGUMENTS` announces, for as long as it runs."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen([sys.executable, "-u", *arguments], **pipes, **options) as server:
        try:
            yield next(word for line in server.stdout for word in line.split() if "://" in word)
        finally:
            server.kill()


def dashboard(url, **options):
    return served("-m", "benchdb", "--db", url, "dashboard", "--no-browser", **options)


def run_from(checkout):
    """The options that serve another checkout's code."""
    return {"cwd": checkout, "env": os.environ | {"PYTHONPATH": checkout}}


@contextmanager
def new_tab():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        flags = [*(f"--disable-{name}" for name in QUIET.split()), "--no-first-run"]
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=flags)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(120_000)
        yield page
