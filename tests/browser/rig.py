"""The built page, served on loopback and open in Chromium."""

import functools
import http.server
import io
import json
import os
import pathlib
import shutil
import tempfile
import threading
import time
import tomllib
import unittest

from PIL import Image
from playwright.sync_api import sync_playwright

SITE = pathlib.Path(os.environ["LEDBENCH_SITE"]).resolve()
# Only a failing test waits this long.
PATIENCE_S = 120
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    # WebGL with no graphics card.
    "--enable-unsafe-swiftshader",
]
# Chromium does not start as root with its sandbox.
IS_ROOT = hasattr(os, "geteuid") and os.geteuid() == 0

DROP = """(files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, bytes] of Object.entries(files)) {
        dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    }
    document.querySelector("canvas").dispatchEvent(new DragEvent("drop", { dataTransfer }));
}"""
AFTER_A_FRAME = """async () => {
    ledbench.controls();
    await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
    return ledbench.controls();
}"""


class QuietFiles(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


class Tab:
    """A page whose window has started. Its controls go by their accessible names."""

    def __init__(self, page):
        self.page = page
        page.wait_for_function("() => window.ledbench")

    def controls(self):
        return json.loads(self.page.evaluate(AFTER_A_FRAME))

    def texts(self):
        return [text for own in self.controls() for text in (own["name"], own["value"]) if text]

    def until(self, what, find):
        """Returns the first true result of `find`."""
        deadline = time.monotonic() + PATIENCE_S
        while not (found := find()):
            if time.monotonic() > deadline:
                raise AssertionError(f"waited in vain for {what}, among {self.texts()}")
        return found

    def shows(self, text):
        return any(text in own for own in self.texts())

    def wait_for(self, text):
        self.until(text, lambda: self.shows(text))

    def control(self, name):
        """The one control of this name, once it has come to rest."""

        def find():
            before, now = (
                [own for own in self.controls() if own["name"] == name] for _ in range(2)
            )
            return len(now) == 1 and before == now and now[0]

        return self.until(name, find)

    def value(self, name):
        return self.control(name)["value"]

    def wait_for_value(self, name, value):
        self.until(f"{value} in {name}", lambda: self.value(name) == value)

    def point(self, name, across=0.5):
        left, top, right, bottom = self.control(name)["box"]
        return left + across * (right - left), (top + bottom) / 2

    def click(self, *names):
        for name in names:
            self.page.mouse.click(*self.point(name))

    def drag(self, name, start, end):
        """Drags between two shares of a control's width."""
        mouse, start, end = self.page.mouse, self.point(name, start), self.point(name, end)
        for step in [lambda: mouse.move(*start), mouse.down, lambda: mouse.move(*end), mouse.up]:
            step()
            self.controls()

    def enter(self, name, text):
        self.click(name)
        self.page.wait_for_function("() => document.activeElement.tagName === 'INPUT'")
        for key in ["Control+a", *text, "Enter"]:
            self.page.keyboard.press(key)
            self.controls()

    def paste(self, text):
        self.page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
        self.controls()
        self.page.keyboard.press("Control+v")

    def drop(self, files):
        """Drops files, given as bytes by name."""
        self.page.evaluate(DROP, {name: list(contents) for name, contents in files.items()})

    def pick(self, path, *names):
        """Clicks `names`, and answers the file picker that follows with `path`."""
        with self.page.expect_file_chooser() as expected:
            self.click(*names)
        expected.value.set_files(path)

    def download(self, *names):
        """Clicks `names`, and returns the name and the bytes of the download that follows."""
        with self.page.expect_download() as expected:
            self.click(*names)
        return expected.value.suggested_filename, expected.value.path().read_bytes()

    def saved_board(self):
        return tomllib.loads(self.download("File", "Save board")[1].decode())

    def copied_link(self):
        self.page.evaluate("navigator.clipboard.writeText('')")
        self.click("File", "Copy a link to this board")
        return self.until("a link", lambda: self.page.evaluate("navigator.clipboard.readText()"))

    def colour_of(self, name):
        """The red, green and blue in the middle of a control, as the screen has them."""
        place = tuple(map(round, self.point(name)))
        return Image.open(io.BytesIO(self.page.screenshot())).convert("RGB").getpixel(place)

    def wait_until_kept(self, text):
        """Waits until the browser's lasting storage has `text`."""
        stored = "(text) => Object.values(localStorage).some((own) => own.includes(text))"
        self.page.wait_for_function(stored, arg=text)

    def duplicate(self):
        """A second tab that starts with a copy of this one's sessionStorage, as Duplicate gives."""
        with self.page.context.expect_page() as expected:
            self.page.evaluate("() => void window.open(location.href)")
        return Tab(expected.value)

    def kept(self):
        """The files of unsaved work in the browser's lasting storage."""
        stored = self.page.evaluate("() => ({ ...localStorage })")
        return {key: text for key, text in stored.items() if "/unsaved/" in key}

    def reload(self):
        self.page.reload()
        return Tab(self.page)


class PageTest(unittest.TestCase):
    """A test fails if the console shows an error, or if a request leaves the page's folder."""

    @classmethod
    def setUpClass(cls):
        # A copy, away from the checkout and not at the server's root.
        root = pathlib.Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.folder = shutil.copytree(SITE, root / "bench")
        files = functools.partial(QuietFiles, directory=root)
        server = cls.enterClassContext(http.server.ThreadingHTTPServer(("127.0.0.1", 0), files))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        cls.addClassCleanup(server.shutdown)
        cls.address = f"http://127.0.0.1:{server.server_port}/bench/"
        cls.chromium = cls.enterClassContext(sync_playwright()).chromium
        cls.browser = cls.enterClassContext(cls.launch())

    @classmethod
    def launch(cls, *flags):
        program = shutil.which("chromium")
        if not program:
            raise FileNotFoundError("there is no chromium on the PATH")
        return cls.chromium.launch(
            executable_path=program,
            args=[*FLAGS, *flags],
            chromium_sandbox=not IS_ROOT,
            timeout=PATIENCE_S * 1000,
        )

    def setUp(self):
        self.errors, self.requests = [], []

    def tearDown(self):
        self.assertEqual(self.errors, [])
        self.assertEqual([url for url in self.requests if not url.startswith(self.address)], [])

    def visitor(self, browser=None):
        """A browser profile that has never seen the page."""
        context = (browser or self.browser).new_context(
            viewport={"width": 1280, "height": 760},
            permissions=["clipboard-read", "clipboard-write"],
        )
        self.addCleanup(context.close)
        context.set_default_timeout(PATIENCE_S * 1000)
        context.on("console", lambda line: line.type == "error" and self.errors.append(line.text))
        context.on("weberror", lambda thrown: self.errors.append(thrown.error.message))
        context.on("request", lambda request: self.requests.append(request.url))
        return context

    def open(self, address=None, visitor=None):
        page = (visitor or self.visitor()).new_page()
        page.goto(address or self.address)
        return Tab(page)
