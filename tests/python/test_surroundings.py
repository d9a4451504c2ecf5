"""The view shares a window with the application's own OpenGL, of whichever kind."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from screen import window_of

PROGRAM = [sys.executable, Path(__file__).with_name("beside_gl_area.py")]


@pytest.mark.parametrize("theirs", ["", "gles"])
@pytest.mark.parametrize("ours, backend", [("", "gl"), ("es", "gl"), ("off", "cpu")])
def test_neither_disturbs_the_other(theirs, ours, backend):
    env = {**os.environ, "GDK_GL": theirs, "VOLUMEX_GL": ours}
    assert subprocess.check_output(PROGRAM, env=env, text=True, timeout=120).split()[1] == backend


def test_both_reach_the_screen():
    def shows_both(picture):
        return [list(picture[100, x, :3]) for x in (100, 300)] == [[0, 255, 0], [255, 0, 0]]

    with window_of([*PROGRAM, "--stay"]) as window:
        window.wait_until(shows_both, "green beside red")
