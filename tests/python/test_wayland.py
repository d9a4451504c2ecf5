"""The viewer and the view on Weston, with no screen."""

import os
import subprocess

import numpy as np
import pytest
from PIL import Image
from screen import HEAD, running, wait_for
from test_surroundings import PROGRAM


@pytest.fixture(params=[1, 2], ids=["scale-1", "scale-2"])
def wayland(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("w")  # a socket's path must be short
    folder.chmod(0o700)
    env = {name: value for name, value in os.environ.items() if name != "DISPLAY"}
    env.update(XDG_RUNTIME_DIR=str(folder), WAYLAND_DISPLAY="w", GDK_BACKEND="wayland")
    env["G_DEBUG"] = ""  # GTK itself logs critical messages where there is no keyboard
    # --debug allows screenshots.
    with running(["weston", "--backend=headless-backend.so", "--use-pixman", "--debug",
                  "--no-config", "--socket=w", "--width=1300", "--height=900",
                  f"--scale={request.param}"], env=env):
        wait_for((folder / "w").exists, "Weston")
        yield env


def test_the_viewer_shows_a_head(wayland, tmp_path):
    def is_shown():
        assert viewer.poll() is None
        subprocess.run(["weston-screenshooter"], env=wayland, cwd=tmp_path, check=True, timeout=60)
        (path,) = tmp_path.glob("*.png")
        picture = np.asarray(Image.open(path.replace(tmp_path / "last")).convert("RGB"), int)
        height, width = picture.shape[:2]
        in_3d = picture[:height // 2, width * 35 // 100:width * 65 // 100]
        skin = in_3d[in_3d[..., 0] > in_3d[..., 2] + 25]
        slices = picture[height // 2:height * 85 // 100, width // 10:width * 6 // 10, 1]
        return (len(skin) > 0.08 * in_3d[..., 0].size and len(np.unique(skin, axis=0)) > 400
                and (slices > 80).mean() > 0.2)

    with running([os.environ["VOLUMEX_VIEWER"], HEAD], env=wayland) as viewer:
        wait_for(is_shown, "the head")


def test_the_view_beside_a_gl_area(wayland):
    told = subprocess.check_output(PROGRAM, env=wayland, text=True, timeout=120)
    assert told.split() == ["GdkWaylandDisplay", "gl"]
