"""volumex.show() with no display: what it takes, and the picture that it gives."""

import io
import os
import subprocess
import sys
import types

import nibabel
import numpy as np
import pytest
from PIL import Image

import volumex

z, y, x = np.mgrid[:20, :24, :28]
BALL = (200 * (6 - np.sqrt((x - 9) ** 2 + (y - 14) ** 2 + (z - 8) ** 2)).clip(0, 1)).astype("uint8")
NUMBERED = np.arange(60, dtype="int16").reshape(3, 4, 5)  # [z, y, x]
AFFINE = np.array([[0, -1.2, 1.6, 30], [3, 0, 0, -20], [0, 1.6, 1.2, 7], [0, 0, 0, 1]])


def show(*arguments, **options):
    return volumex.show(*arguments, display=False, size=(96, 80), **options)


def assert_placed(viewer, place_of):
    """`place_of` gives the RAS mm of a voxel's (x, y, z)."""
    for index in [(0, 0, 0), (2, 0, 0), (0, 3, 0), (1, 2, 4)]:
        assert viewer.scene.probe(*place_of(*index[::-1])).value == NUMBERED[index]
    matrix = np.reshape(viewer.volume.get_typical_buffer().get_matrix(), (4, 4))
    assert (matrix @ (4, 3, 2, 1))[:3] == pytest.approx(place_of(4, 3, 2), abs=1e-5)


def test_import_is_enough_and_loads_no_gtk(tmp_path):
    env = {name: value for name, value in os.environ.items()
           if "DISPLAY" not in name and name != "GDK_BACKEND"}
    subprocess.run([sys.executable, "-Werror::UserWarning", "-c", """if True:
        import sys, volumex
        assert volumex.Scene is volumex.Volumex.Scene and "numpy" not in sys.modules
        import numpy
        viewer = volumex.Volumex.show(numpy.eye(4)[None], size=(20, 10))
        assert viewer.window is None and numpy.asarray(viewer).shape == (10, 20, 4)
        assert "libgtk" not in open("/proc/self/maps").read()
        assert volumex.VolumeView is volumex.VolumexGtk.VolumeView
        assert not hasattr(volumex, "Nonesuch") and "Renderer" in dir(volumex)
        """], env=env, check=True, cwd=tmp_path)


def test_the_picture_is_framed_and_serves_numpy_and_notebooks(tmp_path):
    viewer = show(BALL, background_color="transparent")
    pixels = np.asarray(viewer)
    rows = np.flatnonzero((pixels[..., 3] > 60).any(axis=1))
    assert pixels.shape == (80, 96, 4) and 0.82 < len(rows) / 80 < 0.95
    assert (np.array(Image.open(io.BytesIO(viewer._repr_png_()))) == pixels).all()
    assert viewer.volume.get_buffer()._repr_png_() is None
    assert (np.asarray(viewer.volume.get_buffer()) == BALL).all()

    viewer.save(tmp_path / "a.png", 30, dpi=254)
    assert Image.open(tmp_path / "a.png").info["dpi"] == pytest.approx((254, 254))
    viewer.scene.add_clip(clip := volumex.Clip.new_from_string("plane:0,0,1,-8"))
    assert 0.38 < (np.asarray(viewer)[..., 3] > 60).any(axis=1).mean() < 0.65  # It stays put.
    viewer.scene.remove_clip(clip)
    viewer.camera.props.zoom /= 2
    assert 0.38 < (np.asarray(viewer)[..., 3] > 60).any(axis=1).mean() < 0.5


def test_labels_overlay_preset_and_settings():
    viewer = show(BALL, labels=BALL > 100, overlay=x * 1.5, tf="ct-mip", spacing=(1, 2, 3),
                  opacity=0.5, depth_shading=1, azimuth=12)
    image, overlay = viewer.scene.list_volumes()
    pick = viewer.scene.probe(9, 28, 24)
    assert (pick.value, pick.label_id, pick.get_value(overlay)) == (200, 1, 13.5)
    assert viewer.scene.props.blend_mode == volumex.BlendMode.MAXIMUM
    assert (image.props.opacity, overlay.props.opacity) == (0.5, 1)
    assert (viewer.scene.props.depth_shading, viewer.camera.props.azimuth) == (1, 12)
    assert show(labels=BALL > 100, spacing=2).scene.probe(18, 28, 16).label_id == 1


@pytest.mark.parametrize("options, kind, message", [
    ({"labels": BALL.T}, ValueError, "give array.T"),
    ({"overlay": BALL[1:]}, ValueError, "shape of the overlay"),
    ({"tf": "bone"}, ValueError, "ct-bone"),
    ({"opacity": 2}, ValueError, "opacity must be"),
    ({"colour": "red"}, TypeError, "colour"),
    ({"series": "1"}, TypeError, "only with the name of a file"),
    ({"spacing": (1, 0, 1)}, ValueError, "spacing"),
])
def test_mistakes(options, kind, message):
    with pytest.raises(kind, match=message):
        show(BALL, **options)


