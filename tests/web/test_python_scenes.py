"""Scenes that are made in Python: in a notebook, and with shapes on their slices."""

import subprocess
import sys

import nbformat
import numpy as np
import pytest
from chromium import Page, decode_png
from screen import wait_for
from studio import Volumex, add_volume, new_scene

CELLS = ["""
import numpy, volumex
ball = (numpy.linalg.norm(numpy.indices((16, 16, 16)) - 7.5, axis=0) < 6).astype("uint8")
viewer = volumex.show(ball, display=False, name='</iframe>"&amp;', background_color="lime")
viewer""", """
viewer.scene.props.background_color = "blue"
viewer.scene"""]


def test_a_notebook_shows_each_scene_as_it_was(browser, tmp_path):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS)))
    nbformat.write(notebook, tmp_path / "scenes.ipynb")
    subprocess.run([sys.executable, "-m", "nbconvert", "--to=html", "--template=basic", "--execute",
                    "--no-input", tmp_path / "scenes.ipynb"], check=True)
    page = Page(browser)
    page.resize(240, 1200)
    page.open(tmp_path / "scenes.html")
    frames = [f"document.querySelectorAll('iframe')[{number}]" for number in range(2)]
    assert page.evaluate("document.querySelectorAll('iframe').length") == 2

    def shows(picture, frame, background):
        (x, top), (_, middle) = (map(int, page.point(frame, 0.5, down)) for down in (0.1, 0.46))
        return list(picture[top, 12]) == background and picture[middle, x, 0] > 50

    page.wait_until(lambda now: shows(now, frames[0], [0, 255, 0]) and
                    shows(now, frames[1], [0, 0, 255]), "both scenes")
    x, y = page.point(frames[0], 0.1, 0.6)
    before = page.picture()[:int(y)]
    wait_for(lambda: page.wheel((x, y), 900, ["Control"]) or
             (page.picture()[:int(y)] == [0, 255, 0]).all(axis=2).sum() >
             (before == [0, 255, 0]).all(axis=2).sum() + 5000, "the ball to shrink")
    page.close()


def test_a_scene_that_is_too_large_is_left_out_with_a_warning(monkeypatch):
    monkeypatch.setattr("volumex._notebook.MOST_BYTES", 1000)
    scene = new_scene()
    add_volume(scene, np.ones((4, 4, 4), np.uint8))
    with pytest.warns(UserWarning, match="Volumex.WebPage"):
        assert scene._repr_html_() is None


def test_a_slice_shows_the_sections_of_shapes(page, tmp_path):
    """A pixel is 1 mm, and the picture's middle is at x = y = 40."""
    scene = new_scene(background_color="black")
    add_volume(scene, np.zeros((41, 41, 41), np.uint8), spacing=(2, 2, 2), window=1, level=1)
    cube = np.zeros((41, 41, 41), np.uint8)
    cube[15:25, 3:13, 3:13] = 1  # from 5 to 25 mm
    surface = Volumex.Surface.new_from_label(Volumex.Buffer.from_numpy(cube, spacing=(2, 2, 2)), 1,
                                             None)
    surface.props.color = "lime"
    scene.add_surface(surface)
    for z in 40, 60:
        scene.add_marker(Volumex.Marker(position_x=z + 30, position_y=10, position_z=z,
                                        color="blue"))
    sphere = Volumex.Measurement.new_sphere(50, 50, 52, 20)
    sphere.set_properties(color="red", name="Lesion")
    scene.add_measurement(sphere)
    Volumex.WebPage(scene=scene, separate_data=True).save(tmp_path / "shapes.html")

    (tmp_path / "own.html").write_text("""<script src=shapes_files/volumex.js></script>
        <volumex-slice-view id=view src=shapes_files/scene.js view-height=300>
        </volumex-slice-view>""")
    page.open(tmp_path / "own.html")
    picture = decode_png(page.evaluate("await view.capture(300, 300)")).astype(int)

    def places(channel):
        rows, columns = np.nonzero(picture[..., channel] > np.delete(picture[..., :3], channel,
                                                                     2).max(axis=2) + 150)
        return np.stack([189.5 - columns, 189.5 - rows], axis=1)

    # The plane is 12 mm from the sphere's centre. What is farther out is the caption's frame.
    radii = np.linalg.norm(places(0) - 50, axis=1)
    assert radii.min() > 14.5 and (radii < 17.5).sum() > 2 * np.pi * 16 * 0.7
    assert [*places(1).min(axis=0), *places(1).max(axis=0)] == pytest.approx([5, 5, 25, 25], abs=2)
    assert places(2).mean(axis=0) == pytest.approx([70, 10], abs=1)
    assert (picture[:124, 150:, :3].min(axis=2) > 150).sum() > 50  # the caption's white text


def test_on_a_slice_a_caption_lies_beside_its_sphere(page, tmp_path):
    scene = new_scene(background_color="black")
    add_volume(scene, np.zeros((41, 41, 41), np.uint8), spacing=(2, 2, 2), window=1, level=1)
    sphere = Volumex.Measurement.new_sphere(40, 40, 40, 50)
    sphere.set_properties(color="red")
    scene.add_measurement(sphere)
    Volumex.WebPage(scene=scene, separate_data=True).save(str(tmp_path / "ball.html"), None)
    (tmp_path / "own.html").write_text("""<script src=ball_files/volumex.js></script>
        <volumex-slice-view id=view src=ball_files/scene.js view-height=500>
        </volumex-slice-view>""")
    page.open(tmp_path / "own.html")
    picture = decode_png(page.evaluate("await view.capture(500, 500)"), "RGB")
    text = np.argwhere(picture.min(axis=2) > 150)
    assert len(text) > 50 and np.linalg.norm(text - 250, axis=1).min() > 50
