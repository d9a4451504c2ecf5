"""Each example runs as a user would run it. tests/docs runs the code of the guides."""

import os
import subprocess
import sys
from pathlib import Path

import nibabel
import numpy as np
import pytest
from PIL import Image
from screen import (EXAMPLES, HEAD, changed_share, check_viewer, shows_a_volume, wait_for,
                    window_of)

BUILT = Path(os.environ["VOLUMEX_BUILD_DIR"], "demo/examples")
HEADLESS = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}


def python(name, *arguments):
    return [sys.executable, EXAMPLES / "python" / name, *arguments]


def test_the_python_viewer_in_15_lines():
    assert len((EXAMPLES / "python/viewer.py").read_text().splitlines()) <= 15
    check_viewer(python("viewer.py", HEAD))


def test_the_c_viewer():
    check_viewer([BUILT / "viewer", HEAD])


@pytest.mark.parametrize("runner", [[BUILT / "builder"], python("builder.py")], ids=["c", "python"])
def test_the_glade_file_needs_no_code(runner):
    layout = EXAMPLES / "glade/viewer.ui"
    assert "<signal" not in layout.read_text()
    check_viewer([*runner, layout])


def quarters(picture):
    """The four views of a window of 900 by 860, without the control below them."""
    return [picture[top:top + 400, left:left + 440] for top in (0, 420) for left in (0, 455)]


def shows_four_views(picture):
    return all(len(np.unique(one[100:300, 120:320].reshape(-1, 3), axis=0)) > 300
               for one in quarters(picture))


def ruler(picture):
    """Where the picture has the colour of a new measurement."""
    return np.abs(picture[..., :3].astype(int) - (255, 217, 51)).max(axis=2) < 12


def click(window, x, y):
    window.xdotool("mousemove", "--window", window.id, x, y, "click", 1)


def test_four_linked_views_need_no_code():
    layout = EXAMPLES / "glade/four-views.ui"
    assert "<signal" not in layout.read_text()
    with window_of([BUILT / "builder", layout]) as window:
        before = window.wait_until(shows_four_views, "the four views")
        click(window, 280, 130)
        before = window.wait_until(
            lambda now: min(map(changed_share, quarters(now)[1:3], quarters(before)[1:3])) > 0.05,
            "the other slices to follow the cursor")

        window.xdotool("mousemove", "--window", window.id, 450, 845, "click", 5)
        window.drag((140, 260), (200, 260), (310, 260))
        window.wait_until(
            lambda now: all(ruler(quarters(now)[i]).sum() > ruler(quarters(before)[i]).sum() + 60
                            for i in (0, 3)), "the distance in the slice and in 3D")


def test_planning_in_30_lines(tmp_path):
    assert len((EXAMPLES / "python/planning.py").read_text().splitlines()) <= 32
    x, y, z = np.ogrid[:60, :60, :30]
    organs = 5 * (((x - 42) ** 2 + (y - 30) ** 2 + (2 * z - 30) ** 2) < 12 ** 2).astype("uint8")
    image = (500 + 3 * x + 2 * y + z + 40 * organs).astype("int16")
    for name, voxels in [("ct.nii", image), ("organs.nii", organs)]:
        nibabel.Nifti1Image(voxels, np.diag([2, 2, 4, 1])).to_filename(tmp_path / name)
    (tmp_path / "organs.nii.txt").write_text("5 Liver\n")

    with window_of(python("planning.py", "ct.nii", "organs.nii"), cwd=tmp_path) as window:
        def wait_for_title(title):
            wait_for(lambda: window.xdotool("getwindowname", window.id).strip() == title, title)

        window.wait_until(lambda now: quarters(now)[0][200, 100:350].min() > 0, "the slices")
        click(window, 150, 180)  # the patient's right is on the left
        wait_for_title(f"Liver: {np.count_nonzero(organs) * 16 / 1000:.1f} ml")
        click(window, 330, 120)
        wait_for_title("No organ")

        click(window, 450, 845)
        window.drag((120, 300), (200, 300), (320, 300))
        window.wait_until(lambda now: ruler(now)[299:302, 140:300].any(axis=0).all(), "the ruler")


def test_rendering_from_c(tmp_path):
    subprocess.run([BUILT / "render", HEAD, tmp_path / "out.png"], env=HEADLESS, check=True)
    assert shows_a_volume(np.asarray(Image.open(tmp_path / "out.png")))
    failed = subprocess.run([BUILT / "render", "absent.nii", tmp_path / "none.png"], env=HEADLESS,
                            capture_output=True, text=True)
    assert failed.returncode == 1 and "absent.nii" in failed.stderr


def test_the_turntable_needs_no_display_and_no_gtk(tmp_path):
    then_show_libraries = ("import runpy, sys; del sys.argv[0]; runpy.run_path(sys.argv[0]);"
                           "print(open('/proc/self/maps').read())")
    command = python("turntable.py", HEAD, tmp_path, "4")
    maps = subprocess.check_output([command[0], "-c", then_show_libraries, *command[1:]],
                                   env=HEADLESS, text=True)
    assert "libvolumex-1" in maps and "libgtk" not in maps and "numpy" not in maps
    frames = [np.asarray(Image.open(path)) for path in sorted(tmp_path.iterdir())]
    assert len(frames) == 4 and all(map(shows_a_volume, frames))
    assert all(changed_share(frames[i - 1], frames[i]) > 0.04 for i in range(4))


def test_the_tour_moves_by_itself():
    with window_of(python("tour.py", HEAD)) as window:
        first = window.wait_until(shows_a_volume, "the head")
        window.wait_until(lambda now: changed_share(now, first) > 0.1, "the tour to go on")


def test_paint_appears_under_the_pointer():
    def green(picture):
        red, green, blue = np.moveaxis(picture.astype(int), 2, 0)
        return (green > 2 * red + 20) & (green > 2 * blue)

    stroke = [(280, 240), (320, 240), (360, 240)]
    with window_of(python("paint_labels.py", HEAD)) as window:
        before = window.wait_until(shows_a_volume, "the head")
        window.drag(*stroke)
        after = window.wait_until(lambda now: green(now)[240, [280, 360]].all(), "paint")
    rows, columns = np.nonzero(green(after) & ~green(before))
    assert abs(rows - 240).max() < 30 and abs(columns - 320).max() < 70
