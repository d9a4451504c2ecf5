"""A private X display on which tests run whole programs, work the mouse and see the result."""

import contextlib
import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import ImageGrab

TEMPLATES = Path("/usr/share/mricron/templates")
HEAD = TEMPLATES / "ch2.nii.gz"
EXAMPLES = Path(os.environ["VOLUMEX_SOURCE_DIR"], "demo/examples")


def wait_for(probe, what, seconds=90):
    """Return the first value from probe() that is neither None nor False."""
    deadline = time.monotonic() + seconds
    while (value := probe()) is None or value is False:
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.1)
    return value


def changed_share(one, other):
    """The share of pixels that differ by more than refining a picture would make them."""
    return (np.abs(one.astype(int) - other).max(axis=2) > 40).mean()


def shows_a_volume(picture):
    """Whether the middle holds the many tones of shaded tissue, which no placeholder has."""
    height, width = picture.shape[:2]
    middle = picture[height // 3:2 * height // 3, width // 3:2 * width // 3, :3].reshape(-1, 3)
    return bool((middle.max(axis=1) > 60).mean() > 0.5 and len(np.unique(middle, axis=0)) > 400)


class Window:
    """The window of a running program."""

    def __init__(self, process, env):
        self.process, self.env = process, env
        self.id = wait_for(self.find, "a window")

    def xdotool(self, *words):
        assert self.process.poll() is None, f"the program ended with {self.process.returncode}"
        return subprocess.run(["xdotool", *map(str, words)], env=self.env, capture_output=True,
                              text=True).stdout

    def find(self):
        found = self.xdotool("search", "--onlyvisible", "--pid", self.process.pid).split()
        return found[0] if found else None

    def picture(self):
        lines = self.xdotool("getwindowgeometry", "--shell", self.id).split()
        place = {name: int(number) for name, number in (line.split("=") for line in lines)}
        box = (place["X"], place["Y"], place["X"] + place["WIDTH"], place["Y"] + place["HEIGHT"])
        return np.asarray(ImageGrab.grab(box, xdisplay=self.env["DISPLAY"]))

    def wait_until(self, condition, what):
        """Return the first picture of the window that meets the condition."""
        return wait_for(lambda: now if condition(now := self.picture()) else None, what)

    def drag(self, *points):
        self.xdotool("mousemove", "--window", self.id, *points[0], "mousedown", 1)
        for point in points[1:]:
            self.xdotool("mousemove", "--window", self.id, *point)
        self.xdotool("mouseup", 1)


@contextlib.contextmanager
def running(command, stdin=subprocess.DEVNULL, **options):
    """Run a command for the length of a `with` block."""
    with subprocess.Popen(command, stdin=stdin, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextlib.contextmanager
def window_of(command, env=os.environ, cwd=None):
    """Run a program on a display of its own. It must keep running and print no complaint."""
    server = ["Xvfb", "-displayfd", "1", "-screen", "0", "1600x1000x24", "-nolisten", "tcp",
              "-noreset"]
    with running(server, stdout=subprocess.PIPE, text=True) as xvfb, \
            tempfile.TemporaryFile("w+") as complaints:
        env = {**env, "DISPLAY": f":{int(xvfb.stdout.readline())}", "GDK_BACKEND": "x11"}
        with running(command, env=env, cwd=cwd, stderr=complaints) as process:
            try:
                yield Window(process, env)
                assert process.poll() is None
            finally:
                complaints.seek(0)
                print(text := complaints.read())
        assert text == ""


def check_viewer(command, **options):
    """The program shows a volume, which turns under the mouse."""
    with window_of(command, **options) as window:
        before = window.wait_until(shows_a_volume, "the volume")
        window.drag((200, 250), (260, 250), (380, 260))
        window.wait_until(lambda now: changed_share(now, before) > 0.04, "the volume to turn")
