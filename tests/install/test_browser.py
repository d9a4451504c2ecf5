"""demo/run --web, as seen from headless Chromium."""

import contextlib
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from chromium import Page, launched
from screen import changed_share, running, shows_a_volume, wait_for


class BroadwayPage(Page):
    def open(self, address):
        """Load the page, and return once Broadway has made a canvas for a window."""
        super().open(address, wait=False)
        self.wait_for("document.querySelector('canvas') !== null")

    def windows(self):
        """The left, top, right and bottom of each window that Broadway shows."""
        return self.evaluate("Object.values(surfaces).filter(s => s.visible && !s.isTemp)"
                             ".map(s => [s.x, s.y, s.x + s.width, s.y + s.height])")


@pytest.fixture
def page(tmp_path):
    with launched(tmp_path, "--window-size=1400,1000", "--disable-gpu") as browser:
        yield BroadwayPage(browser)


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
        page.drag((720, 250), (880, 250), steps=8)
        page.wait_until(lambda now: changed_share(now[brain], before) > 0.4, "a turn")


def test_dialogs_fit_a_small_page_and_give_the_keys_back(page):
    def shows(count):
        boxes = np.array(page.windows())
        return len(boxes) == count and boxes.min() >= 0 and (boxes[:, 2:] <= (1280, 800)).all()

    with served() as (address, _):
        page.resize(1280, 800)
        page.open(address)
        wait_for(lambda: page.windows() == [[0, 0, 1280, 800]], "the window to fill the page")
        for letter in "op":
            # A key is lost while the keyboard is on its way back, so it is pressed until it acts.
            wait_for(lambda: shows(2) or page.key(letter, ["Control"]), "a dialog that fits")
            wait_for(lambda: shows(1) or page.key("Escape"), "the dialog to close")


def test_each_server_has_its_own_port_on_loopback_alone_and_closes_it():
    with served() as (_, first), served() as (_, second):
        assert first != second
        assert listening(first) == listening(second) == ["0100007F"]
    wait_for(lambda: not listening(first) and not listening(second), "the ports to close")
