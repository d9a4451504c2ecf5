"""mypy, given the package as it is installed, accepts a right script and finds each mistake."""

import ast
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import volumex

STUBS = Path(os.environ["VOLUMEX_BUILD_DIR"], "data/python/__init__.pyi")
SCRIPT = """
from pathlib import Path

import numpy as np
import volumex
from volumex import Volumex

array = np.zeros((4, 4, 4))
viewer = volumex.show(array, labels=array > 0, tf="ct-bone", spacing=(1, 1, 2), display=False)
scene = Volumex.Scene(primary=array, transfer_function="hot", mode="specular", fog_color="red")
scene.props.blend_mode = volumex.BlendMode.MAXIMUM
scene.props.background_color = (0, 0, 0)
zoom: float = viewer.camera.props.zoom
scene.get_transfer_function().add_point(-1, 3, "red", 1)
scene.get_transfer_function().add_point(-1, 4, 1, 0, 0, 1)
scene.get_camera().look_from("left")
scene.connect("changed", lambda scene: None)
picture = volumex.Renderer(scene=scene).render(8, 8)
picture.save(Path("a.png"), dpi=300)
pixels = np.asarray(picture).mean() + picture.to_numpy().max() + np.asarray(viewer).min()
x, y, z = volumex.Buffer.from_numpy(array, spacing=(1, 2, 3)).get_spacing()
names: list[str] = scene.list_views()
[volume] = scene.add_numpy(array)
volume.props.opacity = 0.5
volume.matrix = volume.matrix @ np.diag([2, 2, 2, 1])
viewer.save_movie("a.gif", "sweep", width=8, height=8)
"""
WIDGETS = """
view = volumex.VolumeView(scene=scene, depth_shading=0.5, background_color="navy", visible=True)
view.show()
"""
MISTAKES = """volumex.Scene(depth_shadng=1)
volumex.Scene(mode="shiny")
volumex.Scen()
scene.props.depth_shading = "much"
scene.props.fog_colour = "red"
scene.get_camera().look_from(3.5)
scene.add_volum(volume)
picture.props.size_x = 3
text: str = viewer.volume.props.opacity
volumex.Renderer().render(8)
scene.add_numpy(array)[0].props.opasity
volumex.show(array, tf=3)
view.props.zoom = "near"
"""


def test_mypy(tmp_path):
    package = shutil.copytree(Path(volumex.__file__).parent, tmp_path / "site/volumex")
    shutil.copy(STUBS, package)
    (tmp_path / "script.py").write_text(SCRIPT + WIDGETS + MISTAKES)
    env = {**os.environ, "PYTHONPATH": "", "MYPYPATH": str(tmp_path / "site")}
    report = subprocess.run([sys.executable, "-m", "mypy", "script.py"], cwd=tmp_path, env=env,
                            capture_output=True, text=True).stdout
    first = (SCRIPT + WIDGETS).count("\n") + 1
    assert set(re.findall(r"^(\S+:\d+): error", report, re.MULTILINE)) == {
        f"script.py:{first + line}" for line in range(MISTAKES.count("\n"))}, report


def test_the_right_script_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(SCRIPT, {})
    assert sorted(os.listdir()) == ["a.gif", "a.png"]


def test_all_that_the_stubs_declare_is_there_and_nothing_is_left_out():
    nodes = [node for node in ast.parse(STUBS.read_text()).body
             if isinstance(node, (ast.ClassDef, ast.FunctionDef)) and node.name[0] != "_"]
    for node in nodes:
        for member in node.body if isinstance(node, ast.ClassDef) else []:
            assert not isinstance(member, ast.FunctionDef) or hasattr(getattr(volumex, node.name),
                                                                      member.name)
    types = {name for name in volumex.__all__ if isinstance(getattr(volumex, name), type)}
    assert types | {"show", "VolumeView", "mesh_load"} <= {node.name for node in nodes}
