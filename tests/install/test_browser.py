"""demo/run --web, as seen from headless Chromium."""

import base64
import contextlib
import io
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from screen import changed_share, running, shows_a_volume, wait_for


class Page:
    """One tab, driven by the DevTools protocol over a pair of pipes."""

    def __init__(self, browser):
        self.browser, self.unread, self.number, self.session = browser, b"", 0, {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)

    def call(self, method, **params):
        self.number += 1
        request = {"id": self.number, "method": method, "params": params, **self.session}
        self.browser.stdin.write(json.dumps(request).encode() + b"\0")
        self.browser.stdin.flush()
        while True:
            while b"\0" not in self.unread:
                more = self.browser.stdout.read1()
                assert more, "Chromium has ended"
                self.unread += more
            text, self.unread = self.unread.split(b"\0", 1)
            reply = json.loads(text)
            if reply.get("id") == self.number:
                assert "error" not in reply, reply
                return reply["result"]

    def open(self, address):
        """Load the page, and return once Broadway has made a canvas for a window."""
        self.call("Page.navigate", url=address)
        question = "document.querySelector('canvas') !== null"
        wait_for(lambda: self.call("Runtime.evaluate", expression=question)["result"].get("value"),
                 "a window in the page")

    def picture(self):
        data = base64.b64decode(self.call("Page.captureScreenshot")["data"])
        return np.asarray(Image.open(io.BytesIO(data)).convert("RGB"))

    def wait_until(self, condition, what):
        return wait_for(lambda: now if condition(now := self.picture()) else None, what)

    def mouse(self, kind, x, y, buttons):
        self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, buttons=buttons, clickCount=1,
                  button="left" if buttons or kind == "mouseReleased" else "none")

    def key(self, code, control=False):
        for kind in "rawKeyDown", "keyUp":
            self.call("Input.dispatchKeyEvent", type=kind, windowsVirtualKeyCode=code,
                      modifiers=2 * control)

    def windows(self):
        """The left, top, right and bottom of each window that Broadway shows."""
        question = ("Object.values(surfaces).filter(s => s.visible && !s.isTemp)"
                    ".map(s => [s.x, s.y, s.x + s.width, s.y + s.height])")
        return self.call("Runtime.evaluate", expression=question,
                         returnByValue=True)["result"]["value"]


@pytest.fixture
def page(tmp_path):
    flags = ["--headless", "--remote-debugging-pipe", f"--user-data-dir={tmp_path}",
             "--window-size=1400,1000", "--disable-gpu", "--disable-quic", "--no-first-run",
             "--disable-background-networking", "--disable-component-update", "--disable-sync",
             "--disable-dev-shm-usage", "--no-proxy-server",
             "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    if os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium will not start as root with it.
    env = {name: value for name, value in os.environ.items() if name != "G_DEBUG"}
    # It takes its orders on descriptor 3 and answers on 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 1>&2', "sh", shutil.which("chromium"), *flags]
    with running(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=env) as browser:
        yield Page(browser)


@contextlib.contextmanager
def served():
    env = {name: value for name, value in os.environ.items() if name != "DISPLAY"}
    command = [Path(os.environ["VOLUMEX_SOURCE_DIR"], "demo/run"), "--web"]
    with running(command, stdout=subprocess.PIPE, text=True, env=env) as process:
        for line in process.stdout:
            if match := re.search(r"http://127\.0\.0\.1:(\d+)/", line):
                yield match[0], int(match[1])
                return
        pytest.fail("demo/run printed no address")


def listening(port):
    """The addresses, in the kernel's hexadecimal, at which a port is open."""
    tables = [path for path in map(Path, ("/proc/net/tcp", "/proc/net/tcp6")) if path.exists()]
    rows = [line.split() for path in tables for line in path.read_text().splitlines()[1:]]
    return [row[1][:-5] for row in rows if row[3] == "0A" and row[1].endswith(f":{port:04X}")]


def test_a_drag_in_the_browser_turns_the_head(page):
    brain = np.s_[160:340, 650:880]  # in the 3D view, the upper right of the four

    def shows_the_atlas(picture):
        """It comes last, so whatever changes after it is the drag's doing."""
        red, _, blue = np.moveaxis(picture[brain].astype(int), 2, 0)
        return shows_a_volume(picture[brain]) and (blue > red + 50).mean() > 0.03

    with served() as (address, _):
        page.open(address)
        before = page.wait_until(shows_the_atlas, "the head and its atlas")[brain]
        page.mouse("mouseMoved", 720, 250, 0)
        page.mouse("mousePressed", 720, 250, 1)
        for x in range(740, 890, 20):
            page.mouse("mouseMoved", x, 250, 1)
        page.mouse("mouseReleased", 880, 250, 0)
        page.wait_until(lambda now: changed_share(now[brain], before) > 0.4, "a turn")


def test_dialogs_fit_a_small_page_and_give_the_keys_back(page):
    def shows(count):
        boxes = np.array(page.windows())
        return len(boxes) == count and boxes.min() >= 0 and (boxes[:, 2:] <= (1280, 800)).all()

    with served() as (address, _):
        page.call("Emulation.setDeviceMetricsOverride", width=1280, height=800,
                  deviceScaleFactor=1, mobile=False)
        page.open(address)
        wait_for(lambda: page.windows() == [[0, 0, 1280, 800]], "the window to fill the page")
        for letter in "OP":
            # A key is lost while the keyboard is on its way back, so it is pressed until it acts.
            wait_for(lambda: shows(2) or page.key(ord(letter), control=True), "a dialog that fits")
            wait_for(lambda: shows(1) or page.key(27), "the dialog to close")


def test_each_server_has_its_own_port_on_loopback_alone_and_closes_it():
    with served() as (_, first), served() as (_, second):
        assert first != second
        assert listening(first) == listening(second) == ["0100007F"]
    wait_for(lambda: not listening(first) and not listening(second), "the ports to close")