def test_other_shapes_of_array():
    assert show(BALL[8]).volume.get_buffer().get_size_z() == 1
    assert show(np.stack([BALL] * 3, -1)).scene.props.mode == volumex.Mode.DIRECT
    assert show(np.stack([BALL] * 6)).scene.get_sequence().get_frames() == 6
    assert len(show(np.stack([BALL] * 2), channel_axis=0).scene.list_volumes()) == 2


def test_nibabel_images_and_their_files_agree(tmp_path):
    image = nibabel.Nifti1Image(NUMBERED.T, AFFINE)
    nibabel.save(image, tmp_path / "a.nii")
    for given in (image, tmp_path / "a.nii", nibabel.load(tmp_path / "a.nii"),
                  nibabel.Nifti1Image(np.stack([NUMBERED.T] * 2, -1), AFFINE),
                  nibabel.MGHImage(NUMBERED.T, AFFINE)):
        assert_placed(show(given), lambda *voxel: (AFFINE @ (*voxel, 1))[:3])
    viewer = show(image, labels=image.get_fdata() == 33)
    assert viewer.scene.probe(*(AFFINE @ (3, 2, 1, 1))[:3]).label_id == 1
    assert viewer.volume.get_buffer().get_oriented()
    assert volumex.Scene(primary=image).props.primary.get_matrix() == AFFINE.ravel().tolist()
    assert_placed(show(image, spacing=(6, 4, 4)),
                  lambda i, j, k: (AFFINE @ (2 * i, 2 * j, 2 * k, 1))[:3])

    image.header.set_xyzt_units("micron")
    assert_placed(show(image), lambda *voxel: (AFFINE @ (*voxel, 1))[:3] / 1000)


class ItkImage:
    """The part of SimpleITK.Image that is used, where that library is not installed."""

    GetDimension, GetPixelID = staticmethod(lambda: 3), staticmethod(lambda: 2)

    def __getattr__(self, name):
        if not name.startswith("Set"):
            raise AttributeError(name)
        return lambda value: setattr(self, "G" + name[1:], lambda: tuple(value))


def test_simpleitk_images_go_from_lps_to_ras(monkeypatch):
    try:
        import SimpleITK
        image = SimpleITK.GetImageFromArray(NUMBERED)
    except ImportError:
        monkeypatch.setitem(sys.modules, "SimpleITK",
                            types.SimpleNamespace(GetArrayFromImage=lambda image: NUMBERED))
        image = ItkImage()
    image.SetSpacing((1.0, 2.0, 5.0))
    image.SetOrigin((10.0, 20.0, 30.0))
    image.SetDirection((0, -0.6, 0.8, 1, 0, 0, 0, 0.8, 0.6))
    assert_placed(show(image), lambda i, j, k: (-(10 - 1.2 * j + 4 * k), -(20 + i),
                                                30 + 1.6 * j + 3 * k))


def test_a_scene_file_opens_as_it_was_saved(tmp_path):
    first = show(BALL, tf="hot", azimuth=100, zoom=1.3)
    volumex.SceneFile(scene=first.scene).save(tmp_path / "a.vlxscene")
    assert (np.asarray(show(tmp_path / "a.vlxscene")) == np.asarray(first)).all()


def test_a_scene_file_brings_the_settings_of_its_views(tmp_path):
    scene = show(BALL).scene
    view = volumex.Renderer(scene=scene)
    view.get_figure().props.title = "Ball"
    slab = volumex.SliceRenderer(scene=scene, plane="coronal", thickness=20, view_height=15)
    file = volumex.SceneFile(scene=scene)
    file.attach("3d", view)
    file.attach("coronal", slab)
    file.save(tmp_path / "a.vlxscene")
    viewer = show(tmp_path / "a.vlxscene")
    assert viewer.figure.props.title == "Ball"
    viewer.figure.props.title = None
    assert np.array_equal(viewer.picture(40, plane="coronal"), slab.render(40, 40))
    with pytest.raises(Exception, match="is a scene and no volume"):
        scene.open(tmp_path / "a.vlxscene")


def test_movies_with_progress_and_cancelling(tmp_path):
    viewer, shares = show(BALL), []
    viewer.save_movie(tmp_path / "a.gif", frames=3, width=24, height=16, progress=shares.append)
    viewer.save_movie(tmp_path / "b.gif", "sweep", plane="sagittal", width=16, height=16)
    assert [Image.open(tmp_path / name).n_frames for name in ("a.gif", "b.gif")] == [3, 28]
    assert len(shares) == 4 and shares[-1] == 1

    for stop, kind in [(lambda share: 1 / 0, ZeroDivisionError),
                       (lambda share: os.kill(os.getpid(), 2), KeyboardInterrupt)]:
        with pytest.raises(kind):
            viewer.save_movie(tmp_path / "c.gif", width=16, height=16, progress=stop)
    assert sorted(os.listdir(tmp_path)) == ["a.gif", "b.gif"]
