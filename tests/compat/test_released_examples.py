"""The programs in examples/ are those of the first release. Never edit one."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from screen import HEAD, changed_share, check_viewer, shows_a_volume, window_of

EXAMPLES = Path(__file__).with_name("examples")
BUILT = Path(os.environ["VOLUMEX_BUILD_DIR"], "tests/compat")
HEADLESS = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}


def python(name):
    return [sys.executable, EXAMPLES / "python" / name]


@pytest.mark.parametrize("program", [
    [BUILT / "released-viewer"], python("viewer.py"), python("nibabel_image.py"),
], ids=["c", "python", "nibabel"])
def test_a_viewer_shows_the_head_and_turns_it(program):
    check_viewer([*program, HEAD])


@pytest.mark.parametrize("program", [[BUILT / "released-builder"], python("builder.py")],
                         ids=["c", "python"])
def test_the_glade_file_loads_its_scan(program):
    check_viewer([*program, EXAMPLES / "glade/viewer.ui"])


def test_pictures_need_no_display(tmp_path):
    subprocess.run([BUILT / "released-render", HEAD, tmp_path / "c.png"], env=HEADLESS, check=True)
    subprocess.run([*python("turntable.py"), HEAD, tmp_path, "1"], env=HEADLESS, check=True)
    for name in ("c.png", "000.png"):
        assert shows_a_volume(np.asarray(Image.open(tmp_path / name)))


def test_the_tour_moves():
    with window_of([*python("tour.py"), HEAD]) as window:
        first = window.wait_until(shows_a_volume, "the head")
        window.wait_until(lambda now: changed_share(now, first) > 0.05, "the tour to go on")


def test_a_drag_paints_a_green_label():
    def is_painted(picture):
        red, green, blue = map(int, picture[240, 320])
        return green > 2 * red + 20 and green > 2 * blue

    with window_of([*python("paint_labels.py"), HEAD]) as window:
        assert not is_painted(window.wait_until(shows_a_volume, "the head"))
        # GTK merges the moves that a busy program has not taken yet, so only the last is sure.
        window.drag((280, 240), (300, 240), (320, 240))
        window.wait_until(is_painted, "the paint")
