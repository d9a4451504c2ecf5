"""The window of volumex.show(): in a script, at Python's prompt and in IPython."""

import contextlib
import os
import subprocess
import sys

import numpy as np
import pytest

import volumex
from screen import HEAD, Window, changed_share, running, shows_a_volume, wait_for, window_of

SHOW = "v = volumex.show(numpy.indices((9, 9, 9)).sum(0), size=(760, 420))"


def test_a_script_stays_open_and_turns_under_the_mouse():
    script = f"import volumex; volumex.show('{HEAD}', size=(900, 480)).camera.props.azimuth = 0"
    with window_of([sys.executable, "-c", script]) as window:
        before = window.wait_until(lambda now: shows_a_volume(now[:, 180:560]), "the head")
        window.drag((300, 250), (340, 250), (440, 260))
        window.wait_until(lambda now: changed_share(now, before) > 0.02, "the head to turn")


@pytest.fixture
def display():
    if volumex.Gdk.Display.get_default() is None:
        pytest.skip("there is no display")


@pytest.mark.parametrize("ending, status", [
    ("volumex.GLib.timeout_add(50, v.close)", 0),
    ("raise RuntimeError", 1),
    ("volumex.GLib.timeout_add(50, volumex.Gtk.main_quit); volumex.Gtk.main()", 0),
])
def test_how_a_script_ends(display, ending, status):
    script = f"import numpy, volumex; {SHOW}; {ending}"
    assert subprocess.run([sys.executable, "-c", script], timeout=120).returncode == status


@pytest.mark.parametrize("arguments, prompt", [
    (["-q"], ">>> "), (["-m", "IPython", "--no-banner", "--colors=NoColor"], r"In \[")])
def test_the_prompt_is_not_blocked_and_the_window_lives(tmp_path, arguments, prompt):
    pexpect = pytest.importorskip("pexpect")
    if "IPython" in arguments:
        pytest.importorskip("IPython")
    server = ["Xvfb", "-displayfd", "1", "-screen", "0", "800x500x24", "-nolisten", "tcp"]
    with running(server, stdout=subprocess.PIPE, text=True) as xvfb:
        env = {**os.environ, "DISPLAY": f":{int(xvfb.stdout.readline())}", "HOME": str(tmp_path),
               "TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}
        with contextlib.closing(pexpect.spawn(sys.executable, arguments, env=env, timeout=120,
                                              encoding="utf-8")) as shell:
            shell.poll = lambda: None if shell.isalive() else 1
            shell.expect(prompt)
            shell.sendline(f"import numpy, volumex; {SHOW}; print(6 * 7000)")
            shell.expect("42000")
            shell.expect(prompt)
            window = Window(shell, env)
            shell.sendline("v.scene.props.background_color = 'lime'")
            window.wait_until(lambda now: (now == (0, 255, 0)).all(axis=2).mean() > 0.05, "green")
            shell.sendline("exit()")
            shell.expect(pexpect.EOF)


def test_ctrl_c_does_not_end_the_prompt_of_a_checkout():
    pexpect = pytest.importorskip("pexpect")
    setup = os.path.join(os.environ["VOLUMEX_SOURCE_DIR"], "demo/setup.sh")
    arguments = ["-c", 'source "$0"; in_build "$1" -q', setup, sys.executable]
    with contextlib.closing(pexpect.spawn("bash", arguments, timeout=120)) as shell:
        shell.expect(">>> ")
        shell.sendline("import time; kept = 6; print(kept * 7000); "
                       "[time.sleep(0.05) for _ in range(2000)]")
        shell.expect("42000")
        shell.sendintr()
        shell.expect("KeyboardInterrupt")
        # Meson waits a quarter of a second before it kills what it has started.
        shell.sendline("time.sleep(0.5); print(kept * 9000)")
        shell.expect("54000")


def settle(condition):
    context = volumex.GLib.MainContext.default()
    wait_for(lambda: [context.iteration(False) for _ in range(200)] and bool(condition()),
             "the window")


def test_the_editors_follow_the_scene_and_change_it(display):
    values = np.indices((3, 6, 6, 6)).sum(0).astype("uint8")
    labels = (values[0] // 6).astype("uint8")
    viewer = volumex.show(values, time_axis=0, labels=labels, tf="hot", size=(760, 600))
    part, function = viewer._window.part, viewer.volume.get_transfer_function()
    try:
        settle(lambda: len(part("labels").get_children()) == 2)
        assert part("presets").get_active_id() == "hot" and not part("volumes").get_visible()
        part("presets").set_active_id("automatic")
        assert function.get_curve(-1, "opacity") == []
        part("frame").set_value(2)
        part("surroundings").set_value(0.5)
        assert (viewer.scene.props.frame, viewer.volume.props.surroundings) == (2, 0.5)

        viewer.volume.get_labels().set_numpy(values[0])
        settle(lambda: len(part("labels").get_children()) == 15)
        [added] = viewer.scene.add_numpy(labels)
        part("volumes").set_active(1)
        assert part("graph").get_scene_volume() is added and not part("labels_box").get_visible()
    finally:
        viewer.close()
    assert viewer.window is None and np.asarray(viewer.picture(8)).shape == (8, 8, 4)


def test_the_box_of_presets_names_only_the_look_that_is_shown(display):
    viewer = volumex.show(np.indices((6, 6, 6)).sum(0).astype("uint8"), size=(760, 600))
    presets, volume = viewer._window.part("presets"), viewer.volume
    try:
        settle(lambda: len(presets.get_model()) > 1)
        assert presets.get_active_id() == "automatic"
        volume.get_transfer_function().add_point(-1, 5, "tomato", 0.5)
        assert presets.get_active_id() is None
        for name in [*volumex.TFFile.list_presets_for(volume), "automatic"]:
            presets.set_active_id(name)
            assert presets.get_active_id() == name
        volume.props.transfer_function = "hot"
        assert presets.get_active_id() == "hot"
        volume.props.transfer_function = volumex.TransferFunction()
        assert presets.get_active_id() == "automatic"
    finally:
        viewer.close()


def test_the_views_are_set_as_a_scene_file_says(display, tmp_path):
    scene = volumex.Scene(primary=np.indices((6, 6, 6)).sum(0).astype("uint8"))
    renderer = volumex.Renderer(scene=scene)
    renderer.get_figure().props.title = "Ramp"
    slab = volumex.SliceRenderer(scene=scene, plane="coronal", thickness=3)
    file = volumex.SceneFile(scene=scene)
    file.attach("3d", renderer)
    file.attach("coronal", slab)
    file.save(tmp_path / "a.vlxscene")
    viewer = volumex.show(tmp_path / "a.vlxscene", size=(760, 420))
    part = viewer._window.part
    assert part("view").props.title == "Ramp"
    assert [(part(name).props.plane.value_nick, part(name).props.thickness)
            for name in ("coronal", "sagittal")] == [("coronal", 3), ("sagittal", 0)]
    viewer.close()
