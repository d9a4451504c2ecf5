"""The files in vlxscene/VERSION must load as they do here in every later release. Add files, and
change neither those that are there nor their answers."""

import os
from pathlib import Path

import gi
import numpy as np
import pytest

gi.require_version("Volumex", "1.0")
from gi.repository import Volumex  # noqa: E402

FOLDER = Path(__file__).with_name("vlxscene") / "1"
RAMP = np.arange(64).reshape(4, 4, 4)


def load(name: str, **attached: object) -> Volumex.Scene:
    file = Volumex.SceneFile(path=str(FOLDER / name))
    for key, view in attached.items():
        file.attach(key, view)
    file.load(None)
    assert file.props.warnings == []
    return file.props.scene


def values(buffer: Volumex.Buffer) -> list:
    return buffer.to_numpy().ravel().tolist()


@pytest.mark.parametrize("name", ["everything.vlxscene", "everything.vlxscene.zip"])
def test_everything(name):
    if name.endswith(".zip") and "archive" in os.environ["VOLUMEX_LEFT_OUT"].split():
        pytest.skip("built without libarchive")
    slices = Volumex.SliceRenderer()
    scene = load(name, coronal=slices)

    ramp, series = scene.list_volumes()
    assert values(ramp.props.buffer) == RAMP.ravel().tolist()
    assert ramp.props.buffer.get_spacing() == (1, 2, 3) and ramp.props.buffer.props.units == "HU"
    assert values(ramp.props.labels) == (RAMP // 16).ravel().tolist()
    assert list(ramp.props.labels.get_overlap(3)) == [1, 2]
    assert ramp.props.transfer_function.get_name(1) == "Liver"
    assert (ramp.props.window, ramp.props.threshold_set) == (40, False)
    assert (series.props.role, series.get_matrix()[3]) == (Volumex.VolumeRole.TINT, 5)
    assert (series.props.sequence.props.frames, scene.props.frame) == (2, 1)
    assert values(series.props.buffer) == [0.5] * 8

    assert (scene.props.depth_shading, scene.props.camera.props.azimuth) == (0.25, 30)
    assert scene.props.background_color.blue == 0.5
    assert scene.get_view("Top").props.elevation == 90
    assert scene.props.cursor.props.position_y == 2
    assert scene.props.cursor.get_axes()[:3] == pytest.approx([0, 1, 0])

    assert scene.list_clips()[0].props.radius == 7
    assert [surface.count_triangles() for surface in scene.list_surfaces()] == [4, 2]
    assert values(scene.list_markers()[0].get_picture()) == [255, 0, 0, 255]
    assert scene.list_measurements()[0].props.value == 5
    assert (slices.props.plane, slices.props.thickness) == (Volumex.SlicePlane.CORONAL, 3)
    assert slices.props.curve is scene.list_measurements()[0]
    assert slices.props.figure.props.title == "Day 14"


def test_a_short_one_that_was_typed():
    scene = load("short.vlxscene")
    assert values(scene.props.primary) == RAMP.ravel().tolist()
    assert (scene.props.background_color.red, scene.props.shininess) == (1, 128)
    assert scene.list_clips()[0].props.shape == Volumex.ClipShape.SPHERE
