"""Each example runs as a user would run it, and the guides quote them."""

import os
import re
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


def test_uptake(tmp_path):
    organs = np.zeros((10, 10, 10), "uint8")
    organs[2:7, 2:7, 2:7] = 5
    for name, voxels in [("ct.nii", np.full((10, 10, 10), 40, "int16")), ("organs.nii", organs),
                         ("pet.nii", (organs / 2).astype("float32"))]:
        nibabel.Nifti1Image(voxels, np.diag([2, 2, 4, 1])).to_filename(tmp_path / name)
    (tmp_path / "organs.nii.txt").write_text("5 Liver\n")
    printed = subprocess.check_output(
        python("uptake.py", "ct.nii", "pet.nii", "organs.nii", "a.png"), cwd=tmp_path, env=HEADLESS,
        text=True)
    assert printed == "Liver: 2.0 ml, mean 2.50\n"
    assert Image.open(tmp_path / "a.png").size == (512, 512)


def test_channels_from_numpy(tmp_path):
    stack = np.zeros((2, 8, 2, 40, 40), "uint16")
    stack[1, 2:6, 0, 10:30, 4:16] = stack[1, 2:6, 1, 10:30, 24:36] = 4000
    np.save(tmp_path / "a.npy", stack)
    subprocess.run(python("channels.py", "a.npy", "a.png"), cwd=tmp_path, env=HEADLESS, check=True)
    picture = np.asarray(Image.open(tmp_path / "a.png").convert("RGB"), int)
    for color in (0, 255, 255), (255, 165, 0):
        assert (np.abs(picture - color).max(axis=2) < 8).sum() > 1000


def test_the_code_in_the_guide_to_measuring_runs(tmp_path):
    text = (EXAMPLES.parents[1] / "docs/reference/measuring.md").read_text()
    script = "".join(re.findall(r"^```python\n(.*?)^```", text, re.S | re.M))
    for name in ["ch2.nii.gz", "aal.nii.gz", "aal.nii.txt"]:
        (tmp_path / name).symlink_to(HEAD.with_name(name))
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=HEADLESS,
                                      text=True).splitlines()
    promised = re.findall(r"^print.*  # (.*)", script, re.M)
    assert len(promised) == 2 and set(promised) <= set(printed)
    assert printed[0].startswith("Precentral_L 28.174")
    assert (tmp_path / "labels.csv").exists() and (tmp_path / "plan.mrk.json").exists()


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


def test_show_and_a_figure(tmp_path):
    nibabel.save(nibabel.Nifti1Image(np.pad(np.ones((4, 4, 4), "uint8"), 2), np.diag([9, 9, 9, 1])),
                 tmp_path / "a.nii")
    subprocess.run(python("show.py", "a.nii", "a.png"), env=HEADLESS, cwd=tmp_path, check=True)
    assert Image.open(tmp_path / "a.png").size == (1200, 1200)


def test_a_pyramid_from_dask(tmp_path):
    import zarr
    head = np.asarray(nibabel.load(HEAD).dataobj).T
    for level in range(2):
        step = 2 << level
        zarr.array(head[::2 * step, ::step, ::step], store=str(tmp_path / f"head/{level}"))
    subprocess.run(python("dask_levels.py", "head", "2", "a.png"), env=HEADLESS, cwd=tmp_path,
                   check=True)
    assert shows_a_volume(np.asarray(Image.open(tmp_path / "a.png")))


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


@pytest.mark.parametrize("axes", ["RAS", "LPS", "ILP"])
def test_nibabel_shows_the_patients_right_on_the_left(tmp_path, axes):
    x, y, z = np.ogrid[:48, :40, :32]
    ball_at_right_top = ((x - 38) ** 2 + (y - 20) ** 2 + (z - 23) ** 2 < 7 ** 2).astype("uint8")
    image = nibabel.Nifti1Image(200 * ball_at_right_top, np.diag([2, 2, 3, 1]))
    codes = nibabel.orientations.axcodes2ornt
    image = image.as_reoriented(nibabel.orientations.ornt_transform(codes("RAS"), codes(axes)))
    assert "".join(nibabel.aff2axcodes(image.affine)) == axes
    image.to_filename(tmp_path / "ball.nii")

    def ball_at_left_top_alone(picture):
        quarters = (picture[120:520, 120:520].max(axis=2) > 80).reshape(2, 200, 2, 200)
        left_top, *others = quarters.mean(axis=(1, 3)).ravel()
        return left_top > 0.1 and max(others) < 0.04

    with window_of(python("nibabel_image.py", tmp_path / "ball.nii")) as window:
        window.wait_until(ball_at_left_top_alone, "the ball in the upper left")


@pytest.mark.parametrize("guide", ["c.md", "glade.md", "python.md"])
def test_a_guides_code_is_from_the_examples(guide):
    def words(text):
        return " ".join(text.split())

    examples = [words(path.read_text()) for path in EXAMPLES.glob("*/*") if path.is_file()]
    text = (EXAMPLES.parents[1] / "docs/reference" / guide).read_text()
    blocks = re.findall(r"^```(?:c|python|xml|meson|vala)\n(.*?)^```", text, re.S | re.M)
    assert blocks
    assert [block for block in blocks if not any(words(block) in one for one in examples)] == []
